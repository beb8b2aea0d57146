/* Richardson extrapolation in time (section "Schroedinger Equation", Table 2).
 *
 * Equation  The harmonic oscillator of equations/harmonic.h.
 * Set-up    p = 12, and runs of 5, 10, ..., 160 steps. The paper has 60, 90 and 120 leaves a side
 *           for the orders 3, 4 and 5; the quick size has 20, which leaves an error in space below
 *           1e-10.
 * Measured  The largest error at t = 2 pi after k extrapolations of the first k + 1 runs, and that
 *           of each plain run. Table 2 lists the real part's, and its last column is the last plain
 *           run.
 */
#include "equations/harmonic.h"
#include "show.h"

typedef struct {
    FILE *extrapolations, *runs;
} tables;

static void extrapolate(experiment *run, resolution grid, size_t count, tables out)
{
    harmonic_error plain[LIST_CAPACITY];
    harmonic_error extrapolated[LIST_CAPACITY];
    harmonic_errors(run, grid, count, plain, extrapolated);

    for (size_t k = 0; k < count; k++, grid.steps *= 2) {
        fprintf(out.runs, "%d,%d,%.6e,%.6e,%d,%d\n", grid.order, grid.steps, plain[k].modulus,
                plain[k].real_part, grid.leaves, grid.p);
        fprintf(out.extrapolations, "%d,%zu,%.6e,%.6e,%d,%d,%d\n", grid.order, k,
                extrapolated[k].modulus, extrapolated[k].real_part, grid.leaves, grid.steps,
                grid.p);
    }
}

/* Case k, with the steps of its first run. With no meshes given, each order has its own. */
static resolution first_run(const experiment *run, const sweep *all, size_t k, int steps)
{
    resolution grid = sweep_case(all, k);
    grid.steps = steps;
    if (grid.leaves == 0)
        grid.leaves = run->paper_size ? 30 * (grid.order - 1) : 20;
    return grid;
}

int main(int argc, char **argv)
{
    sweep all = {.orders = {3, {3, 4, 5}}, .p = {1, {12}}};
    integer_list steps = {6, {5, 10, 20, 40, 80, 160}};
    experiment run = {
        .name = "richardson",
        .summary =
            "Schroedinger's equation with a harmonic potential: Richardson extrapolation in\n"
            "time, as in Table 2. The mesh has 20 leaves a side, or with --size paper 60, 90\n"
            "and 120 for the orders 3, 4 and 5.",
    };
    const option parameters[] = {
        {ORDER_OPTION, .help = "orders of the Runge-Kutta pairs", .list = &all.orders},
        {P_OPTION, .help = "nodes across a leaf", .list = &all.p},
        {LEAVES_OPTION, .help = "leaves a side", .list = &all.leaves},
        {STEPS_OPTION, .help = "steps, each twice the one before", .list = &steps},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    for (size_t k = 1; k < steps.count; k++)
        if (steps.values[k] != 2 * steps.values[k - 1])
            experiment_fail(&run, EXIT_BAD_USAGE,
                            "--steps must double each time, but %d follows %d", steps.values[k],
                            steps.values[k - 1]);
    for (size_t k = 0; k < sweep_count(&all); k++)
        harmonic_plan(&run, first_run(&run, &all, k, steps.values[0]), steps.count);

    tables out;
    out.extrapolations =
        experiment_table(&run, NULL, "order,extrapolations,error,error_real,leaves,steps,p");
    out.runs = experiment_table(&run, "runs", "order,steps,error,error_real,leaves,p");
    for (size_t k = 0; k < sweep_count(&all); k++)
        extrapolate(&run, first_run(&run, &all, k, steps.values[0]), steps.count, out);

    const table_view by_mesh = {.series = {"order", "p", "leaves"}};
    experiment_print(&run, "The error of each run\n");
    show_table(&run, out.runs, by_mesh);
    experiment_print(&run, "The error of its extrapolation with all runs before it\n");
    show_table(&run, out.extrapolations, by_mesh);
    return experiment_end(&run);
}
