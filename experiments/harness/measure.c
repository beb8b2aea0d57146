#include "measure.h"

#include <math.h>
#include <stdio.h>

double larger(double a, double b)
{
    return isnan(a) || a > b ? a : b;
}

double max_difference(size_t count, const double *a, const double *b)
{
    double max = 0;
    for (size_t i = 0; i < count; i++)
        max = larger(max, fabs(a[i] - b[i]));
    return max;
}

double max_modulus(size_t count, const double *a)
{
    double max = 0;
    for (size_t i = 0; i < 2 * count; i += 2)
        max = larger(max, hypot(a[i], a[i + 1]));
    return max;
}

double max_complex_difference(size_t count, const double *a, const double *b)
{
    double max = 0;
    for (size_t i = 0; i < 2 * count; i += 2)
        max = larger(max, hypot(a[i] - b[i], a[i + 1] - b[i + 1]));
    return max;
}

double max_real_part_difference(size_t count, const double *a, const double *b)
{
    double max = 0;
    for (size_t i = 0; i < 2 * count; i += 2)
        max = larger(max, fabs(a[i] - b[i]));
    return max;
}

double fitted_rate(size_t count, const double *steps, const double *errors)
{
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += log(steps[i]) / (double)count;
    double covariance = 0;
    double variance = 0;
    for (size_t i = 0; i < count; i++) {
        const double offset = log(steps[i]) - mean;
        covariance += offset * log(errors[i]);
        variance += offset * offset;
    }
    return variance > 1e-20 ? covariance / variance : NAN;
}

rate_cell format_rate(double rate)
{
    rate_cell cell = {"-"};
    if (isfinite(rate))
        snprintf(cell.text, sizeof cell.text, "%.2f", fabs(rate) < 0.005 ? 0 : rate);
    return cell;
}

rate_cell next_rate(rate_tracker *previous, double step, double error)
{
    const double steps[] = {previous->step, step};
    const double errors[] = {previous->error, error};
    *previous = (rate_tracker){step, error};
    return format_rate(steps[0] > 0 ? fitted_rate(2, steps, errors) : NAN);
}
