/* Convergence in the leaf size h (section "Schroedinger Equation", Table 1).
 *
 * Equation  The harmonic oscillator of equations/harmonic.h.
 * Set-up    16 to 48 leaves a side, p = 4 to 12 (and 16 at the paper's size), and for the pair of
 *           order q, ceil(2 pi / h^(p/q)) steps.
 * Measured  The largest error at t = 2 pi, and its least-squares rate in h. That step makes the
 *           error in time h^p, and it hides the error in space. So a second study measures the
 *           error of space alone, which has order p - 2.
 */
#include "measure.h"
#include "equations/harmonic.h"

#include <math.h>

typedef struct {
    integer_list orders, p, leaves;
} study;

static double leaf_size(int leaves)
{
    return (harmonic_oscillator.to - harmonic_oscillator.from) / leaves;
}

/* No steps means the paper's. */
static resolution with_steps(experiment *run, resolution grid)
{
    if (grid.steps > 0)
        return grid;
    const double dt = pow(leaf_size(grid.leaves), (double)grid.p / grid.order);
    const double steps = ceil(harmonic_oscillator.end / dt);
    if (steps > MAX_STEPS)
        experiment_fail(run, EXIT_BAD_USAGE,
                        "order %d with p = %d on %d leaves a side needs %.3g steps; give --steps",
                        grid.order, grid.p, grid.leaves, steps);
    grid.steps = (int)steps;
    return grid;
}

static void print_heading(experiment *run, const char *columns, const integer_list *leaves)
{
    experiment_print(run, "%9s", columns);
    for (size_t n = 0; n < leaves->count; n++)
        experiment_print(run, " %3d leaves", leaves->values[n]);
    experiment_print(run, " %6s\n", "rate");
}

static void print_errors(experiment *run, const integer_list *leaves, const double *errors)
{
    double h[LIST_CAPACITY];
    for (size_t n = 0; n < leaves->count; n++) {
        h[n] = leaf_size(leaves->values[n]);
        experiment_print(run, " %10.3e", errors[n]);
    }
    experiment_print(run, " %6s\n", format_rate(fitted_rate(leaves->count, h, errors)).text);
}

static void refine_leaves(experiment *run, resolution row, const integer_list *leaves, FILE *table)
{
    double errors[LIST_CAPACITY];
    for (size_t n = 0; n < leaves->count; n++) {
        row.leaves = leaves->values[n];
        const resolution grid = with_steps(run, row);
        harmonic_error plain;
        harmonic_error extrapolated;
        harmonic_errors(run, grid, 1, &plain, &extrapolated);
        errors[n] = plain.modulus;
        fprintf(table, "%d,%d,%d,%d,%.6e,%.15g\n", grid.order, grid.p, grid.leaves, grid.steps,
                errors[n], leaf_size(grid.leaves));
    }
    experiment_print(run, "%5d %3d", row.order, row.p);
    print_errors(run, leaves, errors);
}

static void plan_space_and_time(experiment *run, const study *sweep, int steps)
{
    for (size_t o = 0; o < sweep->orders.count; o++)
        for (size_t p = 0; p < sweep->p.count; p++)
            for (size_t n = 0; n < sweep->leaves.count; n++) {
                const resolution grid = {sweep->orders.values[o], sweep->p.values[p],
                                         sweep->leaves.values[n], steps};
                harmonic_plan(run, with_steps(run, grid), 1);
            }
}

static void study_space_and_time(experiment *run, const study *sweep, int steps, FILE *table)
{
    if (steps > 0)
        experiment_print(run, "The error with %d steps\n", steps);
    else
        experiment_print(run, "The error with dt = h^(p/order)\n");
    print_heading(run, "order   p", &sweep->leaves);
    for (size_t o = 0; o < sweep->orders.count; o++)
        for (size_t p = 0; p < sweep->p.count; p++) {
            const resolution row = {sweep->orders.values[o], sweep->p.values[p], .steps = steps};
            refine_leaves(run, row, &sweep->leaves, table);
        }
}

static void plan_space_alone(experiment *run, const study *sweep)
{
    for (size_t p = 0; p < sweep->p.count; p++)
        for (size_t n = 0; n < sweep->leaves.count; n++)
            harmonic_plan_space_error(run, sweep->p.values[p], sweep->leaves.values[n]);
}

static void study_space_alone(experiment *run, const study *sweep)
{
    FILE *table = experiment_table(run, "space", "p,leaves,error,h");
    experiment_print(run, "\nThe error of space alone\n");
    print_heading(run, "p", &sweep->leaves);
    for (size_t k = 0; k < sweep->p.count; k++) {
        const int p = sweep->p.values[k];
        double errors[LIST_CAPACITY];
        for (size_t n = 0; n < sweep->leaves.count; n++) {
            const int leaves = sweep->leaves.values[n];
            errors[n] = harmonic_space_error(run, p, leaves);
            fprintf(table, "%d,%d,%.6e,%.15g\n", p, leaves, errors[n], leaf_size(leaves));
        }
        experiment_print(run, "%9d", p);
        print_errors(run, &sweep->leaves, errors);
    }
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
    study paper = {{3, {3, 4, 5}}, {5, {4, 6, 8, 10, 12}}, {5, {16, 24, 32, 40, 48}}};
    study space = {.p = {3, {4, 6, 8}}, .leaves = {4, {24, 32, 48, 64}}};
    integer_list steps = {0};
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
        {STEPS_OPTION, .help = "steps on every mesh [2 pi / h^(p/order)]", .list = &steps},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    if (options_given(run.options, "p"))
        space.p = paper.p;
    else if (run.paper_size)
        paper.p.values[paper.p.count++] = 16;
    if (options_given(run.options, "leaves"))
        space.leaves = paper.leaves;
    const bool with_space = !options_given(run.options, "order") && steps.count == 0;
    if (steps.count == 0)
        steps = (integer_list){1, {0}};

    for (size_t k = 0; k < steps.count; k++)
        plan_space_and_time(&run, &paper, steps.values[k]);
    if (with_space)
        plan_space_alone(&run, &space);

    FILE *table = experiment_table(&run, NULL, "order,p,leaves,steps,error,h");
    for (size_t k = 0; k < steps.count; k++)
        study_space_and_time(&run, &paper, steps.values[k], table);
    if (with_space)
        study_space_alone(&run, &space);
    else
        results_omit(&run.results, "space");
    write_example_mesh(&run);
    return experiment_end(&run);
}
