#include "stepper/face_data.h"

#include "algebra/vector.h"
#include "field/function.h"

#include <float.h>
#include <math.h>

/* A smooth g changes as its g_t says, to far better than these; one that jumps does not. */
static const double RATE_MISMATCH = 1e-3, EMBEDDED_MISMATCH = 30;

/* One side of one unknown, in one step. */
typedef struct {
    const face_data *data;
    double t, dt;
    time_window window;
    const steklov_function *g, *rate;
    const mesh_side *side;
    size_t length;           /* of one sample, in doubles */
    const double *face_rows; /* the unknown's, which hold B u */
    double *increments;      /* stage i is data->boundary_doubles i further on */
} side_data;

steklov_status sk_create_face_data(face_data *data, memory_pool *pool, steklov_error *error)
{
    const runge_kutta *method = data->method;
    for (size_t side = 0; side < data->system->mesh->side_count; side++)
        data->boundary_doubles += data->system->reals * data->system->mesh->sides[side].count;
    data->increments =
        sk_doubles(pool, data->system->unknowns * method->stages * data->boundary_doubles);
    data->samples =
        sk_doubles(pool, sk_max(MAX_SAMPLES, method->stages + 3) * data->boundary_doubles);
    line_basis basis = {0};
    TRY(sk_build_basis(pool, (size_t)method->order + 1, STEKLOV_CHEBYSHEV, &basis, error));

    /* sample_weights[i][m] = sum over j of a_ij (the m-th Lagrange polynomial on [0, 1])'(c_j). */
    for (size_t j = 0; j < method->stages; j++) {
        double at_stage[MAX_P];
        sk_lagrange(&basis, 2 * method->c[j] - 1, at_stage);
        for (size_t m = 0; m < basis.p; m++) {
            double slope = 0;
            for (size_t k = 0; k < basis.p; k++)
                slope += 2 * at_stage[k] * *sk_line_entry(basis.derivative, k, m);
            for (size_t i = 0; i < method->stages; i++)
                data->sample_weights[i][m] += method->implicit[i][j] * slope;
            data->sample_times[m] = (1 + basis.nodes[m]) / 2;
        }
    }
    return STEKLOV_OK;
}

/* Scratch for the m-th sample on this side. */
static double *sample(const side_data *d, size_t m)
{
    return d->data->samples + m * d->length;
}

/* B d_i on this side, for that stage. */
static double *increment(const side_data *d, size_t stage)
{
    return d->increments + stage * d->data->boundary_doubles;
}

/* The side's nodes at the time t + fraction dt. */
static steklov_points points_at(const side_data *d, double fraction)
{
    return sk_side_points(d->side, sk_within(d->window, d->t + fraction * d->dt));
}

/* values = g(t + fraction dt). */
static steklov_status sample_g(const side_data *d, double fraction, double *values,
                               steklov_error *error)
{
    return sk_sample(d->g, AS_BOUNDARY_DATA, d->data->system->reals, points_at(d, fraction), values,
                     error);
}

/* values -= B u. */
static void subtract_state(const side_data *d, double *values)
{
    const size_t reals = d->data->system->reals, first_face = d->data->system->mesh->interior_nodes;
    for (size_t k = 0; k < d->side->count; k++)
        sk_add(reals, values, k, -sk_get(reals, d->face_rows, d->side->nodes[k] - first_face));
}

/* The stage form: B d_i = g(t_i) - B u. */
static steklov_status from_values(const side_data *d, steklov_error *error)
{
    const runge_kutta *method = d->data->method;
    for (size_t i = sk_first_solved(method); i < method->stages; i++) {
        TRY(sample_g(d, method->c[i], increment(d, i), error));
        subtract_state(d, increment(d, i));
    }
    return STEKLOV_OK;
}

/* B d_i = dt sum over j of a_ij P'(t_j) + c_i (g - B u), with P the polynomial through samples of
 * g. The second term is like the penalty, and keeps rounding errors from piling up. */
static steklov_status from_polynomial(const side_data *d, steklov_error *error)
{
    const face_data *data = d->data;
    const size_t count = d->g->callback ? (size_t)data->method->order + 1 : 1;
    const double *samples[MAX_SAMPLES] = {sample(d, 0)};
    for (size_t m = 0; m < count; m++) {
        TRY(sample_g(d, data->sample_times[m], sample(d, m), error));
        samples[m] = sample(d, m);
        if (m > 0)
            sk_subtract_from(d->length, sample(d, 0), sample(d, m));
    }
    subtract_state(d, sample(d, 0));
    for (size_t i = sk_first_solved(data->method); i < data->method->stages; i++) {
        double weights[MAX_SAMPLES] = {data->method->c[i]};
        for (size_t m = 1; m < count; m++)
            weights[m] = data->sample_weights[i][m];
        sk_combine(d->length, count, weights, samples, increment(d, i));
    }
    return STEKLOV_OK;
}

/* How far a smooth g may be from what the weights b make of its rates. That is a multiple of the
 * embedded weights' error; and since that passes through zero, a share of the rates' bend. */
