/* [parameters], [initial], [exact] and [manufactured], and what follows from a whole spec. */
#include "problem/file/reader.h"

#include <math.h>

steklov_status read_parameters(problem_reader *r, steklov_error *error)
{
    const document_section *section = &r->doc->sections[PARAMETERS];
    for (size_t k = 0; k < section->count; k++) {
        const document_entry *entry = &section->entries[k];
        const token name = token_read(entry->key);
        if (name.kind != TOKEN_NAME || *name.end)
            return fail_at(entry->start, STEKLOV_CAUSE_SYNTAX, error, "'%.60s' is not a name",
                           entry->key);
        if (words_find(&r->scope.names, entry->key) < r->scope.names.count)
            return fail_at(entry->start, STEKLOV_CAUSE_NAME, error,
                           "'%s' is taken, and cannot name a parameter", entry->key);
        const formula *value = NULL;
        TRY(read_formula(r, entry->value, rules_with(r, USES_UNKNOWN, "in a parameter"), &value,
                         error));
        scope_define(&r->scope, entry->key, value);
    }
    return STEKLOV_OK;
}

/* Where the formula for this key of the section goes: a name, or in [initial] NAME_t of a wave.
 * NULL if it is neither. */
static const formula **field_for(problem_reader *r, section_kind kind, const char *key)
{
    problem_spec *spec = r->spec;
    size_t k = unknown_named(spec, key);
    if (k < spec->names.count)
        return kind == INITIAL ? &spec->unknowns[k].initial : &spec->unknowns[k].exact;
    const char *suffix = strrchr(key, '_');
    if (kind != INITIAL || !suffix || !is_word(suffix, "_t"))
        return NULL;
    k = unknown_named(spec, pool_format(r->pool, "%.*s", (int)(suffix - key), key));
    return k < spec->names.count && spec->unknowns[k].is_wave ? &spec->unknowns[k].velocity : NULL;
}

/* The lines "u = FORMULA" of [initial], [exact] or [manufactured]. */
static steklov_status read_fields(problem_reader *r, section_kind kind, steklov_error *error)
{
    const document_section *section = &r->doc->sections[kind];
    problem_spec *spec = r->spec;
    const char *where = pool_format(r->pool, "in [%s]", section_names[kind]);
    for (size_t n = 0; n < section->count; n++) {
        const document_entry *entry = &section->entries[n];
        const formula **field = field_for(r, kind, entry->key);
        if (!field)
            return fail_at(entry->start, STEKLOV_CAUSE_NAME, error,
                           "'%.60s' is not one of the unknowns: %s%s", entry->key,
                           words_join(r->pool, &spec->names, ", "),
                           strstr(entry->key, "_t") ? ". A velocity is given in [initial] alone, "
                                                      "for an unknown that has _tt in its equation"
                                                    : "");
        if (*field)
            return fail_at(entry->start, STEKLOV_CAUSE_CONFLICT, error, "'%s' is given twice %s",
                           entry->key, where);
        TRY(read_formula(r, entry->value, rules_with(r, 0, where), field, error));
        spec->has_exact |= kind != INITIAL;
    }
    return STEKLOV_OK;
}

steklov_status read_solutions(problem_reader *r, steklov_error *error)
{
    const document_section *sections = r->doc->sections;
    if (sections[EXACT].count > 0 && sections[MANUFACTURED].count > 0)
        return fail_at(sections[MANUFACTURED].heading, STEKLOV_CAUSE_CONFLICT, error,
                       "give [exact] or [manufactured], not both");
    TRY(read_fields(r, INITIAL, error));
    TRY(read_fields(r, EXACT, error));
    TRY(read_fields(r, MANUFACTURED, error));
    for (size_t k = 0; k < r->spec->names.count; k++) {
        unknown_spec *u = &r->spec->unknowns[k];
        const char *name = r->spec->names.words[k];
        if (!u->exact && sections[MANUFACTURED].count > 0)
            return fail_at(sections[MANUFACTURED].heading, STEKLOV_CAUSE_MISSING, error,
                           "[manufactured] has no formula for %s", name);
        u->initial = u->initial ? u->initial : u->exact;
        if (u->velocity && r->spec->backward)
            u->velocity = formula_negate(r->store, u->velocity);
        if (u->is_wave && !u->velocity && u->exact)
            u->velocity = formula_derivative(r->store, u->exact, SYMBOL_T);
    }
    return STEKLOV_OK;
}

steklov_status require_initial_data(problem_reader *r, steklov_error *error)
{
    const problem_spec *spec = r->spec;
    const document_section *section = &r->doc->sections[INITIAL];
    for (size_t k = 0; k < spec->names.count && !spec->steady; k++) {
        unknown_spec *u = &spec->unknowns[k];
        const char *name = spec->names.words[k];
        const source_place place = section->present ? section->heading : u->place;
        if (!u->initial && (!spec->general || spec->general->rows[k].moves))
            return fail_at(place, STEKLOV_CAUSE_MISSING, error,
                           "%s has no initial data; add '%s = ...' to [initial]", name, name);
        if (u->is_wave && !u->velocity)
            return fail_at(place, STEKLOV_CAUSE_MISSING, error,
                           "%s has no initial velocity; add '%s_t = ...' to [initial], with 0 for "
                           "a start from rest",
                           name, name);
    }
    return STEKLOV_OK;
}

problem_reader reader_begin(memory_pool *pool, memory_pool *scratch, const document *doc,
                            const steklov_problem_options *options, problem_spec *spec)
{
    formula_store *store = pool_array(pool, 1, sizeof *store);
    *store = (formula_store){.pool = pool, .scratch = scratch};
    *spec = (problem_spec){.name = doc->name,
                           .store = store,
                           .dimension = document_find(doc, MESH, "y") || domain_entry(doc) ? 2 : 1};
    return (problem_reader){pool,
                            doc,
                            spec,
                            store,
                            .scope = scope_create(store),
                            .conditions = pool_array(pool, 1, sizeof(condition_line)),
                            .options = options};
}

steklov_status problem_check_size(const problem_spec *spec, steklov_error *error)
{
    if (!spec->store->exhausted)
        return STEKLOV_OK;
    return fail_at(spec->unknowns[0].place, STEKLOV_CAUSE_LIMIT, error,
                   "with their derivatives, the formulas are past the limit of %d operations in a "
                   "chain, or a million in all",
                   MOST_DEPTH);
}

bool has_dirichlet_side(const problem_spec *spec, const unknown_spec *u)
{
    for (size_t side = 0; side < spec->side_count; side++)
        if (takes_conditions(spec, side) && u->sides[side].condition == STEKLOV_DIRICHLET)
            return true;
    return false;
}

bool has_term_h(const problem_spec *spec)
{
    for (size_t k = 0; k < spec->names.count; k++)
        if (!formula_is(spec->unknowns[k].rest, 0))
            return true;
    return false;
}

bool has_explicit_term(const problem_spec *spec)
{
    return !spec->iterated && has_term_h(spec);
}

double reach_in(const unknown_spec *u, double time)
{
    return time / (cabs(u->kappa) + (u->is_wave ? 2 * u->inertia / time : 0));
}

double snapshot_time(const problem_spec *spec, size_t k)
{
    const double count = spec->snapshots, steps = spec->steps ? spec->steps : count;
    if (spec->listed_times)
        return spec->listed_times[k];
    if (k == (size_t)spec->snapshots)
        return spec->end;
    return spec->start + floor((double)k * steps / count) * ((spec->end - spec->start) / steps);
}
