/* Sizes, errors, resolution and point values of a model's solution. */
#ifndef MODEL_INSPECT_H
#define MODEL_INSPECT_H

#include "problem/model/model.h"

/* One unknown at one time. */
typedef struct {
    double t;
    double largest; /* |u| */
    double error;   /* NaN without an exact solution, or if that has no value at the start */
    double tail;    /* the highest Chebyshev coefficients, over `largest` */
    double tail_at[2];
} field_summary;

steklov_status model_summarise(const problem_model *m, size_t unknown, field_summary *summary,
                               steklov_error *error);

/* values = u, u_x or u_y of that unknown, at the points. */
steklov_status model_evaluate(const problem_model *m, size_t unknown, symbol_kind symbol,
                              size_t count, const double *x, const double *y, double *values,
                              steklov_error *error);

/* How a value fares by one line of [check]. */
steklov_check check_of_value(const value_check *line, steklov_complex value);

/* *result = how the solution fares by one line of [check]. */
steklov_status model_check(const problem_model *m, const value_check *line, steklov_check *result,
                           steklov_error *error);

#endif
