/* Memory that is freed all at once. Running out of it ends the program with EXIT_RUN_FAILED. */
#ifndef SUPPORT_POOL_H
#define SUPPORT_POOL_H

#include "support/exit_code.h"

#include <stdio.h>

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

/* Text that grows: write to `stream`, then take the result, which belongs to the pool. */
typedef struct {
    FILE *stream;
    char *text;
    size_t length;
} text_buffer;

void buffer_open(text_buffer *buffer);
char *buffer_take(memory_pool *pool, text_buffer *buffer);

void pool_free(memory_pool *pool);

#endif
