#include "burgers.h"

#include <math.h>

static double angular_velocity(double x, double y)
{
    return 5 * exp(-3 * (x * x + y * y));
}

static int initial_u(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = -at->y[i] * angular_velocity(at->x[i], at->y[i]);
    return 0;
}

static int initial_v(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = at->x[i] * angular_velocity(at->x[i], at->y[i]);
    return 0;
}

burgers_flow burgers_vortex(void)
{
    const double fastest_radius = 1 / sqrt(6);
    return (burgers_flow){.viscosity = 0.005,
                          .initial = {{.callback = initial_u}, {.callback = initial_v}},
                          .peak = fastest_radius * angular_velocity(fastest_radius, 0),
                          .radial = true,
                          .grid = {.order = 5, .p = 24, .leaves = 24},
                          .dt = 1.0 / 160};
}
