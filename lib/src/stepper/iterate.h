/* A stage with h in the implicit table: the fixed point of G(d) = solve(rhs + gamma H(u + d)). */
#ifndef STEKLOV_ITERATE_H
#define STEKLOV_ITERATE_H

#include "stepper/step.h"

/* The memory for iterating on all unknowns of the system. */
steklov_status sk_create_iteration(const pde_system *system, memory_pool *pool,
                                   struct stage_iteration **iteration, steklov_error *error);

/* increment = that fixed point, for the step's current stage. */
steklov_status sk_iterate_stage(imex_step *step, steklov_error *error);

#endif
