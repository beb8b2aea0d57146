/* The propagator as a sum of shifted solves (the remark on Haut et al.).
 *
 * Without forcing, a Gauss step with s stages multiplies u by the diagonal Pade approximant
 *
 *     exp(dt L) ~ P(dt L) / P(-dt L) = (-1)^s + sum over m = 1..s of b_m inv(dt L - alpha_m).
 *
 * Equation  A wave and a Schroedinger equation with four modes: equations/standing_waves.h.
 * Set-up    2 x 2 leaves of Legendre nodes. For the error, p = 18 and 3 to 96 steps. For the
 *           drift, 10,000 steps of 0.1, and p = 6: they are kept even where u is not accurate.
 * Measured  The error, which is the approximant's and falls at order 2 s, and its cost in solves.
 *           The drift of the energy or the norm: the approximant has modulus 1 on the imaginary
 *           axis, so only rounding moves them. The fifth-order ESDIRK method stands beside it, or
 *           Radau IIA, which also takes waves.
 *           Last, both families with time-dependent Dirichlet data: equations/moving_data.h.
 */
#include "equations/moving_data.h"
#include "equations/standing_waves.h"
#include "measure.h"
#include "show.h"

#include <math.h>
#include <string.h>

enum { ESDIRK_ORDER = 5, ESDIRK_STAGES = 8, DRIFT_STAGES = 4 };

static const double drift_dt = 0.1;

typedef struct {
    integer_list stages, steps;
    int p, leaves, drift_p, drift_steps;
    const char *nodes;
} settings;

/* What to do with each run: announce it, or make it and write its rows. */
typedef void (*action)(experiment *run, const trial *one, FILE *table);

static void plan(experiment *run, const trial *one, FILE *table)
{
    (void)table;
    simulation_plan(run, &one->task, one->grid);
}

/* The first three cells of a row. */
static void write_label(FILE *table, const trial *one)
{
    const steklov_stepper_options *scheme = &one->task.stepper;
    fprintf(table, "%s,%s,%d,", one->name, method_name(scheme->method),
            scheme->method == STEKLOV_ARK ? ESDIRK_STAGES : scheme->stages);
}

static void write_error(experiment *run, const trial *one, FILE *table)
{
    simulation sim;
    simulation_start(&sim, run, &one->task, one->grid);
    simulation_advance(&sim, one->task.end);
    write_label(table, one);
    fprintf(table, "%d,%.15g,%zu,%.6e\n", one->grid.steps, sim.problem.stepper.dt,
            simulation_statistics(&sim).solves, standing_error(&sim));
    simulation_stop(&sim);
}

/* The largest relative change of the invariant so far, after 1, 10, 100, ... steps and the last. */
static void write_drift(experiment *run, const trial *one, FILE *table)
{
    simulation sim;
    simulation_start(&sim, run, &one->task, one->grid);
    simulation_advance(&sim, 0);
    const double at_first = standing_invariant(&sim);
    double drift = 0;
    for (int step = 1, next_row = 1; step <= one->grid.steps; step++) {
        simulation_advance(&sim, step * sim.problem.stepper.dt);
        drift = larger(drift, fabs(standing_invariant(&sim) / at_first - 1));
        if (step == next_row || step == one->grid.steps) {
            write_label(table, one);
            fprintf(table, "%d,%.6e\n", step, drift);
            next_row *= 10;
        }
    }
    simulation_stop(&sim);
}

static trial trial_of(const settings *given, const problem *task, steklov_method method, int stages)
{
    trial one = {task == &standing_wave ? "wave" : "schrodinger", *task, {.leaves = given->leaves}};
    one.task.nodes = strcmp(given->nodes, "legendre") == 0 ? STEKLOV_LEGENDRE : STEKLOV_CHEBYSHEV;
    one.task.stepper.method = method;
    one.task.stepper.stages = stages;
    one.grid.order = method == STEKLOV_ARK ? ESDIRK_ORDER : 0;
    return one;
}

