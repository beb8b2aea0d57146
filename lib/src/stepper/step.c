/* One step, as step.h writes it. All that lies between two solves is one pass over the leaves.
 * Start reading at sk_imex_step. */
#include "stepper/step.h"

#include "algebra/vector.h"
#include "stepper/iterate.h"

#include <string.h>

/* A sum of weighted vectors, without its zero terms. */
typedef struct {
    size_t terms;
    double weights[2 * MAX_STAGES];
    const double *vectors[2 * MAX_STAGES];
} vector_sum;

/* sum += weight vector */
static void add_term(vector_sum *sum, double weight, const double *vector)
{
    if (weight != 0) {
        sum->weights[sum->terms] = weight;
        sum->vectors[sum->terms++] = vector;
    }
}

/* out = sum, over the chunk. */
static void evaluate_sum(const vector_sum *sum, const leaf_chunk *chunk, double *out)
{
    sk_combine(chunk->length, sum->terms, sum->weights, sum->vectors, out);
}

steklov_status sk_create_imex(time_scheme *scheme, memory_pool *pool, steklov_error *error)
{
    const size_t doubles = sk_state_doubles(scheme->system);
    step_fields *f = scheme->imex = NEW(pool, step_fields, 1);
    REQUIRE_MEMORY(pool);
    f->known = sk_doubles(pool, doubles);
    f->rhs = sk_doubles(pool, doubles);
    f->increment = sk_doubles(pool, doubles);
    for (size_t j = 0; j < scheme->method.stages; j++) {
        const bool is_linear_part = j == 0 && !scheme->has_source;
        f->implicit_slope[j] = is_linear_part ? scheme->linear_part : sk_doubles(pool, doubles);
        if (scheme->h == H_EXPLICIT)
            f->explicit_slope[j] = sk_doubles(pool, doubles);
    }
    scheme->solver.shifts[scheme->solver.shift_count++] = scheme->method.gamma;
    if (scheme->h != H_ITERATED)
        return sk_pool_status(pool, error);
    f->iterated_slope = sk_doubles(pool, doubles);
    return sk_create_iteration(scheme->system, 1, pool, &scheme->iteration, error);
}

/* ---- The stages ---- */

/* known = r_i, and inside the leaves rhs = r_i + gamma dt (L u + f_i) / kappa. */
static steklov_status prepare_stage(const time_step *step, const leaf_chunk *chunk, size_t i,
                                    steklov_error *error)
{
    const time_scheme *scheme = step->scheme;
    const runge_kutta *pair = &scheme->method;
    const step_fields *f = scheme->imex;
    for (size_t k = 0; k < scheme->system->unknowns; k++) {
        const size_t at = sk_offset(chunk, k);
        vector_sum known = {0};
        for (size_t j = 0; j < i; j++) {
            add_term(&known, pair->implicit[i][j], f->implicit_slope[j] + at);
            const double a_hat = pair->explicit[i][j];
            if (scheme->h == H_EXPLICIT)
                add_term(&known, a_hat, f->explicit_slope[j] + at);
        }
        evaluate_sum(&known, chunk, f->known + at);
        sk_combine_two(chunk->length, 1, f->known + at, pair->gamma, scheme->linear_part + at,
                       f->rhs + at);
        TRY(sk_add_forcing(chunk, k, sk_stage_time(step, i), pair->gamma * step->dt, f->rhs + at,
                           error));
    }
    return STEKLOV_OK;
}

/* Stage 0 is the state itself, and needs no solve: finds K_0 and H_0, and prepares stage 1. */
static steklov_status first_stage(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const time_step *step = context;
    const time_scheme *scheme = step->scheme;
    const step_fields *f = scheme->imex;
    const double t = sk_stage_time(step, 0);
    if (scheme->h != H_ABSENT) {
        double *slope = scheme->h == H_EXPLICIT ? f->explicit_slope[0] : f->iterated_slope;
        TRY(sk_evaluate_h(chunk, t, step->dt, step->u, NULL, slope, error));
    }
    sk_apply_operator(step, chunk);
    if (scheme->has_source) {
        for (size_t k = 0; k < scheme->system->unknowns; k++) {
            const size_t at = sk_offset(chunk, k);
            vector_sum slope = {0};
            add_term(&slope, 1, scheme->linear_part + at);
            if (scheme->h == H_ITERATED)
                add_term(&slope, 1, f->iterated_slope + at);
            evaluate_sum(&slope, chunk, f->implicit_slope[0] + at);
            TRY(sk_add_forcing(chunk, k, t, step->dt, f->implicit_slope[0] + at, error));
        }
    }
    return prepare_stage(step, chunk, 1, error);
}

