/* The system that a stepper solves: for each unknown, kappa u_t = L u + f + h. Nothing here changes
 * once it is made. */
#ifndef STEKLOV_EQUATIONS_H
#define STEKLOV_EQUATIONS_H

#include "solver/continuity.h"

/* Unknowns with the same operator and kappa, which share their factorizations. */
typedef struct {
    const steklov_operator *op;
    double complex kappa;
    size_t count;
    size_t *unknowns;
    continuity_solver continuity;
} unknown_group;

typedef struct {
    const steklov_mesh *mesh;
    size_t unknowns;
    steklov_equation *equations;
    size_t group_count;
    unknown_group *groups;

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

/* Corrects the face values of all unknowns u, so that they meet the face rows at time t, or with
 * `keep_kinks` those on the boundary. */
steklov_status sk_meet_face_rows(const pde_system *system, double t, bool keep_kinks, double *u,
                                 steklov_error *error);

/* The doubles in one field per unknown. */
static inline size_t sk_state_doubles(const pde_system *system)
{
    return sk_times(system->unknowns, system->field);
}

static inline double complex sk_kappa(const steklov_equation *equation)
{
    return sk_complex(equation->kappa.real, equation->kappa.imag);
}

#endif
