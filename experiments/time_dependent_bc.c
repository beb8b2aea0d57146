/* Order reduction from time-dependent boundary data (section "Time Dependent Boundary Conditions").
 *
 * Equation  u_t = u_xx - sin t on [0, 2], with u = cos t at both ends and everywhere.
 * Set-up    32 leaves, p = 32, dt = 1/2 to 1/64. The stage form gives its stages the data cos t;
 *           the slope form gives its slopes -sin t.
 * Measured  The largest error after one step and at t = 1, and its profile in x. The stage form
 *           grows a boundary layer that holds every pair to order 3; the slope form does not.
 */
#include "measure.h"
#include "simulation.h"

#include <math.h>
#include <stdlib.h>

static int cosine(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = cos(at->t);
    return 0;
}

static int minus_sine(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = -sin(at->t);
    return 0;
}

static const problem heat = {
    .dimensions = 1,
    .from = 0,
    .to = 2,
    .end = 1,
    .op = {.c11 = {.real = 1}},
    .equations = {{.initial = {.callback = cosine},
                   .forcing = {.callback = minus_sine},
                   .boundary = {{.callback = cosine}, {.callback = cosine}},
                   .boundary_rate = {{.callback = minus_sine}, {.callback = minus_sine}}}},
    .stepper = {.limit = 100, .concurrent = 1}, /* |u| stays below 1 */
};

typedef struct {
    FILE *errors, *profiles;
} tables;

/* `row` is the start of each line. The points crowd towards the ends, where the layers are. */
static void write_profile(FILE *table, const simulation *sim, const char *row)
{
    enum { POINTS = 201 };
    double x[POINTS];
    for (int k = 0; k < POINTS; k++)
        x[k] = 1 - cos(M_PI * k / (POINTS - 1));
    double *u = simulation_evaluate(sim, sim->u, POINTS, x, NULL);
    for (int k = 0; k < POINTS; k++)
        fprintf(table, "%s,%.6g,%.6e\n", row, x[k], u[k] - cos(sim->t));
    free(u);
}

static double error_at(simulation *sim, double t, const char *form, const char *horizon, tables out)
{
    simulation_advance(sim, t);
    double *exact = simulation_sample(sim, cosine);
    const double error = max_difference(sim->nodes, sim->u, exact);
    free(exact);

    char row[80];
    snprintf(row, sizeof row, "%s,%d,%s,%.15g", form, sim->resolution.order, horizon,
             sim->problem.stepper.dt);
    fprintf(out.errors, "%s,%.6e\n", row, error);
    write_profile(out.profiles, sim, row);
    return error;
}

static void refine_in_time(experiment *run, steklov_formulation formulation, resolution grid,
                           const integer_list *steps, tables out)
{
    const char *form = formulation == STEKLOV_STAGE ? "stage" : "slope";
    problem task = heat;
    task.stepper.formulation = formulation;
    rate_tracker local = {0};
    rate_tracker global = {0};
    experiment_print(run, "\n");
    for (size_t k = 0; k < steps->count; k++) {
        grid.steps = steps->values[k];
        const double dt = heat.end / grid.steps;
        simulation sim;
        simulation_start(&sim, run, &task, grid);
        const double first = error_at(&sim, dt, form, "one_step", out);
        const double last = error_at(&sim, heat.end, form, "final", out);
        simulation_stop(&sim);
        experiment_print(run, "%5s %5d %9g %10.3e %6s %10.3e %6s\n", form, grid.order, dt, first,
                         next_rate(&local, dt, first).text, last,
                         next_rate(&global, dt, last).text);
    }
}

int main(int argc, char **argv)
{
    integer_list orders = {3, {3, 4, 5}};
    integer_list steps = {6, {2, 4, 8, 16, 32, 64}};
    resolution grid = {.p = 32, .leaves = 32};
    experiment run = {
        .name = "time_dependent_bc",
        .summary =
            "The heat equation with time-dependent boundary data: the stage form loses order,\n"
            "and the slope form keeps it. Both sizes are the same.",
    };
    const option parameters[] = {
        {ORDER_OPTION, .help = "orders of the Runge-Kutta pairs", .list = &orders},
        {STEPS_OPTION, .help = "steps to t = 1", .list = &steps},
        {P_OPTION, .help = "nodes across a leaf", .integer = &grid.p},
        {LEAVES_OPTION, .help = "leaves", .integer = &grid.leaves},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    const steklov_formulation forms[] = {STEKLOV_STAGE, STEKLOV_SLOPE};
    for (size_t f = 0; f < COUNT(forms); f++)
        simulation_plan_each(&run, &heat, grid, &orders, &steps);

    tables out;
    out.errors = experiment_table(&run, NULL, "formulation,order,horizon,dt,error");
    out.profiles = experiment_table(&run, "profiles", "formulation,order,horizon,dt,x,error");
    experiment_print(&run, "%5s %5s %9s %10s %6s %10s %6s\n", "form", "order", "dt", "one step",
                     "rate", "t = 1", "rate");
    for (size_t f = 0; f < COUNT(forms); f++)
        for (size_t o = 0; o < orders.count; o++) {
            grid.order = orders.values[o];
            refine_in_time(&run, forms[f], grid, &steps, out);
        }
    return experiment_end(&run);
}
