/* What the face rows ask of a stage's increment d_i. With J the jump of the flux between leaves,
 * and B the boundary condition:
 *
 *     stage form   J d_i = -J u          B d_i = g(t_i) - B u
 *     slope form   J d_i = -c_i J u      B d_i = dt sum over j of a_ij g_t(t_j)
 *
 * The second line is the paper's penalty J k_j = -J u / dt and B k_j = g_t(t_j), summed over the
 * slopes. Where g_t is not at hand, it is the derivative of the polynomial of the method's order
 * through samples of g within the step. The weights b integrate that exactly, so the step ends on
 * g.
 */
#include "algebra/vector.h"
#include "field/function.h"
#include "stepper/stepper.h"

#include <float.h>
#include <math.h>

/* A smooth g changes as its g_t says, to far better than this share; one that jumps does not. */
static const double RATE_MISMATCH = 1e-3;

/* One side of one unknown, in one step. */
typedef struct {
    const step_attempt *step;
    const steklov_function *g, *rate;
    const mesh_side *side;
    size_t length;      /* of one sample, in doubles */
    const double *rows; /* the unknown's field of stepper->rows, which holds B u */
    double *increments; /* stage i is stepper->boundary_doubles i further on */
} side_data;

steklov_status sk_create_face_data(steklov_stepper *stepper, steklov_error *error)
{
    const butcher_pair *pair = stepper->pair;
    for (size_t side = 0; side < STEKLOV_SIDES; side++)
        stepper->boundary_doubles += stepper->reals * stepper->mesh->sides[side].count;
    stepper->boundary_increments =
        sk_doubles(&stepper->pool, stepper->unknowns * pair->stages * stepper->boundary_doubles);
    stepper->boundary_samples =
        sk_doubles(&stepper->pool, (MAX_STAGES + 2) * stepper->boundary_doubles);
    line_basis basis = {0};
    TRY(sk_build_basis(&stepper->pool, (size_t)pair->order + 1, STEKLOV_CHEBYSHEV, &basis, error));

    /* sample_weights[i][m] = sum over j of a_ij (the m-th Lagrange polynomial on [0, 1])'(c_j). */
    for (size_t j = 0; j < pair->stages; j++) {
        double at_stage[MAX_P];
        sk_lagrange(&basis, 2 * pair->c[j] - 1, at_stage);
        for (size_t m = 0; m < basis.p; m++) {
            double slope = 0;
            for (size_t k = 0; k < basis.p; k++)
                slope += 2 * at_stage[k] * *sk_line_entry(basis.derivative, k, m);
            for (size_t i = 0; i < pair->stages; i++)
                stepper->sample_weights[i][m] += pair->implicit[i][j] * slope;
            stepper->sample_times[m] = (1 + basis.nodes[m]) / 2;
        }
    }
    return STEKLOV_OK;
}

static double *sample(const side_data *d, size_t m)
{
    return d->step->stepper->boundary_samples + m * d->length;
}

static double *increment(const side_data *d, size_t stage)
{
    return d->increments + stage * d->step->stepper->boundary_doubles;
}

static steklov_points points_at(const side_data *d, double fraction)
{
    return sk_side_points(d->side, d->step->t + fraction * d->step->dt);
}

static steklov_status sample_g(const side_data *d, double fraction, double *values,
                               steklov_error *error)
{
    return sk_sample(d->g, AS_BOUNDARY_DATA, d->step->stepper->reals, points_at(d, fraction),
                     values, error);
}

/* values -= B u. */
static void subtract_state(const side_data *d, double *values)
{
    const size_t reals = d->step->stepper->reals;
    for (size_t k = 0; k < d->side->count; k++)
        sk_add(reals, values, k, -sk_get(reals, d->rows, d->side->nodes[k]));
}

static steklov_status from_values(const side_data *d, steklov_error *error)
{
    const butcher_pair *pair = d->step->stepper->pair;
    for (size_t i = 1; i < pair->stages; i++) {
        TRY(sample_g(d, pair->c[i], increment(d, i), error));
        subtract_state(d, increment(d, i));
    }
    return STEKLOV_OK;
}

