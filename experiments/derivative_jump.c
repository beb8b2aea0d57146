/* Why the slope form needs a penalty (section "Neumann Data Correction in the Slope Formulation").
 *
 * Equation  u_t = u_xx on [0, 2], with u = 0 at both ends and u = 1 - |x - 1| at first.
 * Set-up    Two leaves that meet at the kink, p = 16, order 4, the slope form, to t = 1.
 * Measured  u(1, 1) against the Fourier series. Without the penalty on the jump of u_x the hat
 * never moves; with it, the error falls at first order in dt.
 */
#include "measure.h"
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

/* Writes the profile at t = 1, and returns u(1, 1). */
static double solve(experiment *run, bool penalty, resolution grid, FILE *profiles)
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
    for (int k = 0; k < POINTS; k++)
        fprintf(profiles, "%s,%d,%d,%g,%.10g,%.10g\n", penalty ? "on" : "off", grid.order,
                grid.steps, x[k], u[k], fourier_series(x[k], heat.end));
    const double middle = u[MIDDLE];
    free(u);
    return middle;
}

static void refine_in_time(experiment *run, bool penalty, resolution grid,
                           const integer_list *steps, tables out)
{
    const char *label = penalty ? "on" : "off";
    rate_tracker previous = {0};
    experiment_print(run, "\n");
    for (size_t k = 0; k < steps->count; k++) {
        grid.steps = steps->values[k];
        const double dt = heat.end / grid.steps;
        const double value = solve(run, penalty, grid, out.profiles);
        const double error = fabs(value - fourier_series(1, heat.end));
        fprintf(out.values, "%s,%d,%d,%.15g,%.15g,%.6e\n", label, grid.order, grid.steps, dt, value,
                error);
        experiment_print(run, "%7s %5d %6d %13.10f %10.3e %6s\n", label, grid.order, grid.steps,
                         value, error, next_rate(&previous, dt, error).text);
    }
}

int main(int argc, char **argv)
{
    integer_list orders = {1, {4}};
    integer_list steps = {5, {10, 20, 40, 80, 160}};
    resolution grid = {.p = 16, .leaves = 2};
    experiment run = {
        .name = "derivative_jump",
        .summary = "The heat equation from a hat function: the slope form keeps the kink for ever\n"
                   "unless its jump is penalised. Both sizes are the same.",
    };
    const option parameters[] = {
        {ORDER_OPTION, .help = "orders of the Runge-Kutta pairs", .list = &orders},
        {STEPS_OPTION, .help = "steps to t = 1", .list = &steps},
        {P_OPTION, .help = "nodes across a leaf", .integer = &grid.p},
        {LEAVES_OPTION, .help = "leaves; an even number puts the kink on a face",
         .integer = &grid.leaves},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    for (int penalty = 0; penalty <= 1; penalty++)
        simulation_plan_each(&run, &heat, grid, &orders, &steps);

    tables out;
    out.values = experiment_table(&run, NULL, "penalty,order,steps,dt,value,error");
    out.profiles = experiment_table(&run, "profiles", "penalty,order,steps,x,u,exact");
    experiment_print(&run, "The Fourier series gives u(1, 1) = %.10f\n\n",
                     fourier_series(1, heat.end));
    experiment_print(&run, "%7s %5s %6s %13s %10s %6s\n", "penalty", "order", "steps", "u(1, 1)",
                     "error", "rate");
    for (int penalty = 0; penalty <= 1; penalty++)
        for (size_t o = 0; o < orders.count; o++) {
            grid.order = orders.values[o];
            refine_in_time(&run, penalty, grid, &steps, out);
        }
    return experiment_end(&run);
}
