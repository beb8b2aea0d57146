#include "algebra/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,fma")))

/* That many columns of a product with two rows, from column `first` on. */
static inline __attribute__((always_inline)) TARGET void two_row_tile(const matrix_product *p,
                                                                      size_t columns, size_t first)
{
    const double *a = p->a, *b = p->b + first * p->b_column_step;
    const size_t column_step = p->b_column_step;
    __m128d sum[8] = {{0}};
    for (size_t k = 0; k < p->depth; k++, a += p->a_column_step, b += p->b_row_step)
        for (size_t j = 0; j < columns; j++)
            sum[j] = _mm_fmadd_pd(_mm_loadu_pd(a), _mm_loaddup_pd(b + j * column_step), sum[j]);
    for (size_t j = 0; j < columns; j++) {
        double *c = p->c + (first + j) * p->c_column_step;
        _mm_storeu_pd(c, p->scale * sum[j] + (p->add ? _mm_loadu_pd(c) : _mm_setzero_pd()));
    }
}

/* Two rows are common: the two ends of a leaf's grid lines. */
static TARGET void narrow_product(const matrix_product *p)
{
    size_t j = 0;
    if (p->rows != 2 || p->pairs) {
        sk_kernels_portable.panel_product(p);
        return;
    }
    for (; j + 8 <= p->columns; j += 8)
        two_row_tile(p, 8, j);
    for (; j + 6 <= p->columns; j += 6)
        two_row_tile(p, 6, j);
    for (; j + 2 <= p->columns; j += 2)
        two_row_tile(p, 2, j);
    for (; j < p->columns; j++)
        two_row_tile(p, 1, j);
}

#define KERNELS sk_kernels_avx2
#define NAME "AVX2"
#define BLAS_SIZE 64
#define LANES 4UL
#define ACCUMULATORS 12
#define PAIR(b)                                                                                    \
    ((vector)_mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(b)), _mm_loadu_pd(b), 1))
#define NARROW_PRODUCT narrow_product
#include "algebra/kernels.inc"
#endif
