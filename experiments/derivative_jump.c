/* Why the slope form needs a penalty (section "Neumann Data Correction in the Slope Formulation").
 *
 * Equation  u_t = u_xx on [0, 2], with u = 0 at both ends and u = 1 - |x - 1| at first.
 * Set-up    Two leaves that meet at the kink, p = 16, order 4, the slope form, to t = 1.
 * Measured  u(1, 1) against the Fourier series. Without the penalty on the jump of u_x the hat
 *           never moves; with it, the error falls at first order in dt.
 */
#include "show.h"
#include "simulation.h"

#include <math.h>
#include <stdlib.h>

static int hat(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = 1 - fabs(at->x[i] - 1);
    return 0;
}

/* The sum over k = pi/2, 3 pi/2, ... of 2 cos(k (x - 1)) exp(-k^2 t) / k^2, for t > 0. */
static double fourier_series(double x, double t)
{
    double sum = 0;
    for (int n = 1;; n += 2) {
        const double k = n * M_PI / 2;
        const double amplitude = 2 * exp(-k * k * t) / (k * k);
        if (amplitude < 1e-20)
            return sum;
        sum += amplitude * cos(k * (x - 1));
    }
}

static const problem heat = {
    .dimensions = 1,
    .from = 0,
    .to = 2,
    .end = 1,
    .op = {.c11 = {.real = 1}},
    .equations = {{.initial = {.callback = hat}}},
    .stepper = {.keep_kinks = 1, .limit = 100}, /* u stays between 0 and 1 */
};

typedef struct {
    FILE *values, *profiles;
} tables;

/* Writes u(1, 1), and the profile at t = 1. */
static void solve(experiment *run, bool penalty, resolution grid, tables out)
{
    enum { POINTS = 101, MIDDLE = POINTS / 2 };
    double x[POINTS];
    for (int k = 0; k < POINTS; k++)
        x[k] = (double)k / MIDDLE;
    problem task = heat;
    task.stepper.no_penalty = !penalty;

    simulation sim;
    simulation_start(&sim, run, &task, grid);
    simulation_advance(&sim, heat.end);
    double *u = simulation_evaluate(&sim, sim.u, POINTS, x, NULL);
    simulation_stop(&sim);

    const char *label = penalty ? "on" : "off";
    fprintf(out.values, "%s,%d,%d,%.15g,%.15g,%.6e\n", label, grid.order, grid.steps,
            heat.end / grid.steps, u[MIDDLE], fabs(u[MIDDLE] - fourier_series(1, heat.end)));
    for (int k = 0; k < POINTS; k++)
        fprintf(out.profiles, "%s,%d,%d,%g,%.10g,%.10g\n", label, grid.order, grid.steps, x[k],
                u[k], fourier_series(x[k], heat.end));
    free(u);
}

int main(int argc, char **argv)
{
    sweep all = {.orders = {1, {4}},
                 .p = {1, {16}},
                 .leaves = {1, {2}},
                 .steps = {5, {10, 20, 40, 80, 160}}};
    experiment run = {
        .name = "derivative_jump",
        .summary = "The heat equation from a hat function: the slope form keeps the kink for ever\n"
                   "unless its jump is penalised. Both sizes are the same.",
    };
    const option parameters[] = {
        {ORDER_OPTION, .help = "orders of the Runge-Kutta pairs", .list = &all.orders},
        {STEPS_OPTION, .help = "steps to t = 1", .list = &all.steps},
        {P_OPTION, .help = "nodes across a leaf", .integer = all.p.values},
        {LEAVES_OPTION, .help = "leaves; an even number puts the kink on a face",
         .integer = all.leaves.values},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    for (int penalty = 0; penalty <= 1; penalty++)
        simulation_plan_sweep(&run, &heat, &all);

    tables out;
    out.values = experiment_table(&run, NULL, "penalty,order,steps,dt,value,error");
    out.profiles = experiment_table(&run, "profiles", "penalty,order,steps,x,u,exact");
    for (int penalty = 0; penalty <= 1; penalty++)
        for (size_t k = 0; k < sweep_count(&all); k++)
            solve(&run, penalty, sweep_case(&all, k), out);
    experiment_print(&run, "The Fourier series gives u(1, 1) = %.10f\n\n",
                     fourier_series(1, heat.end));
    show_table(&run, out.values, (table_view){{"penalty", "order"}, "dt", "error"});
    return experiment_end(&run);
}
