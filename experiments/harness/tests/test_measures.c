#include "measure.h"
#include "show.h"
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

static void a_shown_table_groups_its_series_and_gives_their_rates(void **state)
{
    (void)state;
    /* a: 2 h^3. b: rates 1 and 3, whose fit is 2. c: an error of 0 has no rate. */
    const char *csv = "# a note\nkind,h,error\na,1,2e+00\nb,1,16\na,0.5,2.500000e-01\nb,0.5,8\n"
                      "b,0.25,1\nc,1,1\nc,0.333333333333,0\n";
    char text[600] = "";
    steklov_error error;
    FILE *out = fmemopen(text, sizeof text, "w");
    assert_int_equal(show_text(out, csv, (table_view){{"kind"}, "h", "error"}, &error), STEKLOV_OK);
    assert_int_equal(show_text(out, csv, (table_view){.series = {"p"}}, &error), STEKLOV_BAD_INPUT);
    fclose(out);
    assert_string_equal(text, "  kind          h      error   rate fitted\n"
                              "     a          1  2.000e+00      -      -\n"
                              "     a        0.5  2.500e-01   3.00   3.00\n\n"
                              "     b          1         16      -      -\n"
                              "     b        0.5          8   1.00   1.00\n"
                              "     b       0.25          1   3.00   2.00\n\n"
                              "     c          1          1      -      -\n"
                              "     c  0.3333333          0      -      -\n\n");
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
        cmocka_unit_test(a_shown_table_groups_its_series_and_gives_their_rates),
        cmocka_unit_test(the_two_symmetries_are_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
