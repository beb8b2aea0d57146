/* The elimination at one box. Its front has the faces s that it eliminates and e that it keeps,
 * and the sum T of its children's Dirichlet-to-Neumann matrices. With r_s for what is left of the
 * right-hand side once the fluxes from within are taken off:
 *
 *     factor   T_box = T_ee - T_es inv(T_ss) T_se,     the Schur complement;
 *     up       y = inv(T_ss) r_s,   flux_e += T_es inv(T_ss) r_s;
 *     down     u_s = y - inv(T_ss) T_se u_e.
 */
#ifndef STEKLOV_MERGE_H
#define STEKLOV_MERGE_H

#include "algebra/packed.h"
#include "leaf/system.h"
#include "solver/tree.h"

enum { UP, DOWN, PASSES };

/* matrix[UP] = [inv(T_ss); T_es inv(T_ss)], and matrix[DOWN] = -inv(T_ss) T_se. */
typedef struct {
    packed_matrix matrix[PASSES];
} box_solver;

/* Turns a leaf's Dirichlet-to-Neumann matrix into its share of the rows of its faces: those of
 * hanging faces and of boundary conditions are more than the flux. */
void sk_fit_to_faces(const steklov_operator *op, size_t leaf, dense_matrix dtn);

/* block[1][1] -= T_es inv(T_ss) T_se, for the blocks [T_ss, T_se; T_es, T_ee], and stores the two
 * matrices of a solve. `sizes` and *amplification are those of sk_invert. */
steklov_status sk_eliminate(dense_matrix block[2][2], const double *sizes, const box_solver *solver,
                            double *amplification, memory_pool *scratch, steklov_error *error);

/* Fills the solver, and schur = T_box, from the matrices of the box's two children, or of its one
 * leaf. The caller has reserved both, and `schur` is zero. */
steklov_status sk_merge(const linear_system *system, const tree_box *box,
                        const dense_matrix parts[2], const box_solver *solver, dense_matrix schur,
                        memory_pool *scratch, steklov_error *error);

#endif
