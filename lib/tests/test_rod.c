/* A rod whose source and walls do what users' do: switch, jump, and come in any unit. */
#include "problem.h"

#include <stdio.h>

enum { NODES = 15 };

typedef double (*history)(double t);

/* u_t = u_xx + unit * source(t) on [0, 1], from u = offset. The ends are insulated, or are held at
 * wall(t). A second unknown stays at `neighbour`. */
typedef struct {
    history source, wall, wall_rate;
    double unit, offset, neighbour;
    steklov_stepper_options options;

    steklov_mesh *mesh;
    steklov_operator *op;
    steklov_stepper *stepper;
    double u[2 * NODES];
} rod;

static int fill(const steklov_points *at, double *values, double value)
{
    for (size_t i = 0; i < at->count; i++)
        values[i] = value;
    return 0;
}

static int source_of(const steklov_points *at, double *values, void *user)
{
    const rod *r = user;
    return fill(at, values, r->source ? r->unit * r->source(at->t) : 0);
}

static int history_of(const steklov_points *at, double *values, void *user)
{
    const history *f = user;
    return fill(at, values, *f ? (*f)(at->t) : 0);
}

static void open_rod(rod *r)
{
    const steklov_mesh_options grid = {.size = sizeof grid, .x = {0, 1, 2}, .p = 8};
    const steklov_condition ends = r->wall ? STEKLOV_DIRICHLET : STEKLOV_NEUMANN;
    const steklov_operator_options terms = {
        .size = sizeof terms, .c11.real = 1, .condition = {ends, ends}};
    assert_ok(steklov_mesh_create(&grid, &r->mesh, &error));
    assert_ok(steklov_operator_create(r->mesh, &terms, &r->op, &error));
    steklov_equation equations[2] = {
        {.size = sizeof *equations, .op = r->op, .initial.real = r->offset},
        {.size = sizeof *equations, .op = r->op, .initial.real = r->neighbour}};
    equations[0].forcing = (steklov_function){.callback = source_of, .user = r};
    for (size_t side = 0; side < 2; side++) {
        equations[0].boundary[side] = (steklov_function){.callback = history_of, .user = &r->wall};
        if (r->wall_rate)
            equations[0].boundary_rate[side] =
                (steklov_function){.callback = history_of, .user = &r->wall_rate};
    }
    steklov_stepper_options options = r->options;
    options.size = sizeof options;
    options.equations = equations;
    options.equation_count = 2;
    assert_ok(steklov_stepper_create(&options, &r->stepper, &error));
}

static void close_rod(rod *r)
{
    steklov_stepper_destroy(r->stepper);
    steklov_operator_destroy(r->op);
    steklov_mesh_destroy(r->mesh);
}

/* u(0) where the last advance ended. */
static double left_end(const rod *r)
{
    double value = NAN;
    assert_ok(
        steklov_field_evaluate(r->mesh, STEKLOV_REAL, r->u, 1, &(double){0}, NULL, &value, &error));
    return value;
}

/* Opens the rod, and returns u(0) at time t. */
static double value_at(rod *r, double t)
{
    open_rod(r);
    assert_ok(steklov_stepper_advance(r->stepper, t, r->u, &error));
    return left_end(r);
}

static double wave(double t)
{
    return sin(2 * M_PI * t);
}

/* u = offset + unit (1 - cos 2 pi t) / (2 pi). The errors of ten periods add up, so the bound is
 * that of test_control.c, on the range 1 / pi. */
TEST(by_range_no_unit_offset_or_neighbour_changes_the_accuracy)
{
    const rod rods[] = {{.unit = 1},
                        {.unit = 1e-9},
                        {.unit = 1e16},
                        {.unit = 0.1, .offset = 300},
                        {.unit = 1e-9, .neighbour = 1e16}};
    double first_steps = 0;
    for (size_t k = 0; k < COUNT(rods); k++) {
        rod r = rods[k];
        r.source = wave;
        r.options = (steklov_stepper_options){.tolerance = 1e-7, .by_range = 1};
        assert_near((value_at(&r, 10.25) - r.offset) / r.unit, 0.5 / M_PI, 30e-7 / M_PI);
        steklov_unknown_statistics seen = {.size = sizeof seen};
        steklov_stepper_get_unknown_statistics(r.stepper, 0, &seen);
        assert_near(seen.range / r.unit, 1 / M_PI, 30e-7 / M_PI); /* steps end on t = 1/2 */
        const double steps = (double)statistics_of(r.stepper).steps;
        first_steps = k ? first_steps : steps;
        assert_near(steps / first_steps, 1, 0.1); /* rounding may tip a choice of the step */
        close_rod(&r);
    }
}

TEST(without_by_range_the_tolerance_is_absolute_for_a_small_solution)
{
    rod small = {wave, .unit = 1e-9, .options.tolerance = 1e-7}, large = small;
    large.unit = 1;
    value_at(&small, 10.25), value_at(&large, 10.25);
    assert_true(10 * statistics_of(small.stepper).steps < statistics_of(large.stepper).steps);
    close_rod(&small), close_rod(&large);
}

