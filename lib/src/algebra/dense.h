/* Dense matrices, real or complex, stored by columns. These calls alone may use BLAS and LAPACK,
 * after sk_prepare_blas. */
#ifndef STEKLOV_DENSE_H
#define STEKLOV_DENSE_H

#include "base/base.h"

/* An inverse that amplifies rounding errors by more than this counts as singular. */
#define SINGULAR_AMPLIFICATION 1e11

typedef struct {
    size_t reals, rows, columns;
    double *entries;
} dense_matrix;

dense_matrix sk_matrix(memory_pool *pool, size_t reals, size_t rows, size_t columns);

static inline double *sk_entry(dense_matrix a, size_t row, size_t column)
{
    return a.entries + a.reals * (row + a.rows * column);
}

/* c = alpha a b + beta c. */
void sk_gemm(double alpha, dense_matrix a, dense_matrix b, double beta, dense_matrix c);

/* Spreads over each row what it lacks of its given sum.
 *
 * A smooth field is nearly constant on a small leaf, so a leaf's matrices act through their row
 * sums. Rounding in those is alike on all leaves. It acts like a potential that the stepper's own L
 * lacks, which is an error of first order in dt. So the sums are found apart, without cancellation.
 */
void sk_impose_row_sums(dense_matrix a, const double *sums);

/* a = inv(a). row_size[i] is the size of the terms that were summed into row i, and so of its
 * rounding errors; *amplification = |inv(a) diag(row_size)|, infinite if a is singular. */
steklov_status sk_invert(dense_matrix a, const double *row_size, double *amplification,
                         steklov_error *error);

/* The real matrix a = vectors diag(values) inv(vectors) is overwritten. *real tells whether such
 * real factors were found. */
steklov_status sk_eigenvectors(dense_matrix a, double *values, dense_matrix vectors, bool *real,
                               steklov_error *error);

/* values = the eigenvalues of the real matrix a, which is overwritten; NaN if none were found. */
steklov_status sk_eigenvalues(dense_matrix a, double complex *values, steklov_error *error);

#endif
