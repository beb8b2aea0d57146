/* Plain iteration comes first. If it is slow, Anderson's acceleration takes over: it moves to the
 * combination of the last few G(d) whose residuals G(d) - d combine to the least. */
#include "stepper/iterate.h"

#include "algebra/vector.h"

#include <float.h>
#include <math.h>

/* A controller has the better remedy of a shorter step, so it gives up sooner. */
enum { MOST_ROUNDS = 200, MOST_CONTROLLED_ROUNDS = 25, MOST_ROUGH_ROUNDS = 40, HISTORY = 5 };

/* An accelerated round costs about two plain ones, so it pays only above this rate. With a
 * Jacobian the solves cost far more, and it always does. */
static const double SLOW_CONTRACTION = 0.5;

/* Each unknown's residual must fall to this share of it, or to this share of the tolerance. */
static const double ROUNDING_SHARE = 1e-12, TOLERANCE_SHARE = 1e-3;

/* A residual this many times the least one so far means that the iteration diverges. */
static const double DIVERGENCE = 1e3;

/* With a Jacobian, a residual that is at most this many times too large, and hardly falls, is
 * rounding. */
static const double STALLED = 100, HARDLY = 0.7;

/* One field's max |G(d) - d|: in this round, the last one, and the best one. */
typedef struct {
    double now, last, best;
    double size;   /* max |u| */
    double weight; /* a power of two, by which the residuals of any unit add up */
} field_residual;

struct stage_iteration {
    const pde_system *system;
    size_t stages, length;
    field_residual *residuals;
    double *image[2], *residual[2]; /* of this round and the last */

    /* Changes of the residual from round to round, made orthonormal, and those of the image. */
    size_t depth;
    double *residual_change[HISTORY], *image_change[HISTORY];
};

steklov_status sk_create_iteration(const pde_system *system, size_t stages, memory_pool *pool,
                                   struct stage_iteration **iteration, steklov_error *error)
{
    struct stage_iteration *it = *iteration = NEW(pool, struct stage_iteration, 1);
    REQUIRE_MEMORY(pool);
    it->system = system;
    it->stages = stages;
    it->length = sk_times(stages, sk_state_doubles(system));
    it->residuals = NEW(pool, field_residual, system->fields);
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

/* a . b over all stages and fields, each field with its weight. */
static double weighted_dot(const struct stage_iteration *it, const double *a, const double *b)
{
    const size_t field = it->system->field;
    double total = 0;
    for (size_t k = 0; k < it->stages * it->system->fields; k++) {
        const double weight = it->residuals[k % it->system->fields].weight;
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

/* The largest modulus in field k of any stage. */
static double field_norm(const struct stage_iteration *it, const double *stages, size_t k)
{
    const size_t field = it->system->field;
    double largest = 0;
    for (size_t j = 0; j < it->stages && !isnan(largest); j++) {
        const double norm = sk_max_norm(1, field, stages + (j * it->system->fields + k) * field);
        largest = norm <= largest ? largest : norm;
    }
    return largest;
}

/* The residual at which field k has converged, where `image` is G(d). That counts too, since an
 * unknown that starts from rest has no other size. A velocity need be no better than its unknown
 * can show in one step. */
static double enough_for(const time_step *step, size_t k, const double *image)
{
    const time_scheme *scheme = step->scheme;
    const struct stage_iteration *it = scheme->iteration;
    const size_t unknown = scheme->system->unknown_of[k];
    const unknown_extent *extent = &step->extents[unknown];
    const double share = fmax(ROUNDING_SHARE, TOLERANCE_SHARE * scheme->tolerance);
    const double change = field_norm(it, image, k), size = it->residuals[k].size;
    const double rounding = 4 * DBL_EPSILON * it->residuals[unknown].size;
    if (k != unknown)
        return share * (size + change) + rounding / step->dt + step->dt * extent->noise;
    const double range = scheme->by_range ? sk_range(extent) : size;
    return share * (range + change) + rounding + step->dt * extent->noise + scheme->noise[unknown];
}

/* The residuals of one round, each the largest over the fields in units of what is enough. */
typedef struct {
    double now, last, best;
} round_report;

/* Measures this round's residuals. The weights stay once there is a history that rests on them. */
static round_report measure_round(const time_step *step, size_t now)
{
    const struct stage_iteration *it = step->scheme->iteration;
    round_report report = {0};
    for (size_t k = 0; k < it->system->fields; k++) {
        field_residual *r = &it->residuals[k];
        const double enough = fmax(enough_for(step, k, it->image[now]), DBL_MIN);
        r->last = r->now;
        r->now = field_norm(it, it->residual[now], k);
        if (it->depth == 0)
            r->weight = isfinite(enough) ? ldexp(1, -ilogb(enough)) : 0;
        report.now = isfinite(r->now + enough) ? fmax(report.now, r->now / enough) : INFINITY;
        report.last = fmax(report.last, r->last / enough);
        report.best = fmax(report.best, r->best / enough);
    }
    return report;
}

/* Whether the iteration is done. With a Jacobian, what is left after a correction is about its
 * contraction times that. */
static bool has_converged(const time_step *step, round_report report)
{
    const double contraction = report.now / report.last;
    if (report.now <= 1 || !step->scheme->implicit || step->rounds < 3)
        return report.now <= 1;
    return contraction > HARDLY ? report.now <= STALLED && !step->is_rough
                                : report.now * contraction <= 1 - contraction;
}

steklov_status sk_iterate(time_step *step, stage_map *map, double *increments, steklov_error *error)
{
    time_scheme *scheme = step->scheme;
    const pde_system *system = scheme->system;
    struct stage_iteration *it = scheme->iteration;

    size_t rounds = step->is_rough   ? MOST_ROUGH_ROUNDS
                    : step->is_final ? MOST_ROUNDS
                                     : MOST_CONTROLLED_ROUNDS;
    if (!isfinite(sk_max_norm(1, it->length, increments)))
        rounds = 0;
    for (size_t k = 0; k < system->fields; k++)
        it->residuals[k] = (field_residual){
            .now = INFINITY, .size = sk_max_norm(1, system->field, step->u + k * system->field)};
    round_report report = {.now = INFINITY};
    it->depth = 0;
    const size_t early = scheme->implicit ? 1 : system->fields; /* for a change to reach each */
    const double slow = scheme->implicit ? 0 : SLOW_CONTRACTION;
    for (size_t round = 0; round < rounds; round++) {
        const size_t now = round % 2;
        TRY(map(step, increments, round > 0 ? it->image[1 - now] : increments, it->image[now],
                error));
        sk_combine_two(it->length, 1, it->image[now], -1, increments, it->residual[now]);
        report = measure_round(step, now);
        step->rounds = round + 1;
        const bool is_early = round < early;
        if (!isfinite(report.now) || (!is_early && report.now > DIVERGENCE * report.best))
            break;
        if (is_early || report.now < report.best)
            for (size_t k = 0; k < system->fields; k++)
                it->residuals[k].best = it->residuals[k].now;
        const bool is_done = has_converged(step, report);
        if (is_done)
            it->depth = 0;
        else if (it->depth > 0 || (!is_early && report.now > slow * report.last))
            remember_change(it, now);
        next_guess(it, now, increments);
        if (is_done)
            return STEKLOV_OK;
    }
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION,
                   "%s did not converge in the step from t = %g: its residual is "
                   "%.2g times too large. Try a smaller step than dt = %g, or a tolerance.",
                   scheme->implicit ? "Newton's iteration" : "the iteration for h", step->t,
                   report.now, step->dt);
}
