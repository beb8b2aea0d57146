#include "algebra/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS sk_kernels_avx512
#define NAME "AVX-512"
#define BLAS_SIZE SIZE_MAX
#define LANES 8UL
#define ACCUMULATORS 24
#define PAIR(b) ((vector)_mm512_broadcast_f32x4((__m128)_mm_loadu_pd(b)))
#define TARGET __attribute__((target("avx512f,fma")))
#define NARROW_PRODUCT sk_kernels_avx2.panel_product
#include "algebra/kernels.inc"
#endif
