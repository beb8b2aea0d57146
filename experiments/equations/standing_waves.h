/* Two equations on [0, pi]^2 with u = 0 on the walls, which turn each mode at its own frequency:
 *
 *     psi = sum over four modes of a exp(-i omega t) sin(m x) sin(n y).
 *
 *     wave          u_tt = u_xx + u_yy           u = Re psi    omega = sqrt(m^2 + n^2)
 *     schrodinger   i u_t = -(u_xx + u_yy) / 2   u = psi       omega = (m^2 + n^2) / 2
 */
#ifndef EQUATIONS_STANDING_WAVES_H
#define EQUATIONS_STANDING_WAVES_H

#include "simulation.h"

/* Their initial data are the exact solution, at any time. */
extern const problem standing_wave, standing_schrodinger;

/* |u - exact| / |exact| in the L2 norm, at the present time. */
double standing_error(const simulation *sim);

/* What the equation conserves: a wave's energy, the integral of u_t^2 - u L u, or else the L2 norm.
 * On Legendre nodes the integrals are Gauss's rule, in which the discrete L is symmetric too. */
double standing_invariant(const simulation *sim);

#endif
