/* The ground state of the harmonic oscillator, over one period:
 *
 *     i u_t = -(u_xx + u_yy) / 2 + (x^2 + y^2) u / 2   on [-8, 8]^2, u = 0 on the boundary,
 *     u = pi^(-1/4) exp(-i t) exp(-(x^2 + y^2) / 2),   0 <= t <= 2 pi.
 */
#ifndef EQUATIONS_HARMONIC_H
#define EQUATIONS_HARMONIC_H

#include "simulation.h"

extern const problem harmonic_oscillator;

/* The largest error over the nodes at t = 2 pi, of u and of its real part. */
typedef struct {
    double modulus, real_part;
} harmonic_error;

/* Makes `count` runs with grid.steps, twice as many, and so on. Gives the error of each in `plain`,
 * and in extrapolated[k] that of the first k + 1 combined by Richardson extrapolation. */
void harmonic_errors(experiment *run, resolution grid, size_t count, harmonic_error *plain,
                     harmonic_error *extrapolated);

/* simulation_plan for those runs. */
void harmonic_plan(experiment *run, resolution grid, size_t count);

/* The largest error over the nodes at t = 2 pi, were the steps exact. The discrete equation
 * separates as the equation does, so its solution is a product of two on a line. There the steps
 * are cheap enough to follow the mesh's short waves, which hold a few per cent of this error. */
double harmonic_space_error(experiment *run, int p, int leaves);
void harmonic_plan_space_error(experiment *run, int p, int leaves);

#endif
