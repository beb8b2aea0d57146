/* Text or bytes that grow: write to `stream`, then take the result, which belongs to the pool. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "support/pool.h"

#include <stdio.h>

typedef struct {
    memory_pool *pool;
    FILE *stream;
    char *text;
    size_t length;
} text_buffer;

void buffer_open(memory_pool *pool, text_buffer *buffer);
char *buffer_take(text_buffer *buffer);

#endif
