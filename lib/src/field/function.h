/* The values of a caller's function at points of the mesh. */
#ifndef STEKLOV_FUNCTION_H
#define STEKLOV_FUNCTION_H

#include "mesh/mesh.h"

/* What a function is for, as a failure reports it. */
typedef struct {
    steklov_cause cause;
    const char *name;
} function_role;

static const function_role AS_FORCING = {STEKLOV_CAUSE_FORCING, "the forcing"};
static const function_role AS_INITIAL_DATA = {STEKLOV_CAUSE_INITIAL_DATA, "the initial data"};
static const function_role AS_BOUNDARY_DATA = {STEKLOV_CAUSE_BOUNDARY_DATA, "the boundary data"};
static const function_role AS_BOUNDARY_RATE = {STEKLOV_CAUSE_BOUNDARY_DATA, "the boundary rate"};
static const function_role AS_ROBIN_COEFFICIENT = {STEKLOV_CAUSE_ROBIN_COEFFICIENT,
                                                   "the Robin coefficient"};

static inline bool sk_is_zero(const steklov_function *f)
{
    return !f->callback && f->real == 0 && f->imag == 0;
}

static inline steklov_points sk_node_points(const steklov_mesh *mesh, size_t first, size_t count,
                                            double t)
{
    return (steklov_points){.count = count, .t = t, .x = mesh->x + first, .y = mesh->y + first};
}

static inline steklov_points sk_side_points(const mesh_side *side, double t)
{
    return (steklov_points){side->count, t, side->x, side->y, side->nx, side->ny};
}

/* values = f(at), whatever they are. */
steklov_status sk_call(const steklov_function *f, function_role role, size_t reals,
                       steklov_points at, double *values, steklov_error *error);

/* The same, but a value that is not finite is an error. */
steklov_status sk_sample(const steklov_function *f, function_role role, size_t reals,
                         steklov_points at, double *values, steklov_error *error);

/* Samples one function per side into the boundary nodes of a field. */
steklov_status sk_sample_sides(const steklov_mesh *mesh, const steklov_function *functions,
                               function_role role, size_t reals, double t, double *field,
                               steklov_error *error);

#endif
