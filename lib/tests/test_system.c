/* General equations through system.h, with callbacks. */
#include "conductor.h"

#include <stdio.h>

enum { P = 20, NODES = 3 * (P - 1) + 1 };

/* The branch point at -1/3 lets the first leaf gain a factor 5.8 per node, so only rounding is
 * left. */
static const double ROUNDING = 1e-11;

static conductor c;
static steklov_system *laws;

static int set_up(void **unused __attribute__((unused)))
{
    open_conductor(&c, P);
    assert_ok(steklov_system_create(&c.laws, &laws, &error));
    return 0;
}

static int tear_down(void **unused __attribute__((unused)))
{
    steklov_system_destroy(laws);
    steklov_mesh_destroy(c.mesh);
    return 0;
}

static double distance_from_steady(const double *u)
{
    double exact[NODES];
    for (size_t i = 0; i < NODES; i++)
        exact[i] = sqrt(1 + 3 * steklov_mesh_x(c.mesh)[i]) - 1;
    return largest_difference(NODES, u, exact);
}

TEST(newton_and_a_long_run_find_the_steady_state)
{
    double u[NODES] = {0};
    steklov_newton_unknown found;
    steklov_newton_report report = {.size = sizeof report, .unknowns = &found};
    assert_ok(steklov_system_solve(laws, u, &report, &error));
    assert_below(distance_from_steady(u), ROUNDING);
    assert_between((double)report.factorizations, 2, 8);
    assert_between(found.rounding, 1e-17, ROUNDING);

    const steklov_stepper_options options = conductor_steps(&c, laws, 1e-6);
    steklov_stepper *stepper = NULL;
    steklov_stepper_statistics work = {.size = sizeof work};
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, 20, u, &error));
    assert_below(distance_from_steady(u), 1e-9); /* the iteration's share of the tolerance */
    steklov_stepper_get_statistics(stepper, &work);
    assert_between((double)work.jacobians, 1, (double)work.steps / 3);
    steklov_stepper_destroy(stepper);
}

TEST(the_check_finds_a_wrong_derivative)
{
    double u[NODES] = {0}, miss = NAN;
    assert_ok(steklov_system_solve(laws, u, NULL, &error));
    assert_ok(steklov_system_check(laws, 0, u, 5, &miss, &error));
    assert_below(miss, 1e-6); /* as system.h says */
    c.slip = 0.01;
    assert_ok(steklov_system_check(laws, 0, u, 5, &miss, &error));
    assert_above(miss, 1e-4);
}

/* u = the state at t = 1, after looking at it on the way, or after a checkpoint at that time. */
static void run(steklov_method method, double look, bool resumes, double *u)
{
    steklov_stepper_options options = conductor_steps(&c, laws, method == STEKLOV_RADAU ? 1e-7 : 0);
    steklov_stepper *stepper = NULL;
    options.method = method;
    options.dt = 1.0 / 32;
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, look, u, &error));
    if (resumes) {
        assert_ok(steklov_stepper_save(stepper, "system.checkpoint", &error));
        steklov_stepper_destroy(stepper);
        assert_ok(steklov_stepper_create(&options, &stepper, &error));
        assert_ok(steklov_stepper_load(stepper, "system.checkpoint", &error));
        remove("system.checkpoint");
    }
    assert_ok(steklov_stepper_advance(stepper, 1, u, &error));
    steklov_stepper_destroy(stepper);
}

static int bump(const steklov_points *at, double *u, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        u[i] = at->x[i] * (2 - at->x[i]);
    return 0;
}

TEST(neither_an_output_nor_a_checkpoint_changes_a_bit)
{
    c.data.initial.callback = bump;
    for (steklov_method method = STEKLOV_RADAU; method <= STEKLOV_GAUSS; method++) {
        double unbroken[NODES], u[NODES];
        run(method, 0, false, unbroken);
        for (int resumes = 0; resumes < 2; resumes++) {
            run(method, 0.1003, resumes, u);
            assert_memory_equal(u, unbroken, sizeof u);
        }
    }
}

TEST(mistakes_in_the_laws_are_named)
{
    steklov_system *other = NULL;
    steklov_system_options options = c.laws;
    options.equations.derivatives = NULL;
    assert_fails(steklov_system_create(&options, &other, &error), STEKLOV_BAD_INPUT,
                 "lacks its dependencies");
    options = c.laws;
    options.flux_law.dependencies = (steklov_dependency[]){{0, STEKLOV_UT, 0}, {0, STEKLOV_UX, 0}};
    assert_fails(steklov_system_create(&options, &other, &error), STEKLOV_BAD_INPUT,
                 "cannot depend");
    options.flux_law.dependencies = (steklov_dependency[]){{0, STEKLOV_U, 1}, {0, STEKLOV_UX, 0}};
    assert_fails(steklov_system_create(&options, &other, &error), STEKLOV_BAD_INPUT,
                 "out of range");
    options = c.laws;
    options.fluxes = &(steklov_flux){STEKLOV_NONE, STEKLOV_X};
    assert_fails(steklov_system_create(&options, &other, &error), STEKLOV_BAD_INPUT,
                 "without a flux");

    double u[NODES] = {0};
    options = c.laws;
    options.condition_count = 1;
    assert_ok(steklov_system_create(&options, &other, &error));
    assert_fails(steklov_system_solve(other, u, NULL, &error), STEKLOV_BAD_INPUT,
                 "missing at (1, 0)");
    steklov_system_destroy(other);

    steklov_stepper *stepper = NULL;
    steklov_stepper_options steps = conductor_steps(&c, laws, 0);
    c.data.initial.real = -2;
    assert_cause(steklov_stepper_create(&steps, &stepper, &error),
                 STEKLOV_CAUSE_BACKWARD_DIFFUSION);
    steps.method = STEKLOV_ARK;
    steps.stages = 0;
    assert_fails(steklov_stepper_create(&steps, &stepper, &error), STEKLOV_BAD_INPUT,
                 "a system needs");
    c.code = 7;
    assert_fails(steklov_system_solve(laws, u, NULL, &error), STEKLOV_CALLBACK_FAILED,
                 "returned 7");
    assert_near(largest_difference(NODES, u, NULL), 0, 0);
}

#define with_conductor(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        with_conductor(newton_and_a_long_run_find_the_steady_state),
        with_conductor(the_check_finds_a_wrong_derivative),
        with_conductor(neither_an_output_nor_a_checkpoint_changes_a_bit),
        with_conductor(mistakes_in_the_laws_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
