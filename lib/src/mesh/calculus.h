/* Derivatives on one leaf, in the mesh's own coordinates. None of them needs a corner value. `work`
 * is room for the values at the inner nodes. */
#ifndef STEKLOV_CALCULUS_H
#define STEKLOV_CALCULUS_H

#include "mesh/mesh.h"

/* A field on one leaf. Arrays over edges hold one edge after the other. */
typedef struct {
    const steklov_mesh *mesh;
    size_t reals, leaf;
    const double *inside; /* NULL for zero */
    const double *edges;  /* NULL for zero */
} leaf_values;

/* Copies the field's values on the leaf's edges to `edges`, and points to them and to its inside.
 */
leaf_values sk_gather_leaf(const steklov_mesh *mesh, size_t reals, size_t leaf, const double *field,
                           double *edges);

/* The physical x or y on a leaf of a mapped mesh. */
static inline leaf_values sk_leaf_position(const steklov_mesh *mesh, size_t leaf, size_t direction)
{
    return (leaf_values){mesh, 1, leaf, (direction ? mesh->y : mesh->x) + leaf * mesh->leaf_nodes,
                         mesh->edge_x[direction] + EDGES * leaf * mesh->face_nodes};
}

/* The same less a constant, for its derivatives. */
static inline leaf_values sk_leaf_shape(const steklov_mesh *mesh, size_t leaf, size_t direction)
{
    return (leaf_values){mesh, 1, leaf, mesh->shape[direction] + leaf * mesh->leaf_nodes,
                         mesh->edge_shape[direction] + EDGES * leaf * mesh->face_nodes};
}

/* u minus a constant, in `inside` and `edges`. Derivatives of that lose fewer digits. */
leaf_values sk_level_leaf(leaf_values u, double *inside, double *edges);

/* Two opposite edges as an array with x running fastest, and back. The first returns `to`, or
 * `from` if nothing has to move. */
const double *sk_edges_as_grid(grid_lines lines, const double *from, double *to);
void sk_grid_as_edges(grid_lines lines, const double *from, double *to);

static inline grid_lines sk_leaf_lines(const steklov_mesh *mesh, size_t reals, size_t direction)
{
    return (grid_lines){reals, direction, mesh->face_nodes};
}

/* Each grid line of out = scale times the stencil applied to that line of u. */
void sk_apply_stencil(leaf_values u, size_t direction, const line_stencil *stencil, double scale,
                      double *out);

/* At the inner nodes: */
void sk_first_derivative(leaf_values u, size_t direction, double *out);
void sk_second_derivative(leaf_values u, size_t direction, double *out);

/* Each first derivative, differentiated the other way through the inner nodes alone; their mean. */
void sk_mixed_derivative(leaf_values u, double *out, double *work);

/* The physical u_x and u_y, through the map if there is one. uy is left alone in 1D. */
void sk_gradient(leaf_values u, double *ux, double *uy);

/* On all edges: the derivative out of the leaf, and the one along the edge, extrapolated from the
 * inner nodes. */
void sk_outward_derivative(leaf_values u, double *out);
void sk_tangential_derivative(leaf_values u, double *out, double *work);

/* Values at the inner nodes, extrapolated to the two edges across `direction`. */
void sk_extrapolate_to_edges(const steklov_mesh *mesh, size_t reals, size_t direction,
                             const double *inside, double *two_edges);

#endif
