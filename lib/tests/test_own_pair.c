/* The caller's own ESDIRK methods and additive pairs. */
#include "flows.h"
#include "stepper/tableau.h"

/* The rule of the suite: a rate holds if it is within this of the expected one. */
static const double RATE = 0.3;

typedef struct {
    runge_kutta pair;
    double implicit[MAX_STAGES * MAX_STAGES], explicit[MAX_STAGES * MAX_STAGES];
} pair_arrays;

/* Kennedy and Carpenter's pair, as a caller would give it. */
static steklov_tableau published(int order, pair_arrays *arrays)
{
    const runge_kutta *pair = &arrays->pair;
    assert_ok(sk_published_pair(order, &arrays->pair, &error));
    for (size_t k = 0; k < pair->stages * pair->stages; k++) {
        arrays->implicit[k] = pair->implicit[k / pair->stages][k % pair->stages];
        arrays->explicit[k] = pair->explicit[k / pair->stages][k % pair->stages];
    }
    return (steklov_tableau){
        sizeof(steklov_tableau),      pair->stages, arrays->implicit, arrays->explicit, pair->b,
        .b_embedded = pair->embedded, .c = pair->c};
}

static steklov_tableau_report report_on(const steklov_tableau *tableau)
{
    steklov_tableau_report report = {.size = sizeof report};
    assert_ok(steklov_tableau_check(tableau, &report, &error));
    return report;
}

/* Their names state all this, and reference/tableaux.csv that the next order fails by 4e-3. */
TEST(the_published_pairs_are_recognised_and_step_alike)
{
    for (int order = 3; order <= 5; order++) {
        pair_arrays arrays;
        const steklov_tableau tableau = published(order, &arrays);
        const steklov_tableau_report report = report_on(&tableau);
        assert_int_equal(report.order, order);
        assert_int_equal(report.embedded_order, order - 1);
        assert_int_equal(report.stage_order, 2);
        assert_above(report.miss, 4e-3);
        assert_true(report.stiffly_accurate && report.a_stable);
        assert_near(flow_error((flow){FRONT, .options = {.tableau = &tableau, .dt = 0.05}}),
                    flow_error((flow){FRONT, .options = {.order = order, .dt = 0.05}}), 0);
        assert_below(flow_error((flow){WAVE, .options = {.tableau = &tableau, .tolerance = 1e-7}}),
                     30 * 1e-7); /* as unit.control asks of them */
    }
}

/* The two changes keep the sum of the row, but not its product with c. */
TEST(a_slip_in_one_table_lowers_the_order_of_the_pair)
{
    pair_arrays arrays;
    const steklov_tableau tableau = published(4, &arrays);
    arrays.explicit[3 * tableau.stages] += 1e-6;
    arrays.explicit[3 * tableau.stages + 1] -= 1e-6;
    const steklov_tableau_report report = report_on(&tableau);
    assert_int_equal(report.order, 2);
    assert_int_equal(report.implicit_order, 4);
    assert_near(report.miss, 1e-6 * tableau.b[3] * tableau.c[1], 1e-14);
}

/* The order between that many steps and twice as many. */
static double measured_order(flow f, const steklov_tableau *tableau, int steps)
{
    f.options.tableau = tableau;
    f.options.dt = 1.0 / steps;
    const double coarse = flow_error(f);
    f.options.dt /= 2;
    return log2(coarse / flow_error(f));
}

