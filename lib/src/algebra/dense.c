#include "algebra/dense.h"

#include "algebra/block.h"
#include "algebra/vector.h"
#include "base/blas.h"

#include <math.h>

/* The Fortran interface, in which each string brings its length as a last argument. */
void dgeev_(const char *, const char *, const int *, double *, const int *, double *, double *,
            double *, const int *, double *, const int *, double *, const int *, int *, size_t,
            size_t);

enum { LAPACK_BLOCK = 64, ROWS_AT_ONCE = 64, PAGE_DOUBLES = 512 };

/* A fresh page that is read before it is written faults twice, and the second time stops all
 * threads. So each gets a zero written to it. */
dense_matrix sk_matrix(memory_pool *pool, size_t reals, size_t rows, size_t columns)
{
    const size_t length = sk_times(reals * rows, columns);
    double *entries = sk_doubles(pool, length);
    for (size_t i = 0; entries && i < length; i += PAGE_DOUBLES)
        entries[i] = 0;
    return (dense_matrix){reals, rows, columns, entries};
}

void sk_gemm(double alpha, dense_matrix a, dense_matrix b, double beta, dense_matrix c)
{
    if (c.rows == 0 || c.columns == 0 || a.columns == 0)
        return;
    if (beta != 0 && beta != 1)
        sk_scale(1, c.reals * c.rows * c.columns, beta, c.entries, c.entries);
    sk_block_product(sk_kernels(), alpha, sk_whole(a), sk_whole(b), beta != 0, sk_whole(c));
}

/* missing = sums - the sums of `count` rows of doubles from `top` on. Each subtraction's rounding
 * error is found exactly, by Knuth's two-sum, and added at the end. */
static void find_missing(dense_matrix a, const double *sums, size_t top, size_t count,
                         double *restrict missing)
{
    double lost[ROWS_AT_ONCE] = {0};
    for (size_t i = 0; i < count; i++)
        missing[i] = sums[top + i];
    for (size_t j = 0; j < a.columns; j++) {
        const double *column = sk_entry(a, 0, j) + top;
        for (size_t i = 0; i < count; i++) {
            const double rest = missing[i] - column[i], taken = missing[i] - rest;
            lost[i] += (missing[i] - (rest + taken)) + (taken - column[i]);
            missing[i] = rest;
        }
    }
    for (size_t i = 0; i < count; i++)
        missing[i] += lost[i];
}

void sk_impose_row_sums(dense_matrix a, const double *sums)
{
    const size_t height = a.reals * a.rows;
    for (size_t top = 0; top < height; top += ROWS_AT_ONCE) {
        const size_t count = sk_min(ROWS_AT_ONCE, height - top);
        double missing[ROWS_AT_ONCE];
        find_missing(a, sums, top, count, missing);
        for (size_t j = 0; j < a.columns; j++)
            sk_axpy(1, count, 1 / (double)a.columns, missing, sk_entry(a, 0, j) + top);
    }
}

/* The largest row sum of |real| + |imag|, with NaN as infinity. */
static double row_sum_norm(dense_matrix a, double *sums)
{
    for (size_t j = 0; j < a.columns; j++)
        for (size_t i = 0; i < a.reals * a.rows; i++)
            sums[i] += fabs(sk_entry(a, 0, j)[i]);
    double norm = 0;
    for (size_t i = 0; i < a.rows; i++) {
        const double sum = a.reals == 1 ? sums[i] : sums[2 * i] + sums[2 * i + 1];
        norm = isnan(sum) ? INFINITY : fmax(norm, sum);
    }
    return norm;
}

steklov_status sk_invert(dense_matrix a, const double *row_size, double *amplification,
                         steklov_error *error)
{
    *amplification = 0;
    if (a.rows == 0)
        return STEKLOV_OK;
    const size_t height = a.reals * a.rows;
    memory_pool scratch = {0};
    size_t *pivots = NEW(&scratch, size_t, a.rows);
    double *weights = sk_doubles(&scratch, 2 * height + sk_inversion_work(a.reals, a.rows));
    const steklov_status status = sk_pool_status(&scratch, error);
    if (status == STEKLOV_OK) {
        double *sums = weights + height, *work = sums + height;
        for (size_t i = 0; i < height; i++)
            weights[i] = 1 / row_size[i / a.reals];
        for (size_t j = 0; j < a.columns; j++)
            sk_multiply(1, height, weights, sk_entry(a, 0, j), sk_entry(a, 0, j));
        const bool inverted = sk_gauss_jordan(sk_kernels(), a, pivots, work);
        *amplification = inverted ? row_sum_norm(a, sums) : INFINITY;
        for (size_t j = 0; j < a.columns; j++)
            sk_scale(1, height, weights[j * a.reals], sk_entry(a, 0, j), sk_entry(a, 0, j));
    }
    sk_release(&scratch);
    return status;
}

/* values = the eigenvalues of a, or NaN; and `vectors`, unless NULL, its eigenvectors. */
static steklov_status diagonalise(dense_matrix a, double complex *values, double *vectors,
                                  steklov_error *error)
{
    const int n = (int)a.rows, one = 1, work_length = LAPACK_BLOCK * n;
    memory_pool scratch = {0};
    double *real = sk_doubles(&scratch, (LAPACK_BLOCK + 2) * a.rows);
    REQUIRE_MEMORY(&scratch);
    double *imaginary = real + n, *work = imaginary + n;
    int info = 0;
    const int entered = sk_enter_blas();
    dgeev_("N", vectors ? "V" : "N", &n, a.entries, &n, real, imaginary, NULL, &one, vectors, &n,
           work, &work_length, &info, 1, 1);
    sk_leave_blas(entered);
    for (int i = 0; i < n; i++)
        values[i] = info == 0 ? sk_complex(real[i], imaginary[i]) : sk_complex(NAN, NAN);
    sk_release(&scratch);
    return STEKLOV_OK;
}

steklov_status sk_eigenvalues(dense_matrix a, double complex *values, steklov_error *error)
{
    return diagonalise(a, values, NULL, error);
}

steklov_status sk_eigenvectors(dense_matrix a, double *values, dense_matrix vectors, bool *real,
                               steklov_error *error)
{
    memory_pool scratch = {0};
    double complex *found = NEW(&scratch, double complex, a.rows);
    REQUIRE_MEMORY(&scratch);
    const steklov_status status = diagonalise(a, found, vectors.entries, error);
    *real = status == STEKLOV_OK;
    for (size_t i = 0; i < a.rows; i++) {
        values[i] = creal(found[i]);
        *real = *real && cimag(found[i]) == 0;
    }
    sk_release(&scratch);
    return status;
}
