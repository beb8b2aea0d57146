#include "support/rate.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* Relative to the first sample, so that equal steps give a variance of exactly 0. */
void rate_add(rate_fit *fit, rate_sample sample)
{
    if (fit->count++ == 0)
        fit->first = sample;
    const bool positive = sample.step > 0 && sample.error > 0;
    const double x = positive ? log(sample.step / fit->first.step) : NAN;
    const double y = log(sample.error / fit->first.error);
    fit->x += x;
    fit->y += y;
    fit->xx += x * x;
    fit->xy += x * y;
}

/* cov(x, y) / var(x) */
double rate_slope(const rate_fit *fit)
{
    const double count = (double)fit->count, variance = count * fit->xx - fit->x * fit->x;
    return variance > 0 ? (count * fit->xy - fit->x * fit->y) / variance : NAN;
}

double rate_fitted(const rate_sample *samples, size_t count)
{
    rate_fit fit = {0};
    for (size_t k = 0; k < count; k++)
        rate_add(&fit, samples[k]);
    return rate_slope(&fit);
}

/* For qsort: the larger step comes first. */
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