static void refine_in_time(experiment *run, const settings *given, trial one, action act,
                           FILE *table)
{
    one.grid.p = given->p;
    for (size_t k = 0; k < given->steps.count; k++) {
        one.grid.steps = given->steps.values[k];
        act(run, &one, table);
    }
}

static void short_runs(experiment *run, const settings *given, action act, FILE *table)
{
    const problem *tasks[] = {&standing_wave, &standing_schrodinger, NULL};
    for (size_t k = 0; tasks[k]; k++)
        for (size_t s = 0; s < given->stages.count; s++) {
            const trial gauss = trial_of(given, tasks[k], STEKLOV_GAUSS, given->stages.values[s]);
            refine_in_time(run, given, gauss, act, table);
        }
    refine_in_time(run, given, trial_of(given, &standing_schrodinger, STEKLOV_ARK, 0), act, table);
}

static void long_runs(experiment *run, const settings *given, action act, FILE *table)
{
    trial all[] = {
        trial_of(given, &standing_wave, STEKLOV_GAUSS, DRIFT_STAGES),
        trial_of(given, &standing_wave, STEKLOV_RADAU, DRIFT_STAGES),
        trial_of(given, &standing_schrodinger, STEKLOV_GAUSS, DRIFT_STAGES),
        trial_of(given, &standing_schrodinger, STEKLOV_ARK, 0),
    };
    for (size_t k = 0; k < COUNT(all); k++) {
        all[k].grid.p = given->drift_p;
        all[k].grid.steps = given->drift_steps;
        all[k].task.end = given->drift_steps * drift_dt;
        act(run, &all[k], table);
    }
}

int main(int argc, char **argv)
{
    settings given = {.stages = {5, {2, 3, 4, 6, 8}},
                      .steps = {6, {3, 6, 12, 24, 48, 96}},
                      .p = 18,
                      .leaves = 2,
                      .drift_p = 6,
                      .drift_steps = 10000,
                      .nodes = "legendre"};
    experiment run = {
        .name = "rational_propagator",
        .summary =
            "A wave and a Schroedinger equation: a Gauss step is a rational approximation of the\n"
            "propagator, which keeps the energy and the norm. A last table, which the options\n"
            "leave alone, has time-dependent boundary data. Both sizes are the same.",
    };
    const option parameters[] = {
        {"stages", "stages of the Gauss steps, for the error", .list = &given.stages, .min = 1,
         .max = STEKLOV_MOST_COLLOCATION_STAGES},
        {STEPS_OPTION, .help = "steps, for the error", .list = &given.steps},
        {P_OPTION, .help = "nodes across a leaf, for the error", .integer = &given.p},
        {LEAVES_OPTION, .help = "leaves a side", .integer = &given.leaves},
        {"nodes", "a leaf's inner nodes", "legendre|chebyshev", .text = &given.nodes},
        {"drift-steps", "steps of 0.1, for the drift", .integer = &given.drift_steps, .min = 1,
         .max = MAX_STEPS},
        {"drift-p", "nodes across a leaf, for the drift", .integer = &given.drift_p, .min = 4,
         .max = 64},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    experiment_mark_start(&run);
    short_runs(&run, &given, plan, NULL);
    long_runs(&run, &given, plan, NULL);
    moving_data_plan(&run);

    FILE *errors = experiment_table(&run, NULL, "equation,method,stages,steps,dt,solves,error");
    short_runs(&run, &given, write_error, errors);
    experiment_print(&run, "The relative error in the L2 norm\n");
    show_table(&run, errors, (table_view){{"equation", "method", "stages"}, "dt", "error"});

    FILE *drifts = experiment_table(&run, "drift", "equation,method,stages,steps,drift");
    long_runs(&run, &given, write_drift, drifts);
    experiment_print(&run, "The drift of the wave's energy, and of the norm\n");
    show_table(&run, drifts, (table_view){.series = {"equation", "method"}});

    FILE *moving = moving_data_errors(&run);
    experiment_print(&run, "The largest error with time-dependent Dirichlet data\n");
    show_table(&run, moving,
               (table_view){{"problem", "method", "stages", "formulation"}, "dt", "error"});
    return experiment_end(&run);
}
