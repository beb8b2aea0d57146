/* One step, as step.h writes it. All that lies between two solves is one pass over the leaves.
 * Start reading at sk_take_step. */
#include "algebra/vector.h"
#include "stepper/iterate.h"

#include <math.h>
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

/* *largest = max(*largest, value), where a NaN stays. */
static void raise_to(double *largest, double value)
{
    if (value > *largest || isnan(value))
        *largest = value;
}

/* K_j */
static const double *implicit_slope(const imex_scheme *scheme, size_t j)
{
    return j == 0 && !scheme->has_source ? scheme->fields.linear_part
                                         : scheme->fields.implicit_slope[j];
}

/* The scratch for the fluxes of unknown k. */
static double *fluxes_of(const imex_scheme *scheme, size_t k)
{
    return scheme->fields.fluxes + k * sk_flux_doubles(scheme->system->equations[k].op);
}

/* ---- The stages ---- */

/* known = r_i, and inside the leaves rhs = r_i + gamma dt (L u + f_i) / kappa. */
static steklov_status prepare_stage(const imex_step *step, const leaf_chunk *chunk, size_t i,
                                    steklov_error *error)
{
    const imex_scheme *scheme = step->scheme;
    const butcher_pair *pair = scheme->pair;
    const step_fields *f = &scheme->fields;
    for (size_t k = 0; k < scheme->system->unknowns; k++) {
        const size_t at = sk_offset(chunk, k);
        vector_sum known = {0};
        for (size_t j = 0; j < i; j++) {
            add_term(&known, pair->implicit[i][j], implicit_slope(scheme, j) + at);
            const double a_hat = pair->explicit[i][j];
            if (scheme->h == H_EXPLICIT)
                add_term(&known, a_hat, f->explicit_slope[j] + at);
        }
        evaluate_sum(&known, chunk, f->known + at);
        sk_combine_two(chunk->length, 1, f->known + at, pair->gamma, f->linear_part + at,
                       f->rhs + at);
        TRY(sk_add_forcing(chunk, k, sk_stage_time(step, i), pair->gamma * step->dt, f->rhs + at,
                           error));
    }
    return STEKLOV_OK;
}

/* linear_part = dt L u / kappa for unknown k, and fluxes = those of u. */
static void apply_operator(const imex_step *step, const leaf_chunk *chunk, size_t k)
{
    const pde_system *system = step->scheme->system;
    const steklov_equation *equation = &system->equations[k];
    double *out = step->scheme->fields.linear_part + sk_offset(chunk, k);
    for (size_t l = 0; l < chunk->leaf_count; l++)
        sk_apply_leaf(equation->op, chunk->first_leaf + l, step->u + k * system->field,
                      out + l * system->reals * system->mesh->leaf_nodes,
                      fluxes_of(step->scheme, k), chunk->scratch->work);
    sk_scale(system->reals, chunk->node_count, step->dt / sk_kappa(equation), out, out);
}

/* Stage 0 is the state itself, and needs no solve: finds K_0 and H_0, and prepares stage 1. */
static steklov_status first_stage(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const imex_step *step = context;
    const imex_scheme *scheme = step->scheme;
    const step_fields *f = &scheme->fields;
    const double t = sk_stage_time(step, 0);
    if (scheme->h != H_ABSENT) {
        double *slope = scheme->h == H_EXPLICIT ? f->explicit_slope[0] : f->iterated_slope;
        TRY(sk_evaluate_h(chunk, t, step->dt, step->u, NULL, slope, error));
    }
    for (size_t k = 0; k < scheme->system->unknowns; k++) {
        const size_t at = sk_offset(chunk, k);
        apply_operator(step, chunk, k);
        if (scheme->has_source) {
            vector_sum slope = {0};
            add_term(&slope, 1, f->linear_part + at);
            if (scheme->h == H_ITERATED)
                add_term(&slope, 1, f->iterated_slope + at);
            evaluate_sum(&slope, chunk, f->implicit_slope[0] + at);
            TRY(sk_add_forcing(chunk, k, t, step->dt, f->implicit_slope[0] + at, error));
        }
    }
    return prepare_stage(step, chunk, 1, error);
}

