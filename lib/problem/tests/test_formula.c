/* Formulas: examples, and properties of seeded random ones. */
#include "problem/formula/parse.h"
#include "problem/formula/pinned.h"
#include "problem/formula/tape.h"
#include "support/tests/scratch.h"

#include <math.h>

enum { RANDOM_FORMULAS = 3000 };

static memory_pool scratch;
static formula_store store;
static uint64_t seed;

static int start(void **state)
{
    store = (formula_store){.pool = &pool, .scratch = &scratch};
    seed = 20190101;
    return enter_scratch(state);
}

static steklov_status try_parse(const char *text, const formula **f, steklov_error *error)
{
    name_scope scope = scope_create(&store);
    formula_source source = {&scope, {"f", 1, text, text}, ~0U, ""};
    const steklov_status status = formula_parse(&source, f, error);
    assert_true(status != STEKLOV_OK || *source.place.at == '\0');
    return status;
}

static const formula *parsed(const char *text)
{
    const formula *f = NULL;
    steklov_error error;
    if (try_parse(text, &f, &error) != STEKLOV_OK)
        fail_msg("%s", error.message);
    return f;
}

static double complex value_at(const formula *f, const double point[3])
{
    double value[2];
    const steklov_points at = {.count = 1, .t = point[2], .x = point, .y = point + 1};
    assert_int_equal(program_run(program_compile(&store, 2, 1, &f), &(steklov_state){.at = &at},
                                 (double *[]){value}),
                     0);
    return complex_of(value[0], value[1]);
}

static void examples_have_their_values(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double complex value;
    } examples[] = {{"-2^2", -4},
                    {"2^3^2", 512},
                    {"2**-1", 0.5},
                    {"-x^2", -9},
                    {"12/x/2", 2},
                    {"1 - x - y", -6},
                    {"1/2*x", 1.5},
                    {"x^y", 81},
                    {"1d-3 + 1D+2 + .5 + 2.E1", 120.501},
                    {"i^2", -1},
                    {"2\u00d7\u03c0 \u2212 x\u00b2", 2 * M_PI - 9},
                    {"1e\u22122", 0.01},
                    {"abs(x + i*y)", 5},
                    {"conj(x + i*t)", 3 - 5 * I},
                    {"real(i*x) + imag(i*y)", 4},
                    {"atan2(x, -x)", 0.75 * M_PI},
                    {"exp(i*PI)", -1},
                    {"Min(x, y) + max(x, t)", 8},
                    {"log10(1000) + step(-x)", 3},
                    {"(x + i)^3", 18 + 26 * I},
                    {"x\u00a0*\ty", 12}};
    for (size_t k = 0; k < sizeof examples / sizeof *examples; k++) {
        const double complex value = value_at(parsed(examples[k].text), (double[]){3, 4, 5});
        if (!(cabs(value - examples[k].value) < 1e-13)) /* a few roundings of numbers up to 512 */
            fail_msg("%s is %g%+gi", examples[k].text, creal(value), cimag(value));
    }
}

static void mistakes_are_named_with_their_column(void **state)
{
    (void)state;
    const char *const mistakes[][2] = {
        {"1 + 2x", "f:1:6: an operator is missing in '2x'"},
        {"(x)(y)", "f:1:4: an operator is missing"},
        {"\u03c0*sinn(x)", "f:1:3: unknown function 'sinn'; did you mean 'sin'?"},
        {"sin(0,5)", "f:1:6: a comma between digits"},
        {"sin x", "'sin' needs its argument in brackets"},
        {"(x + ", "f:1:6: the line ends"},
        {"x)", "f:1:2: ')' stands where an operator should"},
        {"x + 1/0", "f:1:6: this has no finite value"},
        {"sqrt(-1)", "no finite value"},
        {"1e999", "no finite value"},
        {"atan2(x)", "a second argument"},
        {"t/T", "unknown name 'T'"},
        {"e^x", "write exp(a)"},
        {"x $ y", "'$' stands"}};
    for (size_t k = 0; k < sizeof mistakes / sizeof *mistakes; k++) {
        const formula *f = NULL;
        steklov_error error;
        assert_int_equal(try_parse(mistakes[k][0], &f, &error), STEKLOV_BAD_INPUT);
        assert_contains(error.message, mistakes[k][1]);
    }
}

