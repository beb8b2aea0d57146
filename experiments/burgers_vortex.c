/* A vortex that spreads and steepens into a front (section "Burgers' Equation in Two Dimensions").
 *
 * Equation  Burgers' equation of equations/burgers.h, with eps = 0.005.
 * Set-up    (u, v) = 5 (-y, x) exp(-3 r^2) at first, and 0 on the walls; 24 leaves a side, p = 24,
 *           order 5, to t = 5. The step is 1/160: with the printed 1/80 the explicit advection
 *           diverges, as --end 1 --steps 80 shows.
 * Measured  Point values, the maximum principle, and the quarter-turn and radial symmetries.
 */
#include "equations/burgers.h"

#include <math.h>

int main(int argc, char **argv)
{
    const burgers_report reports[] = {{0.5, 1.6}, {1, 1.6}, {2, 0}, {5, M_PI}};
    burgers_flow flow = burgers_vortex();
    flow.reports = reports;
    flow.report_count = COUNT(reports);
    flow.points = (point_list){2, .x = {0.5, 0.3}, .y = {0.25, -0.7}};
    flow.advice = "Explicit advection limits the step: try more --steps (dt = 1/160 works on the "
                  "default mesh), --order 4, a --tolerance, or --nonlinear iterated. A mesh too "
                  "coarse for the front diverges at any step.";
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
