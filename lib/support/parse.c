#include "support/parse.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads item `index` of `values`, and returns where it ends, or NULL. */
typedef const char *(*item_reader)(const char *text, void *values, size_t index);

/* An item_reader for a finite decimal number. */
static const char *read_number(const char *text, void *values, size_t index)
{
    char *end = NULL;
    const double value = strtod(text, &end);
    if (end == text || end > text + strspn(text, "+-.0123456789eE") || !isfinite(value))
        return NULL;
    ((double *)values)[index] = value;
    return end;
}

/* An item_reader for an int. */
static const char *read_integer(const char *text, void *values, size_t index)
{
    char *end = NULL;
    errno = 0;
    const long value = strtol(text, &end, 10);
    if (end == text || errno == ERANGE || value < INT_MIN || value > INT_MAX)
        return NULL;
    ((int *)values)[index] = (int)value;
    return end;
}

/* The text after any spaces and tabs. */
static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

/* Reads items between commas, and counts them; 0 if the text is anything else. */
static size_t read_list(const char *text, item_reader read_item, void *values, size_t capacity)
{
    for (size_t count = 0; count < capacity; text++) {
        text = read_item(skip_blanks(text), values, count++);
        if (!text)
            return 0;
        text = skip_blanks(text);
        if (*text != ',')
            return *text == '\0' ? count : 0;
    }
    return 0;
}

size_t parse_numbers(const char *text, double *values, size_t capacity)
{
    return read_list(text, read_number, values, capacity);
}

size_t parse_integers(const char *text, int *values, size_t capacity)
{
    return read_list(text, read_integer, values, capacity);
}

bool parse_number(const char *text, double *value)
{
    return parse_numbers(text, value, 1) == 1;
}

bool parse_integer(const char *text, int *value)
{
    return parse_integers(text, value, 1) == 1;
}
