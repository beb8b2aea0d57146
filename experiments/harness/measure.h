/* Norms and rates. A NaN among the values makes the result NaN, so that it cannot pass a check. */
#ifndef HARNESS_MEASURE_H
#define HARNESS_MEASURE_H

#include <stddef.h>

/* fmax, except that it keeps a NaN. */
double larger(double a, double b);

/* max |a - b| over real values. */
double max_difference(size_t count, const double *a, const double *b);

/* Over complex values: max |a|, max |a - b| and max |Re(a - b)|. */
double max_modulus(size_t count, const double *a);
double max_complex_difference(size_t count, const double *a, const double *b);
double max_real_part_difference(size_t count, const double *a, const double *b);

/* The least-squares slope of log(error) against log(step); NaN for fewer than two steps. */
double fitted_rate(size_t count, const double *steps, const double *errors);

/* A rate as a cell of a printed table: "-" where there is none. */
typedef struct {
    char text[16];
} rate_cell;

rate_cell format_rate(double rate);

/* The rate between each row of a study and the one before. Zero it to begin. */
typedef struct {
    double step, error;
} rate_tracker;

rate_cell next_rate(rate_tracker *previous, double step, double error);

#endif
