/* Products and inverses on the kernels of kernels.h, which beat BLAS and LAPACK at the sizes of
 * leaves and merges. A first reader needs only dense.h. */
#ifndef STEKLOV_BLOCK_H
#define STEKLOV_BLOCK_H

#include "algebra/dense.h"
#include "algebra/kernels.h"

/* A part of a dense matrix, whose columns start `step` doubles apart. */
typedef struct {
    size_t reals, rows, columns, step;
    double *entries;
} matrix_block;

static inline matrix_block sk_whole(dense_matrix a)
{
    return (matrix_block){a.reals, a.rows, a.columns, a.reals * a.rows, a.entries};
}

static inline double *sk_block_entry(matrix_block a, size_t row, size_t column)
{
    return a.entries + a.reals * row + a.step * column;
}

static inline matrix_block sk_block_columns(matrix_block a, size_t first, size_t count)
{
    return (matrix_block){a.reals, a.rows, count, a.step, sk_block_entry(a, 0, first)};
}

/* c = alpha a b, or c += alpha a b. No block is empty (product.c). */
void sk_block_product(const kernel_set *kernels, double alpha, matrix_block a, matrix_block b,
                      bool add, matrix_block c);

/* The doubles of `work` for the inverse of a matrix with n rows. */
static inline size_t sk_inversion_work(size_t reals, size_t n)
{
    return reals * n * n / 4;
}

/* a = inv(a); false if a pivot is zero. `pivots` is room for a.rows numbers (inverse.c). */
bool sk_gauss_jordan(const kernel_set *kernels, dense_matrix a, size_t *pivots, double *work);

#endif
