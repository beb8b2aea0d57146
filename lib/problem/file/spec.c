/* Reads the sections in the order in which they need each other; the simple ones are here. */
#include "problem/file/reader.h"
#include "problem/formula/program.h"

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
        if (u->is_wave && !u->velocity && u->exact)
            u->velocity = formula_derivative(r->store, u->exact, SYMBOL_T);
        if (r->spec->steady || r->lenient)
            continue;
        const source_place place = sections[INITIAL].present ? sections[INITIAL].heading : u->place;
        if (!u->initial)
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

/* Whether the equation is L_x u + L_y u, by its formulas. */
static bool separates(formula_store *store, const unknown_spec *u)
{
    const formula *const *c = u->factors;
    const formula *slope = formula_derivative(store, c[SYMBOL_U], SYMBOL_X);
    return formula_is(c[SYMBOL_UXY], 0) && formula_is(u->rest, 0) &&
           !(slope->uses & USES(SYMBOL_Y)) &&
           !(c[SYMBOL_U]->switches & USES(SYMBOL_X) && c[SYMBOL_U]->switches & USES(SYMBOL_Y)) &&
           !((c[SYMBOL_UXX]->uses | c[SYMBOL_UX]->uses) & USES(SYMBOL_Y)) &&
           !((c[SYMBOL_UYY]->uses | c[SYMBOL_UY]->uses) & USES(SYMBOL_X));
}

/* A complex equation may be Schrodinger's, which in these cases is stable on Legendre nodes alone.
 * A wave keeps its energy on them.
 */
static bool needs_legendre_nodes(const problem_spec *spec)
{
    if (spec->has_waves)
        return true;
    if (spec->reals == 1 || spec->steady)
        return false;
    bool needed = spec->dimension == 2 && (spec->map[0] || spec->mesh.refined_count > 0);
    for (const unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++) {
        needed = needed || (spec->dimension == 2 && !separates(spec->store, u));
        for (size_t d = 0; d < spec->dimension; d++) {
            const formula *drift = formula_binary(spec->store, DIVIDE, u->factors[SYMBOL_UX + d],
                                                  u->factors[d ? SYMBOL_UYY : SYMBOL_UXX]);
            needed = needed || program_is_complex(program_compile(spec->store, 2, 1, &drift));
        }
    }
    return needed;
}

/* The only line of the section, or its heading; an exact solution stands in if it has none. */
static source_place place_of_data(const document *doc, section_kind kind)
{
    if (doc->sections[kind].count == 0)
        kind = doc->sections[EXACT].count > 0 ? EXACT : MANUFACTURED;
    const document_section *section = &doc->sections[kind];
    return section->count == 1 ? section->entries[0].start : section->heading;
}

problem_reader reader_begin(memory_pool *pool, memory_pool *scratch, const document *doc,
                            problem_spec *spec)
{
    formula_store *store = pool_array(pool, 1, sizeof *store);
    *store = (formula_store){.pool = pool, .scratch = scratch};
    *spec = (problem_spec){
        .name = doc->name, .store = store, .dimension = document_find(doc, MESH, "y") ? 2 : 1};
    return (problem_reader){pool, doc, spec, store, scope_create(store), false};
}

/* The reader's spec = what its document means. */
static steklov_status read_sections(problem_reader *r, steklov_error *error)
{
    const document *doc = r->doc;
    problem_spec *spec = r->spec;
    steklov_status (*const readers[])(problem_reader *, steklov_error *) = {
        find_unknowns,  read_parameters, read_mesh, read_solutions,
        read_equations, read_boundary,   read_time, read_checks};
    for (size_t k = 0; k < sizeof readers / sizeof *readers; k++)
        TRY(readers[k](r, error));
    spec->reals = r->scope.saw_i ? 2 : 1;
    spec->notes = r->scope.notes;
    spec->initial_place = place_of_data(doc, INITIAL);
    spec->boundary_place = place_of_data(doc, BOUNDARY);
    spec->essence = document_essence(r->pool, doc);
    if (!document_find(doc, MESH, "nodes") && needs_legendre_nodes(spec))
        spec->mesh.nodes = STEKLOV_LEGENDRE;
    return problem_check_size(spec, error);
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

steklov_status problem_read(memory_pool *pool, memory_pool *scratch,
                            const steklov_problem_options *options, problem_spec *spec,
                            steklov_error *error)
{
    document doc;
    TRY(document_read(pool, options, &doc, error));
    problem_reader r = reader_begin(pool, scratch, &doc, spec);
    return read_sections(&r, error);
}

bool has_explicit_term(const problem_spec *spec)
{
    for (size_t k = 0; k < spec->names.count; k++)
        if (!spec->iterated && !formula_is(spec->unknowns[k].rest, 0))
            return true;
    return false;
}

double reach_in(const unknown_spec *u, double time)
{
    return time / (cabs(u->kappa) + (u->is_wave ? 2 * u->inertia / time : 0));
}

double snapshot_time(const problem_spec *spec, size_t k)
{
    const double count = spec->snapshots, steps = spec->steps ? spec->steps : count;
    if (k == (size_t)spec->snapshots)
        return spec->end;
    return spec->start + floor((double)k * steps / count) * ((spec->end - spec->start) / steps);
}
