/* Steps chosen from a tolerance, and output at any time. */
#include "flows.h"

/* The shortest and the longest step that a run has taken. */
typedef struct {
    const flow *run;
    double lowest, highest;
} size_log;

static int log_size(double t, const double *u, void *user)
{
    (void)t, (void)u;
    size_log *sizes = user;
    const double dt = statistics_of(sizes->run->stepper).dt;
    sizes->lowest = fmin(sizes->lowest, dt);
    sizes->highest = fmax(sizes->highest, dt);
    return 0;
}

/* Over two periods of the wave the step goes up and down several times. */
TEST(the_final_error_follows_the_tolerance_with_one_factorization_per_step_size)
{
    const flow flows[] = {{WAVE}, {FRONT}, {FRONT, .options.iterated = 1}};
    for (size_t k = 0; k < 3 * COUNT(flows); k++)
        for (int digits = 4; digits <= 9; digits++) {
            flow f = flows[k / 3];
            size_log sizes = {&f, INFINITY, 0};
            f.options.order = 3 + (int)(k % 3);
            f.options.tolerance = pow(10, -digits);
            f.options.monitor = log_size;
            f.options.monitor_user = &sizes;
            open_flow(&f);
            advance_flow(&f, 0);
            log_size(0, f.u, &sizes);
            assert_below(advance_flow(&f, f.kind == WAVE ? 4.3 : 1.3), 30 * f.options.tolerance);
            const steklov_stepper_statistics counted = statistics_of(f.stepper);
            assert_below((double)(counted.factorizations - counted.landings),
                         1 + log2(sizes.highest / sizes.lowest));
            assert_in_range(counted.landings, 1, 2);
            close_flow(&f);
        }
}

/* exp(i (x + t)) solves i u_t = u_xx without forcing, and nothing damps the errors of two periods.
 */
TEST(the_final_error_follows_the_tolerance_without_damping)
{
    const problem wave = {.grid = {.x = {0, 2 * M_PI, 4, .periodic = 1}, .p = 16},
                          .scalar = STEKLOV_COMPLEX,
                          .kappa = I,
                          .k = {I},
                          .rate = I};
    for (int order = 3; order <= 5; order++)
        for (int digits = 4; digits <= 9; digits++) {
            const steklov_stepper_options options = {.order = order, .tolerance = pow(10, -digits)};
            assert_below(evolved_error(wave, options, 4 * M_PI), 30 * options.tolerance);
        }
}

TEST(a_small_cache_costs_factorizations_but_changes_no_bit)
{
    flow roomy = {WAVE, .options = {.order = 3, .tolerance = 1e-7}}, tight = roomy;
    tight.options.cache_bytes = 1;
    open_flow(&roomy), open_flow(&tight);
    advance_flow(&roomy, 6), advance_flow(&tight, 6);
    assert_memory_equal(roomy.u, tight.u, roomy.nodes * sizeof *roomy.u);
    const steklov_stepper_statistics many = statistics_of(roomy.stepper);
    const steklov_stepper_statistics one = statistics_of(tight.stepper);
    assert_int_equal(many.evictions, 0);
    assert_true(one.factorizations > many.factorizations);
    assert_int_equal(one.evictions, one.factorizations - 1);
    assert_int_equal(many.bytes, many.factorizations * one.bytes);
    close_flow(&roomy), close_flow(&tight);
}

/* 0.3 is the suite's rule for a rate. Neither the start nor the end is a multiple of dt. */
TEST(any_start_and_any_end_keep_the_order)
{
    for (int order = 3; order <= 4; order++) {
        double errors[2];
        for (int k = 0; k < 2; k++) {
            flow f = {WAVE, .options = {.order = order, .start = -0.37, .dt = 0.03 / (1 + k)}};
            open_flow(&f);
            errors[k] = advance_flow(&f, 0.7);
            assert_int_equal(statistics_of(f.stepper).landings, 1);
            assert_int_equal(statistics_of(f.stepper).steps, k ? 71 : 35);
            close_flow(&f);
        }
        assert_near(log2(errors[0] / errors[1]), order, 0.3);
    }
}

TEST(outputs_do_not_disturb_the_run)
{
    for (int k = 0; k < 2; k++) {
        flow plain = {FRONT, .options = {.iterated = 1, .dt = k ? 0 : 0.03, .tolerance = k * 1e-8}};
        flow watched = plain;
        open_flow(&plain), open_flow(&watched);
        for (int output = 0; output < 100; output++)
            assert_below(advance_flow(&watched, output / 99.0), 30 * 1e-8);
        advance_flow(&plain, 1);
        assert_memory_equal(plain.u, watched.u, plain.nodes * sizeof *plain.u);
        close_flow(&plain), close_flow(&watched);
    }
}

