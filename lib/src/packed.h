/* The matrices that a factorization keeps, laid out in the order in which a solve reads them:
 * panels of a few rows, one after the other, each stored by columns. */
#ifndef STEKLOV_PACKED_H
#define STEKLOV_PACKED_H

#include "dense.h"

typedef struct {
    size_t width, rows, columns;
    double *panels;
} packed_matrix;

/* A matrix that takes its memory from *slab, and moves that on. */
packed_matrix sk_packed(double **slab, size_t width, size_t rows, size_t columns);

/* Stores `upper` above `lower`; either may have no rows. */
void sk_pack(packed_matrix packed, dense_matrix upper, dense_matrix lower);

/* One of `parts` runs of panels, as a matrix of its own that starts at *first_row. */
packed_matrix sk_packed_part(packed_matrix a, size_t part, size_t parts, size_t *first_row);

/* out = a in, for `count` columns that follow each other without gaps. */
void sk_packed_multiply(packed_matrix a, size_t count, const double *in, double *out);

#endif
