/* Reads the sections in the order in which they need each other; the simple ones are here. */
#include "problem/file/reader.h"
#include "problem/formula/program.h"

#include <math.h>

enum { MOST_STEPS = 1000000000, MOST_SNAPSHOTS = 9999, DEFAULT_SNAPSHOTS = 10 };

static exit_code read_parameters(problem_reader *r, steklov_error *error)
{
    const document_section *section = &r->doc->sections[PARAMETERS];
    for (size_t k = 0; k < section->count; k++) {
        const document_entry *entry = &section->entries[k];
        const token name = token_read(entry->key);
        if (name.kind != TOKEN_NAME || *name.end)
            return fail_at(entry->start, error, "'%.60s' is not a name", entry->key);
        if (words_find(&r->scope.names, entry->key) < r->scope.names.count)
            return fail_at(entry->start, error, "'%s' is taken, and cannot name a parameter",
                           entry->key);
        const formula *value = NULL;
        PROPAGATE(read_formula(r, entry->value, rules_with(r, USES_UNKNOWN, "in a parameter"),
                               &value, error));
        scope_define(&r->scope, entry->key, value);
    }
    return EXIT_DONE;
}

/* The lines "u = FORMULA" of [initial], [exact] or [manufactured]. */
static exit_code read_fields(problem_reader *r, section_kind kind, steklov_error *error)
{
    const document_section *section = &r->doc->sections[kind];
    problem_spec *spec = r->spec;
    const char *where = pool_format(r->pool, "in [%s]", section_names[kind]);
    for (size_t n = 0; n < section->count; n++) {
        const document_entry *entry = &section->entries[n];
        const size_t k = unknown_named(spec, entry->key);
        if (k == spec->names.count)
            return fail_at(entry->start, error, "'%.60s' is not one of the unknowns: %s",
                           entry->key, words_join(r->pool, &spec->names, ", "));
        const formula **field =
            kind == INITIAL ? &spec->unknowns[k].initial : &spec->unknowns[k].exact;
        if (*field)
            return fail_at(entry->start, error, "'%s' is given twice %s", entry->key, where);
        PROPAGATE(read_formula(r, entry->value, rules_with(r, 0, where), field, error));
        spec->has_exact |= kind != INITIAL;
    }
    return EXIT_DONE;
}

static exit_code read_solutions(problem_reader *r, steklov_error *error)
{
    const document_section *sections = r->doc->sections;
    if (sections[EXACT].count > 0 && sections[MANUFACTURED].count > 0)
        return fail_at(sections[MANUFACTURED].heading, error,
                       "give [exact] or [manufactured], not both");
    PROPAGATE(read_fields(r, INITIAL, error));
    PROPAGATE(read_fields(r, EXACT, error));
    PROPAGATE(read_fields(r, MANUFACTURED, error));
    for (size_t k = 0; k < r->spec->names.count; k++) {
        unknown_spec *u = &r->spec->unknowns[k];
        const char *name = r->spec->names.words[k];
        if (!u->exact && sections[MANUFACTURED].count > 0)
            return fail_at(sections[MANUFACTURED].heading, error,
                           "[manufactured] has no formula for %s", name);
        u->initial = u->initial ? u->initial : u->exact;
        if (!u->initial && !r->spec->steady)
            return fail_at(sections[INITIAL].present ? sections[INITIAL].heading : u->place, error,
                           "%s has no initial data; add '%s = ...' to [initial]", name, name);
    }
    return EXIT_DONE;
}

static exit_code read_span(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const source_place heading = r->doc->sections[TIME].heading;
    const document_entry *end = document_find(r->doc, TIME, "end");
    const document_entry *tolerance = document_find(r->doc, TIME, "tolerance");
    PROPAGATE(read_number(r, TIME, "start", &spec->start, error));
    PROPAGATE(read_number(r, TIME, "end", &spec->end, error));
    PROPAGATE(read_number(r, TIME, "tolerance", &spec->tolerance, error));
    PROPAGATE(read_integer(r, TIME, "steps", 1, MOST_STEPS, &spec->steps, error));
    if (!end)
        return fail_at(heading, error, "the equation moves in time, so [time] needs an end");
    if (!(spec->end > spec->start) || !isfinite(spec->end - spec->start))
        return fail_at(end->value, error, "the end must come after the start, %g", spec->start);
    if (!tolerance == !spec->steps)
        return fail_at(tolerance ? tolerance->start : heading, error,
                       "[time] needs either steps or a tolerance%s", tolerance ? ", not both" : "");
    if (tolerance && !(spec->tolerance >= 1e-14 && spec->tolerance < 1))
        return fail_at(tolerance->value, error,
                       "the tolerance must be at least 1e-14, and below 1");
    return EXIT_DONE;
}

