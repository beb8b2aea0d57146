/* A file of little-endian 64-bit words that ends in a checksum, and is replaced whole or not at
 * all. */
#ifndef STEKLOV_WORD_FILE_H
#define STEKLOV_WORD_FILE_H

#include "base/base.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *path;
    uint64_t checksum; /* FNV-1a over the bytes so far */
    bool failed;       /* a read or a write fell short */
    char draft[4200];  /* where a new file grows */
} word_file;

steklov_status sk_begin_writing(const char *path, word_file *file, steklov_error *error);
steklov_status sk_begin_reading(const char *path, word_file *file, steklov_error *error);

/* `words` are doubles or uint64_t. A read that falls short yields zeros. */
void sk_write_words(word_file *file, size_t count, const void *words);
void sk_read_words(word_file *file, size_t count, void *words);

/* Both close the file. The second tells whether it was whole, with nothing after the checksum. */
steklov_status sk_finish_writing(word_file *file, steklov_error *error);
bool sk_finish_reading(word_file *file);

#endif
