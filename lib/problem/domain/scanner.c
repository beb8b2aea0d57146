#include "problem/domain/scanner.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void scan_fail(msh_scanner *s)
{
    size_t line = 1;
    for (const char *c = s->start; c + 1 < s->end && c < s->at; c++)
        line += *c == '\n';
    const steklov_cause cause = steklov_error_cause(s->error);
    if (s->has_bytes)
        explain(s->error, cause, "%s, byte %td: %s", s->path, s->at - s->start, s->error->message);
    else
        explain(s->error, cause, "%s:%zu: %s", s->path, line, s->error->message);
    s->status = STEKLOV_BAD_INPUT;
    s->at = s->end;
}

/* Fails because the file ends too soon. */
static void refuse_end(msh_scanner *s)
{
    s->at = s->end;
    scan_refuse(s, STEKLOV_CAUSE_DAMAGED, "the file is cut off: it ends within $%.40s", s->section);
}

/* Whether the byte parts two words. */
static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

bool scan_blanks(msh_scanner *s)
{
    while (s->at < s->end && is_blank(*s->at))
        s->at++;
    return s->at < s->end;
}

/* *value = the next bytes, in our order; it stays as it is if there are too few. */
static void scan_bytes(msh_scanner *s, size_t count, void *value)
{
    s->has_bytes = true;
    if ((size_t)(s->end - s->at) < count) {
        refuse_end(s);
        return;
    }
    for (size_t k = 0; k < count; k++)
        ((char *)value)[k] = s->at[s->is_swapped ? count - 1 - k : k];
    s->at += count;
}

/* Moves on to `end` if a number of this kind has been read up to there, and else fails. */
static bool take_word(msh_scanner *s, const char *end, const char *kind)
{
    if (end > s->at && is_blank(*end)) {
        s->at = end;
        return true;
    }
    char word[24] = "";
    size_t length = 0;
    for (; s->at + length < s->end && !is_blank(s->at[length]); length++)
        if (length + 1 < sizeof word)
            word[length] = (char)(s->at[length] > ' ' && s->at[length] < 127 ? s->at[length] : '?');
    if (s->at + length == s->end)
        refuse_end(s);
    scan_refuse(s, STEKLOV_CAUSE_SYNTAX, "'%s' stands in $%.40s where %s should", word, s->section,
                kind);
    return false;
}

/* A whole number as text. */
static size_t scan_digits(msh_scanner *s, bool has_sign)
{
    scan_blanks(s);
    const char *first = s->at + (has_sign && *s->at == '-'), *end = first;
    size_t value = 0;
    for (; *end >= '0' && *end <= '9' && value < SIZE_MAX / 20; end++)
        value = 10 * value + (size_t)(*end - '0');
    return take_word(s, end > first ? end : s->at, "a whole number") ? value : 0;
}

size_t scan_size(msh_scanner *s)
{
    if (!s->is_binary)
        return scan_digits(s, false);
    uint32_t narrow = 0;
    uint64_t wide = 0;
    scan_bytes(s, s->size_bytes, s->size_bytes == sizeof narrow ? (void *)&narrow : &wide);
    return (size_t)(narrow + wide);
}

size_t scan_tag(msh_scanner *s)
{
    if (!s->is_binary)
        return scan_digits(s, true);
    int32_t value = 0;
    scan_bytes(s, sizeof value, &value);
    return (size_t)llabs(value);
}

double scan_real(msh_scanner *s)
{
    double value = 0;
    if (s->is_binary) {
        scan_bytes(s, sizeof value, &value);
        return value;
    }
    char *end = NULL;
    scan_blanks(s);
    value = strtod(s->at, &end);
    return take_word(s, end, "a number") ? value : 0;
}

size_t scan_count(msh_scanner *s)
{
    const size_t count = scan_size(s);
    if (count > (size_t)(s->end - s->at))
        scan_refuse(s, STEKLOV_CAUSE_DAMAGED,
                    "the file is cut off or damaged: $%.40s announces %zu entries, and only %td "
                    "bytes follow",
                    s->section, count, s->end - s->at);
    return s->status == STEKLOV_OK ? count : 0;
}

char *scan_line(msh_scanner *s, memory_pool *pool)
{
    const char *start = s->at;
    while (s->at < s->end && *s->at != '\n' && *s->at != '\r')
        s->at++;
    char *line = pool_format(pool, "%.*s", (int)(s->at - start), start);
    s->at += s->at < s->end && *s->at == '\r';
    s->at += s->at < s->end && *s->at == '\n';
    return trim(line);
}

void scan_section_end(msh_scanner *s, memory_pool *pool, bool skips)
{
    const char *mark = pool_format(pool, "$End%s", s->section);
    const size_t length = strlen(mark);
    while (scan_blanks(s) && skips && strncmp(s->at, mark, length) != 0)
        s->at++;
    if ((size_t)(s->end - s->at) < length)
        refuse_end(s);
    else if (strncmp(s->at, mark, length) != 0)
        scan_refuse(s, STEKLOV_CAUSE_DAMAGED, "$%.40s goes on past what it announces", s->section);
    else
        s->at += length;
}
