/* [equation]: finds the unknown that each line shows, and reads the lines. */
#include "problem/file/reader.h"

#include <strings.h>

size_t unknown_named(const problem_spec *spec, const char *name)
{
    const size_t count = spec->names.count, exact = words_find(&spec->names, name);
    if (exact < count)
        return exact;
    for (size_t k = 0; k < count; k++)
        if (strcasecmp(spec->names.words[k], name) == 0)
            return k;
    return count;
}

/* The NAME of the line's first word that is NAME and one of two suffixes, and is no parameter. */
static const char *name_before_suffix(problem_reader *r, source_place line, const char *one,
                                      const char *other)
{
    for (token word = token_read(line.at); word.kind != TOKEN_END; word = token_read(word.end)) {
        char *name = word.kind == TOKEN_NAME
                         ? pool_format(r->pool, "%.*s", (int)(word.end - word.start), word.start)
                         : NULL;
        char *suffix = name ? strrchr(name, '_') : NULL;
        if (!suffix || suffix == name || document_find(r->doc, PARAMETERS, name))
            continue;
        if (!strcasecmp(suffix, one) || !strcasecmp(suffix, other)) {
            *suffix = '\0';
            const document_entry *base = document_find(r->doc, PARAMETERS, name);
            if (!base || !same_text(base->key, name) || same_text(one, "_t"))
                return name;
        }
    }
    return NULL;
}

/* The NAME of the line's NAME_xx, or else of its NAME_x, as in (k*u_x)_x; or NULL. */
static const char *diffusing_name(problem_reader *r, source_place line)
{
    const char *name = name_before_suffix(r, line, "_xx", "_yy");
    return name ? name : name_before_suffix(r, line, "_x", "_y");
}

/* The NAME of the line's NAME_tt, if that is a wave's second derivative; else NULL. An unknown may
 * be called NAME_tt itself. */
static const char *wave_name(problem_reader *r, source_place line)
{
    const document_section *lines = &r->doc->sections[EQUATION];
    const char *name = name_before_suffix(r, line, "_tt", "_tt");
    if (!name)
        return NULL;
    const char *word = pool_format(r->pool, "%s_tt", name), *diffusing = diffusing_name(r, line);
    for (size_t k = 0; k < lines->count && k < MOST_UNKNOWNS; k++) {
        const char *other = name_before_suffix(r, lines->entries[k].start, "_t", "_t");
        other = other ? other : diffusing_name(r, lines->entries[k].start);
        if (other && !strcasecmp(other, word))
            return NULL;
    }
    return !diffusing ? name : !strcasecmp(diffusing, name) ? diffusing : NULL;
}

const char *unknown_of_line(problem_reader *r, source_place line, bool *moves)
{
    const char *wave = wave_name(r, line), *diffusing = diffusing_name(r, line);
    const char *moving =
        wave ? wave : name_before_suffix(r, line, "_t", r->scope.is_general ? "_tt" : "_t");
    *moves = moving != NULL;
    return !moving || (diffusing && !strcasecmp(moving, diffusing)) ? diffusing : moving;
}

steklov_status define_unknown(problem_reader *r, source_place place, const char *name, bool is_wave,
                              steklov_error *error)
{
    problem_spec *spec = r->spec;
    const size_t k = spec->names.count;
    if (words_find(&spec->names, name) < k)
        return fail_at(place, STEKLOV_CAUSE_CONFLICT, error,
                       "a second equation for %s; there is one line per unknown", name);
    if (words_find(&r->scope.names, name) < r->scope.names.count)
        return fail_at(place, STEKLOV_CAUSE_NAME, error,
                       "'%s' is taken, and cannot name an unknown", name);
    if (k == MOST_UNKNOWNS)
        return fail_at(place, STEKLOV_CAUSE_LIMIT, error, "more unknowns than the limit of %d",
                       MOST_UNKNOWNS);
    spec->has_waves |= spec->unknowns[k].is_wave = is_wave;
    for (symbol_kind s = SYMBOL_U; s <= SYMBOL_UN; s++) {
        const formula *symbol = formula_symbol(r->store, s, k);
        if (s != SYMBOL_UTT || is_wave)
            scope_define(&r->scope, pool_format(r->pool, "%s%s", name, symbol_names[s]),
                         s == SYMBOL_UT && spec->backward ? formula_negate(r->store, symbol)
                                                          : symbol);
    }
    scope_define(&r->scope, pool_format(r->pool, "%s_yx", name),
                 formula_symbol(r->store, SYMBOL_UXY, k));
    words_append(r->pool, &spec->names, name);
    spec->unknowns[k].place = place;
    return STEKLOV_OK;
}

/* Defines the line's unknown. The first line tells whether the problem is steady. */
static steklov_status add_unknown(problem_reader *r, source_place line, steklov_error *error)
{
    bool moves = false;
    const char *name = unknown_of_line(r, line, &moves);
    if (!name)
        return fail_at(line, STEKLOV_CAUSE_SYNTAX, error,
                       "this line has no unknown: it needs a u_t, or a u_xx if it is steady");
    TRY(define_unknown(r, line, name, wave_name(r, line) != NULL, error));
    if (r->spec->names.count > 1 && r->spec->steady == moves)
        return fail_at(line, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "either every equation has a time derivative, or none has");
    r->spec->steady = !moves;
    return STEKLOV_OK;
}

steklov_status find_unknowns(problem_reader *r, steklov_error *error)
{
    const document_section *section = &r->doc->sections[EQUATION];
    if (section->count == 0)
        return fail_at(section->heading, STEKLOV_CAUSE_MISSING, error,
                       "there is no equation: [equation] needs a line such as u_t = u_xx");
    r->spec->unknowns = pool_array(r->pool, section->count, sizeof *r->spec->unknowns);
    for (size_t k = 0; k < section->count; k++)
        TRY(add_unknown(r, section->entries[k].start, error));
    return STEKLOV_OK;
}

steklov_status read_equations(problem_reader *r, steklov_error *error)
{
    const formula_rules rules = rules_with(r, USES_UNKNOWN & ~USES(SYMBOL_UN), "in the equation");
    for (unknown_spec *u = r->spec->unknowns; u < r->spec->unknowns + r->spec->names.count; u++)
        TRY(read_balance(r, u->place, rules, &u->balance, NULL, error));
    return STEKLOV_OK;
}

const formula *with_exact_solution(const problem_reader *r, const formula *f)
{
    const formula *solutions[MOST_UNKNOWNS];
    for (size_t k = 0; k < r->spec->names.count; k++)
        solutions[k] = r->spec->unknowns[k].exact;
    return formula_substitute(r->store, f, solutions);
}