/* H_i = dt h(u + d_i) / kappa, if h is explicit. */
static steklov_status find_explicit_slope(const imex_step *step, const leaf_chunk *chunk,
                                          steklov_error *error)
{
    const step_fields *f = &step->scheme->fields;
    if (step->scheme->h != H_EXPLICIT)
        return STEKLOV_OK;
    return sk_evaluate_h(chunk, sk_stage_time(step, step->stage), step->dt, step->u, f->increment,
                         f->explicit_slope[step->stage], error);
}

/* K_i = (d_i - r_i) / gamma for unknown k. */
static void find_implicit_slope(const imex_step *step, const leaf_chunk *chunk, size_t k)
{
    const step_fields *f = &step->scheme->fields;
    const size_t at = sk_offset(chunk, k);
    const double weight = 1 / step->scheme->pair->gamma;
    sk_combine_two(chunk->length, weight, f->increment + at, -weight, f->known + at,
                   f->implicit_slope[step->stage] + at);
}

/* After the solve of stage i: finds H_i and K_i, and prepares stage i + 1. */
static steklov_status middle_stage(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const imex_step *step = context;
    TRY(find_explicit_slope(step, chunk, error));
    for (size_t k = 0; k < step->scheme->system->unknowns; k++)
        find_implicit_slope(step, chunk, k);
    return prepare_stage(step, chunk, step->stage + 1, error);
}

/* ---- The new state ---- */

/* max |sum over j of (b_j - bembedded_j) (K_j + H_j)|, for unknown k. */
static double estimate_error(const imex_scheme *scheme, const leaf_chunk *chunk, size_t k)
{
    const butcher_pair *pair = scheme->pair;
    const size_t at = sk_offset(chunk, k);
    vector_sum sum = {0};
    for (size_t j = 0; j < pair->stages; j++) {
        const double weight = sk_weights(pair)[j] - pair->embedded[j];
        add_term(&sum, pair->implicit_caution * weight, implicit_slope(scheme, j) + at);
        if (scheme->h == H_EXPLICIT)
            add_term(&sum, weight, scheme->fields.explicit_slope[j] + at);
    }
    evaluate_sum(&sum, chunk, chunk->scratch->spare);
    return sk_max_norm(scheme->system->reals, chunk->node_count, chunk->scratch->spare);
}

/* remainder = sum over j of (b_j - ahat_sj) H_j, since the explicit table does not end in b; and
 * fluxes = its own, with zero on the edges. */
static void explicit_remainder(const imex_scheme *scheme, const leaf_chunk *chunk, size_t k,
                               double *remainder)
{
    const steklov_operator *op = scheme->system->equations[k].op;
    const steklov_mesh *mesh = op->mesh;
    const butcher_pair *pair = scheme->pair;
    vector_sum sum = {0};
    for (size_t j = 0; j < pair->stages; j++) {
        const double weight = sk_weights(pair)[j] - pair->explicit[pair->stages - 1][j];
        add_term(&sum, weight, scheme->fields.explicit_slope[j] + sk_offset(chunk, k));
    }
    evaluate_sum(&sum, chunk, remainder);
    for (size_t l = 0; l < chunk->leaf_count; l++) {
        const size_t leaf = chunk->first_leaf + l;
        const leaf_values values = {mesh, op->reals, leaf,
                                    .inside = remainder + l * op->reals * mesh->leaf_nodes};
        double *flux = fluxes_of(scheme, k) + leaf * EDGES * op->reals * mesh->face_nodes;
        sk_leaf_flux(op, values, flux, chunk->scratch->work);
        sk_project_flux(op, leaf, flux);
    }
}

/* After the last solve: next = d_s + the remainder + u inside the leaves, and its norms. */
static steklov_status last_stage(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const imex_step *step = context;
    const imex_scheme *scheme = step->scheme;
    step_norms *norms = scheme->thread_norms + chunk->thread * scheme->system->unknowns;
    TRY(find_explicit_slope(step, chunk, error));
    for (size_t k = 0; k < scheme->system->unknowns; k++) {
        const size_t at = sk_offset(chunk, k);
        if (scheme->estimates) {
            find_implicit_slope(step, chunk, k);
            raise_to(&norms[k].estimate, estimate_error(scheme, chunk, k));
        }
        vector_sum next = {0};
        add_term(&next, 1, scheme->fields.increment + at);
        if (scheme->h == H_EXPLICIT) {
            explicit_remainder(scheme, chunk, k, chunk->scratch->spare);
            add_term(&next, 1, chunk->scratch->spare);
        }
        add_term(&next, 1, step->u + at);
        evaluate_sum(&next, chunk, step->next + at);
        raise_to(&norms[k].largest,
                 sk_max_norm(scheme->system->reals, chunk->node_count, step->next + at));
    }
    return STEKLOV_OK;
}

