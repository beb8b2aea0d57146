#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "machine.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>

double ddot_(const int *, const double *, const int *, const double *, const int *);
void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
            const double *, const int *, const double *, const int *, const double *, double *,
            const int *, size_t, size_t);
#ifdef HAVE_OPENBLAS
char *openblas_get_corename(void);
#endif

/* 1 GiB is far beyond any cache. The best of several tries counts: a limit is what can be reached.
 */
enum { DOUBLES = 1 << 27, HUGE_PAGE = 2 << 20, MATRIX_SIDE = 1200, TRIES = 7 };

typedef void slice_work(double *slice, int length);

static void fill(double *slice, int length)
{
    for (int i = 0; i < length; i++)
        slice[i] = 1e-3;
}

static void read_all(double *slice, int length)
{
    const int half = length / 2, one = 1;
    (void)ddot_(&half, slice, &one, slice + half, &one);
}

static void multiply(double *slice, int length)
{
    (void)length;
    const int n = MATRIX_SIDE;
    const size_t size = (size_t)MATRIX_SIDE * MATRIX_SIDE;
    const double one = 1, zero = 0;
    dgemm_("N", "N", &n, &n, &n, &one, slice, &n, slice + size, &n, &zero, slice + 2 * size, &n, 1,
           1);
}

/* Each thread does the work on its own slice. */
static double best_seconds(int threads, double *memory, int length, slice_work *work, int tries)
{
    double best = INFINITY;
    for (int k = 0; k < tries; k++) {
        const double start = wall_seconds();
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads)
#endif
        for (int thread = 0; thread < threads; thread++)
            work(memory + (size_t)thread * (size_t)length, length);
        best = fmin(best, wall_seconds() - start);
    }
    return best;
}

machine_limits measure_machine(experiment *run)
{
    const int threads = run->threads, three_matrices = 3 * MATRIX_SIDE * MATRIX_SIDE;
    const int length = DOUBLES / threads > three_matrices ? DOUBLES / threads : three_matrices;
    const size_t bytes = (size_t)threads * (size_t)length * sizeof(double);
    void *memory = NULL;
    if (posix_memalign(&memory, HUGE_PAGE, bytes) != 0)
        experiment_fail(run, EXIT_RUN_FAILED, "no memory for measuring the bandwidth");
#ifdef MADV_HUGEPAGE
    (void)madvise(memory, bytes, MADV_HUGEPAGE); /* as the library does for its factors */
#endif
    best_seconds(threads, memory, length, fill, 1);
    machine_limits limits;
    limits.bytes_per_second =
        (double)bytes / best_seconds(threads, memory, length, read_all, TRIES);
    limits.flops_per_second =
        2 * threads * pow(MATRIX_SIDE, 3) / best_seconds(threads, memory, length, multiply, TRIES);
    free(memory);
    return limits;
}

const char *blas_kernels(void)
{
#ifdef HAVE_OPENBLAS
    return openblas_get_corename();
#else
    return steklov_blas();
#endif
}
