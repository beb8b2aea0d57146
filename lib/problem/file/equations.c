/* [equation]: finds each line's unknown, and splits the line into its implicit part and the rest.
 */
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
    const char *moving = wave ? wave : name_before_suffix(r, line, "_t", r->lenient ? "_tt" : "_t");
    *moves = moving != NULL;
    return !moving || (diffusing && !strcasecmp(moving, diffusing)) ? diffusing : moving;
}

steklov_status define_unknown(problem_reader *r, source_place place, const char *name,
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
    const char *wave = name_before_suffix(r, place, "_tt", "_tt");
    const bool is_wave = r->lenient ? wave && !strcasecmp(wave, name) : wave_name(r, place) != NULL;
    spec->has_waves |= spec->unknowns[k].is_wave = is_wave;
    for (symbol_kind s = SYMBOL_U; s < SYMBOLS; s++)
        if (s != SYMBOL_UTT || is_wave)
            scope_define(&r->scope, pool_format(r->pool, "%s%s", name, symbol_names[s]),
                         formula_symbol(r->store, s, k));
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
    TRY(define_unknown(r, line, name, error));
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

/* Fails unless the line's highest time derivative has a constant factor, and the rest holds no time
 * derivatives but the velocities of waves. */
static steklov_status check_time_derivatives(problem_reader *r, size_t k, const linear_form *form,
                                             steklov_error *error)
{
    const problem_spec *spec = r->spec;
    const unknown_spec *u = &spec->unknowns[k];
    const formula *leading = form->factors[u->is_wave ? SYMBOL_UTT : SYMBOL_UT];
    bool fits = leading->kind == NUMBER && (spec->steady || !formula_is(leading, 0)) &&
                !(form->rest->uses & USES(SYMBOL_UTT));
    for (size_t j = 0; j < spec->names.count && fits; j++)
        fits = spec->unknowns[j].is_wave || !formula_holds(r->store, form->rest, SYMBOL_UT, j);
    if (fits)
        return STEKLOV_OK;
    return fail_at(u->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                   u->is_wave
                       ? "%s_tt must have a factor in x and y alone, other than 0, and the line's "
                         "other time derivatives must be the _t of unknowns that have a _tt"
                       : "%s_t must have a constant factor other than 0, and be the line's only "
                         "time derivative",
                   spec->names.words[k]);
}

/* Fails unless the line's other terms are L u + f + h, with second derivatives in L alone. */
static steklov_status check_solvable(problem_reader *r, size_t k, const linear_form *form,
                                     steklov_error *error)
{
    const problem_spec *spec = r->spec;
    const source_place line = spec->unknowns[k].place;
    const char *name = spec->names.words[k],
               *rest = formula_text(r->pool, form->rest, &spec->names, 100);
    if (form->rest->uses & USES_SECOND)
        return fail_at(
            line, STEKLOV_CAUSE_UNSUPPORTED, error,
            "a second derivative is left outside the implicit part, in %s. Only those of %s "
            "itself can be solved for, with factors that depend on x and y alone",
            rest, name);
    if (spec->steady && !formula_is(form->rest, 0))
        return fail_at(
            line, STEKLOV_CAUSE_UNSUPPORTED, error,
            "a steady equation must be linear in its own unknown and hold no other, but this "
            "one has the nonlinear or coupled part %s. Add %s_t, and run until it settles",
            rest, name);
    for (size_t d = 0; d < spec->dimension; d++)
        if (formula_is(form->factors[d ? SYMBOL_UYY : SYMBOL_UXX], 0))
            return fail_at(line, STEKLOV_CAUSE_NOT_ELLIPTIC, error,
                           "the equation has no %s_%s, so it is not elliptic in space", name,
                           d ? "yy" : "xx");
    return STEKLOV_OK;
}

/* Makes the factor of u_tt 1, unless it is a real number, and moves all else to the other side. */
static void divide_by_inertia(formula_store *store, size_t k, const formula **difference,
                              linear_form *form)
{
    const formula *inertia = form->factors[SYMBOL_UTT];
    if (inertia->kind == NUMBER && cimag(inertia->number) == 0)
        return;
    *difference = formula_negate(store, *difference);
    *form = linear_form_of(store, *difference, k, USES(SYMBOL_T));
    const formula **others[] = {difference, &form->known, &form->rest};
    for (size_t n = 0; n < sizeof others / sizeof *others; n++)
        *others[n] = formula_binary(store, DIVIDE, *others[n], inertia);
    for (size_t s = 0; s < SYMBOLS; s++)
        form->factors[s] = formula_binary(store, DIVIDE, form->factors[s], inertia);
    form->factors[SYMBOL_UTT] = formula_number(store, -1);
}

/* The line reads difference = 0. The sign makes the factor of its highest time derivative positive,
 * or a positive multiple of i. */
static steklov_status read_equation(problem_reader *r, size_t k, steklov_error *error)
{
    unknown_spec *u = &r->spec->unknowns[k];
    formula_store *store = r->store;
    const formula *difference = NULL;
    TRY(read_balance(r, u->place, rules_with(r, USES_UNKNOWN & ~USES(SYMBOL_UN), "in the equation"),
                     &difference, NULL, error));
    linear_form form = linear_form_of(store, difference, k, USES(SYMBOL_T));
    divide_by_inertia(store, k, &difference, &form);
    TRY(check_time_derivatives(r, k, &form, error));
    TRY(check_solvable(r, k, &form, error));
    u->kappa = form.factors[SYMBOL_UT]->number;
    u->inertia = creal(form.factors[SYMBOL_UTT]->number);
    const double complex leading = u->is_wave ? u->inertia : u->kappa;
    if (creal(leading) > 0 || (creal(leading) == 0 && cimag(leading) > 0)) {
        difference = formula_negate(store, difference);
        form = linear_form_of(store, difference, k, USES(SYMBOL_T));
    } else {
        u->kappa = -u->kappa;
        u->inertia = -u->inertia;
    }
    memcpy(u->factors, form.factors, sizeof u->factors);
    u->factors[SYMBOL_UTT] = u->manufactured_forcing = formula_number(store, 0);
    if (u->factors[SYMBOL_UT]->kind ==
        NUMBER) /* else it is a damping that varies, and kappa is 0 */
        u->factors[SYMBOL_UT] = formula_number(store, 0);
    u->forcing = form.known;
    u->rest = form.rest;
    if (r->doc->sections[MANUFACTURED].count > 0) {
        const formula *solutions[MOST_UNKNOWNS];
        for (size_t j = 0; j < r->spec->names.count; j++)
            solutions[j] = r->spec->unknowns[j].exact;
        u->manufactured_forcing =
            formula_negate(store, formula_substitute(store, difference, solutions));
    }
    return STEKLOV_OK;
}

steklov_status read_equations(problem_reader *r, steklov_error *error)
{
    for (size_t k = 0; k < r->spec->names.count; k++)
        TRY(read_equation(r, k, error));
    return STEKLOV_OK;
}
