/* The system that a stepper solves: for each unknown, kappa u_t = L u + f + h, or in a *wave*
 * inertia u_tt + kappa u_t = the same. Nothing here changes once it is made. */
#ifndef STEKLOV_EQUATIONS_H
#define STEKLOV_EQUATIONS_H

#include "solver/continuity.h"

/* Unknowns with the same operator, kappa and inertia, which share their factorizations. */
typedef struct {
    const steklov_operator *op;
    const steklov_equation *equation; /* of the first */
    size_t count;
    size_t *unknowns;
    continuity_solver continuity;
} unknown_group;

typedef struct {
    const steklov_mesh *mesh;
    const steklov_system *general; /* the same problem in general form, or NULL */
    size_t unknowns;
    steklov_equation *equations;
    size_t group_count; /* 0 if there are no operators, but only that form */
    unknown_group *groups;

    size_t fields;       /* in a state: the unknowns, and then the velocities of the waves */
    size_t *unknown_of;  /* per field */
    size_t *velocity_of; /* per unknown: that field, or NONE */
    double **damping;    /* per unknown: its function at the interior nodes, or NULL */

    steklov_term h; /* may be NULL */
    void *h_user;
    bool h_ignores_gradient;

    size_t reals;
    size_t field, first_face; /* in doubles: one unknown's field, and where its faces start */
    int threads;
} pde_system;

/* Reads and checks the options' equations. Destroy the system even after a failure. */
steklov_status sk_create_system(const steklov_stepper_options *options, memory_pool *pool,
                                pde_system *system, steklov_error *error);
void sk_destroy_system(pde_system *system);

/* The doubles in all fields. */
static inline size_t sk_state_doubles(const pde_system *system)
{
    return sk_times(system->fields, system->field);
}

static inline bool sk_is_wave(const steklov_equation *equation)
{
    return equation->inertia != 0;
}

static inline double complex sk_kappa(const steklov_equation *equation)
{
    return sk_complex(equation->kappa.real, equation->kappa.imag);
}

/* The factor of the highest time derivative. Where a formula divides by kappa, a wave takes this.
 */
static inline double complex sk_leading(const steklov_equation *equation)
{
    return sk_is_wave(equation) ? equation->inertia : sk_kappa(equation);
}

/* The constant part of mu in u_tt + mu u_t; 0 unless the equation is a wave. */
static inline double complex sk_damping(const steklov_equation *equation)
{
    return sk_is_wave(equation) ? sk_kappa(equation) / equation->inertia : 0;
}

#endif
