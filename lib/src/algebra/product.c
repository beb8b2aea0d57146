/* A product of any size, cut into pieces that stay in the caches. */
#include "algebra/block.h"
#include "base/blas.h"

/* The Fortran interface, which every BLAS has; each string brings its length as a last argument. */
typedef void gemm_routine(const char *, const char *, const int *, const int *, const int *,
                          const double *, const double *, const int *, const double *, const int *,
                          const double *, double *, const int *, size_t, size_t);
gemm_routine dgemm_, zgemm_;

/* A panel of a, PIECE_DEPTH doubles deep, stays in the first cache. The piece of b that all panels
 * are multiplied by stays in the second. */
enum { PIECE_DEPTH = 98, PIECE_COLUMNS = 256 };

/* For no more columns than this, a real panel is not worth copying. */
enum { FEW_COLUMNS = 64 };

/* c (+)= alpha a b, by the BLAS. */
static void blas_product(double alpha, matrix_block a, matrix_block b, bool add, matrix_block c)
{
    const int m = (int)c.rows, n = (int)c.columns, k = (int)a.columns;
    const int a_step = (int)(a.step / a.reals), b_step = (int)(b.step / b.reals),
              c_step = (int)(c.step / c.reals);
    const double alphas[2] = {alpha, 0}, betas[2] = {add, 0};
    gemm_routine *gemm = c.reals == 1 ? dgemm_ : zgemm_;
    const int entered = sk_enter_blas();
    gemm("N", "N", &m, &n, &k, alphas, a.entries, &a_step, b.entries, &b_step, betas, c.entries,
         &c_step, 1, 1);
    sk_leave_blas(entered);
}

/* c (+)= alpha a b, for one piece. A complex product is a real one of twice the depth, because
 * a_k b_kj = a_k real(b_kj) + (i a_k) imag(b_kj) for each column a_k. Inlined, its panel would lie
 * on the stack beneath the BLAS's, and 128 kB would not do. */
__attribute__((noinline)) static void piece_product(const kernel_set *kernels, double alpha,
                                                    matrix_block a, matrix_block b, bool add,
                                                    matrix_block c)
{
    _Alignas(64) double panel[PANEL_ROWS * PIECE_DEPTH];
    const bool in_place = a.reals == 1 && c.columns <= FEW_COLUMNS;
    matrix_product product = {.depth = a.reals * a.columns,
                              .columns = c.columns,
                              .a = panel,
                              .a_column_step = in_place ? a.step : PANEL_ROWS,
                              .b = b.entries,
                              .b_row_step = 1,
                              .b_column_step = b.step,
                              .c_column_step = c.step,
                              .scale = alpha,
                              .add = add};
    const size_t height = c.reals * c.rows;
    for (size_t top = 0; top < height; top += product.rows) {
        product.rows = sk_panel_rows(height - top);
        product.c = c.entries + top;
        if (in_place)
            product.a = a.entries + top;
        else
            kernels->fill_panel(a.reals, product.rows, a.columns, a.entries + top, a.step, panel);
        kernels->panel_product(&product);
    }
}

/* The length of the fewest equal pieces of at most `most` that cover the total. */
static size_t piece_length(size_t total, size_t most)
{
    const size_t pieces = (total + most - 1) / most;
    return (total + pieces - 1) / pieces;
}

void sk_block_product(const kernel_set *kernels, double alpha, matrix_block a, matrix_block b,
                      bool add, matrix_block c)
{
    if (sk_min(a.columns, sk_min(c.rows, c.columns)) >= kernels->blas_size) {
        blas_product(alpha, a, b, add, c);
        return;
    }
    const size_t depth = piece_length(a.columns, PIECE_DEPTH / a.reals);
    for (size_t j = 0; j < c.columns; j += PIECE_COLUMNS) {
        const matrix_block c_piece = sk_block_columns(c, j, sk_min(PIECE_COLUMNS, c.columns - j));
        for (size_t k = 0; k < a.columns; k += depth) {
            const matrix_block a_piece = sk_block_columns(a, k, sk_min(depth, a.columns - k));
            const matrix_block b_piece = {b.reals, a_piece.columns, c_piece.columns, b.step,
                                          sk_block_entry(b, k, j)};
            piece_product(kernels, alpha, a_piece, b_piece, add || k > 0, c_piece);
        }
    }
}
