/* A program can tell why a call failed without reading the message. */
#include "checks.h"

#include <stdio.h>

static const steklov_function NOT_FINITE = {.real = NAN};

/* u_t = u_xx on two leaves, for a test to spoil. */
typedef struct {
    steklov_mesh_options grid;
    steklov_operator_options terms;
    steklov_equation equation;
    steklov_stepper_options steps;
    bool steady;
    double probe;
} set_up;

static set_up heat(void)
{
    return (set_up){.grid = {.size = sizeof(steklov_mesh_options), .x = {0, 2, 2}, .p = 16},
                    .terms = {.size = sizeof(steklov_operator_options), .c11.real = 1},
                    .equation = {.size = sizeof(steklov_equation), .initial.real = 1},
                    .steps = {.size = sizeof(steklov_stepper_options), .dt = 0.25}};
}

static steklov_status run(set_up s, steklov_error *error)
{
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_solver *solver = NULL;
    steklov_stepper *stepper = NULL;
    double u[2 * 31], value[2];
    steklov_status status = steklov_mesh_create(&s.grid, &mesh, error);
    status = status ? status : steklov_operator_create(mesh, &s.terms, &op, error);
    if (!status && s.steady)
        status = steklov_solver_create(op, NULL, &solver, error);
    s.equation.op = op;
    s.steps.equations = &s.equation;
    status = status ? status : steklov_stepper_create(&s.steps, &stepper, error);
    status = status ? status : steklov_stepper_advance(stepper, 1, u, error);
    if (!status)
        status = steklov_field_evaluate(mesh, s.terms.scalar, u, 1, &s.probe, NULL, value, error);
    steklov_stepper_destroy(stepper);
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return status;
}

#define assert_spoilt_by(change, cause)                                                            \
    do {                                                                                           \
        set_up s = heat();                                                                         \
        change;                                                                                    \
        assert_cause(run(s, &error), cause);                                                       \
    } while (0)

static int fold(const steklov_points *at, double *x, double *y, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        x[i] = sin(2 * at->x[i]);
        y[i] = 0;
    }
    return 0;
}

static int failing_term(const steklov_state *state, double *const *h, void *user)
{
    (void)state, (void)h, (void)user;
    return 1;
}

static int failing_monitor(double t, const double *u, void *user)
{
    (void)t, (void)u, (void)user;
    return 1;
}

TEST(bad_input_names_its_part)
{
    assert_ok(run(heat(), &error));
    assert_spoilt_by(s.steps.order = 7, STEKLOV_CAUSE_ARGUMENT);
    assert_spoilt_by(s.grid.x.to = -1, STEKLOV_CAUSE_MESH);
    assert_spoilt_by(s.grid.map = fold, STEKLOV_CAUSE_MAP);
    assert_spoilt_by(s.probe = 3, STEKLOV_CAUSE_OUTSIDE);
    assert_spoilt_by(s.terms.c = NOT_FINITE, STEKLOV_CAUSE_COEFFICIENT);
    assert_spoilt_by(s.terms.robin[0].real = 1, STEKLOV_CAUSE_ROBIN_COEFFICIENT);
    assert_spoilt_by(s.equation.initial = NOT_FINITE, STEKLOV_CAUSE_INITIAL_DATA);
    assert_spoilt_by(s.equation.boundary[1] = NOT_FINITE, STEKLOV_CAUSE_BOUNDARY_DATA);
    assert_spoilt_by(s.equation.forcing = NOT_FINITE, STEKLOV_CAUSE_FORCING);
    assert_spoilt_by(s.steps.h = failing_term, STEKLOV_CAUSE_H);
    assert_spoilt_by(s.steps.monitor = failing_monitor, STEKLOV_CAUSE_MONITOR);
}

/* The first Dirichlet eigenvalue of a leaf of length 1 is pi^2, and that of [0, 2] a quarter of it.
 */
TEST(a_problem_without_a_solution_says_why)
{
    assert_spoilt_by(s.terms.c11.real = 0, STEKLOV_CAUSE_NOT_ELLIPTIC);
    assert_spoilt_by(s.terms.c11.real = -1, STEKLOV_CAUSE_BACKWARD_DIFFUSION);
    assert_spoilt_by(
        (s.terms.scalar = STEKLOV_COMPLEX, s.equation.kappa.imag = 1, s.terms.c1.imag = 1),
        STEKLOV_CAUSE_GROWING_MODES);
    assert_spoilt_by((s.steady = true, s.terms.c.real = M_PI * M_PI), STEKLOV_CAUSE_RESONANCE);
    assert_spoilt_by((s.steady = true, s.terms.c.real = M_PI * M_PI / 4), STEKLOV_CAUSE_NULL_SPACE);
    assert_spoilt_by((s.terms.c.real = 6, s.steps.limit = 2), STEKLOV_CAUSE_BLOW_UP);
    assert_spoilt_by(s.steps.dt = 1e-20, STEKLOV_CAUSE_STEP_SIZE);
}