static const char *repeated(const char *text, size_t times)
{
    char *all = pool_array(&pool, times + 1, strlen(text));
    for (size_t k = 0; k < times * strlen(text); k++)
        all[k] = text[k % strlen(text)];
    return all;
}

static void limits_are_far_off_and_named(void **state)
{
    (void)state;
    const formula *f = parsed(pool_format(&pool, "%s%sx%s", repeated("x*y + ", 3000),
                                          repeated("(", 190), repeated(")", 190)));
    assert_true(value_at(formula_derivative(&store, f, SYMBOL_X), (double[]){3, 4, 5}) == 12001);
    const char *const excesses[][2] = {{"(", "limit of 200"},
                                       {"-", "limit of 200"},
                                       {"x^", "limit of 200"},
                                       {"x + ", "limit of 4000"}};
    for (size_t k = 0; k < 4; k++) {
        steklov_error error;
        assert_int_equal(try_parse(repeated(excesses[k][0], 100000), &f, &error),
                         STEKLOV_BAD_INPUT);
        assert_contains(error.message, excesses[k][1]);
    }
}

static size_t pick(size_t count)
{
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(seed >> 33U) % count;
}

static const char *random_text(int depth)
{
    static const char *const atoms[] = {"x", "y",    "t",  "x",  "y", "2",
                                        "3", "0.37", "-1", "pi", "i", "(1 - 2*i)"};
    size_t functions = 1;
    while (function_rules[functions].name)
        functions++;
    if (depth == 0)
        return atoms[pick(sizeof atoms / sizeof *atoms)];
    const char *a = random_text(depth - 1), *b = random_text((int)pick((size_t)depth));
    const function_rule *function = &function_rules[pick(functions)];
    const size_t form = pick(9);
    if (form < 5)
        return pool_format(&pool, "(%s %c %s)", form % 2 ? a : b, "+-*/^"[form], form % 2 ? b : a);
    if (form == 5)
        return pool_format(&pool, "-%s", a);
    return pool_format(&pool, function->arity == 2 ? "%s(%s, %s)" : "%s(%s)", function->name, a, b);
}

/* Draws again where a constant part is not finite. */
static const formula *random_formula(void)
{
    const formula *f = NULL;
    steklov_error error;
    while (try_parse(random_text(1 + (int)pick(4)), &f, &error) != STEKLOV_OK)
        assert_contains(error.message, "no finite value");
    return f;
}

static void printed_formulas_parse_to_themselves(void **state)
{
    (void)state;
    for (size_t k = 0; k < RANDOM_FORMULAS; k++) {
        const formula *f = random_formula();
        const char *text = formula_text(&pool, f, NULL, 20000);
        if (parsed(text) != f)
            fail_msg("%s came back as %s", text, formula_text(&pool, parsed(text), NULL, 20000));
    }
}

static double complex central_difference(const formula *f, const double point[3], size_t variable,
                                         double h)
{
    double below[3], above[3];
    for (size_t d = 0; d < 3; d++) {
        below[d] = point[d] - (d == variable) * h;
        above[d] = point[d] + (d == variable) * h;
    }
    return (value_at(f, above) - value_at(f, below)) / (2 * h);
}

