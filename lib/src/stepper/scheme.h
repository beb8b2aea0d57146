/* What every kind of step needs, and does alike. step.h has the paper's kind, and collocation.h the
 * Radau and Gauss steps, and implicit.h those of a general system. */
#ifndef STEKLOV_SCHEME_H
#define STEKLOV_SCHEME_H

#include "stepper/face_data.h"
#include "stepper/ranges.h"
#include "stepper/stage_solver.h"

/* Which table takes h. Checkpoints hold these numbers. */
typedef enum { H_ABSENT = 0, H_EXPLICIT = 1, H_ITERATED = 2 } h_treatment;

/* The maxima of |next| and of its estimated error, over the interior nodes. */
typedef struct {
    double largest, estimate;
} step_norms;

/* The method, with all that it needs for a step. */
typedef struct {
    const pde_system *system;
    runge_kutta method;
    h_treatment h;
    bool has_source; /* the implicit table takes more than L u: a forcing, or an iterated h */
    bool estimates;  /* each step's error */
    bool by_range;
    double tolerance;     /* 0 for fixed steps */
    double *leaf_weights; /* NULL if all are 1 */

    stage_solver solver;
    chunk_runner chunks;
    face_data faces;
    struct stage_iteration *iteration;
    struct step_fields *imex;        /* NULL unless the method is a pair */
    struct collocation *collocation; /* NULL if it is one */
    struct implicit_steps *implicit; /* NULL until Newton's method takes the steps */
    uint64_t stalls;                 /* of the iteration for h */
    double *noise;                   /* per unknown, how far rounding moves such a step; else 0 */

    /* Of the state at the start of a step, field by field: */
    double *linear_part; /* dt L u / kappa */
    double *face_rows;   /* J u and B u, on the faces alone */
    double *fluxes;      /* scratch, per edge, between a pass over leaves and one over faces */

    step_norms *thread_norms; /* per thread and unknown */
    step_norms *norms;        /* per unknown, of the step that was last computed */
} time_scheme;

/* One step in progress. */
typedef struct {
    time_scheme *scheme;
    double t, dt;
    time_window window;
    bool landing;  /* it is a short one, to an output time */
    bool is_final; /* no shorter one will be tried if it fails */
    bool is_rough; /* its iteration has a stand-in for the Jacobian, and the exact one to turn to */
    const double *u;
    const unknown_extent *extents; /* of each unknown so far */
    double *next;

    size_t stage, rounds; /* the one at hand; those that its iteration took */
    step_norms norms;     /* over all unknowns */
} time_step;

/* The options must be checked, with their defaults filled in. Destroy it even after a failure. */
steklov_status sk_create_scheme(const pde_system *system, const steklov_stepper_options *options,
                                memory_pool *pool, time_scheme *scheme, steklov_error *error);
void sk_destroy_scheme(time_scheme *scheme);

/* Computes step->next and step->norms from the members before them. */
steklov_status sk_take_step(time_step *step, steklov_error *error);

/* ---- For the two kinds of step ---- */

/* linear_part = dt L u / kappa on the chunk, and fluxes = those of u. */
void sk_apply_operator(const time_step *step, const leaf_chunk *chunk);

/* Once that is done on all chunks: face_rows, and the boundary data of all stages. */
steklov_status sk_prepare_faces(const time_step *step, steklov_error *error);

/* max |error| inside some leaves, by their weights. `error` starts at the first of them, and has
 * `parts` scalars of that many reals at each node. */
double sk_error_norm(const time_scheme *scheme, size_t reals, size_t parts, size_t first_leaf,
                     size_t leaf_count, const double *error);

/* Takes one chunk's norms of unknown k into account. */
void sk_note_norms(const time_scheme *scheme, const leaf_chunk *chunk, size_t k, step_norms norms);

static inline double sk_stage_time(const time_step *step, size_t stage)
{
    return sk_within(step->window, step->t + step->scheme->method.c[stage] * step->dt);
}

/* The scratch for the fluxes of one field. */
static inline double *sk_fluxes_of(const time_scheme *scheme, size_t field)
{
    return scheme->fluxes + field * sk_flux_doubles(scheme->system->equations[0].op);
}

#endif
