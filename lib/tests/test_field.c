/* Derivatives, integrals and point values of exp(k . x), which are known in closed form. */
#include "problem.h"

/* p = 18 resolves the function to rounding, and a derivative amplifies that by 2 p^2 / h. */
static const double VALUES = 1e-13, DERIVATIVES = 1e-10;

static problem variant(int k)
{
    problem p = {.grid = {.x = {-1, 0.5, 3}, .p = 18}, .scalar = (steklov_scalar)(k % 2)};
    if (k / 2)
        p.grid.y = (steklov_axis){.from = 0.25, .to = 1, .leaves = 2};
    return p;
}

static double *sampled(const problem *p)
{
    double *u = new_array(p->length);
    assert_ok(steklov_field_sample(p->mesh, p->scalar, &p->exact, 0, u, &error));
    return u;
}

static double miss(const problem *p, const double *values, size_t i, double complex exact)
{
    return cabs(get_value(p->reals, values, i) - (p->reals == 2 ? exact : creal(exact)));
}

TEST(the_nodes_are_as_many_as_the_paper_counts)
{
    problem p = {.grid = {.x = {0, 3, 3}, .y = {0, 2, 2}, .p = 7}};
    open_problem(&p);
    assert_int_equal(p.nodes, (7 - 2) * (7 * 3 * 2 + 3 + 2));
    assert_int_equal(steklov_mesh_interior_count(p.mesh), 5 * 5 * 6);
    assert_near(steklov_mesh_x(p.mesh)[0], (1 - cos(M_PI / 6)) / 2, 1e-15);
    close_problem(&p);
}

TEST(derivatives_hold_at_every_node)
{
    for (int k = 0; k < 4; k++) {
        problem p = variant(k);
        open_problem(&p);
        double *u = sampled(&p), *slope = new_array(p.length);
        const double *x = steklov_mesh_x(p.mesh), *y = steklov_mesh_y(p.mesh);
        for (int d = 0; d <= k / 2; d++) {
            assert_ok(
                steklov_field_derivative(p.mesh, p.scalar, u, (steklov_direction)d, slope, &error));
            for (size_t i = 0; i < p.nodes; i++)
                assert_below(miss(&p, slope, i, p.k[d] * cexp(p.k[0] * x[i] + p.k[1] * y[i])),
                             DERIVATIVES);
        }
        free(slope), free(u);
        close_problem(&p);
    }
}

TEST(integrals_hold)
{
    for (int k = 0; k < 4; k++) {
        problem p = variant(k);
        open_problem(&p);
        double *u = sampled(&p), integral[2];
        double complex exact = (cexp(0.5 * p.k[0]) - cexp(-p.k[0])) / p.k[0];
        if (k / 2)
            exact *= (cexp(p.k[1]) - cexp(0.25 * p.k[1])) / p.k[1];
        assert_ok(steklov_field_integral(p.mesh, p.scalar, u, integral, &error));
        assert_below(miss(&p, integral, 0, exact), VALUES);
        free(u);
        close_problem(&p);
    }
}

TEST(values_hold_inside_on_faces_and_at_corners)
{
    enum { COLUMNS = 13, POINTS = COLUMNS * 7 };
    double x[POINTS], y[POINTS], values[2 * POINTS];
    for (int i = 0; i < POINTS; i++) {
        const int row = i / COLUMNS;
        x[i] = -1 + 0.125 * (i % COLUMNS);
        y[i] = 0.25 + 0.125 * row;
    }
    for (int k = 0; k < 4; k++) {
        problem p = variant(k);
        open_problem(&p);
        double *u = sampled(&p);
        assert_ok(steklov_field_evaluate(p.mesh, p.scalar, u, POINTS, x, y, values, &error));
        for (size_t i = 0; i < POINTS; i++)
            assert_below(miss(&p, values, i, cexp(p.k[0] * x[i] + p.k[1] * y[i])), VALUES);
        assert_fails(
            steklov_field_evaluate(p.mesh, p.scalar, u, 1, &(double){0.5001}, y, values, &error),
            STEKLOV_BAD_INPUT, "(0.5001, ");
        assert_fails(
            steklov_field_evaluate(p.mesh, p.scalar, u, 1, &(double){NAN}, y, values, &error),
            STEKLOV_BAD_INPUT, "outside");
        free(u);
        close_problem(&p);
    }
}

