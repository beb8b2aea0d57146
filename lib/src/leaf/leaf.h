/* The solver for the inside of one class of leaves, given the values on their edges. */
#ifndef STEKLOV_LEAF_H
#define STEKLOV_LEAF_H

#include "algebra/packed.h"
#include "base/classes.h"
#include "operator/operator.h"

/* The system whose interior rows are shift u + scale L u, and whose face rows are the operator's.
 * With shift = scale = 0, the interior values are held at zero and only the faces are solved for.
 */
typedef struct {
    const steklov_operator *op;
    double complex shift, scale;
    bool dense; /* look for no structure */
} linear_system;

typedef enum { LEAF_EMPTY, LEAF_DENSE, LEAF_SEPARABLE } leaf_kind;

/* One direction of a separable leaf: B u = second u'' + first u' + plain u on a grid line. */
typedef struct {
    double stretch; /* 2 / width */
    double second[MAX_Q], first[MAX_Q], plain[MAX_Q];
} line_terms;

/* B = V diag(eigenvalues) inv(V). */
typedef struct {
    size_t leaf, direction; /* where its terms come from */
    bool usable;            /* V is real and well conditioned */
    double *plain, *eigenvalues;
    line_matrix to_modes, from_modes; /* inv(V) and V */
    line_matrix ends_to_modes;        /* inv(V) times B's columns for the two ends */
    line_matrix modes_to_flux;        /* the outward derivative times V */
} line_modes;

typedef struct {
    size_t count;
    line_modes **lines;
} line_list;

typedef struct {
    memory_pool pool;
    leaf_kind kind;
    double flops; /* up and down, for one right-hand side */

    /* Dense: u = inverse f + from_edges g. */
    packed_matrix inverse, from_edges;

    /* Separable: the interior rows are factor (B_x + B_y) + constant + remainder. */
    const line_modes *lines[2];
    double complex factor;
    double *reciprocals; /* of the eigenvalues without the remainder */
    double *remainder;   /* per node, if there are sweeps */
    size_t sweeps;
} leaf_solver;

/* One right-hand side on one leaf. On the way up, `rhs` becomes `inside`, which is private to the
 * leaf solver until the way down, and `edges` receives the flux for zero edge values. On the way
 * down, `edges` holds the edge values and `inside` becomes the solution. `rhs` may be `inside`. */
typedef struct {
    size_t leaf;
    const double *rhs;
    double *inside, *edges;
} leaf_task;

/* The scratch doubles for each task of a call. */
static inline size_t sk_leaf_scratch(const steklov_operator *op)
{
    return op->reals * (2 * op->mesh->leaf_nodes + EDGES * op->mesh->face_nodes) +
           sk_work_doubles(op);
}

/* Fills the solver's two dense matrices, which the caller has reserved. */
steklov_status sk_factor_dense(const linear_system *system, size_t leaf, leaf_solver *solver,
                               memory_pool *scratch, steklov_error *error);

void sk_leaves_up(const steklov_operator *op, const leaf_solver *solver, size_t count,
                  const leaf_task *tasks, double *scratch);
void sk_leaves_down(const steklov_operator *op, const leaf_solver *solver, size_t count,
                    const leaf_task *tasks, double *scratch);

/* The Dirichlet-to-Neumann matrix: the fluxes that edge values cause when there is no right-hand
 * side. */
steklov_status sk_leaf_dtn(const linear_system *system, const leaf_solver *solver, size_t leaf,
                           memory_pool *scratch, dense_matrix *dtn, steklov_error *error);

/* ---- line_modes.c ---- */

/* Points each class of leaves that separates to its two lines, and lists the distinct ones. */
steklov_status sk_share_lines(const linear_system *system, const class_list *classes,
                              leaf_solver *solvers, memory_pool *pool, memory_pool *scratch,
                              line_list *lines, steklov_error *error);
steklov_status sk_diagonalise_line(const steklov_operator *op, line_modes *line,
                                   memory_pool *scratch, steklov_error *error);

/* ---- separable.c ---- */

/* Reads one direction's terms off the leaf. False if its derivative terms vary across the lines. */
bool sk_split_leaf(const steklov_operator *op, size_t leaf, size_t d, line_terms *line);

/* Sets solver->kind if the leaf has usable lines, and a small remainder. */
steklov_status sk_try_separable(const linear_system *system, size_t leaf, leaf_solver *solver,
                                memory_pool *scratch, steklov_error *error);

/* ---- separable_solve.c ---- */

/* One sweep for the remainder; `rhs` and `solved` are coefficients of the eigenvectors. */
void sk_sweep_modes(const steklov_operator *op, const leaf_solver *solver, const double *rhs,
                    double *solved, double *scratch);
void sk_separable_up(const steklov_operator *op, const leaf_solver *solver, const leaf_task *task,
                     double *scratch);
void sk_separable_down(const steklov_operator *op, const leaf_solver *solver, const leaf_task *task,
                       double *scratch);

#endif
