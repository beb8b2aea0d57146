#include "base/words.h"

#include <string.h>

word_list words_split(memory_pool *pool, const char *text, const char *separators)
{
    word_list list = {0};
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        const size_t length = strcspn(text, separators);
        words_append(pool, &list, memcpy(pool_array(pool, length + 1, 1), text, length));
        text += length;
    }
    return list;
}

void words_append(memory_pool *pool, word_list *list, const char *word)
{
    list->words = pool_extend(pool, list->words, list->count, sizeof *list->words);
    list->words[list->count++] = word;
}

void words_include(memory_pool *pool, word_list *list, const char *word)
{
    if (words_find(list, word) == list->count)
        words_append(pool, list, word);
}

size_t words_find(const word_list *list, const char *word)
{
    size_t k = 0;
    while (k < list->count && !same_text(list->words[k], word))
        k++;
    return k;
}

const char *words_join(memory_pool *pool, const word_list *list, const char *separator)
{
    const char *text = "";
    for (size_t k = 0; k < list->count; k++)
        text = pool_format(pool, "%s%s%s", text, k ? separator : "", list->words[k]);
    return text;
}

bool same_text(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}
