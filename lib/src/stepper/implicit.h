/* One Radau IIA or Gauss step of a general system, in the stage form. With W = inv(A), the
 * increments d_j of the stages must make all rows vanish at
 *
 *     u + d_j,    u_t = V_j = (W d)_j / dt,    u_tt = (W (V - v))_j / dt.
 *
 * The iteration takes one Jacobian for all stages. The modes of collocation_table.h then part it
 * into systems with the rates 1 / (lambda_m dt), which are kept while they serve. */
#ifndef STEKLOV_IMPLICIT_H
#define STEKLOV_IMPLICIT_H

#include "stepper/collocation_table.h"
#include "stepper/scheme.h"
#include "system/newton.h"

/* What one step leaves to the next. Checkpoints hold these doubles, and the arrays after them. */
typedef struct {
    double jacobian_t,
        jacobian_dt;     /* of the factors; the second is 0 if there are to be new ones */
    double fresh_rounds; /* that the step with a new Jacobian took */
    double extra_rounds; /* that the later ones took beyond that */
    double last_dt;      /* of the last step; 0 if it says nothing about the next */
    double jacobians;
    double has_stand_in; /* 1 until that of system/stand_in.h has failed, or 0 if there is none */

    /* Per unknown its imbalance; u, u_t and u_tt at the Jacobian; the last step's increments. */
    double arrays[];
} step_memory;

/* What one thread needs for the rows of a stage. */
typedef struct {
    system_jacobian jacobian; /* only a stand-in needs more than its work */
    double *u, *ut, *utt;
} stage_work;

typedef struct implicit_steps {
    memory_pool pool;
    const steklov_system *system;
    stage_modes table;
    double inverse[MAX_MODES][MAX_MODES]; /* W */
    newton_solver euler;                  /* for single steps; the stages use its Jacobian too */
    system_factors whole, landing;        /* for a step of either kind */
    step_memory *memory;

    int threads;
    stage_work *works;
    double *increments; /* a whole state per stage, whose velocities are zero */
    double *rows[MAX_MODES], *mode[MAX_MODES], *conductivity[MAX_MODES];
    double *imbalance, *speed; /* per unknown: in the last step tried; max |u_t| at the start */
} implicit_steps;

static inline size_t sk_memory_words(const time_scheme *scheme)
{
    return sizeof(step_memory) / sizeof(double) + scheme->system->unknowns +
           sk_times(3 + scheme->method.stages, scheme->system->general->doubles);
}

static inline double *sk_jacobian_state(const implicit_steps *s)
{
    return s->memory->arrays + s->system->options.unknown_count;
}

static inline double *sk_last_increments(const implicit_steps *s)
{
    return sk_jacobian_state(s) + 3 * s->system->doubles;
}

/* Makes scheme->implicit, which takes all steps from now on. */
steklov_status sk_create_implicit(time_scheme *scheme, steklov_error *error);
void sk_destroy_implicit(implicit_steps *s);

/* Computes step->next, and notes its norms. */
steklov_status sk_implicit_step(time_step *step, steklov_error *error);

/* Remembers the step that was last computed, since it stands. */
void sk_keep_implicit_step(const time_scheme *scheme, double dt);

/* ---- settle.c: single implicit Euler steps ---- */

/* Makes the face values of a state, and its unknowns without a derivative in t, fit the rest at the
 * start or after a jump. `span` is about the longest step. */
steklov_status sk_settle(time_scheme *scheme, double t, double span, double *u,
                         steklov_error *error);

/* The same for the end of a Gauss step, which is no stage. */
steklov_status sk_settle_end(const time_step *step, steklov_error *error);

/* increments = those of Euler steps from stage to stage: a guess where a plain one fails. */
steklov_status sk_guess_by_euler(const time_step *step, steklov_error *error);

#endif
