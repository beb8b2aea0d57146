/* The linear parts of a leaf's rows. The residual applies them to values, and the Jacobian to
 * changes. */
#ifndef STEKLOV_LOCAL_H
#define STEKLOV_LOCAL_H

#include "system/system.h"

/* One real value per point of a leaf. Both are NULL for zero. */
typedef struct {
    double *inside, *edges;
} leaf_array;

/* The leaf's part of an array over all points. */
static inline leaf_array sk_on_leaf(const steklov_system *system, size_t leaf, double *all)
{
    return (leaf_array){all + leaf * system->mesh->leaf_nodes,
                        all + sk_first_edge_point(system, leaf)};
}

/* An array of the leaf's own, with the edges after the inside. */
static inline leaf_array sk_leaf_array(const steklov_system *system, double *values)
{
    return (leaf_array){values, values + system->mesh->leaf_nodes};
}

/* The derivatives of u in the mesh's own coordinates. Along an edge, that is extrapolated. */
void sk_own_gradient(leaf_values u, const leaf_array slope[2]);

/* The physical u_x and u_y. */
void sk_point_gradient(const steklov_system *system, leaf_values u, const leaf_array slope[2]);

/* out = the physical derivative of a flux at the inner nodes, in conservative form: with the map's
 * volume v and G = d(r, s)/d(x, y), the sum over a of (v G[a][direction] flux)_a / v. `work` is
 * room for the inner nodes twice. */
void sk_flux_derivative(const steklov_system *system, size_t leaf, size_t direction,
                        leaf_array flux, double *out, double *work);

/* What the rows on a leaf's edges are made from. */
typedef struct {
    size_t leaf;
    const leaf_array *u, *flux; /* per component; per flux */
    size_t *const *condition;   /* per component and point on a side: the one that holds */
} edge_values;

/* rows = the leaf's share of one component's rows on its faces. Those on the boundary must hold its
 * conditions already. */
void sk_edge_rows(const steklov_system *system, const edge_values *values, size_t component,
                  double *rows);

/* vector += one component's rows on a leaf. */
void sk_add_leaf_rows(const steklov_system *system, size_t leaf, size_t component, leaf_array rows,
                      double *vector);

#endif
