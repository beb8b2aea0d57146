/* Vectors of two doubles, which the compiler maps to SSE2, NEON or plain scalars. */
#include "algebra/kernels.h"

/* A product with one row, which fills no vector. */
static void single_row_product(const matrix_product *p)
{
    for (size_t j = 0; j < p->columns; j++) {
        double sum = 0, *c = p->c + j * p->c_column_step;
        for (size_t k = 0; k < p->depth; k++)
            sum += p->a[k * p->a_column_step] * p->b[k * p->b_row_step + j * p->b_column_step];
        *c = p->add ? *c + p->scale * sum : p->scale * sum;
    }
}

#define KERNELS sk_kernels_portable
#define NAME "portable"
#define BLAS_SIZE 8
#define LANES 2UL
#define ACCUMULATORS 12
#define PAIR(b) (*(const vector *)(b))
#define TARGET
#define NARROW_PRODUCT single_row_product
#include "algebra/kernels.inc"
