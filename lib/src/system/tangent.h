/* The Jacobian on one leaf, by the chain rule: how its rows answer a change of one argument. As for
 * an operator, a column of a matrix is that answer to a unit vector. */
#ifndef STEKLOV_TANGENT_H
#define STEKLOV_TANGENT_H

#include "system/residual.h"

/* Each array has the leaf's points, with the edges after the inside. */
typedef struct {
    const system_jacobian *jacobian;
    const steklov_system *system;
    size_t leaf;

    /* The change, of one component or integral. NULL stands for zero. */
    size_t index;
    const double *change[ARGUMENTS];

    double **rows; /* the answer, per component */

    double **unit, *ones; /* a unit vector and its gradient */
    double **flux, **divergence, *scratch;
    leaf_array *on_leaf; /* per component, and then per flux */
} leaf_tangent;

/* Set its leaf before use. Failure shows in the pool. */
leaf_tangent sk_leaf_tangent(const system_jacobian *jacobian, memory_pool *pool);

/* The change is 1 at one point, in u and so in its gradient, for a component that is yet to be
 * chosen. On an edge, the point is that of its face, or of the whole one from which that hangs. */
void sk_change_point(leaf_tangent *tangent, size_t point);

/* The change is 1 at all points, in a derivative in t or in an integral. */
void sk_change_everywhere(leaf_tangent *tangent, steklov_argument argument);

/* rows = the answer to that change in this component or integral. */
void sk_find_answer(leaf_tangent *tangent, size_t index);

/* The answer of integral j to the change in this component. */
double sk_answer_of_integral(const leaf_tangent *tangent, size_t index, size_t j);

#endif
