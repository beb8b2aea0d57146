/* Reads a whole problem. One that an operator can take as it is written keeps the paper's nodes and
 * scheme. Any other is read again in general form, and gets operators only if they fit that. */
#include "problem/file/reader.h"
#include "problem/formula/program.h"

#include <math.h>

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
 * A wave keeps its energy on them, and on blocks they keep a Laplacian symmetric. An accuracy needs
 * them for its hanging faces, and for their order. */
static bool needs_legendre_nodes(const problem_spec *spec)
{
    if (spec->has_waves || spec->domain || spec->accuracy > 0)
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

typedef steklov_status section_reader(problem_reader *r, steklov_error *error);

/* Calls the readers in turn, up to NULL. */
static steklov_status read_with(problem_reader *r, section_reader *const *readers,
                                steklov_error *error)
{
    for (; *readers; readers++)
        TRY((*readers)(r, error));
    return STEKLOV_OK;
}

/* Whether a constant can be added to some steady unknown, which an operator cannot allow. */
static bool floats(const problem_spec *spec)
{
    for (const unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++) {
        bool is_held = !spec->steady || spec->eigenvalues || !formula_is(u->factors[SYMBOL_U], 0);
        for (size_t side = 0; side < spec->side_count; side++)
            is_held |= takes_conditions(spec, side) && u->sides[side].condition != STEKLOV_NEUMANN;
        if (!is_held)
            return true;
    }
    return false;
}

/* Finds the operators, or fails with the reason why there are none. */
static steklov_status find_operators(problem_reader *r, steklov_error *error)
{
    TRY(split_equations(r, error));
    TRY(make_rules(r, error));
    TRY(find_eigen_weight(r, error));
    if (floats(r->spec))
        return bad_input(STEKLOV_CAUSE_NULL_SPACE, error,
                         "any constant can be added to a solution");
    r->spec->has_operators = true;
    return STEKLOV_OK;
}

/* Leaves zeros in place of the operators. */
static void drop_operators(problem_reader *r)
{
    r->spec->has_operators = false;
    const formula *zero = formula_number(r->store, 0);
    for (unknown_spec *u = r->spec->unknowns; u < r->spec->unknowns + r->spec->names.count; u++) {
        u->forcing = u->rest = u->manufactured_forcing = zero;
        u->conductivity[0] = u->conductivity[1] = NULL;
        for (size_t s = 0; s < SYMBOLS; s++)
            u->factors[s] = zero;
        for (size_t side = 0; side < r->spec->side_count; side++)
            u->sides[side] = (side_rule){STEKLOV_NEUMANN, zero, zero, zero};
    }
}

/* Finds the operators if there are any. */
static steklov_status try_operators(problem_reader *r, steklov_error *error)
{
    (void)error;
    if (find_operators(r, &r->misfit) != STEKLOV_OK)
        drop_operators(r);
    return STEKLOV_OK;
}

/* Warns of a factor that jumps outside a second derivative: whoever wrote it may mean two
 * materials. */
static void warn_of_jumps(problem_reader *r)
{
    problem_spec *spec = r->spec;
    for (size_t k = 0; k < spec->names.count; k++) {
        const formula *balance = spec->unknowns[k].balance;
        const formula_set held =
            balance->jumps ? formula_arguments(r->store, balance) : (formula_set){0};
        for (size_t n = 0; n < held.count; n++) {
            const formula *f = held.items[n];
            if ((f->symbol != SYMBOL_UXX && f->symbol != SYMBOL_UYY) ||
                formula_is_continuous(r->store, formula_partial(r->store, balance, f)))
                continue;
            const char *name = spec->names.words[f->unknown],
                       *d = f->symbol == SYMBOL_UXX ? "x" : "y";
            words_add(
                r->pool, &spec->warnings,
                "the factor k of %s_%s%s jumps, and so it is %s_%s that stays continuous. Two "
                "materials in contact are another equation: write (k*%s_%s)_%s, which keeps the "
                "flux k*%s_%s continuous",
                name, d, d, name, d, name, d, d, name, d);
            break;
        }
    }
}

/* Sets what follows from all sections. */
static steklov_status finish(problem_reader *r, steklov_error *error)
{
    const document *doc = r->doc;
    problem_spec *spec = r->spec;
    spec->reals = r->scope.saw_i ? 2 : 1;
    TRY(read_record(r, error)); /* whose i makes no problem complex */
    list_reaches(r);
    spec->notes = r->scope.notes;
    spec->initial_place = place_of_data(doc, INITIAL);
    spec->boundary_place = place_of_data(doc, BOUNDARY);
    spec->essence = pool_format(r->pool, "%s%s", document_essence(r->pool, doc), data_prints(r));
    if (r->mesh_file)
        spec->essence = pool_format(r->pool, "%smesh=%s\n", spec->essence, r->mesh_file->print);
    if (!document_find(doc, MESH, "nodes") &&
        (r->scope.keeps_brackets || needs_legendre_nodes(spec)))
        spec->mesh.nodes = STEKLOV_LEGENDRE;
    if (spec->use_of_newton == NEWTON_ALWAYS)
        drop_operators(r);
    if (spec->use_of_newton == NEWTON_NEVER)
        spec->general = NULL;
    warn_of_jumps(r);
    return problem_check_size(spec, error);
}

/* Reads the problem with its brackets expanded. Newton's method, if it may be needed, takes it so
 * too. */
static steklov_status read_plainly(problem_reader *r, steklov_error *error)
{
    section_reader *const readers[] = {find_unknowns,
                                       define_eigenvalue,
                                       read_mesh_file,
                                       read_parameters,
                                       read_mesh,
                                       read_solutions,
                                       read_equations,
                                       read_boundary,
                                       separate_eigenvalue,
                                       find_operators,
                                       require_initial_data,
                                       read_solve,
                                       read_time,
                                       read_checks,
                                       finish,
                                       NULL};
    TRY(read_with(r, readers, error));
    if (r->spec->use_of_newton == NEWTON_NEVER)
        return STEKLOV_OK;
    r->store->has_flat_signs = true;
    TRY(state_general_form(r, error));
    return problem_check_size(r->spec, error);
}

/* Reads the problem in general form, forward or backward in time. */
static steklov_status read_generally(problem_reader *r, bool keeps_brackets, bool backward,
                                     steklov_error *error)
{
    section_reader *const readers[] = {read_mesh,     read_solutions,       read_equations,
                                       read_boundary, separate_eigenvalue,  state_general_form,
                                       try_operators, require_initial_data, read_solve,
                                       read_time,     read_checks,          finish,
                                       NULL};
    const problem_reader before = *r;
    *r = reader_begin(r->pool, r->store->scratch, r->doc, r->options, r->spec);
    r->mesh_file = before.mesh_file;
    r->data_files = before.data_files;
    r->store->has_flat_signs = r->scope.is_general = true;
    r->scope.keeps_brackets = keeps_brackets;
    r->scope.backward = r->spec->backward = backward;
    if (backward)
        r->scope.meanings[SYMBOL_T] = formula_negate(r->store, r->scope.meanings[SYMBOL_T]);
    TRY(find_any_unknowns(r, error));
    TRY(define_eigenvalue(r, error));
    TRY(read_mesh_file(r, error));
    TRY(read_parameters(r, error));
    double start = 0, end = INFINITY;
    TRY(read_number(r, TIME, "start", &start, error));
    TRY(read_number(r, TIME, "end", &end, error));
    if (end < start && !backward)
        return read_generally(r, keeps_brackets, true, error);
    return read_with(r, readers, error);
}

steklov_status problem_read(memory_pool *pool, memory_pool *scratch,
                            const steklov_problem_options *options, problem_spec *spec,
                            steklov_error *error)
{
    document doc;
    TRY(document_read(pool, options, &doc, error));
    problem_reader r = reader_begin(pool, scratch, &doc, options, spec);
    bool is_flux = asks_for_accuracy(&doc);
    TRY(read_choice(&r, MESH, "form", "expanded", "flux", &is_flux, error));
    const steklov_status status = is_flux ? STEKLOV_BAD_INPUT : read_plainly(&r, error);
    if (status == STEKLOV_OK || status == STEKLOV_NO_MEMORY)
        return status;
    return read_generally(&r, is_flux || !document_find(&doc, MESH, "form"), false, error);
}
