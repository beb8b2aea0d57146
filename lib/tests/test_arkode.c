/* SUNDIALS ARKODE steps the same semi-discrete system, with its own tables and its own solver:
 * u' = (A u + f) / kappa implicitly and -u u_x / kappa explicitly, at the interior nodes. */
#include "assembled.h"

#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

static const double DT = 0.05, END = 1;

typedef struct {
    const problem *p;
    assembled a;
    double complex *reduced;
} ode;

static int implicit_part(double t, N_Vector y, N_Vector slope, void *user)
{
    const ode *o = user;
    const size_t n = o->a.interior;
    double *f = new_array(o->p->length);
    assert_ok(steklov_operator_load(o->p->op, &o->p->equation.forcing, NULL, t, f, &error));
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            f[i] += creal(o->reduced[i + n * j]) * N_VGetArrayPointer(y)[j];
        N_VGetArrayPointer(slope)[i] = f[i] / creal(o->p->kappa);
    }
    free(f);
    return 0;
}

static int explicit_part(double t, N_Vector y, N_Vector slope, void *user)
{
    (void)t;
    const ode *o = user;
    double complex *whole = new_complex_array(o->a.size);
    double *u = new_array(o->a.size), *ux = new_array(o->a.size);
    for (size_t i = 0; i < o->a.interior; i++)
        whole[i] = N_VGetArrayPointer(y)[i];
    solve_assembled(&o->a, 1, 0, 1, whole);
    for (size_t i = 0; i < o->a.size; i++)
        u[i] = creal(whole[i]);
    assert_ok(steklov_field_derivative(o->p->mesh, STEKLOV_REAL, u, STEKLOV_X, ux, &error));
    for (size_t i = 0; i < o->a.interior; i++)
        N_VGetArrayPointer(slope)[i] = -u[i] * ux[i] / creal(o->p->kappa);
    free(ux), free(u), free(whole);
    return 0;
}

static int jacobian(double t, N_Vector y, N_Vector slope, SUNMatrix matrix, void *user, N_Vector a,
                    N_Vector b, N_Vector c)
{
    (void)t, (void)y, (void)slope, (void)a, (void)b, (void)c;
    const ode *o = user;
    for (size_t k = 0; k < o->a.interior * o->a.interior; k++)
        SUNDenseMatrix_Data(matrix)[k] = creal(o->reduced[k] / o->p->kappa);
    return 0;
}

static void step_with_arkode(ode *o, int order, double *u)
{
    const ARKODE_DIRKTableID implicit[] = {
        ARKODE_ARK324L2SA_DIRK_4_2_3, ARKODE_ARK436L2SA_DIRK_6_3_4, ARKODE_ARK548L2SA_DIRK_8_4_5};
    const ARKODE_ERKTableID explicit[] = {ARKODE_ARK324L2SA_ERK_4_2_3, ARKODE_ARK436L2SA_ERK_6_3_4,
                                          ARKODE_ARK548L2SA_ERK_8_4_5};
    const sunindextype n = (sunindextype)o->a.interior;
    SUNContext context = NULL;
    assert_int_equal(SUNContext_Create(0, &context), 0);
    N_Vector y = N_VMake_Serial(n, u, context);
    SUNMatrix matrix = SUNDenseMatrix(n, n, context);
    SUNLinearSolver solver = SUNLinSol_Dense(y, matrix, context);
    void *arkode = ARKStepCreate(explicit_part, implicit_part, 0, y, context);
    double reached = 0;
    assert_false(ARKStepSetUserData(arkode, o) ||
                 ARKStepSetTableNum(arkode, implicit[order - 3], explicit[order - 3]) ||
                 ARKStepSetLinearSolver(arkode, solver, matrix) ||
                 ARKStepSetJacFn(arkode, jacobian) || ARKStepSetLinear(arkode, 0) ||
                 ARKStepSetFixedStep(arkode, DT));
    for (long step = 0; step < lround(END / DT); step++)
        assert_int_equal(ARKStepEvolve(arkode, 2 * END, y, &reached, ARK_ONE_STEP), 0);
    assert_near(reached, END, 1e-14);
    ARKStepFree(&arkode);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(y);
    SUNContext_Free(&context);
}

static int advection_in_x(const steklov_state *state, double *const *h, void *user)
{
    (void)user;
    for (size_t i = 0; i < state->at->count; i++)
        h[0][i] = -state->u[0][i] * state->ux[0][i];
    return 0;
}

TEST(fixed_steps_agree_to_1e_10)
{
    problem p = {.grid = {.x = {0, 2, 3}, .y = {0, 1, 2}, .p = 6},
                 .family = GENERAL,
                 .kappa = 3,
                 .rate = 2 * I,
                 .condition = {STEKLOV_NEUMANN, STEKLOV_DIRICHLET, STEKLOV_ROBIN}};
    open_problem(&p);
    memset(p.equation.boundary, 0, sizeof p.equation.boundary);
    memset(p.equation.boundary_rate, 0, sizeof p.equation.boundary_rate);
    ode o = {&p, assemble(&p), NULL};
    o.reduced = reduced_operator(&o.a);
    for (int k = 0; k < 6; k++) {
        const steklov_stepper_options options = {.size = sizeof options,
                                                 .equations = &p.equation,
                                                 .h = advection_in_x,
                                                 .order = 3 + k / 2,
                                                 .formulation = (steklov_formulation)(k % 2),
                                                 .dt = DT};
        steklov_stepper *stepper = NULL;
        double *ours = new_array(p.length), *theirs = new_array(p.length);
        assert_ok(steklov_stepper_create(&options, &stepper, &error));
        assert_ok(steklov_stepper_advance(stepper, 0, theirs, &error));
        assert_ok(steklov_stepper_advance(stepper, END, ours, &error));
        step_with_arkode(&o, options.order, theirs);
        assert_below(largest_difference(o.a.interior, ours, theirs), 1e-10);
        steklov_stepper_destroy(stepper);
        free(ours), free(theirs);
    }
    free(o.reduced), free(o.a.entries);
    close_problem(&p);
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {cmocka_unit_test(fixed_steps_agree_to_1e_10)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
