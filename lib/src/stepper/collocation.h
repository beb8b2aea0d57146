/* One Radau IIA or Gauss step, for the increments d_i = U_i - u of all stages at once.
 *
 * With S_j = dt (f_j + h(U_j)) / kappa at the interior nodes, the stages are coupled:
 *
 *     d_i = sum over j of a_ij (dt L (u + d_j) / kappa + S_j).
 *
 * Their *modes* w = inv(T) d are not (collocation_table.h). With tau = lambda_m dt,
 *
 *     (I - tau L / kappa) w_m = lambda_m (dt L u / kappa + (inv(T) S)_m),
 *
 * and on the faces w_m takes inv(T) times the data of face_data.h. Without S, a Gauss step is so
 * the diagonal Pade approximant of exp(dt L / kappa), in partial fractions.
 *
 * A wave solves for the modes of its velocity v instead, and those of u are tau (v + w_m):
 *
 *     (1 + mu tau - tau^2 L / inertia) w_m = the same + tau (tau L v / inertia - mu v).
 *
 * Either way the unknown is a change, and its rounding errors are in proportion to that. */
#ifndef STEKLOV_COLLOCATION_H
#define STEKLOV_COLLOCATION_H

#include "stepper/scheme.h"

/* Sets scheme->method, and starts scheme->collocation with its modes. */
steklov_status sk_choose_collocation(steklov_method family, size_t stages, memory_pool *pool,
                                     time_scheme *scheme, steklov_error *error);

/* Makes the scheme's fields, and tells its solver the shifts. */
steklov_status sk_create_collocation(time_scheme *scheme, memory_pool *pool, steklov_error *error);

/* Computes step->next, and notes its norms. */
steklov_status sk_collocation_step(time_step *step, steklov_error *error);

#endif
