/* How large a system's unknowns are, and how far rounding moves them. */
#ifndef STEKLOV_SCALES_H
#define STEKLOV_SCALES_H

#include "system/factor.h"

/* max |value|, which is infinite after a NaN, and the largest difference between two values. */
typedef struct {
    double size, spread;
    double source; /* of an unknown that floats: what the constant in its equation cancels */
} value_extent;

/* That of `count` scalars. Of complex ones, it is that of the wider part. */
value_extent sk_extent_of(size_t reals, size_t count, const double *values);

/* The same for one unknown of a vector. */
static inline value_extent sk_unknown_extent(const steklov_system *system, const double *vector,
                                             size_t k)
{
    const size_t nodes = system->mesh->nodes;
    return sk_extent_of(system->reals, nodes, vector + k * system->reals * nodes);
}

/* A size to divide by. */
static inline double sk_unit_of(double size)
{
    return size > 1e-100 && size < 1e100 ? size : 1;
}

/* response = the answer of the first factor to rows that are off at random, each by as much as
 * rounding would make it where the unknowns have these extents. It has room for complex scalars,
 * and is left with real ones. */
void sk_rounding_response(const system_factors *factors, const value_extent *extents,
                          double *response);

/* The modulus of the constant that was added to the equation of unknown k, which has this spread; 0
 * if it may be rounding. `weights` combine those of the factors' last solves, and `known`, unless
 * NULL, is added. */
double sk_imbalance(const system_factors *factors, const double complex *weights,
                    const double *known, size_t k, double spread);

#endif
