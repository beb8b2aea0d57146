/* Numbers as tables spell them: 1.0D-05, 0,25, 1/64, 2^-6, 1.3(-4), 1,024. */
#ifndef TABLE_NUMBERS_H
#define TABLE_NUMBERS_H

#include "support/table.h"

typedef struct {
    double value;
    double place; /* the worth of its last digit; 0 if it is exact, as a count or 1/64 is */
    int digits;   /* the significant ones */
} printed_number;

/* In a count 1,024 is 1024, and 16x16 is 16 for a side and 256 for a total. Of values that
 * may be negative, (1.5) is refused, since a spreadsheet means -1.5 by it. */
typedef enum { MEASURES, SIGNED_VALUES, COUNTS_A_SIDE, TOTALS } column_content;

/* Whether the cell could be a number, NaN and Fortran's stars included, with either decimal mark.
 */
bool looks_numeric(memory_pool *pool, const char *cell);

/* Whether it is one of those that are not finite. */
bool is_not_finite(const char *cell);

/* parts = the real and the imaginary one of 1+2j, 1 - 2i or (1,2). False for any other cell. */
bool split_complex(memory_pool *pool, const char *cell, const char *parts[2]);

/* Whether the cell is empty, or a dash. */
bool is_placeholder(const char *cell);

/* numbers[row] for one column. Fails unless all are finite. */
steklov_status column_numbers(memory_pool *pool, const data_table *table, size_t column,
                              column_content content, printed_number *numbers,
                              steklov_error *error);

/* Makes each place the unit to which the number was rounded, if all had one format. That allows for
 * zeros dropped from the end: beside 0.0625, 0.25 is 0.250. */
void find_rounding_units(size_t count, printed_number *numbers);

#endif
