#include "algebra/kernels.h"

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
