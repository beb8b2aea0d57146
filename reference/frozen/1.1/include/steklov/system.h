/* General equations, with the caller's own residuals and Jacobians. docs/general.md has an example.
 *
 * There is one row per node and unknown k:
 *
 *     inside a leaf     equation k = 0, in the unknowns, their derivatives in x, y and t, the
 *                       derivatives of the fluxes, and integrals;
 *     between leaves    the jump of F . n, where F is the sum of the fluxes of unknown k;
 *     on the boundary   the condition that stands in the place of unknown k.
 *
 * An unknown without a flux does not diffuse, and takes no condition. A second derivative is that
 * of a flux: u_xx is the derivative in x of the flux u_x. An unknown that appears only in its
 * derivatives in x and y *floats*. It gets mean zero, and its equation a constant that makes it
 * solvable.
 *
 * The conventions of steklov.h hold. To the laws, a complex unknown k is the two real ones 2k and
 * 2k + 1, so they need not be analytic. steklov_stepper_options takes a system too. */
#ifndef STEKLOV_PUBLIC_SYSTEM_H
#define STEKLOV_PUBLIC_SYSTEM_H

#include "steklov.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The members of a steklov_state. Those that no law depends on hold zeros. */
typedef enum {
    STEKLOV_U = 0,
    STEKLOV_UX = 1,
    STEKLOV_UY = 2,
    STEKLOV_UT = 3,
    STEKLOV_UTT = 4,
    STEKLOV_DIVERGENCE = 5, /* the derivative of a flux, in its direction */
    STEKLOV_INTEGRAL = 6    /* of an integrand, over the domain */
} steklov_argument;

/* This output of a law depends on that argument, of the unknown, flux or integrand `index`. */
typedef struct {
    size_t output;
    steklov_argument argument;
    size_t index;
} steklov_dependency;

/* Some functions of a steklov_state, point by point. */
typedef struct {
    steklov_term values;      /* writes one array per output */
    steklov_term derivatives; /* writes one array per dependency: its partial derivative */
    void *user;
    const steklov_dependency *dependencies;
    size_t dependency_count;
} steklov_law;

typedef struct {
    size_t unknown; /* whose F it is a part of, or STEKLOV_NONE */
    steklov_direction direction;
} steklov_flux;

/* law = 0 on a side. Of those in one place, the last that holds at a node counts there.
 *
 * Let a condition stand in the place of an unknown that it depends on, if one is free. Where two
 * sides meet whose conditions do not, as psi_n = g for a vorticity, each must have the factor 1 on
 * its outward derivative. */
typedef struct {
    size_t side; /* a steklov_side, or that of some blocks */
    size_t unknown;
    steklov_law law;        /* of one output; not in utt or a divergence */
    steklov_function where; /* a callback of real values: it holds where those are positive */
} steklov_side_condition;

typedef struct {
    size_t size;
    const steklov_mesh *mesh; /* on Legendre nodes, the integral of div F is exactly the outflow */
    steklov_scalar scalar;
    size_t unknown_count; /* default 1; a complex one counts once */

    steklov_law equations; /* one output per real unknown, in any argument */
    steklov_law flux_law;  /* one per flux, in u, ux, uy and integrals */
    const steklov_flux *fluxes;
    size_t flux_count;
    steklov_law integrands; /* in u, ux and uy */
    size_t integrand_count;
    const steklov_side_condition *conditions;
    size_t condition_count;

    int may_jump;   /* the laws do so at the edges of leaves, and so are called just inside each */
    int concurrent; /* they may be called from several threads at once */
} steklov_system_options;

/* The mesh must outlive the system, and the system its steppers. */
STEKLOV_CHECKED steklov_status steklov_system_create(const steklov_system_options *options,
                                                     steklov_system **system, steklov_error *error);
STEKLOV_API void steklov_system_destroy(steklov_system *system);

/* The points at which the flux law is called, which the system owns: the interior nodes, and then
 * those on each leaf's edges. The equations and the integrands are called at the first of them. */
STEKLOV_API steklov_points steklov_system_points(const steklov_system *system);

/* Sees the largest Newton correction of any unknown, over its size, and returns 0 to go on. */
typedef int (*steklov_newton_monitor)(double correction, void *user);

/* The caller keeps these in an array, so this struct cannot grow. */
typedef struct {
    double rounding;  /* about how far that moves the unknown */
    double imbalance; /* if it floats, the modulus of the constant that its equation was given */
} steklov_newton_unknown;

typedef struct {
    size_t size;
    steklov_newton_monitor monitor; /* called once per Jacobian; may be NULL */
    void *monitor_user;
    steklov_newton_unknown *unknowns; /* NULL, or room for one per unknown */

    /* Written by the call, even if it fails: */
    size_t factorizations, solves;
    size_t pseudo_steps; /* 0 unless damped Newton steps failed */
} steklov_newton_report;

/* Takes u, all unknowns, from a first guess to a steady solution: by damped Newton steps, or else
 * by steps in pseudo-time. After a failure u is unchanged. `report` may be NULL. */
STEKLOV_CHECKED steklov_status steklov_system_solve(const steklov_system *system, double *u,
                                                    steklov_newton_report *report,
                                                    steklov_error *error);

/* Holds the Jacobian J against differences of the residual R, at u, u_t = rate u and u_tt = rate^2
 * u. For a smooth v, *miss = |inv(J) (R(u + v) - R(u - v)) / 2 - v| / |v|. That is below about 1e-6
 * if all derivatives are right, and none is left out. */
STEKLOV_CHECKED steklov_status steklov_system_check(const steklov_system *system, double t,
                                                    const double *u, double rate, double *miss,
                                                    steklov_error *error);

/* ---- The parts of Newton's method, for methods of the caller's own ---- */

/* rows = those of all unknowns at time t. ut may be NULL for zero, and u_tt is zero. */
STEKLOV_CHECKED steklov_status steklov_system_rows(const steklov_system *system, double t,
                                                   const double *u, const double *ut, double *rows,
                                                   steklov_error *error);

typedef struct steklov_jacobian steklov_jacobian;

/* Factors the derivative of those rows in u, with ut = 0. Only a pivot of exactly zero makes that
 * STEKLOV_SINGULAR. The system must outlive the handle, which belongs to one thread at a time. */
STEKLOV_CHECKED steklov_status steklov_jacobian_create(const steklov_system *system, double t,
                                                       const double *u, steklov_jacobian **jacobian,
                                                       steklov_error *error);
STEKLOV_API void steklov_jacobian_destroy(steklov_jacobian *jacobian);

/* v = inv(Jacobian) v. */
STEKLOV_API void steklov_jacobian_solve(steklov_jacobian *jacobian, double *v);

#ifdef __cplusplus
}
#endif

#endif
