#include "line.h"

#include "kernels.h"

line_matrix sk_line_matrix(memory_pool *pool, size_t width, size_t rows, size_t columns)
{
    const size_t size = rows * columns;
    double *entries = sk_doubles(pool, width == 2 ? 5 * size : size);
    return (line_matrix){rows, columns, entries, entries && width == 2 ? entries + size : NULL};
}

void sk_finish_line_matrix(line_matrix m)
{
    for (size_t j = 0; m.doubled && j < 2 * m.columns; j++)
        for (size_t i = j % 2; i < 2 * m.rows; i += 2)
            m.doubled[i + 2 * m.rows * j] = *sk_line_entry(m, i / 2, j / 2);
}

void sk_along(grid_lines lines, const line_matrix *m, double scale, const double *in, bool add,
              double *out)
{
    const size_t w = lines.width;
    if (lines.direction == STEKLOV_X) /* out = m in */
        sk_product((matrix_product){.rows = w * m->rows,
                                    .depth = w * m->columns,
                                    .columns = lines.count,
                                    .a = w == 1 ? m->entries : m->doubled,
                                    .a_column_step = w * m->rows,
                                    .b = in,
                                    .b_row_step = 1,
                                    .b_column_step = w * m->columns,
                                    .c = out,
                                    .c_column_step = w * m->rows,
                                    .scale = scale,
                                    .add = add});
    else /* out = in m^T */
        sk_product((matrix_product){.rows = w * lines.count,
                                    .depth = m->columns,
                                    .columns = m->rows,
                                    .a = in,
                                    .a_column_step = w * lines.count,
                                    .b = m->entries,
                                    .b_row_step = m->rows,
                                    .b_column_step = 1,
                                    .c = out,
                                    .c_column_step = w * lines.count,
                                    .scale = scale,
                                    .add = add});
}
