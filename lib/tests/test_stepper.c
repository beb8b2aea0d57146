/* Fixed steps: orders, systems, threads and failures. */
#include "problem.h"

/* The rule of the suite: a rate holds if it is within this of the expected one. */
static const double RATE = 0.3;

static const steklov_axis CIRCLE = {.to = 2 * M_PI, .leaves = 4, .periodic = 1};

/* A plane wave has no boundary to cost order, in either form. */
TEST(each_pair_has_its_order_for_real_and_imaginary_kappa)
{
    for (int k = 0; k < 12; k++) {
        const problem p = {.grid = {.x = CIRCLE, .y = CIRCLE, .p = 16},
                           .scalar = (steklov_scalar)(k % 2),
                           .kappa = k % 2 ? I : 3,
                           .k = {I, -I},
                           .rate = -0.5 + 3 * I};
        steklov_stepper_options options = {
            .order = 3 + k / 4, .formulation = (steklov_formulation)(k / 2 % 2), .dt = 1.0 / 16};
        const double coarse = evolved_error(p, options, 1);
        options.dt /= 2;
        assert_near(log2(coarse / evolved_error(p, options, 1)), options.order, RATE);
    }
}

/* With u_t = u_xx + ... - v, v_t = v_xx + ... + u and 2 w_t = w_xx + ... + u_x, the solution is
 * u + i v = exp((i - 1) t) sin x, and w = Re(exp((i - 1) t) / (2 i - 1)) cos x. */
static int couple(const steklov_state *state, double *const *h, void *user)
{
    (void)user;
    for (size_t i = 0; i < state->at->count; i++) {
        h[0][i] = -state->u[1][i];
        h[1][i] = state->u[0][i] + state->uy[0][i];
        h[2][i] = state->ux[0][i];
    }
    return 0;
}

static int coupled_solution(const steklov_points *at, double *values, void *user)
{
    const double complex phase = cexp((I - 1) * at->t);
    const double amplitudes[] = {creal(phase), cimag(phase), creal(phase / (2 * I - 1))};
    const int k = *(const int *)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = amplitudes[k] * (k < 2 ? sin(at->x[i]) : cos(at->x[i]));
    return 0;
}

/* Returns the three fields at t = 1, and their error. u and v have equal operators, not the same.
 */
static double *run_system(int order, double dt, double *largest)
{
    static int index[] = {0, 1, 2};
    problem p = {.grid = {.x = {0, M_PI, 7}, .y = {0, 1, 5, .periodic = 1}, .p = 14}};
    open_problem(&p);
    steklov_operator_options heat = {.size = sizeof heat, .c11.real = 1, .c22.real = 1};
    steklov_operator *twin = NULL, *insulated = NULL;
    assert_ok(steklov_operator_create(p.mesh, &heat, &twin, &error));
    heat.condition[STEKLOV_LEFT] = heat.condition[STEKLOV_RIGHT] = STEKLOV_NEUMANN;
    assert_ok(steklov_operator_create(p.mesh, &heat, &insulated, &error));
    steklov_equation equations[3] = {
        {.op = p.op}, {.op = twin}, {.op = insulated, .kappa.real = 2}};
    for (int k = 0; k < 3; k++) {
        equations[k].size = sizeof equations[k];
        equations[k].initial = (steklov_function){.callback = coupled_solution, .user = &index[k]};
    }
    const steklov_stepper_options options = {.size = sizeof options,
                                             .equations = equations,
                                             .equation_count = 3,
                                             .h = couple,
                                             .concurrent = 1,
                                             .order = order,
                                             .dt = dt};
    steklov_stepper *stepper = NULL;
    double *u = new_array(3 * p.length), *exact = new_array(3 * p.length);
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, 1, u, &error));
    for (size_t k = 0; k < 3; k++)
        assert_ok(steklov_field_sample(p.mesh, STEKLOV_REAL, &equations[k].initial, 1,
                                       exact + k * p.length, &error));
    *largest = largest_difference(3 * p.length, u, exact);

    const steklov_stepper_statistics statistics = statistics_of(stepper);
    assert_int_equal(statistics.factorizations, 2);
    assert_int_equal(statistics.steps, lround(1 / dt));
    assert_int_equal(statistics.solves, statistics.steps * 3 * (2 * order - 3));
    steklov_stepper_destroy(stepper);
    steklov_operator_destroy(insulated);
    steklov_operator_destroy(twin);
    close_problem(&p);
    free(exact);
    return u;
}

