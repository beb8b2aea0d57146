/* The one place that allocates. */
#include "base/base.h"

#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

/* OpenBLAS before 0.3.24 reads one element past the vector in zgemv. */
enum { CACHE_LINE = 64, SPARE_BYTES = 16, PAGE = 4096, HUGE_PAGE = 2 << 20 };

struct pool_block {
    struct pool_block *next;
};

/* The first multiple of the alignment from the address on. */
static char *round_up(char *address, size_t alignment)
{
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

/* Huge pages spare a streaming solve most of its TLB misses, and a factorization its page faults.
 */
static void prefer_huge_pages(char *start, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE)
        (void)madvise(round_up(start, PAGE), bytes - PAGE, MADV_HUGEPAGE);
#else
    (void)start, (void)bytes;
#endif
}

void *sk_allocate(memory_pool *pool, size_t count, size_t size)
{
    const size_t bytes = sk_times(count, size);
    const size_t overhead = sizeof(struct pool_block) + CACHE_LINE + SPARE_BYTES;
    struct pool_block *block = NULL;
    if (!pool->refused && bytes < PTRDIFF_MAX - overhead)
        block = calloc(1, bytes + overhead);
    if (!block) {
        pool->refused = pool->refused ? pool->refused : sk_max(bytes, 1);
        return NULL;
    }
    block->next = pool->blocks;
    pool->blocks = block;
    pool->bytes += bytes;
    char *start = round_up((char *)(block + 1), CACHE_LINE);
    prefer_huge_pages(start, bytes);
    return start;
}

/* From half a huge page on, a slab gets whole ones, and starts on one. What lies around them is
 * never touched, and does not count. */
double *sk_slab(memory_pool *pool, size_t count)
{
    const size_t bytes = sk_times(count, sizeof(double));
    if (bytes < HUGE_PAGE / 2 || bytes > 16 * (size_t)HUGE_PAGE)
        return sk_doubles(pool, count);
    const size_t padded = (bytes / HUGE_PAGE + 2) * HUGE_PAGE + 2 * (size_t)PAGE;
    char *block = sk_allocate(pool, padded, 1);
    if (!block)
        return NULL;
    pool->bytes -= padded - bytes;
    return (double *)round_up(block, HUGE_PAGE);
}

steklov_status sk_pool_status(const memory_pool *pool, steklov_error *error)
{
    if (pool->refused)
        return FAILURE(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY,
                       "out of memory: a request for %.3g MB failed", (double)pool->refused / 1e6);
    return STEKLOV_OK;
}

void sk_release(memory_pool *pool)
{
    struct pool_block *block = pool->blocks;
    *pool = (memory_pool){0};
    while (block) {
        struct pool_block *next = block->next;
        free(block);
        block = next;
    }
}

steklov_status sk_new_handle(size_t size, void **handle, steklov_error *error)
{
    memory_pool pool = {0};
    memory_pool *first_member = sk_allocate(&pool, 1, size);
    if (!first_member)
        return sk_pool_status(&pool, error);
    *first_member = pool;
    *handle = first_member;
    return STEKLOV_OK;
}
