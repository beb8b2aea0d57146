/* The series in one column of a table: one for each group of rows, and each study in a group. */
#ifndef GATE_STUDIES_H
#define GATE_STUDIES_H

#include "problem/gate/convergence.h"
#include "problem/table/sheet.h"

#include <steklov/verify.h>

typedef struct {
    convergence_series series; /* with its rows sorted */
    const char *column;
    const double *expected; /* NULL if no order is */
} table_series;

typedef struct {
    size_t count;
    table_series *items;
} series_list;

/* Appends the series of the judged column, in the order of their first rows. `by` are the columns
 * that group the rows. */
steklov_status collect_series(memory_pool *pool, sheet *table, const steklov_order_options *options,
                              const char *judged, const word_list *by, series_list *list,
                              steklov_error *error);

#endif
