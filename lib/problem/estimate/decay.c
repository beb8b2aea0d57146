#include "problem/estimate/decay.h"

#include <math.h>

double *cosine_table(memory_pool *pool, size_t across)
{
    double *cosines = pool_array(pool, 2 * (across - 1), sizeof *cosines);
    for (size_t k = 0; k < 2 * (across - 1); k++)
        cosines[k] = cos(M_PI * (double)k / (double)(across - 1));
    return cosines;
}

/* The values along one line of a leaf's grid. */
typedef struct {
    const double *values, *cosines;
    size_t count, stride, reals;
} grid_line;

/* The larger of its Chebyshev coefficients k and k - 1, since symmetry may wipe out one. */
static double coefficient_near(grid_line line, size_t k)
{
    const size_t last = line.count - 1;
    double largest = 0;
    for (size_t n = 0; n < 2 * line.reals; n++) {
        const size_t degree = k - n / line.reals, part = n % line.reals;
        double sum = 0;
        for (size_t j = 0; j <= last; j++)
            sum += (j == 0 || j == last ? 1 : 2) * line.values[j * line.stride + part] *
                   line.cosines[degree * j % (2 * last)];
        largest = fmax(largest, fabs(sum) / (double)last);
    }
    return largest;
}

/* Coefficients like k^-s leave an error like p^(1 - s), of which one node takes (s - 1) / p. Those
 * at the level of rounding do not decay either, but cannot add up to more than p of them. */
double error_from_decay(const leaf_grid *grid, const double *cosines, size_t reals, size_t i, int p,
                        double gap)
{
    const size_t n = grid->across, top = (size_t)p - 1, middle = (size_t)p / 2;
    double error = 0;
    for (size_t d = 0; d < (grid->rows > 1 ? 2 : 1); d++) {
        const size_t first = d ? i - i / n % n * n : i - i % n;
        const grid_line line = {grid->values + reals * first, cosines, n, d ? reals * n : reals,
                                reals};
        const double last = coefficient_near(line, top);
        const double s = log(coefficient_near(line, middle) / last) /
                         log(((double)top - 0.5) / ((double)middle - 0.5));
        error = fmax(error, fmin(gap * p / fmax(s - 1, 1), 2 * p * last));
    }
    return error;
}
