/* The matrices that a factorization keeps, laid out in the order in which a solve reads them:
 * panels of a few rows, one after the other, each stored by columns. */
#ifndef STEKLOV_PACKED_H
#define STEKLOV_PACKED_H

#include "algebra/dense.h"

typedef struct {
    size_t reals, rows, columns;
    double *panels;
} packed_matrix;

/* A matrix that takes its memory from *slab, and moves that on. */
packed_matrix sk_packed(double **slab, size_t reals, size_t rows, size_t columns);

static inline size_t sk_packed_bytes(packed_matrix a)
{
    return a.reals * a.rows * a.columns * sizeof(double);
}

/* Stores `upper` above `lower`; either may have no rows. */
void sk_pack(packed_matrix packed, dense_matrix upper, dense_matrix lower);

/* One of `parts` runs of panels, as a matrix of its own that starts at *first_row. */
packed_matrix sk_packed_part(packed_matrix a, size_t part, size_t parts, size_t *first_row);

/* out = a in, for `count` columns that follow each other without gaps. A complex column of `in` is
 * all its real parts, then all its imaginary parts; those of `out` are interleaved. */
void sk_packed_multiply(packed_matrix a, size_t count, const double *in, double *out);

/* Copies n values to their place in a column of that `in`. */
static inline void sk_put_input(const packed_matrix *a, size_t n, const double *restrict from,
                                double *restrict to)
{
    /* NOLINTBEGIN(clang-analyzer-core.uninitialized.Assign): `from` has n values */
    if (a->reals == 1) {
        for (size_t i = 0; i < n; i++)
            to[i] = from[i];
        return;
    }
    for (size_t i = 0; i < n; i++) {
        to[i] = from[2 * i];
        to[a->columns + i] = from[2 * i + 1];
    }
    /* NOLINTEND(clang-analyzer-core.uninitialized.Assign) */
}

#endif
