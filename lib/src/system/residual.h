/* The rows of a system at a given state, and the derivatives of its laws there. */
#ifndef STEKLOV_RESIDUAL_H
#define STEKLOV_RESIDUAL_H

#include "system/local.h"

/* All fields, and their derivatives in t; those may be NULL for zero. */
typedef struct {
    double t;
    const double *u, *ut, *utt;
} system_state;

/* What one evaluation leaves behind. Each thread needs its own. */
typedef struct {
    const steklov_system *system;
    double t;
    double **argument[FIELD_ARGUMENTS]; /* per component and point */
    double **on_sides[FIELD_ARGUMENTS]; /* the same at the points of one side */
    double **flux, **divergence, **integrand, *integral;
    double **equation;
    double **boundary_row; /* per component and point on a side */
    size_t **condition;    /* the same: the one that holds there */
    leaf_array *on_leaf;   /* scratch, per component and then per flux */
    double *scratch;
} system_work;

/* Failure shows in the pool. */
system_work sk_system_work(const steklov_system *system, memory_pool *pool);

/* rows = the residual, a vector. It may hold NaNs. */
steklov_status sk_residual(system_work *work, system_state state, double *rows,
                           steklov_error *error);

/* Fails with the place of the first row that is not finite. */
steklov_status sk_require_finite_rows(const steklov_system *system, const double *rows,
                                      steklov_cause cause, const char *when, steklov_error *error);

/* The derivatives of each law, per dependency and point. */
typedef struct {
    system_work work;
    double **equations, **fluxes, **integrands, ***conditions;
} system_jacobian;

/* Failure shows in the pool. */
system_jacobian sk_system_jacobian(const steklov_system *system, memory_pool *pool);

/* Takes the derivatives at this state, and sets rows to its residual. */
steklov_status sk_linearise(system_jacobian *jacobian, system_state state, double *rows,
                            steklov_error *error);

/* The derivatives of a condition in u, u_n and u_t of the component whose place it takes. */
typedef struct {
    double value, outward, rate;
} condition_slopes;

/* Those of condition n, at point i of its side. */
condition_slopes sk_condition_slopes(const system_jacobian *jacobian, size_t n, size_t i);

#endif
