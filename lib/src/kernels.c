#include "kernels.h"

const kernel_set *const *sk_usable_kernels(void)
{
#ifdef __x86_64__
    static const kernel_set *const sets[] = {&sk_kernels_avx512, &sk_kernels_avx2,
                                             &sk_kernels_portable, NULL};
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return sets + 2;
    return __builtin_cpu_supports("avx512f") ? sets : sets + 1;
#else
    static const kernel_set *const sets[] = {&sk_kernels_portable, NULL};
    return sets;
#endif
}

const kernel_set *sk_kernels(void)
{
    return sk_usable_kernels()[0];
}

void sk_product(matrix_product product)
{
    const kernel_set *kernels = sk_kernels();
    for (size_t remaining = product.rows; remaining > 0; remaining -= product.rows) {
        product.rows = sk_panel_rows(remaining);
        kernels->panel_product(&product);
        product.a += product.rows;
        product.c += product.rows;
    }
}
