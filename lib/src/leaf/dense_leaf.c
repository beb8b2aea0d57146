#include "leaf/dense_leaf.h"

#include "algebra/vector.h"
#include "leaf/assemble.h"

#include <math.h>
#include <string.h>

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

steklov_status sk_factor_dense(const linear_system *system, size_t leaf, const dense_leaf *solver,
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
    double *sizes = sk_doubles(scratch, n);
    REQUIRE_MEMORY(scratch);

    TRY(sk_assemble_leaf(system, leaf, inner, edges, scratch, error));
    for (size_t k = 0; k < n; k++)
        sizes[k] = row_size(system, leaf, k);
    double amplification = 0;
    TRY(sk_invert(inner, sizes, &amplification, error)); /* inner = inv(A_ii) */
    if (amplification > SINGULAR_AMPLIFICATION)
        return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_RESONANCE,
                       "the leaf at (%g, %g) is resonant: with zero values on its edges, its own "
                       "problem is singular. Change the number of leaves.",
                       mesh->x[leaf * n + n / 2], mesh->y[leaf * n + n / 2]);
    sk_gemm(-1, inner, edges, 0, from_edges);

    sk_rhs_of_constant(system, leaf, rhs.entries);
    for (size_t k = 0; k < n; k++)
        sk_put(reals, sums.entries, k, 1);
    sk_gemm(1, inner, rhs, 1, sums);
    sk_impose_row_sums(from_edges, sums.entries);

    sk_pack(solver->inverse, inner, none);
    sk_pack(solver->from_edges, from_edges, none);
    return STEKLOV_OK;
}

void sk_dense_up(const steklov_operator *op, const dense_leaf *solver, size_t count,
                 const leaf_task *tasks, double *scratch)
{
    const size_t length = op->reals * op->mesh->leaf_nodes;
    double *solved = scratch + count * length;
    for (size_t t = 0; t < count; t++)
        sk_put_input(&solver->inverse, solver->inverse.columns, tasks[t].rhs, scratch + t * length);
    sk_packed_multiply(solver->inverse, count, scratch, solved);
    for (size_t t = 0; t < count; t++) {
        memcpy(tasks[t].inside, solved + t * length, length * sizeof *scratch);
        sk_leaf_flux(op, (leaf_values){op->mesh, op->reals, tasks[t].leaf, tasks[t].inside, NULL},
                     tasks[t].edges, solved + count * length);
    }
}

void sk_dense_down(const steklov_operator *op, const dense_leaf *solver, size_t count,
                   const leaf_task *tasks, double *scratch)
{
    const size_t length = op->reals * op->mesh->leaf_nodes;
    const size_t edge_length = op->reals * solver->from_edges.columns;
    double *response = scratch + count * edge_length;
    for (size_t t = 0; t < count; t++)
        sk_put_input(&solver->from_edges, solver->from_edges.columns, tasks[t].edges,
                     scratch + t * edge_length);
    sk_packed_multiply(solver->from_edges, count, scratch, response);
    for (size_t t = 0; t < count; t++)
        sk_add_to(length, response + t * length, tasks[t].inside);
}
