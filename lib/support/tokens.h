/* The words of a formula, as typed or pasted. */
#ifndef SUPPORT_TOKENS_H
#define SUPPORT_TOKENS_H

#include "support/words.h"

#include <string.h>

/* The other kinds are the characters + - * / ^ ( ) , = themselves. */
enum { TOKEN_END = 0, TOKEN_NUMBER = 256, TOKEN_NAME, TOKEN_RAISED, TOKEN_QUOTED, TOKEN_STRAY };

typedef struct {
    int kind;
    const char *start, *end;
    double value; /* of a number, or of a raised digit */
} token;

/* The first token of the text. */
token token_read(const char *text);

/* The bytes in the straight or curly quotation mark that the text starts with, or 0. */
size_t quote_length(const char *text);

static inline bool token_is(token word, const char *text, size_t length)
{
    return (size_t)(word.end - word.start) == length && strncmp(word.start, text, length) == 0;
}

#endif
