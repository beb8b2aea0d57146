/* Whether a system is well posed where it was linearised, by its answer to short waves. */
#ifndef STEKLOV_POSED_H
#define STEKLOV_POSED_H

#include "system/residual.h"

/* Fails with STEKLOV_BAD_INPUT if they grow without bound, or if the second derivatives are not
 * elliptic. */
steklov_status sk_check_posed(const system_jacobian *jacobian, steklov_error *error);

/* The mean factor of a component's own u_xx and u_yy in its equation. */
double sk_mean_diffusivity(const system_jacobian *jacobian, size_t component);

#endif