static double smooth_mismatch(const side_data *d, const double *const *rates, double *scratch)
{
    const runge_kutta *pair = d->data->method;
    double weights[MAX_STAGES];
    for (size_t j = 0; j < pair->stages; j++)
        weights[j] = pair->b[j] - pair->embedded[j];
    sk_combine(d->length, pair->stages, weights, rates, scratch);
    const double embedded = sk_max_norm(1, d->length, scratch);
    const double *chord[] = {rates[0], rates[2], rates[pair->stages - 1]};
    sk_combine(d->length, 3, (double[]){1 - pair->c[2], -1, pair->c[2]}, chord, scratch);
    return EMBEDDED_MISMATCH * embedded + RATE_MISMATCH * sk_max_norm(1, d->length, scratch);
}

/* *trusted tells whether g changes over the step as g_t says. If g jumps, or g_t is infinite or
 * wrong, following g_t would leave the boundary off for ever. So would the errors of earlier steps,
 * once g has come to rest: B u may be off by no more than g now changes. */
static steklov_status from_rate(const side_data *d, bool *trusted, steklov_error *error)
{
    const face_data *data = d->data;
    const size_t stages = data->method->stages;
    const double *rates[MAX_STAGES];
    for (size_t j = 0; j < stages; j++) {
        TRY(sk_call(d->rate, AS_BOUNDARY_RATE, data->system->reals,
                    points_at(d, data->method->c[j]), sample(d, j), error));
        sk_scale(1, d->length, d->dt, sample(d, j), sample(d, j));
        rates[j] = sample(d, j);
    }
    for (size_t i = 1; i < stages; i++)
        sk_combine(d->length, i + 1, data->method->implicit[i], rates, increment(d, i));

    double *before = sample(d, stages), *after = sample(d, stages + 1);
    TRY(sample_g(d, 0, before, error));
    TRY(sample_g(d, 1, after, error));
    const double change = sk_max_norm(1, stages * d->length, sample(d, 0));
    const double rounding = 64 * DBL_EPSILON * sk_max_norm(1, 2 * d->length, before);
    const double signs[] = {1, -1, -1}, *terms[] = {after, before, increment(d, stages - 1)};
    sk_combine(d->length, 3, signs, terms, after);
    subtract_state(d, before);
    const double smooth =
        fmin(RATE_MISMATCH * change, smooth_mismatch(d, rates, sample(d, stages + 2)));
    *trusted = isfinite(change) && sk_max_norm(1, d->length, after) <= smooth + rounding &&
               sk_max_norm(1, d->length, before) <= change + rounding;
    if (data->ends_on_g) { /* B d_i += c_i (g(t + dt) - B u - B d_s) */
        sk_add_to(d->length, before, after);
        for (size_t i = 1; i < stages; i++)
            sk_axpy(1, d->length, data->method->c[i], after, increment(d, i));
    }
    return STEKLOV_OK;
}

/* Whether from_rate can tell if g_t is to be trusted: that takes an embedded pair, whose last stage
 * ends the step. */
static bool can_follow_rate(const runge_kutta *method)
{
    return method->family == STEKLOV_ARK && method->stiffly_accurate &&
           method->estimate_power > 0 && method->stages > 3;
}

/* B d_i for all stages on one side, by the formulation and by what is known of g. */
static steklov_status sample_side(const side_data *d, steklov_error *error)
{
    if (d->data->formulation == STEKLOV_STAGE)
        return from_values(d, error);
    bool trusted = false;
    if (!sk_is_zero(d->rate) && can_follow_rate(d->data->method))
        TRY(from_rate(d, &trusted, error));
    return trusted ? STEKLOV_OK : from_polynomial(d, error);
}

steklov_status sk_sample_face_data(face_data *data, double t, double dt, time_window window,
                                   const double *face_rows, steklov_error *error)
{
    const pde_system *system = data->system;
    for (size_t k = 0; k < system->unknowns; k++) {
        double *increments = data->increments + k * data->method->stages * data->boundary_doubles;
        for (size_t side = 0; side < system->mesh->side_count; side++) {
            const side_data d = {.data = data,
                                 .t = t,
                                 .dt = dt,
                                 .window = window,
                                 .g = &system->equations[k].boundaries[side],
                                 .rate = &system->equations[k].boundary_rates[side],
                                 .side = &system->mesh->sides[side],
                                 .length = system->reals * system->mesh->sides[side].count,
                                 .face_rows = face_rows + k * (system->field - system->first_face),
                                 .increments = increments};
            if (d.length > 0)
                TRY(sample_side(&d, error));
            increments += d.length;
        }
    }
    return STEKLOV_OK;
}

void sk_fill_face_rhs(const face_data *data, size_t stage, const double *face_rows, double *rhs)
{
    const pde_system *system = data->system;
    const size_t reals = system->reals, face_doubles = system->field - system->first_face;
    const double penalty = data->no_penalty ? 0 : data->method->c[stage];
    const double jump_weight = data->formulation == STEKLOV_STAGE ? 1 : penalty;
    for (size_t k = 0; k < system->unknowns; k++) {
        double *field = rhs + k * system->field;
        sk_scale(1, face_doubles, -jump_weight, face_rows + k * face_doubles,
                 field + system->first_face);
        const double *increments =
            data->increments + (k * data->method->stages + stage) * data->boundary_doubles;
        for (size_t s = 0; s < system->mesh->side_count; s++) {
            const mesh_side *side = &system->mesh->sides[s];
            for (size_t i = 0; i < side->count; i++)
                sk_put(reals, field, side->nodes[i], sk_get(reals, increments, i));
            increments += reals * side->count;
        }
    }
}