/* The same on the faces. There the remainder takes the values that add no jump of the flux and no
 * boundary data: the paper's continuity solve, from the fluxes of explicit_remainder. */
static void update_faces(const imex_step *step, const unknown_group *group, size_t k)
{
    const imex_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const steklov_mesh *mesh = system->mesh;
    const double *u = step->u + k * system->field,
                 *increment = scheme->fields.increment + k * system->field;
    double *next = step->next + k * system->field;
    memset(next + system->first_face, 0, sk_face_doubles(group->op) * sizeof *next);
    if (scheme->h == H_EXPLICIT) { /* next = the remainder, solved for in place */
        for (size_t face = 0; face < mesh->face_count; face++)
            sk_add_fluxes(group->op, face, fluxes_of(scheme, k), -1,
                          next + system->reals * sk_face_start(mesh, face));
        sk_continuity_solve(&group->continuity, next);
    }
    for (size_t i = system->first_face; i < system->field; i++)
        next[i] = u[i] + (increment[i] + next[i]);
    for (size_t face = 0; face < mesh->face_count; face++) /* or their rounding would stay */
        sk_fill_hanging_face(mesh, system->reals, face, next + system->first_face);
}

/* ---- The step ---- */

/* face_rows = J u and B u, from the fluxes of u that first_stage has left. */
static void find_face_rows(const imex_step *step)
{
    const imex_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    for (size_t k = 0; k < system->unknowns; k++) {
        const steklov_operator *op = system->equations[k].op;
        sk_face_rows(op, fluxes_of(scheme, k), step->u + k * system->field + system->first_face,
                     scheme->fields.face_rows + k * sk_face_doubles(op));
    }
}

/* *norms = the larger of itself and `other`, in each member. */
static void join_norms(step_norms *norms, step_norms other)
{
    raise_to(&norms->largest, other.largest);
    raise_to(&norms->estimate, other.estimate);
}

/* Sets each unknown's norms from those of the threads, and returns the largest. */
static step_norms collect_norms(const imex_scheme *scheme)
{
    const size_t unknowns = scheme->system->unknowns;
    step_norms all = {0};
    for (size_t k = 0; k < unknowns; k++) {
        scheme->norms[k] = (step_norms){0};
        for (size_t thread = 0; thread < (size_t)scheme->chunks.threads; thread++)
            join_norms(&scheme->norms[k], scheme->thread_norms[thread * unknowns + k]);
        join_norms(&all, scheme->norms[k]);
    }
    return all;
}

steklov_status sk_take_step(imex_step *step, steklov_error *error)
{
    imex_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    const step_fields *f = &scheme->fields;
    const size_t last = scheme->pair->stages - 1;
    TRY(sk_use_step_size(&scheme->solver, step->dt, step->landing, error));
    memset(scheme->thread_norms, 0,
           (size_t)scheme->chunks.threads * system->unknowns * sizeof(step_norms));

    TRY(sk_for_chunks(&scheme->chunks, first_stage, step, error));
    find_face_rows(step);
    TRY(sk_sample_face_data(&scheme->faces, step->t, step->dt, step->window, f->face_rows, error));

    for (step->stage = 1; step->stage <= last; step->stage++) {
        sk_fill_face_rhs(&scheme->faces, step->stage, f->face_rows, f->rhs);
        /* d_i = (I - gamma dt L / kappa) \ rhs */
        if (scheme->h == H_ITERATED)
            TRY(sk_iterate_stage(step, error));
        else
            sk_solve_stage(&scheme->solver, f->rhs, f->increment);
        TRY(sk_for_chunks(&scheme->chunks, step->stage < last ? middle_stage : last_stage, step,
                          error));
    }

    for (size_t g = 0; g < system->group_count; g++)
        for (size_t m = 0; m < system->groups[g].count; m++)
            update_faces(step, &system->groups[g], system->groups[g].unknowns[m]);
    step->norms = collect_norms(scheme);
    return STEKLOV_OK;
}
