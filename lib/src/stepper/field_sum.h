/* Sums of real and complex fields, with complex weights. */
#ifndef STEKLOV_FIELD_SUM_H
#define STEKLOV_FIELD_SUM_H

#include "base/base.h"

enum { MOST_FIELD_TERMS = 3 * STEKLOV_MOST_COLLOCATION_STAGES };

/* The values at all nodes, each of `reals` doubles. */
typedef struct {
    size_t reals;
    const double *values;
} field_view;

/* Starts as {0}. */
typedef struct {
    size_t terms;
    double complex weights[MOST_FIELD_TERMS];
    field_view fields[MOST_FIELD_TERMS];
} field_sum;

typedef struct {
    size_t first, count;
} node_run;

/* sum += weight field */
void sk_add_field(field_sum *sum, double complex weight, field_view field);

/* out = sum on those nodes, or its real part if `reals` is 1. out may be one of the fields. */
void sk_write_sum(const field_sum *sum, node_run nodes, size_t reals, double *out);

#endif
