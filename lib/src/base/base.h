/* What every file of the library uses: errors, memory and scalars. */
#ifndef STEKLOV_BASE_H
#define STEKLOV_BASE_H

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>
#include <steklov/steklov.h>

#define NONE SIZE_MAX

/* ---- Errors ---- */

void sk_explain(steklov_error *error, steklov_cause cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The macros expect a steklov_error *error in scope, and take a message as printf does. */
#define FAILURE(status, cause, ...) (sk_explain(error, (cause), __VA_ARGS__), (status))

/* Unless the condition holds, returns STEKLOV_BAD_INPUT from the caller. */
#define REQUIRE_OF(cause, condition, ...)                                                          \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return FAILURE(STEKLOV_BAD_INPUT, (cause), __VA_ARGS__);                               \
    } while (0)

#define REQUIRE(condition, ...) REQUIRE_OF(STEKLOV_CAUSE_ARGUMENT, condition, __VA_ARGS__)
#define REQUIRE_GIVEN(pointer) REQUIRE((pointer) != NULL, "%s: %s is NULL", __func__, #pointer)

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const steklov_status tried = (call);                                                       \
        if (tried != STEKLOV_OK)                                                                   \
            return tried;                                                                          \
    } while (0)

/* Whether a shorter step, or another guess, might do better. */
static inline bool sk_has_stalled(steklov_status status)
{
    return status == STEKLOV_NOT_CONVERGED || status == STEKLOV_SINGULAR;
}

/* Copies a struct that starts with its size, from a caller built with an older or newer header. */
steklov_status sk_read_options(void *ours, size_t our_size, const void *theirs, const char *name,
                               steklov_error *error);
void sk_write_statistics(void *theirs, const void *ours, size_t our_size);

/* ---- Memory ---- */

/* Allocations that are freed together. A failure sticks, so one check can follow many requests. */
typedef struct {
    struct pool_block *blocks;
    size_t bytes;
    size_t refused; /* the size of the first request that failed, or 0 */
} memory_pool;

/* Zeroed memory for count items, aligned to a cache line; NULL on failure. */
void *sk_allocate(memory_pool *pool, size_t count, size_t size);
steklov_status sk_pool_status(const memory_pool *pool, steklov_error *error);

/* The pool may itself lie in one of its allocations. */
void sk_release(memory_pool *pool);

/* For a scratch pool of the caller's own: after a refused request, frees it and fails. */
static inline steklov_status sk_release_if_refused(memory_pool *pool, steklov_error *error)
{
    if (!pool->refused)
        return STEKLOV_OK;
    sk_pool_status(pool, error);
    sk_release(pool);
    return STEKLOV_NO_MEMORY;
}

#define NEW(pool, type, count) ((type *)sk_allocate((pool), (count), sizeof(type)))

static inline double *sk_doubles(memory_pool *pool, size_t count)
{
    return NEW(pool, double, count);
}

/* The same, for matrices that every solve streams through. */
double *sk_slab(memory_pool *pool, size_t count);

/* Returns from the caller if the pool has refused a request. */
#define REQUIRE_MEMORY(pool)                                                                       \
    do {                                                                                           \
        if ((pool)->refused)                                                                       \
            return sk_pool_status((pool), error), STEKLOV_NO_MEMORY;                               \
    } while (0)

/* A zeroed struct of the given size whose first member is the pool that holds it. */
steklov_status sk_new_handle(size_t size, void **handle, steklov_error *error);

/* a b, or SIZE_MAX if that overflows: no allocation of that size succeeds. */
static inline size_t sk_times(size_t a, size_t b)
{
    return b != 0 && a > SIZE_MAX / b ? SIZE_MAX : a * b;
}

static inline size_t sk_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t sk_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* ---- Scalars: `reals` is the number of doubles in one, so 1 or 2 ---- */

static inline double complex sk_complex(double real, double imag)
{
    const union {
        double parts[2];
        double complex value;
    } pair = {{real, imag}};
    return pair.value;
}

static inline double complex sk_get(size_t reals, const double *array, size_t i)
{
    return reals == 1 ? array[i] : sk_complex(array[2 * i], array[2 * i + 1]);
}

static inline void sk_put(size_t reals, double *array, size_t i, double complex value)
{
    array[reals * i] = creal(value);
    if (reals == 2)
        array[2 * i + 1] = cimag(value);
}

static inline void sk_add(size_t reals, double *array, size_t i, double complex value)
{
    sk_put(reals, array, i, sk_get(reals, array, i) + value);
}

/* 1 or -1 at random, by Knuth's generator. */
static inline double sk_random_sign(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return *state >> 63U ? 1 : -1;
}

steklov_status sk_reals_in(steklov_scalar scalar, size_t *reals, steklov_error *error);

#endif
