/* Marches to an output time. */
#include "stepper.h"

#include <float.h>
#include <math.h>
#include <string.h>

static steklov_status attempt(step_attempt *step, bool landing, steklov_error *error)
{
    steklov_stepper *s = step->stepper;
    TRY(sk_cached_solvers(s, step->dt, landing, &step->solvers, error));
    TRY(sk_attempt_step(step, error));
    if (!(step->largest <= s->options.limit))
        return FAILURE(STEKLOV_DIVERGED,
                       "the solution diverged between t = %g and %g: max |u| reached %g. Try a "
                       "smaller step than dt = %g, or a finer mesh.",
                       step->t, step->t + step->dt, step->largest, step->dt);
    return STEKLOV_OK;
}

static steklov_status accept(steklov_stepper *s, steklov_error *error)
{
    double *old = s->u;
    s->u = s->next;
    s->next = old;
    s->clock.count++;
    s->statistics.steps++;
    const int code =
        s->options.monitor ? s->options.monitor(sk_now(s), s->u, s->options.monitor_user) : 0;
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, "the monitor returned %d at t = %g", code,
                       sk_now(s));
    return STEKLOV_OK;
}

steklov_status steklov_stepper_advance(steklov_stepper *stepper, double t, double *u,
                                       steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(u);
    const double rounding = 8 * DBL_EPSILON * fmax(fabs(t), fabs(stepper->clock.origin));
    REQUIRE(isfinite(t) && t >= sk_now(stepper) - rounding, "cannot advance to t = %g from t = %g",
            t, sk_now(stepper));
    const double *result = stepper->u;
    while (t - sk_now(stepper) > rounding && result != stepper->next) {
        const double left = t - sk_now(stepper);
        const bool landing = left < stepper->clock.dt - rounding;
        step_attempt step = {
            .stepper = stepper, .t = sk_now(stepper), .dt = landing ? left : stepper->clock.dt};
        TRY(attempt(&step, landing, error));
        stepper->statistics.landings += landing;
        if (!landing)
            TRY(accept(stepper, error));
        result = landing ? stepper->next : stepper->u;
    }
    memcpy(u, result, stepper->unknowns * stepper->field * sizeof *u);
    return STEKLOV_OK;
}
