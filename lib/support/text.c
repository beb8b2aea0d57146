#include "support/text.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>

steklov_status bytes_read(memory_pool *pool, const char *path, size_t limit, char **bytes,
                          size_t *length, steklov_error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail_on_file(error, "read", path);
    size_t capacity = 0;
    *length = 0;
    while (*length == capacity && capacity <= limit) { /* a pipe does not tell its size */
        capacity = 4 * capacity + 4096;
        char *larger = pool_try_array(pool, capacity + 1, 1);
        if (!larger) {
            fclose(file);
            return out_of_memory(error);
        }
        *bytes = *length ? memcpy(larger, *bytes, *length) : larger;
        *length += fread(*bytes + *length, 1, capacity - *length, file);
    }
    const steklov_status status = ferror(file) ? fail_on_file(error, "read", path) : STEKLOV_OK;
    fclose(file);
    if (status == STEKLOV_OK && *length > limit)
        return bad_input(STEKLOV_CAUSE_LIMIT, error, "%s is larger than the limit of %zu MiB", path,
                         limit >> 20U);
    return status;
}

/* The bytes in the UTF-8 character at the start of the text, or 0 if there is none. */
static size_t character_length(const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    if (c[0] < 0x80)
        return 1;
    if (c[0] < 0xc2 || c[0] >= 0xf5)
        return 0;
    const size_t length = 2 + (size_t)(c[0] >= 0xe0) + (size_t)(c[0] >= 0xf0);
    for (size_t k = 1; k < length; k++)
        if ((c[k] & 0xc0U) != 0x80)
            return 0;
    return length;
}

/* NULL for UTF-8. Without a mark, wide text shows by the zeros beside its first ASCII letter. */
static const char *encoding_of(const char *bytes, size_t length)
{
    if (length >= 4 && !bytes[2] && !bytes[3] && (bytes[0] || bytes[1]))
        return "UTF-32LE";
    if (length >= 4 && !bytes[0] && !bytes[1])
        return "UTF-32BE";
    if (length >= 2 && (!bytes[1] || !strncmp(bytes, "\xff\xfe", 2)))
        return "UTF-16LE";
    if (length >= 2 && (!bytes[0] || !strncmp(bytes, "\xfe\xff", 2)))
        return "UTF-16BE";
    for (size_t i = 0; i < length; i += character_length(bytes + i))
        if (character_length(bytes + i) == 0)
            return "WINDOWS-1252";
    return NULL;
}

/* The bytes in UTF-8, with their new *length; NULL if they are not in that encoding. */
static char *to_utf8(memory_pool *pool, const char *encoding, char *bytes, size_t *length)
{
    size_t room = 3 * *length;
    char *converted = pool_array(pool, room + 1, 1), *end = converted;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((long)converter == -1)
        return NULL;
    const bool done = iconv(converter, &bytes, length, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(end - converted);
    return done ? converted : NULL;
}

steklov_status text_decode(memory_pool *pool, const char *path, char *bytes, size_t length,
                           line_list *text, steklov_error *error)
{
    const char *encoding = encoding_of(bytes, length);
    char *at = encoding ? to_utf8(pool, encoding, bytes, &length) : bytes;
    if (!at || strlen(at) != length)
        return bad_input(STEKLOV_CAUSE_ENCODING, error, "%s is not plain text; save it as UTF-8",
                         path);
    if (length > 0 && at[length - 1] == '\x1a') /* how DOS ends a file */
        at[length - 1] = '\0';
    while (strncmp(at, "\ufeff", 3) == 0)
        at += 3;
    *text = (line_list){0};
    while (*at) {
        text->lines = pool_extend(pool, text->lines, text->count, sizeof *text->lines);
        text->lines[text->count++] = at;
        char *end = at + strcspn(at, "\r\n");
        const size_t returns = strspn(end, "\r");
        at = end[returns] == '\n' ? end + returns + 1 : end + (*end != '\0');
        *end = '\0';
    }
    return STEKLOV_OK;
}

steklov_status text_read(memory_pool *pool, const char *path, size_t limit, line_list *text,
                         steklov_error *error)
{
    char *bytes = NULL;
    size_t length = 0;
    TRY(bytes_read(pool, path, limit, &bytes, &length, error));
    return text_decode(pool, path, bytes, length, text, error);
}

const char *text_replaced(memory_pool *pool, const char *text, const char *old, const char *by)
{
    if (!strstr(text, old))
        return text;
    word_list pieces = {0};
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
        words_add(pool, &pieces, "%.*s", (int)(found - text), text);
    words_append(pool, &pieces, text);
    return words_join(pool, &pieces, by);
}

const char *text_printable(memory_pool *pool, const char *text)
{
    char *copy = pool_format(pool, "%s", text);
    for (char *at = copy; *at; at += character_length(at))
        if (character_length(at) == 0 || (unsigned char)*at < ' ')
            *at = '?';
    return copy;
}

const char *text_for_markup(memory_pool *pool, const char *text)
{
    char *safe = pool_array(pool, strlen(text) + 1, sizeof "&#34;"), *end = safe;
    for (const char *at = text_printable(pool, text); *at; at++)
        if (strchr("&<>\"'", *at))
            end += snprintf(end, sizeof "&#34;", "&#%d;", *at);
        else
            *end++ = *at;
    return safe;
}
