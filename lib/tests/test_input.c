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
    const struct CMUnitTest tests[] = {cmocka_unit_test(meshes),
                                       cmocka_unit_test(options_of_other_releases),
                                       cmocka_unit_test(operators), cmocka_unit_test(steppers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
