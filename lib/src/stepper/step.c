/* One step, as stepper.h writes it. All that lies between two solves is one pass over the leaves.
 */
#include "algebra/vector.h"
#include "field/function.h"
#include "stepper/stepper.h"

#include <math.h>
#include <string.h>

/* A sum of weighted vectors, without its zero terms. */
typedef struct {
    size_t terms;
    double weights[2 * MAX_STAGES + 2];
    const double *vectors[2 * MAX_STAGES + 2];
} vector_sum;

static void add_term(vector_sum *sum, double weight, const double *vector)
{
    if (weight != 0) {
        sum->weights[sum->terms] = weight;
        sum->vectors[sum->terms++] = vector;
    }
}

static void evaluate_sum(const vector_sum *sum, const leaf_chunk *chunk, double *out)
{
    sk_combine(chunk->length, sum->terms, sum->weights, sum->vectors, out);
}

static bool has_explicit_part(const steklov_stepper *s)
{
    return s->options.h && !s->options.iterated;
}

/* out += weight dt f / kappa, at the time of the given stage. */
static steklov_status add_forcing(const step_attempt *step, const leaf_chunk *chunk, size_t k,
                                  size_t stage, double weight, double *out, steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    const steklov_equation *equation = &s->equations[k];
    if (sk_is_zero(&equation->forcing))
        return STEKLOV_OK;
    const steklov_points at = sk_node_points(s->mesh, chunk->first_node, chunk->node_count,
                                             step->t + s->pair->c[stage] * step->dt);
    TRY(sk_sample(&equation->forcing, AS_FORCING, s->reals, at, chunk->scratch->spare, error));
    sk_axpy(s->reals, chunk->node_count, weight * step->dt / sk_kappa(equation),
            chunk->scratch->spare, out);
    return STEKLOV_OK;
}

/* r_i and the interior right-hand side of the stage that follows the current one. */
static steklov_status prepare_next_stage(const step_attempt *step, const leaf_chunk *chunk,
                                         steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    const butcher_pair *pair = s->pair;
    const size_t i = step->stage + 1;
    for (size_t k = 0; k < s->unknowns; k++) {
        double *known = sk_part(s, s->implicit_slope[i], k, chunk);
        double *rhs = sk_part(s, s->increment, k, chunk);
        vector_sum sum = {0};
        for (size_t j = 0; j < i; j++) {
            add_term(&sum, pair->implicit[i][j], sk_part(s, s->implicit_slope[j], k, chunk));
            if (has_explicit_part(s))
                add_term(&sum, pair->explicit[i][j], sk_part(s, s->explicit_slope[j], k, chunk));
        }
        evaluate_sum(&sum, chunk, known);
        evaluate_sum(&(vector_sum){2, {1, pair->gamma}, {known, sk_part(s, s->rows, k, chunk)}},
                     chunk, rhs);
        TRY(add_forcing(step, chunk, k, i, pair->gamma, rhs, error));
    }
    return STEKLOV_OK;
}

/* The first stage is the state itself, and needs no solve. */
static steklov_status first_stage(const step_attempt *step, const leaf_chunk *chunk,
                                  steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    if (s->options.h)
        TRY(sk_evaluate_h(step, chunk, NULL, s->explicit_slope[0], error));
    for (size_t k = 0; k < s->unknowns; k++) {
        const steklov_operator *op = s->equations[k].op;
        double *rows = sk_part(s, s->rows, k, chunk);
        for (size_t l = 0; l < chunk->leaf_count; l++)
            sk_apply_leaf(op, chunk->first_leaf + l, s->u + k * s->field,
                          rows + l * s->reals * s->mesh->leaf_nodes,
                          s->fluxes + k * sk_flux_doubles(op), chunk->scratch->work);
        sk_scale(s->reals, chunk->node_count, step->dt / sk_kappa(&s->equations[k]), rows, rows);
        if (s->implicit_slope[0] == s->rows)
            continue;
        double *slope = sk_part(s, s->implicit_slope[0], k, chunk);
        vector_sum sum = {1, {1}, {rows}};
        if (s->options.iterated)
            add_term(&sum, 1, sk_part(s, s->explicit_slope[0], k, chunk));
        evaluate_sum(&sum, chunk, slope);
        TRY(add_forcing(step, chunk, k, 0, 1, slope, error));
    }
    return prepare_next_stage(step, chunk, error);
}

static void raise_to(double *largest, double value)
{
    if (value > *largest || isnan(value))
        *largest = value;
}

/* The two sets of weights differ by sum of (b_j - bembedded_j) (K_j + H_j). */
static void estimate_error(const steklov_stepper *s, const leaf_chunk *chunk, size_t k)
{
    vector_sum sum = {0};
    for (size_t j = 0; j < s->pair->stages; j++) {
        const double weight = sk_weights(s->pair)[j] - s->pair->embedded[j];
        add_term(&sum, s->pair->implicit_caution * weight,
                 sk_part(s, s->implicit_slope[j], k, chunk));
        if (has_explicit_part(s))
            add_term(&sum, weight, sk_part(s, s->explicit_slope[j], k, chunk));
    }
    evaluate_sum(&sum, chunk, chunk->scratch->spare);
    raise_to(&chunk->scratch->estimate,
             sk_max_norm(s->reals, chunk->node_count, chunk->scratch->spare));
}

/* The explicit table does not end in b, which leaves sum of (b_j - ahat_sj) H_j to add. Its fluxes
 * go to stepper->fluxes, for the continuity solve. */
