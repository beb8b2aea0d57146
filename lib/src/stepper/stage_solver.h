/* Solves the systems of the implicit stages: with tau = lambda dt for each *shift* lambda,
 *
 *     I - tau L / kappa,    or for a wave    (1 + mu tau) I - tau^2 L / inertia.
 *
 * A pair has the one shift gamma. The factorizations are kept by dt, within a budget of memory. */
#ifndef STEKLOV_STAGE_SOLVER_H
#define STEKLOV_STAGE_SOLVER_H

#include "stepper/equations.h"

enum { CACHE_ENTRIES = 64 };

/* The factorizations for one size of step. */
typedef struct {
    double dt; /* 0 if the entry is free */
    bool landing;
    size_t last_use, bytes;
    steklov_solver **solvers; /* per shift and group */
    memory_pool operators;    /* those that a damping function has changed */
} cache_entry;

typedef struct {
    const pde_system *system;
    size_t shift_count;
    double complex shifts[STEKLOV_MOST_COLLOCATION_STAGES];
    bool dense;
    size_t budget; /* in bytes */

    const steklov_operator **complex_ops; /* per group, if a shift is complex */

    cache_entry entries[CACHE_ENTRIES];
    const cache_entry *current;
    size_t uses;
    size_t solves, factorizations, evictions, bytes; /* as in steklov_stepper_statistics */

    const double **rhs; /* the arguments of one group's solve */
    double **solutions;
    memory_pool workspace_pool;
    double *workspace;
} stage_solver;

/* Set the first five members, and zero the rest. Destroy it even after a failure. */
steklov_status sk_create_stage_solver(stage_solver *solver, memory_pool *pool,
                                      steklov_error *error);
void sk_destroy_stage_solver(stage_solver *solver);

/* Factors for this step, unless that has been done. A `landing` step is not expected to recur. */
steklov_status sk_use_step_size(stage_solver *solver, double dt, bool landing,
                                steklov_error *error);

/* The doubles in a scalar of the system with that shift. A complex one makes it complex. */
static inline size_t sk_shift_reals(const stage_solver *solver, size_t shift)
{
    return cimag(solver->shifts[shift]) != 0 ? 2 : solver->system->reals;
}

/* increment = (the system with that shift) \ rhs, for all unknowns; the two may be one array. */
void sk_solve_stage(stage_solver *solver, size_t shift, const double *rhs, double *increment);

#endif
