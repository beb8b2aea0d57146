/* Convergence in the leaf size h (section "Schroedinger Equation", Table 1).
 *
 * Equation  The harmonic oscillator of equations/harmonic.h.
 * Set-up    16 to 48 leaves a side, p = 4 to 12 (and 16 at the paper's size), and for the pair of
 *           order q, ceil(2 pi / h^(p/q)) steps.
 * Measured  The largest error at t = 2 pi, and its least-squares rate in h. That step makes the
 *           error in time h^p, and it hides the error in space. So a second study measures the
 *           error of space alone, which has order p - 2.
 */
#include "equations/harmonic.h"
#include "show.h"

#include <math.h>

static double leaf_size(int leaves)
{
    return (harmonic_oscillator.to - harmonic_oscillator.from) / leaves;
}

/* Case k, with the paper's steps. Given steps replace them, and each is taken on all meshes before
 * the next. */
static resolution case_of(experiment *run, const sweep *all, size_t k)
{
    if (all->steps.count > 0) {
        const size_t meshes = sweep_count(all) / all->steps.count;
        return sweep_case(all, k % meshes * all->steps.count + k / meshes);
    }
    resolution grid = sweep_case(all, k);
    const double dt = pow(leaf_size(grid.leaves), (double)grid.p / grid.order);
    const double steps = ceil(harmonic_oscillator.end / dt);
    if (steps > MAX_STEPS)
        experiment_fail(run, EXIT_BAD_USAGE,
                        "order %d with p = %d on %d leaves a side needs %.3g steps; give --steps",
                        grid.order, grid.p, grid.leaves, steps);
    grid.steps = (int)steps;
    return grid;
}

static void study_space_and_time(experiment *run, const sweep *all)
{
    FILE *table = experiment_table(run, NULL, "order,p,leaves,steps,error,h");
    for (size_t k = 0; k < sweep_count(all); k++) {
        const resolution grid = case_of(run, all, k);
        harmonic_error plain;
        harmonic_error extrapolated;
        harmonic_errors(run, grid, 1, &plain, &extrapolated);
        fprintf(table, "%d,%d,%d,%d,%.6e,%.15g\n", grid.order, grid.p, grid.leaves, grid.steps,
                plain.modulus, leaf_size(grid.leaves));
    }
    const bool fixed_steps = all->steps.count > 0;
    experiment_print(run, "The error with %s\n",
                     fixed_steps ? "the given steps" : "dt = h^(p/order)");
    show_table(run, table,
               (table_view){{"order", "p", fixed_steps ? "steps" : NULL}, "h", "error"});
}

static void study_space_alone(experiment *run, const sweep *all)
{
    FILE *table = experiment_table(run, "space", "p,leaves,error,h");
    for (size_t k = 0; k < sweep_count(all); k++) {
        const resolution grid = sweep_case(all, k);
        fprintf(table, "%d,%d,%.6e,%.15g\n", grid.p, grid.leaves,
                harmonic_space_error(run, grid.p, grid.leaves), leaf_size(grid.leaves));
    }
    experiment_print(run, "The error of space alone\n");
    show_table(run, table, (table_view){{"p"}, "h", "error"});
}

/* The nodes of the paper's first figure: 3 x 2 leaves with p = 7. */
static void write_example_mesh(experiment *run)
{
    const steklov_mesh_options options = {
        .size = sizeof options, .x = {.to = 3, .leaves = 3}, .y = {.to = 2, .leaves = 2}, .p = 7};
    steklov_mesh *mesh = NULL;
    experiment_require(run, steklov_mesh_create(&options, &mesh, &run->error));
    FILE *table = experiment_table(run, "mesh", "kind,x,y");
    for (size_t i = 0; i < steklov_mesh_node_count(mesh); i++)
        fprintf(table, "%s,%.15g,%.15g\n",
                i < steklov_mesh_interior_count(mesh) ? "interior" : "face",
                steklov_mesh_x(mesh)[i], steklov_mesh_y(mesh)[i]);
    steklov_mesh_destroy(mesh);
}

int main(int argc, char **argv)
{
    sweep paper = {
        .orders = {3, {3, 4, 5}}, .p = {5, {4, 6, 8, 10, 12}}, .leaves = {5, {16, 24, 32, 40, 48}}};
    sweep space = {.p = {3, {4, 6, 8}}, .leaves = {4, {24, 32, 48, 64}}};
    experiment run = {
        .name = "schrodinger_harmonic",
        .summary =
            "Schroedinger's equation with a harmonic potential: the rates in the leaf size h\n"
            "of Table 1, then the error of space alone, which --order or --steps leaves out.\n"
            "--size paper adds p = 16.",
    };
    const option parameters[] = {
        {ORDER_OPTION, .help = "orders of the Runge-Kutta pairs", .list = &paper.orders},
        {P_OPTION, .help = "nodes across a leaf", .list = &paper.p},
        {LEAVES_OPTION, .help = "leaves a side", .list = &paper.leaves},
        {STEPS_OPTION, .help = "steps on every mesh [2 pi / h^(p/order)]", .list = &paper.steps},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    if (options_given(run.options, "p"))
        space.p = paper.p;
    else if (run.paper_size)
        paper.p.values[paper.p.count++] = 16;
    if (options_given(run.options, "leaves"))
        space.leaves = paper.leaves;
    const bool with_space = !options_given(run.options, "order") && paper.steps.count == 0;

    for (size_t k = 0; k < sweep_count(&paper); k++)
        harmonic_plan(&run, case_of(&run, &paper, k), 1);
    if (with_space)
        for (size_t k = 0; k < sweep_count(&space); k++)
            harmonic_plan_space_error(&run, sweep_case(&space, k).p, sweep_case(&space, k).leaves);

    study_space_and_time(&run, &paper);
    if (with_space)
        study_space_alone(&run, &space);
    else
        results_omit(&run.results, "space");
    write_example_mesh(&run);
    return experiment_end(&run);
}
