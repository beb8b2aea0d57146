/* The collocation system as one dense complex matrix, for LAPACK to solve without any tree. */
#ifndef STEKLOV_TEST_ASSEMBLED_H
#define STEKLOV_TEST_ASSEMBLED_H

#include "problem.h"

typedef struct {
    size_t size, interior;
    double complex *entries; /* by columns; the caller frees them */
} assembled;

assembled assemble(const problem *p);

/* Solves in place, with shift I + scale L for the interior rows. */
void solve_assembled(const assembled *a, double complex shift, double complex scale, size_t count,
                     double complex *all_rhs);

void multiply_assembled(const assembled *a, const double complex *u, double complex *rows);

/* L on the interior nodes, with the face values eliminated: an interior x interior matrix. */
double complex *reduced_operator(const assembled *a);

/* Its eigenvalues. */
double complex *spectrum(const assembled *a);

double complex *new_complex_array(size_t length);

#endif
