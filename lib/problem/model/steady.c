/* A steady solve with iterative refinement. Near the resonance of a leaf one solve loses twice the
 * digits that the problem itself does, and the residual both shows and mends that. */
#include "problem/model/model.h"

#include <math.h>

enum { MOST_ROUNDS = 30 };

/* Shares of the solution. A correction below the first is rounding; a last one above the second
 * deserves a note, and above the third leaves no solution to speak of. */
static const double SETTLED = 1e-13, DOUBTFUL = 1e-7, USELESS = 1e-3;

/* Above the first, a leaf or a box may resonate. A factorization that is detuned by the second
 * loses twice six digits there, which leaves four for each round to gain. */
static const double SUSPECT = 1e-10, DETUNING = 1e-6;

/* The largest |double|; infinite if one is NaN. */
static double largest_of(size_t length, const double *values)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++)
        largest = isnan(values[i]) ? INFINITY : fmax(largest, fabs(values[i]));
    return largest;
}

/* Remarks, or fails, if rounding leaves this share of the solution uncertain. */
static steklov_status judge(const problem_model *m, double share, steklov_error *error)
{
    if (share <= DOUBTFUL)
        return STEKLOV_OK;
    explain(error, STEKLOV_CAUSE_ROUNDING,
            "the problem, or a part of its mesh, is nearly singular: rounding changes the solution "
            "by %.0e of its size. It may be close to a resonance, or have very "
            "thin leaves.",
            share);
    if (!(share <= USELESS))
        return STEKLOV_SINGULAR;
    remarks_add(m->remarks, false, STEKLOV_CAUSE_ROUNDING,
                pool_format(m->remarks->pool, "%s", error->message));
    return STEKLOV_OK;
}

/* u = A \ rhs, and then u += A \ (rhs - A u) while that helps. *share = the last such change, over
 * the size of u. */
static steklov_status refine(const steklov_operator *op, const steklov_solver *solver,
                             size_t length, const double *rhs, double *change, double *u,
                             double *share, steklov_error *error)
{
    TRY(steklov_solver_solve(solver, 1, rhs, u, NULL, error));
    double size = INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        TRY(steklov_operator_apply(op, u, change, error));
        for (size_t i = 0; i < length; i++)
            change[i] = rhs[i] - change[i];
        TRY(steklov_solver_solve(solver, 1, change, change, NULL, error));
        const double before = size;
        size = largest_of(length, change);
        if (size <= SETTLED * largest_of(length, u) || size > before / 2)
            break;
        for (size_t i = 0; i < length; i++)
            u[i] += change[i];
    }
    *share = size == 0 ? 0 : size / largest_of(length, u);
    return STEKLOV_OK;
}

/* *response = max |L \ 1|: how far an error in the rows inside the leaves carries. */
static steklov_status find_response(const steklov_operator *op, const steklov_solver *solver,
                                    size_t length, double *scratch, double *response,
                                    steklov_error *error)
{
    TRY(steklov_operator_load(op, &(steklov_function){.real = 1}, NULL, 0, scratch, error));
    TRY(steklov_solver_solve(solver, 1, scratch, scratch, NULL, error));
    *response = largest_of(length, scratch);
    return STEKLOV_OK;
}

/* One unknown's steady problem, and how well it has been solved. */
typedef struct {
    const steklov_operator *op;
    const double *rhs;
    double *u, *scratch[3];
    double share, response;
} steady_solve;

/* Solves it with the factorization of `near`. If that is another operator, the refinement must also
 * converge for a source without symmetry, or the problem itself is singular. */
static steklov_status solve_by(const problem_model *m, const steklov_operator *near,
                               steady_solve *s, steklov_error *error)
{
    steklov_solver *solver = NULL;
    double *change = s->scratch[0], *other_rhs = s->scratch[1], other_share = 0;
    TRY(steklov_solver_create(near, NULL, &solver, error));
    steklov_status status =
        refine(s->op, solver, m->length, s->rhs, change, s->u, &s->share, error);
    if (status == STEKLOV_OK)
        status = find_response(s->op, solver, m->length, change, &s->response, error);
    for (size_t i = 0; near != s->op && i < m->spec->reals * steklov_mesh_interior_count(m->mesh);
         i++)
        other_rhs[i] = sin((double)(i * i));
    if (status == STEKLOV_OK && near != s->op)
        status =
            refine(s->op, solver, m->length, other_rhs, change, s->scratch[2], &other_share, error);
    s->share = other_share > USELESS ? other_share : s->share;
    steklov_solver_destroy(solver);
    return status;
}

/* Solves it with the factorization for a c that is DETUNING larger, whose leaves and boxes do not
 * resonate where ours do. */
static steklov_status solve_detuned(const problem_model *m, size_t k, steady_solve *s,
                                    steklov_error *error)
{
    formula_store *store = m->spec->store;
    steklov_operator_options options = operator_options(m, k);
    options.c =
        formula_as_function(store, m->spec->reals,
                            formula_binary(store, MULTIPLY, formula_number(store, 1 + DETUNING),
                                           m->spec->unknowns[k].factors[SYMBOL_U]));
    steklov_operator *near = NULL;
    TRY(steklov_operator_create(m->mesh, &options, &near, error));
    const steklov_status status = solve_by(m, near, s, error);
    steklov_operator_destroy(near);
    return status;
}

steklov_status solve_steady(problem_model *m, size_t k, const steklov_equation *equation,
                            steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    const pool_mark mark = pool_here(scratch);
    double *rhs = model_scratch_field(m);
    steady_solve s = {equation->op, rhs, m->u + k * m->length, .share = INFINITY};
    for (size_t n = 0; n < 3; n++)
        s.scratch[n] = model_scratch_field(m);
    TRY(steklov_operator_load(equation->op, &equation->forcing, equation->boundaries, 0, rhs,
                              error));
    steklov_status status = solve_by(m, equation->op, &s, error);
    const bool may_resonate = status == STEKLOV_OK ? s.share > SUSPECT : status == STEKLOV_SINGULAR;
    if (may_resonate && !formula_is(m->spec->unknowns[k].factors[SYMBOL_U], 0)) {
        steady_solve other = s;
        steklov_error unread;
        other.u = model_scratch_field(m);
        const bool is_factored = solve_detuned(m, k, &other, &unread) == STEKLOV_OK;
        if (is_factored && status != STEKLOV_OK &&
            steklov_error_cause(error) == STEKLOV_CAUSE_RESONANCE)
            explain(
                error, STEKLOV_CAUSE_NULL_SPACE,
                "the problem is singular, or within a millionth of a resonance: "
                "with zero right-hand side and boundary data it has a solution other than zero");
        if (is_factored && other.share < fmin(s.share, USELESS)) {
            other.u = memcpy(s.u, other.u, m->length * sizeof *s.u);
            s = other;
            status = STEKLOV_OK;
        }
    }
    pool_rewind(scratch, mark);
    m->response[k] = s.response;
    m->rounding[k] = s.share * largest_of(m->length, s.u);
    return status == STEKLOV_OK ? judge(m, s.share, error) : status;
}