/* Adds c_i (g - B u) as well, like the penalty, so that rounding errors do not pile up. */
static steklov_status from_polynomial(const side_data *d, steklov_error *error)
{
    const steklov_stepper *s = d->step->stepper;
    const size_t count = d->g->callback ? (size_t)s->pair->order + 1 : 1;
    const double *samples[MAX_STAGES] = {sample(d, 0)};
    for (size_t m = 0; m < count; m++) {
        TRY(sample_g(d, s->sample_times[m], sample(d, m), error));
        samples[m] = sample(d, m);
        if (m > 0)
            sk_subtract_from(d->length, sample(d, 0), sample(d, m));
    }
    subtract_state(d, sample(d, 0));
    for (size_t i = 1; i < s->pair->stages; i++) {
        double weights[MAX_STAGES] = {s->pair->c[i]};
        for (size_t m = 1; m < count; m++)
            weights[m] = s->sample_weights[i][m];
        sk_combine(d->length, count, weights, samples, increment(d, i));
    }
    return STEKLOV_OK;
}

/* *trusted tells whether g changes over the step as g_t says. If g jumps, or g_t is infinite or
 * wrong, following g_t would leave the boundary off for ever. So would the errors of earlier steps,
 * once g has come to rest: B u may be off by no more than g now changes. */
static steklov_status from_rate(const side_data *d, bool *trusted, steklov_error *error)
{
    const steklov_stepper *s = d->step->stepper;
    const size_t stages = s->pair->stages;
    const double *rates[MAX_STAGES];
    for (size_t j = 0; j < stages; j++) {
        TRY(sk_call(d->rate, AS_BOUNDARY_RATE, s->reals, points_at(d, s->pair->c[j]), sample(d, j),
                    error));
        sk_scale(1, d->length, d->step->dt, sample(d, j), sample(d, j));
        rates[j] = sample(d, j);
    }
    for (size_t i = 1; i < stages; i++)
        sk_combine(d->length, i + 1, s->pair->implicit[i], rates, increment(d, i));

    double *before = sample(d, stages), *after = sample(d, stages + 1);
    TRY(sample_g(d, 0, before, error));
    TRY(sample_g(d, 1, after, error));
    const double change = sk_max_norm(1, stages * d->length, sample(d, 0));
    const double rounding = 64 * DBL_EPSILON * sk_max_norm(1, 2 * d->length, before);
    const double signs[] = {1, -1, -1}, *terms[] = {after, before, increment(d, stages - 1)};
    sk_combine(d->length, 3, signs, terms, after);
    subtract_state(d, before);
    *trusted = isfinite(change) &&
               sk_max_norm(1, d->length, after) <= RATE_MISMATCH * change + rounding &&
               sk_max_norm(1, d->length, before) <= change + rounding;
    return STEKLOV_OK;
}

static steklov_status sample_side(const side_data *d, steklov_error *error)
{
    if (d->step->stepper->options.formulation == STEKLOV_STAGE)
        return from_values(d, error);
    bool trusted = false;
    if (!sk_is_zero(d->rate))
        TRY(from_rate(d, &trusted, error));
    return trusted ? STEKLOV_OK : from_polynomial(d, error);
}

steklov_status sk_sample_face_data(const step_attempt *step, steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    for (size_t k = 0; k < s->unknowns; k++) {
        double *increments = s->boundary_increments + k * s->pair->stages * s->boundary_doubles;
        for (size_t side = 0; side < STEKLOV_SIDES; side++) {
            const side_data data = {.step = step,
                                    .g = &s->equations[k].boundary[side],
                                    .rate = &s->equations[k].boundary_rate[side],
                                    .side = &s->mesh->sides[side],
                                    .length = s->reals * s->mesh->sides[side].count,
                                    .rows = s->rows + k * s->field,
                                    .increments = increments};
            if (data.length > 0)
                TRY(sample_side(&data, error));
            increments += data.length;
        }
    }
    return STEKLOV_OK;
}

void sk_fill_face_rhs(const step_attempt *step, double *all_rhs)
{
    const steklov_stepper *s = step->stepper;
    const double penalty = s->options.no_penalty ? 0 : s->pair->c[step->stage];
    const double jump_weight = s->options.formulation == STEKLOV_STAGE ? 1 : penalty;
    for (size_t k = 0; k < s->unknowns; k++) {
        double *rhs = all_rhs + k * s->field;
        sk_scale(1, s->field - s->first_face, -jump_weight, s->rows + k * s->field + s->first_face,
                 rhs + s->first_face);
        const double *increments =
            s->boundary_increments + (k * s->pair->stages + step->stage) * s->boundary_doubles;
        for (const mesh_side *side = s->mesh->sides; side < s->mesh->sides + STEKLOV_SIDES; side++)
            for (size_t i = 0; i < side->count; i++, increments += s->reals)
                sk_put(s->reals, rhs, side->nodes[i], sk_get(s->reals, increments, 0));
    }
}
