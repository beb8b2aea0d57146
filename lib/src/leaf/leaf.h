/* Solves for the inside of a leaf, given the values on its edges. */
#ifndef STEKLOV_LEAF_H
#define STEKLOV_LEAF_H

#include "leaf/dense_leaf.h"
#include "leaf/separable.h"

/* LEAF_EMPTY holds the inside at zero. */
typedef enum { LEAF_EMPTY, LEAF_DENSE, LEAF_SEPARABLE } leaf_kind;

typedef struct {
    leaf_kind kind;
    dense_leaf dense;
    separable_leaf separable;
} leaf_solver;

/* The scratch doubles for a call with that many tasks: their values, and room for rows or sweeps.
 */
static inline size_t sk_leaf_scratch(const steklov_operator *op, size_t tasks)
{
    return tasks * op->reals * (2 * op->mesh->leaf_nodes + EDGES * op->mesh->face_nodes) +
           2 * sk_work_doubles(op);
}

/* The two halves of a solve, as leaf_task describes them, for leaves that share one solver. */
void sk_leaves_up(const steklov_operator *op, const leaf_solver *solver, size_t count,
                  const leaf_task *tasks, double *scratch);
void sk_leaves_down(const steklov_operator *op, const leaf_solver *solver, size_t count,
                    const leaf_task *tasks, double *scratch);

/* The operations in both halves, for one task. */
double sk_leaf_flops(const steklov_operator *op, const leaf_solver *solver);

/* The Dirichlet-to-Neumann matrix: flux = dtn u_e, when the right-hand side is zero. */
steklov_status sk_leaf_dtn(const linear_system *system, const leaf_solver *solver, size_t leaf,
                           memory_pool *scratch, dense_matrix *dtn, steklov_error *error);

#endif
