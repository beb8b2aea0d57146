/* Strict readers of numbers: the whole text must be used, apart from blanks around an item. */
#ifndef SUPPORT_PARSE_H
#define SUPPORT_PARSE_H

#include <stdbool.h>
#include <stddef.h>

/* A finite decimal number. */
bool parse_number(const char *text, double *value);
bool parse_integer(const char *text, int *value);

/* Items between commas. Returns how many: 0 if one is bad, or there are more than `capacity`. */
size_t parse_numbers(const char *text, double *values, size_t capacity);
size_t parse_integers(const char *text, int *values, size_t capacity);

#endif
