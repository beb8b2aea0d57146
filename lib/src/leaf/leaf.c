/* The dense leaf solver, which serves every operator; and the calls that serve every kind. */
#include "leaf/leaf.h"

#include "algebra/vector.h"

#include <math.h>
#include <string.h>

/* The interior rows: `inner` holds their columns for the inner nodes, `edges` those for the edges.
 */
static void assemble_rows(const linear_system *system, size_t leaf, dense_matrix inner,
                          dense_matrix edges, double *unit, double *work)
{
    const steklov_operator *op = system->op;
    const size_t reals = op->reals;
    for (size_t k = 0; k < inner.columns + edges.columns; k++) {
        const bool is_inner = k < inner.columns;
        const size_t j = is_inner ? k : k - inner.columns;
        double *column = sk_entry(is_inner ? inner : edges, 0, j);
        unit[reals * j] = 1;
        sk_leaf_rows(
            op,
            (leaf_values){op->mesh, reals, leaf, is_inner ? unit : NULL, is_inner ? NULL : unit},
            column, work);
        unit[reals * j] = 0;
        sk_scale(reals, inner.rows, system->scale, column, column);
        if (is_inner)
            sk_add(reals, column, j, system->shift);
    }
}

/* The moduli of the terms on the diagonal, which may cancel there. */
static double row_size(const linear_system *system, size_t leaf, size_t k)
{
    const steklov_operator *op = system->op;
    const steklov_mesh *mesh = op->mesh;
    double size = cabs(sk_term_at(op, TERM_U, leaf, k));
    for (size_t d = 0; d < mesh->dimension; d++) {
        const size_t i = d == STEKLOV_X ? k % mesh->basis.q : k / mesh->basis.q;
        const double stretch = 2 / mesh->leaves[leaf].width[d];
        size += cabs(sk_term_at(op, TERM_XX + d, leaf, k)) * stretch * stretch *
                fabs(*sk_line_entry(mesh->basis.second.inner, i, i));
    }
    return cabs(system->shift) + cabs(system->scale) * size;
}

/* With 1 on the edges and no right-hand side, u - 1 is small, is zero on the edges, and has this
 * right-hand side. */
static void rhs_of_constant(const linear_system *system, size_t leaf, double *rhs)
{
    const steklov_operator *op = system->op;
    for (size_t k = 0; k < op->mesh->leaf_nodes; k++)
        sk_put(op->reals, rhs, k, -system->shift - system->scale * sk_term_at(op, TERM_U, leaf, k));
}

steklov_status sk_factor_dense(const linear_system *system, size_t leaf, leaf_solver *solver,
                               memory_pool *scratch, steklov_error *error)
{
    const steklov_mesh *mesh = system->op->mesh;
    const size_t reals = system->op->reals, n = mesh->leaf_nodes;
    const size_t edge_nodes = mesh->edges_per_leaf * mesh->face_nodes;
    const dense_matrix inner = sk_matrix(scratch, reals, n, n), none = {.reals = reals};
    const dense_matrix edges = sk_matrix(scratch, reals, n, edge_nodes);
    const dense_matrix from_edges = sk_matrix(scratch, reals, n, edge_nodes);
    const dense_matrix rhs = sk_matrix(scratch, reals, n, 1),
                       sums = sk_matrix(scratch, reals, n, 1);
    double *unit = sk_doubles(scratch, reals * (n + edge_nodes)), *sizes = sk_doubles(scratch, n),
           *work = sk_doubles(scratch, sk_work_doubles(system->op));
    REQUIRE_MEMORY(scratch);

    assemble_rows(system, leaf, inner, edges, unit, work);
    for (size_t k = 0; k < n; k++)
        sizes[k] = row_size(system, leaf, k);
    double amplification = 0;
    TRY(sk_invert(inner, sizes, &amplification, error));
    if (amplification > SINGULAR_AMPLIFICATION)
        return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_RESONANCE,
                       "the leaf at (%g, %g) is resonant: with zero values on its edges, its own "
                       "problem is singular. Change the number of leaves.",
                       mesh->x[leaf * n + n / 2], mesh->y[leaf * n + n / 2]);
    sk_gemm(-1, inner, edges, 0, from_edges);
    rhs_of_constant(system, leaf, rhs.entries);
    for (size_t k = 0; k < n; k++)
        sk_put(reals, sums.entries, k, 1);
    sk_gemm(1, inner, rhs, 1, sums);
    sk_impose_row_sums(from_edges, sums.entries);

    solver->flops = (double)(2 * reals * reals * n * (n + edge_nodes));
    sk_pack(solver->inverse, inner, none);
    sk_pack(solver->from_edges, from_edges, none);
    return STEKLOV_OK;
}

