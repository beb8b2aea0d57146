#include "algebra/vector.h"
#include "field/function.h"
#include "stepper/collocation.h"
#include "stepper/face_values.h"
#include "stepper/implicit.h"
#include "stepper/step.h"

#include <math.h>
#include <string.h>

/* Under a tolerance, Newton's method takes over once the iteration for h has failed so often. */
enum { MOST_STALLS = 4 };

/* ---- Setting up ---- */

/* Whether any unknown has a forcing. */
static bool is_forced(const pde_system *system)
{
    for (size_t k = 0; k < system->unknowns; k++)
        if (!sk_is_zero(&system->equations[k].forcing))
            return true;
    return false;
}

/* Sets the scheme's method, and which table takes h. */
static steklov_status choose_method(const steklov_stepper_options *options, memory_pool *pool,
                                    time_scheme *scheme, steklov_error *error)
{
    const bool may_be_explicit = scheme->system->h && !options->iterated;
    runge_kutta *method = &scheme->method;
    if (options->method != STEKLOV_ARK)
        TRY(sk_choose_collocation(options->method, (size_t)options->stages, pool, scheme, error));
    else if (options->tableau)
        TRY(sk_own_pair(options->tableau, may_be_explicit, method, error));
    else
        TRY(sk_published_pair(options->order ? options->order : 4, method, error));
    REQUIRE(options->order == 0 || options->order == method->order,
            "the order is set to %d, but that of %s is %d; leave it at 0", options->order,
            method->name, method->order);
    REQUIRE_OF(STEKLOV_CAUSE_TABLEAU, options->tolerance == 0 || method->estimate_power > 0,
               "a tolerance needs embedded weights, and %s has none that differ from b",
               method->name);
    REQUIRE(scheme->system->fields == scheme->system->unknowns || scheme->collocation,
            "an equation with an inertia needs the method STEKLOV_GAUSS or STEKLOV_RADAU");
    REQUIRE(!scheme->system->general || scheme->collocation,
            "a system needs the method STEKLOV_RADAU or STEKLOV_GAUSS");
    if (scheme->system->h)
        scheme->h = may_be_explicit && method->has_explicit ? H_EXPLICIT : H_ITERATED;
    return STEKLOV_OK;
}

/* Sets the scheme's weights, if any are given. */
static steklov_status copy_weights(const double *weights, memory_pool *pool, time_scheme *scheme,
                                   steklov_error *error)
{
    const size_t count = weights ? scheme->system->mesh->leaf_count : 0;
    scheme->leaf_weights = weights ? sk_doubles(pool, count) : NULL;
    REQUIRE_MEMORY(pool);
    for (size_t leaf = 0; leaf < count; leaf++) {
        REQUIRE(isfinite(weights[leaf]) && weights[leaf] >= 0,
                "the weight of leaf %zu is %g; it must not be negative", leaf, weights[leaf]);
        scheme->leaf_weights[leaf] = weights[leaf];
    }
    return STEKLOV_OK;
}

steklov_status sk_create_scheme(const pde_system *system, const steklov_stepper_options *options,
                                memory_pool *pool, time_scheme *scheme, steklov_error *error)
{
    const steklov_operator *op = system->equations[0].op;
    *scheme =
        (time_scheme){.system = system,
                      .by_range = options->by_range,
                      .tolerance = options->tolerance,
                      .solver = {system, .dense = options->dense, .budget = options->cache_bytes},
                      .faces = {system, &scheme->method, options->formulation, options->no_penalty,
                                .ends_on_g = options->tolerance > 0}};
    TRY(choose_method(options, pool, scheme, error));
    scheme->has_source = scheme->h == H_ITERATED || is_forced(system);
    scheme->estimates =
        (options->tolerance > 0 || options->estimate_steps) && scheme->method.estimate_power > 0;
    scheme->thread_norms =
        NEW(pool, step_norms, sk_times((size_t)system->threads, system->unknowns));
    scheme->norms = NEW(pool, step_norms, system->unknowns);
    scheme->noise = sk_doubles(pool, system->unknowns);
    REQUIRE_MEMORY(pool);
    TRY(copy_weights(options->leaf_weights, pool, scheme, error));
    if (!op)
        return sk_create_implicit(scheme, error);
    scheme->linear_part = sk_doubles(pool, sk_state_doubles(system));
    scheme->face_rows = sk_doubles(pool, sk_times(system->fields, sk_face_doubles(op)));
    scheme->fluxes = sk_doubles(pool, sk_times(system->fields, sk_flux_doubles(op)));
    if (scheme->collocation)
        TRY(sk_create_collocation(scheme, pool, error));
    else
        TRY(sk_create_imex(scheme, pool, error));
    TRY(sk_create_stage_solver(&scheme->solver, pool, error));
    TRY(sk_create_chunks(system, options->concurrent, pool, &scheme->chunks, error));
    return sk_create_face_data(&scheme->faces, pool, error);
}

void sk_destroy_scheme(time_scheme *scheme)
{
    sk_destroy_stage_solver(&scheme->solver);
    sk_destroy_implicit(scheme->implicit);
}

/* ---- The start of a step ---- */

