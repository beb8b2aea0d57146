/* Orders and errors with time-dependent boundary data. */
#include "flows.h"
#include "shapes.h"

#include <stdio.h>

/* The rule of the suite: a rate holds if it is within this of the expected one. */
static const double RATE = 0.3;

static double order_between(flow f, int coarse_steps)
{
    f.options.dt = 1.0 / coarse_steps;
    const double coarse = flow_error(f);
    f.options.dt /= 2;
    return log2(coarse / flow_error(f));
}

/* The table's own accuracy is 2 % or 1e-11. Without g_t the scheme differs a little, so it must
 * only do as well, to within a quarter. */
TEST(the_independent_errors_are_met_with_and_without_g_t)
{
    FILE *table = fopen(REFERENCE_FOLDER "/independent/moving_boundary.csv", "r");
    assert_non_null(table);
    size_t rows = 0;
    for (char line[256]; fgets(line, sizeof line, table);) {
        char *cells[6] = {0}, *rest = NULL;
        if (line[0] == '#' || !strncmp(line, "problem,", 8))
            continue;
        for (size_t k = 0; k < COUNT(cells); k++)
            assert_non_null(cells[k] = strtok_r(k ? NULL : line, ",", &rest));
        flow f = {
            .kind = strcmp(cells[0], "heat") ? FRONT : WAVE,
            .options = {.formulation = strcmp(cells[1], "stage") ? STEKLOV_SLOPE : STEKLOV_STAGE,
                        .iterated = !strcmp(cells[2], "iterated"),
                        .order = (int)strtol(cells[3], NULL, 10),
                        .dt = 1 / strtod(cells[4], NULL)}};
        const double expected = strtod(cells[5], NULL), accuracy = fmax(0.02 * expected, 1e-11);
        assert_near(flow_error(f), expected, accuracy);
        f.without_rate = true;
        assert_below(flow_error(f), 1.25 * expected + accuracy);
        rows++;
    }
    fclose(table);
    assert_int_equal(rows, 51);
}

TEST(fletchers_flow_keeps_its_order_with_iteration)
{
    for (int k = 0; k < 6; k++) {
        const int order = 3 + k / 2;
        const double measured = order_between(
            (flow){FLETCHER, .without_rate = k % 2, .options = {.order = order, .iterated = 1}},
            16);
        print_message("Fletcher, order %d, %s g_t: %.2f\n", order, k % 2 ? "without" : "with",
                      measured);
        assert_between(measured, order == 5 ? 4 : order - RATE, order + RATE);
    }
}

/* Prints the table in the manual. The orders with Dirichlet data are those of the independent
 * errors at these steps. Neumann and Robin data enter through a derivative, so they can only cost
 * less. */
TEST(orders_with_each_kind_of_condition)
{
    const char *const conditions[] = {"Dirichlet", "Neumann", "Robin"};
    const struct {
        const char *name;
        flow flow;
        int steps;
        double dirichlet[3];
    } schemes[] = {
        {"heat, slope form", {WAVE}, 16, {2.9, 4, 4.8}},
        {"heat, stage form", {WAVE, .options.formulation = STEKLOV_STAGE}, 64, {3, 3.3, 3.1}},
        {"front, iterated", {FRONT, .options.iterated = 1}, 16, {2.9, 4, 4.1}},
        {"front, explicit", {FRONT}, 128, {2, 2.4, 2.4}}};
    for (size_t k = 0; k < 3 * COUNT(schemes); k++) {
        flow f = schemes[k / 3].flow;
        f.condition = (steklov_condition)(k % 3);
        print_message("%-18s %-10s", schemes[k / 3].name, conditions[k % 3]);
        for (f.options.order = 3; f.options.order <= 5; f.options.order++) {
            const double measured = order_between(f, schemes[k / 3].steps);
            const double dirichlet = schemes[k / 3].dirichlet[f.options.order - 3];
            print_message(" %.1f", measured);
            assert_between(measured, dirichlet - RATE,
                           (k % 3 ? f.options.order : dirichlet) + RATE);
        }
        print_message("\n");
    }
}

/* Order 3, within the suite's 0.3. In the stage form a Schrodinger equation carries the error of
 * the boundary inward undamped, and theory promises only the stage order, 2. */
