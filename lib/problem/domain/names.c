/* The names of curves and surfaces. Their sets form a tree, so that equal ones are made once. */
#include "problem/domain/domain.h"

#include "support/text.h"
#include "support/tokens.h"

const char *as_name(memory_pool *pool, const char *text)
{
    text = text_printable(pool, text);
    char *name = pool_array(pool, strlen(text) + 2, 1), *end = name;
    for (token word = token_read(text); word.kind != TOKEN_END; word = token_read(word.end)) {
        const bool is_number = word.kind == TOKEN_NUMBER;
        if (word.kind != TOKEN_NAME && !is_number)
            continue;
        if (end == name ? is_number : word.start != text)
            *end++ = '_';
        for (text = word.start; text < word.end; text++)
            *end++ = (char)(strchr(".+-", *text) ? '_' : *text);
    }
    return name;
}

bool has_name(const name_set *set, size_t name)
{
    while (set->rest && set->name != name)
        set = set->rest;
    return set->rest != NULL;
}

name_set *with_name(memory_pool *pool, name_set *set, size_t name)
{
    if (has_name(set, name))
        return set;
    for (name_set *larger = set->larger; larger; larger = larger->sibling)
        if (larger->name == name)
            return larger;
    name_set *larger = pool_array(pool, 1, sizeof *larger);
    *larger = (name_set){name, set, NULL, set->larger};
    return set->larger = larger;
}
