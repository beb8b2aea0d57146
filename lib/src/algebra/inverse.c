/* Gauss-Jordan inversion in place, with row pivoting.
 *
 * The row operations that turn some columns into unit vectors form a matrix E, which differs from
 * the identity in just those columns and so can take their place. Once all columns are done, E is
 * the inverse. Halving the columns recursively leaves nearly all the work to matrix products. */
#include "algebra/block.h"

#include <string.h>

/* Up to this many columns are eliminated one by one. */
enum { STRIP_COLUMNS = 8 };

/* A square that reaches this share of the largest is as good a pivot. */
static const double TIE = 0.99;

typedef struct {
    const kernel_set *kernels;
    matrix_block a;
    size_t *pivots; /* row k was exchanged with row pivots[k] */
    double *work;
} inversion;

typedef struct {
    size_t first, count;
} column_range;

/* Exchanges two arrays of that many doubles. */
static void exchange(size_t length, double *x, double *y)
{
    for (size_t i = 0; i < length; i++) {
        const double kept = x[i];
        x[i] = y[i];
        y[i] = kept;
    }
}

/* Exchanges row k with its pivot's, in these columns. */
static void exchange_rows(const inversion *v, size_t k, column_range columns)
{
    if (v->pivots[k] == k)
        return;
    for (size_t j = columns.first; j < columns.first + columns.count; j++)
        exchange(v->a.reals, sk_block_entry(v->a, k, j), sk_block_entry(v->a, v->pivots[k], j));
}

/* The first row from k on whose entry in column k is as large as any there. That is mostly row k,
 * so the search ends at once. */
static size_t find_pivot(const inversion *v, size_t k)
{
    const size_t reals = v->a.reals, n = v->a.rows;
    const double largest = v->kernels->largest(reals, n - k, sk_block_entry(v->a, k, k));
    for (size_t i = k; i < n; i++) {
        const double complex z = sk_get(reals, sk_block_entry(v->a, i, k), 0);
        if (creal(z) * creal(z) + cimag(z) * cimag(z) >= TIE * largest * largest)
            return i;
    }
    return k;
}

/* Eliminates column k within its strip; false if the pivot is zero. */
static bool eliminate_column(const inversion *v, size_t k, column_range strip)
{
    const size_t reals = v->a.reals, n = v->a.rows;
    double *column = sk_block_entry(v->a, 0, k);
    v->pivots[k] = find_pivot(v, k);
    exchange_rows(v, k, strip);
    const double complex pivot = sk_get(reals, column, k);
    if (pivot == 0)
        return false;
    const double complex reciprocal = reals == 1 ? 1 / creal(pivot) : 1 / pivot;
    for (size_t j = strip.first; j < strip.first + strip.count; j++) {
        if (j == k)
            continue;
        double *other = sk_block_entry(v->a, 0, j);
        const double complex ratio = reciprocal * sk_get(reals, other, k);
        v->kernels->scale(reals, n, -ratio, column, true, other);
        sk_put(reals, other, k, ratio);
    }
    v->kernels->scale(reals, n, -reciprocal, column, false, column);
    sk_put(reals, column, k, reciprocal);
    return true;
}

/* others = E others, for the E that the columns `done` hold. */
static void apply_operations(const inversion *v, column_range done, column_range others)
{
    const size_t length = v->a.reals * done.count;
    for (size_t k = done.first; k < done.first + done.count; k++)
        exchange_rows(v, k, others);
    const matrix_block pivot_rows = {v->a.reals, done.count, others.count, length, v->work};
    for (size_t j = 0; j < others.count; j++) {
        double *entries = sk_block_entry(v->a, done.first, others.first + j);
        memcpy(sk_block_entry(pivot_rows, 0, j), entries, length * sizeof *entries);
        memset(entries, 0, length * sizeof *entries);
    }
    sk_block_product(v->kernels, 1, sk_block_columns(v->a, done.first, done.count), pivot_rows,
                     true, sk_block_columns(v->a, others.first, others.count));
}

/* Replaces these columns by their E, and touches no others; false if a pivot is zero. */
static bool eliminate(const inversion *v, column_range columns)
{
    if (columns.count <= STRIP_COLUMNS) {
        for (size_t k = columns.first; k < columns.first + columns.count; k++)
            if (!eliminate_column(v, k, columns))
                return false;
        return true;
    }
    const size_t strips = (columns.count + STRIP_COLUMNS - 1) / STRIP_COLUMNS;
    const column_range left = {columns.first, strips / 2 * STRIP_COLUMNS};
    const column_range right = {left.first + left.count, columns.count - left.count};
    if (!eliminate(v, left))
        return false;
    apply_operations(v, left, right);
    if (!eliminate(v, right))
        return false;
    apply_operations(v, right, left);
    return true;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): `work` is written through the struct */
bool sk_gauss_jordan(const kernel_set *kernels, dense_matrix a, size_t *pivots, double *work)
{
    const inversion v = {kernels, sk_whole(a), pivots, work};
    if (!eliminate(&v, (column_range){0, a.columns}))
        return false;
    for (size_t k = a.columns; k-- > 0;) /* inv(a) = inv(P a) P */
        if (pivots[k] != k)
            exchange(a.reals * a.rows, sk_entry(a, 0, k), sk_entry(a, 0, pivots[k]));
    return true;
}
