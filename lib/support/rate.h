/* Rates of convergence: the q in error = C step^q. Each is NaN where the samples define none. */
#ifndef SUPPORT_RATE_H
#define SUPPORT_RATE_H

#include <stddef.h>

typedef struct {
    double step, error;
} rate_sample;

/* Samples so far, as sums over x = log(step) and y = log(error). Starts as {0}. */
typedef struct {
    size_t count;
    rate_sample first;
    double x, y, xx, xy;
} rate_fit;

void rate_add(rate_fit *fit, rate_sample sample);

/* The least-squares slope of y against x: of those samples, or of these. */
double rate_slope(const rate_fit *fit);
double rate_fitted(const rate_sample *samples, size_t count);

/* The rate of the last two samples before the error drops to `rounding_floor`, near which it
 * must stay. Sorts the samples from coarse to fine. */
double rate_of_finest_pair(rate_sample *samples, size_t count, double rounding_floor);

#endif
