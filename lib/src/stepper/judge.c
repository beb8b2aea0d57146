/* Holds a step to the tolerance: all unknowns together against 1 + max |u|, or each against its own
 * range. */
#include "algebra/vector.h"
#include "stepper/implicit.h"
#include "stepper/stepper.h"

#include <float.h>

/* The share of max |u| that the stages' rounding puts into an estimate, however short the step. */
static const double ESTIMATE_ROUNDING = 8 * DBL_EPSILON;

/* The same in units of a general system's noise: the slope of the stages' polynomial amplifies it.
 */
static const double ESTIMATE_NOISE = 16;

/* The rate is the largest |L u / kappa| of any unknown, over its yardstick. A wave takes the root
 * of that, or its velocity. */
steklov_status sk_find_rate(const steklov_stepper *s, double *rate, steklov_error *error)
{
    const pde_system *system = &s->system;
    const size_t inside = system->mesh->interior_nodes;
    memory_pool scratch = {0};
    double *rows = sk_doubles(&scratch, system->field);
    REQUIRE_MEMORY(&scratch);
    steklov_status status = STEKLOV_OK;
    *rate = 0;
    for (size_t k = 0; k < system->unknowns && status == STEKLOV_OK; k++) {
        const steklov_equation *equation = &system->equations[k];
        const double *u = s->u + k * system->field;
        const double yardstick = s->options.by_range ? sk_yardstick(&s->extents[k], equation)
                                                     : 1 + sk_max_norm(system->reals, inside, u);
        if (yardstick == 0)
            continue;
        if (!equation->op) {
            *rate = fmax(*rate, s->scheme.implicit->speed[k] / yardstick);
            continue;
        }
        status = steklov_operator_apply(equation->op, u, rows, error);
        double own =
            sk_max_norm(system->reals, inside, rows) / cabs(sk_leading(equation)) / yardstick;
        if (sk_is_wave(equation)) {
            const double *velocity = s->u + system->velocity_of[k] * system->field;
            own = fmax(sqrt(own), sk_max_norm(system->reals, inside, velocity) / yardstick);
        }
        *rate = fmax(*rate, own);
    }
    sk_release(&scratch);
    return status;
}

/* The excess of unknown k over its own range, the step's result included. An unknown that leaves
 * its rest like a high power of t has an error in proportion to its range, however short the step;
 * so without a least range, a first step that is a tolerance's share of the longest passes. */
static double excess_by_range(const steklov_stepper *s, const time_step *step, size_t k)
{
    const pde_system *system = &s->system;
    const step_control *control = &s->control;
    const step_norms norms = s->scheme.norms[k];
    unknown_extent extent = s->extents[k];
    const double rounding = s->scheme.method.implicit_caution * ESTIMATE_ROUNDING * norms.largest +
                            step->dt * extent.noise + ESTIMATE_NOISE * s->scheme.noise[k];
    const double longest = control->longest > 0 ? control->longest : 1;
    const double share = system->equations[k].least_range > 0 ? 0 : control->tolerance;
    const double brief = fmax(share * longest, 1e4 * DBL_EPSILON * fabs(step->t));
    if (norms.estimate <= rounding || (sk_is_at_rest(&extent) && step->dt <= brief))
        return 0;
    sk_widen_extent(&extent, system->reals, system->mesh->nodes, step->next + k * system->field);
    if (sk_is_at_rest(&extent)) /* or it would be, but for data that only the estimate has seen */
        extent.high[0] += norms.estimate;
    return (norms.estimate - rounding) /
           (control->tolerance * sk_yardstick(&extent, &system->equations[k]));
}

/* Whether unknown k has a derivative in t. One without follows from the others at each time. */
static bool moves(const pde_system *system, size_t k)
{
    const steklov_system *general = system->general;
    bool found = !general;
    for (size_t c = k * system->reals; !found && c < (k + 1) * system->reals; c++)
        found = general->traits[c].moves;
    return found;
}

/* If those that move have only rounding left, a shorter step cannot help the rest. It would only
 * smooth less of that rounding, which a line such as mu = c_xx amplifies. */
double sk_excess(const steklov_stepper *s, const time_step *step)
{
    if (!isfinite(step->norms.largest) || !isfinite(step->norms.estimate))
        return INFINITY;
    if (!s->options.by_range)
        return step->norms.estimate / (s->control.tolerance * (1 + step->norms.largest));
    double excess = 0;
    bool may_improve = false;
    for (size_t k = 0; k < s->system.unknowns; k++) {
        const double own = excess_by_range(s, step, k);
        excess = fmax(excess, own);
        may_improve = may_improve || (own > 0 && moves(&s->system, k));
    }
    return may_improve ? excess : 0;
}
