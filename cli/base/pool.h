/* Memory that is freed all at once. Running out of it ends the program with EXIT_RUN_FAILED. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include "support/exit_code.h"

#include <stddef.h>

/* Starts as {0}. */
typedef struct {
    union pool_block *newest;
} memory_pool;

/* Zeroed room for `count` items. */
void *pool_array(memory_pool *pool, size_t count, size_t item_size);

/* Returns `items`, or a copy, with room for one more. Only for arrays that began as NULL and have
 * grown through this call, one item at a time. */
void *pool_extend(memory_pool *pool, void *items, size_t count, size_t item_size);

char *pool_format(memory_pool *pool, const char *format, ...) PRINTF_LIKE(2, 3);

void pool_free(memory_pool *pool);

#endif
