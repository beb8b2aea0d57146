/* Steklov's own tables: a header, then one row a line, commas between cells, "quotes" around a cell
 * that holds one, and # comments. */
#ifndef SUPPORT_TABLE_H
#define SUPPORT_TABLE_H

#include "support/words.h"

typedef struct {
    const char **cells; /* one per column */
    size_t line;        /* in the file, from 1 */
} table_row;

typedef struct {
    const char *path;
    word_list comments; /* without the # */
    word_list columns;
    table_row *rows;
    size_t row_count; /* at least 1: a table without rows is refused */
} data_table;

steklov_status table_read(memory_pool *pool, const char *path, data_table *table,
                          steklov_error *error);

/* The same for text in memory, which messages call `name`. */
steklov_status table_of_text(memory_pool *pool, const char *name, const char *text,
                             data_table *table, steklov_error *error);

/* Cuts the line into cells in place. False if a quote is out of place. */
bool table_split_line(memory_pool *pool, char *line, char separator, word_list *cells);

/* Fails, and lists the columns there are, unless the table has this one. */
steklov_status table_require(memory_pool *pool, const data_table *table, const char *column,
                             steklov_error *error);

/* NULL if there is no such column. */
const char *table_cell(const data_table *table, size_t row, const char *column);

/* Fails unless the column exists and the cell holds a finite number. */
steklov_status table_number(memory_pool *pool, const data_table *table, size_t row,
                            const char *column, double *value, steklov_error *error);

/* The value in the comment "# KEY: VALUE", or NULL. */
const char *table_note(const data_table *table, const char *key);

#endif
