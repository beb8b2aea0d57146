#include "support/words.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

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

word_list words_listed(memory_pool *pool, const char *text)
{
    word_list list = words_split(pool, text ? text : "", ",");
    for (size_t k = 0; k < list.count; k++)
        list.words[k] = trim(pool_format(pool, "%s", list.words[k]));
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
    size_t length = 0;
    for (size_t k = 0; k < list->count; k++)
        length += strlen(separator) + strlen(list->words[k]);
    char *text = pool_array(pool, length + 1, 1), *end = text;
    for (size_t k = 0; k < list->count; k++)
        end = stpcpy(stpcpy(end, k ? separator : ""), list->words[k]);
    return text;
}

bool same_text(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

enum { LONGEST_SUGGESTED = 40 };

/* The insertions, deletions, replacements and swaps of neighbours between two words, in any case.
 */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t m = strlen(a), n = strlen(b);
    if (m > LONGEST_SUGGESTED || n > LONGEST_SUGGESTED)
        return SIZE_MAX;
    size_t d[LONGEST_SUGGESTED + 1][LONGEST_SUGGESTED + 1] = {{0}};
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            size_t best = d[i - 1][j - 1] + (strncasecmp(a + i - 1, b + j - 1, 1) != 0);
            best = d[i - 1][j] < best ? d[i - 1][j] + 1 : best;
            best = d[i][j - 1] < best ? d[i][j - 1] + 1 : best;
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] &&
                d[i - 2][j - 2] < best)
                best = d[i - 2][j - 2] + 1;
            d[i][j] = best;
        }
    return d[m][n];
}

const char *words_suggest(memory_pool *pool, const word_list *list, const char *word)
{
    const char *nearest = NULL;
    size_t least = strlen(word) < 2 ? 1 : strlen(word) < 5 ? 2 : 3;
    for (size_t k = 0; k < list->count; k++) {
        const size_t distance = edit_distance(word, list->words[k]);
        if (distance < least) {
            least = distance;
            nearest = list->words[k];
        }
    }
    return nearest ? pool_format(pool, "; did you mean '%s'?", nearest) : "";
}

size_t blank_length(const char *text)
{
    static const char *const wide[] = {"\u00a0", "\u2002", "\u2003", "\u2009",
                                       "\u200b", "\u202f", "\u3000", "\ufeff"};
    if (*text == ' ' || (*text >= '\t' && *text <= '\r'))
        return 1;
    if ((unsigned char)*text <= 127)
        return 0;
    for (size_t k = 0; k < sizeof wide / sizeof *wide; k++)
        if (strncmp(text, wide[k], strlen(wide[k])) == 0)
            return strlen(wide[k]);
    return 0;
}

char *trim(char *text)
{
    while (blank_length(text))
        text += blank_length(text);
    char *end = text;
    for (char *at = text; *at;)
        if (blank_length(at))
            at += blank_length(at);
        else
            end = ++at;
    *end = '\0';
    return text;
}
