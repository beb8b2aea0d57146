/* Conditions on the rows of a table, all of which must hold: "order=4 leaves=16|24 error>1e-10". */
#ifndef CHECK_SELECTION_H
#define CHECK_SELECTION_H

#include "support/table.h"

typedef struct {
    const char *column;
    const char *relation; /* =, <, <=, > or >= */
    word_list values;     /* any one of them will do */
} row_condition;

typedef struct {
    row_condition *conditions;
    size_t count;
} row_selection;

steklov_status selection_parse(memory_pool *pool, const char *text, row_selection *selection,
                               steklov_error *error);
const char *selection_text(memory_pool *pool, const row_selection *selection);

/* Fails unless the table has every column that the selection names. */
steklov_status selection_require(memory_pool *pool, const row_selection *selection,
                                 const data_table *table, steklov_error *error);

/* Numbers are compared as numbers, anything else as text. */
bool selection_matches(const row_selection *selection, const data_table *table, size_t row);

/* "a=1|2 b=3|4" has four combinations; number 1 of them is "a=1 b=4". */
size_t selection_combinations(const row_selection *selection);
row_selection selection_combination(memory_pool *pool, const row_selection *selection,
                                    size_t index);

/* Fails unless exactly one row matches. */
steklov_status selection_only_row(memory_pool *pool, const row_selection *selection,
                                  const data_table *table, size_t *row, steklov_error *error);

#endif
