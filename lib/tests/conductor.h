/* u_t = ((1 + u) u_x)_x on [0, 1] from callbacks, with u = x at both ends. Its steady state is
 * sqrt(1 + 3 x) - 1. */
#ifndef STEKLOV_TEST_CONDUCTOR_H
#define STEKLOV_TEST_CONDUCTOR_H

#include "checks.h"

#include <steklov/system.h>

typedef struct {
    double slip; /* is added to the flux's derivative in u */
    int code;    /* that the equation returns */
    steklov_mesh *mesh;
    steklov_side_condition ends[2];
    steklov_system_options laws;
    steklov_equation data;
} conductor;

#define EACH_POINT for (size_t i = 0; i < s->at->count; i++)

static inline int conductor_equation(const steklov_state *s, double *const *out, void *user)
{
    EACH_POINT out[0][i] = s->ut[0][i] - s->divergence[0][i];
    return ((const conductor *)user)->code;
}

static inline int conductor_equation_slopes(const steklov_state *s, double *const *out, void *user)
{
    (void)user;
    EACH_POINT out[1][i] = -(out[0][i] = 1);
    return 0;
}

static inline int conductor_flux(const steklov_state *s, double *const *out, void *user)
{
    (void)user;
    EACH_POINT out[0][i] = (1 + s->u[0][i]) * s->ux[0][i];
    return 0;
}

static inline int conductor_flux_slopes(const steklov_state *s, double *const *out, void *user)
{
    EACH_POINT out[0][i] = s->ux[0][i] + ((const conductor *)user)->slip;
    EACH_POINT out[1][i] = 1 + s->u[0][i];
    return 0;
}

static inline int conductor_end(const steklov_state *s, double *const *out, void *user)
{
    (void)user;
    EACH_POINT out[0][i] = s->u[0][i] - s->at->x[i];
    return 0;
}

static inline int conductor_end_slope(const steklov_state *s, double *const *out, void *user)
{
    (void)user;
    EACH_POINT out[0][i] = 1;
    return 0;
}

/* Fills *c, which must stay where it is. The caller destroys its mesh. */
static inline void open_conductor(conductor *c, int p)
{
    static const steklov_dependency of_equation[] = {{0, STEKLOV_UT, 0},
                                                     {0, STEKLOV_DIVERGENCE, 0}};
    static const steklov_dependency of_flux[] = {{0, STEKLOV_U, 0}, {0, STEKLOV_UX, 0}};
    static const steklov_flux flux = {0, STEKLOV_X};
    const steklov_mesh_options grid = {
        .size = sizeof grid, .x = {0, 1, .leaves = 3}, .p = p, .nodes = STEKLOV_LEGENDRE};
    const steklov_law held = {conductor_end, conductor_end_slope, NULL, of_flux, 1};
    *c = (conductor){.ends = {{STEKLOV_LEFT, .law = held}, {STEKLOV_RIGHT, .law = held}},
                     .data.size = sizeof c->data};
    assert_ok(steklov_mesh_create(&grid, &c->mesh, &error));
    c->laws = (steklov_system_options){
        .size = sizeof c->laws,
        .mesh = c->mesh,
        .equations = {conductor_equation, conductor_equation_slopes, c, of_equation, 2},
        .flux_law = {conductor_flux, conductor_flux_slopes, c, of_flux, 2},
        .fluxes = &flux,
        .flux_count = 1,
        .conditions = c->ends,
        .condition_count = 2};
}

/* Radau steps from u = 0, to a tolerance. */
static inline steklov_stepper_options
conductor_steps(const conductor *c, const steklov_system *system, double tolerance)
{
    return (steklov_stepper_options){.size = sizeof(steklov_stepper_options),
                                     .equations = &c->data,
                                     .system = system,
                                     .method = STEKLOV_RADAU,
                                     .stages = 3,
                                     .dt = 0.25,
                                     .tolerance = tolerance};
}

#endif
