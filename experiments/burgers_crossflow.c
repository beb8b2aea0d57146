/* Two shear flows that cross at right angles (section "Burgers' Equation in Two Dimensions").
 *
 * Equation  Burgers' equation of equations/burgers.h, with eps = 0.025.
 * Set-up    (u, v) = (s(y), -s(x)) at first and on the walls, s(z) = 8 z exp(-36 (z / width)^8);
 *           24 leaves a side, p = 24, order 5, dt = 1/200, to t = 0.75. The half-width is 0.5, as
 *           the paper's text describes. Its formula has 2, which diverges: --half-width 2.
 * Measured  Point values, the maximum principle and the quarter-turn symmetry.
 */
#include "equations/burgers.h"

#include <math.h>

static double stream(double z, double half_width)
{
    return 8 * z * exp(-36 * pow(z / half_width, 8));
}

static int stream_u(const steklov_points *at, double *values, void *half_width)
{
    for (size_t i = 0; i < at->count; i++)
        values[i] = stream(at->y[i], *(const double *)half_width);
    return 0;
}

static int stream_v(const steklov_points *at, double *values, void *half_width)
{
    for (size_t i = 0; i < at->count; i++)
        values[i] = -stream(at->x[i], *(const double *)half_width);
    return 0;
}

/* s' = 0 where 288 (z / width)^8 = 1, unless the wall comes first. */
static double stream_peak(double half_width)
{
    return stream(fmin(half_width * pow(288, -1.0 / 8), M_PI), half_width);
}

int main(int argc, char **argv)
{
    double half_width = 0.5;
    const steklov_function u = {.callback = stream_u, .user = &half_width};
    const steklov_function v = {.callback = stream_v, .user = &half_width};
    burgers_report reports[] = {{.t = 0.06}, {.t = 0.15}, {.t = 0.75}};
    burgers_flow flow = {
        .viscosity = 0.025,
        .initial = {u, v},
        .boundary = {u, v},
        .grid = {.order = 5, .p = 24, .leaves = 24},
        .dt = 1.0 / 200,
        .reports = reports,
        .report_count = COUNT(reports),
        .points = {2, .x = {0.1, -0.2}, .y = {0.2, 0.3}},
        .advice = "Explicit advection limits the step, and a wider stream is faster: try more "
                  "--steps, or a smaller --half-width. A mesh too coarse for the fronts diverges "
                  "at any step.",
    };
    experiment run = {
        .name = "burgers_crossflow",
        .summary =
            "Burgers' equation: two shear flows that cross, with dt = 1/200.\n"
            "Ends at t = 0.15, or at t = 0.75 with --size paper. The printed formula diverges:\n"
            "see --half-width 2.",
        .probe_range = M_PI,
    };
    const option parameters[] = {
        BURGERS_OPTIONS(flow),
        {"half-width", "of each stream", "W", .number = &half_width, .min = 0.01, .max = 100},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    if (flow.end == 0)
        flow.end = run.paper_size ? 0.75 : 0.15;
    flow.peak = stream_peak(half_width);
    reports[0].window = reports[1].window = fmin(1.6 * half_width, M_PI);

    burgers_run(&run, &flow);
    return experiment_end(&run);
}
