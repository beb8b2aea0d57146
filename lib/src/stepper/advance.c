/* Marches to an output time. With a tolerance, dt moves on a ladder of powers of two, because each
 * new value costs a factorization. The whole steps do not depend on the output times. */
#include "algebra/vector.h"
#include "stepper/stepper.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Shares of the tolerance. Where nothing damps them, the errors of all steps add up, so the
 * controller aims low. It leaves a rung where the error is above the first share, and seeks one
 * where it is below the second. */
static const double HIGH_SHARE = 0.25, LOW_SHARE = 0.15;

/* The share of a step by which an output time may have drifted off it. */
static const double MOST_DRIFT = 1e-4;

enum { MOST_RUNGS_DOWN = 4, MOST_PATIENCE = 128 };

/* The error of a step grows like (rate dt)^order, and L u tells the rate at the start. */
static steklov_status choose_first_step(steklov_stepper *s, steklov_error *error)
{
    const double top = s->options.dt > 0 ? s->options.dt : 1;
    const size_t inside = s->mesh->interior_nodes;
    double rate = 1 / top;
    for (size_t k = 0; k < s->unknowns; k++) {
        const double *u = s->u + k * s->field;
        TRY(steklov_operator_apply(s->equations[k].op, u, s->rows, error));
        const double change = sk_max_norm(s->reals, inside, s->rows);
        const double size = 1 + sk_max_norm(s->reals, inside, u);
        rate = fmax(rate, change / cabs(sk_kappa(&s->equations[k])) / size);
    }
    const double wanted = pow(s->options.tolerance, 1.0 / s->pair->order) / rate;
    s->clock.dt = ldexp(top, (int)fmax(floor(log2(wanted / top)), 1 - DBL_MANT_DIG));
    return STEKLOV_OK;
}

/* *excess = the estimated error over the allowed one: 0 with fixed steps, and infinite for a step
 * that broke down where a shorter one might not. */
static steklov_status attempt(step_attempt *step, bool landing, double *excess,
                              steklov_error *error)
{
    steklov_stepper *s = step->stepper;
    const bool controlled = s->options.tolerance > 0;
    *excess = controlled ? INFINITY : 0;
    steklov_status status = sk_cached_solvers(s, step->dt, landing, &step->solvers, error);
    status = status == STEKLOV_OK ? sk_attempt_step(step, error) : status;
    if (controlled && (status == STEKLOV_NOT_CONVERGED || status == STEKLOV_SINGULAR))
        return STEKLOV_OK;
    if (status == STEKLOV_SINGULAR)
        return FAILURE(status, STEKLOV_CAUSE_STEP_SIZE,
                       "the stages have no unique solution with dt = %g; try a smaller step",
                       step->dt);
    TRY(status);
    if (!controlled && isnan(step->largest))
        return FAILURE(STEKLOV_DIVERGED, STEKLOV_CAUSE_BLOW_UP,
                       "the solution diverged between t = %g and %g, or left the values for which "
                       "h is defined. Try a smaller step than dt = %g, or a finer mesh.",
                       step->t, step->t + step->dt, s->clock.dt);
    if (controlled && isfinite(step->largest) && isfinite(step->estimate))
        *excess = step->estimate / (s->options.tolerance * (1 + step->largest));
    if (*excess <= 1 && !(step->largest <= s->options.limit))
        return FAILURE(STEKLOV_DIVERGED, STEKLOV_CAUSE_BLOW_UP,
                       "the solution diverged between t = %g and %g: max |u| reached %g. Try a "
                       "smaller step than dt = %g, or a finer mesh.",
                       step->t, step->t + step->dt, step->largest, s->clock.dt);
    return STEKLOV_OK;
}

/* Each descent doubles the wait before the next climb. Where stability sets the step, the error
 * gives no warning, and the controller would otherwise try the rung above again and again. */
static void descend(step_clock *clock, double longest)
{
    while (clock->dt > longest) {
        clock->dt /= 2;
        clock->count *= 2;
    }
    clock->calm = 0;
    clock->patience = sk_min(2 * clock->patience + 1, MOST_PATIENCE);
}

static bool is_too_short(const steklov_stepper *s, double dt)
{
    return dt < 64 * DBL_EPSILON * fmax(fabs(sk_now(s)), fabs(s->clock.origin)) || dt < 1e-100;
}