TEST(a_time_summed_step_by_step_costs_no_short_step)
{
    flow f = {WAVE, .options = {.order = 3, .dt = 1e-3}};
    open_flow(&f);
    double t = 0;
    for (int step = 0; step < 5000; step++)
        advance_flow(&f, t += f.options.dt);
    assert_int_equal(statistics_of(f.stepper).steps, 5000);
    assert_int_equal(statistics_of(f.stepper).factorizations, 1);
    advance_flow(&f, 5 + 1e-10); /* 5000 roundings of t add up to 2e-12 at most */
    assert_int_equal(statistics_of(f.stepper).landings, 1);
    close_flow(&f);
}

/* With insulated ends, a long enough step makes I - gamma dt L singular in double precision. */
TEST(a_singular_stage_is_reported_or_cuts_the_step)
{
    problem p = {.grid = {.x = {0, 1, 2}, .p = 8}, .condition = {STEKLOV_NEUMANN, STEKLOV_NEUMANN}};
    open_problem(&p);
    const steklov_equation equation = {.size = sizeof equation, .op = p.op, .initial.real = 1};
    double *u = new_array(p.length);
    for (int controlled = 0; controlled < 2; controlled++) {
        const steklov_stepper_options options = {.size = sizeof options,
                                                 .equations = &equation,
                                                 .dt = 1e11,
                                                 .tolerance = controlled * 1e-6};
        steklov_stepper *stepper = NULL;
        assert_ok(steklov_stepper_create(&options, &stepper, &error));
        if (controlled) {
            assert_ok(steklov_stepper_advance(stepper, 1e11, u, &error));
            assert_near(u[0], 1, 30 * options.tolerance);
        } else {
            assert_fails(steklov_stepper_advance(stepper, 1e11, u, &error), STEKLOV_SINGULAR,
                         "dt = 1e+11");
        }
        steklov_stepper_destroy(stepper);
    }
    free(u);
    close_problem(&p);
}

static int cube(const steklov_state *state, double *const *h, void *user)
{
    for (size_t i = 0; i < state->at->count; i++)
        h[0][i] = *(const double *)user * pow(state->u[0][i], 3);
    return 0;
}

/* u_t = u_xx + factor u^3 from u = 1 is (1 - 2 factor t)^(-1/2). */
static steklov_status run_cubic(steklov_stepper_options options, double factor, double *value,
                                size_t *rejections, steklov_error *outcome)
{
    problem p = {.grid = {.x = {0, 1, 2, .periodic = 1}, .p = 5}};
    open_problem(&p);
    const steklov_equation equation = {.size = sizeof equation, .op = p.op, .initial.real = 1};
    options.size = sizeof options;
    options.equations = &equation;
    options.h = cube;
    options.h_user = &factor;
    options.h_ignores_gradient = 1;
    steklov_stepper *stepper = NULL;
    double *u = new_array(p.length);
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    const steklov_status status = steklov_stepper_advance(stepper, 1, u, outcome);
    *value = u[0];
    *rejections = statistics_of(stepper).rejections;
    steklov_stepper_destroy(stepper);
    free(u);
    close_problem(&p);
    return status;
}

TEST(a_failed_iteration_is_reported_or_cuts_the_step)
{
    double value = 0;
    size_t rejections = 0;
    steklov_stepper_options options = {.iterated = 1, .dt = 1};
    assert_fails(run_cubic(options, -1e4, &value, &rejections, &error), STEKLOV_NOT_CONVERGED,
                 "the iteration for h");
    options.tolerance = 1e-6;
    assert_ok(run_cubic(options, -1e4, &value, &rejections, &error));
    assert_near(value, 1 / sqrt(1 + 2e4), 30 * options.tolerance);
    assert_true(rejections > 0);
}

TEST(a_solution_that_blows_up_ends_the_run_at_that_time)
{
    double value = 0;
    size_t rejections = 0;
    assert_fails(
        run_cubic((steklov_stepper_options){.tolerance = 1e-8}, 0.9, &value, &rejections, &error),
        STEKLOV_NOT_CONVERGED, "t = 0.55555");
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_final_error_follows_the_tolerance_with_one_factorization_per_step_size),
        cmocka_unit_test(the_final_error_follows_the_tolerance_without_damping),
        cmocka_unit_test(a_small_cache_costs_factorizations_but_changes_no_bit),
        cmocka_unit_test(any_start_and_any_end_keep_the_order),
        cmocka_unit_test(outputs_do_not_disturb_the_run),
        cmocka_unit_test(a_time_summed_step_by_step_costs_no_short_step),
        cmocka_unit_test(a_singular_stage_is_reported_or_cuts_the_step),
        cmocka_unit_test(a_failed_iteration_is_reported_or_cuts_the_step),
        cmocka_unit_test(a_solution_that_blows_up_ends_the_run_at_that_time)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