TEST(every_shape_and_condition_converges_in_both_forms)
{
    for (int k = 0; k < 4 * SHAPES; k++) {
        const bool dispersive = k % 2;
        problem p = shaped((shape)(k / 4), 14, (steklov_node_family)dispersive);
        p.family = dispersive ? POTENTIAL : GENERAL;
        p.scalar = (steklov_scalar)dispersive;
        p.kappa = dispersive ? -I : 1;
        p.rate = -0.5 + 3 * I;
        mix_conditions(&p);
        steklov_stepper_options options = {
            .order = 3, .formulation = (steklov_formulation)(k / 2 % 2), .dt = 1.0 / 128};
        const double coarse = evolved_error(p, options, 0.5);
        options.dt /= 2;
        const double order = log2(coarse / evolved_error(p, options, 0.5));
        const bool reduced = dispersive && options.formulation == STEKLOV_STAGE;
        assert_between(order, reduced ? 2 : 3 - 0.3, 3 + 0.3);
    }
}

static int switched_wall(const steklov_points *at, double *values, void *user)
{
    values[0] = user ? 0 : 1 + (at->t > 0.33);
    return 0;
}

/* The wall jumps from 1 to 2 while its g_t says 0. By t = 3 the transient, exp(-pi^2 t), is gone.
 */
TEST(a_jump_in_the_boundary_data_is_not_missed)
{
    for (int k = 0; k < 4; k++) {
        problem p = {.grid = {.x = {0, 1, 2}, .p = 8}};
        open_problem(&p);
        steklov_equation equation = {.size = sizeof equation, .op = p.op};
        equation.boundary[STEKLOV_RIGHT].callback = switched_wall;
        if (k % 2)
            equation.boundary_rate[STEKLOV_RIGHT] = (steklov_function){0, 0, switched_wall, &p};
        const steklov_stepper_options options = {.size = sizeof options,
                                                 .equations = &equation,
                                                 .dt = 0.05,
                                                 .tolerance = k / 2 ? 1e-6 : 0};
        steklov_stepper *stepper = NULL;
        double *u = new_array(p.length);
        assert_ok(steklov_stepper_create(&options, &stepper, &error));
        assert_ok(steklov_stepper_advance(stepper, 3, u, &error));
        for (size_t i = 0; i < p.nodes; i++)
            assert_near(u[i], 2 * steklov_mesh_x(p.mesh)[i], 1e-10);
        steklov_stepper_destroy(stepper);
        free(u);
        close_problem(&p);
    }
}

static int ramp(const steklov_points *at, double *values, void *is_rate)
{
    values[0] = is_rate ? 30 * exp(-30 * at->t) : 1 - exp(-30 * at->t);
    return 0;
}

/* The steps integrate the ramp's g_t to 1.0007. The wall must still come to rest at 1. */
TEST(boundary_data_that_come_to_rest_are_met)
{
    problem p = {.grid = {.x = {0, 1, 2}, .p = 8}};
    open_problem(&p);
    steklov_equation equation = {.size = sizeof equation, .op = p.op};
    equation.boundary[STEKLOV_RIGHT].callback = ramp;
    equation.boundary_rate[STEKLOV_RIGHT] = (steklov_function){0, 0, ramp, &p};
    const steklov_stepper_options options = {
        .size = sizeof options, .equations = &equation, .dt = 0.04};
    steklov_stepper *stepper = NULL;
    double *u = new_array(p.length);
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, 3, u, &error));
    for (size_t i = 0; i < p.nodes; i++)
        assert_near(u[i], steklov_mesh_x(p.mesh)[i], 1e-10); /* as in the test above */
    steklov_stepper_destroy(stepper);
    free(u);
    close_problem(&p);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_independent_errors_are_met_with_and_without_g_t),
        cmocka_unit_test(fletchers_flow_keeps_its_order_with_iteration),
        cmocka_unit_test(orders_with_each_kind_of_condition),
        cmocka_unit_test(every_shape_and_condition_converges_in_both_forms),
        cmocka_unit_test(boundary_data_that_come_to_rest_are_met),
        cmocka_unit_test(a_jump_in_the_boundary_data_is_not_missed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
