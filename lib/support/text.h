/* Text files as people save them. This is the one place that decodes them. */
#ifndef SUPPORT_TEXT_H
#define SUPPORT_TEXT_H

#include "support/words.h"

/* The whole file, with a zero after it. More than `limit` bytes are refused. */
steklov_status bytes_read(memory_pool *pool, const char *path, size_t limit, char **bytes,
                          size_t *length, steklov_error *error);

/* Lines in UTF-8, empty ones too, from UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a
 * byte-order mark, and with any line ends. The caller may change them in place. */
typedef struct {
    char **lines;
    size_t count;
} line_list;

steklov_status text_decode(memory_pool *pool, const char *path, char *bytes, size_t length,
                           line_list *text, steklov_error *error);
steklov_status text_read(memory_pool *pool, const char *path, size_t limit, line_list *text,
                         steklov_error *error);

/* The text with `by` in the place of each `old`, which is not empty. */
const char *text_replaced(memory_pool *pool, const char *text, const char *old, const char *by);

/* The text with control characters, and bytes that are no UTF-8, as '?'. */
const char *text_printable(memory_pool *pool, const char *text);

/* The same, safe between the tags and quotes of XML and HTML. */
const char *text_for_markup(memory_pool *pool, const char *text);

#endif
