/* Richardson extrapolation in time (section "Schroedinger Equation", Table 2).
 *
 * Equation  The harmonic oscillator of equations/harmonic.h.
 * Set-up    p = 12, and runs of 5, 10, ..., 160 steps. The paper has 60, 90 and 120 leaves a side
 * for the orders 3, 4 and 5; the quick size has 20, which leaves an error in space below 1e-10.
 * Measured  The largest error at t = 2 pi after k extrapolations of the first k + 1 runs, and that
 *           of each plain run. Table 2 lists the real part's, and its last column is the last plain
 * run.
 */
#include "equations/harmonic.h"

typedef struct {
    FILE *extrapolations, *runs;
} tables;

static void extrapolate(experiment *run, resolution grid, size_t count, tables out)
{
    harmonic_error plain[LIST_CAPACITY];
    harmonic_error extrapolated[LIST_CAPACITY];
    harmonic_errors(run, grid, count, plain, extrapolated);

    experiment_print(run, "\nOrder %d, %d leaves a side, p = %d\n", grid.order, grid.leaves,
                     grid.p);
    experiment_print(run, "%6s %10s %10s   %14s %10s %10s\n", "steps", "error", "real part",
                     "extrapolations", "error", "real part");
    for (size_t k = 0; k < count; k++, grid.steps *= 2) {
        fprintf(out.runs, "%d,%d,%.6e,%.6e,%d,%d\n", grid.order, grid.steps, plain[k].modulus,
                plain[k].real_part, grid.leaves, grid.p);
        fprintf(out.extrapolations, "%d,%zu,%.6e,%.6e,%d,%d,%d\n", grid.order, k,
                extrapolated[k].modulus, extrapolated[k].real_part, grid.leaves, grid.steps,
                grid.p);
        experiment_print(run, "%6d %10.3e %10.3e   %14zu %10.3e %10.3e\n", grid.steps,
                         plain[k].modulus, plain[k].real_part, k, extrapolated[k].modulus,
                         extrapolated[k].real_part);
    }
}

typedef struct {
    integer_list orders, p, leaves, steps;
} study;

/* Case k of all orders with all p on all meshes. With no meshes given, each order has its own. */
static resolution case_of(const experiment *run, const study *sweep, size_t k)
{
    const size_t meshes = sweep->leaves.count ? sweep->leaves.count : 1;
    resolution grid = {.order = sweep->orders.values[k / meshes / sweep->p.count],
                       .p = sweep->p.values[k / meshes % sweep->p.count],
                       .leaves = sweep->leaves.values[k % meshes],
                       .steps = sweep->steps.values[0]};
    if (sweep->leaves.count == 0)
        grid.leaves = run->paper_size ? 30 * (grid.order - 1) : 20;
    return grid;
}

int main(int argc, char **argv)
{
    study sweep = {
        .orders = {3, {3, 4, 5}}, .p = {1, {12}}, .steps = {6, {5, 10, 20, 40, 80, 160}}};
    experiment run = {
        .name = "richardson",
        .summary =
            "Schroedinger's equation with a harmonic potential: Richardson extrapolation in\n"
            "time, as in Table 2. The mesh has 20 leaves a side, or with --size paper 60, 90\n"
            "and 120 for the orders 3, 4 and 5.",
    };
    const option parameters[] = {
        {ORDER_OPTION, .help = "orders of the Runge-Kutta pairs", .list = &sweep.orders},
        {P_OPTION, .help = "nodes across a leaf", .list = &sweep.p},
        {LEAVES_OPTION, .help = "leaves a side", .list = &sweep.leaves},
        {STEPS_OPTION, .help = "steps, each twice the one before", .list = &sweep.steps},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    for (size_t k = 1; k < sweep.steps.count; k++)
        if (sweep.steps.values[k] != 2 * sweep.steps.values[k - 1])
            experiment_fail(&run, EXIT_BAD_USAGE,
                            "--steps must double each time, but %d follows %d",
                            sweep.steps.values[k], sweep.steps.values[k - 1]);

    const size_t cases =
        sweep.orders.count * sweep.p.count * (sweep.leaves.count ? sweep.leaves.count : 1);
    for (size_t k = 0; k < cases; k++)
        harmonic_plan(&run, case_of(&run, &sweep, k), sweep.steps.count);
    tables out;
    out.extrapolations =
        experiment_table(&run, NULL, "order,extrapolations,error,error_real,leaves,steps,p");
    out.runs = experiment_table(&run, "runs", "order,steps,error,error_real,leaves,p");
    experiment_print(&run,
                     "The error of each run, and of its extrapolation with all runs before it\n");
    for (size_t k = 0; k < cases; k++)
        extrapolate(&run, case_of(&run, &sweep, k), sweep.steps.count, out);
    return experiment_end(&run);
}
