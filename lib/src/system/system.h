/* A system of general equations on a mesh; steklov/system.h says what its rows are. Nothing here
 * changes once it is made.
 *
 * A *component* is one real unknown. The *points* are the interior nodes, and then each leaf's own
 * copy of its edge nodes. A *vector* is all fields, and then one number per component for the row
 * that sets its mean. */
#ifndef STEKLOV_SYSTEM_SYSTEM_H
#define STEKLOV_SYSTEM_SYSTEM_H

#include "mesh/calculus.h"

#include <steklov/system.h>

/* The first FIELD_ARGUMENTS are those of a component. */
enum { FIELD_ARGUMENTS = STEKLOV_UTT + 1, ARGUMENTS = STEKLOV_INTEGRAL + 1 };

typedef struct {
    bool used[FIELD_ARGUMENTS]; /* by any law */
    bool diffuses, floats;
    bool moves;       /* some law holds its derivative in t */
    bool has_rate[2]; /* its equation holds a derivative in t; a condition in its place does */
} component_traits;

/* The points on one side of the domain. */
typedef struct {
    steklov_points at;
    const double *own[2]; /* their x and y on the side itself, where `at` may be just inside */
    size_t *points;
    size_t first; /* among the points of all sides */
} side_points;

struct steklov_system {
    memory_pool pool;
    steklov_system_options options; /* with our own copies of its lists */
    const steklov_mesh *mesh;
    size_t reals, components;
    component_traits *traits;
    bool *is_differentiated; /* per flux */
    bool *is_unheld;         /* per condition: it lacks the component in whose place it stands */

    size_t edge_points, leaf_points, points; /* of one leaf, of one leaf, and of all */
    size_t doubles, length;                  /* in all fields; in a vector */
    double *x, *y;                           /* per point */
    double *gradient[2][2], *volume; /* the same, with a map: d(r, s)/d(x, y), and 1 / |det| */
    double *weights;                 /* of the interior nodes, in an integral */
    double diameter;                 /* of the domain, roughly */
    side_points *sides;
    size_t boundary_points;
    size_t *place_on_side; /* per boundary edge: where its points start among those */
    int threads;
};

/* Where a component's value at a node lies in a vector. */
static inline size_t sk_position(const steklov_system *system, size_t component, size_t node)
{
    const size_t part = component & (system->reals - 1);
    return (component - part) * system->mesh->nodes + system->reals * node + part;
}

static inline size_t sk_first_edge_point(const steklov_system *system, size_t leaf)
{
    return system->mesh->interior_nodes + leaf * system->edge_points;
}

/* The face whose rows an edge of a leaf enters: its own, or the one from which that hangs. */
static inline size_t sk_whole_face(const steklov_mesh *mesh, size_t leaf, size_t e)
{
    const size_t face = mesh->leaves[leaf].face[e];
    return mesh->faces[face].kind == FACE_HANGING ? mesh->faces[face].whole : face;
}

/* Sets the members from edge_points on (points.c). */
steklov_status sk_place_points(steklov_system *system, steklov_error *error);

/* `count` arrays of `length` doubles. Failure shows in the pool. */
double **sk_arrays(memory_pool *pool, size_t count, size_t length);

#endif
