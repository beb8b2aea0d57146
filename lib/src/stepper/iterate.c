/* A stage with h in the implicit table: the fixed point of G(d) = solve(rhs + gamma H(u + d)).
 * Plain iteration comes first. If it is slow, Anderson's acceleration takes over: it moves to the
 * combination of the last few G(d) whose residuals G(d) - d combine to the least. */
#include "algebra/vector.h"
#include "stepper/stepper.h"

#include <math.h>
#include <string.h>

/* A controller has the better remedy of a shorter step, so it gives up sooner. */
enum { MOST_ROUNDS = 200, MOST_CONTROLLED_ROUNDS = 25, HISTORY = 5 };

/* An accelerated round costs about two plain ones, so it pays only above this rate. */
static const double SLOW_CONTRACTION = 0.5;

/* The residual must fall to this share of the solution, or to this share of the tolerance. */
static const double ROUNDING_SHARE = 1e-12, TOLERANCE_SHARE = 1e-3;

struct stage_iteration {
    size_t length;
    double *rhs;
    double *image[2], *residual[2]; /* of this round and the last */

    /* Changes of the residual from round to round, made orthonormal, and those of the image. */
    size_t depth;
    double *residual_change[HISTORY], *image_change[HISTORY];
};

steklov_status sk_create_iteration(steklov_stepper *stepper, steklov_error *error)
{
    memory_pool *pool = &stepper->pool;
    struct stage_iteration *it = stepper->iteration = NEW(pool, struct stage_iteration, 1);
    REQUIRE_MEMORY(pool);
    it->length = stepper->unknowns * stepper->field;
    it->rhs = sk_doubles(pool, it->length);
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

/* out = a + weight b. */
static void add_multiple(size_t length, const double *a, double weight, const double *b,
                         double *out)
{
    sk_combine(length, 2, (const double[]){1, weight}, (const double *[]){a, b}, out);
}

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

static void remember_change(struct stage_iteration *it, size_t now)
{
    const size_t n = it->length, m = it->depth % HISTORY;
    double *residual = it->residual_change[m], *image = it->image_change[m];
    add_multiple(n, it->residual[now], -1, it->residual[1 - now], residual);
    add_multiple(n, it->image[now], -1, it->image[1 - now], image);
    for (size_t j = 0; j < m; j++) {
        const double overlap = dot(n, it->residual_change[j], residual);
        add_multiple(n, residual, -overlap, it->residual_change[j], residual);
        add_multiple(n, image, -overlap, it->image_change[j], image);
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

static steklov_status update_term(const step_attempt *step, const leaf_chunk *chunk,
                                  steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    return sk_evaluate_h(step, chunk, s->increment, s->explicit_slope[0], error);
}

/* out = solve(rhs + gamma H), with the H that was evaluated last; it is zero on the faces. */
static void solve_with_term(const step_attempt *step, double *out)
{
    const steklov_stepper *s = step->stepper;
    add_multiple(s->iteration->length, s->iteration->rhs, s->pair->gamma, s->explicit_slope[0],
                 out);
    sk_solve_stage(step, out);
}

steklov_status sk_iterate_stage(const step_attempt *step, steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    struct stage_iteration *it = s->iteration;
    const size_t n = it->length;
    memcpy(it->rhs, s->increment, n * sizeof *it->rhs);
    solve_with_term(step, s->increment);
    const double size = sk_max_norm(1, n, s->u) + sk_max_norm(1, n, s->increment);
    const double enough = fmax(ROUNDING_SHARE, TOLERANCE_SHARE * s->options.tolerance) * size;
    const size_t rounds = s->options.tolerance > 0 ? MOST_CONTROLLED_ROUNDS : MOST_ROUNDS;
    double residual = INFINITY, least = INFINITY;
    it->depth = 0;
    for (size_t round = 0; round < rounds && isfinite(size); round++) {
        const size_t now = round % 2;
        const double previous = residual;
        TRY(sk_for_chunks(step, update_term, error));
        solve_with_term(step, it->image[now]);
        add_multiple(n, it->image[now], -1, s->increment, it->residual[now]);
        residual = sk_max_norm(1, n, it->residual[now]);
        least = fmin(least, residual);
        if (!isfinite(residual) || residual > 1e3 * least)
            break;
        if (residual <= enough)
            it->depth = 0;
        else if (it->depth > 0 || residual > SLOW_CONTRACTION * previous)
            remember_change(it, now);
        next_guess(it, now, s->increment);
        if (residual <= enough)
            return STEKLOV_OK;
    }
    return FAILURE(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_ITERATION,
                   "the iteration for h did not converge in the step from t = %g: its residual is "
                   "%g. Try a smaller step than dt = %g, or a tolerance.",
                   step->t, residual, step->dt);
}
