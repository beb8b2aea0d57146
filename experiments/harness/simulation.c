#include "simulation.h"

#include <math.h>
#include <stdlib.h>

const char *method_name(steklov_method method)
{
    static const char *const names[] = {
        [STEKLOV_ARK] = "esdirk", [STEKLOV_RADAU] = "radau", [STEKLOV_GAUSS] = "gauss"};
    return names[method];
}

const char *formulation_name(steklov_formulation formulation)
{
    return formulation == STEKLOV_STAGE ? "stage" : "slope";
}

static size_t choices(const integer_list *list)
{
    return list->count ? list->count : 1;
}

size_t sweep_count(const sweep *all)
{
    return choices(&all->orders) * choices(&all->p) * choices(&all->leaves) * choices(&all->steps);
}

/* The value that the last digit of k picks from the list; k loses that digit. */
static int pick(const integer_list *list, size_t *k)
{
    const size_t digit = *k % choices(list);
    *k /= choices(list);
    return list->count ? list->values[digit] : 0;
}

resolution sweep_case(const sweep *all, size_t k)
{
    resolution grid;
    grid.steps = pick(&all->steps, &k);
    grid.leaves = pick(&all->leaves, &k);
    grid.p = pick(&all->p, &k);
    grid.order = pick(&all->orders, &k);
    return grid;
}

/* The three pairs have 3, 5 and 7. */
static int implicit_stages(const problem *task, resolution grid)
{
    return task->stepper.method == STEKLOV_ARK ? 2 * grid.order - 3 : task->stepper.stages;
}

/* Nodes times implicit stages times steps. Where a tolerance picks the steps, the run is alone, and
 * any number will do. */
static double work_of(const problem *task, resolution grid)
{
    const double steps = grid.steps             ? grid.steps
                         : task->stepper.dt > 0 ? task->end / task->stepper.dt
                                                : 1;
    return steps * pow((double)grid.leaves * grid.p, task->dimensions) *
           implicit_stages(task, grid);
}

static size_t doubles_per_value(const simulation *sim)
{
    return sim->problem.op.scalar == STEKLOV_COMPLEX ? 2 : 1;
}

void simulation_plan(experiment *run, const problem *task, resolution grid)
{
    run->progress.total += work_of(task, grid);
}

void simulation_plan_sweep(experiment *run, const problem *task, const sweep *all)
{
    for (size_t k = 0; k < sweep_count(all); k++)
        simulation_plan(run, task, sweep_case(all, k));
}

static int after_step(double t, const double *u, void *user)
{
    simulation *sim = user;
    const steklov_stepper_options *own = &sim->problem.stepper;
    progress_advance(&sim->run->progress, work_of(&sim->problem, sim->resolution) *
                                              (t - sim->stepped) / sim->problem.end);
    sim->stepped = t;
    return own->monitor ? own->monitor(t, u, own->monitor_user) : 0;
}

static void create_mesh(simulation *sim)
{
    const problem *task = &sim->problem;
    const steklov_axis axis = {
        .from = task->from, .to = task->to, .leaves = sim->resolution.leaves};
    steklov_mesh_options options = {
        .size = sizeof options, .x = axis, .p = sim->resolution.p, .nodes = task->nodes};
    if (task->dimensions == 2)
        options.y = axis;
    experiment_require(sim->run, steklov_mesh_create(&options, &sim->mesh, &sim->run->error));
    sim->nodes = steklov_mesh_node_count(sim->mesh);
    sim->length = sim->nodes * doubles_per_value(sim);
}

static void create_stepper(simulation *sim)
{
    problem *task = &sim->problem;
    for (size_t k = 0; k < MAX_UNKNOWNS; k++) {
        task->equations[k].size = sizeof task->equations[k];
        task->equations[k].op = sim->op;
    }
    steklov_stepper_options options = task->stepper;
    options.size = sizeof options;
    options.equations = task->equations;
    options.order = sim->resolution.order;
    options.monitor = after_step;
    options.monitor_user = sim;
    experiment_require(sim->run, steklov_stepper_create(&options, &sim->stepper, &sim->run->error));
}

void simulation_start(simulation *sim, experiment *run, const problem *task, resolution grid)
{
    *sim = (simulation){.run = run, .problem = *task, .resolution = grid};
    steklov_stepper_options *stepper = &sim->problem.stepper;
    if (grid.steps > 0)
        stepper->dt = task->end / grid.steps;
    if (stepper->equation_count == 0)
        stepper->equation_count = 1;
    sim->problem.op.size = sizeof sim->problem.op;

    create_mesh(sim);
    experiment_require(run,
                       steklov_operator_create(sim->mesh, &sim->problem.op, &sim->op, &run->error));
    create_stepper(sim);
    size_t fields = stepper->equation_count;
    for (size_t k = 0; k < stepper->equation_count; k++)
        fields += task->equations[k].inertia != 0;
    sim->u = experiment_allocate(run, fields * sim->length, sizeof *sim->u);
}

steklov_stepper_statistics simulation_statistics(const simulation *sim)
{
    steklov_stepper_statistics statistics = {.size = sizeof statistics};
    steklov_stepper_get_statistics(sim->stepper, &statistics);
    return statistics;
}

/* The library's message gives the time and the step. */
static _Noreturn void report_divergence(const simulation *sim)
{
    const resolution grid = sim->resolution;
    const char *advice = sim->problem.advice;
    const int stages = sim->problem.stepper.stages;
    experiment_fail(
        sim->run, EXIT_RUN_FAILED, "%s\nThis was %s %d with p = %d on %d leaves a side.\n%s",
        sim->run->error.message, stages ? "s =" : "order", stages ? stages : grid.order, grid.p,
        grid.leaves, advice ? advice : "The options for that are --steps, --leaves and --p.");
}

void simulation_advance(simulation *sim, double t)
{
    const steklov_status status =
        steklov_stepper_advance(sim->stepper, t, sim->u, &sim->run->error);
    if (status == STEKLOV_DIVERGED || status == STEKLOV_NOT_CONVERGED)
        report_divergence(sim);
    experiment_require(sim->run, status);
    sim->t = t;
}

void simulation_stop(simulation *sim)
{
    free(sim->u);
    steklov_stepper_destroy(sim->stepper);
    steklov_operator_destroy(sim->op);
    steklov_mesh_destroy(sim->mesh);
    *sim = (simulation){0};
}

double *simulation_evaluate(const simulation *sim, const double *field, size_t count,
                            const double *x, const double *y)
{
    double *values = experiment_allocate(sim->run, count * doubles_per_value(sim), sizeof *values);
    experiment_require(sim->run, steklov_field_evaluate(sim->mesh, sim->problem.op.scalar, field,
                                                        count, x, y, values, &sim->run->error));
    return values;
}

double *simulation_sample(const simulation *sim, steklov_callback function)
{
    double *values = experiment_allocate(sim->run, sim->length, sizeof *values);
    const steklov_function sampled = {.callback = function};
    experiment_require(sim->run, steklov_field_sample(sim->mesh, sim->problem.op.scalar, &sampled,
                                                      sim->t, values, &sim->run->error));
    return values;
}
