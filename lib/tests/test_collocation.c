/* Radau IIA and Gauss steps. The experiment rational_propagator holds them to independent errors.
 */
#include "flows.h"
#include "shapes.h"
#include "stepper/collocation_table.h"

/* The rule of the suite: a rate holds if it is within this of the expected one. */
static const double RATE = 0.3;

/* Sums of 8 weights below 1, each rounded once. */
static const double TABLE_ROUNDING = 2e-15;

static steklov_method family_of(size_t k)
{
    return k % 2 ? STEKLOV_GAUSS : STEKLOV_RADAU;
}

/* sum over j of weights_j c_j^(k - 1), less the integral of t^(k - 1) from 0 to `end`. */
static double quadrature_miss(const runge_kutta *method, const double *weights, int k, double end)
{
    double miss = -pow(end, k) / k;
    for (size_t j = 0; j < method->stages; j++)
        miss += weights[j] * pow(method->c[j], k - 1);
    return fabs(miss);
}

/* Butcher's conditions B(order) and C(stages) define these methods. The first power that b misses,
 * it misses by 3.6e-10 at least: (8!)^4 / (17 (16!)^2). */
TEST(the_tables_meet_butchers_conditions)
{
    for (size_t k = 0; k < 2UL * MAX_MODES; k++) {
        runge_kutta method;
        stage_modes modes;
        sk_collocation_table(family_of(k), 1 + k / 2, 1, &method, &modes);
        assert_int_equal(method.order, k + 1);
        for (int power = 1; power <= method.order; power++)
            assert_below(quadrature_miss(&method, method.b, power, 1), TABLE_ROUNDING);
        assert_above(quadrature_miss(&method, method.b, method.order + 1, 1), 3e-10);
        for (size_t i = 0; i < method.stages; i++)
            for (int power = 1; power <= (int)method.stages; power++)
                assert_below(quadrature_miss(&method, method.implicit[i], power, method.c[i]),
                             TABLE_ROUNDING);
    }
}

/* Each term is rounded to a few units of its own size. */
TEST(the_modes_multiply_back_to_the_table)
{
    for (size_t k = 0; k < 4UL * MAX_MODES; k++) {
        const size_t stages = 1 + k / 4, reals = 1 + k / 2 % 2;
        runge_kutta method;
        stage_modes modes;
        sk_collocation_table(family_of(k), stages, reals, &method, &modes);
        assert_int_equal(modes.count, reals == 2 ? stages : (stages + 1) / 2);
        for (size_t n = 0; n < (stages + 1) * stages; n++) {
            const size_t i = n / stages, j = n % stages;
            const stage_weights *row = i < stages ? &modes.stage[i] : &modes.end;
            double sum = 0, size = 0;
            for (size_t m = 0; m < modes.count; m++) {
                const double complex term =
                    row->on_modes[m] * modes.lambda[m] * modes.of_stages[m][j];
                sum += creal(term);
                size += cabs(term);
            }
            assert_near(sum, i < stages ? method.implicit[i][j] : method.b[j], 2e-15 * size);
        }
    }
}

/* With time-dependent data, three stages are sure of order 4 in the slope form. The stage form has
 * one less, and with Gauss steps on a dispersive equation it may lose another. No order passes 6.
 */
TEST(every_mesh_and_condition_keeps_the_order)
{
    for (size_t k = 0; k < 4UL * SHAPES; k++) {
        const bool dispersive = k / 2 % 2, stage_form = (k / 4 + k) % 2;
        problem p = shaped((shape)(k / 4), 14, (steklov_node_family)(dispersive || k % 3 == 0));
        p.family = dispersive || k % 3 == 0 ? POTENTIAL : GENERAL;
        p.scalar = (steklov_scalar)dispersive;
        p.kappa = dispersive ? -I : 1;
        p.rate = -0.5 + 6 * I;
        mix_conditions(&p);
        steklov_stepper_options options = {.method = family_of(k),
                                           .stages = 3,
                                           .formulation = (steklov_formulation)stage_form,
                                           .dt = 1.0 / 4};
        const double coarse = evolved_error(p, options, 0.5);
        options.dt /= 8;
        const double order = log2(coarse / evolved_error(p, options, 0.5)) / 3;
        assert_between(order, (stage_form ? 3 : 4) - RATE, 6 + RATE);
    }
}

/* Steps a problem to t = 0.5, and returns the statistics. */
static steklov_stepper_statistics run(const problem *p, steklov_stepper_options options, double *u)
{
    steklov_stepper *stepper = NULL;
    options.size = sizeof options;
    options.equations = &p->equation;
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, 0.5, u, &error));
    const steklov_stepper_statistics statistics = statistics_of(stepper);
    steklov_stepper_destroy(stepper);
    return statistics;
}

/* A complex factorization has twice the bytes of a real one. So five stages of a real problem, one
 * real shift and two complex ones, take five times those of a pair, if they have its structure. */