TEST(leaves_are_resampled_with_their_corners)
{
    for (int k = 0; k < 8; k++) {
        problem p = variant(k / 2);
        open_problem(&p);
        const double across[] = {-1, 0.3, 1};
        const size_t count = k % 2 ? COUNT(across) : 18;
        const size_t points = steklov_mesh_leaf_count(p.mesh) * count * (k / 4 ? count : 1);
        double *u = sampled(&p), *x = new_array(4 * points), *y = x + points, *values = y + points;
        assert_ok(steklov_field_resample(p.mesh, p.scalar, u, count, k % 2 ? across : NULL, x, y,
                                         values, &error));
        assert_near(x[points - 1], 0.5, 1e-15);
        for (size_t i = 0; i < points; i++)
            assert_below(miss(&p, values, i, cexp(p.k[0] * x[i] + p.k[1] * y[i])), VALUES);
        free(x), free(u);
        close_problem(&p);
    }
}

/* On the leaf [-1, 1]^2: 0.25 T_n(x or y), on top of a polynomial of degree 5. */
static int chebyshev_mode(const steklov_points *at, double *values, void *user)
{
    const int *mode = user;
    for (size_t i = 0; i < at->count; i++)
        values[i] =
            pow(at->x[i] - at->y[i], 5) + 0.25 * cos(mode[0] * acos((mode[1] ? at->y : at->x)[i]));
    return 0;
}

TEST(the_tail_is_the_two_highest_coefficients)
{
    for (int k = 0; k < 12; k++) {
        problem p = {
            .grid = {
                .x = {-1, 1, 1}, .y = {-1, 1, 1}, .p = 9, .nodes = (steklov_node_family)(k / 6)}};
        open_problem(&p);
        int mode[2] = {6 + k % 3, k / 3 % 2};
        p.exact = (steklov_function){.callback = chebyshev_mode, .user = mode};
        double *u = sampled(&p), tail = 0;
        size_t node = 0;
        assert_ok(steklov_field_tail(p.mesh, p.scalar, u, &tail, &node, &error));
        assert_near(tail, mode[0] >= 7 ? 0.25 : 0, VALUES);
        assert_true(node < steklov_mesh_interior_count(p.mesh));
        free(u);
        close_problem(&p);
    }
}

TEST(extrapolation_removes_the_leading_powers_and_no_more)
{
    double runs[4][2], result[2];
    for (int k = 0; k < 4; k++) {
        const double dt = ldexp(1, -k);
        runs[k][0] = 7 + 2 * pow(dt, 3) - 5 * pow(dt, 4) + pow(dt, 5);
        runs[k][1] = pow(dt, 6);
    }
    const double *list[] = {runs[0], runs[1], runs[2], runs[3]};
    assert_ok(steklov_extrapolate(3, 4, list, 2, result, &error));
    assert_near(result[0], 7, 1e-14);
    /* Eliminating dt^m multiplies dt^6 by (2^(m - 6) - 1) / (2^m - 1). */
    assert_near(result[1], (-7.0 / 8 / 7) * (-3.0 / 4 / 15) * (-1.0 / 2 / 31), 1e-17);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_nodes_are_as_many_as_the_paper_counts),
        cmocka_unit_test(derivatives_hold_at_every_node),
        cmocka_unit_test(integrals_hold),
        cmocka_unit_test(values_hold_inside_on_faces_and_at_corners),
        cmocka_unit_test(leaves_are_resampled_with_their_corners),
        cmocka_unit_test(the_tail_is_the_two_highest_coefficients),
        cmocka_unit_test(extrapolation_removes_the_leading_powers_and_no_more)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
