/* Rates from two rows, and from three. */
#include "problem/gate/convergence.h"

#include "support/rate.h"

#include <math.h>

/* Distances from the finest run fall too fast near it. Those between neighbouring runs do not. */
double rate_between(const convergence_row *coarse, const convergence_row *fine)
{
    const bool by_gaps = coarse->gap > 0 && fine->gap > 0;
    return rate_fitted((rate_sample[]){{coarse->step, by_gaps ? coarse->gap : coarse->error},
                                       {fine->step, by_gaps ? fine->gap : fine->error}},
                       2);
}

size_t far_enough_before(const convergence_row *rows, size_t k)
{
    size_t near = k, far = 0;
    while (near > far + 1) {
        const size_t middle = (near + far) / 2;
        if (rows[middle].step >= LEAST_RATIO * rows[k].step)
            far = middle;
        else
            near = middle;
    }
    return far;
}

/* Solves |coarse / fine| = r^q (R^q - s) / (r^q - s), where R and r are the ratios of the coarse
 * and the fine pair, and s is the sign of coarse / fine: equation 3 of Celik et al. (2008). Its
 * right side grows with q, so bisection cannot fail where their fixed-point iteration may. */
double rate_of_differences(const double steps[3], double coarse, double fine)
{
    if (coarse == 0 || fine == 0)
        return NAN;
    const double big = log(steps[0] / steps[1]), small = log(steps[1] / steps[2]);
    const double s = (coarse > 0) == (fine > 0) ? 1 : -1;
    const double wanted = log(fabs(coarse)) - log(fabs(fine));
    double low = 0, high = 1000;
    for (int halving = 0; halving < 60; halving++) {
        const double q = (low + high) / 2;
        if (q * big + log1p(-s * exp(-q * big)) - log1p(-s * exp(-q * small)) < wanted)
            low = q;
        else
            high = q;
    }
    return low > 1e-6 ? low : 0;
}
