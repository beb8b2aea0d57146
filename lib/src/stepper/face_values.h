/* Face values that fit a state's interior values, where no stage has found them. */
#ifndef STEKLOV_FACE_VALUES_H
#define STEKLOV_FACE_VALUES_H

#include "stepper/equations.h"

/* Corrects the face values of all unknowns u, so that they meet the face rows at time t, or with
 * `keep_kinks` those on the boundary. */
steklov_status sk_meet_face_rows(const pde_system *system, double t, bool keep_kinks, double *u,
                                 steklov_error *error);

/* The same for the velocities, with g_t found from g between t and t + span. */
steklov_status sk_meet_velocity_rows(const pde_system *system, double t, double span, double *u,
                                     steklov_error *error);

#endif
