/* Advection-diffusion problems with known solutions, and a stepper for them. */
#ifndef STEKLOV_TEST_FLOWS_H
#define STEKLOV_TEST_FLOWS_H

#include "problem.h"

typedef enum {
    WAVE,     /* u_t = u_xx + f on [0, 2]: u = cos 3t sin(2x + 1) */
    FRONT,    /* Burgers on [0, 2], eps = 0.2: u = 1 - tanh(1.25 (x - 1 - t)) / 2 */
    FLETCHER, /* Burgers on the unit square, eps = 0.0125: a diagonal front in (u, v) */
} flow_kind;

typedef struct flow flow;

typedef struct {
    const flow *owner;
    size_t unknown;
} flow_part;

struct flow {
    flow_kind kind;
    steklov_condition condition;     /* on every side; the Robin coefficient is 1 */
    bool without_rate;               /* leaves g_t out */
    steklov_stepper_options options; /* needs no size, equations or h */

    /* From open_flow on; the flow must then stay where it is. */
    size_t unknowns, nodes;
    steklov_mesh *mesh;
    steklov_operator *op;
    steklov_stepper *stepper;
    flow_part parts[2];
    double *u; /* where the last advance ended */
};

void open_flow(flow *f);
void close_flow(flow *f);

/* Advances to t, and returns the largest error there. */
double advance_flow(flow *f, double t);

/* Opens the flow, advances it to t = 1, closes it and returns the error. */
double flow_error(flow f);

/* h = -(u . grad) u for each unknown; `user` points to their number, a size_t. */
int advection(const steklov_state *state, double *const *h, void *user);

#endif
