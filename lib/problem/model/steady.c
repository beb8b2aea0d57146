/* A steady solve with iterative refinement. Near the resonance of a leaf one solve loses twice the
 * digits that the problem itself does, and the residual both shows and mends that. */
#include "problem/model/model.h"

#include <math.h>

enum { MOST_ROUNDS = 30 };

/* Shares of the solution. A correction below the first is rounding; a last one above the second
 * deserves a note, and above the third leaves no solution to speak of. */
static const double SETTLED = 1e-13, DOUBTFUL = 1e-7, USELESS = 1e-3;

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
            "by %.0e of its size. Near a resonance, another number of leaves may cure that. Very "
            "thin leaves cause it too.",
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

steklov_status solve_steady(problem_model *m, size_t k, const steklov_equation *equation,
                            steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    const pool_mark mark = pool_here(scratch);
    double *rhs = model_scratch_field(m), *change = model_scratch_field(m), share = 0;
    double *u = m->u + k * m->length;
    steklov_solver *solver = NULL;
    TRY(steklov_operator_load(equation->op, &equation->forcing, equation->boundary, 0, rhs, error));
    TRY(steklov_solver_create(equation->op, NULL, &solver, error));
    steklov_status status = refine(equation->op, solver, m->length, rhs, change, u, &share, error);
    if (status == STEKLOV_OK)
        status = find_response(equation->op, solver, m->length, change, &m->response[k], error);
    steklov_solver_destroy(solver);
    pool_rewind(scratch, mark);
    m->rounding[k] = share * largest_of(m->length, u);
    return status == STEKLOV_OK ? judge(m, share, error) : status;
}
