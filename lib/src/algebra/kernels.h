/* The vector loops that solves and steps spend their time in, chosen for the processor. */
#ifndef STEKLOV_KERNELS_H
#define STEKLOV_KERNELS_H

#include "base/base.h"

/* The rows that a product keeps in registers, and the doubles in the widest vector. */
enum { PANEL_ROWS = 24, WIDEST_VECTOR = 8 };

/* A band is several full panels of a packed matrix, read side by side: a core draws a fifth more
 * from memory through four streams than through one. */
enum { BAND_PANELS = 4, BAND_COLUMNS = 2 };

/* Two floats in the room of a double, such as a complex number in single precision. */
typedef union {
    float parts[2];
    double both;
} single_pair;

/* c = scale a b, or c += scale a b. All real; a and c are stored by columns. */
typedef struct {
    size_t rows, depth, columns;
    const double *a;
    size_t a_column_step;
    const double *b;
    size_t b_row_step, b_column_step;
    double *c;
    size_t c_column_step;
    double scale;
    bool add;
    bool streams; /* a is packed, and comes from memory rather than a cache */
    bool pairs;   /* each entry of b is two doubles: one for the even rows, one for the odd */
    bool singles; /* plain c = a b on single_pairs, part by part; at least WIDEST_VECTOR rows */
} matrix_product;

typedef struct {
    const char *name;

    /* From this many rows, columns and terms on, a good BLAS multiplies faster. */
    size_t blas_size;

    /* At most PANEL_ROWS rows; see sk_product. */
    void (*panel_product)(const matrix_product *product);

    /* c = a b for a band, and at most BAND_COLUMNS columns of b, each without gaps. */
    void (*band_product)(const matrix_product *product);

    /* Copies `rows` doubles of each of a's columns, which are `step` apart, to columns of
     * PANEL_ROWS. A complex column is followed by i times itself. */
    void (*fill_panel)(size_t reals, size_t rows, size_t columns, const double *a, size_t step,
                       double *panel);

    /* out = sum of weights[k] vectors[k], over `length` doubles. out may be one of the vectors. */
    void (*combine)(size_t length, size_t terms, const double *weights,
                    const double *const *vectors, double *out);

    /* out = a b or out += a b, scalar by scalar. out may be b. */
    void (*multiply)(size_t reals, size_t count, const double *a, const double *b, bool add,
                     double *out);

    /* out = factor in, or out += factor in. out may be in. */
    void (*scale)(size_t reals, size_t count, double complex factor, const double *in, bool add,
                  double *out);

    /* The largest modulus; NaN if there is one, and infinity past 1e154. */
    double (*largest)(size_t reals, size_t count, const double *values);

    /* out = scale in. A real number becomes both parts of its pair. */
    void (*to_singles)(size_t reals, size_t count, double scale, const double *in,
                       single_pair *out);

    /* out += scale in, for complex numbers. */
    void (*add_singles)(size_t count, double scale, const single_pair *in, double *out);

    /* out = a b + c, for at least WIDEST_VECTOR complex numbers. c may be NULL, and out is none of
     * the others. */
    void (*multiply_singles)(size_t count, const single_pair *a, const single_pair *b,
                             const single_pair *c, single_pair *out);
} kernel_set;

extern const kernel_set sk_kernels_portable, sk_kernels_avx2, sk_kernels_avx512;

/* The set that this processor runs fastest; and those it can run, best first, then NULL. */
const kernel_set *sk_kernels(void);
const kernel_set *const *sk_usable_kernels(void);

/* The rows of the next panel, when `remaining` are left: never fewer than fill a vector. */
static inline size_t sk_panel_rows(size_t remaining)
{
    if (remaining <= PANEL_ROWS)
        return remaining;
    return remaining < PANEL_ROWS + WIDEST_VECTOR ? PANEL_ROWS - WIDEST_VECTOR : PANEL_ROWS;
}

/* A product of any size, without BLAS's packing and locks, which cost more than a leaf's work. It
 * uses *product up. */
static inline void sk_product(matrix_product *product)
{
    const kernel_set *kernels = sk_kernels();
    for (size_t remaining = product->rows; remaining > 0; remaining -= product->rows) {
        product->rows = sk_panel_rows(remaining);
        kernels->panel_product(product);
        product->a += product->rows;
        product->c += product->rows;
    }
}

/* Asks for memory that is needed soon. The processor does not foresee the jumps between leaves. */
static inline void sk_prefetch(const double *values, size_t length)
{
    for (size_t i = 0; i < length; i += WIDEST_VECTOR)
        __builtin_prefetch(values + i, 0, 2);
}

#endif
