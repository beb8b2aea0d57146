/* Order reduction from time-dependent boundary data (section "Time Dependent Boundary Conditions").
 *
 * Equation  u_t = u_xx - sin t on [0, 2], with u = cos t at both ends and everywhere.
 * Set-up    32 leaves, p = 32, dt = 1/2 to 1/64. The stage form gives its stages the data cos t;
 *           the slope form gives its slopes -sin t.
 * Measured  The largest error after one step and at t = 1, and its profile in x. The stage form
 *           grows a boundary layer that holds every pair to order 3; the slope form does not.
 */
#include "measure.h"
#include "show.h"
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

/* Steps to t, and writes the error there. */
static void measure_at(simulation *sim, double t, const char *horizon, tables out)
{
    simulation_advance(sim, t);
    double *exact = simulation_sample(sim, cosine);
    const double error = max_difference(sim->nodes, sim->u, exact);
    free(exact);

    const steklov_stepper_options *stepper = &sim->problem.stepper;
    char row[80];
    snprintf(row, sizeof row, "%s,%d,%s,%.15g", formulation_name(stepper->formulation),
             sim->resolution.order, horizon, stepper->dt);
    fprintf(out.errors, "%s,%.6e\n", row, error);
    write_profile(out.profiles, sim, row);
}

static void refine_in_time(experiment *run, steklov_formulation formulation, const sweep *all,
                           tables out)
{
    problem task = heat;
    task.stepper.formulation = formulation;
    for (size_t k = 0; k < sweep_count(all); k++) {
        simulation sim;
        simulation_start(&sim, run, &task, sweep_case(all, k));
        measure_at(&sim, sim.problem.stepper.dt, "one_step", out);
        measure_at(&sim, heat.end, "final", out);
        simulation_stop(&sim);
    }
}

int main(int argc, char **argv)
{
    sweep all = {.orders = {3, {3, 4, 5}},
                 .p = {1, {32}},
                 .leaves = {1, {32}},
                 .steps = {6, {2, 4, 8, 16, 32, 64}}};
    experiment run = {
        .name = "time_dependent_bc",
        .summary =
            "The heat equation with time-dependent boundary data: the stage form loses order,\n"
            "and the slope form keeps it. Both sizes are the same.",
    };
    const option parameters[] = {
        {ORDER_OPTION, .help = "orders of the Runge-Kutta pairs", .list = &all.orders},
        {STEPS_OPTION, .help = "steps to t = 1", .list = &all.steps},
        {P_OPTION, .help = "nodes across a leaf", .integer = all.p.values},
        {LEAVES_OPTION, .help = "leaves", .integer = all.leaves.values},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    simulation_plan_sweep(&run, &heat, &all); /* once for each form */
    simulation_plan_sweep(&run, &heat, &all);

    tables out;
    out.errors = experiment_table(&run, NULL, "formulation,order,horizon,dt,error");
    out.profiles = experiment_table(&run, "profiles", "formulation,order,horizon,dt,x,error");
    refine_in_time(&run, STEKLOV_STAGE, &all, out);
    refine_in_time(&run, STEKLOV_SLOPE, &all, out);
    show_table(&run, out.errors, (table_view){{"formulation", "order", "horizon"}, "dt", "error"});
    return experiment_end(&run);
}
