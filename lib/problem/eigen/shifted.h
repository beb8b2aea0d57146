/* Shift and invert. With A u + lambda B u = 0 and a shift sigma, the map v -> -inv(A + sigma B) B v
 * has the same modes, and the eigenvalues 1 / (lambda - sigma): the nearest are the largest. */
#ifndef EIGEN_SHIFTED_H
#define EIGEN_SHIFTED_H

#include "problem/model/model.h"

#include <stdint.h>

/* Starts as {0}. Its vectors hold all unknowns at all nodes. */
typedef struct {
    problem_spec spec; /* whose formulas are those of A + sigma B */
    remark_list remarks;
    problem_model model;
    double complex shift;
    size_t doubles; /* in a vector */

    steklov_solver *solver; /* of an operator, with the diagonal of B in `weights` */
    double *weights;
    steklov_jacobian *jacobian; /* of a system, whose u_t stands for v */

    int rounds;      /* of iterative refinement in each solve */
    double noise;    /* the share of a solution that is left to rounding */
    double *work[3]; /* in the scratch pool */

    /* Each value of a solve is then off by up to this share, at random. It outlasts shifted_open.
     */
    double jitter;
} shifted_problem;

/* Factors the problem, in place of what *s held. STEKLOV_SINGULAR means that another shift may do.
 */
steklov_status shifted_open(shifted_problem *s, const problem_spec *spec, const data_survey *survey,
                            double complex shift, steklov_error *error);
void shifted_close(shifted_problem *s);

/* out = -inv(A + sigma B) B v. It takes nothing from a pool. */
steklov_status shifted_apply(const shifted_problem *s, const double *v, double *out,
                             steklov_error *error);

/* Fills a vector with values between -1 and 1 that have no pattern. */
void fill_at_random(size_t length, uint64_t seed, double *values);

/* About the distance between the lowest eigenvalues, for a model that has its mesh. */
double eigenvalue_scale(const problem_model *m);

#endif
