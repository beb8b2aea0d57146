#include "measure.h"
#include "support/tests/unit.h"
#include "symmetry.h"

#include <math.h>

static void norms_keep_a_nan(void **state)
{
    (void)state;
    const double zero[4] = {0};
    const double values[] = {3, 4, -3.5, 0};
    const double spoilt[] = {NAN, 0, 1, 0};
    assert_true(max_complex_difference(2, values, zero) == 5 && max_modulus(2, values) == 5);
    assert_true(max_real_part_difference(2, values, zero) == 3.5);
    assert_true(isnan(max_difference(4, spoilt, zero)));
    assert_true(isnan(max_complex_difference(2, spoilt, zero)));
}

static void rates_recover_a_power(void **state)
{
    (void)state;
    const double steps[] = {1, 0.5, 0.1};
    const double errors[] = {2, 0.25, 0.002};
    assert_true(fabs(fitted_rate(3, steps, errors) - 3) < 1e-12);
    assert_true(isnan(fitted_rate(1, steps, errors)));
    rate_tracker previous = {0};
    assert_string_equal(next_rate(&previous, 1, 2).text, "-");
    assert_string_equal(next_rate(&previous, 0.5, 0.25).text, "3.00");
}

/* (u, v) = (-y^power + drift, x^power). */
static void set_velocity(simulation *sim, int power, double drift)
{
    for (size_t i = 0; i < sim->nodes; i++) {
        sim->u[i] = drift - pow(steklov_mesh_y(sim->mesh)[i], power);
        sim->u[sim->nodes + i] = pow(steklov_mesh_x(sim->mesh)[i], power);
    }
}

static void the_two_symmetries_are_told_apart(void **state)
{
    (void)state;
    experiment run = {.name = "test"};
    const problem square = {.dimensions = 2,
                            .from = -1,
                            .to = 1,
                            .end = 1,
                            .op = {.c11 = {.real = 1}, .c22 = {.real = 1}},
                            .stepper = {.equation_count = 2}};
    simulation sim;
    simulation_start(&sim, &run, &square,
                     (resolution){.order = 3, .p = 8, .leaves = 3, .steps = 1});
    set_velocity(&sim, 1, 0);
    assert_true(quarter_turn_defect(&sim) < 1e-13 && radial_defect(&sim) < 1e-13);
    set_velocity(&sim, 3, 0);
    assert_true(quarter_turn_defect(&sim) < 1e-13 && radial_defect(&sim) > 0.1);
    set_velocity(&sim, 1, 0.25);
    assert_true(fabs(quarter_turn_defect(&sim) - 0.25) < 1e-13);
    simulation_stop(&sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(norms_keep_a_nan),
        cmocka_unit_test(rates_recover_a_power),
        cmocka_unit_test(the_two_symmetries_are_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