TEST(a_system_shares_factorizations_and_keeps_the_order)
{
    for (int order = 3; order <= 5; order++) {
        double coarse = 0, fine = 0;
        free(run_system(order, 1.0 / 16, &coarse));
        free(run_system(order, 1.0 / 32, &fine));
        assert_near(log2(coarse / fine), order, RATE);
    }
}

TEST(one_thread_and_two_give_the_same_bits)
{
    double *u[2], largest[2];
    for (int threads = 1; threads <= 2; threads++) {
        steklov_set_threads(threads);
        u[threads - 1] = run_system(4, 0.25, &largest[threads - 1]);
    }
    assert_memory_equal(u[0], u[1], sizeof(double) * 3 * 7 * 5 * 12 * 12);
    free(u[0]), free(u[1]);
}

TEST(the_dense_path_takes_the_same_steps)
{
    const problem p = {.grid = {.x = {0, 1, 3}, .y = {0, 1, 2}, .p = 10},
                       .scalar = STEKLOV_COMPLEX,
                       .family = SEPARABLE,
                       .kappa = I,
                       .rate = 2 * I};
    const double fast = evolved_error(p, (steklov_stepper_options){.dt = 0.25}, 1);
    assert_near(evolved_error(p, (steklov_stepper_options){.dt = 0.25, .dense = 1}, 1), fast,
                1e-12);
}

static int square(const steklov_state *state, double *const *h, void *user)
{
    for (size_t i = 0; i < state->at->count; i++)
        h[0][i] = state->u[0][i] * state->u[0][i];
    return state->at->t > *(const double *)user ? 7 : 0;
}

/* u_t = u_xx + u^2 from u = 1 is 1 / (1 - t). */
TEST(a_failed_step_is_explained_and_leaves_the_last_good_state)
{
    problem p = {.grid = {.x = CIRCLE, .p = 6}};
    open_problem(&p);
    double fail_after = 0.505, *u = new_array(p.length);
    const steklov_equation equation = {.size = sizeof equation, .op = p.op, .initial.real = 1};
    const steklov_stepper_options options = {.size = sizeof options,
                                             .equations = &equation,
                                             .h = square,
                                             .h_user = &fail_after,
                                             .dt = 0.01};
    steklov_stepper *stepper = NULL;
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_fails(steklov_stepper_advance(stepper, 2, u, &error), STEKLOV_CALLBACK_FAILED,
                 "h returned 7");
    assert_ok(steklov_stepper_advance(stepper, 0.5, u, &error));
    assert_near(u[3], 2, 1e-7); /* dt^4 times a constant below 10 */
    fail_after = INFINITY;
    assert_fails(steklov_stepper_advance(stepper, 2, u, &error), STEKLOV_DIVERGED, "t = 1.0");
    assert_fails(steklov_stepper_advance(stepper, 0.2, u, &error), STEKLOV_BAD_INPUT, "t = 0.2");
    steklov_stepper_destroy(stepper);
    free(u);
    close_problem(&p);
}

int main(void)
{
    steklov_set_threads(0);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pair_has_its_order_for_real_and_imaginary_kappa),
        cmocka_unit_test(a_system_shares_factorizations_and_keeps_the_order),
        cmocka_unit_test(one_thread_and_two_give_the_same_bits),
        cmocka_unit_test(the_dense_path_takes_the_same_steps),
        cmocka_unit_test(a_failed_step_is_explained_and_leaves_the_last_good_state)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