/* H_i = dt h(u + d_i) / kappa, if h is explicit. */
static steklov_status find_explicit_slope(const time_step *step, const leaf_chunk *chunk,
                                          steklov_error *error)
{
    const step_fields *f = step->scheme->imex;
    if (step->scheme->h != H_EXPLICIT)
        return STEKLOV_OK;
    return sk_evaluate_h(chunk, sk_stage_time(step, step->stage), step->dt, step->u, f->increment,
                         f->explicit_slope[step->stage], error);
}

/* K_i = (d_i - r_i) / gamma for unknown k. */
static void find_implicit_slope(const time_step *step, const leaf_chunk *chunk, size_t k)
{
    const step_fields *f = step->scheme->imex;
    const size_t at = sk_offset(chunk, k);
    const double weight = 1 / step->scheme->method.gamma;
    sk_combine_two(chunk->length, weight, f->increment + at, -weight, f->known + at,
                   f->implicit_slope[step->stage] + at);
}

/* After the solve of stage i: finds H_i and K_i, and prepares stage i + 1. */
static steklov_status middle_stage(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const time_step *step = context;
    TRY(find_explicit_slope(step, chunk, error));
    for (size_t k = 0; k < step->scheme->system->unknowns; k++)
        find_implicit_slope(step, chunk, k);
    return prepare_stage(step, chunk, step->stage + 1, error);
}

/* ---- The new state ---- */

/* max |sum over j of (b_j - bembedded_j) (K_j + H_j)|, for unknown k. */
static double estimate_error(const time_scheme *scheme, const leaf_chunk *chunk, size_t k)
{
    const runge_kutta *pair = &scheme->method;
    const size_t at = sk_offset(chunk, k);
    vector_sum sum = {0};
    for (size_t j = 0; j < pair->stages; j++) {
        const double weight = pair->b[j] - pair->embedded[j];
        add_term(&sum, pair->implicit_caution * weight, scheme->imex->implicit_slope[j] + at);
        if (scheme->h == H_EXPLICIT)
            add_term(&sum, pair->explicit_b[j] - pair->embedded[j],
                     scheme->imex->explicit_slope[j] + at);
    }
    evaluate_sum(&sum, chunk, chunk->scratch->spare);
    return sk_error_norm(scheme, scheme->system->reals, 1, chunk->first_leaf, chunk->leaf_count,
                         chunk->scratch->spare);
}

/* remainder = sum over j of (b_j - ahat_sj) H_j, since the explicit table does not end in b; and
 * fluxes = its own, with zero on the edges. */
static void explicit_remainder(const time_scheme *scheme, const leaf_chunk *chunk, size_t k,
                               double *remainder)
{
    const steklov_operator *op = scheme->system->equations[k].op;
    const steklov_mesh *mesh = op->mesh;
    const runge_kutta *pair = &scheme->method;
    vector_sum sum = {0};
    for (size_t j = 0; j < pair->stages; j++) {
        const double weight = pair->explicit_b[j] - pair->explicit[pair->stages - 1][j];
        add_term(&sum, weight, scheme->imex->explicit_slope[j] + sk_offset(chunk, k));
    }
    evaluate_sum(&sum, chunk, remainder);
    for (size_t l = 0; l < chunk->leaf_count; l++) {
        const size_t leaf = chunk->first_leaf + l;
        const leaf_values values = {mesh, op->reals, leaf,
                                    .inside = remainder + l * op->reals * mesh->leaf_nodes};
        double *flux = sk_fluxes_of(scheme, k) + leaf * EDGES * op->reals * mesh->face_nodes;
        sk_leaf_flux(op, values, flux, chunk->scratch->work);
        sk_project_flux(op, leaf, flux);
    }
}