static exit_code read_time(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    for (section_kind kind = INITIAL; spec->steady && kind <= TIME; kind += TIME - INITIAL)
        if (r->doc->sections[kind].count > 0)
            return fail_at(r->doc->sections[kind].entries[0].start, error,
                           "the equation has no time derivative, so it is steady and takes no [%s]",
                           section_names[kind]);
    spec->order = 4;
    spec->snapshots = DEFAULT_SNAPSHOTS;
    bool stage = false;
    if (!spec->steady)
        PROPAGATE(read_span(r, error));
    PROPAGATE(read_integer(r, TIME, "order", 3, 5, &spec->order, error));
    PROPAGATE(read_choice(r, TIME, "formulation", "slope", "stage", &stage, error));
    PROPAGATE(read_choice(r, TIME, "nonlinear", "explicit", "iterated", &spec->iterated, error));
    PROPAGATE(read_integer(r, OUTPUT, "snapshots", 1, MOST_SNAPSHOTS, &spec->snapshots, error));
    spec->formulation = stage ? STEKLOV_STAGE : STEKLOV_SLOPE;
    if (spec->steady || (spec->steps > 0 && spec->steps < spec->snapshots))
        spec->snapshots = spec->steps;
    return EXIT_DONE;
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

exit_code problem_from_document(memory_pool *pool, const document *doc, problem_spec *spec,
                                steklov_error *error)
{
    formula_store *store = pool_array(pool, 1, sizeof *store);
    store->pool = pool;
    *spec = (problem_spec){.store = store, .dimension = document_find(doc, MESH, "y") ? 2 : 1};
    problem_reader r = {pool, doc, spec, store, scope_create(store)};
    exit_code (*const readers[])(problem_reader *, steklov_error *) = {
        find_unknowns,  read_parameters, read_mesh, read_solutions,
        read_equations, read_boundary,   read_time, read_checks};
    for (size_t k = 0; k < sizeof readers / sizeof *readers; k++)
        PROPAGATE(readers[k](&r, error));
    spec->reals = r.scope.saw_i ? 2 : 1;
    spec->notes = r.scope.notes;
    spec->initial_place = place_of_data(doc, INITIAL);
    spec->boundary_place = place_of_data(doc, BOUNDARY);
    spec->essence = document_essence(pool, doc);
    if (!document_find(doc, MESH, "nodes") && needs_legendre_nodes(spec))
        spec->mesh.nodes = STEKLOV_LEGENDRE;
    return problem_check_size(spec, error);
}

exit_code problem_check_size(const problem_spec *spec, steklov_error *error)
{
    if (!spec->store->exhausted)
        return EXIT_DONE;
    return fail_at(spec->unknowns[0].place, error,
                   "with their derivatives, the formulas are past the limit of %d operations in a "
                   "chain, or a million in all",
                   MOST_DEPTH);
}

exit_code problem_load(memory_pool *pool, const char *path, const word_list *settings,
                       problem_spec *spec, steklov_error *error)
{
    line_list text;
    document doc;
    if (!path)
        return fail_with(EXIT_BAD_USAGE, error, "name the problem file; try --help");
    PROPAGATE(text_read(pool, path, MOST_FILE_BYTES, &text, error));
    PROPAGATE(document_parse(pool, path, text, &doc, error));
    for (size_t k = 0; k < settings->count; k++)
        PROPAGATE(document_set(pool, &doc, settings->words[k], error));
    PROPAGATE(problem_from_document(pool, &doc, spec, error));
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path,
               *dot = strrchr(name, '.');
    spec->path = path;
    spec->name = text_printable(
        pool, dot && dot > name ? pool_format(pool, "%.*s", (int)(dot - name), name) : name);
    for (size_t k = 0; k < spec->notes.count; k++)
        fprintf(stderr, "steklov: note: %s\n", spec->notes.words[k]);
    return EXIT_DONE;
}
