/* Which names are the unknowns, where the lines need not show one each: as in a cross-diffusion, or
 * in a line without any derivative. */
#include "problem/file/reader.h"

#include <strings.h>

/* A name of the text, and the derivative that it asks for. */
typedef struct {
    const char *base, *suffix;
} written_name;

typedef struct {
    size_t count;
    written_name *items;
} name_list;

/* Whether that is a parameter's name, in its own letter case. */
static bool is_parameter(const problem_reader *r, const char *name)
{
    const document_entry *entry = document_find(r->doc, PARAMETERS, name);
    return entry && same_text(entry->key, name);
}

/* Appends the names of a line that are neither functions nor parameters. */
static void list_names(const problem_reader *r, const char *text, name_list *list)
{
    for (token word = token_read(text); word.kind != TOKEN_END; word = token_read(word.end)) {
        if (word.kind != TOKEN_NAME || token_read(word.end).kind == '(')
            continue;
        const char *name = pool_format(r->pool, "%.*s", (int)(word.end - word.start), word.start);
        if (document_find(r->doc, PARAMETERS, name))
            continue;
        const char *suffix = strrchr(name, '_');
        if (!suffix || !suffix[1] || suffix[1 + strspn(suffix + 1, "xytnXYTN")])
            suffix = name + strlen(name);
        list->items = pool_extend(r->pool, list->items, list->count, sizeof *list->items);
        list->items[list->count++] =
            (written_name){pool_format(r->pool, "%.*s", (int)(suffix - name), name), suffix};
    }
}

/* Those of all lines of a section. */
static void list_section(const problem_reader *r, section_kind kind, name_list *list)
{
    const document_section *section = &r->doc->sections[kind];
    for (const document_entry *e = section->entries; e && e < section->entries + section->count;
         e++)
        list_names(r, kind == PARAMETERS || kind == BOUNDARY ? e->value.at : e->start.at, list);
}

/* Whether the list has this derivative of that name, or of anything for NULL. */
static bool has_derivative(const name_list *list, const char *name, const char *suffix)
{
    for (size_t n = 0; n < list->count; n++)
        if (!strcasecmp(list->items[n].suffix, suffix) &&
            (!name || !strcasecmp(list->items[n].base, name)))
            return true;
    return false;
}

/* Whether the name could be that of one more unknown. */
static bool is_free(const problem_reader *r, const word_list *chosen, const char *name,
                    int (*compare)(const char *, const char *))
{
    for (size_t k = 0; k < chosen->count; k++)
        if (chosen->words[k] && compare(chosen->words[k], name) == 0)
            return false;
    return *name && !is_parameter(r, name) &&
           words_find(&r->scope.names, name) == r->scope.names.count;
}

/* The first free name of the list that has a derivative there, or else that need not; or NULL. */
static const char *first_free(const problem_reader *r, const word_list *chosen,
                              const name_list *list, bool needs_derivative)
{
    for (const written_name *n = list->items; n && n < list->items + list->count; n++)
        if ((*n->suffix || !needs_derivative) && is_free(r, chosen, n->base, strcasecmp))
            return n->base;
    return NULL;
}

/* One name per line, or NULL. A line takes the one that it shows, if that is free; those with a
 * time derivative choose first. The others take names that are differentiated somewhere, then those
 * that are given values, and then any: a slip of the pen is the last to be taken for an unknown. */
static word_list choose_names(problem_reader *r, const name_list *written)
{
    const document_section *lines = &r->doc->sections[EQUATION];
    word_list chosen = {pool_array(r->pool, lines->count, sizeof(const char *)), lines->count};
    for (int pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < lines->count; k++) {
            bool moves = false;
            const char *name = unknown_of_line(r, lines->entries[k].start, &moves);
            if (name && moves == (pass == 0) && is_free(r, &chosen, name, strcmp))
                chosen.words[k] = name;
        }
    name_list given = {0};
    for (section_kind kind = INITIAL; kind <= MANUFACTURED; kind++)
        for (size_t n = 0; n < r->doc->sections[kind].count; n++)
            list_names(r, r->doc->sections[kind].entries[n].key, &given);
    for (size_t k = 0; k < lines->count; k++) {
        name_list own = {0};
        list_names(r, lines->entries[k].start.at, &own);
        const name_list *lists[] = {&own, written, &given, &own, written};
        for (size_t n = 0; n < sizeof lists / sizeof(const name_list *) && !chosen.words[k]; n++)
            chosen.words[k] = first_free(r, &chosen, lists[n], n < 2);
    }
    return chosen;
}

steklov_status find_any_unknowns(problem_reader *r, steklov_error *error)
{
    const document_section *lines = &r->doc->sections[EQUATION];
    if (lines->count == 0 || lines->count > MOST_UNKNOWNS)
        return find_unknowns(r, error); /* which says so */
    name_list written = {0};
    list_section(r, EQUATION, &written);
    list_section(r, PARAMETERS, &written);
    list_section(r, BOUNDARY, &written);
    const word_list chosen = choose_names(r, &written);
    r->spec->unknowns = pool_array(r->pool, lines->count, sizeof *r->spec->unknowns);
    for (size_t k = 0; k < lines->count; k++) {
        const source_place line = lines->entries[k].start;
        const char *name = chosen.words[k];
        bool moves = false;
        const char *shown = name ? NULL : unknown_of_line(r, line, &moves);
        if (shown && words_find(&r->spec->names, shown) == r->spec->names.count)
            name = shown; /* which is taken, and refused as that */
        if (!name)
            return fail_at(line, STEKLOV_CAUSE_SYNTAX, error,
                           "this line has no unknown of its own; there is one line per unknown");
        const bool is_wave = has_derivative(&written, name, "_tt") &&
                             is_free(r, &chosen, pool_format(r->pool, "%s_tt", name), strcasecmp);
        TRY(define_unknown(r, line, name, is_wave, error));
    }
    r->spec->steady = !r->lenient && !has_derivative(&written, NULL, "_t") &&
                      !has_derivative(&written, NULL, "_tt");
    return STEKLOV_OK;
}
