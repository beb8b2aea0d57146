/* Marches to an output time. The whole steps do not depend on the output times. */
#include "algebra/vector.h"
#include "stepper/stepper.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The share of a step by which an output time may have drifted off it. */
static const double MOST_DRIFT = 1e-4;

/* *rate = the largest |L u / kappa| / (1 + |u|) of any unknown. */
static steklov_status find_rate(const steklov_stepper *s, double *rate, steklov_error *error)
{
    const pde_system *system = &s->system;
    const size_t inside = system->mesh->interior_nodes;
    memory_pool scratch = {0};
    double *rows = sk_doubles(&scratch, system->field);
    REQUIRE_MEMORY(&scratch);
    steklov_status status = STEKLOV_OK;
    *rate = 0;
    for (size_t k = 0; k < system->unknowns && status == STEKLOV_OK; k++) {
        const double *u = s->u + k * system->field;
        status = steklov_operator_apply(system->equations[k].op, u, rows, error);
        const double change = sk_max_norm(system->reals, inside, rows);
        const double size = 1 + sk_max_norm(system->reals, inside, u);
        *rate = fmax(*rate, change / cabs(sk_kappa(&system->equations[k])) / size);
    }
    sk_release(&scratch);
    return status;
}

/* Fails if the step has passed the limit on max |u|. */
static steklov_status check_limit(const steklov_stepper *s, const imex_step *step,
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
static steklov_status try_fixed_step(const steklov_stepper *s, imex_step *step,
                                     steklov_error *error)
{
    const steklov_status status = sk_take_step(step, error);
    if (status == STEKLOV_SINGULAR)
        return FAILURE(status, STEKLOV_CAUSE_STEP_SIZE,
                       "the stages of %s have no unique solution with dt = %g; try a smaller step",
                       s->scheme.pair->name, step->dt);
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
static steklov_status try_controlled_step(const steklov_stepper *s, imex_step *step, double *excess,
                                          steklov_error *error)
{
    *excess = INFINITY;
    const steklov_status status = sk_take_step(step, error);
    if (status == STEKLOV_NOT_CONVERGED || status == STEKLOV_SINGULAR)
        return STEKLOV_OK;
    TRY(status);
    if (isfinite(step->norms.largest) && isfinite(step->norms.estimate))
        *excess = step->norms.estimate / (s->control.tolerance * (1 + step->norms.largest));
    return *excess <= 1 ? check_limit(s, step, error) : STEKLOV_OK;
}

/* Goes on with shorter steps, if there are any. */
static steklov_status reject(steklov_stepper *s, const imex_step *step, double excess,
                             steklov_error *error)
{
    s->rejections++;
    if (sk_reject_step(&s->control, step->dt, excess))
        return STEKLOV_OK;
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_STEP_SIZE,
                   "at t = %.15g even dt = %g misses the tolerance %g. The solution may blow up "
                   "there, or the data may jump.",
                   step->t, step->dt, s->control.tolerance);
}

/* Makes a whole step's result the state, and shows it to the monitor. */
static steklov_status accept(steklov_stepper *s, double excess, steklov_error *error)
{
    double *old = s->u;
    s->u = s->candidate;
    s->candidate = old;
    sk_accept_step(&s->control, excess);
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

/* Takes whole steps while they fit, and then a short one that is not kept. Points *result to the
 * fields at time t. */
static steklov_status march(steklov_stepper *s, double t, double slack, const double **result,
                            steklov_error *error)
{
    const step_clock *clock = &s->control.clock;
    while (t - sk_now(&s->control) > fmin(slack, clock->dt / 2)) {
        imex_step step = {
            .scheme = &s->scheme, .t = sk_now(&s->control), .u = s->u, .next = s->candidate};
        step.landing = t - step.t < clock->dt - slack;
        step.dt = step.landing ? t - step.t : clock->dt;
        double excess = 0;
        if (s->control.tolerance > 0)
            TRY(try_controlled_step(s, &step, &excess, error));
        else
            TRY(try_fixed_step(s, &step, error));
        s->landings += step.landing;
        if (excess > 1) {
            TRY(reject(s, &step, excess, error));
        } else if (step.landing) {
            *result = s->candidate;
            return STEKLOV_OK;
        } else {
            TRY(accept(s, excess, error));
        }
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

steklov_status steklov_stepper_advance(steklov_stepper *stepper, double t, double *u,
                                       steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(u);
    step_control *control = &stepper->control;
    const double rounding = 8 * DBL_EPSILON * fmax(fabs(t), fabs(control->clock.origin));
    const double slack = time_slack(control, t, rounding);
    REQUIRE(isfinite(t) && t >= sk_now(control) - slack, "cannot advance to t = %g from t = %g", t,
            sk_now(control));
    REQUIRE_OF(STEKLOV_CAUSE_STEP_SIZE, control->longest == 0 || control->longest > rounding,
               "dt = %g is lost in the rounding of t = %g", control->longest, t);
    if (control->clock.dt == 0) {
        double rate = 0;
        TRY(find_rate(stepper, &rate, error));
        sk_choose_first_step(control, rate);
    }
    const double *result = stepper->u;
    TRY(march(stepper, t, slack, &result, error));
    memcpy(u, result, sk_state_doubles(&stepper->system) * sizeof *u);
    return STEKLOV_OK;
}
