/* One problem, stepped at one resolution on a uniform mesh. */
#ifndef HARNESS_SIMULATION_H
#define HARNESS_SIMULATION_H

#include "experiment.h"

enum { MAX_UNKNOWNS = 2 };

/* The library's options, less their sizes and handles and what the resolution decides. */
typedef struct {
    int dimensions;
    double from, to; /* the domain is [from, to]^dimensions */
    double end;
    steklov_node_family nodes;
    steklov_operator_options op;
    steklov_equation equations[MAX_UNKNOWNS];
    steklov_stepper_options stepper; /* dt is end / steps, if there are steps */
    const char *advice;              /* what to try if the run diverges */
} problem;

typedef struct {
    int order, p, leaves, steps; /* the order is 0 for Radau IIA and Gauss steps */
} resolution;

/* A problem at a resolution, with its name in the tables. */
typedef struct {
    const char *name;
    problem task;
    resolution grid;
} trial;

/* Their words in the tables. */
const char *method_name(steklov_method method);
const char *formulation_name(steklov_formulation formulation);

/* Each order with each p, on each mesh, with each number of steps. The last varies fastest. An
 * empty list counts as {0}, for a value that the experiment derives from the others. */
typedef struct {
    integer_list orders, p, leaves, steps;
} sweep;

size_t sweep_count(const sweep *all);
resolution sweep_case(const sweep *all, size_t k);

/* Must not move between start and stop. */
typedef struct {
    experiment *run;
    problem problem;
    resolution resolution;
    steklov_mesh *mesh;
    steklov_operator *op;
    steklov_stepper *stepper;
    size_t nodes, length; /* of one unknown; the length counts doubles */
    double stepped;       /* where the last whole step ended */
    double t, *u;         /* all unknowns, then each wave's u_t, where the last advance ended */
} simulation;

/* Announces a simulation to the progress meter. Plan them all before starting the first. */
void simulation_plan(experiment *run, const problem *task, resolution grid);
void simulation_plan_sweep(experiment *run, const problem *task, const sweep *all);

void simulation_start(simulation *sim, experiment *run, const problem *task, resolution grid);
void simulation_advance(simulation *sim, double t);
void simulation_stop(simulation *sim);

steklov_stepper_statistics simulation_statistics(const simulation *sim);

/* Returns one field's values at the points, for free(). */
double *simulation_evaluate(const simulation *sim, const double *field, size_t count,
                            const double *x, const double *y);

/* Returns the function's values at the nodes and the present time, for free(). */
double *simulation_sample(const simulation *sim, steklov_callback function);

#endif
