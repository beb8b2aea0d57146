/* Plain iteration comes first. If it is slow, Anderson's acceleration takes over: it moves to the
 * combination of the last few G(d) whose residuals G(d) - d combine to the least. */
#include "stepper/iterate.h"

#include "algebra/vector.h"

#include <math.h>

/* A controller has the better remedy of a shorter step, so it gives up sooner. */
enum { MOST_ROUNDS = 200, MOST_CONTROLLED_ROUNDS = 25, HISTORY = 5 };

/* An accelerated round costs about two plain ones, so it pays only above this rate. */
static const double SLOW_CONTRACTION = 0.5;

/* The residual must fall to this share of the solution, or to this share of the tolerance. */
static const double ROUNDING_SHARE = 1e-12, TOLERANCE_SHARE = 1e-3;

struct stage_iteration {
    size_t length;
    double *image[2], *residual[2]; /* of this round and the last */

    /* Changes of the residual from round to round, made orthonormal, and those of the image. */
    size_t depth;
    double *residual_change[HISTORY], *image_change[HISTORY];
};

steklov_status sk_create_iteration(size_t length, memory_pool *pool,
                                   struct stage_iteration **iteration, steklov_error *error)
{
    struct stage_iteration *it = *iteration = NEW(pool, struct stage_iteration, 1);
    REQUIRE_MEMORY(pool);
    it->length = length;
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

/* Adds the last round's changes to the history, by Gram-Schmidt. A full one starts again. */
static void remember_change(struct stage_iteration *it, size_t now)
{
    const size_t n = it->length, m = it->depth % HISTORY;
    double *residual = it->residual_change[m], *image = it->image_change[m];
    sk_combine_two(n, 1, it->residual[now], -1, it->residual[1 - now], residual);
    sk_combine_two(n, 1, it->image[now], -1, it->image[1 - now], image);
    for (size_t j = 0; j < m; j++) {
        const double overlap = dot(n, it->residual_change[j], residual);
        sk_combine_two(n, 1, residual, -overlap, it->residual_change[j], residual);
        sk_combine_two(n, 1, image, -overlap, it->image_change[j], image);
    }
    const double norm = sqrt(dot(n, residual, residual));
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
        weights[j + 1] = -dot(it->length, it->residual_change[j], it->residual[now]);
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

steklov_status sk_iterate_stage(imex_step *step, steklov_error *error)
{
    imex_scheme *scheme = step->scheme;
    double *increment = scheme->fields.increment;
    struct stage_iteration *it = scheme->iteration;
    const size_t n = it->length;

    solve_with_slope(scheme, increment);
    const double size = sk_max_norm(1, n, step->u) + sk_max_norm(1, n, increment);
    const double enough = fmax(ROUNDING_SHARE, TOLERANCE_SHARE * scheme->tolerance) * size;
    size_t rounds = scheme->tolerance > 0 ? MOST_CONTROLLED_ROUNDS : MOST_ROUNDS;
    if (!isfinite(size))
        rounds = 0;
    double residual = INFINITY, least = INFINITY;
    it->depth = 0;
    for (size_t round = 0; round < rounds; round++) {
        const size_t now = round % 2;
        const double previous = residual;
        TRY(sk_for_chunks(&scheme->chunks, update_slope, step, error));
        solve_with_slope(scheme, it->image[now]);
        sk_combine_two(n, 1, it->image[now], -1, increment, it->residual[now]);
        residual = sk_max_norm(1, n, it->residual[now]);
        least = fmin(least, residual);
        if (!isfinite(residual) || residual > 1e3 * least)
            break;
        if (residual <= enough)
            it->depth = 0;
        else if (it->depth > 0 || residual > SLOW_CONTRACTION * previous)
            remember_change(it, now);
        next_guess(it, now, increment);
        if (residual <= enough)
            return STEKLOV_OK;
    }
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION,
                   "the iteration for h did not converge in the step from t = %g: its residual is "
                   "%g. Try a smaller step than dt = %g, or a tolerance.",
                   step->t, residual, step->dt);
}
