/* Anybody's table, in any of the layouts that docs/order.md lists. */
#ifndef TABLE_SHEET_H
#define TABLE_SHEET_H

#include "problem/table/names.h"
#include "problem/table/numbers.h"
#include "support/text.h"

/* What stands between a row and the one before. */
typedef struct {
    bool parted;       /* an empty line, a rule or any text */
    bool headed;       /* a header */
    const char *title; /* the last text; or NULL */
} row_preface;

/* A line that holds some number. */
typedef struct {
    const word_list *names; /* of its header; "1", "2" and so on if it has none */
    word_list cells;
    size_t sure; /* the leading cells that are surely under their names */
    size_t line; /* from 1 */
    row_preface preface;
} sheet_row;

/* The row's cell in that column; empty if it has none. */
static inline const char *cell_at(const sheet_row *row, size_t column)
{
    return column < row->cells.count ? row->cells.words[column] : "";
}

typedef struct {
    const char *path;
    bool has_header, by_position;
    size_t count;
    sheet_row *rows; /* at least one */
    word_list notes; /* on lines that were passed over */
    size_t passed_over;
} sheet;

/* The wanted columns tell which line is the header, and how cells are separated. The first
 * `numeric` hold numbers. With none, the header is the line of words above the numbers, if there is
 * one. */
steklov_status sheet_read(memory_pool *pool, const char *path, const word_list *wanted,
                          size_t numeric, sheet *table, steklov_error *error);

/* Notes a line that is taken for text. */
void sheet_pass_over(memory_pool *pool, sheet *table, size_t line);

/* ---- log.c ---- */

/* Reads lines of NAME = VALUE as rows. False unless they give all the wanted names. */
bool log_read(memory_pool *pool, const line_list *text, const word_list *wanted, size_t numeric,
              sheet *table);

/* ---- columns.c ---- */

/* The name for each column that the given one picks. Where one header repeats a name, its columns
 * are "NAME (2)" and so on after the first. */
void sheet_expand_name(memory_pool *pool, const sheet *table, const char *name, word_list *names);

/* Fails if the name picks several columns. */
steklov_status sheet_require_single(memory_pool *pool, const sheet *table, const char *name,
                                    steklov_error *error);

/* Some columns of a sheet. */
typedef struct {
    data_table table;
    sheet_row *sources; /* of its rows */
    size_t lacking;     /* the first line whose header lacks one of the names; or 0 */
} sheet_columns;

/* Takes the rows whose header has all the names. Those without a number in any of the first
 * `numeric` columns are passed over. */
steklov_status sheet_select(memory_pool *pool, sheet *table, const word_list *names, size_t numeric,
                            sheet_columns *columns, steklov_error *error);

/* Sorts the columns that hold numbers, but for the `used` ones, into errors and others. */
void sheet_find_errors(memory_pool *pool, const sheet *table, const word_list *used,
                       word_list *errors, word_list *others);

#endif
