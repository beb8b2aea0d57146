/* A stage with h in the implicit table: the fixed point of d -> solve(load + gamma H(u + d)). */
#include "kernels.h"
#include "stepper.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 100 };

struct stage_iteration {
    double *load, *image, *residual;
};

steklov_status sk_create_iteration(steklov_stepper *stepper, steklov_error *error)
{
    memory_pool *pool = &stepper->pool;
    const size_t doubles = stepper->unknowns * stepper->field;
    struct stage_iteration *it = stepper->iteration = NEW(pool, struct stage_iteration, 1);
    REQUIRE_MEMORY(pool);
    it->load = sk_doubles(pool, doubles);
    it->image = sk_doubles(pool, doubles);
    it->residual = sk_doubles(pool, doubles);
    return sk_pool_status(pool, error);
}

static steklov_status update_term(const step_attempt *step, const leaf_chunk *chunk,
                                  steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    return sk_evaluate_term(step, chunk, s->increment, s->explicit_slope[0], error);
}

/* out = solve(load + gamma H), with the H that was evaluated last; it is zero on the faces. */
static void solve_with_term(const step_attempt *step, double *out)
{
    const steklov_stepper *s = step->stepper;
    const double weights[] = {1, s->pair->gamma};
    const double *terms[] = {s->iteration->load, s->explicit_slope[0]};
    sk_kernels()->combine(s->unknowns * s->field, 2, weights, terms, out);
    sk_solve_stage(step, out);
}

steklov_status sk_iterate_stage(const step_attempt *step, steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    const struct stage_iteration *it = s->iteration;
    const kernel_set *kernels = sk_kernels();
    const size_t doubles = s->unknowns * s->field;
    memcpy(it->load, s->increment, doubles * sizeof *it->load);
    solve_with_term(step, s->increment);
    const double size =
        kernels->largest(1, doubles, s->u) + kernels->largest(1, doubles, s->increment);
    const double enough = fmax(1e-12, 1e-2 * s->options.tolerance) * size;
    for (size_t round = 0; round < MOST_ITERATIONS; round++) {
        TRY(sk_for_chunks(step, update_term, error));
        solve_with_term(step, it->image);
        const double signs[] = {1, -1}, *terms[] = {it->image, s->increment};
        kernels->combine(doubles, 2, signs, terms, it->residual);
        memcpy(s->increment, it->image, doubles * sizeof *it->load);
        if (kernels->largest(1, doubles, it->residual) <= enough)
            return STEKLOV_OK;
    }
    return FAILURE(STEKLOV_NOT_CONVERGED, "the iteration for h did not converge at t = %g",
                   step->t);
}
