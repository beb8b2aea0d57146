/* Real matrices that act along the grid lines of a leaf, on real or complex values. */
#ifndef STEKLOV_LINE_H
#define STEKLOV_LINE_H

#include "base/base.h"

typedef struct {
    size_t rows, columns;
    double *entries; /* by columns */
    double *doubled; /* each row twice, for interleaved complex values along x */
} line_matrix;

/* A matrix for values of up to that many reals. Fill its entries, then call sk_finish_line_matrix.
 */
line_matrix sk_line_matrix(memory_pool *pool, size_t reals, size_t rows, size_t columns);
void sk_finish_line_matrix(line_matrix m);

static inline double *sk_line_entry(line_matrix m, size_t row, size_t column)
{
    return m.entries + row + m.rows * column;
}

/* The lines of an array with x running fastest: their direction, and how many there are. */
typedef struct {
    size_t reals, direction, count;
} grid_lines;

typedef enum { ASSIGN, ADD } write_mode;

/* Each line of out = scale m (that line of in), or += with ADD. */
void sk_along(grid_lines lines, const line_matrix *m, double scale, const double *in,
              write_mode mode, double *out);

#endif
