/* Radau IIA and Gauss steps with time-dependent Dirichlet data, on [0, 2] to t = 1.
 *
 *     heat    u_t = u_xx + f           u = sin(3 x + 12 t)                    4 to 64 steps
 *     front   u_t + u u_x = 0.2 u_xx   u = 1 - tanh(1.25 (x - 1 - t)) / 2     1 to 16 steps
 *
 * With s stages, Radau IIA has order s + 2 in the slope form, and s + 1 in the stage form. The
 * mesh is 4 leaves with p = 18, as in reference/independent/collocation.csv. */
#ifndef EQUATIONS_MOVING_DATA_H
#define EQUATIONS_MOVING_DATA_H

#include "simulation.h"

/* Announces the runs to the progress meter. */
void moving_data_plan(experiment *run);

/* Returns the table NAME_collocation.csv, with the largest error of each run. */
FILE *moving_data_errors(experiment *run);

#endif
