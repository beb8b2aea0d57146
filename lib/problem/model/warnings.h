/* What shows without a second solution that a run is wrong. Warnings go to the model's remarks. */
#ifndef MODEL_WARNINGS_H
#define MODEL_WARNINGS_H

#include "problem/model/history.h"

/* At the start: warns of a mode that may grow, and where the given boundary or initial data are not
 * those of the exact solution. */
steklov_status warn_of_data(const problem_model *m, steklov_error *error);

/* Fails if the latest output is the mesh's shortest waves, grown out of all proportion. */
steklov_status refuse_blow_up(const run_history *history, const problem_model *m,
                              steklov_error *error);

#endif
