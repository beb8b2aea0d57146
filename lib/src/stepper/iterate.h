/* The increments of stages with h in the implicit table, as the fixed point of a map G. */
#ifndef STEKLOV_ITERATE_H
#define STEKLOV_ITERATE_H

#include "stepper/scheme.h"

/* image = G(guess). `last_image` is the result of the call before, or at first the guess itself. */
typedef steklov_status stage_map(time_step *step, const double *guess, const double *last_image,
                                 double *image, steklov_error *error);

/* The memory for iterating on that many stages at once, each with all fields of the system. */
steklov_status sk_create_iteration(const pde_system *system, size_t stages, memory_pool *pool,
                                   struct stage_iteration **iteration, steklov_error *error);

/* Takes `increments` from a first guess to the fixed point. */
steklov_status sk_iterate(time_step *step, stage_map *map, double *increments,
                          steklov_error *error);

#endif