static void explicit_remainder(const steklov_stepper *s, const leaf_chunk *chunk, size_t k,
                               double *remainder)
{
    const steklov_operator *op = s->equations[k].op;
    const size_t last = s->pair->stages - 1;
    vector_sum sum = {0};
    for (size_t j = 0; j <= last; j++)
        add_term(&sum, sk_weights(s->pair)[j] - s->pair->explicit[last][j],
                 sk_part(s, s->explicit_slope[j], k, chunk));
    evaluate_sum(&sum, chunk, remainder);
    for (size_t l = 0; l < chunk->leaf_count; l++) {
        const size_t leaf = chunk->first_leaf + l;
        double *flux =
            s->fluxes + k * sk_flux_doubles(op) + leaf * EDGES * s->reals * s->mesh->face_nodes;
        const double *inside = remainder + l * s->reals * s->mesh->leaf_nodes;
        sk_leaf_flux(op, (leaf_values){s->mesh, s->reals, leaf, inside, NULL}, flux,
                     chunk->scratch->work);
        sk_project_flux(op, leaf, flux);
    }
}

static void update_inside(const steklov_stepper *s, const leaf_chunk *chunk, size_t k)
{
    if (s->options.tolerance > 0)
        estimate_error(s, chunk, k);
    double *next = sk_part(s, s->next, k, chunk);
    vector_sum sum = {1, {1}, {sk_part(s, s->increment, k, chunk)}};
    if (has_explicit_part(s)) {
        explicit_remainder(s, chunk, k, chunk->scratch->spare);
        add_term(&sum, 1, chunk->scratch->spare);
    }
    add_term(&sum, 1, sk_part(s, s->u, k, chunk));
    evaluate_sum(&sum, chunk, next);
    raise_to(&chunk->scratch->largest, sk_max_norm(s->reals, chunk->node_count, next));
}

/* Takes the slopes from the stage just solved, then goes on to the next right-hand side or the new
 * state. */
static steklov_status later_stage(const step_attempt *step, const leaf_chunk *chunk,
                                  steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    const bool last = step->stage == s->pair->stages - 1;
    const double weight = 1 / s->pair->gamma;
    if (has_explicit_part(s))
        TRY(sk_evaluate_h(step, chunk, s->increment, s->explicit_slope[step->stage], error));
    for (size_t k = 0; k < s->unknowns && (!last || s->options.tolerance > 0); k++) {
        double *slope = sk_part(s, s->implicit_slope[step->stage], k, chunk);
        evaluate_sum(
            &(vector_sum){2, {weight, -weight}, {sk_part(s, s->increment, k, chunk), slope}}, chunk,
            slope);
    }
    if (!last)
        return prepare_next_stage(step, chunk, error);
    for (size_t k = 0; k < s->unknowns; k++)
        update_inside(s, chunk, k);
    return STEKLOV_OK;
}

/* The explicit remainder gets the face values that add no jump and no boundary data. */
static void update_faces(const steklov_stepper *s, const unknown_group *group, size_t k)
{
    double *next = s->next + k * s->field;
    const double *u = s->u + k * s->field, *increment = s->increment + k * s->field;
    memset(next + s->first_face, 0, (s->field - s->first_face) * sizeof *next);
    if (has_explicit_part(s)) {
        for (size_t face = 0; face < s->mesh->face_count; face++)
            sk_add_fluxes(group->op, face, s->fluxes + k * sk_flux_doubles(group->op), -1,
                          next + s->reals * sk_face_start(s->mesh, face));
        sk_continuity_solve(&group->continuity, next);
    }
    for (size_t i = s->first_face; i < s->field; i++)
        next[i] = u[i] + (increment[i] + next[i]);
    for (size_t face = 0; face < s->mesh->face_count; face++) /* or their rounding would stay */
        sk_fill_hanging_face(s->mesh, s->reals, face, next + s->first_face);
}

void sk_solve_stage(const step_attempt *step, double *fields)
{
    steklov_stepper *s = step->stepper;
    for (size_t g = 0; g < s->group_count; g++) {
        const unknown_group *group = &s->groups[g];
        for (size_t k = 0; k < group->count; k++)
            s->rhs[k] = s->solutions[k] = fields + group->unknowns[k] * s->field;
        sk_solve(step->solvers[g], group->count, s->rhs, s->solutions, s->workspace);
    }
    s->statistics.solves += s->unknowns;
}

steklov_status sk_attempt_step(step_attempt *step, steklov_error *error)
{
    steklov_stepper *s = step->stepper;
    for (chunk_scratch *scratch = s->scratch; scratch < s->scratch + s->threads; scratch++)
        scratch->largest = scratch->estimate = 0;
    step->stage = 0;
    TRY(sk_for_chunks(step, first_stage, error));
    for (size_t k = 0; k < s->unknowns; k++) {
        const steklov_operator *op = s->equations[k].op;
        const size_t faces = k * s->field + s->first_face;
        sk_face_rows(op, s->fluxes + k * sk_flux_doubles(op), s->u + faces, s->rows + faces);
    }
    TRY(sk_sample_face_data(step, error));

    for (step->stage = 1; step->stage < s->pair->stages; step->stage++) {
        sk_fill_face_rhs(step, s->increment);
        if (s->options.iterated)
            TRY(sk_iterate_stage(step, error));
        else
            sk_solve_stage(step, s->increment);
        TRY(sk_for_chunks(step, later_stage, error));
    }

    for (const unknown_group *group = s->groups; group < s->groups + s->group_count; group++)
        for (size_t k = 0; k < group->count; k++)
            update_faces(s, group, group->unknowns[k]);
    step->largest = step->estimate = 0;
    for (const chunk_scratch *scratch = s->scratch; scratch < s->scratch + s->threads; scratch++) {
        raise_to(&step->largest, scratch->largest);
        raise_to(&step->estimate, scratch->estimate);
    }
    return STEKLOV_OK;
}
