/* Two evolution problems with published answers. */
#include "flows.h"

static double *evolve(const problem *p, steklov_equation equation, steklov_stepper_options options,
                      double end)
{
    equation.size = sizeof equation;
    options.size = sizeof options;
    options.equations = &equation;
    steklov_stepper *stepper = NULL;
    double *u = new_array(p->length);
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, end, u, &error));
    steklov_stepper_destroy(stepper);
    return u;
}

static int minus_sine(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = -sin(M_PI * at->x[i]);
    return 0;
}

/* Basdevant et al. (1986): Burgers with eps = 0.01 / pi has u_x(0, 1.6037 / pi) = -152.00516. */
TEST(the_slope_of_basdevants_shock)
{
    const double breaks[] = {-0.3, -0.1, -0.03, -0.01, 0, 0.01, 0.03, 0.1, 0.3}, origin = 0;
    problem p = {.grid = {.x = {-1, 1, 1, 0, breaks, COUNT(breaks)}, .p = 20}};
    open_problem(&p);
    const steklov_operator_options viscosity = {.size = sizeof viscosity, .c11.real = 0.01 / M_PI};
    steklov_operator *op = NULL;
    assert_ok(steklov_operator_create(p.mesh, &viscosity, &op, &error));
    for (int iterated = 0; iterated < 2; iterated++) {
        double *u = evolve(
            &p, (steklov_equation){.op = op, .initial.callback = minus_sine},
            (steklov_stepper_options){
                .h = advection, .h_user = &(size_t){1}, .iterated = iterated, .tolerance = 1e-9},
            1.6037 / M_PI);
        double *ux = new_array(p.length), slope = 0;
        assert_ok(steklov_field_derivative(p.mesh, p.scalar, u, STEKLOV_X, ux, &error));
        assert_ok(steklov_field_evaluate(p.mesh, p.scalar, ux, 1, &origin, NULL, &slope, &error));
        assert_near(slope / -152.00516, 1, 1e-5);
        free(ux), free(u);
    }
    steklov_operator_destroy(op);
    close_problem(&p);
}

/* Problem 8 of the SIAM 100-digit challenge. The plate starts at 0, against its wall's 5. */
TEST(the_centre_of_the_hot_plate)
{
    const double when = 0.42401138703368836, origin = 0;
    const steklov_stepper_options ways[] = {
        {.order = 5, .dt = when / 100},
        {.order = 5, .dt = when / 100, .formulation = STEKLOV_STAGE},
        {.tolerance = 1e-8}};
    problem p = {.grid = {.x = {-1, 1, 3}, .y = {-1, 1, 3}, .p = 14}};
    open_problem(&p);
    for (size_t k = 0; k < COUNT(ways); k++) {
        double *u = evolve(&p, (steklov_equation){.op = p.op, .boundary = {{5}}}, ways[k], when);
        double centre = 0;
        assert_ok(
            steklov_field_evaluate(p.mesh, p.scalar, u, 1, &origin, &origin, &centre, &error));
        assert_near(centre, 1, 1e-7);
        free(u);
    }
    close_problem(&p);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_slope_of_basdevants_shock),
                                       cmocka_unit_test(the_centre_of_the_hot_plate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
