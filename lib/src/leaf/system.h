/* The linear system that a solver factors, and the work on one leaf that a solve hands out. */
#ifndef STEKLOV_SYSTEM_H
#define STEKLOV_SYSTEM_H

#include "algebra/dense.h"
#include "operator/operator.h"

/* Leaves that the caller has eliminated, so that only the faces are left. Each face holds the
 * values of one unknown after the other. A first reader can skip this; system/factor.c makes it. */
typedef struct {
    size_t unknowns;
    const dense_matrix *dtn; /* per leaf: its share of the rows of its faces */
    const double *row_sizes; /* per face value, for the choice of pivots */
} given_leaves;

/* The system whose interior rows are shift u + scale L u, and whose face rows are the operator's.
 * With shift = scale = 0, the interior values are held at zero and only the faces are solved for.
 */
typedef struct {
    const steklov_operator *op;
    double complex shift, scale;
    bool dense;                /* look for no structure */
    const given_leaves *given; /* NULL as a rule; else shift = scale = 0 */
} linear_system;

/* The values on one face. */
static inline size_t sk_values_per_face(const linear_system *system)
{
    return (system->given ? system->given->unknowns : 1) * system->op->mesh->face_nodes;
}

/* One right-hand side on one leaf.
 *   Up:   `inside` takes in `rhs`, in a form that the leaf solver chooses, and `edges` receives the
 *         flux of the solution with zero edge values.
 *   Down: `edges` holds the edge values, and `inside` becomes the solution.
 * `rhs` may be `inside`. */
typedef struct {
    size_t leaf;
    const double *rhs;
    double *inside, *edges;
} leaf_task;

/* With 1 on the edges and no right-hand side, u - 1 is small, is zero on the edges, and has this
 * one. */
static inline void sk_rhs_of_constant(const linear_system *system, size_t leaf, double *rhs)
{
    const steklov_operator *op = system->op;
    for (size_t k = 0; k < op->mesh->leaf_nodes; k++)
        sk_put(op->reals, rhs, k, -system->shift - system->scale * sk_term_at(op, TERM_U, leaf, k));
}

#endif
