/* All that is asked of ARPACK and LAPACK. Nothing else in Steklov needs ARPACK. */
#ifndef EIGEN_ARNOLDI_H
#define EIGEN_ARNOLDI_H

#include "support/pool.h"

#include <complex.h>

/* Fails if the library was built without ARPACK, and says what to install. */
steklov_status require_arpack(steklov_error *error);

typedef struct {
    size_t reals, doubles; /* in a value, and in a vector */
    /* It must take nothing from a pool, since a lock is held meanwhile. */
    steklov_status (*apply)(void *user, const double *v, double *out, steklov_error *error);
    void *user;
} linear_map;

/* In the pool. */
typedef struct {
    size_t count;
    double *vectors;        /* orthonormal, one after the other */
    double complex largest; /* of its eigenvalues, in modulus */
} invariant_space;

/* *space = that of about `count` eigenvalues of largest modulus, by Arnoldi's method from `start`.
 */
steklov_status dominant_space(memory_pool *pool, linear_map map, size_t count, double tolerance,
                              const double *start, invariant_space *space, steklov_error *error);

typedef struct {
    double complex *values, *vectors; /* by columns */
    double *conditions; /* how many times as far a value moves as the matrix's entries do */
} small_spectrum;

/* That of an n x n matrix, by columns. */
steklov_status small_eigenproblem(memory_pool *pool, size_t n, const double complex *matrix,
                                  small_spectrum *found, steklov_error *error);

#endif
