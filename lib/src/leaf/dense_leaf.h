/* The paper's leaf solver, which serves every operator. The leaf's interior rows are
 * A_ii u_i + A_ie u_e = f, for its inner nodes i and its edge nodes e. */
#ifndef STEKLOV_DENSE_LEAF_H
#define STEKLOV_DENSE_LEAF_H

#include "algebra/packed.h"
#include "leaf/system.h"

/* u_i = inverse f + from_edges u_e. */
typedef struct {
    packed_matrix inverse;    /* inv(A_ii) */
    packed_matrix from_edges; /* -inv(A_ii) A_ie */
} dense_leaf;

/* Fills the two matrices, which the caller has reserved. */
steklov_status sk_factor_dense(const linear_system *system, size_t leaf, const dense_leaf *solver,
                               memory_pool *scratch, steklov_error *error);

/* inside = inverse rhs, and edges = its flux. */
void sk_dense_up(const steklov_operator *op, const dense_leaf *solver, size_t count,
                 const leaf_task *tasks, double *scratch);

/* inside += from_edges edges. */
void sk_dense_down(const steklov_operator *op, const dense_leaf *solver, size_t count,
                   const leaf_task *tasks, double *scratch);

#endif
