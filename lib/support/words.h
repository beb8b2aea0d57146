/* Text cut into words. */
#ifndef SUPPORT_WORDS_H
#define SUPPORT_WORDS_H

#include "support/pool.h"

#include <stdbool.h>

typedef struct {
    const char **words;
    size_t count;
} word_list;

/* The non-empty pieces between any of the `separators`. */
word_list words_split(memory_pool *pool, const char *text, const char *separators);

/* The items between commas, without the blanks around them; none for NULL. */
word_list words_listed(memory_pool *pool, const char *text);

/* Keeps the pointer. */
void words_append(memory_pool *pool, word_list *list, const char *word);

/* Appends a text, given as to printf. */
#define words_add(pool, list, ...) words_append((pool), (list), pool_format((pool), __VA_ARGS__))

/* Appends the word unless the list has it already. */
void words_include(memory_pool *pool, word_list *list, const char *word);

/* Where the word first is, or list->count. */
size_t words_find(const word_list *list, const char *word);

const char *words_join(memory_pool *pool, const word_list *list, const char *separator);

/* "; did you mean 'WORD'?" for the word of the list that is a slip or two away; else "". */
const char *words_suggest(memory_pool *pool, const word_list *list, const char *word);

/* Cuts the blanks from both ends, in place. No-break spaces count as blanks. */
char *trim(char *text);

/* The bytes in the blank that the text starts with, or 0. */
size_t blank_length(const char *text);

/* Whether the byte is one after the first of a UTF-8 character. */
static inline bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0U) == 0x80;
}

/* strcmp(a, b) == 0, but false if either is NULL. */
bool same_text(const char *a, const char *b);

#endif
