/* Equations with u_tt, and what Gauss steps conserve. The checkpoint goes to the current folder. */
#include "shapes.h"

/* The rule of the suite: a rate holds if it is within this of the expected one. */
static const double RATE = 0.3;

static steklov_stepper *stepper_for(const steklov_equation *equations,
                                    steklov_stepper_options options)
{
    steklov_stepper *stepper = NULL;
    options.size = sizeof options;
    options.equations = equations;
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    return stepper;
}

/* Three stages are sure of order 4 in the slope form and of 3 in the stage form, and never pass 6.
 */
TEST(every_mesh_and_condition_keeps_the_order)
{
    for (size_t k = 0; k < 2UL * SHAPES; k++) {
        const bool stage_form = k % 3 == 0;
        problem p = shaped((shape)(k / 2), 14, STEKLOV_LEGENDRE);
        p.family = POTENTIAL;
        p.inertia = 0.5;
        p.kappa = k % 4 < 2 ? 0 : 1.5;
        p.rate = -0.5 + 6 * I;
        mix_conditions(&p);
        steklov_stepper_options options = {.method = k % 2 ? STEKLOV_GAUSS : STEKLOV_RADAU,
                                           .stages = 3,
                                           .formulation = (steklov_formulation)stage_form,
                                           .dt = 1.0 / 4};
        const double coarse = evolved_error(p, options, 0.5);
        options.dt /= 8;
        const double order = log2(coarse / evolved_error(p, options, 0.5)) / 3;
        assert_between(order, (stage_form ? 3 : 4) - RATE, 6 + RATE);
    }
}

/* A velocity is one derivative less accurate than u: by the 1e3 of a leaf's shortest wave at most.
 */
TEST(the_velocity_follows_the_unknown_at_every_node)
{
    for (size_t k = 0; k < 4; k++) {
        problem p = {.grid = {.x = {0, 1, 2}, .p = 16, .nodes = STEKLOV_LEGENDRE},
                     .scalar = (steklov_scalar)(k / 2),
                     .rate = 3 * I,
                     .inertia = 2};
        open_problem(&p);
        const steklov_stepper_options options = {.method = k % 2 ? STEKLOV_GAUSS : STEKLOV_RADAU,
                                                 .tolerance = 1e-10};
        steklov_stepper *stepper = stepper_for(&p.equation, options);
        double *u = new_array(2 * p.length), *velocity = new_array(p.length);
        for (int n = 0; n < 3; n++) {
            const double t = 0.7 * n;
            assert_ok(steklov_stepper_advance(stepper, t, u, &error));
            assert_ok(steklov_field_sample(p.mesh, p.scalar, &p.equation.initial_velocity, t,
                                           velocity, &error));
            assert_below(error_of(&p, u, t), options.tolerance);
            assert_below(largest_difference(p.length, u + p.length, velocity),
                         1e3 * options.tolerance);
        }
        steklov_stepper_destroy(stepper);
        free(u), free(velocity);
        close_problem(&p);
    }
}

static int hump(const steklov_points *at, double *values, void *reals)
{
    for (size_t i = 0; i < at->count; i++)
        put_value(*(size_t *)reals, values, i,
                  exp(-8 * (pow(at->x[i] - 0.4, 2) + pow(at->y[i] - 0.3, 2))));
    return 0;
}

/* The integral of |u|^2, or for a wave of u_t^2 - u L u. The faces have no weight in Gauss's rule.
 */
static double invariant(const problem *p, const double *u)
{
    double *rows = new_array(p->length), *density = new_array(p->nodes), integral = 0;
    assert_ok(steklov_operator_apply(p->op, u, rows, &error));
    for (size_t i = 0; i < steklov_mesh_interior_count(p->mesh); i++)
        density[i] = p->inertia != 0 ? pow(u[p->length + i], 2) - u[i] * rows[i]
                                     : pow(cabs(get_value(2, u, i)), 2);
    assert_ok(steklov_field_integral(p->mesh, STEKLOV_REAL, density, &integral, &error));
    free(rows), free(density);
    return integral;
}

/* The hump does not fit the walls, so it holds every mode of the mesh. 1e-11 in 10,000 steps is
 * five roundings a step. A step too long to resolve any mode changes all of u, and then has the
 * 1e-14 of a solve times the 100 to which its weights add up. */
