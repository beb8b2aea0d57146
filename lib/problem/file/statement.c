#include "problem/file/statement.h"

#include "problem/file/reader.h"

#include <math.h>

/* A reader in which each unknown stands for its solution, so that u_tt and u_xxx have a meaning. */
static steklov_status with_solutions(const problem_reader *r, problem_reader *solved,
                                     steklov_error *error)
{
    *solved = *r;
    solved->scope = scope_create(r->store);
    solved->scope.is_general = true;
    for (size_t k = 0; k < r->spec->names.count; k++)
        scope_define(&solved->scope, r->spec->names.words[k], r->spec->unknowns[k].exact);
    solved->scope.solved_count = solved->scope.names.count;
    TRY(read_mesh_file(solved, error));
    return read_parameters(solved, error);
}

/* Reads the equations, if every unknown has a solution. */
static steklov_status read_balances(problem_reader *r, problem_statement *s, steklov_error *error)
{
    const size_t count = s->spec.names.count;
    const formula **solutions = pool_array(r->pool, count, sizeof(const formula *));
    for (size_t k = 0; k < count; k++) {
        solutions[k] = s->spec.unknowns[k].exact;
        if (!solutions[k])
            return STEKLOV_OK;
    }
    s->solutions = solutions;
    s->balances = pool_array(r->pool, count, sizeof(const formula *));
    const formula_rules rules =
        rules_with(r, USES_UNKNOWN & ~USES(SYMBOL_UN) & ~USES(SYMBOL_INTEGRAL),
                   "for a forcing in closed form,");
    for (size_t k = 0; k < count; k++) {
        const source_place line = s->spec.unknowns[k].place;
        if (read_balance(r, line, rules, &s->balances[k], NULL, error) == STEKLOV_OK)
            continue;
        problem_reader solved;
        TRY(with_solutions(r, &solved, error));
        TRY(read_balance(&solved, line, rules, &s->balances[k], NULL, error));
        r->scope.saw_i |= solved.scope.saw_i;
    }
    return STEKLOV_OK;
}

steklov_status statement_read(memory_pool *pool, memory_pool *scratch,
                              const steklov_problem_options *options, problem_statement *s,
                              steklov_error *error)
{
    *s = (problem_statement){0};
    TRY(document_read(pool, options, &s->doc, error));
    problem_spec *spec = &s->spec;
    problem_reader r = reader_begin(pool, scratch, &s->doc, options, spec);
    r.lenient = r.scope.is_general = true;
    s->has_mesh = s->doc.sections[MESH].count > 0;
    spec->dimension = s->has_mesh ? spec->dimension : 2;
    spec->end = NAN;
    TRY(find_any_unknowns(&r, error));
    TRY(read_mesh_file(&r, error));
    TRY(read_parameters(&r, error));
    if (s->has_mesh)
        TRY(read_mesh(&r, error));
    TRY(read_solutions(&r, error));
    s->status_of_balances = read_balances(&r, s, &s->error_of_balances);
    TRY(read_number(&r, TIME, "start", &spec->start, error));
    TRY(read_number(&r, TIME, "end", &spec->end, error));

    unsigned uses = 0;
    for (size_t k = 0; s->solutions && k < spec->names.count; k++)
        uses |= s->solutions[k]->uses;
    if (!s->has_mesh && !(uses & USES(SYMBOL_Y)))
        spec->dimension = 1;
    spec->reals = r.scope.saw_i ? 2 : 1;
    spec->notes = r.scope.notes;
    return problem_check_size(spec, error);
}
