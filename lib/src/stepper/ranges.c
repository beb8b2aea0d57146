#include "stepper/ranges.h"

#include "algebra/vector.h"

#include <float.h>
#include <math.h>

/* Values that differ by less than this share of their size are one value, up to rounding. */
static const double AT_REST = 1e-12;

/* The share of a value that is shaken to find the noise: what a few stages round off. */
static const double JITTER = 16 * DBL_EPSILON;

unknown_extent sk_empty_extent(void)
{
    return (unknown_extent){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, 0};
}

/* Several running bounds, so that the loop vectorises. Their number is even, so each sees only real
 * or only imaginary parts. */
void sk_widen_extent(unknown_extent *extent, size_t reals, size_t count, const double *values)
{
    enum { LANES = 8 };
    const size_t length = reals * count;
    double low[LANES], high[LANES];
    for (size_t k = 0; k < LANES; k++) {
        low[k] = extent->low[k % reals];
        high[k] = extent->high[k % reals];
    }
    size_t i = 0;
    for (; i + LANES <= length; i += LANES)
        for (size_t k = 0; k < LANES; k++) {
            low[k] = values[i + k] < low[k] ? values[i + k] : low[k];
            high[k] = values[i + k] > high[k] ? values[i + k] : high[k];
        }
    for (size_t k = 0; k < LANES; k++) {
        const double last = i + k < length ? values[i + k] : NAN;
        extent->low[k % reals] = fmin(extent->low[k % reals], fmin(low[k], last));
        extent->high[k % reals] = fmax(extent->high[k % reals], fmax(high[k], last));
    }
}

double sk_range(const unknown_extent *extent)
{
    return fmax(0, fmax(extent->high[0] - extent->low[0], extent->high[1] - extent->low[1]));
}

double sk_size(const unknown_extent *extent)
{
    return fmax(
        0, fmax(fmax(extent->high[0], -extent->low[0]), fmax(extent->high[1], -extent->low[1])));
}

bool sk_is_at_rest(const unknown_extent *extent)
{
    return sk_range(extent) <= AT_REST * sk_size(extent);
}

double sk_yardstick(const unknown_extent *extent, const steklov_equation *equation)
{
    return fmax(sk_is_at_rest(extent) ? sk_size(extent) : sk_range(extent), equation->least_range);
}

typedef struct {
    double t;
    const double *u;
    double *jitter, *plain, *shaken;
} noise_pass;

/* shaken = (h(u + jitter) - h(u)) / kappa, on a chunk. */
static steklov_status shake_h(void *context, const leaf_chunk *chunk, steklov_error *error)
{
    const noise_pass *pass = context;
    TRY(sk_evaluate_h(chunk, pass->t, 1, pass->u, NULL, pass->plain, error));
    TRY(sk_evaluate_h(chunk, pass->t, 1, pass->u, pass->jitter, pass->shaken, error));
    for (size_t k = 0; k < chunk->system->unknowns; k++) {
        const size_t at = sk_offset(chunk, k);
        sk_subtract_from(chunk->length, pass->plain + at, pass->shaken + at);
    }
    return STEKLOV_OK;
}

/* An unknown may be driven by nothing but the rounding of others, as w is in w_t = w_xx + u - v
 * where u = v. Its range is then noise, which no step and no iteration can resolve. */
steklov_status sk_measure_noise(const chunk_runner *chunks, double t, const double *u,
                                double *scratch, unknown_extent *extents, steklov_error *error)
{
    const pde_system *system = chunks->system;
    const size_t doubles = sk_state_doubles(system);
    noise_pass pass = {t, u, scratch, scratch + doubles, scratch + 2 * doubles};
    uint64_t random = 0;
    for (size_t i = 0; i < doubles; i++)
        pass.jitter[i] = sk_random_sign(&random) * JITTER * u[i];
    TRY(sk_for_chunks(chunks, shake_h, &pass, error));
    for (size_t k = 0; k < system->unknowns; k++) {
        const double noise = sk_max_norm(1, system->first_face, pass.shaken + k * system->field);
        extents[k].noise = isfinite(noise) ? noise : 0;
    }
    return STEKLOV_OK;
}