/* Only where two differences agree to 1e-7 is the formula smooth enough to be judged by them. */
static void derivatives_agree_with_differences(void **state)
{
    (void)state;
    size_t judged = 0;
    for (size_t k = 0; k < RANDOM_FORMULAS; k++) {
        const formula *f = random_formula();
        const double point[3] = {0.11 + 0.1 * (double)pick(14), -0.87 + 0.1 * (double)pick(20),
                                 0.43};
        for (size_t order = 1; order <= 2; order++) {
            const symbol_kind variable = (symbol_kind)pick(3);
            const formula *derivative = formula_derivative(&store, f, variable);
            const double complex coarse = central_difference(f, point, variable, 3e-5);
            const double complex fine = central_difference(f, point, variable, 1e-5),
                                 exact = value_at(derivative, point);
            const double size = 1 + cabs(fine) + cabs(value_at(f, point));
            if (cabs(coarse - fine) < 1e-7 * size && isfinite(cabs(exact))) {
                judged += fine != 0;
                if (cabs(exact - fine) > 1e-6 * size)
                    fail_msg("d/d%s of %s at (%g, %g)", symbol_names[variable],
                             formula_text(&pool, f, NULL, 500), point[0], point[1]);
            }
            f = derivative;
        }
    }
    assert_true(judged > RANDOM_FORMULAS / 3);
}

/* Registers are reused and points come in blocks; neither may change a bit. */
static void arrays_agree_with_single_points(void **state)
{
    (void)state;
    enum { POINTS = 600 };
    static double x[POINTS], y[POINTS], values[2][2 * POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        x[i] = 0.1 + (double)i / POINTS;
        y[i] = 0.9 - (double)i / POINTS;
    }
    const steklov_points at = {.count = POINTS, .t = 0.43, .x = x, .y = y};
    for (size_t k = 0; k < RANDOM_FORMULAS / 10; k++) {
        const formula *pair[2] = {random_formula()};
        pair[1] = formula_derivative(&store, pair[0], SYMBOL_X);
        assert_int_equal(program_run(program_compile(&store, 2, 2, pair),
                                     &(steklov_state){.at = &at},
                                     (double *[]){values[0], values[1]}),
                         0);
        for (size_t i = k % 97; i < POINTS; i += 97) {
            const double complex alone = value_at(pair[i % 2], (double[]){x[i], y[i], at.t});
            assert_true(isnan(cabs(alone)) || isinf(cabs(alone)) ||
                        alone == complex_of(values[i % 2][2 * i], values[i % 2][2 * i + 1]));
        }
    }
}

/* The addition theorem moves a wave by the rounding of its angle, and nothing else changes a bit.
 */
static void pinned_programs_agree_with_plain_ones(void **state)
{
    (void)state;
    enum { NODES = 50, FIRST = 7, POINTS = 30 };
    double x[NODES], y[NODES], elsewhere[POINTS];
    for (size_t i = 0; i < NODES; i++) {
        x[i] = 0.1 + (double)i / NODES;
        y[i] = elsewhere[i % POINTS] = 0.9 - (double)i / NODES;
    }
    const char *const texts[] = {"sin(6*x + 12*t)*cos(5*y - 3*t)",
                                 "cos(-(x^2 - t)/3 + 2*(y + sin(t)))",
                                 "sin(x*t) + exp(-x^2)*t + sin(i*x + t)",
                                 "sqrt(-1 - x^2)*t",
                                 "exp(i*sin(x))*cos(x - t)",
                                 "tanh(y)"};
    for (size_t k = 0; k < 2 * sizeof texts / sizeof *texts; k++) {
        const formula *f = parsed(texts[k / 2]);
        pinned_program *program =
            pinned_compile(&store, 2, 1, &f, (steklov_points){.count = NODES, .x = x, .y = y});
        const steklov_points at = {
            .count = POINTS, .t = 0.43, .x = k % 2 ? elsewhere : x + FIRST, .y = y + FIRST};
        double values[2 * POINTS];
        assert_int_equal(pinned_run(program, &(steklov_state){.at = &at}, (double *[]){values}), 0);
        for (size_t i = 0; i < POINTS; i++) {
            const double complex alone = value_at(f, (double[]){at.x[i], at.y[i], at.t});
            assert_int_equal(!isnan(creal(alone)), !isnan(values[2 * i]));
            assert_false(cabs(alone - complex_of(values[2 * i], values[2 * i + 1])) > 1e-14);
        }
        pinned_release(program);
    }
}