/* Laplace's operator has no resonance. */
TEST(a_leaf_too_thin_for_double_precision_is_blamed_on_rounding)
{
    set_up s = heat();
    s.grid.y = (steklov_axis){0, 1e-8, 1};
    s.terms.c22.real = 1;
    s.terms.condition[STEKLOV_BOTTOM] = s.terms.condition[STEKLOV_TOP] = STEKLOV_NEUMANN;
    s.steady = true;
    assert_cause(run(s, &error), STEKLOV_CAUSE_ROUNDING);
}

/* x^2 + y + share x y. */
static int potential(const steklov_points *at, double *values, void *share)
{
    for (size_t i = 0; i < at->count; i++) {
        values[2 * i] = at->x[i] * at->x[i] + at->y[i] + *(double *)share * at->x[i] * at->y[i];
        values[2 * i + 1] = 0;
    }
    return 0;
}

static steklov_cause warning_for(steklov_node_family nodes, steklov_complex kappa, double share)
{
    set_up s = heat();
    s.grid = (steklov_mesh_options){
        .size = sizeof s.grid, .x = {0, 2, 2}, .y = {0, 1, 3}, .p = 8, .nodes = nodes};
    s.terms.scalar = STEKLOV_COMPLEX;
    s.terms.c22.real = 1;
    s.terms.c = (steklov_function){.callback = potential, .user = &share};
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_stepper *stepper = NULL;
    assert_ok(steklov_mesh_create(&s.grid, &mesh, &error));
    assert_ok(steklov_operator_create(mesh, &s.terms, &op, &error));
    s.equation.op = op;
    s.equation.kappa = kappa;
    s.steps.equations = &s.equation;
    assert_ok(steklov_stepper_create(&s.steps, &stepper, &error));
    steklov_error explanation = {{0}};
    const steklov_cause cause = steklov_stepper_warning(stepper, &explanation);
    assert_int_equal(steklov_stepper_warning(stepper, NULL), cause);
    assert_int_equal(strstr(explanation.message, "Legendre") != NULL, cause != STEKLOV_CAUSE_NONE);
    steklov_stepper_destroy(stepper);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return cause;
}

TEST(slowly_growing_modes_are_reported_and_only_those)
{
    const steklov_complex waves = {0, 1}, diffusion = {1, 0};
    assert_int_equal(warning_for(STEKLOV_CHEBYSHEV, waves, 1e-3), STEKLOV_CAUSE_GROWING_MODES);
    assert_int_equal(warning_for(STEKLOV_CHEBYSHEV, waves, 0), STEKLOV_CAUSE_NONE);
    assert_int_equal(warning_for(STEKLOV_LEGENDRE, waves, 1), STEKLOV_CAUSE_NONE);
    assert_int_equal(warning_for(STEKLOV_CHEBYSHEV, diffusion, 1), STEKLOV_CAUSE_NONE);
}

TEST(the_header_and_the_library_have_one_version)
{
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", STEKLOV_VERSION_MAJOR, STEKLOV_VERSION_MINOR,
             STEKLOV_VERSION_PATCH);
    assert_string_equal(steklov_version(), version);
#if !STEKLOV_VERSION_AT_LEAST(0, 99, 99) || !STEKLOV_VERSION_AT_LEAST(1, 0, 0) ||                  \
    STEKLOV_VERSION_AT_LEAST(STEKLOV_VERSION_MAJOR, STEKLOV_VERSION_MINOR,                         \
                             STEKLOV_VERSION_PATCH + 1)
    fail_msg("STEKLOV_VERSION_AT_LEAST misjudges a version");
#endif
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_input_names_its_part),
        cmocka_unit_test(a_problem_without_a_solution_says_why),
        cmocka_unit_test(a_leaf_too_thin_for_double_precision_is_blamed_on_rounding),
        cmocka_unit_test(slowly_growing_modes_are_reported_and_only_those),
        cmocka_unit_test(the_header_and_the_library_have_one_version)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
