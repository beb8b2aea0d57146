/* A steady solution: by Newton's method, or else by steps in pseudo-time that grow into it. */
#include "algebra/vector.h"
#include "system/newton.h"
#include "system/posed.h"

#include <math.h>
#include <string.h>

enum { MOST_PSEUDO_STEPS = 150 };

/* The contraction of Newton's iteration at which a step in pseudo-time aims, and that above which
 * it is refused. */
static const double AIMED_CONTRACTION = 0.25, MOST_CONTRACTION = 0.6;

/* The first of those steps, as a share of the time in which the domain diffuses. */
static const double FIRST_STEP = 1e-2;

/* The share of an unknown by which a solution is pushed, to see whether it comes back; and the
 * share of rounding that leaves no solution to speak of. */
static const double PUSH = 1e-6, USELESS = 1e-3;

/* The largest part of a vector, with these weights per unknown. */
static double weighted_size(const steklov_system *system, const double *weights,
                            const double *vector)
{
    double size = 0;
    for (size_t k = 0; k < system->options.unknown_count; k++)
        if (weights[k] > 0)
            size = fmax(size, weights[k] * sk_unknown_extent(system, vector, k).size);
    return size;
}

/* Fails unless the solution stands alone. The answer to rounding is mostly a null vector if there
 * is one, and a correction does not take that back. `weights` is room for one per unknown. */
static steklov_status require_isolated(newton_solver *newton, double *weights, steklov_error *error)
{
    const steklov_system *system = newton->system;
    bool is_noise = true;
    for (size_t k = 0; k < system->options.unknown_count; k++) {
        double size =
            fmax(newton->extents[k].size, sk_unknown_extent(system, newton->problem.base, k).size);
        if (newton->imbalance[k] > 0) /* which may be all of the source, and leave nothing */
            size = fmax(size, newton->noise[k] / (PUSH * USELESS));
        const double unit = sk_unit_of(size);
        weights[k] = newton->noise[k] <= USELESS * size ? 1 / unit : 0;
        newton->extents[k] = (value_extent){unit, unit, 0};
        is_noise = is_noise && weights[k] == 0;
    }
    double *push = newton->correction, *left = newton->next_correction;
    sk_rounding_response(&newton->factors, newton->extents, newton->response);
    sk_scale(1, system->doubles, PUSH / weighted_size(system, weights, newton->response),
             newton->response, push);
    TRY(sk_newton_try(newton, 1, NULL, error));
    sk_add_to(system->doubles, push, left);
    if (!is_noise && weighted_size(system, weights, left) < PUSH / 2)
        return STEKLOV_OK;
    return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_NULL_SPACE, "the solution is not isolated");
}

/* Takes linearised implicit Euler steps of u_tau = equation / diffusivity, as long as they can be
 * while one correction nearly solves each. A short one also detunes a leaf or a box that resonates.
 * `diagonal` is room for one number per component. */
static steklov_status follow_pseudo_time(newton_solver *newton, double *diagonal, size_t *steps,
                                         steklov_error *error)
{
    const steklov_system *system = newton->system;
    double step = FIRST_STEP;
    for (*steps = 1; *steps < MOST_PSEUDO_STEPS && step > 1e-14; ++*steps) {
        TRY(sk_newton_linearise(newton, error));
        for (size_t c = 0; c < system->components; c++)
            diagonal[c] =
                -sk_mean_diffusivity(&newton->jacobian, c) / (step * pow(system->diameter, 2));
        TRY(sk_newton_factor(newton, diagonal, error));
        const bool is_settled = sk_newton_excess(newton, newton->correction) <= 1;
        if (is_settled && step >= 1) {
            sk_add_to(system->doubles, newton->correction, newton->change);
            return STEKLOV_OK;
        }
        TRY(sk_newton_try(newton, 1, diagonal, error));
        const double contraction =
            sk_newton_excess(newton, newton->next_correction) <= 1 ? 0 : sk_contraction(newton);
        if (contraction <= MOST_CONTRACTION)
            sk_newton_accept(newton);
        step *= fmax(fmin(AIMED_CONTRACTION / contraction, step < 1 ? 10 : 3), 0.1);
    }
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION, "they %s",
                   step < FIRST_STEP / 1e3 ? "grew ever shorter, as where a solution blows up"
                                           : "did not settle");
}

