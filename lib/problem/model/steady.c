/* A steady solve with iterative refinement. Near the resonance of a leaf one solve loses twice the
 * digits that the problem itself does, and the residual both shows and mends that. */
#include "problem/model/model.h"

#include <math.h>

enum { MOST_ROUNDS = 30 };

/* Shares of the solution. A correction below the first is rounding; a last one above the second
 * deserves a warning, and above the third leaves no solution to speak of. */
static const double SETTLED = 1e-13, DOUBTFUL = 1e-7, USELESS = 1e-3;

static double largest_of(size_t length, const double *values)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++)
        largest = isnan(values[i]) ? INFINITY : fmax(largest, fabs(values[i]));
    return largest;
}

static steklov_status judge(double share, steklov_error *error)
{
    if (share <= DOUBTFUL)
        return STEKLOV_OK;
    fail_with(EXIT_RUN_FAILED, error,
              "the problem, or a part of its mesh, is nearly singular: rounding changes the "
              "solution by %.0e of its size. Another number of leaves may cure that.",
              share);
    if (!(share <= USELESS))
        return STEKLOV_SINGULAR;
    fprintf(stderr, "steklov: warning: %s\n", error->message);
    error->message[0] = '\0';
    return STEKLOV_OK;
}

static steklov_status refine(const steklov_operator *op, const steklov_solver *solver,
                             size_t length, const double *rhs, double *change, double *u,
                             steklov_error *error)
{
    steklov_status status = steklov_solver_solve(solver, 1, rhs, u, NULL, error);
    double size = INFINITY;
    for (int round = 0; round < MOST_ROUNDS && status == STEKLOV_OK; round++) {
        status = steklov_operator_apply(op, u, change, error);
        for (size_t i = 0; i < length; i++)
            change[i] = rhs[i] - change[i];
        status = status ? status : steklov_solver_solve(solver, 1, change, change, NULL, error);
        const double before = size;
        size = largest_of(length, change);
        if (size <= SETTLED * largest_of(length, u) || size > before / 2)
            break;
        for (size_t i = 0; i < length; i++)
            u[i] += change[i];
    }
    return status != STEKLOV_OK || size == 0 ? status : judge(size / largest_of(length, u), error);
}

steklov_status solve_steady(const steklov_equation *equation, size_t length, double *u,
                            steklov_error *error)
{
    memory_pool scratch = {0};
    double *rhs = pool_array(&scratch, length, 2 * sizeof *rhs);
    steklov_solver *solver = NULL;
    steklov_status status =
        steklov_operator_load(equation->op, &equation->forcing, equation->boundary, 0, rhs, error);
    status = status ? status : steklov_solver_create(equation->op, NULL, &solver, error);
    status = status ? status : refine(equation->op, solver, length, rhs, rhs + length, u, error);
    steklov_solver_destroy(solver);
    pool_free(&scratch);
    return status;
}
