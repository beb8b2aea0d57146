#include "algebra/packed.h"

#include "algebra/kernels.h"

#include <string.h>

/* Panels with fewer columns than BAND_DEPTH are too short to stream by themselves. */
enum { COLUMNS_AT_ONCE = 8, BAND_DEPTH = 64 };

typedef void product_kernel(const matrix_product *product);

packed_matrix sk_packed(double **slab, size_t reals, size_t rows, size_t columns)
{
    const packed_matrix packed = {reals, rows, columns, *slab};
    *slab += reals * rows * columns;
    return packed;
}

void sk_pack(packed_matrix packed, dense_matrix upper, dense_matrix lower)
{
    const size_t height = packed.reals * packed.rows, seam = packed.reals * upper.rows;
    double *to = packed.panels;
    for (size_t top = 0, rows; top < height; top += rows) {
        rows = sk_panel_rows(height - top);
        const size_t above = top < seam ? sk_min(rows, seam - top) : 0;
        for (size_t j = 0; j < packed.columns; j++, to += rows) {
            if (above > 0)
                memcpy(to, sk_entry(upper, 0, j) + top, above * sizeof *to);
            if (above < rows)
                memcpy(to + above, sk_entry(lower, 0, j) + (top + above - seam),
                       (rows - above) * sizeof *to);
        }
    }
}

/* All panels but the last two are full, so cuts stay clear of those. */
packed_matrix sk_packed_part(packed_matrix a, size_t part, size_t parts, size_t *first_row)
{
    const size_t height = a.reals * a.rows, panels = height / PANEL_ROWS;
    const size_t top = panels * part / parts * PANEL_ROWS;
    const size_t bottom = part + 1 == parts ? height : panels * (part + 1) / parts * PANEL_ROWS;
    *first_row = top / a.reals;
    return (packed_matrix){a.reals, (bottom - top) / a.reals, a.columns,
                           a.panels + top * a.columns};
}

/* a b = a real(b) + i a imag(b), where the interleaved panel a counts as a real matrix. */
static void complex_product(product_kernel *real_product, matrix_product product)
{
    double sums[2 * COLUMNS_AT_ONCE * PANEL_ROWS], *out = product.c;
    const size_t rows = product.rows, count = product.columns, out_step = product.c_column_step;
    product.c = sums;
    product.c_column_step = rows;
    for (size_t done = 0; done < count; done += COLUMNS_AT_ONCE) {
        product.columns = 2 * sk_min(COLUMNS_AT_ONCE, count - done);
        real_product(&product);
        product.b += product.columns * product.b_column_step;
        for (size_t j = 0; j < product.columns; j += 2, out += out_step) {
            const double *by_real = sums + j * rows, *by_imag = by_real + rows;
            for (size_t i = 0; i < rows; i += 2) {
                out[i] = by_real[i] - by_imag[i + 1];
                out[i + 1] = by_real[i + 1] + by_imag[i];
            }
        }
    }
}

/* The rows of the next panel, and of the full ones that join it in a band. */
static size_t band_rows(size_t remaining)
{
    size_t rows = sk_panel_rows(remaining);
    for (size_t k = 1; k < BAND_PANELS && sk_panel_rows(remaining - rows) == PANEL_ROWS; k++)
        rows += PANEL_ROWS;
    return rows;
}

void sk_packed_multiply(packed_matrix a, size_t count, const double *in, double *out)
{
    const kernel_set *kernels = sk_kernels();
    const size_t height = a.reals * a.rows;
    const bool in_bands = a.reals * count <= BAND_COLUMNS && a.columns >= BAND_DEPTH;
    matrix_product product = {.depth = a.columns,
                              .columns = count,
                              .b = in,
                              .b_row_step = 1,
                              .b_column_step = a.columns,
                              .c_column_step = height,
                              .scale = 1,
                              .streams = true};
    for (size_t top = 0; top < height; top += product.rows) {
        product.a_column_step = sk_panel_rows(height - top);
        product.rows = in_bands ? band_rows(height - top) : product.a_column_step;
        product_kernel *real_product =
            product.rows > PANEL_ROWS ? kernels->band_product : kernels->panel_product;
        product.a = a.panels + top * a.columns;
        product.c = out + top;
        if (a.reals == 1)
            real_product(&product);
        else
            complex_product(real_product, product);
    }
}
