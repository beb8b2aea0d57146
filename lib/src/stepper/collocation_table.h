/* Radau IIA and Gauss methods, computed from their nodes, and the eigenvectors that part their
 * stages: A = T diag(lambda) inv(T), scaled so that inv(T) takes a vector of ones to itself. */
#ifndef STEKLOV_COLLOCATION_TABLE_H
#define STEKLOV_COLLOCATION_TABLE_H

#include "stepper/tableau.h"

/* The condition number of T is 1e3 at 7 stages, and 1e5 at 10. */
enum { MAX_MODES = STEKLOV_MOST_COLLOCATION_STAGES };

/* Something that is linear in the increments d_j of the stages, or in their modes w = inv(T) d. */
typedef struct {
    double on_stages[MAX_MODES];
    double complex on_modes[MAX_MODES];
    double on_line; /* its value for d_j = c_j */
} stage_weights;

/* The modes are in the order of |Im lambda|. In a real problem each conjugate pair is one mode,
 * with twice the weight, and real parts are taken. */
typedef struct {
    size_t count;
    double complex lambda[MAX_MODES];
    double complex of_stages[MAX_MODES][MAX_MODES]; /* inv(T) */

    /* With P for the polynomial through P(0) = 0 and P(c_j) = d_j: */
    stage_weights stage[MAX_MODES]; /* P(c_j) */
    stage_weights end, first_slope; /* P(1) and P'(0) */
} stage_modes;

/* `reals` is 1 for a real problem, and else 2. */
void sk_collocation_table(steklov_method family, size_t stages, size_t reals, runge_kutta *method,
                          stage_modes *modes);

#endif
