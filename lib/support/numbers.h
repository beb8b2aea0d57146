/* Real and complex numbers in arrays of doubles. */
#ifndef SUPPORT_NUMBERS_H
#define SUPPORT_NUMBERS_H

#include <math.h>
#include <steklov/problem.h>

/* The doubles in one of the problem's values; and the scalar that has so many. */
static inline size_t reals_of(const steklov_problem_info *info)
{
    return info->scalar == STEKLOV_COMPLEX ? 2 : 1;
}

static inline steklov_scalar scalar_of(size_t reals)
{
    return reals == 2 ? STEKLOV_COMPLEX : STEKLOV_REAL;
}

/* For qsort: doubles, ascending. */
static inline int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* max |a - b| over `count` scalars of `reals` doubles each, where b may be NULL; a NaN stays. */
static inline double largest_distance(size_t reals, size_t count, const double *a, const double *b)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        double square = 0;
        for (size_t k = reals * i; k < reals * (i + 1); k++) {
            const double difference = b ? a[k] - b[k] : a[k];
            square += difference * difference;
        }
        if (square > largest || isnan(square))
            largest = square;
    }
    return sqrt(largest);
}

#endif
