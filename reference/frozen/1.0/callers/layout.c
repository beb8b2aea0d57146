/* Today's header against the sizes, offsets and values of 1.0, where pointers have 64 bits. */
#include <steklov/steklov.h>

#include <stdio.h>

#define FIXED(type, bytes) expect(sizeof(type) == (bytes), "the size of " #type)
#define MAY_GROW(type, bytes) expect(sizeof(type) >= (bytes), "the size of " #type)
#define VALUE(name, value) expect((name) == (value), #name)
#define MEMBER(type, name, offset, bytes)                                                          \
    expect(offsetof(type, name) == (offset) && sizeof(((type *)0)->name) == (bytes),               \
           #type "." #name)

enum { SKIPPED = 77 };

static int failures;

static void expect(int holds, const char *what)
{
    if (!holds)
        fprintf(stderr, "changed since 1.0: %s\n", what);
    failures += !holds;
}

/* NOLINTBEGIN(bugprone-sizeof-expression): the size of a member that is a pointer is meant. */
static void check_functions_and_meshes(void)
{
    FIXED(steklov_error, 512);
    MEMBER(steklov_error, message, 0, 512);

    FIXED(steklov_complex, 16);
    MEMBER(steklov_complex, real, 0, 8);
    MEMBER(steklov_complex, imag, 8, 8);

    MAY_GROW(steklov_points, 48);
    MEMBER(steklov_points, count, 0, 8);
    MEMBER(steklov_points, t, 8, 8);
    MEMBER(steklov_points, x, 16, 8);
    MEMBER(steklov_points, y, 24, 8);
    MEMBER(steklov_points, nx, 32, 8);
    MEMBER(steklov_points, ny, 40, 8);

    FIXED(steklov_function, 32);
    MEMBER(steklov_function, real, 0, 8);
    MEMBER(steklov_function, imag, 8, 8);
    MEMBER(steklov_function, callback, 16, 8);
    MEMBER(steklov_function, user, 24, 8);

    FIXED(steklov_axis, 40);
    MEMBER(steklov_axis, from, 0, 8);
    MEMBER(steklov_axis, to, 8, 8);
    MEMBER(steklov_axis, leaves, 16, 4);
    MEMBER(steklov_axis, periodic, 20, 4);
    MEMBER(steklov_axis, breaks, 24, 8);
    MEMBER(steklov_axis, break_count, 32, 8);

    FIXED(steklov_box, 32);
    MEMBER(steklov_box, x0, 0, 8);
    MEMBER(steklov_box, x1, 8, 8);
    MEMBER(steklov_box, y0, 16, 8);
    MEMBER(steklov_box, y1, 24, 8);

    FIXED(steklov_refinement, 24);
    MEMBER(steklov_refinement, x, 0, 8);
    MEMBER(steklov_refinement, y, 8, 8);
    MEMBER(steklov_refinement, levels, 16, 4);

    MAY_GROW(steklov_mesh_options, 144);
    MEMBER(steklov_mesh_options, size, 0, 8);
    MEMBER(steklov_mesh_options, x, 8, 40);
    MEMBER(steklov_mesh_options, y, 48, 40);
    MEMBER(steklov_mesh_options, p, 88, 4);
    MEMBER(steklov_mesh_options, nodes, 92, 4);
    MEMBER(steklov_mesh_options, removed, 96, 8);
    MEMBER(steklov_mesh_options, removed_count, 104, 8);
    MEMBER(steklov_mesh_options, refined, 112, 8);
    MEMBER(steklov_mesh_options, refined_count, 120, 8);
    MEMBER(steklov_mesh_options, map, 128, 8);
    MEMBER(steklov_mesh_options, map_user, 136, 8);
}

static void check_operators_and_solvers(void)
{
    MAY_GROW(steklov_operator_options, 392);
    MEMBER(steklov_operator_options, size, 0, 8);
    MEMBER(steklov_operator_options, scalar, 8, 4);
    MEMBER(steklov_operator_options, c11, 16, 32);
    MEMBER(steklov_operator_options, c12, 48, 32);
    MEMBER(steklov_operator_options, c22, 80, 32);
    MEMBER(steklov_operator_options, c1, 112, 32);
    MEMBER(steklov_operator_options, c2, 144, 32);
    MEMBER(steklov_operator_options, c, 176, 32);
    MEMBER(steklov_operator_options, condition, 208, 20);
    MEMBER(steklov_operator_options, robin, 232, 160);

    MAY_GROW(steklov_solver_options, 16);
    MEMBER(steklov_solver_options, size, 0, 8);
    MEMBER(steklov_solver_options, dense, 8, 4);

    MAY_GROW(steklov_solver_statistics, 56);
    MEMBER(steklov_solver_statistics, size, 0, 8);
    MEMBER(steklov_solver_statistics, bytes, 8, 8);
    MEMBER(steklov_solver_statistics, peak_bytes, 16, 8);
    MEMBER(steklov_solver_statistics, leaf_classes, 24, 8);
    MEMBER(steklov_solver_statistics, separable_classes, 32, 8);
    MEMBER(steklov_solver_statistics, merge_classes, 40, 8);
    MEMBER(steklov_solver_statistics, flops, 48, 8);
}

static void check_steppers(void)
{
    MAY_GROW(steklov_equation, 416);
    MEMBER(steklov_equation, size, 0, 8);
    MEMBER(steklov_equation, op, 8, 8);
    MEMBER(steklov_equation, kappa, 16, 16);
    MEMBER(steklov_equation, initial, 32, 32);
    MEMBER(steklov_equation, forcing, 64, 32);
    MEMBER(steklov_equation, boundary, 96, 160);
    MEMBER(steklov_equation, boundary_rate, 256, 160);

    MAY_GROW(steklov_state, 32);
    MEMBER(steklov_state, at, 0, 8);
    MEMBER(steklov_state, u, 8, 8);
    MEMBER(steklov_state, ux, 16, 8);
    MEMBER(steklov_state, uy, 24, 8);

    MAY_GROW(steklov_stepper_options, 136);
    MEMBER(steklov_stepper_options, size, 0, 8);
    MEMBER(steklov_stepper_options, equations, 8, 8);
    MEMBER(steklov_stepper_options, equation_count, 16, 8);
    MEMBER(steklov_stepper_options, h, 24, 8);
    MEMBER(steklov_stepper_options, h_user, 32, 8);
    MEMBER(steklov_stepper_options, h_ignores_gradient, 40, 4);
    MEMBER(steklov_stepper_options, concurrent, 44, 4);
    MEMBER(steklov_stepper_options, iterated, 48, 4);
    MEMBER(steklov_stepper_options, order, 52, 4);
    MEMBER(steklov_stepper_options, formulation, 56, 4);
    MEMBER(steklov_stepper_options, start, 64, 8);
    MEMBER(steklov_stepper_options, dt, 72, 8);
    MEMBER(steklov_stepper_options, tolerance, 80, 8);
    MEMBER(steklov_stepper_options, cache_bytes, 88, 8);
    MEMBER(steklov_stepper_options, limit, 96, 8);
    MEMBER(steklov_stepper_options, keep_kinks, 104, 4);
    MEMBER(steklov_stepper_options, no_penalty, 108, 4);
    MEMBER(steklov_stepper_options, dense, 112, 4);
    MEMBER(steklov_stepper_options, monitor, 120, 8);
    MEMBER(steklov_stepper_options, monitor_user, 128, 8);

    MAY_GROW(steklov_stepper_statistics, 80);
    MEMBER(steklov_stepper_statistics, size, 0, 8);
    MEMBER(steklov_stepper_statistics, t, 8, 8);
    MEMBER(steklov_stepper_statistics, dt, 16, 8);
    MEMBER(steklov_stepper_statistics, steps, 24, 8);
    MEMBER(steklov_stepper_statistics, rejections, 32, 8);
    MEMBER(steklov_stepper_statistics, landings, 40, 8);
    MEMBER(steklov_stepper_statistics, solves, 48, 8);
    MEMBER(steklov_stepper_statistics, factorizations, 56, 8);
    MEMBER(steklov_stepper_statistics, evictions, 64, 8);
    MEMBER(steklov_stepper_statistics, bytes, 72, 8);
}

static void check_enums(void)
{
    FIXED(steklov_status, 4);
    VALUE(STEKLOV_OK, 0);
    VALUE(STEKLOV_BAD_INPUT, 1);
    VALUE(STEKLOV_NO_MEMORY, 2);
    VALUE(STEKLOV_SINGULAR, 3);
    VALUE(STEKLOV_DIVERGED, 4);
    VALUE(STEKLOV_NOT_CONVERGED, 5);
    VALUE(STEKLOV_CALLBACK_FAILED, 6);
    VALUE(STEKLOV_FILE_ERROR, 7);
    FIXED(steklov_scalar, 4);
    VALUE(STEKLOV_REAL, 0);
    VALUE(STEKLOV_COMPLEX, 1);
    FIXED(steklov_side, 4);
    VALUE(STEKLOV_LEFT, 0);
    VALUE(STEKLOV_RIGHT, 1);
    VALUE(STEKLOV_BOTTOM, 2);
    VALUE(STEKLOV_TOP, 3);
    VALUE(STEKLOV_CUT, 4);
    VALUE(STEKLOV_SIDES, 5);
    FIXED(steklov_node_family, 4);
    VALUE(STEKLOV_CHEBYSHEV, 0);
    VALUE(STEKLOV_LEGENDRE, 1);
    FIXED(steklov_direction, 4);
    VALUE(STEKLOV_X, 0);
    VALUE(STEKLOV_Y, 1);
    FIXED(steklov_condition, 4);
    VALUE(STEKLOV_DIRICHLET, 0);
    VALUE(STEKLOV_NEUMANN, 1);
    VALUE(STEKLOV_ROBIN, 2);
    FIXED(steklov_formulation, 4);
    VALUE(STEKLOV_SLOPE, 0);
    VALUE(STEKLOV_STAGE, 1);
}
/* NOLINTEND(bugprone-sizeof-expression) */

int main(void)
{
    if (sizeof(void *) != 8 || sizeof(long) != 8)
        return SKIPPED;
    check_functions_and_meshes();
    check_operators_and_solvers();
    check_steppers();
    check_enums();
    return failures > 0;
}
