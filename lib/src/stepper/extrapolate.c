/* Richardson extrapolation. */
#include "base/base.h"

#include <math.h>

enum { MAX_RUNS = 32 };

/* Eliminating dt^m turns runs (u_k, u_k+1) into (2^m u_k+1 - u_k) / (2^m - 1), so the weights are
 * the coefficients of the product of (2^m z - 1) / (2^m - 1) over m. */
steklov_status steklov_extrapolate(int order, size_t count, const double *const *runs,
                                   size_t length, double *result, steklov_error *error)
{
    REQUIRE_GIVEN(runs);
    REQUIRE_GIVEN(result);
    REQUIRE(order >= 1 && order <= MAX_RUNS, "the order is %d; it must be from 1 to %d", order,
            MAX_RUNS);
    REQUIRE(count >= 1 && count <= MAX_RUNS, "there are %zu runs; there must be from 1 to %d",
            count, MAX_RUNS);
    for (size_t k = 0; k < count; k++)
        REQUIRE(runs[k], "run %zu is NULL", k);
    double weights[MAX_RUNS] = {1};
    for (size_t done = 1; done < count; done++) {
        const double ratio = ldexp(1, order + (int)done - 1);
        for (size_t k = done + 1; k-- > 0;)
            weights[k] = ((k > 0 ? ratio * weights[k - 1] : 0) - weights[k]) / (ratio - 1);
    }
    for (size_t i = 0; i < length; i++) { /* the weights sum to 1 */
        const double finest = runs[count - 1][i];
        double correction = 0;
        for (size_t k = 0; k + 1 < count; k++)
            correction += weights[k] * (runs[k][i] - finest);
        result[i] = finest + correction;
    }
    return STEKLOV_OK;
}
