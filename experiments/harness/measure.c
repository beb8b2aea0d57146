#include "measure.h"

#include <math.h>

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
