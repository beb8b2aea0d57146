/* What row.c, header.c and sheet.c share as they read a sheet. Lines count from 0 here. */
#ifndef TABLE_SHEET_READER_H
#define TABLE_SHEET_READER_H

#include "problem/table/cells.h"
#include "problem/table/sheet.h"

typedef struct {
    memory_pool *pool;
    const char *path;
    line_list text;
    size_t *next_data; /* per line, and one more: see next_data_line */
    const word_list *wanted;
    size_t numeric;   /* the first so many of them hold numbers */
    bool by_position; /* then any line would pass for a header, so a comment must not */
    size_t fewest_names;

    char separator;
    cut_line header;
    size_t key[2];       /* the first two of those columns; NO_COLUMN for one that is not */
    word_list first_row; /* if its dashes mark columns that have no name; else empty */
} sheet_reader;

/* ---- row.c ---- */

/* How many of the header's names are of rates. */
size_t named_rates(const sheet_reader *s);

/* The cells but for those that are dashes in the first row, which has as many. */
word_list without_dashed(memory_pool *pool, const word_list *cells, const word_list *first);

/* The line's cells, under the header's names as far as that can be told. */
sheet_row cut_row(const sheet_reader *s, size_t number);

/* Whether a key column holds a number; without keys, any column. */
bool has_number(const sheet_reader *s, const word_list *cells, size_t keys);

/* Whether any cell is a number. */
bool any_number(memory_pool *pool, const word_list *cells);

/* Whether the line fits the header, and has a number in one of the first `keys` key columns. */
bool is_row_of_numbers(const sheet_reader *s, size_t line, size_t keys);

/* ---- header.c ---- */

/* The first line from this one on that is no comment, rule or empty line. */
size_t next_data_line(const sheet_reader *s, size_t line);

/* Prepares for that. */
void find_data_lines(sheet_reader *s);

/* The first row below the header, perhaps after a line of units; NO_COLUMN if none fits. */
size_t row_below(sheet_reader *s, size_t header);

/* The line of the header, or NO_COLUMN; and that of its first row. A table of one column is the
 * last resort, since 10,1e-2 might be one number. */
size_t find_any_header(sheet_reader *s, size_t *first_row);

/* Says why no line is the header. */
steklov_status refuse_header(sheet_reader *s, steklov_error *error);

/* Whether the line is a later header, which *later then has. It may put the columns in another
 * order. A comment, or words between single spaces, may be a remark such as "N and error", so those
 * must repeat the names of the first; and so must any line, if no name is wanted. */
bool is_later_header(const sheet_reader *s, size_t line, sheet_reader *later);

#endif
