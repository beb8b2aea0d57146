/* Bad input gets a status and a message that names the cause. */
#include "problem.h"

static void refuse_mesh(steklov_mesh_options options, const char *words)
{
    steklov_mesh *mesh = NULL;
    options.size = sizeof options;
    assert_fails(steklov_mesh_create(&options, &mesh, &error), STEKLOV_BAD_INPUT, words);
    assert_null(mesh);
}

TEST(meshes)
{
    const steklov_axis unit = {.to = 1, .leaves = 2};
    refuse_mesh((steklov_mesh_options){.x = unit, .p = 3}, "p is 3");
    refuse_mesh((steklov_mesh_options){.x = unit, .p = 65}, "p is 65");
    refuse_mesh((steklov_mesh_options){.x = {0, 1, -2}, .p = 8}, "-2 leaves in x");
    refuse_mesh((steklov_mesh_options){.x = unit, .y = {0, 1, 0}, .p = 8}, "0 leaves in y");
    refuse_mesh((steklov_mesh_options){.x = {1, -1, 2}, .p = 8}, "-1 follows 1");
    refuse_mesh((steklov_mesh_options){.x = {0, INFINITY, 2}, .p = 8}, "finite");
    refuse_mesh((steklov_mesh_options){.x = {1e20, 1e20 + 1e5, 2}, .p = 8}, "too narrow");
    refuse_mesh((steklov_mesh_options){.x = {0, 1, INT32_MAX}, .y = {0, 1, INT32_MAX}, .p = 8},
                "more than the limit");
}

static int fold(const steklov_points *at, double *x, double *y, void *user)
{
    for (size_t i = 0; i < at->count; i++) {
        x[i] = pow(at->x[i] - 0.4, *(const double *)user);
        y[i] = at->y[i];
    }
    return 0;
}

TEST(shapes)
{
    const steklov_axis unit = {.to = 1, .leaves = 2};
    const steklov_mesh_options square = {.x = unit, .y = unit, .p = 8};
    steklov_mesh_options options = square;
    options.x.breaks = (double[]){0.6, 0.3};
    options.x.break_count = 2;
    refuse_mesh(options, "0.3 follows 0.6");

    const steklov_box boxes[] = {{0, 0.7, 0, 0.5}, {2, 3, 0, 1}, {0, 1, 0, 1}, {1, 0, 0, 1}};
    const char *const causes[] = {"cuts through a leaf", "holds no leaf", "leave no leaf",
                                  "x = 1 to 0"};
    options = square;
    options.removed_count = 1;
    for (size_t k = 0; k < COUNT(boxes); k++) {
        options.removed = &boxes[k];
        refuse_mesh(options, causes[k]);
    }

    options = square;
    options.refined_count = 1;
    options.refined = &(steklov_refinement){1.5, 0, 1};
    refuse_mesh(options, "(1.5, 0) is outside");
    options.refined = &(steklov_refinement){0, 0, 31};
    refuse_mesh(options, "31 levels");

    options = square;
    options.map = fold;
    options.map_user = &(double){2};
    refuse_mesh(options, "the map folds");
    options.map_user = &(double){0.5};
    refuse_mesh(options, "the map is not finite");
}

TEST(options_of_other_releases)
{
    struct {
        steklov_mesh_options known;
        double added;
    } newer = {{.x = {0, 1, 2}, .p = 8}, 0};
    steklov_mesh *mesh = NULL;
    assert_fails(steklov_mesh_create(&newer.known, &mesh, &error), STEKLOV_BAD_INPUT,
                 "sizeof(steklov_mesh_options)");
    newer.known.size = sizeof newer;
    assert_ok(steklov_mesh_create(&newer.known, &mesh, &error));
    steklov_mesh_destroy(mesh);
    newer.added = 1;
    assert_fails(steklov_mesh_create(&newer.known, &mesh, &error), STEKLOV_BAD_INPUT,
                 "does not have");
    newer.known.size = offsetof(steklov_mesh_options, removed);
    newer.known.removed_count = 99; /* beyond what this caller knows */
    assert_ok(steklov_mesh_create(&newer.known, &mesh, &error));
    steklov_mesh_destroy(mesh);
    assert_int_equal(steklov_mesh_create(NULL, &mesh, NULL), STEKLOV_BAD_INPUT);
}

static int failing(const steklov_points *at, double *values, void *user)
{
    (void)at, (void)user;
    values[0] = 0;
    return 4;
}

static void refuse_operator(steklov_operator_options options, steklov_status status,
                            const char *words)
{
    problem p = {.grid = {.x = {-1, 1, 2}, .p = 6}};
    open_problem(&p);
    steklov_operator *op = NULL;
    options.size = sizeof options;
    assert_fails(steklov_operator_create(p.mesh, &options, &op, &error), status, words);
    assert_null(op);
    close_problem(&p);
}

TEST(operators)
{
    const steklov_function one = {.real = 1};
    refuse_operator((steklov_operator_options){.c11 = {1, 2}}, STEKLOV_BAD_INPUT,
                    "c11 has the imaginary part 2");
    refuse_operator((steklov_operator_options){.c11 = one, .c22 = one}, STEKLOV_BAD_INPUT,
                    "1D, but c22");
    refuse_operator((steklov_operator_options){.c11 = one, .robin = {one}}, STEKLOV_BAD_INPUT,
                    "left side has a Robin coefficient");
    refuse_operator((steklov_operator_options){.c11 = one, .c.callback = failing},
                    STEKLOV_CALLBACK_FAILED, "for c returned 4");
}

