#include "system/scales.h"

#include <float.h>
#include <math.h>
#include <string.h>

value_extent sk_extent_of(size_t reals, size_t count, const double *values)
{
    value_extent extent = {0, 0, 0};
    for (size_t part = 0; part < reals; part++) {
        double low = INFINITY, high = -INFINITY, poison = 0;
        for (size_t i = part; i < reals * count; i += reals) {
            low = values[i] < low ? values[i] : low;
            high = values[i] > high ? values[i] : high;
            poison += 0 * values[i];
        }
        extent.size = isnan(poison) ? INFINITY : fmax(extent.size, fmax(-low, high));
        extent.spread = fmax(extent.spread, high - low);
    }
    return extent;
}

/* A row differentiates its own unknown less a constant, so only that one's spread counts. */
void sk_rounding_response(const system_factors *factors, const value_extent *extents,
                          double *response)
{
    const system_factor *factor = &factors->of[0];
    const steklov_system *system = factor->system;
    const size_t field = system->reals * system->mesh->nodes;
    uint64_t random = 0;
    if (factors->stand_in) { /* which gives way to the exact Jacobian if rounding stalls it */
        memset(response, 0, system->length * sizeof *response);
        return;
    }
    for (size_t i = 0; i < system->length; i++) {
        const bool is_inside =
            i < system->doubles && i % field < system->reals * system->mesh->interior_nodes;
        double size = is_inside ? extents[i / field].source : 0;
        for (size_t c = 0; c < system->components; c++) {
            const size_t k = c / system->reals;
            const bool is_own = i >= k * field && i < (k + 1) * field;
            size += factors->row_sums[c][i] * (is_own ? extents[k].spread : extents[k].size);
        }
        sk_put(factor->reals, response, i, sk_random_sign(&random) * DBL_EPSILON * size);
    }
    sk_solve_system(factor, response);
    for (size_t i = 0; i < system->length; i++)
        response[i] = response[factor->reals * i];
}

double sk_imbalance(const system_factors *factors, const double complex *weights,
                    const double *known, size_t k, double spread)
{
    const steklov_system *system = factors->of[0].system;
    const size_t inside = system->mesh->interior_nodes;
    double imbalance = 0, mean_row = 0;
    for (size_t c = system->reals * k; c < system->reals * (k + 1); c++) {
        double constant = known ? known[c] : 0;
        for (size_t r = 0; r < factors->count; r++)
            constant += creal(weights[r] * sk_border_constant(&factors->of[r], c));
        imbalance = hypot(imbalance, constant);
        for (size_t node = 0; node < inside && constant != 0; node++)
            mean_row += factors->row_sums[c][sk_position(system, c, node)] * system->weights[node];
    }
    mean_row /= pow(system->diameter, (double)system->mesh->dimension);
    return imbalance > DBL_EPSILON * mean_row * spread ? imbalance : 0;
}