TEST(complex_shifts_keep_the_fast_leaves_and_the_sharing)
{
    const coefficient_family families[] = {LAPLACIAN, SEPARABLE, POTENTIAL};
    for (size_t k = 0; k < COUNT(families); k++) {
        problem p = {.grid = {.x = {-1, 1, 8}, .y = {-1, 1, 8}, .p = 14},
                     .family = families[k],
                     .rate = 2 * I};
        open_problem(&p);
        double *u = new_array(p.length), *plain = new_array(p.length);
        steklov_stepper_options options = {.dt = 0.125};
        const double pair_bytes = (double)run(&p, options, u).bytes;
        options.method = STEKLOV_RADAU;
        const steklov_stepper_statistics fast = run(&p, options, u);
        assert_int_equal(fast.factorizations, 3);
        assert_int_equal(fast.solves, 3 * fast.steps);
        assert_below((double)fast.bytes, 5 * pair_bytes);
        options.dense = 1;
        assert_above((double)run(&p, options, plain).bytes, 3 * (double)fast.bytes);
        assert_below(largest_difference(p.length, u, plain), 1e-11); /* rounding, times 100 by T */
        free(u), free(plain);
        close_problem(&p);
    }
}

/* The estimate has the order of the stages, so the error stays below the tolerance itself. */
TEST(a_tolerance_bounds_the_error_at_any_output_time)
{
    for (size_t k = 0; k < 16; k++) {
        const double tolerance = k / 2 % 2 ? 1e-9 : 1e-5;
        flow f = {
            k / 4 % 2 ? FRONT : WAVE, .condition = (steklov_condition)(k % 3),
            .options = {.method = family_of(k), .stages = k < 8 ? 4 : 7, .tolerance = tolerance}};
        open_flow(&f);
        assert_below(advance_flow(&f, 0.3777), tolerance);
        assert_below(advance_flow(&f, 1), tolerance);
        assert_int_equal(statistics_of(f.stepper).landings, 1);
        close_flow(&f);
    }
}

/* Four stages have order 6 at a moving boundary, where the fifth-order pair has 4. */
TEST(a_system_iterates_all_its_stages_at_once)
{
    const steklov_stepper_options options = {.method = STEKLOV_RADAU, .stages = 4, .dt = 1.0 / 8};
    const double pair =
        flow_error((flow){FLETCHER, .options = {.order = 5, .iterated = 1, .dt = 1.0 / 8}});
    assert_below(flow_error((flow){FLETCHER, .options = options}), pair / 10);
}

/* A Gauss step does not end on a stage, and in the stage form would keep what it misses. */
TEST(every_step_ends_on_the_boundary_data)
{
    for (size_t k = 0; k < 4; k++) {
        problem p = {.grid = {.x = {0, 1, 2}, .p = 12}, .rate = 9 * I};
        open_problem(&p);
        double *u = new_array(p.length), *g = new_array(p.length);
        const steklov_stepper_options options = {.method = family_of(k),
                                                 .stages = 2,
                                                 .formulation = (steklov_formulation)(k / 2),
                                                 .dt = 0.25};
        run(&p, options, u);
        assert_ok(steklov_field_sample(p.mesh, p.scalar, &p.exact, 0.5, g, &error));
        for (size_t i = 0; i < p.nodes; i++)
            if (fabs(steklov_mesh_x(p.mesh)[i] - 0.5) == 0.5)
                assert_near(u[i], g[i], 1e-13);
        assert_above(error_of(&p, u, 0.5), 1e-3);
        free(u), free(g);
        close_problem(&p);
    }
}

TEST(options_that_fit_no_method_are_refused)
{
    problem p = {.grid = {.x = {0, 1, 2}, .p = 8}};
    open_problem(&p);
    const struct {
        steklov_stepper_options options;
        const char *words;
    } cases[] = {{{.method = (steklov_method)3}, "the method is 3"},
                 {{.method = STEKLOV_GAUSS, .stages = 9}, "from 1 to 8"},
                 {{.method = STEKLOV_RADAU, .stages = -1}, "from 1 to 8"},
                 {{.stages = 3}, "the method is not"},
                 {{.method = STEKLOV_RADAU, .order = 5}, "Radau IIA method is 9"},
                 {{.method = STEKLOV_RADAU, .tableau = &(steklov_tableau){0}}, "a tableau needs"}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        steklov_stepper_options options = cases[k].options;
        steklov_stepper *stepper = NULL;
        options.size = sizeof options;
        options.equations = &p.equation;
        options.dt = 1;
        assert_fails(steklov_stepper_create(&options, &stepper, &error), STEKLOV_BAD_INPUT,
                     cases[k].words);
    }
    close_problem(&p);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tables_meet_butchers_conditions),
        cmocka_unit_test(the_modes_multiply_back_to_the_table),
        cmocka_unit_test(every_mesh_and_condition_keeps_the_order),
        cmocka_unit_test(complex_shifts_keep_the_fast_leaves_and_the_sharing),
        cmocka_unit_test(a_tolerance_bounds_the_error_at_any_output_time),
        cmocka_unit_test(a_system_iterates_all_its_stages_at_once),
        cmocka_unit_test(every_step_ends_on_the_boundary_data),
        cmocka_unit_test(options_that_fit_no_method_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