void sk_apply_operator(const time_step *step, const leaf_chunk *chunk)
{
    const pde_system *system = step->scheme->system;
    for (size_t field = 0; field < system->fields; field++) {
        const steklov_equation *equation = &system->equations[system->unknown_of[field]];
        double *out = step->scheme->linear_part + sk_offset(chunk, field);
        for (size_t l = 0; l < chunk->leaf_count; l++)
            sk_apply_leaf(equation->op, chunk->first_leaf + l, step->u + field * system->field,
                          out + l * system->reals * system->mesh->leaf_nodes,
                          sk_fluxes_of(step->scheme, field), chunk->scratch->work);
        sk_scale(system->reals, chunk->node_count, step->dt / sk_leading(equation), out, out);
    }
}

steklov_status sk_prepare_faces(const time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    for (size_t field = 0; field < system->fields; field++) {
        const steklov_operator *op = system->equations[system->unknown_of[field]].op;
        sk_face_rows(op, sk_fluxes_of(scheme, field),
                     step->u + field * system->field + system->first_face,
                     scheme->face_rows + field * sk_face_doubles(op));
    }
    return sk_sample_face_data(&scheme->faces, step->t, step->dt, step->window, scheme->face_rows,
                               error);
}

/* ---- Its end ---- */

/* *norms = the larger of itself and `other` in each member, where a NaN stays. */
static void join_norms(step_norms *norms, step_norms other)
{
    if (other.largest > norms->largest || isnan(other.largest))
        norms->largest = other.largest;
    if (other.estimate > norms->estimate || isnan(other.estimate))
        norms->estimate = other.estimate;
}

double sk_error_norm(const time_scheme *scheme, size_t reals, size_t parts, size_t first_leaf,
                     size_t leaf_count, const double *error)
{
    const size_t n = parts * scheme->system->mesh->leaf_nodes;
    if (!scheme->leaf_weights)
        return sk_max_norm(reals, leaf_count * n, error);
    step_norms norms = {0};
    for (size_t l = 0; l < leaf_count; l++)
        join_norms(&norms, (step_norms){.estimate = scheme->leaf_weights[first_leaf + l] *
                                                    sk_max_norm(reals, n, error + reals * n * l)});
    return norms.estimate;
}

void sk_note_norms(const time_scheme *scheme, const leaf_chunk *chunk, size_t k, step_norms norms)
{
    join_norms(&scheme->thread_norms[chunk->thread * scheme->system->unknowns + k], norms);
}

/* Sets each unknown's norms from those of the threads, and returns the largest. */
static step_norms collect_norms(const time_scheme *scheme)
{
    const size_t unknowns = scheme->system->unknowns;
    step_norms all = {0};
    for (size_t k = 0; k < unknowns; k++) {
        scheme->norms[k] = (step_norms){0};
        for (size_t thread = 0; thread < (size_t)scheme->system->threads; thread++)
            join_norms(&scheme->norms[k], scheme->thread_norms[thread * unknowns + k]);
        join_norms(&all, scheme->norms[k]);
    }
    return all;
}

/* Corrects the face values of a Gauss step in the stage form. What they missed is part of its
 * error. */
static steklov_status correct_and_count(const time_step *step, double end, steklov_error *error)
{
    const time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    double *change = scheme->linear_part; /* which has served */
    memcpy(change, step->next, system->unknowns * system->field * sizeof *change);
    TRY(sk_meet_face_rows(system, end, false, step->next, error));
    for (size_t k = 0; k < system->unknowns && scheme->estimates; k++) {
        const size_t at = k * system->field + system->first_face,
                     length = system->field - system->first_face;
        sk_subtract_from(length, step->next + at, change + at);
        join_norms(&scheme->thread_norms[k],
                   (step_norms){.estimate = sk_max_norm(1, length, change + at)});
    }
    return STEKLOV_OK;
}

/* The stages meet the face rows, so a step that ends on one does too. So does a Gauss step in the
 * slope form, but for its velocities. All else has its face values corrected. */
static steklov_status finish_faces(const time_step *step, steklov_error *error)
{
    const time_scheme *scheme = step->scheme;
    const bool is_stage_form = scheme->faces.formulation == STEKLOV_STAGE;
    const double end = sk_within(step->window, step->t + step->dt);
    if (scheme->method.stiffly_accurate)
        return STEKLOV_OK;
    if (!scheme->collocation)
        return sk_meet_face_rows(scheme->system, end, scheme->faces.no_penalty && !is_stage_form,
                                 step->next, error);
    if (is_stage_form)
        TRY(correct_and_count(step, end, error));
    return sk_meet_velocity_rows(scheme->system, end, -step->dt, step->next, error);
}

/* Takes the step with the operators' own factorizations. */
static steklov_status take_linear_step(time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    TRY(sk_use_step_size(&scheme->solver, step->dt, step->landing, error));
    if (scheme->collocation)
        TRY(sk_collocation_step(step, error));
    else
        TRY(sk_imex_step(step, error));
    /* Or the rounding of hanging faces would stay. */
    sk_fill_hanging_faces(system->mesh, system->reals, system->fields, step->next);
    return finish_faces(step, error);
}

steklov_status sk_take_step(time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    memset(scheme->thread_norms, 0,
           (size_t)system->threads * system->unknowns * sizeof(step_norms));
    const steklov_status status =
        scheme->implicit ? sk_implicit_step(step, error) : take_linear_step(step, error);
    if (sk_has_stalled(status) && system->general && !scheme->implicit &&
        (step->is_final || ++scheme->stalls >= MOST_STALLS)) {
        TRY(sk_create_implicit(scheme, error));
        sk_destroy_stage_solver(&scheme->solver);
        return sk_take_step(step, error);
    }
    TRY(status);
    step->norms = collect_norms(scheme);
    return STEKLOV_OK;
}