/* The two midpoint rules damp nothing, so explicit advection needs short steps with them. */
TEST(textbook_methods_have_their_orders)
{
    const double g = 1 - sqrt(0.5), d = 1 - 1 / (2 * g), c = 0.5 + sqrt(3) / 6;
    const struct {
        steklov_tableau tableau;
        int order, stiffly_accurate;
    } methods[] = {
        /* Backward and forward Euler */
        {{.stages = 2,
          (double[]){0, 0, 0, 1},
          (double[]){0, 0, 1, 0},
          (double[]){0, 1},
          (double[]){1, 0}},
         1,
         1},
        /* Crank and Nicolson's */
        {{.stages = 2, (double[]){0, 0, 0.5, 0.5}, .b = (double[]){0.5, 0.5}}, 2, 1},
        /* The two midpoint rules */
        {{.stages = 2, (double[]){0, 0, 0, 0.5}, (double[]){0, 0, 0.5, 0}, (double[]){0, 1}}, 2, 0},
        /* Ascher, Ruuth and Spiteri's (2, 2, 2) */
        {{.stages = 3,
          (double[]){0, 0, 0, 0, g, 0, 0, 1 - g, g},
          (double[]){0, 0, 0, g, 0, 0, d, 1 - d, 0},
          (double[]){0, 1 - g, g},
          (double[]){d, 1 - d, 0}},
         2,
         1},
        /* Crouzeix's SDIRK method, behind an idle stage */
        {{.stages = 3, (double[]){0, 0, 0, 0, c, 0, 0, 1 - 2 * c, c}, .b = (double[]){0, 0.5, 0.5}},
         3,
         0}};
    for (size_t k = 0; k < COUNT(methods); k++) {
        steklov_tableau tableau = methods[k].tableau;
        tableau.size = sizeof tableau;
        const steklov_tableau_report report = report_on(&tableau);
        assert_int_equal(report.order, methods[k].order);
        assert_int_equal(report.stiffly_accurate, methods[k].stiffly_accurate);
        assert_true(report.a_stable);
        const int steps = tableau.a_explicit && !report.stiffly_accurate ? 2048 : 64;
        for (flow_kind kind = WAVE; kind <= FRONT; kind++)
            assert_near(measured_order((flow){kind, .condition = STEKLOV_NEUMANN}, &tableau, steps),
                        methods[k].order, RATE);
    }
}

/* The theta method is A-stable from 1/2 on. */
TEST(a_method_that_lets_stiff_modes_grow_is_reported)
{
    const steklov_tableau theta = {sizeof theta, 2, (double[]){0, 0, 0.51, 0.49},
                                   .b = (double[]){0.51, 0.49}};
    assert_false(report_on(&theta).a_stable);
}

TEST(other_forms_are_refused)
{
    const struct {
        size_t entry; /* of a_implicit, then of a_explicit, then of b */
        double value;
        const char *words;
    } changes[] = {{0, 0.3, "a_implicit(1, 1) is 0.3"},
                   {6, 0.1, "a_implicit(2, 3) lies above"},
                   {5, 0, "must be positive"},
                   {10, 0.4, "one value on its diagonal"},
                   {8, 0.2, "row 3 of a_implicit sums"},
                   {8, NAN, "not finite"},
                   {16 + 5, 0.1, "a_explicit(2, 2) is not below"},
                   {16 + 4, 0.1, "row 2 of a_explicit sums"},
                   {32, 0.5, "the weights b miss"}};
    for (size_t k = 0; k < COUNT(changes); k++) {
        pair_arrays arrays;
        const steklov_tableau tableau = published(3, &arrays);
        double *const parts[] = {arrays.implicit, arrays.explicit, arrays.pair.b};
        parts[changes[k].entry / 16][changes[k].entry % 16] = changes[k].value;
        steklov_tableau_report report = {.size = sizeof report};
        assert_fails(steklov_tableau_check(&tableau, &report, &error), STEKLOV_BAD_INPUT,
                     changes[k].words);
        assert_cause(steklov_tableau_check(&tableau, &report, &error), STEKLOV_CAUSE_TABLEAU);
    }
}

TEST(a_tolerance_needs_embedded_weights_that_differ_from_b)
{
    problem p = {.grid = {.x = {0, 1, 2}, .p = 8}};
    open_problem(&p);
    for (int k = 0; k < 2; k++) {
        pair_arrays arrays;
        steklov_tableau tableau = published(3, &arrays);
        tableau.b_embedded = k ? tableau.b : NULL;
        const steklov_stepper_options options = {.size = sizeof options,
                                                 .equations = &p.equation,
                                                 .tableau = &tableau,
                                                 .tolerance = 1e-6};
        steklov_stepper *stepper = NULL;
        assert_fails(steklov_stepper_create(&options, &stepper, &error), STEKLOV_BAD_INPUT,
                     "a tolerance needs embedded weights");
    }
    close_problem(&p);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_published_pairs_are_recognised_and_step_alike),
        cmocka_unit_test(a_slip_in_one_table_lowers_the_order_of_the_pair),
        cmocka_unit_test(textbook_methods_have_their_orders),
        cmocka_unit_test(a_method_that_lets_stiff_modes_grow_is_reported),
        cmocka_unit_test(other_forms_are_refused),
        cmocka_unit_test(a_tolerance_needs_embedded_weights_that_differ_from_b)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
