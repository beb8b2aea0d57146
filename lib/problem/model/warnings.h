/* How far a run can be trusted. The warnings go to the model's remarks. */
#ifndef MODEL_WARNINGS_H
#define MODEL_WARNINGS_H

#include "problem/model/history.h"

/* At the start: warns where the given boundary or initial data are not those of the exact solution,
 * and where the mesh does not resolve the factor of a second derivative. */
steklov_status warn_of_data(const problem_model *m, steklov_error *error);

/* Fails if the latest output is the mesh's shortest waves, grown out of all proportion. */
steklov_status refuse_blow_up(const run_history *history, const problem_model *m,
                              steklov_error *error);

/* At the end: warns of a mesh that is too coarse, and of an error that the mesh does not explain.
 */
void warn_of_solution(const run_history *history, const problem_model *m);

#endif
