/* Single implicit Euler steps of a general system. A very short one moves only the values that have
 * no derivative in t, and so finds them, whatever the form of the equations. */
#include "algebra/vector.h"
#include "stepper/implicit.h"
#include "system/posed.h"

#include <string.h>

/* The length of such a step, as a share of a real one. Where a condition holds another unknown in
 * place of its own, the rounding of the face values grows as the step shrinks. */
static const double BRIEF = 1e-13, BRIEF_IF_UNHELD = 1e-7;

/* The length of a step that settles, for a system whose steps have about this one. */
static double brief_step(const steklov_system *system, double span)
{
    for (size_t n = 0; n < system->options.condition_count; n++)
        if (system->is_unheld[n])
            return BRIEF_IF_UNHELD * span;
    return BRIEF * span;
}

/* Newton's method from no change, or from what Picard's steps make of that. */
static steklov_status solve_from_zero(newton_solver *euler, bool by_picard, steklov_error *error)
{
    memset(euler->change, 0, euler->system->length * sizeof *euler->change);
    if (by_picard)
        TRY(sk_picard(euler, error));
    return sk_newton(euler, error);
}

/* Lets the next steps begin with new factors: of the stand-in if they are brief and it serves. */
static void start_afresh(implicit_steps *s, bool are_brief)
{
    sk_release_factors(&s->euler.factors);
    s->euler.keeps_factors = false;
    s->euler.takes_stand_in = are_brief && s->memory->has_stand_in != 0;
}

/* euler.change = that of a step of length dt from `base` to time t, with the velocities of `state`.
 */
static steklov_status euler_step(time_scheme *scheme, double t, double dt, const double *base,
                                 const double *state, steklov_error *error)
{
    const pde_system *system = scheme->system;
    newton_solver *euler = &scheme->implicit->euler;
    const bool keeps_factors = euler->keeps_factors;
    double *velocity = scheme->implicit->works->utt;
    for (size_t field = system->unknowns; field < system->fields; field++)
        memcpy(velocity + system->unknown_of[field] * system->field, state + field * system->field,
               system->field * sizeof *velocity);
    euler->problem =
        (newton_problem){t, 1 / dt, base, system->fields > system->unknowns ? velocity : NULL};
    euler->solves = euler->factorizations = 0;
    steklov_status status = solve_from_zero(euler, false, error);
    if (sk_has_stalled(status) && (euler->takes_stand_in || keeps_factors)) {
        euler->takes_stand_in = euler->keeps_factors = false;
        status = solve_from_zero(euler, false, error);
    }
    if (sk_has_stalled(status))
        status = solve_from_zero(euler, true, error);
    scheme->solver.solves += euler->solves;
    scheme->solver.factorizations += euler->factorizations;
    return status;
}

/* u += change, but not inside the leaves for what has a derivative in t. */
static void add_to_the_rest(const steklov_system *system, const double *change, double *u)
{
    const steklov_mesh *mesh = system->mesh;
    for (size_t c = 0; c < system->components; c++) {
        const size_t moving = system->traits[c].moves ? mesh->interior_nodes : 0;
        for (size_t node = moving; node < mesh->nodes; node++)
            u[sk_position(system, c, node)] += change[sk_position(system, c, node)];
    }
}

/* Fails, with the likeliest cause, after a step that was to settle u has stalled. */
static steklov_status explain_failure(newton_solver *euler, steklov_status status,
                                      steklov_error *error)
{
    const steklov_error cause = error ? *error : (steklov_error){{0}};
    memset(euler->change, 0, euler->system->length * sizeof *euler->change);
    TRY(sk_newton_linearise(euler, error));
    TRY(sk_require_finite_rows(euler->system, euler->correction, STEKLOV_CAUSE_INITIAL_DATA,
                               "for the data that the steps start from", error));
    TRY(sk_check_posed(&euler->jacobian, error));
    return FAILURE(status, steklov_error_cause(&cause),
                   "at t = %g no values were found that meet the boundary conditions, the fluxes "
                   "between leaves, and the equations without a time derivative: %s",
                   euler->problem.t, cause.message);
}

/* The first step takes up any jump, and the second the impulse that this has left. The third is
 * smooth, so going back along it undoes the time that they have taken. */
steklov_status sk_settle(time_scheme *scheme, double t, double span, double *u,
                         steklov_error *error)
{
    implicit_steps *s = scheme->implicit;
    const pde_system *system = scheme->system;
    const double dt = brief_step(s->system, span);
    start_afresh(s, true);
    for (int n = 0; n < 3; n++) {
        s->euler.keeps_factors = n > 0;
        const steklov_status status = euler_step(scheme, t, dt, u, u, error);
        TRY(sk_has_stalled(status) ? explain_failure(&s->euler, status, error) : status);
        sk_axpy(1, s->system->doubles, n < 2 ? 1 : -2, s->euler.change, u);
    }
    start_afresh(s, false);
    TRY(sk_check_posed(&s->euler.jacobian, error));
    sk_fill_hanging_faces(system->mesh, system->reals, system->fields, u);
    for (size_t k = 0; k < system->unknowns; k++) {
        s->speed[k] = sk_max_norm(1, system->first_face, s->euler.change + k * system->field) / dt;
        s->memory->arrays[k] = s->euler.imbalance[k];
    }
    s->memory->last_dt = s->memory->jacobian_dt = 0;
    return STEKLOV_OK;
}

steklov_status sk_settle_end(const time_step *step, steklov_error *error)
{
    implicit_steps *s = step->scheme->implicit;
    start_afresh(s, true);
    TRY(euler_step(step->scheme, sk_within(step->window, step->t + step->dt),
                   brief_step(s->system, step->dt), step->next, step->next, error));
    add_to_the_rest(s->system, s->euler.change, step->next);
    return STEKLOV_OK;
}

steklov_status sk_guess_by_euler(const time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    implicit_steps *s = scheme->implicit;
    const size_t n = s->system->doubles;
    double *reached = s->works->u;
    start_afresh(s, false);
    memcpy(reached, step->u, n * sizeof *reached);
    for (size_t j = 0; j < scheme->method.stages; j++) {
        const double dt = (scheme->method.c[j] - (j ? scheme->method.c[j - 1] : 0)) * step->dt;
        TRY(euler_step(scheme, sk_stage_time(step, j), dt, reached, step->u, error));
        sk_add_to(n, s->euler.change, reached);
        sk_combine_two(n, 1, reached, -1, step->u,
                       s->increments + j * sk_state_doubles(scheme->system));
    }
    return STEKLOV_OK;
}