static double sixth_power(double t)
{
    return 7 * pow(t, 6);
}

/* u = t^7 looks the same at every scale, so no first step is accurate beside its own range. */
TEST(by_range_an_unknown_leaves_its_rest)
{
    rod r = {sixth_power, .unit = 1, .options = {.tolerance = 1e-8, .by_range = 1}};
    assert_near(value_at(&r, 1), 1, 30e-8);
    assert_below((double)statistics_of(r.stepper).steps, 1e4); /* 100 for each doubling from 1e-8 */
    close_rod(&r);
}

static double steady(double t)
{
    (void)t;
    return 1;
}

/* Each step integrates a constant exactly, so only rounding is left. */
TEST(a_control_loop_switches_a_source_where_it_stops)
{
    const steklov_stepper_options options[] = {
        {.tolerance = 1e-8}, {.tolerance = 1e-8, .by_range = 1}, {.dt = 64}, {.dt = 0.3}};
    for (size_t k = 0; k < COUNT(options); k++) {
        rod r = {steady, .options = options[k]};
        open_rod(&r);
        assert_ok(steklov_stepper_stop_at(r.stepper, 100, r.u, &error));
        assert_near(statistics_of(r.stepper).t, 100, 0);
        r.unit = 1;
        assert_ok(steklov_stepper_stop_at(r.stepper, 101, r.u, &error));
        assert_near(left_end(&r), 1, 1e-10);
        r.unit = 0;
        assert_ok(steklov_stepper_advance(r.stepper, 150, r.u, &error));
        assert_near(left_end(&r), 1, 1e-9);
        close_rod(&r);
    }
}

static double pulse(double t)
{
    return t > 0.33 && t <= 0.331 ? 1000 : 0;
}

static const double PULSE_ENDS[] = {0.33, 0.331};

TEST(steps_end_on_switches_and_see_each_side_alone)
{
    for (int k = 0; k < 6; k++) {
        rod r = {pulse, .unit = 1,
                 .options = {.order = 3 + k / 2,
                             .dt = 0.25,
                             .tolerance = k % 2 * 1e-8,
                             .switches = PULSE_ENDS,
                             .switch_count = 2}};
        assert_near(value_at(&r, 1), 1, 1e-11); /* rounding, as above */
        if (k % 2 == 0)
            assert_int_equal(statistics_of(r.stepper).steps, 4 + 2);
        close_rod(&r);
    }
}

/* The save comes within the pulse, in a step that a switch has cut. */
TEST(a_run_resumes_between_switches_with_its_ranges)
{
    rod saved = {pulse, .unit = 1,
                 .options = {.dt = 0.25,
                             .tolerance = 1e-8,
                             .by_range = 1,
                             .switches = PULSE_ENDS,
                             .switch_count = 2}};
    rod resumed = saved;
    value_at(&saved, 0.3305);
    assert_ok(steklov_stepper_save(saved.stepper, "test_rod.saved", &error));
    open_rod(&resumed);
    assert_ok(steklov_stepper_load(resumed.stepper, "test_rod.saved", &error));
    remove("test_rod.saved");
    assert_ok(steklov_stepper_advance(saved.stepper, 1, saved.u, &error));
    assert_ok(steklov_stepper_advance(resumed.stepper, 1, resumed.u, &error));
    assert_memory_equal(saved.u, resumed.u, sizeof saved.u);
    assert_int_equal(statistics_of(saved.stepper).solves, statistics_of(resumed.stepper).solves);
    close_rod(&saved), close_rod(&resumed);
}

static double ramp_with_a_small_rise(double t)
{
    return t + 0.005 * (1 + tanh((t - 53.3) / 0.001));
}

/* No stage falls within the rise, so g_t is 1 wherever it is sampled. */
TEST(a_wall_has_its_value_even_if_its_rate_was_missed)
{
    for (int k = 0; k < 4; k++) {
        rod r = {.wall = ramp_with_a_small_rise,
                 .wall_rate = k / 2 ? steady : NULL,
                 .options = {.dt = 25, .tolerance = k % 2 * 1e-8}};
        assert_near(value_at(&r, 100), 100.01, 1e-11); /* rounding, at the size 100 */
        close_rod(&r);
    }
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(by_range_no_unit_offset_or_neighbour_changes_the_accuracy),
        cmocka_unit_test(without_by_range_the_tolerance_is_absolute_for_a_small_solution),
        cmocka_unit_test(by_range_an_unknown_leaves_its_rest),
        cmocka_unit_test(a_control_loop_switches_a_source_where_it_stops),
        cmocka_unit_test(steps_end_on_switches_and_see_each_side_alone),
        cmocka_unit_test(a_run_resumes_between_switches_with_its_ranges),
        cmocka_unit_test(a_wall_has_its_value_even_if_its_rate_was_missed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
