/* The words of a formula, as typed or pasted, and where they stand in their file. */
#ifndef FORMULA_TOKENS_H
#define FORMULA_TOKENS_H

#include "support/words.h"

#include <string.h>

typedef struct {
    const char *origin;
    size_t line;      /* from 1 */
    const char *text; /* the whole line */
    const char *at;   /* within it */
} source_place;

/* "ORIGIN:LINE:COLUMN". */
const char *place_text(memory_pool *pool, source_place place);

/* Bad input: the place and the message, then a short line with a mark under the place. */
exit_code fail_at(source_place place, steklov_error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The other kinds are the characters + - * / ^ ( ) , = themselves. */
enum { TOKEN_END = 0, TOKEN_NUMBER = 256, TOKEN_NAME, TOKEN_RAISED, TOKEN_STRAY };

typedef struct {
    int kind;
    const char *start, *end;
    double value; /* of a number, or of a raised digit */
} token;

/* The first token of the text. */
token token_read(const char *text);

static inline bool token_is(token word, const char *text, size_t length)
{
    return (size_t)(word.end - word.start) == length && strncmp(word.start, text, length) == 0;
}

#endif
