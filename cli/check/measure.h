/* What a claim measures in a table of results. */
#ifndef CHECK_MEASURE_H
#define CHECK_MEASURE_H

#include "check/selection.h"

typedef enum {
    MEASURE_VALUE,       /* value(COLUMN) */
    MEASURE_FITTED_RATE, /* fitted_rate(COLUMN STEP) */
    MEASURE_FINEST_RATE  /* finest_rate(COLUMN STEP FLOOR) */
} measure_kind;

typedef struct {
    const char *text;
    measure_kind kind;
    const char *column, *step_column;
    bool step_is_count; /* the step was written 1/COLUMN */
    double rounding_floor;
} measure_rule;

/* Keeps `text`. */
steklov_status measure_parse(memory_pool *pool, const char *text, measure_rule *rule,
                             steklov_error *error);

/* Every combination of `rows` must be in the table exactly once. On success *value is finite. */
steklov_status measure_take(memory_pool *pool, const measure_rule *rule, const row_selection *rows,
                            const data_table *table, double *value, steklov_error *error);

#endif
