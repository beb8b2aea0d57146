#include "algebra/line.h"

#include "algebra/kernels.h"

line_matrix sk_line_matrix(memory_pool *pool, size_t reals, size_t rows, size_t columns)
{
    const size_t size = rows * columns;
    double *entries = sk_doubles(pool, reals == 2 ? 3 * size : size);
    return (line_matrix){rows, columns, entries, entries && reals == 2 ? entries + size : NULL};
}

void sk_finish_line_matrix(line_matrix m)
{
    if (!m.doubled)
        return;
    for (size_t k = 0; k < 2 * m.rows * m.columns; k++)
        m.doubled[k] = m.entries[k / 2];
}

/* The members are set one by one, because clearing the struct first would take a tenth of a solve.
 */
void sk_along(grid_lines lines, const line_matrix *m, double scale, const double *in,
              write_mode mode, double *out)
{
    matrix_product product;
    if (lines.direction == STEKLOV_X) { /* out = m in */
        product.pairs = lines.reals == 2;
        product.rows = lines.reals * m->rows;
        product.columns = lines.count;
        product.a = product.pairs ? m->doubled : m->entries;
        product.b = in;
        product.b_row_step = lines.reals;
        product.b_column_step = lines.reals * m->columns;
    } else { /* out = in m^T */
        product.pairs = false;
        product.rows = lines.reals * lines.count;
        product.columns = m->rows;
        product.a = in;
        product.b = m->entries;
        product.b_row_step = m->rows;
        product.b_column_step = 1;
    }
    product.depth = m->columns;
    product.a_column_step = product.c_column_step = product.rows;
    product.c = out;
    product.scale = scale;
    product.add = mode == ADD;
    product.streams = product.singles = false;
    sk_product(&product);
}
