#include "leaf/leaf.h"

#include <string.h>

void sk_leaves_up(const steklov_operator *op, const leaf_solver *solver, size_t count,
                  const leaf_task *tasks, double *scratch)
{
    switch (solver->kind) {
    case LEAF_DENSE:
        sk_dense_up(op, &solver->dense, count, tasks, scratch);
        break;
    case LEAF_SEPARABLE:
        sk_separable_up(op, &solver->separable, count, tasks, scratch);
        break;
    case LEAF_EMPTY:
        for (size_t t = 0; t < count; t++)
            memset(tasks[t].edges, 0, op->reals * EDGES * op->mesh->face_nodes * sizeof(double));
        break;
    }
}

void sk_leaves_down(const steklov_operator *op, const leaf_solver *solver, size_t count,
                    const leaf_task *tasks, double *scratch)
{
    switch (solver->kind) {
    case LEAF_DENSE:
        sk_dense_down(op, &solver->dense, count, tasks, scratch);
        break;
    case LEAF_SEPARABLE:
        sk_separable_down(op, &solver->separable, count, tasks, scratch);
        break;
    case LEAF_EMPTY:
        break;
    }
}

double sk_leaf_flops(const steklov_operator *op, const leaf_solver *solver)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t reals = op->reals, n = mesh->leaf_nodes, q = mesh->basis.q;
    if (solver->kind == LEAF_DENSE)
        return (double)(2 * reals * reals * n * (n + mesh->edges_per_leaf * mesh->face_nodes));
    if (solver->kind == LEAF_SEPARABLE)
        return (double)(reals * n * (8 * q + 34 + solver->separable.sweeps * (16 * q + 10)));
    return 0;
}

/* Column k is the flux of the solution whose edge values are unit vector k. */
steklov_status sk_leaf_dtn(const linear_system *system, const leaf_solver *solver, size_t leaf,
                           memory_pool *scratch, dense_matrix *dtn, steklov_error *error)
{
    const steklov_operator *op = system->op;
    const steklov_mesh *mesh = op->mesh;
    const size_t reals = op->reals, n = mesh->edges_per_leaf * mesh->face_nodes;
    *dtn = sk_matrix(scratch, reals, n, n);
    double *work = sk_doubles(scratch, 2 * sk_leaf_scratch(op, 1));
    REQUIRE_MEMORY(scratch);
    double *inside = work + sk_leaf_scratch(op, 1), *unit = inside + reals * mesh->leaf_nodes;
    for (size_t k = 0; k < n; k++) {
        memset(inside, 0, reals * mesh->leaf_nodes * sizeof *inside);
        unit[reals * k] = 1;
        sk_leaves_down(op, solver, 1, &(leaf_task){leaf, NULL, inside, unit}, work);
        sk_leaf_flux(op, (leaf_values){mesh, reals, leaf, inside, unit}, sk_entry(*dtn, 0, k),
                     work);
        unit[reals * k] = 0;
    }
    if (solver->kind != LEAF_EMPTY) {
        double sums[EDGE_DOUBLES];
        sk_rhs_of_constant(system, leaf, inside);
        sk_leaves_up(op, solver, 1, &(leaf_task){leaf, inside, inside, sums}, work);
        sk_impose_row_sums(*dtn, sums);
    }
    return STEKLOV_OK;
}
