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

static _Noreturn void give_up(void)
{
    fputs("steklov: out of memory\n", stderr);
    exit(EXIT_RUN_FAILED);
}

void *pool_array(memory_pool *pool, size_t count, size_t item_size)
{
    union pool_block *block = NULL;
    if (count <= (SIZE_MAX - sizeof *block) / item_size)
        block = calloc(1, sizeof *block + count * item_size);
    if (!block)
        give_up();
    block->older = pool->newest;
    pool->newest = block;
    return block + 1;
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

void buffer_open(text_buffer *buffer)
{
    *buffer = (text_buffer){0};
    buffer->stream = open_memstream(&buffer->text, &buffer->length);
    if (!buffer->stream)
        give_up();
}

char *buffer_take(memory_pool *pool, text_buffer *buffer)
{
    if (ferror(buffer->stream) || fclose(buffer->stream) != 0)
        give_up();
    char *text = memcpy(pool_array(pool, buffer->length + 1, 1), buffer->text, buffer->length);
    free(buffer->text);
    return buffer->text = text;
}

void pool_free(memory_pool *pool)
{
    while (pool->newest) {
        union pool_block *block = pool->newest;
        pool->newest = block->older;
        free(block);
    }
}
