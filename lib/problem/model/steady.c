/* A steady solve with iterative refinement. Near the resonance of a leaf one solve loses twice the
 * digits that the problem itself does, and the residual both shows and mends that. */
#include "problem/model/model.h"

#include <math.h>

enum { MOST_ROUNDS = 30 };

/* Shares of the solution. A correction below the first is rounding; a last one above the second
 * deserves a warning, and above the third leaves no solution to speak of. */
static const double SETTLED = 1e-13, DOUBTFUL = 1e-7, USELESS = 1e-3;

/* The largest |double|; infinite if one is NaN. */
static double largest_of(size_t length, const double *values)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++)
        largest = isnan(values[i]) ? INFINITY : fmax(largest, fabs(values[i]));
    return largest;
}

/* Warns, or fails, if rounding leaves this share of the solution uncertain. */
static steklov_status judge(const problem_model *m, double share, steklov_error *error)
{
    if (share <= DOUBTFUL)
        return STEKLOV_OK;
    explain(error, STEKLOV_CAUSE_ROUNDING,
            "the problem, or a part of its mesh, is nearly singular: rounding changes the solution "
            "by %.0e of its size. Another number of leaves may cure that.",
            share);
    if (!(share <= USELESS))
        return STEKLOV_SINGULAR;
    warn(m->remarks, STEKLOV_CAUSE_ROUNDING, "%s", error->message);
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

steklov_status solve_steady(const problem_model *m, const steklov_equation *equation, double *u,
                            steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    const pool_mark mark = pool_here(scratch);
    double *rhs = model_scratch_field(m), *change = model_scratch_field(m), share = 0;
    steklov_solver *solver = NULL;
    TRY(steklov_operator_load(equation->op, &equation->forcing, equation->boundary, 0, rhs, error));
    TRY(steklov_solver_create(equation->op, NULL, &solver, error));
    const steklov_status status =
        refine(equation->op, solver, m->length, rhs, change, u, &share, error);
    steklov_solver_destroy(solver);
    pool_rewind(scratch, mark);
    return status == STEKLOV_OK ? judge(m, share, error) : status;
}
