/* One step of an IMEX Runge-Kutta pair, for the increments d_i = U_i - u of the stages over the
 * state.
 *
 * With K_j = dt (L U_j + f_j) / kappa and H_j = dt h(U_j) / kappa at the interior nodes,
 *
 *     r_i = sum over j < i of (a_ij K_j + ahat_ij H_j),
 *     (I - gamma dt L / kappa) d_i = r_i + gamma dt (L u + f_i) / kappa,
 *     K_i = (d_i - r_i) / gamma,
 *
 * and with s for the last stage, next = u + d_s + sum over j of (b_j - ahat_sj) H_j.
 *
 * The slope and the stage form differ only in the data of the face rows (face_data.h). So a step
 * applies L once, needs no slope on any face, and has rounding errors in proportion to the change.
 */
#ifndef STEKLOV_STEP_H
#define STEKLOV_STEP_H

#include "stepper/face_data.h"
#include "stepper/ranges.h"
#include "stepper/stage_solver.h"

/* Which table takes h. Checkpoints hold these numbers. */
typedef enum { H_ABSENT = 0, H_EXPLICIT = 1, H_ITERATED = 2 } h_treatment;

/* The fields in the formulas above, one per unknown each. */
typedef struct {
    double *linear_part;                /* dt L u / kappa */
    double *known;                      /* r_i */
    double *rhs, *increment;            /* of stage i: the right-hand side, and d_i */
    double *implicit_slope[MAX_STAGES]; /* K_j; without a source, K_0 is linear_part instead */
    double *explicit_slope[MAX_STAGES]; /* H_j, if h is explicit */
    double *iterated_slope;             /* the latest H, if h is iterated; K_j then includes it */
    double *face_rows;                  /* J u and B u, on the faces alone */
    double *fluxes; /* scratch, per edge, between a pass over leaves and one over faces */
} step_fields;

/* The maxima of |next| and of its estimated error, over the interior nodes. */
typedef struct {
    double largest, estimate;
} step_norms;

/* The method, with all that it needs for a step. */
typedef struct {
    const pde_system *system;
    const butcher_pair *pair;
    h_treatment h;
    bool has_source; /* K_j holds more than L U_j: a forcing, or an iterated h */
    bool estimates;  /* each step's error */
    bool by_range;
    double tolerance; /* 0 for fixed steps */

    stage_solver solver;
    chunk_runner chunks;
    face_data faces;
    struct stage_iteration *iteration;
    step_fields fields;
    step_norms *thread_norms; /* per thread and unknown */
    step_norms *norms;        /* per unknown, of the step that was last computed */
} imex_scheme;

/* One step in progress. */
typedef struct {
    imex_scheme *scheme;
    double t, dt;
    time_window window;
    bool landing; /* it is a short one, to an output time */
    const double *u;
    const unknown_extent *extents; /* of each unknown so far */
    double *next;

    size_t stage;
    step_norms norms; /* over all unknowns */
} imex_step;

/* The options must be checked, with their defaults filled in. Destroy it even after a failure. */
steklov_status sk_create_scheme(const pde_system *system, const steklov_stepper_options *options,
                                memory_pool *pool, imex_scheme *scheme, steklov_error *error);
void sk_destroy_scheme(imex_scheme *scheme);

/* Computes step->next and step->norms from the members before them. */
steklov_status sk_take_step(imex_step *step, steklov_error *error);

static inline double sk_stage_time(const imex_step *step, size_t stage)
{
    return sk_within(step->window, step->t + step->scheme->pair->c[stage] * step->dt);
}

#endif
