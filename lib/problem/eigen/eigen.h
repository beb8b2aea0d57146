/* An eigenvalue problem, solved: its eigenvalues, their estimates and their modes.
 * docs/eigenvalues.md gives the reasons. */
#ifndef EIGEN_EIGEN_H
#define EIGEN_EIGEN_H

#include "problem/eigen/spectrum.h"

/* In the pool of the spec's formulas. */
typedef struct {
    steklov_eigenvalue *eigenvalues;
    size_t reals;   /* in a value of a mode: 2 if the problem or any eigenvalue is complex */
    double **modes; /* all unknowns, with 1 for the largest value */
} eigen_solution;

/* Finds them, and warns of large estimates. The caller closes *s, even after a failure. */
steklov_status solve_eigenvalues(shifted_problem *s, const problem_spec *spec,
                                 const data_survey *survey, remark_list *remarks, bool estimates,
                                 eigen_solution *solution, steklov_error *error);

/* ---- modes.c ---- */

/* Sets the solution's values and modes from a spectrum, whose problem is still open. */
steklov_status take_modes(const shifted_problem *s, const spectrum *found, eigen_solution *solution,
                          steklov_error *error);

#endif