static steklov_status reject(const step_attempt *step, double excess, steklov_error *error)
{
    steklov_stepper *s = step->stepper;
    const double rungs = isfinite(excess) ? ceil(log2(excess / LOW_SHARE) / s->pair->order) : 1;
    const double wanted = ldexp(step->dt, -(int)fmin(rungs, MOST_RUNGS_DOWN));
    s->statistics.rejections++;
    if (is_too_short(s, wanted))
        return FAILURE(
            STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_STEP_SIZE,
            "at t = %.15g even dt = %g misses the tolerance %g. The solution may blow up "
            "there, or the data may jump.",
            step->t, step->dt, s->options.tolerance);
    descend(&s->clock, wanted);
    return STEKLOV_OK;
}

/* Climbing only after an even count keeps t a multiple of dt, so round output times are met. */
static void consider_climbing(steklov_stepper *s, double excess)
{
    step_clock *clock = &s->clock;
    const bool has_room = s->options.dt == 0 || clock->dt < s->options.dt;
    clock->calm = has_room && ldexp(excess, s->pair->order) <= LOW_SHARE ? clock->calm + 1 : 0;
    if (clock->calm > clock->patience && clock->count % 2 == 0) {
        clock->dt *= 2;
        clock->count /= 2;
        clock->calm = 0;
        clock->patience -= (clock->patience + 3) / 4;
    }
}

static steklov_status accept(steklov_stepper *s, double excess, steklov_error *error)
{
    double *old = s->u;
    s->u = s->next;
    s->next = old;
    s->clock.count++;
    s->statistics.steps++;
    if (excess > HIGH_SHARE && !is_too_short(s, s->clock.dt / 2))
        descend(&s->clock, s->clock.dt / 2);
    else
        consider_climbing(s, excess);
    const int code =
        s->options.monitor ? s->options.monitor(sk_now(s), s->u, s->options.monitor_user) : 0;
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR,
                       "the monitor returned %d at t = %g", code, sk_now(s));
    return STEKLOV_OK;
}

/* How near t must be to the end of a whole step. A caller's loop t += dt gains a rounding with each
 * step, and should not pay for that with short steps and their factorizations. */
static double time_slack(const steklov_stepper *s, double t, double rounding)
{
    const double dt = s->options.dt, steps = dt > 0 ? (t - s->clock.origin) / dt : 0;
    return fmax(rounding, fmin(steps * rounding / 16, MOST_DRIFT * dt));
}

/* Points *result to the fields at time t. */
static steklov_status march(steklov_stepper *s, double t, double slack, const double **result,
                            steklov_error *error)
{
    while (t - sk_now(s) > fmin(slack, s->clock.dt / 2)) {
        const double left = t - sk_now(s);
        const bool landing = left < s->clock.dt - slack;
        step_attempt step = {.stepper = s, .t = sk_now(s), .dt = landing ? left : s->clock.dt};
        double excess = 0;
        TRY(attempt(&step, landing, &excess, error));
        s->statistics.landings += landing;
        if (excess > 1) {
            TRY(reject(&step, excess, error));
        } else if (landing) {
            *result = s->next;
            return STEKLOV_OK;
        } else {
            TRY(accept(s, excess, error));
        }
    }
    *result = s->u;
    return STEKLOV_OK;
}

steklov_status steklov_stepper_advance(steklov_stepper *stepper, double t, double *u,
                                       steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(u);
    const double rounding = 8 * DBL_EPSILON * fmax(fabs(t), fabs(stepper->clock.origin));
    const double slack = time_slack(stepper, t, rounding);
    REQUIRE(isfinite(t) && t >= sk_now(stepper) - slack, "cannot advance to t = %g from t = %g", t,
            sk_now(stepper));
    REQUIRE_OF(STEKLOV_CAUSE_STEP_SIZE, stepper->options.dt == 0 || stepper->options.dt > rounding,
               "dt = %g is lost in the rounding of t = %g", stepper->options.dt, t);
    if (stepper->clock.dt == 0)
        TRY(choose_first_step(stepper, error));
    const double *result = stepper->u;
    TRY(march(stepper, t, slack, &result, error));
    memcpy(u, result, stepper->unknowns * stepper->field * sizeof *u);
    return STEKLOV_OK;
}
