/* The library against the plain solver of lib/examples, with which it shares no code. */
#include "checks.h"

#define main plain_main
#include "../examples/plain_hps.c" /* NOLINT(bugprone-suspicious-include) */
#undef main

/* The two solve the same equations, so they differ by rounding: 1e-16 times a condition number near
 * (LEAVES P^2)^2 / 20 = 2e4, on solutions of size 1 to 10. */
static const double ROUNDING = 1e-10;

/* The mesh resolves neither of these, so only the same discretisation gives the same values. */
static double rough(double x, double y)
{
    return fabs(x - 0.2) + sin(40 * x * y + y);
}

static double kinked(double x, double y)
{
    return -fabs(x + 2 * y - 0.3);
}

/* These let the library use separable leaves, sharing and mirrors; and sweeps. */
static double constant(double x, double y)
{
    return 2 + 0 * x * y;
}

static double nearly_separable(double x, double y)
{
    return -exp(x * y);
}

static int sample(const steklov_points *at, double *values, void *user)
{
    function *const *formula = user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = (*formula)(at->x[i], at->y[i]);
    return 0;
}

/* The grid line at that position. */
static int line_at(double x)
{
    int nearest = 0;
    for (int i = 1; i < SIDE; i++)
        if (fabs(position(i) - x) < fabs(position(nearest) - x))
            nearest = i;
    assert_near(position(nearest), x, 1e-15);
    return nearest;
}

static double distance_from_plain(function *c, function *f, function *g, bool dense)
{
    double plain[SIDE * SIDE] = {0};
    box *boxes = calloc((size_t)2 * LEAVES * LEAVES, sizeof *boxes);
    assert_non_null(boxes);
    solve(factor((int[]){0, 0}, (int[]){SIDE - 1, SIDE - 1}, c, &(box *){boxes}), f, g, plain);
    free(boxes);

    const steklov_axis axis = {-1, 1, LEAVES};
    const steklov_mesh_options grid = {.size = sizeof grid, .x = axis, .y = axis, .p = P};
    const steklov_operator_options terms = {
        .size = sizeof terms, .c11.real = 1, .c22.real = 1, .c = {.callback = sample, .user = &c}};
    const steklov_solver_options path = {.size = sizeof path, .dense = dense};
    const steklov_function rhs = {.callback = sample, .user = &f},
                           data = {.callback = sample, .user = &g};
    const steklov_function boundary[STEKLOV_SIDES] = {data, data, data, data};
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_solver *solver = NULL;
    assert_ok(steklov_mesh_create(&grid, &mesh, &error));
    const size_t nodes = steklov_mesh_node_count(mesh);
    assert_int_equal(nodes, SIDE * SIDE - (LEAVES + 1) * (LEAVES + 1));
    double *u = new_array(nodes), *expected = new_array(nodes);
    assert_ok(steklov_operator_create(mesh, &terms, &op, &error));
    assert_ok(steklov_operator_load(op, &rhs, boundary, 0, u, &error));
    assert_ok(steklov_solver_create(op, &path, &solver, &error));
    assert_ok(steklov_solver_solve(solver, 1, u, u, NULL, &error));
    for (size_t k = 0; k < nodes; k++)
        expected[k] =
            plain[line_at(steklov_mesh_x(mesh)[k]) + SIDE * line_at(steklov_mesh_y(mesh)[k])];
    const double distance = largest_difference(nodes, u, expected);
    free(u), free(expected);
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return distance;
}

TEST(every_path_of_the_library_agrees_at_every_node)
{
    function *const potentials[] = {constant, nearly_separable, kinked, rough};
    for (size_t k = 0; k < COUNT(potentials); k++)
        for (int dense = 0; dense <= 1; dense++)
            assert_below(distance_from_plain(potentials[k], rough, kinked, dense), ROUNDING);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_path_of_the_library_agrees_at_every_node)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