/* After the last solve: next = d_s + the remainder + u inside the leaves, and its norms. */
static steklov_status last_stage(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const time_step *step = context;
    const time_scheme *scheme = step->scheme;
    const runge_kutta *pair = &scheme->method;
    TRY(find_explicit_slope(step, chunk, error));
    for (size_t k = 0; k < scheme->system->unknowns; k++) {
        const size_t at = sk_offset(chunk, k);
        step_norms norms = {0};
        if (scheme->estimates || !pair->stiffly_accurate)
            find_implicit_slope(step, chunk, k);
        if (scheme->estimates)
            norms.estimate = estimate_error(scheme, chunk, k);
        vector_sum next = {0};
        add_term(&next, 1, scheme->imex->increment + at);
        for (size_t j = 0; j < pair->stages; j++)
            add_term(&next, pair->b[j] - pair->implicit[step->stage][j],
                     scheme->imex->implicit_slope[j] + at);
        if (scheme->h == H_EXPLICIT) {
            explicit_remainder(scheme, chunk, k, chunk->scratch->spare);
            add_term(&next, 1, chunk->scratch->spare);
        }
        add_term(&next, 1, step->u + at);
        evaluate_sum(&next, chunk, step->next + at);
        norms.largest = sk_max_norm(scheme->system->reals, chunk->node_count, step->next + at);
        sk_note_norms(scheme, chunk, k, norms);
    }
    return STEKLOV_OK;
}

/* The same on the faces. There the remainder takes the values that add no jump of the flux and no
 * boundary data: the paper's continuity solve, from the fluxes of explicit_remainder. */
static void update_faces(const time_step *step, const unknown_group *group, size_t k)
{
    const time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const steklov_mesh *mesh = system->mesh;
    const double *u = step->u + k * system->field,
                 *increment = scheme->imex->increment + k * system->field;
    double *next = step->next + k * system->field;
    memset(next + system->first_face, 0, sk_face_doubles(group->op) * sizeof *next);
    if (scheme->h == H_EXPLICIT) { /* next = the remainder, solved for in place */
        for (size_t face = 0; face < mesh->face_count; face++)
            sk_add_fluxes(group->op, face, system->reals * mesh->face_nodes,
                          sk_fluxes_of(scheme, k), -1,
                          next + system->reals * sk_face_start(mesh, face));
        sk_continuity_solve(&group->continuity, next);
    }
    for (size_t i = system->first_face; i < system->field; i++)
        next[i] = u[i] + (increment[i] + next[i]);
}

/* ---- A stage with h in the implicit table ---- */

typedef struct {
    const time_step *step;
    const double *guess;
} stage_guess;

/* iterated_slope = H(u + guess), on a chunk. */
static steklov_status update_slope(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const stage_guess *at = context;
    const time_step *step = at->step;
    return sk_evaluate_h(chunk, sk_stage_time(step, step->stage), step->dt, step->u, at->guess,
                         step->scheme->imex->iterated_slope, error);
}

/* out = solve(rhs + gamma H), with the H that was evaluated last; that is zero on the faces. */
static void solve_with_slope(time_scheme *scheme, double *out)
{
    const step_fields *f = scheme->imex;
    sk_combine_two(sk_state_doubles(scheme->system), 1, f->rhs, scheme->method.gamma,
                   f->iterated_slope, out);
    sk_solve_stage(&scheme->solver, 0, out, out);
}

/* G(d) = solve(rhs + gamma H(u + d)), whose fixed point is d_i. */
static steklov_status map_stage(time_step *step, const double *guess, const double *last_image,
                                double *image, steklov_error *error)
{
    (void)last_image;
    TRY(sk_for_chunks(&step->scheme->chunks, update_slope, &(stage_guess){step, guess}, error));
    solve_with_slope(step->scheme, image);
    return STEKLOV_OK;
}

/* ---- The step ---- */

steklov_status sk_imex_step(time_step *step, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const step_fields *f = scheme->imex;
    const size_t last = scheme->method.stages - 1;
    TRY(sk_for_chunks(&scheme->chunks, first_stage, step, error));
    TRY(sk_prepare_faces(step, error));

    for (step->stage = 1; step->stage <= last; step->stage++) {
        sk_fill_face_rhs(&scheme->faces, step->stage, scheme->face_rows, f->rhs);
        /* d_i = (I - gamma dt L / kappa) \ rhs */
        if (scheme->h == H_ITERATED) {
            solve_with_slope(scheme, f->increment);
            TRY(sk_iterate(step, map_stage, f->increment, error));
        } else {
            sk_solve_stage(&scheme->solver, 0, f->rhs, f->increment);
        }
        TRY(sk_for_chunks(&scheme->chunks, step->stage < last ? middle_stage : last_stage, step,
                          error));
    }

    for (size_t g = 0; g < system->group_count; g++)
        for (size_t m = 0; m < system->groups[g].count; m++)
            update_faces(step, &system->groups[g], system->groups[g].unknowns[m]);
    return STEKLOV_OK;
}
