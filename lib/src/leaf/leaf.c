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

/* The columns of the DtN matrix that are found together. */
enum { COLUMNS_AT_ONCE = 8 };

/* Column k of dtn = the flux of the solution whose edge values are unit vector k, for `count`
 * columns from `first` on. `values` is room for that many solutions, with their edges. */
static void find_columns(const steklov_operator *op, const leaf_solver *solver, size_t leaf,
                         dense_matrix dtn, size_t first, size_t count, double *values, double *work)
{
    const size_t reals = op->reals, inner = reals * op->mesh->leaf_nodes;
    const size_t length = inner + reals * dtn.rows;
    leaf_task tasks[COLUMNS_AT_ONCE] = {{0}};
    memset(values, 0, count * length * sizeof *values);
    for (size_t t = 0; t < count; t++) {
        tasks[t] = (leaf_task){leaf, NULL, values + t * length, values + t * length + inner};
        tasks[t].edges[reals * (first + t)] = 1;
    }
    sk_leaves_down(op, solver, count, tasks, work);
    for (size_t t = 0; t < count; t++)
        sk_leaf_flux(op, (leaf_values){op->mesh, reals, leaf, tasks[t].inside, tasks[t].edges},
                     sk_entry(dtn, 0, first + t), work);
}

steklov_status sk_leaf_dtn(const linear_system *system, const leaf_solver *solver, size_t leaf,
                           memory_pool *scratch, dense_matrix *dtn, steklov_error *error)
{
    const steklov_operator *op = system->op;
    const steklov_mesh *mesh = op->mesh;
    const size_t reals = op->reals, n = mesh->edges_per_leaf * mesh->face_nodes;
    *dtn = sk_matrix(scratch, reals, n, n);
    double *inside = sk_doubles(scratch, COLUMNS_AT_ONCE * reals * (mesh->leaf_nodes + n));
    double *work = sk_doubles(scratch, sk_leaf_scratch(op, COLUMNS_AT_ONCE));
    REQUIRE_MEMORY(scratch);
    for (size_t k = 0; k < n; k += COLUMNS_AT_ONCE)
        find_columns(op, solver, leaf, *dtn, k, sk_min(COLUMNS_AT_ONCE, n - k), inside, work);
    if (solver->kind != LEAF_EMPTY) {
        double sums[EDGE_DOUBLES];
        sk_rhs_of_constant(system, leaf, inside);
        sk_leaves_up(op, solver, 1, &(leaf_task){leaf, inside, inside, sums}, work);
        sk_impose_row_sums(*dtn, sums);
    }
    return STEKLOV_OK;
}
