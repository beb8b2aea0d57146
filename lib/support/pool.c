#include "support/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

union pool_block {
    union pool_block *older;
    max_align_t alignment;
};

void *pool_try_array(memory_pool *pool, size_t count, size_t item_size)
{
    union pool_block *block = NULL;
    if (count <= (SIZE_MAX - sizeof *block) / item_size)
        block = calloc(1, sizeof *block + count * item_size);
    if (!block)
        return NULL;
    block->older = pool->newest;
    pool->newest = block;
    return block + 1;
}

void *pool_array(memory_pool *pool, size_t count, size_t item_size)
{
    void *items = pool_try_array(pool, count, item_size);
    if (!items)
        longjmp(*pool->escape, 1);
    return items;
}

void *pool_extend(memory_pool *pool, void *items, size_t count, size_t item_size)
{
    if (count == 0)
        return pool_array(pool, 1, item_size);
    if (count & (count - 1)) /* the capacity is the next power of two */
        return items;
    return memcpy(pool_array(pool, 2 * count, item_size), items, count * item_size);
}

char *pool_format(memory_pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    const size_t size = length < 0 ? SIZE_MAX : (size_t)length + 1;
    char *text = pool_array(pool, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void pool_rewind(memory_pool *pool, pool_mark mark)
{
    while (pool->newest != mark) {
        union pool_block *block = pool->newest;
        pool->newest = block->older;
        free(block);
    }
}