/* Finds newton->change from zero, by either method, and judges it. `room` has one number per
 * component. */
static steklov_status attempt(newton_solver *newton, double *room, size_t *pseudo_steps,
                              steklov_error *error)
{
    memset(newton->change, 0, newton->system->length * sizeof *newton->change);
    TRY(pseudo_steps ? follow_pseudo_time(newton, room, pseudo_steps, error)
                     : sk_newton(newton, error));
    TRY(sk_check_posed(&newton->jacobian, error));
    return require_isolated(newton, room, error);
}

/* Tries both methods, and says what became of them. */
static steklov_status find_steady_state(newton_solver *newton, double *room, size_t *pseudo_steps,
                                        steklov_error *error)
{
    steklov_error first = {{0}}, second = {{0}};
    TRY(sk_newton_linearise(newton, error));
    TRY(sk_require_finite_rows(newton->system, newton->correction, STEKLOV_CAUSE_INITIAL_DATA,
                               "for the first guess", error));
    const steklov_status damped = attempt(newton, room, NULL, &first);
    const size_t jacobians = newton->factorizations;
    const steklov_status status =
        sk_has_stalled(damped) ? attempt(newton, room, pseudo_steps, &second) : damped;
    if (!sk_has_stalled(status)) {
        if (status != STEKLOV_OK && error)
            *error = sk_has_stalled(damped) ? second : first;
        return status;
    }
    memset(newton->change, 0, newton->system->length * sizeof *newton->change);
    TRY(sk_newton_linearise(newton, error));
    TRY(sk_check_posed(&newton->jacobian, error));
    if (damped == STEKLOV_SINGULAR)
        return FAILURE(
            STEKLOV_SINGULAR, STEKLOV_CAUSE_NULL_SPACE,
            "the problem is singular, or nearly so where Newton's method with damping and "
            "steps in pseudo-time led: it has many solutions, or none. If only its total "
            "is open, add a term such as integral(u) - 1 to the equation");
    return FAILURE(damped, STEKLOV_CAUSE_ITERATION,
                   "no solution was found, and there may be none. Newton's method with damping "
                   "stopped at Jacobian %zu: %s. Then %zu steps in pseudo-time were tried: %s",
                   jacobians, first.message, *pseudo_steps, second.message);
}

/* steklov_system_solve, with its memory. */
static steklov_status solve(newton_solver *newton, double *u, steklov_newton_report *report,
                            memory_pool *scratch, steklov_error *error)
{
    const steklov_system *system = newton->system;
    double *room = sk_doubles(scratch, system->components);
    REQUIRE_MEMORY(scratch);
    newton->problem = (newton_problem){.base = u};
    newton->monitor = report->monitor;
    newton->monitor_user = report->monitor_user;
    TRY(find_steady_state(newton, room, &report->pseudo_steps, error));
    memset(newton->correction, 0, system->length * sizeof *newton->correction);
    TRY(sk_newton_try(newton, 0, NULL, error)); /* for what is left, and the imbalance */
    for (size_t k = 0; report->unknowns && k < system->options.unknown_count; k++)
        report->unknowns[k] = (steklov_newton_unknown){
            newton->noise[k] + sk_unknown_extent(system, newton->next_correction, k).size,
            newton->imbalance[k]};
    sk_add_to(system->doubles, newton->change, u);
    sk_fill_hanging_faces(system->mesh, system->reals, system->options.unknown_count, u);
    return STEKLOV_OK;
}

steklov_status steklov_system_solve(const steklov_system *system, double *u,
                                    steklov_newton_report *report, steklov_error *error)
{
    REQUIRE_GIVEN(system);
    REQUIRE_GIVEN(u);
    steklov_newton_report ours = {0};
    if (report)
        TRY(sk_read_options(&ours, sizeof ours, report, "steklov_newton_report", error));
    ours.pseudo_steps = 0;
    memory_pool scratch = {0};
    newton_solver newton = sk_newton_solver(system, &scratch);
    const steklov_status status = solve(&newton, u, &ours, &scratch, error);
    ours.factorizations = newton.factorizations;
    ours.solves = newton.solves;
    if (report)
        sk_write_statistics(report, &ours, sizeof ours);
    sk_release_factors(&newton.factors);
    sk_release(&scratch);
    return status;
}
