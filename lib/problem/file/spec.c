/* Reads the sections in the order in which they need each other; the simple ones are here. */
#include "problem/file/reader.h"
#include "problem/formula/program.h"

#include <math.h>

enum { MOST_STEPS = 1000000000, MOST_SNAPSHOTS = 9999, DEFAULT_SNAPSHOTS = 10 };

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

/* The lines "u = FORMULA" of [initial], [exact] or [manufactured]. */
static steklov_status read_fields(problem_reader *r, section_kind kind, steklov_error *error)
{
    const document_section *section = &r->doc->sections[kind];
    problem_spec *spec = r->spec;
    const char *where = pool_format(r->pool, "in [%s]", section_names[kind]);
    for (size_t n = 0; n < section->count; n++) {
        const document_entry *entry = &section->entries[n];
        const size_t k = unknown_named(spec, entry->key);
        if (k == spec->names.count)
            return fail_at(entry->start, STEKLOV_CAUSE_NAME, error,
                           "'%.60s' is not one of the unknowns: %s", entry->key,
                           words_join(r->pool, &spec->names, ", "));
        const formula **field =
            kind == INITIAL ? &spec->unknowns[k].initial : &spec->unknowns[k].exact;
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
        if (!u->initial && !r->spec->steady && !r->lenient)
            return fail_at(sections[INITIAL].present ? sections[INITIAL].heading : u->place,
                           STEKLOV_CAUSE_MISSING, error,
                           "%s has no initial data; add '%s = ...' to [initial]", name, name);
    }
    return STEKLOV_OK;
}

/* Reads the start, the end, and either the steps or the tolerance. */
static steklov_status read_span(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const source_place heading = r->doc->sections[TIME].heading;
    const document_entry *end = document_find(r->doc, TIME, "end");
    const document_entry *tolerance = document_find(r->doc, TIME, "tolerance");
    TRY(read_number(r, TIME, "start", &spec->start, error));
    TRY(read_number(r, TIME, "end", &spec->end, error));
    TRY(read_number(r, TIME, "tolerance", &spec->tolerance, error));
    TRY(read_integer(r, TIME, "steps", 1, MOST_STEPS, &spec->steps, error));
    if (!end)
        return fail_at(heading, STEKLOV_CAUSE_MISSING, error,
                       "the equation has a time derivative, so [time] needs an end");
    if (!(spec->end > spec->start) || !isfinite(spec->end - spec->start))
        return fail_at(end->value, STEKLOV_CAUSE_VALUE, error,
                       "the end must come after the start, %g", spec->start);
    if (!tolerance == !spec->steps)
        return fail_at(tolerance ? tolerance->start : heading,
                       tolerance ? STEKLOV_CAUSE_CONFLICT : STEKLOV_CAUSE_MISSING, error,
                       "[time] needs either steps or a tolerance%s", tolerance ? ", not both" : "");
    if (tolerance && !(spec->tolerance >= 1e-14 && spec->tolerance < 1))
        return fail_at(tolerance->value, STEKLOV_CAUSE_VALUE, error,
                       "the tolerance must be at least 1e-14, and below 1");
    return STEKLOV_OK;
}

/* Fails if a steady problem has lines in this section. */
static steklov_status refuse_if_steady(const problem_reader *r, section_kind kind,
                                       steklov_error *error)
{
    const document_section *section = &r->doc->sections[kind];
    if (section->count == 0)
        return STEKLOV_OK;
    return fail_at(section->entries[0].start, STEKLOV_CAUSE_CONFLICT, error,
                   "the equation has no time derivative, so it is steady and takes no [%s]",
                   section_names[kind]);
}

/* Sets the step. With a tolerance it divides the time between snapshots, so all are met exactly. */
static steklov_status read_step(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const document_entry *entry = document_find(r->doc, TIME, "largest_step");
    spec->step = (spec->end - spec->start) / (spec->steps ? spec->steps : spec->snapshots);
    if (!entry)
        return STEKLOV_OK;
    if (spec->steps)
        return fail_at(entry->start, STEKLOV_CAUSE_CONFLICT, error,
                       "largest_step goes with a tolerance, and these steps are fixed");
    double largest = 0;
    TRY(read_number(r, TIME, "largest_step", &largest, error));
    if (!(largest * MOST_STEPS >= spec->end - spec->start))
        return fail_at(entry->value, STEKLOV_CAUSE_VALUE, error,
                       "the largest step must be positive, and reach the end in %d steps",
                       MOST_STEPS);
    spec->step /= ceil(spec->step / largest * (1 - 1e-14)); /* 0.1 / 0.01 is 10, and no more */
    return STEKLOV_OK;
}

/* Reads [time] and [output], with their defaults. */
static steklov_status read_time(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    if (spec->steady) {
        TRY(refuse_if_steady(r, INITIAL, error));
        TRY(refuse_if_steady(r, TIME, error));
    }
    spec->order = 4;
    spec->snapshots = DEFAULT_SNAPSHOTS;
    bool stage = false;
    if (!spec->steady)
        TRY(read_span(r, error));
    TRY(read_integer(r, TIME, "order", 3, 5, &spec->order, error));
    TRY(read_choice(r, TIME, "formulation", "slope", "stage", &stage, error));
    TRY(read_choice(r, TIME, "nonlinear", "explicit", "iterated", &spec->iterated, error));
    TRY(read_integer(r, OUTPUT, "snapshots", 1, MOST_SNAPSHOTS, &spec->snapshots, error));
    spec->formulation = stage ? STEKLOV_STAGE : STEKLOV_SLOPE;
    if (spec->steady || (spec->steps > 0 && spec->steps < spec->snapshots))
        spec->snapshots = spec->steps;
    return spec->steady ? STEKLOV_OK : read_step(r, error);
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
 */
static bool needs_legendre_nodes(const problem_spec *spec)
{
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

double snapshot_time(const problem_spec *spec, size_t k)
{
    const double count = spec->snapshots, steps = spec->steps ? spec->steps : count;
    if (k == (size_t)spec->snapshots)
        return spec->end;
    return spec->start + floor((double)k * steps / count) * ((spec->end - spec->start) / steps);
}
