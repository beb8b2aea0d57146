/* Burgers' equation for the velocity w = (u, v), with implicit viscosity and explicit advection:
 *
 *     w_t + (w . grad) w = eps (w_xx + w_yy)   on [-pi, pi]^2.
 *
 * Each report is a row of NAME.csv, and measures two things that hold exactly: neither component
 * leaves the range of its data (overshoot), and a quarter turn maps u onto v (asymmetry).
 */
#ifndef EQUATIONS_BURGERS_H
#define EQUATIONS_BURGERS_H

#include "simulation.h"

typedef struct {
    double t;
    double window; /* if set, a snapshot of [-window, window]^2 is written */
} burgers_report;

typedef struct {
    double viscosity;
    steklov_function initial[2], boundary[2]; /* of u and of v */
    double peak;                              /* each component's data fill [-peak, peak] */
    bool radial;                              /* also measures the radial symmetry */
    resolution grid;                          /* steps, if set, replace dt */
    double dt, end;
    double tolerance;              /* if set, it picks the steps */
    const char *nonlinear;         /* "iterated"; anything else is explicit */
    const burgers_report *reports; /* ascending; those up to the end are made, and one at the end */
    size_t report_count;
    point_list points; /* where NAME_points.csv holds u at each of these reports */
    const char *advice;
} burgers_flow;

/* The options that both flows have. */
/* clang-format off */
#define BURGERS_OPTIONS(flow)                                                                      \
    {ORDER_OPTION, .help = "order of the Runge-Kutta pair", .integer = &(flow).grid.order},        \
    {P_OPTION, .help = "nodes across a leaf", .integer = &(flow).grid.p},                          \
    {LEAVES_OPTION, .help = "leaves a side", .integer = &(flow).grid.leaves},                      \
    {STEPS_OPTION, .help = "steps to the end time: sets dt", .integer = &(flow).grid.steps},       \
    {"end", "stop there, with the same dt unless --steps is given", "T", .number = &(flow).end,    \
     .min = 1e-6, .max = 1e4},                                                                     \
    {"tolerance", "let the error of a step choose dt; --steps caps it", "TOL",                     \
     .number = &(flow).tolerance, .min = 1e-13, .max = 0.1},                                       \
    {"nonlinear", "how advection is stepped [explicit]", "explicit|iterated",                      \
     .text = &(flow).nonlinear}
/* clang-format on */

/* (u, v) = 5 (-y, x) exp(-3 r^2) on the paper's mesh, with nothing to report yet (vortex.c). */
burgers_flow burgers_vortex(void);

problem burgers_problem(const burgers_flow *flow);
void burgers_run(experiment *run, const burgers_flow *flow);

#endif
