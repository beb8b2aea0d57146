/* Anybody's table: finds its header and how its cells are separated, from the columns that are
 * wanted. docs/order.md lists what it takes. */
#ifndef ORDER_SHEET_H
#define ORDER_SHEET_H

#include "support/table.h"

/* The result has just the wanted columns, of which the first two hold numbers. A wanted name may
 * differ from the header's in letter case, or be a column's position from 1. */
steklov_status sheet_read(memory_pool *pool, const char *path, const word_list *wanted,
                          data_table *table, steklov_error *error);

/* ---- numbers.c ---- */

/* Whether the cell could be a number, NaN and Fortran's stars included, with either decimal mark.
 */
bool looks_numeric(memory_pool *pool, const char *cell);

/* values[row] for one column. `whole` says that it counts something, so 1,024 is 1024 and 16x16
 * is 16. */
steklov_status column_numbers(memory_pool *pool, const data_table *table, size_t column, bool whole,
                              double *values, steklov_error *error);

#endif
