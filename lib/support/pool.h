/* Memory that is freed all at once. A request that fails does not return: it jumps to the pool's
 * `escape`, which each program's main and each call of problem.h sets. So hold no other resource,
 * such as an open file, across a request. */
#ifndef SUPPORT_POOL_H
#define SUPPORT_POOL_H

#include "support/failure.h"

#include <setjmp.h>

/* Starts as {.escape = &buffer}. */
typedef struct {
    union pool_block *newest;
    jmp_buf *escape;
} memory_pool;

/* Zeroed room for `count` items. The second returns NULL where the first would jump. */
void *pool_array(memory_pool *pool, size_t count, size_t item_size);
void *pool_try_array(memory_pool *pool, size_t count, size_t item_size);

/* Returns `items`, or a copy, with room for one more. Only for arrays that began as NULL and have
 * grown through this call, one item at a time. */
void *pool_extend(memory_pool *pool, void *items, size_t count, size_t item_size);

char *pool_format(memory_pool *pool, const char *format, ...) PRINTF_LIKE(2, 3);

/* Frees all that came after the mark was taken. */
typedef const union pool_block *pool_mark;
void pool_rewind(memory_pool *pool, pool_mark mark);

static inline pool_mark pool_here(const memory_pool *pool)
{
    return pool->newest;
}

static inline void pool_free(memory_pool *pool)
{
    pool_rewind(pool, NULL);
}

#endif
