/* Where something stands in a problem file, for messages. */
#ifndef FORMULA_PLACE_H
#define FORMULA_PLACE_H

#include "support/tokens.h"

typedef struct {
    const char *origin;
    size_t line;      /* from 1 */
    const char *text; /* the whole line */
    const char *at;   /* within it */
} source_place;

/* Puts "ORIGIN:LINE:COLUMN: " before the message. */
void add_place(source_place place, steklov_error *error);

/* The same, and after it a short line with a mark under the place. */
void add_marked_place(source_place place, steklov_error *error);

/* Bad input at that place, with a message as for printf. */
#define fail_at(place, cause, error, ...)                                                          \
    (explain((error), (cause), __VA_ARGS__), add_marked_place((place), (error)),                   \
     (steklov_status)STEKLOV_BAD_INPUT)

#endif
