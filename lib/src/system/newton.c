/* A step is damped until it passes Deuflhard's natural test: with the old Jacobian, the next
 * correction must be smaller than this one. That does not depend on the units of the rows. */
#include "system/newton.h"

#include "algebra/vector.h"
#include "system/stand_in.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_JACOBIANS = 40, MOST_CORRECTIONS = 120, PICARD_STEPS = 4 };

/* A correction below this share of an unknown's spread is the last. */
static const double SETTLED = 1e-12;

/* One that is at most this many times too large, and does not shrink, is rounding. */
static const double STALLED = 1e3;

/* A Jacobian is kept while it shrinks each correction by the first; a step is damped down to the
 * second. */
static const double FAST_CONTRACTION = 1e-3, LEAST_SHARE = 1e-4;

newton_solver sk_newton_solver(const steklov_system *system, memory_pool *pool)
{
    const size_t unknowns = system->options.unknown_count;
    newton_solver newton = {.system = system, .jacobian = sk_system_jacobian(system, pool)};
    double **vectors[] = {
        &newton.change, &newton.correction, &newton.trial, &newton.next_correction,
        &newton.u,      &newton.ut,         &newton.utt,   &newton.conductivity};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = sk_doubles(pool, system->length);
    newton.response = sk_doubles(pool, 2 * system->length);
    newton.extents = NEW(pool, value_extent, unknowns);
    newton.constants = sk_doubles(pool, system->components);
    newton.noise = sk_doubles(pool, unknowns);
    newton.imbalance = sk_doubles(pool, unknowns);
    return newton;
}

/* The state after that change. */
static system_state state_at(const newton_solver *newton, const double *change)
{
    const newton_problem *problem = &newton->problem;
    const size_t n = newton->system->doubles;
    sk_combine_two(n, 1, problem->base, 1, change, newton->u);
    sk_scale(1, n, problem->rate, change, newton->ut);
    sk_scale(1, n, problem->rate, newton->ut, newton->utt);
    if (problem->velocity)
        sk_axpy(1, n, -problem->rate, problem->velocity, newton->utt);
    return (system_state){problem->t, newton->u, newton->ut, newton->utt};
}

/* rows = -inv(J) rows. Notes the constants of the unknowns that float. */
static void correct(newton_solver *newton, double *rows)
{
    const steklov_system *system = newton->system;
    for (size_t c = 0; c < system->components; c++)
        for (size_t node = 0; node < system->mesh->interior_nodes && newton->constants[c] != 0;
             node++)
            rows[sk_position(system, c, node)] += newton->constants[c];
    sk_scale(1, system->length, -1, rows, rows);
    if (newton->factors.stand_in)
        sk_scale_rows(&newton->jacobian, rows, newton->conductivity);
    sk_solve_system(&newton->factors.of[0], rows);
    for (size_t i = 0; i < system->doubles && newton->factors.stand_in; i++)
        rows[i] /= newton->conductivity[i];
    newton->solves++;
    for (size_t k = 0; k < system->options.unknown_count; k++)
        newton->imbalance[k] =
            sk_imbalance(&newton->factors, &(double complex){1}, newton->constants, k,
                         sk_unknown_extent(system, newton->u, k).spread);
}

/* Finds the constants for the residual in `correction`. The solves then need not cancel them, which
 * would cost digits where a constant is all of the source. */
static void find_constants(newton_solver *newton)
{
    const steklov_system *system = newton->system;
    memset(newton->constants, 0, system->components * sizeof *newton->constants);
    if (!sk_has_border(system))
        return;
    correct(newton,
            memcpy(newton->trial, newton->correction, system->length * sizeof *newton->trial));
    for (size_t c = 0; c < system->components; c++)
        newton->constants[c] = creal(sk_border_constant(&newton->factors.of[0], c));
}

/* Sets the extents and the noise, for the state that was last formed. */
static void measure(newton_solver *newton)
{
    const steklov_system *system = newton->system;
    for (size_t k = 0; k < system->options.unknown_count; k++) {
        newton->extents[k] = sk_unknown_extent(system, newton->u, k);
        newton->extents[k].source = newton->imbalance[k];
    }
    sk_rounding_response(&newton->factors, newton->extents, newton->response);
    newton->solves++;
    for (size_t k = 0; k < system->options.unknown_count; k++)
        newton->noise[k] = sk_unknown_extent(system, newton->response, k).size;
}

steklov_status sk_newton_linearise(newton_solver *newton, steklov_error *error)
{
    return sk_linearise(&newton->jacobian, state_at(newton, newton->change), newton->correction,
                        error);
}

/* The size of unknown k before or after the correction. */
static double scale_of(const newton_solver *newton, size_t k)
{
    return fmax(newton->extents[k].size,
                sk_unknown_extent(newton->system, newton->correction, k).size);
}

steklov_status sk_newton_factor(newton_solver *newton, const double *diagonal, steklov_error *error)
{
    const matrix_choice choice = {1, {newton->problem.rate}, diagonal};
    if (!newton->keeps_factors) {
        newton->factorizations++;
        TRY((newton->takes_stand_in ? sk_factor_stand_in : sk_factor_system)(
            &newton->jacobian, &choice, &newton->factors, error));
    }
    newton->keeps_factors = newton->takes_stand_in; /* which only the scaling tells apart */
    find_constants(newton);
    correct(newton, newton->correction);
    measure(newton);
    double share = 0;
    for (size_t k = 0; k < newton->system->options.unknown_count; k++)
        share = fmax(share, sk_unknown_extent(newton->system, newton->correction, k).size /
                                sk_unit_of(scale_of(newton, k)));
    const int code = newton->monitor ? newton->monitor(share, newton->monitor_user) : 0;
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR, "the monitor returned %d",
                       code);
    return STEKLOV_OK;
}

