/* Newton's method with damping, for a steady state or for one implicit Euler step. */
#ifndef STEKLOV_NEWTON_H
#define STEKLOV_NEWTON_H

#include "system/scales.h"

/* The rows at u = base + change, with u_t = rate change and u_tt = rate (u_t - velocity), are to
 * vanish. A steady problem has the rate 0. */
typedef struct {
    double t, rate;
    const double *base, *velocity; /* the second may be NULL */
} newton_problem;

typedef struct {
    const steklov_system *system;
    system_jacobian jacobian;
    system_factors factors;
    newton_problem problem;
    steklov_newton_monitor monitor; /* may be NULL */
    void *monitor_user;
    bool takes_stand_in; /* of stand_in.h, in place of the Jacobian */
    bool keeps_factors;  /* the first correction is to use those of the last call */
    size_t factorizations, solves;

    /* Vectors: */
    double *change, *correction;     /* where it stands, and Newton's step from there */
    double *trial, *next_correction; /* the same after a part of that step */
    double *u, *ut, *utt, *response, *conductivity;

    double *constants; /* per component that floats: what its equation has been given so far */

    /* Per unknown, where it stands: */
    value_extent *extents;
    double *noise, *imbalance;
} newton_solver;

/* Failure shows in the pool. The caller releases the factors. */
newton_solver sk_newton_solver(const steklov_system *system, memory_pool *pool);

/* Takes `change` from a guess to the solution of newton->problem. If it cannot, the status is
 * STEKLOV_NOT_CONVERGED or STEKLOV_SINGULAR. */
steklov_status sk_newton(newton_solver *newton, steklov_error *error);

/* Improves a guess by a few of Picard's steps, whose Jacobian takes the fluxes' factors as fixed.
 * Next to a jump in the data, their derivatives would mislead. */
steklov_status sk_picard(newton_solver *newton, steklov_error *error);

/* ---- Its parts ---- */

/* Linearises at `change`, and leaves the residual in `correction`. */
steklov_status sk_newton_linearise(newton_solver *newton, steklov_error *error);

/* Factors with that `diagonal`, which may be NULL, and turns the residual into the correction. */
steklov_status sk_newton_factor(newton_solver *newton, const double *diagonal,
                                steklov_error *error);

/* trial = change + share correction, and next_correction = -inv(J) (the rows there + `diagonal`
 * times that move). */
steklov_status sk_newton_try(newton_solver *newton, double share, const double *diagonal,
                             steklov_error *error);

/* |next_correction| / |correction|, with each unknown in its own unit; infinite after a NaN. */
double sk_contraction(const newton_solver *newton);

/* The largest part of a correction, over what counts as converged. */
double sk_newton_excess(const newton_solver *newton, const double *correction);

/* Moves to the trial. */
void sk_newton_accept(newton_solver *newton);

#endif
