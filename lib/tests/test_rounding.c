/* Rounding errors must not add up over many small leaves. */
#include "checks.h"

#include <math.h>
#include <stdlib.h>

static int sine(const steklov_points *at, double *u, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        u[i] = sin(at->x[i]);
    return 0;
}

/* u_t = Laplacian u from sin x, on one insulated row of square leaves: u(pi / 2) after four steps.
 */
static double decayed(int leaves, int p, int dense)
{
    const double pi = acos(-1), x = pi / 2, y = 0;
    const steklov_mesh_options grid = {.size = sizeof grid,
                                       .x = {.to = pi, .leaves = leaves},
                                       .y = {.to = pi / leaves, .leaves = 1},
                                       .p = p};
    const steklov_operator_options laplacian = {
        .size = sizeof laplacian,
        .c11.real = 1,
        .c22.real = 1,
        .condition = {[STEKLOV_BOTTOM] = STEKLOV_NEUMANN, [STEKLOV_TOP] = STEKLOV_NEUMANN}};
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_stepper *stepper = NULL;
    assert_ok(steklov_mesh_create(&grid, &mesh, &error));
    assert_ok(steklov_operator_create(mesh, &laplacian, &op, &error));
    const steklov_equation heat = {.size = sizeof heat, .op = op, .initial.callback = sine};
    const steklov_stepper_options steps = {
        .size = sizeof steps, .equations = &heat, .dt = 0.25, .dense = dense};
    double *u = malloc(steklov_mesh_node_count(mesh) * sizeof *u), value = 0;
    assert_ok(steklov_stepper_create(&steps, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, 1, u, &error));
    assert_ok(steklov_field_evaluate(mesh, STEKLOV_REAL, u, 1, &x, &y, &value, &error));
    free(u);
    steklov_stepper_destroy(stepper);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return value;
}

/* With the same steps, a coarse mesh differs by rounding alone. Equal leaves are the worst case, as
 * nothing averages out. The root mean square is 4e-12 with sk_impose_row_sums and 3e-11 without it;
 * the bound lies between. */
TEST(fine_meshes_agree_with_a_coarse_one)
{
    const double coarse = decayed(4, 16, 0);
    double squares = 0;
    int count = 0;
    for (int p = 10; p <= 16; p += 2)
        for (int leaves = 100; leaves <= 130; leaves += 10)
            for (int dense = 0; dense < 2; dense++, count++)
                squares += pow(decayed(leaves, p, dense) - coarse, 2);
    assert_below(sqrt(squares / count), 1.2e-11);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {cmocka_unit_test(fine_meshes_agree_with_a_coarse_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
