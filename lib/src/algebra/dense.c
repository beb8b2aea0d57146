#include "algebra/dense.h"

#include "base/blas.h"

#include <math.h>

/* The Fortran interface, which every BLAS has; each string brings its length as a last argument. */
typedef void gemm_routine(const char *, const char *, const int *, const int *, const int *,
                          const double *, const double *, const int *, const double *, const int *,
                          const double *, double *, const int *, size_t, size_t);
typedef void getrf_routine(const int *, const int *, double *, const int *, int *, int *);
typedef void getri_routine(const int *, double *, const int *, const int *, double *, const int *,
                           int *);
gemm_routine dgemm_, zgemm_;
getrf_routine dgetrf_, zgetrf_;
getri_routine dgetri_, zgetri_;
void dgeev_(const char *, const char *, const int *, double *, const int *, double *, double *,
            double *, const int *, double *, const int *, double *, const int *, int *, size_t,
            size_t);

enum { LAPACK_BLOCK = 64 };

dense_matrix sk_matrix(memory_pool *pool, size_t reals, size_t rows, size_t columns)
{
    return (dense_matrix){reals, rows, columns, NEW(pool, double, sk_times(reals * rows, columns))};
}

void sk_gemm(double alpha, dense_matrix a, dense_matrix b, double beta, dense_matrix c)
{
    const int m = (int)c.rows, n = (int)c.columns, k = (int)a.columns;
    if (m == 0 || n == 0 || k == 0)
        return;
    const double alphas[2] = {alpha, 0}, betas[2] = {beta, 0};
    gemm_routine *gemm = c.reals == 1 ? dgemm_ : zgemm_;
    const int entered = sk_enter_blas();
    gemm("N", "N", &m, &n, &k, alphas, a.entries, &m, b.entries, &k, betas, c.entries, &m, 1, 1);
    sk_leave_blas(entered);
}

void sk_impose_row_sums(dense_matrix a, const double *sums)
{
    const size_t length = a.reals * a.rows;
    for (size_t i = 0; i < length; i++) {
        long double missing = sums[i];
        for (size_t j = 0; j < a.columns; j++)
            missing -= a.entries[i + length * j];
        const double share = (double)missing / (double)a.columns;
        for (size_t j = 0; j < a.columns; j++)
            a.entries[i + length * j] += share;
    }
}

/* a = inv(a); false if a pivot is zero. */
static bool invert_in_place(dense_matrix a, int *pivots, double *work)
{
    const int n = (int)a.rows, work_length = LAPACK_BLOCK * n;
    int info = 0;
    getrf_routine *getrf = a.reals == 1 ? dgetrf_ : zgetrf_;
    getri_routine *getri = a.reals == 1 ? dgetri_ : zgetri_;
    const int entered = sk_enter_blas();
    getrf(&n, &n, a.entries, &n, pivots, &info);
    if (info == 0)
        getri(&n, a.entries, &n, pivots, work, &work_length, &info);
    sk_leave_blas(entered);
    return info == 0;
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
    int *pivots = NEW(&scratch, int, a.rows);
    double *work = sk_doubles(&scratch, (LAPACK_BLOCK + 2) * height);
    const steklov_status status = sk_pool_status(&scratch, error);
    if (status == STEKLOV_OK) {
        double *weights = work, *sums = work + height;
        for (size_t i = 0; i < height; i++)
            weights[i] = 1 / row_size[i / a.reals];
        for (size_t j = 0; j < a.columns; j++)
            for (size_t i = 0; i < height; i++)
                sk_entry(a, 0, j)[i] *= weights[i];
        const bool inverted = invert_in_place(a, pivots, work + 2 * height);
        *amplification = inverted ? row_sum_norm(a, sums) : INFINITY;
        for (size_t j = 0; j < a.columns; j++) {
            const double weight = weights[j * a.reals];
            for (size_t i = 0; i < height; i++)
                sk_entry(a, 0, j)[i] *= weight;
        }
    }
    sk_release(&scratch);
    return status;
}

steklov_status sk_eigenvectors(dense_matrix a, double *values, dense_matrix vectors, bool *real,
                               steklov_error *error)
{
    const int n = (int)a.rows, one = 1, work_length = LAPACK_BLOCK * n;
    memory_pool scratch = {0};
    double *imaginary = sk_doubles(&scratch, (LAPACK_BLOCK + 1) * a.rows);
    const steklov_status status = sk_pool_status(&scratch, error);
    if (status == STEKLOV_OK) {
        int info = 0;
        const int entered = sk_enter_blas();
        dgeev_("N", "V", &n, a.entries, &n, values, imaginary, NULL, &one, vectors.entries, &n,
               imaginary + n, &work_length, &info, 1, 1);
        sk_leave_blas(entered);
        *real = info == 0;
        for (int i = 0; i < n; i++)
            *real = *real && imaginary[i] == 0;
    }
    sk_release(&scratch);
    return status;
}
