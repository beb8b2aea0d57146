/* Bytes as base64 text, written as they come. */
#ifndef BASE_BASE64_H
#define BASE_BASE64_H

#include <stdio.h>

/* Starts as {.out = stream}. */
typedef struct {
    FILE *out;
    size_t held;
    unsigned char bytes[3 * 1024];
} base64_writer;

void base64_add(base64_writer *writer, const void *bytes, size_t length);
void base64_finish(base64_writer *writer);

#endif