steklov_status sk_newton_try(newton_solver *newton, double share, const double *diagonal,
                             steklov_error *error)
{
    const steklov_system *system = newton->system;
    double *rows = newton->next_correction;
    sk_combine_two(system->doubles, 1, newton->change, share, newton->correction, newton->trial);
    TRY(sk_residual(&newton->jacobian.work, state_at(newton, newton->trial), rows, error));
    for (size_t c = 0; diagonal && c < system->components; c++)
        for (size_t node = 0; node < system->mesh->interior_nodes; node++) {
            const size_t i = sk_position(system, c, node);
            rows[i] += diagonal[c] * share * newton->correction[i];
        }
    correct(newton, rows);
    return STEKLOV_OK;
}

/* An unknown that is nothing but rounding so far has no unit, and is left out. */
double sk_contraction(const newton_solver *newton)
{
    const steklov_system *system = newton->system;
    const size_t field = system->reals * system->mesh->nodes;
    double before = 0, after = 0;
    for (size_t k = 0; k < system->options.unknown_count; k++) {
        const double scale = scale_of(newton, k);
        const double weight = scale > STALLED * newton->noise[k] ? 1 / scale : 0;
        for (size_t i = k * field; i < (k + 1) * field; i++) {
            const double a = weight * newton->correction[i],
                         b = weight * newton->next_correction[i];
            before += a * a;
            after += b * b;
        }
    }
    return isfinite(after / before) ? sqrt(after / before) : INFINITY;
}

double sk_newton_excess(const newton_solver *newton, const double *correction)
{
    const steklov_system *system = newton->system;
    double excess = 0;
    for (size_t k = 0; k < system->options.unknown_count; k++) {
        const double size =
            fmax(newton->extents[k].size, sk_unknown_extent(system, newton->problem.base, k).size);
        const double enough =
            SETTLED * newton->extents[k].spread + 4 * DBL_EPSILON * size + newton->noise[k];
        const double part = sk_unknown_extent(system, correction, k).size;
        excess = isfinite(part + enough) ? fmax(excess, part / fmax(enough, DBL_MIN)) : INFINITY;
    }
    return excess;
}

void sk_newton_accept(newton_solver *newton)
{
    const size_t bytes = newton->system->length * sizeof(double);
    memcpy(newton->change, newton->trial, bytes);
    memcpy(newton->correction, newton->next_correction, bytes);
    measure(newton);
}

/* Halves *share until that part of the correction passes the test. It ends as 0 if none does. */
static steklov_status damp(newton_solver *newton, double *share, double least, steklov_error *error)
{
    while (*share >= least) {
        TRY(sk_newton_try(newton, *share, NULL, error));
        if (sk_contraction(newton) <= 1 - *share / 4)
            return STEKLOV_OK;
        *share /= 2;
    }
    *share = 0;
    return STEKLOV_OK;
}

steklov_status sk_newton(newton_solver *newton, steklov_error *error)
{
    const size_t most = newton->factorizations + MOST_JACOBIANS;
    bool keeps_jacobian = false;
    double share = 1;
    for (size_t round = 0; round < MOST_CORRECTIONS && newton->factorizations < most; round++) {
        if (!keeps_jacobian) {
            TRY(sk_newton_linearise(newton, error));
            TRY(sk_newton_factor(newton, NULL, error));
        }
        const double excess = sk_newton_excess(newton, newton->correction);
        if (excess <= 1) {
            sk_add_to(newton->system->doubles, newton->correction, newton->change);
            return STEKLOV_OK;
        }
        share = keeps_jacobian || excess <= STALLED ? 1 : fmin(8 * fmax(share, LEAST_SHARE), 1);
        TRY(damp(newton, &share, keeps_jacobian || excess <= STALLED ? 1 : LEAST_SHARE, error));
        if (share == 0 && excess <= STALLED)
            return STEKLOV_OK;
        if (share == 0 && !keeps_jacobian)
            return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION,
                           "no part of Newton's step came closer to a solution");
        const bool is_fast = share == 1 && sk_contraction(newton) < FAST_CONTRACTION;
        if (share > 0)
            sk_newton_accept(newton);
        keeps_jacobian =
            is_fast || (share == 1 && sk_newton_excess(newton, newton->correction) <= STALLED);
        share = share > 0 ? share : 1;
    }
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION,
                   "Newton's method did not converge with %d Jacobians", MOST_JACOBIANS);
}

steklov_status sk_picard(newton_solver *newton, steklov_error *error)
{
    const steklov_system *system = newton->system;
    const steklov_law *fluxes = &system->options.flux_law;
    for (int round = 0; round < PICARD_STEPS; round++) {
        TRY(sk_newton_linearise(newton, error));
        for (size_t d = 0; d < fluxes->dependency_count; d++)
            if (fluxes->dependencies[d].argument == STEKLOV_U)
                memset(newton->jacobian.fluxes[d], 0, system->points * sizeof(double));
        TRY(sk_newton_factor(newton, NULL, error));
        sk_add_to(system->doubles, newton->correction, newton->change);
    }
    return STEKLOV_OK;
}
