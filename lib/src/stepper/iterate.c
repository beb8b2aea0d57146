/* Plain iteration comes first. If it is slow, Anderson's acceleration takes over: it moves to the
 * combination of the last few G(d) whose residuals G(d) - d combine to the least. */
#include "stepper/iterate.h"

#include "algebra/vector.h"

#include <float.h>
#include <math.h>

/* A controller has the better remedy of a shorter step, so it gives up sooner. */
enum { MOST_ROUNDS = 200, MOST_CONTROLLED_ROUNDS = 25, HISTORY = 5 };

/* An accelerated round costs about two plain ones, so it pays only above this rate. */
static const double SLOW_CONTRACTION = 0.5;

/* Each unknown's residual must fall to this share of it, or to this share of the tolerance. */
static const double ROUNDING_SHARE = 1e-12, TOLERANCE_SHARE = 1e-3;

/* A residual this many times the least one so far means that the iteration diverges. */
static const double DIVERGENCE = 1e3;

/* One unknown's max |G(d) - d|: in this round, the last one, and the best one. */
typedef struct {
    double now, last, best;
    double size;   /* max |u| */
    double weight; /* a power of two, by which the residuals of any unit add up */
} unknown_residual;

struct stage_iteration {
    const pde_system *system;
    size_t length;
    unknown_residual *residuals;
    double *image[2], *residual[2]; /* of this round and the last */

    /* Changes of the residual from round to round, made orthonormal, and those of the image. */
    size_t depth;
    double *residual_change[HISTORY], *image_change[HISTORY];
};

steklov_status sk_create_iteration(const pde_system *system, memory_pool *pool,
                                   struct stage_iteration **iteration, steklov_error *error)
{
    struct stage_iteration *it = *iteration = NEW(pool, struct stage_iteration, 1);
    REQUIRE_MEMORY(pool);
    it->system = system;
    it->length = sk_state_doubles(system);
    it->residuals = NEW(pool, unknown_residual, system->unknowns);
    for (size_t k = 0; k < 2; k++) {
        it->image[k] = sk_doubles(pool, it->length);
        it->residual[k] = sk_doubles(pool, it->length);
    }
    for (size_t k = 0; k < HISTORY; k++) {
        it->residual_change[k] = sk_doubles(pool, it->length);
        it->image_change[k] = sk_doubles(pool, it->length);
    }
    return sk_pool_status(pool, error);
}

/* a . b, in eight running sums so that it vectorises. */
static double dot(size_t length, const double *a, const double *b)
{
    enum { SUMS = 8 };
    double sums[SUMS] = {0}, total = 0;
    size_t i = 0;
    for (; i + SUMS <= length; i += SUMS)
        for (size_t k = 0; k < SUMS; k++)
            sums[k] += a[i + k] * b[i + k];
    for (size_t k = 0; k < SUMS; k++)
        total += sums[k] + (i + k < length ? a[i + k] * b[i + k] : 0);
    return total;
}

/* a . b over all unknowns, each with its weight. */
static double weighted_dot(const struct stage_iteration *it, const double *a, const double *b)
{
    const size_t field = it->system->field;
    double total = 0;
    for (size_t k = 0; k < it->system->unknowns; k++) {
        const double weight = it->residuals[k].weight;
        total += weight * dot(field, a + k * field, b + k * field) * weight;
    }
    return total;
}

/* Adds the last round's changes to the history, by Gram-Schmidt. A full one starts again. */
static void remember_change(struct stage_iteration *it, size_t now)
{
    const size_t n = it->length, m = it->depth % HISTORY;
    double *residual = it->residual_change[m], *image = it->image_change[m];
    sk_combine_two(n, 1, it->residual[now], -1, it->residual[1 - now], residual);
    sk_combine_two(n, 1, it->image[now], -1, it->image[1 - now], image);
    for (size_t j = 0; j < m; j++) {
        const double overlap = weighted_dot(it, it->residual_change[j], residual);
        sk_combine_two(n, 1, residual, -overlap, it->residual_change[j], residual);
        sk_combine_two(n, 1, image, -overlap, it->image_change[j], image);
    }
    const double norm = sqrt(weighted_dot(it, residual, residual));
    sk_scale(1, n, norm > 0 ? 1 / norm : 0, residual, residual);
    sk_scale(1, n, norm > 0 ? 1 / norm : 0, image, image);
    it->depth = m + 1;
}

/* Without a history, that is the image itself. */
static void next_guess(const struct stage_iteration *it, size_t now, double *guess)
{
    double weights[HISTORY + 1] = {1};
    const double *vectors[HISTORY + 1] = {it->image[now]};
    for (size_t j = 0; j < it->depth; j++) {
        weights[j + 1] = -weighted_dot(it, it->residual_change[j], it->residual[now]);
        vectors[j + 1] = it->image_change[j];
    }
    sk_combine(it->length, it->depth + 1, weights, vectors, guess);
}

