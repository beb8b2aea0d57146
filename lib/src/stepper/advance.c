/* Marches to an output time. The whole steps do not depend on the output times. */
#include "stepper/implicit.h"
#include "stepper/stepper.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The share of a step by which an output time may have drifted off it. */
static const double MOST_DRIFT = 1e-4;

/* What a soft step counts as: no reason for a shorter or a longer one. */
static const double SOFT_EXCESS = 0.2;

/* The noise in h changes slowly, so it is measured before one step in this many. */
enum { NOISE_INTERVAL = 8 };

/* Where a call is to end. */
typedef struct {
    double t, slack; /* a step that ends this close to t ends on it */
    bool stops;      /* the short step to t is kept */
} march_goal;

/* Fails if the step has passed the limit on max |u|. */
static steklov_status check_limit(const steklov_stepper *s, const time_step *step,
                                  steklov_error *error)
{
    if (step->norms.largest <= s->options.limit)
        return STEKLOV_OK;
    return FAILURE(STEKLOV_DIVERGED, STEKLOV_CAUSE_BLOW_UP,
                   "the solution diverged between t = %g and %g: max |u| reached %g. Try a smaller "
                   "step than dt = %g, or a finer mesh.",
                   step->t, step->t + step->dt, step->norms.largest, s->control.clock.dt);
}

/* Takes a step of a size that the caller has fixed, so that any breakdown is final. */
static steklov_status try_fixed_step(const steklov_stepper *s, time_step *step,
                                     steklov_error *error)
{
    const steklov_status status = sk_take_step(step, error);
    if (status == STEKLOV_SINGULAR &&
        (!error || steklov_error_cause(error) != STEKLOV_CAUSE_ROUNDING))
        return FAILURE(status, STEKLOV_CAUSE_STEP_SIZE,
                       "the stages of %s have no unique solution with dt = %g; try a smaller step",
                       s->scheme.method.name, step->dt);
    TRY(status);
    if (isnan(step->norms.largest))
        return FAILURE(STEKLOV_DIVERGED, STEKLOV_CAUSE_BLOW_UP,
                       "the solution diverged between t = %g and %g, or left the values for which "
                       "h is defined. Try a smaller step than dt = %g, or a finer mesh.",
                       step->t, step->t + step->dt, s->control.clock.dt);
    return check_limit(s, step, error);
}

/* *excess = the step's estimated error over the allowed one; infinite if it broke down where a
 * shorter one might not. */
static steklov_status try_controlled_step(const steklov_stepper *s, time_step *step, double *excess,
                                          steklov_error *error)
{
    *excess = INFINITY;
    const steklov_status status = sk_take_step(step, error);
    if (sk_has_stalled(status))
        return STEKLOV_OK;
    TRY(status);
    *excess = sk_excess(s, step);
    return *excess <= 1 ? check_limit(s, step, error) : STEKLOV_OK;
}

/* Goes on with shorter steps, if there are any. Right after a jump there may be none, but the waves
 * that it sets off are so fast that the method damps them: *excess then becomes 1. */
static steklov_status reject(steklov_stepper *s, const time_step *step, double *excess,
                             steklov_error *error)
{
    const bool shortened = sk_reject_step(&s->control, step->dt, *excess);
    if (!shortened && s->options.by_range && isfinite(*excess) && sk_is_in_jump(&s->control)) {
        *excess = 1;
        return STEKLOV_OK;
    }
    s->rejections++;
    if (shortened)
        return STEKLOV_OK;
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_STEP_SIZE,
                   "at t = %.15g even dt = %g misses the tolerance %g. The solution may blow up "
                   "there, or the data may jump.",
                   step->t, step->dt, s->control.tolerance);
}

/* Makes a step's result the state, and shows it to the monitor. The clock has moved already. */
static steklov_status accept(steklov_stepper *s, double dt, bool data_change, steklov_error *error)
{
    if (s->scheme.implicit)
        sk_keep_implicit_step(&s->scheme, dt);
    double *old = s->u;
    s->u = s->candidate;
    s->candidate = old;
    s->data_changed = data_change;
    sk_note_state(s);
    for (size_t k = 0; k < s->system.unknowns; k++)
        s->step_errors[k] = s->scheme.norms[k].estimate;
    s->steps++;
    if (!s->options.monitor)
        return STEKLOV_OK;
    const double t = sk_now(&s->control);
    const int code = s->options.monitor(t, s->u, s->options.monitor_user);
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR,
                       "the monitor returned %d at t = %g", code, t);
    return STEKLOV_OK;
}

