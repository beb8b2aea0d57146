/* A problem with no known solution (section "Schroedinger Equation", Table 3).
 *
 * Equation  i u_t = -(u_xx + u_yy) / 2 + V u on [-6, 6]^2, V = 1 - exp(-(x + 0.9 y)^4), with u = 0
 *           on the boundary and u = 3 sin x sin y exp(-(x^2 + y^2)) at first.
 * Set-up    p = 8 and 10 on 2 to 32 leaves a side, against a reference with p = 12 on 32. All runs
 *           take the same 400 fifth-order steps to t = 4, so that the error in time cancels.
 * Measured  The largest error over each run's own nodes, also relative to the reference's largest
 *           modulus there, which is what Table 3 lists. The reference gives point values and |u|.
 */
#include "measure.h"
#include "sampling.h"
#include "show.h"

#include <math.h>
#include <stdlib.h>

static int potential(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        values[2 * i] = 1 - exp(-pow(at->x[i] + 0.9 * at->y[i], 4));
        values[2 * i + 1] = 0;
    }
    return 0;
}

static int quadrupole(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double x = at->x[i];
        const double y = at->y[i];
        values[2 * i] = 3 * sin(x) * sin(y) * exp(-(x * x + y * y));
        values[2 * i + 1] = 0;
    }
    return 0;
}

static const problem channel = {
    .dimensions = 2,
    .from = -6,
    .to = 6,
    .end = 4,
    .op = {.scalar = STEKLOV_COMPLEX,
           .c11 = {.real = -0.5},
           .c22 = {.real = -0.5},
           .c = {.callback = potential}},
    .equations = {{.kappa = {.imag = 1}, .initial = {.callback = quadrupole}}},
    .stepper = {.limit = 100, .concurrent = 1}, /* |u| stays below 1 */
};

static void write_snapshot(FILE *table, const simulation *sim, size_t frame)
{
    pixel_grid pixels = pixel_grid_create(sim->run, channel.to, 240);
    double *u = simulation_evaluate(sim, sim->u, pixels.count, pixels.x, pixels.y);
    for (size_t i = 0; i < pixels.count; i++)
        fprintf(table, "%zu,%.15g,%.6g,%.6g,%.4g\n", frame, sim->t, pixels.x[i], pixels.y[i],
                hypot(u[2 * i], u[2 * i + 1]));
    free(u);
    pixel_grid_destroy(&pixels);
}

static void advance_reference(simulation *reference)
{
    const double times[] = {0, 1.07, 1.68, channel.end};
    const point_list points = {2, .x = {0, 1}, .y = {0, -1}};
    FILE *snapshots = experiment_table(reference->run, "snapshots", "frame,t,x,y,modulus");
    for (size_t frame = 0; frame < COUNT(times); frame++) {
        simulation_advance(reference, times[frame]);
        write_snapshot(snapshots, reference, frame);
    }
    write_points(point_table(reference->run, "points"), reference, 0, &points);
    write_probes(reference);
}

static void compare(const simulation *reference, resolution grid, FILE *table)
{
    simulation sim;
    if (grid.p >= reference->resolution.p && grid.leaves >= reference->resolution.leaves)
        experiment_warn(reference->run,
                        "p = %d on %d leaves is no coarser than the reference, so its row shows no "
                        "error of its own; raise --reference-p",
                        grid.p, grid.leaves);
    simulation_start(&sim, reference->run, &channel, grid);
    simulation_advance(&sim, channel.end);
    double *expected = simulation_evaluate(reference, reference->u, sim.nodes,
                                           steklov_mesh_x(sim.mesh), steklov_mesh_y(sim.mesh));
    const double error = max_complex_difference(sim.nodes, sim.u, expected);
    const double relative = error / max_modulus(sim.nodes, expected);
    free(expected);
    simulation_stop(&sim);

    const double h = (channel.to - channel.from) / grid.leaves;
    fprintf(table, "%d,%d,%.6e,%.6e,%.15g\n", grid.p, grid.leaves, error, relative, h);
}

int main(int argc, char **argv)
{
    sweep all = {.p = {2, {8, 10}}, .leaves = {5, {2, 4, 8, 16, 32}}};
    resolution finest = {.order = 5, .p = 12, .leaves = 32, .steps = 400};
    experiment run = {
        .name = "schrodinger_nonanalytic",
        .summary =
            "Schroedinger's equation with no known solution: the errors of Table 3 against a\n"
            "finer reference run, which also answers --probe. Both sizes are the same.",
        .probe_range = channel.to,
    };
    const option parameters[] = {
        {P_OPTION, .help = "nodes across a leaf", .list = &all.p},
        {LEAVES_OPTION, .help = "leaves a side", .list = &all.leaves},
        {ORDER_OPTION, .help = "order of the Runge-Kutta pair, in every run",
         .integer = &finest.order},
        {STEPS_OPTION, .help = "steps to t = 4, in every run", .integer = &finest.steps},
        {"reference-p", "p of the reference", .integer = &finest.p, .min = 4, .max = 64},
        {"reference-leaves", "its leaves a side", .integer = &finest.leaves, .min = 1,
         .max = 10000},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    all.orders = (integer_list){1, {finest.order}};
    all.steps = (integer_list){1, {finest.steps}};
    simulation_plan(&run, &channel, finest);
    simulation_plan_sweep(&run, &channel, &all);

    FILE *table = experiment_table(&run, NULL, "p,leaves,error,error_relative,h");
    simulation reference;
    simulation_start(&reference, &run, &channel, finest);
    advance_reference(&reference);
    for (size_t k = 0; k < sweep_count(&all); k++)
        compare(&reference, sweep_case(&all, k), table);
    simulation_stop(&reference);

    experiment_print(&run, "The error at t = %g against p = %d on %d leaves a side\n", channel.end,
                     finest.p, finest.leaves);
    show_table(&run, table, (table_view){{"p"}, "h", "error_relative"});
    return experiment_end(&run);
}
