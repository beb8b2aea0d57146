/* The two stages of a factorization, and the loop over classes that they share. */
#ifndef STEKLOV_FACTOR_H
#define STEKLOV_FACTOR_H

#include "solver/solver.h"

/* The threads that factor, and the memory that they hold. */
typedef struct {
    int threads;
    size_t held, peak; /* in bytes: now, and at most */
} factor_team;

/* The work on one class, or one line. */
typedef struct {
    size_t index;
    memory_pool scratch; /* freed afterwards */
    size_t kept_bytes;   /* what the work leaves behind, for the statistics */
} factor_task;

typedef steklov_status factor_work(void *context, factor_task *task, steklov_error *error);

/* Does the work for indices[0..count), or for 0..count if that is NULL, side by side
 * (factor_team.c). */
steklov_status sk_for_classes(factor_team *team, size_t count, const size_t *indices,
                              factor_work *work, void *context, steklov_error *error);

/* Fills solver->leaves (factor_leaves.c). */
steklov_status sk_factor_leaves(steklov_solver *solver, factor_team *team, steklov_error *error);

/* Fills solver->boxes, from the leaves up to the root (factor_boxes.c). */
steklov_status sk_factor_boxes(steklov_solver *solver, factor_team *team, steklov_error *error);

#endif