/* Brings up to date what a step relies on: the boundary values after a switch, and the noise. */
static steklov_status prepare_step(steklov_stepper *s, const time_step *step, steklov_error *error)
{
    const double t = sk_within(step->window, step->t);
    if (s->data_changed) {
        TRY(s->scheme.implicit ? sk_settle(&s->scheme, t, step->dt, s->u, error)
                               : sk_meet_face_rows(&s->system, t, true, s->u, error));
        sk_note_state(s);
        s->data_changed = false;
    }
    if (!s->noise_scratch || (s->steps + s->rejections) % NOISE_INTERVAL != 0)
        return STEKLOV_OK;
    return sk_measure_noise(&s->scheme.chunks, t, s->u, s->noise_scratch, s->extents, error);
}

/* Takes the step. *excess is at most 1 if its result stands, and else the steps are now shorter. */
static steklov_status try_step(steklov_stepper *s, time_step *step, double *excess,
                               steklov_error *error)
{
    *excess = 0;
    TRY(prepare_step(s, step, error));
    step->is_final = s->control.tolerance == 0 || sk_is_soft(&s->control, step->dt);
    if (s->control.tolerance > 0 && step->is_final)
        *excess = SOFT_EXCESS;
    if (!step->is_final)
        TRY(try_controlled_step(s, step, excess, error));
    else
        TRY(try_fixed_step(s, step, error));
    s->landings += step->landing;
    return *excess > 1 ? reject(s, step, excess, error) : STEKLOV_OK;
}

/* Takes whole steps while they fit, and then a short one. Points *result to the fields at the
 * goal. */
static steklov_status march(steklov_stepper *s, march_goal goal, const double **result,
                            steklov_error *error)
{
    step_control *control = &s->control;
    while (goal.t - sk_now(control) > fmin(goal.slack, control->clock.dt / 2)) {
        const step_plan plan = sk_plan_step(control);
        time_step step = {.scheme = &s->scheme,
                          .t = sk_now(control),
                          .window = plan.window,
                          .u = s->u,
                          .extents = s->extents,
                          .next = s->candidate};
        const bool is_short = goal.t - step.t < plan.dt - goal.slack;
        step.landing = is_short && !goal.stops;
        step.dt = is_short ? goal.t - step.t : plan.dt;
        double excess = 0;
        TRY(try_step(s, &step, &excess, error));
        if (excess > 1)
            continue;
        if (step.landing) {
            *result = s->candidate;
            return STEKLOV_OK;
        }
        if (is_short)
            sk_stop_clock(control, goal.t);
        else
            sk_accept_step(control, &plan, excess);
        TRY(accept(s, step.dt, plan.ends_on_switch && !is_short, error));
    }
    *result = s->u;
    return STEKLOV_OK;
}

/* How near t must be to the end of a whole step. A caller's loop t += dt gains a rounding with each
 * step, and should not pay for that with short steps and their factorizations. */
static double time_slack(const step_control *control, double t, double rounding)
{
    const double dt = control->longest, steps = dt > 0 ? (t - control->clock.origin) / dt : 0;
    return fmax(rounding, fmin(steps * rounding / 16, MOST_DRIFT * dt));
}

/* u = the fields at time t, where the stepper `stops` or not. */
static steklov_status go_to(steklov_stepper *stepper, double t, bool stops, double *u,
                            steklov_error *error)
{
    step_control *control = &stepper->control;
    const double rounding = 8 * DBL_EPSILON * fmax(fabs(t), fabs(control->clock.origin));
    const double slack = time_slack(control, t, rounding);
    REQUIRE(isfinite(t) && t >= sk_now(control) - slack, "cannot advance to t = %g from t = %g", t,
            sk_now(control));
    REQUIRE_OF(STEKLOV_CAUSE_STEP_SIZE, control->longest == 0 || control->longest > rounding,
               "dt = %g is lost in the rounding of t = %g", control->longest, t);
    if (control->clock.dt == 0) {
        double rate = 0;
        TRY(sk_find_rate(stepper, &rate, error));
        sk_choose_first_step(control, rate);
    }
    const double *result = stepper->u;
    TRY(march(stepper, (march_goal){t, slack, stops}, &result, error));
    memcpy(u, result, sk_state_doubles(&stepper->system) * sizeof *u);
    return STEKLOV_OK;
}

steklov_status steklov_stepper_advance(steklov_stepper *stepper, double t, double *u,
                                       steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(u);
    return go_to(stepper, t, false, u, error);
}

steklov_status steklov_stepper_stop_at(steklov_stepper *stepper, double t, double *u,
                                       steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(u);
    TRY(go_to(stepper, t, true, u, error));
    stepper->data_changed = true;
    return STEKLOV_OK;
}
