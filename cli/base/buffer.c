#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

void buffer_open(memory_pool *pool, text_buffer *buffer)
{
    *buffer = (text_buffer){.pool = pool};
    buffer->stream = open_memstream(&buffer->text, &buffer->length);
    if (!buffer->stream)
        longjmp(*pool->escape, 1);
}

char *buffer_take(text_buffer *buffer)
{
    if (ferror(buffer->stream) || fclose(buffer->stream) != 0)
        longjmp(*buffer->pool->escape, 1);
    char *text =
        memcpy(pool_array(buffer->pool, buffer->length + 1, 1), buffer->text, buffer->length);
    free(buffer->text);
    return buffer->text = text;
}
