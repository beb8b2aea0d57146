#include "support/rate.h"

#include <math.h>
#include <stdlib.h>

/* q = cov(x, y) / var(x), with x = log(step) and y = log(error). */
double rate_fitted(const rate_sample *samples, size_t count)
{
    double sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (size_t k = 0; k < count; k++) {
        if (!(samples[k].step > 0 && samples[k].error > 0))
            return NAN;
        /* Relative to the first sample, so that equal steps give a variance of exactly 0. */
        const double x = log(samples[k].step / samples[0].step);
        const double y = log(samples[k].error / samples[0].error);
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    const double variance = (double)count * sum_xx - sum_x * sum_x;
    return variance > 0 ? ((double)count * sum_xy - sum_x * sum_y) / variance : NAN;
}

static int coarser_first(const void *left, const void *right)
{
    const rate_sample *a = left, *b = right;
    return (a->step < b->step) - (a->step > b->step);
}

double rate_of_finest_pair(rate_sample *samples, size_t count, double rounding_floor)
{
    for (size_t k = 0; k < count; k++)
        if (!(samples[k].step > 0 && samples[k].error >= 0))
            return NAN;
    qsort(samples, count, sizeof *samples, coarser_first);
    size_t usable = 0;
    while (usable < count && samples[usable].error > rounding_floor)
        usable++;
    for (size_t k = usable; k < count; k++)
        if (samples[k].error > 10 * rounding_floor) /* more than rounding scatters */
            return NAN;
    return usable < 2 ? NAN : rate_fitted(samples + usable - 2, 2);
}