static void dense_up(const steklov_operator *op, const leaf_solver *solver, size_t count,
                     const leaf_task *tasks, double *scratch)
{
    const size_t length = op->reals * op->mesh->leaf_nodes;
    double *solved = scratch + count * length;
    for (size_t t = 0; t < count; t++)
        sk_stage_values(&solver->inverse, solver->inverse.columns, tasks[t].rhs, false,
                        scratch + t * length);
    sk_packed_multiply(solver->inverse, count, scratch, solved);
    for (size_t t = 0; t < count; t++) {
        memcpy(tasks[t].inside, solved + t * length, length * sizeof *scratch);
        sk_leaf_flux(op, (leaf_values){op->mesh, op->reals, tasks[t].leaf, tasks[t].inside, NULL},
                     tasks[t].edges, solved + count * length);
    }
}

static void dense_down(const steklov_operator *op, const leaf_solver *solver, size_t count,
                       const leaf_task *tasks, double *scratch)
{
    const size_t length = op->reals * op->mesh->leaf_nodes;
    const size_t edge_length = op->reals * solver->from_edges.columns;
    double *response = scratch + count * edge_length;
    for (size_t t = 0; t < count; t++)
        sk_stage_values(&solver->from_edges, solver->from_edges.columns, tasks[t].edges, false,
                        scratch + t * edge_length);
    sk_packed_multiply(solver->from_edges, count, scratch, response);
    for (size_t t = 0; t < count; t++)
        sk_add_to(length, response + t * length, tasks[t].inside);
}

void sk_leaves_up(const steklov_operator *op, const leaf_solver *solver, size_t count,
                  const leaf_task *tasks, double *scratch)
{
    if (solver->kind == LEAF_DENSE)
        dense_up(op, solver, count, tasks, scratch);
    for (size_t t = 0; solver->kind == LEAF_SEPARABLE && t < count; t++) {
        if (t + 1 < count)
            sk_prefetch(tasks[t + 1].rhs, op->reals * op->mesh->leaf_nodes);
        sk_separable_up(op, solver, &tasks[t], scratch);
    }
    for (size_t t = 0; solver->kind == LEAF_EMPTY && t < count; t++)
        memset(tasks[t].edges, 0, op->reals * EDGES * op->mesh->face_nodes * sizeof *scratch);
}

void sk_leaves_down(const steklov_operator *op, const leaf_solver *solver, size_t count,
                    const leaf_task *tasks, double *scratch)
{
    if (solver->kind == LEAF_DENSE)
        dense_down(op, solver, count, tasks, scratch);
    for (size_t t = 0; solver->kind == LEAF_SEPARABLE && t < count; t++) {
        if (t + 1 < count)
            sk_prefetch(tasks[t + 1].inside, op->reals * op->mesh->leaf_nodes);
        sk_separable_down(op, solver, &tasks[t], scratch);
    }
}

steklov_status sk_leaf_dtn(const linear_system *system, const leaf_solver *solver, size_t leaf,
                           memory_pool *scratch, dense_matrix *dtn, steklov_error *error)
{
    const steklov_operator *op = system->op;
    const steklov_mesh *mesh = op->mesh;
    const size_t reals = op->reals, n = mesh->edges_per_leaf * mesh->face_nodes;
    *dtn = sk_matrix(scratch, reals, n, n);
    double *work = sk_doubles(scratch, 2 * sk_leaf_scratch(op));
    REQUIRE_MEMORY(scratch);
    double *inside = work + sk_leaf_scratch(op), *unit = inside + reals * mesh->leaf_nodes;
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
        rhs_of_constant(system, leaf, inside);
        sk_leaves_up(op, solver, 1, &(leaf_task){leaf, inside, inside, sums}, work);
        sk_impose_row_sums(*dtn, sums);
    }
    return STEKLOV_OK;
}
