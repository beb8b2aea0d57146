/* Operations on arrays of `count` scalars, or of `length` doubles. The result may be an operand. */
#ifndef STEKLOV_VECTOR_H
#define STEKLOV_VECTOR_H

#include "algebra/kernels.h"

/* y = a x */
static inline void sk_scale(size_t reals, size_t count, double complex a, const double *x,
                            double *y)
{
    sk_kernels()->scale(reals, count, a, x, false, y);
}

/* y += a x */
static inline void sk_axpy(size_t reals, size_t count, double complex a, const double *x, double *y)
{
    sk_kernels()->scale(reals, count, a, x, true, y);
}

/* y += x */
static inline void sk_add_to(size_t length, const double *x, double *y)
{
    sk_axpy(1, length, 1, x, y);
}

/* y -= x */
static inline void sk_subtract_from(size_t length, const double *x, double *y)
{
    sk_axpy(1, length, -1, x, y);
}

/* y = a .* x */
static inline void sk_multiply(size_t reals, size_t count, const double *a, const double *x,
                               double *y)
{
    sk_kernels()->multiply(reals, count, a, x, false, y);
}

/* y += a .* x */
static inline void sk_multiply_add(size_t reals, size_t count, const double *a, const double *x,
                                   double *y)
{
    sk_kernels()->multiply(reals, count, a, x, true, y);
}

/* y = the sum of weights[k] x[k] */
static inline void sk_combine(size_t length, size_t terms, const double *weights,
                              const double *const *x, double *y)
{
    sk_kernels()->combine(length, terms, weights, x, y);
}

/* z = a x + b y */
static inline void sk_combine_two(size_t length, double a, const double *x, double b,
                                  const double *y, double *z)
{
    sk_combine(length, 2, (const double[]){a, b}, (const double *[]){x, y}, z);
}

/* max |x|; NaN if x holds one, and infinity past 1e154. */
static inline double sk_max_norm(size_t reals, size_t count, const double *x)
{
    return sk_kernels()->largest(reals, count, x);
}

#endif
