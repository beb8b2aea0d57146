/* OpenMP, where the compiler has it, and each thread's floating-point mode. */
#include "dense.h"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Below this, waking a thread costs more than the work that it takes over. */
enum { NODES_PER_THREAD = 2000 };

int steklov_set_threads(int count)
{
    sk_serialise_blas();
#ifdef _OPENMP
    omp_set_num_threads(count > 0 ? count : omp_get_num_procs());
    return omp_get_max_threads();
#else
    (void)count;
    return 1;
#endif
}

int sk_threads_for(size_t nodes)
{
#ifdef _OPENMP
    return (int)sk_min((size_t)omp_get_max_threads(), sk_max(1, nodes / NODES_PER_THREAD));
#else
    (void)nodes;
    return 1;
#endif
}

size_t sk_thread_index(void)
{
#ifdef _OPENMP
    return (size_t)omp_get_thread_num();
#else
    return 0;
#endif
}

unsigned sk_flush_subnormals(void)
{
#ifdef __SSE2__
    const unsigned flush_results = 0x8000, flush_inputs = 0x0040, mode = _mm_getcsr();
    _mm_setcsr(mode | flush_results | flush_inputs);
    return mode;
#else
    return 0;
#endif
}

void sk_restore_subnormals(unsigned mode)
{
#ifdef __SSE2__
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}
