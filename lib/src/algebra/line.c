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
    for (size_t k = 0; m.doubled && k < 2 * m.rows * m.columns; k++)
        m.doubled[k] = m.entries[k / 2];
}

/* Along x, out = m in. Along y, out = in m^T. The members are set one by one, because clearing the
 * struct first would take a tenth of a solve. */
void sk_along(grid_lines lines, const line_matrix *m, double scale, const double *in, bool add,
              double *out)
{
    const size_t reals = lines.reals;
    const bool along_x = lines.direction == STEKLOV_X;
    matrix_product product;
    product.pairs = along_x && reals == 2;
    product.rows = product.a_column_step = product.c_column_step =
        reals * (along_x ? m->rows : lines.count);
    product.depth = m->columns;
    product.columns = along_x ? lines.count : m->rows;
    product.a = product.pairs ? m->doubled : along_x ? m->entries : in;
    product.b = along_x ? in : m->entries;
    product.b_row_step = along_x ? reals : m->rows;
    product.b_column_step = along_x ? reals * m->columns : 1;
    product.c = out;
    product.scale = scale;
    product.add = add;
    product.streams = false;
    sk_product(&product);
}
