/* The distance between two fields. */
#ifndef SUPPORT_NORM_H
#define SUPPORT_NORM_H

#include <math.h>
#include <stddef.h>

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
