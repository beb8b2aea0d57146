#include "kernels.h"

#ifdef __x86_64__
#define KERNELS sk_kernels_avx2
#define NAME "AVX2"
#define LANES 4UL
#define ACCUMULATORS 12
#define TARGET __attribute__((target("avx2,fma")))
#define NARROW_PRODUCT sk_kernels_portable.panel_product
#include "kernels.inc"
#endif
