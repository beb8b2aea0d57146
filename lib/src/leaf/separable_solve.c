/* Solves on the leaves of separable.c. */
#include "algebra/vector.h"
#include "leaf/separable.h"

/* out = (x (x) y) in, for matrices along x and along y. out may be in. */
static void transform(const steklov_operator *op, const line_matrix *x, const line_matrix *y,
                      const double *in, double *between, double *out)
{
    sk_along(sk_leaf_lines(op->mesh, op->reals, STEKLOV_X), x, 1, in, ASSIGN, between);
    sk_along(sk_leaf_lines(op->mesh, op->reals, STEKLOV_Y), y, 1, between, ASSIGN, out);
}

void sk_sweep_modes(const steklov_operator *op, const separable_leaf *solver, const double *rhs,
                    double *solved, double *scratch)
{
    const line_modes *const *modes = solver->lines;
    const size_t reals = op->reals, n = op->mesh->leaf_nodes;
    transform(op, &modes[0]->from_modes, &modes[1]->from_modes, solved, scratch, solved);
    sk_multiply(reals, n, solver->remainder, solved, solved);
    transform(op, &modes[0]->to_modes, &modes[1]->to_modes, solved, scratch, solved);
    sk_combine_two(reals * n, 1, rhs, -1, solved, scratch);
    sk_multiply(reals, n, solver->reciprocals, scratch, solved);
}

/* Solves in the basis of eigenvectors, and returns the solution, which lies in the scratch. */
static double *solve_modes(const steklov_operator *op, const separable_leaf *solver,
                           const double *rhs, double *scratch)
{
    const size_t length = op->reals * op->mesh->leaf_nodes;
    double *solved = scratch + length;
    sk_multiply(op->reals, op->mesh->leaf_nodes, solver->reciprocals, rhs, solved);
    if (sk_sweep_in_singles(op, solver, rhs, solved, solved + length))
        return solved;
    for (size_t sweep = 0; sweep < solver->sweeps; sweep++)
        sk_sweep_modes(op, solver, rhs, solved, scratch);
    return solved;
}

/* inside = the right-hand side as coefficients of the eigenvectors, and edges = the flux. */
static void leaf_up(const steklov_operator *op, const separable_leaf *solver, const leaf_task *task,
                    double *scratch)
{
    const line_modes *const *modes = solver->lines;
    const size_t reals = op->reals;
    transform(op, &modes[0]->to_modes, &modes[1]->to_modes, task->rhs, scratch, task->inside);
    const double *solved = solve_modes(op, solver, task->inside, scratch);
    for (size_t d = 0; d < 2; d++) {
        const grid_lines lines = sk_leaf_lines(op->mesh, reals, d);
        double in_modes[EDGE_DOUBLES / 2], grid[EDGE_DOUBLES / 2];
        sk_along(lines, &modes[d]->modes_to_flux, 1, solved, ASSIGN, in_modes);
        sk_along((grid_lines){reals, 1 - d, 2}, &modes[1 - d]->from_modes, 1, in_modes, ASSIGN,
                 grid);
        sk_grid_as_edges(lines, grid, task->edges + 2 * d * reals * lines.count);
    }
}

/* Moves the edge values to the right-hand side in `inside`, and solves there. */
static void leaf_down(const steklov_operator *op, const separable_leaf *solver,
                      const leaf_task *task, double *scratch)
{
    const line_modes *const *modes = solver->lines;
    const size_t reals = op->reals;
    for (size_t d = 0; d < 2; d++) {
        const grid_lines lines = sk_leaf_lines(op->mesh, reals, d);
        double in_modes[EDGE_DOUBLES / 2], grid[EDGE_DOUBLES / 2];
        const double *ends =
            sk_edges_as_grid(lines, task->edges + 2 * d * reals * lines.count, grid);
        sk_along((grid_lines){reals, 1 - d, 2}, &modes[1 - d]->to_modes, 1, ends, ASSIGN, in_modes);
        sk_scale(reals, 2 * lines.count, solver->factor, in_modes, in_modes);
        sk_along(lines, &modes[d]->ends_to_modes, -1, in_modes, ADD, task->inside);
    }
    transform(op, &modes[0]->from_modes, &modes[1]->from_modes,
              solve_modes(op, solver, task->inside, scratch), scratch, task->inside);
}

void sk_separable_up(const steklov_operator *op, const separable_leaf *solver, size_t count,
                     const leaf_task *tasks, double *scratch)
{
    for (size_t t = 0; t < count; t++) {
        if (t + 1 < count)
            sk_prefetch(tasks[t + 1].rhs, op->reals * op->mesh->leaf_nodes);
        leaf_up(op, solver, &tasks[t], scratch);
    }
}

void sk_separable_down(const steklov_operator *op, const separable_leaf *solver, size_t count,
                       const leaf_task *tasks, double *scratch)
{
    for (size_t t = 0; t < count; t++) {
        if (t + 1 < count)
            sk_prefetch(tasks[t + 1].inside, op->reals * op->mesh->leaf_nodes);
        leaf_down(op, solver, &tasks[t], scratch);
    }
}
