/* An eigenvalue problem, solved: its eigenvalues, their estimates and their modes.
 * docs/eigenvalues.md gives the reasons. */
#ifndef EIGEN_EIGEN_H
#define EIGEN_EIGEN_H

#include "problem/eigen/spectrum.h"

typedef struct {
    steklov_eigenvalue *eigenvalues;
    size_t reals;   /* in a value of a mode: 2 if the problem or any eigenvalue is complex */
    double **modes; /* all unknowns, with 1 for the largest value */
} eigen_solution;

/* Finds them, and warns of large estimates. The caller closes *s, even after a failure. */
steklov_status solve_eigenvalues(shifted_problem *s, const problem_spec *spec,
                                 const data_survey *survey, remark_list *remarks, bool estimates,
                                 eigen_solution *solution, steklov_error *error);

/* gaps = how far each of the spec's eigenvalues is from its partner in another run. It also counts
 * if the other has its k-th at another distance, as when it has found one that we have not. */
void find_eigen_gaps(const problem_spec *spec, const eigenpair *pairs, const spectrum *other,
                     double *gaps);

/* Where modes are nearly parallel, rounding moves an eigenvalue far, and all runs alike. So one of
 * two rounds fifty times as coarsely. */
static const double JITTER = 1e-14;

/* ---- modes.c ---- */

/* Sets the solution's values and modes from a spectrum, whose problem is still open. */
steklov_status take_modes(memory_pool *pool, const shifted_problem *s, const spectrum *found,
                          eigen_solution *solution, steklov_error *error);

#endif