static int x_itself(const steklov_points *at, double *values, void *user)
{
    for (size_t i = 0; i < at->count; i++)
        values[i] = user ? log(at->x[i]) : at->x[i];
    return 0;
}

/* Creates the operator on [0, pi]^2 or the like, and factors it. */
static steklov_status factor(steklov_mesh_options grid, steklov_operator_options options,
                             steklov_error *error)
{
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_solver *solver = NULL;
    grid.size = sizeof grid;
    options.size = sizeof options;
    steklov_status status = steklov_mesh_create(&grid, &mesh, error);
    status = status ? status : steklov_operator_create(mesh, &options, &op, error);
    status = status ? status : steklov_solver_create(op, NULL, &solver, error);
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return status;
}

TEST(coefficients_that_are_not_finite_or_not_elliptic)
{
    const steklov_function one = {.real = 1}, x = {.callback = x_itself};
    const steklov_mesh_options square = {.x = {-1, 1, 2}, .y = {-1, 1, 2}, .p = 6};
    const steklov_operator_options not_elliptic[] = {
        {.c11 = one},
        {.c11 = one, .c22.real = -1},
        {.c11 = one, .c22 = one, .c12 = one},
        {.c11 = x, .c22 = x},
        {.scalar = STEKLOV_COMPLEX, .c11.imag = 1, .c22.imag = 1, .c12.imag = 1.5}};
    for (size_t k = 0; k < COUNT(not_elliptic); k++)
        assert_fails(factor(square, not_elliptic[k], &error), STEKLOV_BAD_INPUT, "not elliptic");
    steklov_operator_options options = {.c11 = one, .c22 = one, .c2 = x};
    options.c2.user = &options;
    assert_fails(factor(square, options, &error), STEKLOV_BAD_INPUT, "c2 is not finite");
}

/* On [0, pi]^2 the Dirichlet eigenvalues of -Laplacian are m^2 + n^2. */
TEST(singular_and_resonant_problems)
{
    steklov_operator_options options = {.c11.real = 1, .c22.real = 1};
    steklov_mesh_options grid = {
        .x = {0, M_PI, 3, .periodic = 1}, .y = {0, M_PI, 3, .periodic = 1}, .p = 18};
    assert_fails(factor(grid, options, &error), STEKLOV_SINGULAR, "any constant");
    grid.x.periodic = grid.y.periodic = 0;
    steklov_operator_options insulated = options;
    for (int side = 0; side < STEKLOV_CUT; side++)
        insulated.condition[side] = STEKLOV_NEUMANN;
    assert_fails(factor(grid, insulated, &error), STEKLOV_SINGULAR, "any constant");

    options.c.real = 2;
    assert_fails(factor(grid, options, &error), STEKLOV_SINGULAR, "the problem is singular");
    options.c.real = 2.0001;
    assert_ok(factor(grid, options, &error));
    options.c.real = 18;
    assert_fails(factor(grid, options, &error), STEKLOV_SINGULAR, "the leaf at");
    options.c.real = 9 + 9.0 / 4;
    assert_fails(factor(grid, options, &error), STEKLOV_SINGULAR, "a group of leaves");

    /* The cut leaves an island with Neumann sides all round. */
    grid.removed = &(steklov_box){M_PI / 3, 2 * M_PI / 3, 0, M_PI};
    grid.removed_count = 1;
    insulated.condition[STEKLOV_CUT] = STEKLOV_NEUMANN;
    insulated.condition[STEKLOV_LEFT] = STEKLOV_DIRICHLET;
    assert_fails(factor(grid, insulated, &error), STEKLOV_SINGULAR, "the problem is singular");
}

static void refuse_stepper(steklov_stepper_options options, steklov_equation equation,
                           const char *words)
{
    problem p = {.grid = {.x = {-1, 1, 2}, .p = 6}};
    open_problem(&p);
    steklov_stepper *stepper = NULL;
    equation.size = sizeof equation;
    equation.op = p.op;
    options.size = sizeof options;
    options.equations = &equation;
    assert_fails(steklov_stepper_create(&options, &stepper, &error), STEKLOV_BAD_INPUT, words);
    assert_null(stepper);
    close_problem(&p);
}

TEST(steppers)
{
    const steklov_stepper_options plain = {.dt = 0.1};
    const steklov_equation heat = {0};
    refuse_stepper((steklov_stepper_options){0}, heat, "neither dt nor a tolerance");
    refuse_stepper((steklov_stepper_options){.dt = -1}, heat, "dt is -1");
    refuse_stepper((steklov_stepper_options){.dt = 1, .order = 6}, heat, "order is 6");
    refuse_stepper((steklov_stepper_options){.tolerance = 1e-20}, heat, "tolerance is 1e-20");
    refuse_stepper((steklov_stepper_options){.dt = 1, .start = NAN}, heat, "start time");
    refuse_stepper(plain, (steklov_equation){.kappa.imag = 1}, "imaginary part");
    refuse_stepper(plain, (steklov_equation){.kappa.real = -1}, "backward");
    refuse_stepper(plain, (steklov_equation){.initial.real = NAN}, "initial data is not finite");
    refuse_stepper(plain, (steklov_equation){.boundary = {{INFINITY}}},
                   "boundary data is not finite");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(meshes),
        cmocka_unit_test(shapes),
        cmocka_unit_test(coefficients_that_are_not_finite_or_not_elliptic),
        cmocka_unit_test(singular_and_resonant_problems),
        cmocka_unit_test(options_of_other_releases),
        cmocka_unit_test(operators),
        cmocka_unit_test(steppers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
