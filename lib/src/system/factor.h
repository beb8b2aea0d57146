/* Newton's matrix is K + sigma M + sigma^2 N, with the derivatives of the rows in u, u_t and u_tt,
 * for a *rate* sigma that may be complex. Each leaf eliminates its inside as a box does its faces,
 * and the merge tree of solver/ does the rest. */
#ifndef STEKLOV_SYSTEM_FACTOR_H
#define STEKLOV_SYSTEM_FACTOR_H

#include "solver/solver.h"
#include "system/residual.h"

/* Unknowns that belong to no node, with their rows: see border.c. */
typedef struct {
    size_t count;
    double **rows, **responses;
    dense_matrix inverse;
    double *values; /* of the last solve */
} system_border;

/* The factorization for one rate. Its vectors hold scalars of `reals` doubles. */
typedef struct {
    const steklov_system *system;
    size_t reals;
    box_solver *leaves;
    double *pins; /* per component: what was added to one entry of the diagonal, for the border */
    steklov_operator shell;
    given_leaves given;
    steklov_solver *tree;
    system_border border;

    face_problem faces; /* the rest is room for a solve */
    double *insides, *scratch;
} system_factor;

/* Starts as {0}. */
typedef struct {
    memory_pool pool;
    size_t count;
    system_factor of[STEKLOV_MOST_COLLOCATION_STAGES];
    double **row_sums; /* per component, a vector: the sums of |K| over its columns */
    steklov_operator
        *stand_in; /* NULL as a rule; else each factor is just a tree for this, with scratch */
} system_factors;

typedef struct {
    size_t count;
    double complex rates[STEKLOV_MOST_COLLOCATION_STAGES];
    const double *diagonal; /* NULL, or per component what is added at the interior nodes */
} matrix_choice;

/* Replaces the factors. A zero pivot gives STEKLOV_SINGULAR; a tiny one is the caller's to notice.
 */
steklov_status sk_factor_system(const system_jacobian *jacobian, const matrix_choice *choice,
                                system_factors *factors, steklov_error *error);
void sk_release_factors(system_factors *factors);
size_t sk_factors_bytes(const system_factors *factors);

/* ---- solve.c ---- */

/* Gives a factor with its tree the room for a solve. Failure shows in the pool. */
void sk_reserve_solve(system_factor *factor, memory_pool *pool);

/* vector = inv(matrix) vector: without the border, and with it. */
void sk_solve_nodes(const system_factor *factor, double *vector);
void sk_solve_system(const system_factor *factor, double *vector);

/* ---- border.c ---- */

/* Whether the system has a border. Its matrix then needs pins. */
bool sk_has_border(const steklov_system *system);

/* The interior node at which each component is pinned. */
static inline size_t sk_pinned_node(const steklov_mesh *mesh)
{
    return mesh->leaf_count / 2 * mesh->leaf_nodes + mesh->leaf_nodes / 2;
}

steklov_status sk_factor_border(const system_jacobian *jacobian, system_factor *factor,
                                memory_pool *pool, steklov_error *error);

/* Corrects a solution without the border for it. */
void sk_apply_border(const system_factor *factor, double *vector);

/* The constant that the last solve added to the equation of a component, if that floats. */
double complex sk_border_constant(const system_factor *factor, size_t component);

#endif
