#include "base/blas.h"

#include <limits.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#ifdef _OPENMP
#include <omp.h>
#endif

void ilaver_(void *major, void *minor, void *patch);

/* The threads that are inside the BLAS, and how many may be. */
static atomic_int inside, capacity;

static atomic_flag preparing = ATOMIC_FLAG_INIT;

#ifdef STEKLOV_HAVE_OPENBLAS

enum { SERIAL_BUILD = 0, PTHREAD_BUILD = 1 };

char *openblas_get_config(void);
int openblas_get_parallel(void);
void openblas_set_num_threads(int);

const char *steklov_blas(void)
{
    return openblas_get_config();
}

/* The OpenMP build follows the calling thread's OpenMP count, and this call would set that. */
void sk_serialise_blas(void)
{
#ifdef _OPENMP
    if (openblas_get_parallel() != PTHREAD_BUILD)
        return;
#endif
    openblas_set_num_threads(1);
}

/* The serial build has no locks, and the others have buffers for MAX_THREADS callers. */
static int most_callers(void)
{
    static const char key[] = "MAX_THREADS=";
    static int known;
    if (known == 0) {
        const char *found = strstr(openblas_get_config(), key);
        const long most = found ? strtol(found + strlen(key), NULL, 10) : 0;
        known = most > 0 && most < INT_MAX ? (int)most : INT_MAX;
    }
    return openblas_get_parallel() == SERIAL_BUILD ? 1 : known;
}

#else

const char *steklov_blas(void)
{
    return STEKLOV_BLAS_NAME;
}

void sk_serialise_blas(void)
{
}

/* Other libraries are taken to be thread safe. */
static int most_callers(void)
{
    return INT_MAX;
}

#endif

#ifdef STEKLOV_HAVE_BLAS_BUFFERS

/* OpenBLAS maps 128 MB for each caller, keeps it, and retries for ever if that fails. */
enum { BUFFER_BYTES = 130 << 20, MOST_BUFFERS = 64 };

void *blas_memory_alloc(int);
void blas_memory_free(void *);

/* Whether the process has a limit on its address space, as `ulimit -v` or `-d` sets. */
static bool is_limited(void)
{
    struct rlimit space, data;
    return (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) ||
           (getrlimit(RLIMIT_DATA, &data) == 0 && data.rlim_cur != RLIM_INFINITY);
}

/* Whether that many bytes could be mapped now. */
static bool has_room(size_t bytes)
{
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

/* Under such a limit, has OpenBLAS map its buffers while we can see that they fit. All but the
 * first must leave room for three more, since the factors need it too. Returns the callers that are
 * provided for. */
static int provide_buffers(int wanted)
{
    static int provided;
    if (!is_limited())
        return INT_MAX;
    void *buffers[MOST_BUFFERS];
    int count = 0;
    while (provided < wanted && count < wanted && count < MOST_BUFFERS &&
           has_room((size_t)BUFFER_BYTES * (count == 0 ? 1 : 4)))
        buffers[count++] = blas_memory_alloc(0);
    for (int k = 0; k < count; k++)
        blas_memory_free(buffers[k]);
    provided = count > provided ? count : provided;
    return provided;
}

#else

/* Other libraries need nothing in advance. */
static int provide_buffers(int wanted)
{
    (void)wanted;
    return INT_MAX;
}

#endif

/* Whether LAPACK writes eight bytes where it reports an integer. */
static bool has_long_integers(void)
{
    _Alignas(8) int32_t version[3][2] = {{-1, -1}};
    ilaver_(version[0], version[1], version[2]);
    return version[0][1] != -1;
}

steklov_status sk_prepare_blas(int *threads, steklov_error *error)
{
    REQUIRE_OF(STEKLOV_CAUSE_BLAS, !has_long_integers(),
               "the BLAS that was loaded has 64-bit integers, and Steklov needs 32-bit ones: %s",
               steklov_blas());
    while (atomic_flag_test_and_set(&preparing))
        sched_yield();
    int callers = most_callers();
    const int provided = provide_buffers(*threads < callers ? *threads : callers);
    callers = provided < callers ? provided : callers;
    if (callers > 0)
        atomic_store(&capacity, callers);
    atomic_flag_clear(&preparing);
    if (callers == 0)
        return FAILURE(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY,
                       "out of memory: OpenBLAS needs 128 MB of address space to work in, and the "
                       "limit on this process (ulimit -v or -d) leaves less");
    *threads = *threads < callers ? *threads : callers;
    return STEKLOV_OK;
}

/* Outside a parallel region OpenBLAS's OpenMP build would use the caller's OpenMP count, and its
 * results would depend on that. So the count is 1 for the call. */
int sk_enter_blas(void)
{
    for (;;) {
        int now = atomic_load(&inside);
        if (now < atomic_load(&capacity) && atomic_compare_exchange_weak(&inside, &now, now + 1))
            break;
        sched_yield();
    }
#ifdef _OPENMP
    const int count = omp_get_max_threads();
    omp_set_num_threads(1);
    return count;
#else
    return 1;
#endif
}

void sk_leave_blas(int entered)
{
#ifdef _OPENMP
    omp_set_num_threads(entered);
#else
    (void)entered;
#endif
    atomic_fetch_sub(&inside, 1);
}
