/* A vortex that spreads and steepens into a front (section "Burgers' Equation in Two Dimensions").
 *
 * Equation  Burgers' equation of problems/burgers.h, with eps = 0.005.
 * Set-up    (u, v) = 5 (-y, x) exp(-3 r^2) at first, and 0 on the walls; 24 leaves a side, p = 24,
 *           order 5, to t = 5. The step is 1/160: with the printed 1/80 the explicit advection
 *           diverges, as --end 1 --steps 80 shows.
 * Measured  Point values, the maximum principle, and the quarter-turn and radial symmetries.
 */
#include "problems/burgers.h"

#include <math.h>

static double angular_velocity(double x, double y)
{
    return 5 * exp(-3 * (x * x + y * y));
}

static int initial_u(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = -at->y[i] * angular_velocity(at->x[i], at->y[i]);
    return 0;
}

static int initial_v(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = at->x[i] * angular_velocity(at->x[i], at->y[i]);
    return 0;
}

int main(int argc, char **argv)
{
    const burgers_report reports[] = {{0.5, 1.6}, {1, 1.6}, {2, 0}, {5, M_PI}};
    const double fastest_radius = 1 / sqrt(6);
    burgers_flow flow = {
        .viscosity = 0.005,
        .initial = {{.callback = initial_u}, {.callback = initial_v}},
        .peak = fastest_radius * angular_velocity(fastest_radius, 0),
        .radial = true,
        .grid = {.order = 5, .p = 24, .leaves = 24},
        .dt = 1.0 / 160,
        .reports = reports,
        .report_count = COUNT(reports),
        .points = {2, .x = {0.5, 0.3}, .y = {0.25, -0.7}},
        .advice =
            "Explicit advection limits the step: try more --steps (dt = 1/160 works on the "
            "default mesh), or --order 4. A mesh too coarse for the front diverges at any step.",
    };
    experiment run = {
        .name = "burgers_vortex",
        .summary = "Burgers' equation: a vortex that steepens into a front, with dt = 1/160.\n"
                   "Ends at t = 1, or at t = 5 with --size paper. The printed dt = 1/80 diverges:\n"
                   "see --end 1 --steps 80.",
        .probe_range = M_PI,
    };
    const option parameters[] = {BURGERS_OPTIONS(flow)};
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    if (flow.end == 0)
        flow.end = run.paper_size ? 5 : 1;

    burgers_run(&run, &flow);
    return experiment_end(&run);
}
