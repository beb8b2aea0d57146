/* Rates of convergence. */
#include "support/rate.h"
#include "support/tests/scratch.h"

#include <math.h>

static void fit_is_least_squares(void **state)
{
    (void)state;
    /* In powers of 2: x = 0, 1, 2, 3 and y = 0, 3, 3, 6, so q = 9 / 5; the ends alone give 2. */
    const rate_sample samples[] = {{1, 1}, {2, 8}, {4, 8}, {8, 64}};
    assert_true(fabs(rate_fitted(samples, 4) - 1.8) < 1e-14);
}

static void finest_pair_stops_at_the_floor(void **state)
{
    (void)state;
    /* Unsorted, with a ratio of 3, and rounding that rises above the floor again. */
    rate_sample samples[] = {{1, 1e-3}, {0.1, 2e-9}, {9, 3e-2}, {0.3, 5e-10}, {3, 27e-3}};
    assert_true(fabs(rate_of_finest_pair(samples, 5, 1e-9) - 3) < 1e-14);
    assert_true(isnan(rate_of_finest_pair(samples, 5, 28e-3)));
    samples[4].error = 1e-7; /* the finest, now that they are sorted */
    assert_true(isnan(rate_of_finest_pair(samples, 5, 1e-9)));
}

static void degenerate_samples_have_no_rate(void **state)
{
    (void)state;
    assert_true(isnan(rate_fitted((rate_sample[]){{1, 1}}, 1)));
    assert_true(isnan(rate_fitted((rate_sample[]){{0.1, 1}, {0.1, 2}, {0.1, 3}}, 3)));
    assert_true(isnan(rate_fitted((rate_sample[]){{1, 1}, {2, 0}}, 2)));
    assert_true(isnan(rate_fitted((rate_sample[]){{1, -1}, {2, -4}}, 2)));
    assert_true(isnan(rate_of_finest_pair((rate_sample[]){{4, 16}, {2, 4}, {1, NAN}}, 3, 0)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(fit_is_least_squares),
                                       cmocka_unit_test(finest_pair_stops_at_the_floor),
                                       cmocka_unit_test(degenerate_samples_have_no_rate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