/* iterated_slope = H(u + increment), on a chunk. */
static steklov_status update_slope(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const imex_step *step = context;
    const step_fields *f = &step->scheme->fields;
    return sk_evaluate_h(chunk, sk_stage_time(step, step->stage), step->dt, step->u, f->increment,
                         f->iterated_slope, error);
}

/* out = solve(rhs + gamma H), with the H that was evaluated last; that is zero on the faces. */
static void solve_with_slope(imex_scheme *scheme, double *out)
{
    const step_fields *f = &scheme->fields;
    sk_combine_two(scheme->iteration->length, 1, f->rhs, scheme->pair->gamma, f->iterated_slope,
                   out);
    sk_solve_stage(&scheme->solver, out, out);
}

/* The residual at which unknown k has converged, where `image` is its G(d). That counts too, since
 * an unknown that starts from rest has no other size. */
static double enough_for(const imex_step *step, size_t k, const double *image)
{
    const imex_scheme *scheme = step->scheme;
    const size_t field = scheme->system->field;
    const double share = fmax(ROUNDING_SHARE, TOLERANCE_SHARE * scheme->tolerance);
    const double change = sk_max_norm(1, field, image), size = scheme->iteration->residuals[k].size;
    const double range = scheme->by_range ? sk_range(&step->extents[k]) : size;
    return share * (range + change) + 4 * DBL_EPSILON * size + step->dt * step->extents[k].noise;
}

/* The residuals of one round, each the largest over the unknowns in units of what is enough. */
typedef struct {
    double now, last, best;
} round_report;

/* Measures this round's residuals. The weights stay once there is a history that rests on them. */
static round_report measure_round(const imex_step *step, size_t now)
{
    const struct stage_iteration *it = step->scheme->iteration;
    const size_t field = it->system->field;
    round_report report = {0};
    for (size_t k = 0; k < it->system->unknowns; k++) {
        unknown_residual *r = &it->residuals[k];
        const double enough = fmax(enough_for(step, k, it->image[now] + k * field), DBL_MIN);
        r->last = r->now;
        r->now = sk_max_norm(1, field, it->residual[now] + k * field);
        if (it->depth == 0)
            r->weight = isfinite(enough) ? ldexp(1, -ilogb(enough)) : 0;
        report.now = isfinite(r->now + enough) ? fmax(report.now, r->now / enough) : INFINITY;
        report.last = fmax(report.last, r->last / enough);
        report.best = fmax(report.best, r->best / enough);
    }
    return report;
}

steklov_status sk_iterate_stage(imex_step *step, steklov_error *error)
{
    imex_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    double *increment = scheme->fields.increment;
    struct stage_iteration *it = scheme->iteration;

    solve_with_slope(scheme, increment);
    size_t rounds = scheme->tolerance > 0 ? MOST_CONTROLLED_ROUNDS : MOST_ROUNDS;
    if (!isfinite(sk_max_norm(1, it->length, increment)))
        rounds = 0;
    for (size_t k = 0; k < system->unknowns; k++)
        it->residuals[k] = (unknown_residual){
            .now = INFINITY, .size = sk_max_norm(1, system->field, step->u + k * system->field)};
    round_report report = {.now = INFINITY};
    it->depth = 0;
    for (size_t round = 0; round < rounds; round++) {
        const size_t now = round % 2;
        TRY(sk_for_chunks(&scheme->chunks, update_slope, step, error));
        solve_with_slope(scheme, it->image[now]);
        sk_combine_two(it->length, 1, it->image[now], -1, increment, it->residual[now]);
        report = measure_round(step, now);
        const bool is_early = round < system->unknowns; /* a change may be yet to reach one */
        if (!isfinite(report.now) || (!is_early && report.now > DIVERGENCE * report.best))
            break;
        if (is_early || report.now < report.best)
            for (size_t k = 0; k < system->unknowns; k++)
                it->residuals[k].best = it->residuals[k].now;
        if (report.now <= 1)
            it->depth = 0;
        else if (it->depth > 0 || (!is_early && report.now > SLOW_CONTRACTION * report.last))
            remember_change(it, now);
        next_guess(it, now, increment);
        if (report.now <= 1)
            return STEKLOV_OK;
    }
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION,
                   "the iteration for h did not converge in the step from t = %g: its residual is "
                   "%.2g times too large. Try a smaller step than dt = %g, or a tolerance.",
                   step->t, report.now, step->dt);
}
