#include "stepper/control.h"

#include <float.h>
#include <math.h>

/* Shares of the tolerance. Where nothing damps them, the errors of all steps add up, so the
 * controller aims low. It leaves a step size whose error is above the first share, and seeks one
 * where it is below the second. */
static const double HIGH_SHARE = 0.25, LOW_SHARE = 0.15;

enum { MOST_HALVINGS = 4, MOST_PATIENCE = 128, SWITCH_STEPS = 4, JUMP_WIDTHS = 4096 };

void sk_start_clock(step_control *control, double t)
{
    control->clock =
        (step_clock){.origin = t, .dt = control->tolerance > 0 ? 0 : control->longest, .cut = NAN};
}

void sk_stop_clock(step_control *control, double t)
{
    control->clock.origin = t;
    control->clock.count = 0;
    control->clock.cut = NAN;
}

/* The end of the whole step that is next, or half done. */
static double end_of_step(const step_clock *clock)
{
    return clock->origin + (double)(clock->count + 1) * clock->dt;
}

/* Times this close to a switch are on it. */
static double switch_width(const step_control *control)
{
    return 16 * DBL_EPSILON *
           fmax(fmax(fabs(sk_now(control)), fabs(control->clock.origin)), control->longest);
}

/* The number of switches that are now, or earlier. */
static size_t switches_passed(const step_control *control)
{
    const double now = sk_now(control) + switch_width(control);
    size_t low = 0, high = control->switch_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (control->switches[middle] <= now)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

step_plan sk_plan_step(const step_control *control)
{
    const step_clock *clock = &control->clock;
    const size_t passed = switches_passed(control);
    const double last = passed > 0 ? control->switches[passed - 1] : -INFINITY;
    const double next = passed < control->switch_count ? control->switches[passed] : INFINITY;
    const double width = switch_width(control), end = end_of_step(clock);
    step_plan plan = {.dt = isnan(clock->cut) ? clock->dt : end - clock->cut,
                      .cut = NAN,
                      .ends_on_switch = next <= end + width,
                      .window = {last + 2 * width, next - 2 * width}};
    if (next < end - width) {
        plan.cut = next;
        plan.dt = next - sk_now(control);
    }
    if (plan.dt != clock->dt) { /* parts that differ only by rounding then share a factorization */
        const double unit = ldexp(1, ilogb(width) - 2);
        plan.dt = round(plan.dt / unit) * unit;
    }
    return plan;
}

/* The time since the last switch; infinite before the first. */
static double since_switch(const step_control *control)
{
    const size_t passed = switches_passed(control);
    return passed > 0 ? sk_now(control) - control->switches[passed - 1] : INFINITY;
}

/* The same, or since the start or the last stop. */
static double since_jump(const step_control *control)
{
    return fmin(since_switch(control), sk_now(control) - control->clock.origin);
}

bool sk_is_in_jump(const step_control *control)
{
    return since_jump(control) < JUMP_WIDTHS * switch_width(control);
}

/* The least step that may be taken now. */
static double least_step(const step_control *control)
{
    return since_jump(control) < control->soft_step * control->soft_steps / 2 ? control->soft_step
                                                                              : 0;
}

bool sk_is_soft(const step_control *control, double dt)
{
    return dt <= least_step(control);
}

/* The error of a step grows like (rate dt)^order. */
void sk_choose_first_step(step_control *control, double rate)
{
    const double top = control->longest > 0 ? control->longest : 1;
    const double wanted = fmax(pow(control->tolerance, 1.0 / control->order) / fmax(1 / top, rate),
                               fmin(least_step(control), top));
    control->clock.dt = ldexp(top, (int)fmax(floor(log2(wanted / top)), 1 - DBL_MANT_DIG));
}

void sk_join_clock(step_control *control, double origin, double dt)
{
    step_clock *clock = &control->clock;
    const double now = sk_now(control), top = control->longest > 0 ? control->longest : dt;
    clock->origin = origin;
    clock->cut = now;
    if (control->tolerance > 0) {
        const double least = fmax(least_step(control), 4 * switch_width(control));
        clock->dt = ldexp(top, (int)fmin(floor(log2(fmax(dt, least) / top) + 1e-9), 0));
    }
    const double width = switch_width(control);
    clock->count = (uint64_t)((now - origin + width) / clock->dt);
    if (now <= origin + (double)clock->count * clock->dt + width)
        clock->cut = NAN;
}

/* Halves dt until it is at most `longest`. Each time, the wait before the next doubling grows:
 * where stability sets the step, the error gives no warning, and the controller would otherwise try
 * the longer step again and again. Not so right after a switch, which is cause enough. */
static void shorten(step_control *control, double longest)
{
    step_clock *clock = &control->clock;
    if (since_switch(control) > SWITCH_STEPS * clock->dt)
        clock->patience = sk_min(2 * clock->patience + 1, MOST_PATIENCE);
    while (clock->dt > longest) {
        clock->dt /= 2;
        clock->count *= 2;
        clock->count += end_of_step(clock) <= clock->cut;
    }
    clock->calm = 0;
}

/* Whether dt would be lost in the rounding of t. */
static bool is_too_short(const step_control *control, double dt)
{
    return dt < 64 * DBL_EPSILON * fmax(fabs(sk_now(control)), fabs(control->clock.origin)) ||
           dt < 1e-100;
}

/* Doubles dt after enough calm steps. Doing so only after an even count keeps t a multiple of dt,
 * so that round output times are met. */
static void consider_doubling(step_control *control, double excess)
{
    step_clock *clock = &control->clock;
    const bool has_room = control->longest == 0 || clock->dt < control->longest;
    const bool calm = has_room && ldexp(excess, control->order) <= LOW_SHARE;
    clock->calm = calm ? clock->calm + 1 : 0;
    if (clock->calm > clock->patience && clock->count % 2 == 0) {
        clock->dt *= 2;
        clock->count /= 2;
        clock->calm = 0;
        clock->patience -= (clock->patience + 3) / 4;
    }
}

void sk_accept_step(step_control *control, const step_plan *plan, double excess)
{
    step_clock *clock = &control->clock;
    clock->cut = plan->cut;
    if (!isnan(plan->cut))
        return;
    clock->count++;
    if (excess > HIGH_SHARE && !is_too_short(control, clock->dt / 2))
        shorten(control, clock->dt / 2);
    else if (plan->dt == clock->dt)
        consider_doubling(control, excess);
}

bool sk_reject_step(step_control *control, double dt, double excess)
{
    const double halvings = isfinite(excess) ? ceil(log2(excess / LOW_SHARE) / control->order) : 1;
    const double wanted = fmax(ldexp(dt, -(int)fmin(halvings, MOST_HALVINGS)), least_step(control));
    if (is_too_short(control, wanted))
        return false;
    shorten(control, wanted);
    return true;
}
