#include "burgers.h"

#include "measure.h"
#include "sampling.h"
#include "show.h"
#include "symmetry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SNAPSHOT_SIDE = 300 };

typedef struct {
    const burgers_flow *flow;
    simulation sim;
    double overshoot; /* the largest of any step so far */
    FILE *table, *points, *snapshots;
    int frames;
} observer;

/* h = -(w . grad) w. */
static int advection(const steklov_state *state, double *const *h, void *user)
{
    (void)user;
    const double *u = state->u[0];
    const double *v = state->u[1];
    for (size_t k = 0; k < 2; k++)
        for (size_t i = 0; i < state->at->count; i++)
            h[k][i] = -(u[i] * state->ux[k][i] + v[i] * state->uy[k][i]);
    return 0;
}

typedef struct {
    double min, max;
} range;

/* The stepper has already refused values that are not finite. */
static range range_of(size_t count, const double *values)
{
    range found = {values[0], values[0]};
    for (size_t i = 1; i < count; i++) {
        found.min = values[i] < found.min ? values[i] : found.min;
        found.max = values[i] > found.max ? values[i] : found.max;
    }
    return found;
}

static int track_overshoot(double t, const double *velocity, void *user)
{
    (void)t;
    observer *seen = user;
    const range both = range_of(2 * seen->sim.nodes, velocity);
    seen->overshoot = larger(seen->overshoot, larger(both.max, -both.min) - seen->flow->peak);
    return 0;
}

problem burgers_problem(const burgers_flow *flow)
{
    problem task = {
        .dimensions = 2,
        .from = -M_PI,
        .to = M_PI,
        .end = flow->end,
        .op = {.c11 = {.real = flow->viscosity}, .c22 = {.real = flow->viscosity}},
        .stepper = {.equation_count = 2,
                    .h = advection,
                    .concurrent = 1,
                    .iterated = flow->nonlinear && strcmp(flow->nonlinear, "iterated") == 0,
                    .dt = flow->grid.steps || flow->tolerance > 0 ? 0 : flow->dt,
                    .tolerance = flow->tolerance,
                    .limit = 10 * flow->peak}, /* far outside the maximum principle */
        .advice = flow->advice,
    };
    for (size_t k = 0; k < 2; k++) {
        task.equations[k].initial = flow->initial[k];
        for (int side = STEKLOV_LEFT; side <= STEKLOV_TOP; side++)
            task.equations[k].boundary[side] = flow->boundary[k];
    }
    return task;
}

static double *derivative_at(const simulation *sim, const double *field,
                             steklov_direction direction, const pixel_grid *pixels)
{
    double *derivative = experiment_allocate(sim->run, sim->nodes, sizeof *derivative);
    experiment_require(sim->run, steklov_field_derivative(sim->mesh, STEKLOV_REAL, field, direction,
                                                          derivative, &sim->run->error));
    double *values = simulation_evaluate(sim, derivative, pixels->count, pixels->x, pixels->y);
    free(derivative);
    return values;
}

/* vorticity = v_x - u_y, dilatation = u_x + v_y. */
static void write_snapshot(observer *seen, double window)
{
    const simulation *sim = &seen->sim;
    pixel_grid pixels = pixel_grid_create(sim->run, window, SNAPSHOT_SIDE);
    double *w[2];
    double *wx[2];
    double *wy[2];
    for (size_t k = 0; k < 2; k++) {
        const double *field = sim->u + k * sim->nodes;
        w[k] = simulation_evaluate(sim, field, pixels.count, pixels.x, pixels.y);
        wx[k] = derivative_at(sim, field, STEKLOV_X, &pixels);
        wy[k] = derivative_at(sim, field, STEKLOV_Y, &pixels);
    }
    for (size_t i = 0; i < pixels.count; i++)
        fprintf(seen->snapshots, "%d,%.15g,%.6g,%.6g,%.4g,%.4g,%.4g,%.4g\n", seen->frames, sim->t,
                pixels.x[i], pixels.y[i], w[0][i], w[1][i], wx[1][i] - wy[0][i],
                wx[0][i] + wy[1][i]);
    seen->frames++;
    for (size_t k = 0; k < 2; k++) {
        free(w[k]);
        free(wx[k]);
        free(wy[k]);
    }
    pixel_grid_destroy(&pixels);
}

static void write_row(const observer *seen)
{
    const simulation *sim = &seen->sim;
    const range u = range_of(sim->nodes, sim->u);
    const range v = range_of(sim->nodes, sim->u + sim->nodes);
    const double asymmetry = quarter_turn_defect(sim);
    const size_t steps = simulation_statistics(sim).steps;
    fprintf(seen->table, "%.15g,%zu,%.10g,%.10g,%.10g,%.10g,%.6e,%.6e", sim->t, steps, u.max, u.min,
            v.max, v.min, seen->overshoot, asymmetry);
    if (seen->flow->radial)
        fprintf(seen->table, ",%.6e", radial_defect(sim));
    fputc('\n', seen->table);
}

static void advance_and_report(observer *seen, burgers_report report)
{
    simulation_advance(&seen->sim, report.t);
    track_overshoot(report.t, seen->sim.u, seen); /* the monitor does not see a short last step */
    write_row(seen);
    if (report.window > 0)
        write_snapshot(seen, report.window);
}

static void start_tables(experiment *run, observer *seen)
{
#define COLUMNS "t,steps,max_u,min_u,max_v,min_v,overshoot,asymmetry"
    const bool radial = seen->flow->radial;
    seen->table = experiment_table(run, NULL, radial ? COLUMNS ",radial_defect" : COLUMNS);
    seen->points = point_table(run, "points");
    seen->snapshots = experiment_table(run, "snapshots", "frame,t,x,y,u,v,vorticity,dilatation");

    const resolution grid = seen->sim.resolution;
    const bool controlled = seen->flow->tolerance > 0;
    experiment_print(run,
                     "Order %d, %s %g, %d leaves a side, p = %d; the data lie within +-%.6f\n\n",
                     grid.order, controlled ? "tolerance" : "dt =",
                     controlled ? seen->flow->tolerance : seen->sim.problem.stepper.dt, grid.leaves,
                     grid.p, seen->flow->peak);
}

void burgers_run(experiment *run, const burgers_flow *flow)
{
    observer seen = {.flow = flow};
    problem task = burgers_problem(flow);
    task.stepper.monitor = track_overshoot;
    task.stepper.monitor_user = &seen;
    simulation_plan(run, &task, flow->grid);
    simulation_start(&seen.sim, run, &task, flow->grid);
    start_tables(run, &seen);

    for (size_t k = 0; k < flow->report_count && flow->reports[k].t <= flow->end; k++) {
        advance_and_report(&seen, flow->reports[k]);
        write_points(seen.points, &seen.sim, 0, &flow->points);
    }
    if (seen.sim.t < flow->end)
        advance_and_report(&seen, (burgers_report){flow->end, M_PI});
    write_probes(&seen.sim);
    show_table(run, seen.table, (table_view){0});
    const steklov_stepper_statistics work = simulation_statistics(&seen.sim);
    experiment_print(run, "Steps: %zu, and %zu rejected. Solves: %zu. Factorizations: %zu.\n",
                     work.steps, work.rejections, work.solves, work.factorizations);
    if (seen.overshoot > 0.01 * flow->peak)
        experiment_warn(run,
                        "the velocity passed the bounds of its data by %.2g, which the true flow "
                        "never does; raise --p, --leaves or --steps",
                        seen.overshoot);
    simulation_stop(&seen.sim);
}
