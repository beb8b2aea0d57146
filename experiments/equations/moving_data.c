#include "moving_data.h"

#include "measure.h"

#include <math.h>
#include <stdlib.h>

static int sine(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = sin(3 * at->x[i] + 12 * at->t);
    return 0;
}

/* u_t - u_xx of the sine. */
static int sine_forcing(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double phase = 3 * at->x[i] + 12 * at->t;
        values[i] = 12 * cos(phase) + 9 * sin(phase);
    }
    return 0;
}

static int front(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = 1 - tanh(1.25 * (at->x[i] - 1 - at->t)) / 2;
    return 0;
}

/* h = -u u_x. */
static int advection(const steklov_state *state, double *const *h, void *user)
{
    (void)user;
    for (size_t i = 0; i < state->at->count; i++)
        h[0][i] = -state->u[0][i] * state->ux[0][i];
    return 0;
}

/* u_t = viscosity u_xx + forcing + h, with initial and boundary data from the solution. */
typedef struct {
    const char *name;
    double viscosity;
    steklov_callback solution, forcing;
    steklov_term h;
    int fewest_steps;
} equation;

static const equation equations[] = {{"heat", 1, sine, sine_forcing, NULL, 4},
                                     {"front", 0.2, front, NULL, advection, 1}};

static const steklov_stepper_options schemes[] = {
    {.method = STEKLOV_RADAU, .stages = 3, .formulation = STEKLOV_SLOPE},
    {.method = STEKLOV_RADAU, .stages = 3, .formulation = STEKLOV_STAGE},
    {.method = STEKLOV_RADAU, .stages = 5, .formulation = STEKLOV_SLOPE},
    {.method = STEKLOV_RADAU, .stages = 5, .formulation = STEKLOV_STAGE},
    {.method = STEKLOV_RADAU, .stages = 7, .formulation = STEKLOV_SLOPE},
    {.method = STEKLOV_RADAU, .stages = 7, .formulation = STEKLOV_STAGE},
    {.method = STEKLOV_GAUSS, .stages = 3, .formulation = STEKLOV_SLOPE},
    {.method = STEKLOV_GAUSS, .stages = 4, .formulation = STEKLOV_SLOPE},
};

enum { STEP_SIZES = 5, RUNS = COUNT(equations) * COUNT(schemes) * STEP_SIZES };

/* Run k: each equation with each scheme and step size. The last varies fastest. */
static trial trial_at(size_t k)
{
    const equation *pde = &equations[k / STEP_SIZES / COUNT(schemes)];
    const steklov_function exact = {.callback = pde->solution};
    problem task = {
        .dimensions = 1,
        .from = 0,
        .to = 2,
        .end = 1,
        .op = {.c11 = {.real = pde->viscosity}},
        .equations = {{.initial = exact,
                       .forcing = {.callback = pde->forcing},
                       .boundary = {exact, exact}}},
        .stepper = schemes[k / STEP_SIZES % COUNT(schemes)],
    };
    task.stepper.h = pde->h;
    const int steps = pde->fewest_steps << k % STEP_SIZES;
    return (trial){pde->name, task, {.p = 18, .leaves = 4, .steps = steps}};
}

void moving_data_plan(experiment *run)
{
    for (size_t k = 0; k < RUNS; k++) {
        const trial next = trial_at(k);
        simulation_plan(run, &next.task, next.grid);
    }
}

static void write_error(experiment *run, const trial *one, FILE *table)
{
    simulation sim;
    simulation_start(&sim, run, &one->task, one->grid);
    simulation_advance(&sim, one->task.end);
    double *exact = simulation_sample(&sim, one->task.equations[0].initial.callback);
    const steklov_stepper_options *scheme = &sim.problem.stepper;
    fprintf(table, "%s,%s,%d,%s,%d,%.15g,%.6e\n", one->name, method_name(scheme->method),
            scheme->stages, formulation_name(scheme->formulation), one->grid.steps, scheme->dt,
            max_difference(sim.nodes, sim.u, exact));
    free(exact);
    simulation_stop(&sim);
}

FILE *moving_data_errors(experiment *run)
{
    FILE *table =
        experiment_table(run, "collocation", "problem,method,stages,formulation,steps,dt,error");
    for (size_t k = 0; k < RUNS; k++) {
        const trial next = trial_at(k);
        write_error(run, &next, table);
    }
    return table;
}
