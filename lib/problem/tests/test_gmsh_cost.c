/* The operations and bytes of a Gmsh mesh, beside the dense path on a square. The benchmark has the
 * times. CMakeLists.txt has Gmsh write plate.msh first. */
#include "kinds.h"

/* Of I - dt Laplacian. */
static steklov_solver_statistics cost_of(const steklov_mesh_options *options)
{
    const steklov_operator_options stage = {
        .size = sizeof stage, .c11.real = -1e-3, .c22.real = -1e-3, .c.real = 1};
    const steklov_solver_options dense = {.size = sizeof dense, .dense = 1};
    steklov_solver_statistics cost = {.size = sizeof cost};
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_solver *solver = NULL;
    steklov_error error;
    require(steklov_mesh_create(options, &mesh, &error), &error, "the mesh");
    require(steklov_operator_create(mesh, &stage, &op, &error), &error, "the operator");
    require(steklov_solver_create(op, &dense, &solver, &error), &error, "the solver");
    steklov_solver_get_statistics(solver, &cost);
    assert_in_range(steklov_mesh_leaf_count(mesh), 9500, 10500);
    assert_int_equal(cost.leaf_classes, steklov_mesh_leaf_count(mesh));
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return cost;
}

static void ten_thousand_leaves_cost_under_twice_those_of_a_square(void **state)
{
    (void)state;
    steklov_problem *problem = NULL;
    steklov_error error;
    const steklov_problem_options text = {
        .size = sizeof text,
        .text =
            "[mesh]\nfile = plate.msh\np = 8\n[equation]\nu_xx + u_yy = 1\n[boundary]\nall: u = 0"};
    require(steklov_problem_create(&text, &problem, &error), &error, text.text);
    const steklov_axis side = {-1, 1, 100};
    const steklov_solver_statistics gmsh = cost_of(steklov_problem_get_info(problem)->mesh_options);
    const steklov_solver_statistics square =
        cost_of(&(steklov_mesh_options){sizeof(steklov_mesh_options), side, side, .p = 8});
    const double ratios[] = {gmsh.build_flops / square.build_flops, gmsh.flops / square.flops,
                             (double)gmsh.bytes / (double)square.bytes,
                             (double)gmsh.peak_bytes / (double)square.peak_bytes};
    print_message("build %.2f, solve %.2f, bytes kept %.2f, at the peak %.2f\n", ratios[0],
                  ratios[1], ratios[2], ratios[3]);
    for (size_t k = 0; k < COUNT(ratios); k++)
        assert_true(ratios[k] > 0.5 && ratios[k] < 2); /* far less would be a fault of counting */
    steklov_problem_destroy(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ten_thousand_leaves_cost_under_twice_those_of_a_square)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