/* Bounds on f over a box in x, y and t. */
static enclosure bounds_on(const formula *f, const interval box[3])
{
    formula_tape tape = {0};
    size_t result = 0;
    tape_record(&pool, pool_array(&pool, store.count, sizeof result), 1, &f, &tape, &result);
    tape_run(&tape, box);
    return tape.values[result];
}

/* The ends are not rounded outward, so a value may pass them by the rounding of a few steps. */
static void bounds_hold_the_values_of_real_formulas(void **state)
{
    (void)state;
    size_t judged = 0;
    for (size_t k = 0; k < RANDOM_FORMULAS; k++) {
        const formula *f = random_formula();
        const formula_program *program = program_compile(&store, 1, 1, &f);
        interval box[3];
        for (size_t d = 0; d < 3; d++) {
            box[d].low = -3.03 + 0.1 * (double)pick(60);
            box[d].high = box[d].low + ldexp(4, -(int)pick(8));
        }
        const interval bounds = bounds_on(f, box).real;
        for (size_t n = 0; n < 30 && !program_is_complex(program); n++) {
            double point[3], value = 0;
            for (size_t d = 0; d < 3; d++)
                point[d] = box[d].low + width_of(box[d]) * (double)pick(9) / 8;
            const steklov_points at = {.count = 1, .t = point[2], .x = point, .y = point + 1};
            assert_int_equal(program_run(program, &(steklov_state){.at = &at}, &(double *){&value}),
                             0);
            const double slack = 1e-12 * (1 + fabs(value));
            judged += isfinite(value) && isfinite(width_of(bounds));
            if (isfinite(value) && !(value >= bounds.low - slack && value <= bounds.high + slack))
                fail_msg("%s is %g at (%g, %g, %g), outside [%g, %g]",
                         formula_text(&pool, f, NULL, 500), value, point[0], point[1], point[2],
                         bounds.low, bounds.high);
        }
    }
    assert_true(judged > (size_t)10 * RANDOM_FORMULAS);
}

/* Where each variable occurs once, interval arithmetic gives the true range. */
static void bounds_are_tight_on_simple_formulas(void **state)
{
    (void)state;
    const struct {
        const char *text;
        interval range;
    } examples[] = {{"exp(-x^2)", {exp(-4), 1}}, {"sin(x + y)", {sin(4), 1}},
                    {"1/(1 + x^2)", {0.2, 1}},   {"abs(x)*y", {0, 4}},
                    {"max(x, y) - t", {-2, 2}},  {"step(x - 3)", {0, 0}},
                    {"cosh(x)", {1, cosh(2)}},   {"hypot(x, y)", {1, sqrt(8)}}};
    for (size_t k = 0; k < sizeof examples / sizeof *examples; k++) {
        const interval found =
            bounds_on(parsed(examples[k].text), (interval[]){{-1, 2}, {1, 2}, {0, 3}}).real;
        if (!(fabs(found.low - examples[k].range.low) + fabs(found.high - examples[k].range.high) <
              1e-14)) /* a few roundings */
            fail_msg("%s is within [%g, %g]", examples[k].text, found.low, found.high);
    }
}

int main(void)
{
#define formula_test(test) cmocka_unit_test_setup_teardown(test, start, leave_scratch)
    const struct CMUnitTest tests[] = {formula_test(examples_have_their_values),
                                       formula_test(mistakes_are_named_with_their_column),
                                       formula_test(limits_are_far_off_and_named),
                                       formula_test(printed_formulas_parse_to_themselves),
                                       formula_test(derivatives_agree_with_differences),
                                       formula_test(arrays_agree_with_single_points),
                                       formula_test(pinned_programs_agree_with_plain_ones),
                                       formula_test(bounds_hold_the_values_of_real_formulas),
                                       formula_test(bounds_are_tight_on_simple_formulas)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
