/* Every kind of tolerance ends where it says, on both sides. */
#include "check/tolerance.h"
#include "support/tests/scratch.h"

#include <math.h>

static void expect_range(const char *text, double expected, double low, double high)
{
    tolerance_rule rule = {0};
    steklov_error error = {{0}};
    assert_int_equal(tolerance_parse(&pool, text, &rule, &error), STEKLOV_OK);
    const double nudge = 1e-6 * (high - low);
    assert_true(tolerance_used(&rule, expected, low - nudge) > 1);
    assert_true(tolerance_used(&rule, expected, low + nudge) <= 1);
    assert_true(tolerance_used(&rule, expected, high - nudge) <= 1);
    assert_true(tolerance_used(&rule, expected, high + nudge) > 1);
    assert_true(tolerance_used(&rule, expected, NAN) > 1);
    assert_true(tolerance_used(&rule, expected, -expected) > 1);
}

static void ranges_have_two_ends(void **state)
{
    (void)state;
    expect_range("within 0.3", 4, 3.7, 4.3);
    expect_range("within 2%", -50, -51, -49);
    expect_range("within 1% or 0.5", 100, 99, 101);
    expect_range("within 1% or 0.5", 10, 9.5, 10.5);
    expect_range("factor 1.5", 3, 2, 4.5);
    expect_range("at most", 1e-12, 0, 1e-12);
    expect_range("at most 1.5 times", 4, 0, 6);
}

static void malformed_rules_are_refused(void **state)
{
    (void)state;
    const char *const texts[] = {"",
                                 "0.3",
                                 "within",
                                 "within 0",
                                 "factor 1",
                                 "within inf",
                                 "within 1 %",
                                 "within 1%%",
                                 "at least",
                                 "within 1 or",
                                 "within 1 or 2",
                                 "at most 2",
                                 "at most 0 times",
                                 "at most 2 ulps"};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        tolerance_rule rule = {0};
        steklov_error error = {{0}};
        assert_int_equal(tolerance_parse(&pool, texts[k], &rule, &error), STEKLOV_BAD_INPUT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(ranges_have_two_ends),
                                       scratch_test(malformed_rules_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