TEST(gauss_steps_keep_the_norm_and_the_energy)
{
    const shape kinds[] = {SHAPES, GRADED, SECTOR};
    for (size_t k = 0; k < 4 * COUNT(kinds); k++) {
        problem p = {.grid = {.x = {0, 1, 4}, .p = 16, .nodes = STEKLOV_LEGENDRE}};
        if (kinds[k / 4] != SHAPES)
            p = shaped(kinds[k / 4], 6, STEKLOV_LEGENDRE);
        p.inertia = (double)(k % 2);
        p.kappa = k % 2 ? 0 : -I;
        p.scalar = k % 2 ? STEKLOV_REAL : STEKLOV_COMPLEX;
        open_problem(&p);
        const steklov_equation unforced = {.size = sizeof unforced,
                                           .op = p.op,
                                           .kappa = p.equation.kappa,
                                           .inertia = p.inertia,
                                           .initial = {.callback = hump, .user = &p.reals}};
        const double dt = k / 2 % 2 ? 0.1 : 1e-3;
        steklov_stepper *stepper = stepper_for(
            &unforced, (steklov_stepper_options){.method = STEKLOV_GAUSS, .stages = 4, .dt = dt});
        double *u = new_array(2 * p.length);
        assert_ok(steklov_stepper_advance(stepper, 0, u, &error));
        const double first = invariant(&p, u);
        assert_ok(steklov_stepper_advance(stepper, 1e4 * dt, u, &error));
        assert_near(invariant(&p, u) / first, 1, k / 2 % 2 ? 1e-8 : 1e-11);
        steklov_stepper_destroy(stepper);
        free(u);
        close_problem(&p);
    }
}

/* v_t = v_xx + w_t and w_tt = w_xx - w_t. */
static int coupling(const steklov_state *state, double *const *h, void *user)
{
    (void)user;
    for (size_t i = 0; i < state->at->count; i++) {
        h[0][i] = state->ut[1][i];
        h[1][i] = -state->ut[1][i];
    }
    return state->ut[0] != NULL;
}

static int sine(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = sin(at->x[i]);
    return 0;
}

/* From w = sin x and rest, w = a(t) sin x with a'' + a' + a = 0, and v = b(t) sin x with b' + b =
 * a' and b(0) = 0. So b = a + a' - exp(-t). */
TEST(a_wave_couples_to_a_heat_equation_and_resumes)
{
    problem p = {.grid = {.x = {0, acos(-1), 2}, .p = 16}};
    open_problem(&p);
    const steklov_equation equations[] = {
        {.size = sizeof *equations, .op = p.op},
        {.size = sizeof *equations, .op = p.op, .inertia = 1, .initial.callback = sine}};
    const steklov_stepper_options options = {.equation_count = 2,
                                             .h = coupling,
                                             .method = STEKLOV_GAUSS,
                                             .tolerance = 1e-10,
                                             .by_range = 1};
    steklov_stepper *first = stepper_for(equations, options),
                    *second = stepper_for(equations, options);
    double *u = new_array(3 * p.length), *resumed = new_array(3 * p.length);
    assert_ok(steklov_stepper_advance(first, 1, u, &error));
    assert_ok(steklov_stepper_save(first, "test_waves.saved", &error));
    assert_ok(steklov_stepper_load(second, "test_waves.saved", &error));
    assert_ok(steklov_stepper_advance(first, 2, u, &error));
    assert_ok(steklov_stepper_advance(second, 2, resumed, &error));
    assert_memory_equal(u, resumed, 3 * p.length * sizeof *u);

    const double a = exp(-1) * (cos(sqrt(3)) + sin(sqrt(3)) / sqrt(3));
    const double a_t = -2 / sqrt(3) * exp(-1) * sin(sqrt(3));
    const double amplitudes[] = {a + a_t - exp(-2), a, a_t};
    for (size_t i = 0; i < 3 * p.nodes; i++)
        assert_near(u[i], amplitudes[i / p.nodes] * sin(steklov_mesh_x(p.mesh)[i % p.nodes]),
                    options.tolerance);
    steklov_stepper_destroy(first), steklov_stepper_destroy(second);
    free(u), free(resumed);
    close_problem(&p);
}

TEST(what_cannot_be_stepped_is_refused)
{
    const struct {
        steklov_method method;
        double inertia;
        const char *words;
    } cases[] = {{STEKLOV_ARK, 1, "needs the method STEKLOV_GAUSS"},
                 {STEKLOV_GAUSS, -1, "ill posed"},
                 {STEKLOV_GAUSS, NAN, "inertia is not finite"},
                 {STEKLOV_GAUSS, 0, "no inertia"},
                 {STEKLOV_GAUSS, 1, "a wave equation would have growing modes"}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        problem p = shaped(k == 4 ? SECTOR : GRADED, 6, STEKLOV_CHEBYSHEV);
        p.inertia = 1;
        open_problem(&p);
        p.equation.inertia = cases[k].inertia;
        const steklov_stepper_options options = {
            .size = sizeof options, .equations = &p.equation, .method = cases[k].method, .dt = 1};
        steklov_stepper *stepper = NULL;
        assert_fails(steklov_stepper_create(&options, &stepper, &error), STEKLOV_BAD_INPUT,
                     cases[k].words);
        close_problem(&p);
    }
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mesh_and_condition_keeps_the_order),
        cmocka_unit_test(the_velocity_follows_the_unknown_at_every_node),
        cmocka_unit_test(gauss_steps_keep_the_norm_and_the_energy),
        cmocka_unit_test(a_wave_couples_to_a_heat_equation_and_resumes),
        cmocka_unit_test(what_cannot_be_stepped_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
