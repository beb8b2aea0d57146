/* cmocka, and assertions that print what they saw. NaN fails them all. */
#ifndef STEKLOV_TEST_CHECKS_H
#define STEKLOV_TEST_CHECKS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <steklov/steklov.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define TEST(name) static void name(void **unused __attribute__((unused)))

/* cmocka itself reads this variable only from version 1.1.6 on. */
__attribute__((constructor)) static void select_tests(void)
{
    if (getenv("CMOCKA_TEST_FILTER"))
        cmocka_set_test_filter(getenv("CMOCKA_TEST_FILTER"));
}

static inline void check_range(double value, double low, double high, const char *text,
                               const char *file, int line)
{
    if (!(value >= low && value <= high)) {
        print_error("%s is %.12g, not within [%.12g, %.12g]\n", text, value, low, high);
        _fail(file, line);
    }
}

#define assert_between(value, low, high) check_range(value, low, high, #value, __FILE__, __LINE__)
#define assert_below(value, bound) assert_between(value, -INFINITY, bound)
#define assert_above(value, bound) assert_between(value, bound, INFINITY)
#define assert_near(value, expected, tolerance)                                                    \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

static inline void check_status(steklov_status status, steklov_status expected,
                                const steklov_error *error, const char *words, const char *file,
                                int line)
{
    if (status != expected || (status != STEKLOV_OK && !strstr(error->message, words))) {
        print_error("status %d, \"%s\"; expected %d, \"%s\"\n", (int)status,
                    status ? error->message : "", (int)expected, words);
        _fail(file, line);
    }
}

/* Every failure has a cause; `expected` may be STEKLOV_CAUSE_NONE, for any. */
static inline void check_cause(const steklov_error *error, steklov_cause expected, const char *file,
                               int line)
{
    const steklov_cause cause = steklov_error_cause(error);
    if (cause == STEKLOV_CAUSE_NONE || (expected != STEKLOV_CAUSE_NONE && cause != expected)) {
        print_error("cause %d, \"%s\"; expected %d\n", (int)cause, error->message, (int)expected);
        _fail(file, line);
    }
}

/* The call passes &error. */
#define assert_fails(call, status, words)                                                          \
    do {                                                                                           \
        steklov_error error = {{0}};                                                               \
        check_status(call, status, &error, words, __FILE__, __LINE__);                             \
        if ((status) != STEKLOV_OK)                                                                \
            check_cause(&error, STEKLOV_CAUSE_NONE, __FILE__, __LINE__);                           \
    } while (0)
#define assert_cause(call, cause)                                                                  \
    do {                                                                                           \
        steklov_error error = {{0}};                                                               \
        assert_int_not_equal(call, STEKLOV_OK);                                                    \
        check_cause(&error, cause, __FILE__, __LINE__);                                            \
    } while (0)
#define assert_ok(call) assert_fails(call, STEKLOV_OK, "")

static inline double largest_difference(size_t length, const double *a, const double *b)
{
    double largest = 0;
    for (size_t i = 0; i < length; i++) {
        const double difference = fabs(a[i] - (b ? b[i] : 0));
        largest = isnan(difference) || difference > largest ? difference : largest;
    }
    return largest;
}

/* Reproducible values in [-1, 1). */
static inline double next_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11U), -52) - 1;
}

static inline double *new_array(size_t length)
{
    double *values = calloc(length + 1, sizeof *values);
    if (!values)
        abort();
    return values;
}

static inline double *random_array(size_t length, uint64_t seed)
{
    double *values = new_array(length);
    for (size_t i = 0; i < length; i++)
        values[i] = next_random(&seed);
    return values;
}

#endif
