/* Additive Runge-Kutta steps, for the increments d_i = U_i - u of the stages over the state.
 *
 * With K_j = dt (L U_j + f_j) / kappa and H_j = dt h(U_j) / kappa at the interior nodes,
 *
 *     r_i = sum over j < i of (a_ij K_j + ahat_ij H_j),
 *     (I - gamma dt L / kappa) d_i = r_i + gamma dt (L u + f_i) / kappa,
 *     K_i = (d_i - r_i) / gamma.
 *
 * The slope and the stage form differ only in the data of the face rows (face_data.c). So a step
 * applies L once, needs no slope on any face, and has rounding errors in proportion to the change.
 */
#ifndef STEKLOV_STEPPER_H
#define STEKLOV_STEPPER_H

#include "base/threads.h"
#include "solver/continuity.h"
#include "stepper/tableau.h"

/* Unknowns with the same operator and kappa, which share their factorizations. */
typedef struct {
    const steklov_operator *op;
    double complex kappa;
    size_t count;
    size_t *unknowns;
    continuity_solver continuity;
} unknown_group;

/* The factorizations of all groups for one size of step. */
typedef struct {
    double dt; /* 0 if the entry is free */
    bool landing;
    size_t last_use, bytes;
    steklov_solver **solvers;
} cached_step;

enum { CACHE_ENTRIES = 64 };

/* Where the whole steps have got to: t = origin + count dt, which does not drift. */
typedef struct {
    double origin, dt;
    uint64_t count;
    uint64_t calm, patience; /* steps in a row that allowed a longer one, and how many must */
} step_clock;

/* One thread's memory for a run of leaves. */
typedef struct {
    double **u, **ux, **uy, **h; /* per unknown */
    double *spare, *work;
    double largest, estimate; /* over the chunks so far */
} chunk_scratch;

struct steklov_stepper {
    memory_pool pool;
    steklov_stepper_options options; /* with its defaults filled in */
    steklov_equation *equations;
    const steklov_mesh *mesh;
    const butcher_pair *pair;
    size_t unknowns, reals;
    size_t field, first_face; /* in doubles: one field, and where its faces start */
    int threads;
    size_t group_count;
    unknown_group *groups;

    step_clock clock;
    steklov_stepper_statistics statistics;
    cached_step cache[CACHE_ENTRIES];
    size_t cache_uses;

    /* Each of these is one field per unknown. */
    double *u, *next;
    double *rows;                       /* dt L u / kappa inside, and the face rows of u */
    double *increment;                  /* the right-hand side of a stage, then its d_i */
    double *implicit_slope[MAX_STAGES]; /* r_i, then K_i */
    double *explicit_slope[MAX_STAGES]; /* H_i */

    double *fluxes; /* per unknown and edge */
    const double **rhs;
    double **solutions;
    memory_pool workspace_pool;
    double *workspace;

    size_t chunk_leaves;
    chunk_scratch *scratch; /* per thread */

    /* face_data.c */
    size_t boundary_doubles;
    double *boundary_increments; /* per unknown, stage and boundary node */
    double *boundary_samples;
    double sample_times[MAX_STAGES], sample_weights[MAX_STAGES][MAX_STAGES];

    struct stage_iteration *iteration; /* iterate.c */
};

static inline double sk_now(const steklov_stepper *stepper)
{
    return stepper->clock.origin + (double)stepper->clock.count * stepper->clock.dt;
}

static inline double complex sk_kappa(const steklov_equation *equation)
{
    return sk_complex(equation->kappa.real, equation->kappa.imag);
}

/* One step from the state u, in progress. */
typedef struct {
    steklov_stepper *stepper;
    double t, dt;
    steklov_solver *const *solvers; /* per group */
    size_t stage;
    double largest, estimate; /* max |next|, and of its estimated error */
} step_attempt;

/* ---- step.c ---- */

/* Computes stepper->next, and leaves the state as it is. */
steklov_status sk_attempt_step(step_attempt *step, steklov_error *error);

/* Solves in place for one field per unknown. */
void sk_solve_stage(const step_attempt *step, double *fields);

/* ---- chunks.c: work on the interior nodes, a few leaves at a time while they are in cache ---- */

typedef struct {
    size_t first_leaf, leaf_count;
    size_t first_node, node_count;
    size_t start, length; /* in doubles, within a field */
    chunk_scratch *scratch;
} leaf_chunk;

typedef steklov_status chunk_work(const step_attempt *step, const leaf_chunk *chunk,
                                  steklov_error *error);

steklov_status sk_create_chunks(steklov_stepper *stepper, steklov_error *error);
steklov_status sk_for_chunks(const step_attempt *step, chunk_work *work, steklov_error *error);

/* The chunk's part of one unknown's field, in an array of one field per unknown. */
static inline double *sk_part(const steklov_stepper *stepper, double *fields, size_t unknown,
                              const leaf_chunk *chunk)
{
    return fields + unknown * stepper->field + chunk->start;
}

/* out = dt h(u + increment) / kappa on the chunk, at the stage's time. increment may be NULL. */
steklov_status sk_evaluate_h(const step_attempt *step, const leaf_chunk *chunk, double *increment,
                             double *out, steklov_error *error);

/* ---- face_data.c ---- */

steklov_status sk_create_face_data(steklov_stepper *stepper, steklov_error *error);

/* Samples the boundary data of all stages; needs stepper->rows. */
steklov_status sk_sample_face_data(const step_attempt *step, steklov_error *error);

/* Writes the face part of the current stage's right-hand sides. */
void sk_fill_face_rhs(const step_attempt *step, double *rhs);

/* ---- cache.c ---- */

steklov_status sk_cached_solvers(steklov_stepper *stepper, double dt, bool landing,
                                 steklov_solver *const **solvers, steklov_error *error);
void sk_clear_cache(steklov_stepper *stepper);

/* ---- iterate.c ---- */

steklov_status sk_create_iteration(steklov_stepper *stepper, steklov_error *error);

/* Turns stepper->increment from the right-hand side without h into the stage's increment. */
steklov_status sk_iterate_stage(const step_attempt *step, steklov_error *error);

#endif
