/* One real part of a field on a leaf as a whole polynomial: p x p values, corners included. */
#ifndef STEKLOV_PATCH_H
#define STEKLOV_PATCH_H

#include "mesh/calculus.h"

/* values[i + p j], with a single row j = 0 in 1D. Its coordinates run over [-1, 1]. */
typedef struct {
    double *values;
} leaf_patch;

static inline size_t sk_patch_rows(const steklov_mesh *mesh)
{
    return mesh->dimension == 2 ? mesh->basis.p : 1;
}

/* Points the patches to memory from the pool, which reports any failure. */
void sk_new_patches(const steklov_mesh *mesh, memory_pool *pool, size_t count, leaf_patch *patches);

/* Where in a patch the k-th inner node lies, and the k-th node of an edge. */
size_t sk_patch_inner_index(const steklov_mesh *mesh, size_t k);
size_t sk_patch_edge_index(const steklov_mesh *mesh, size_t edge, size_t k);

/* The real (0) or imaginary (1) part of u, with the corners that leave no term x^i y^j in which
 * both i and j are p - 2 or more. */
void sk_make_patch(leaf_values u, size_t part, leaf_patch *patch);

double sk_patch_value(const steklov_mesh *mesh, const leaf_patch *patch, const double at[2]);

/* The leaf's physical coordinates, and jacobian[b][a] = d position[b] / d(patch coordinate a). */
typedef struct {
    leaf_patch position[2], jacobian[2][2];
} patch_geometry;

void sk_new_geometry(const steklov_mesh *mesh, memory_pool *pool, patch_geometry *geometry);
void sk_patch_geometry(const steklov_mesh *mesh, size_t leaf, patch_geometry *geometry);

/* det d(x, y)/d(patch coordinates) at point k of the patch. */
static inline double sk_determinant(const patch_geometry *geometry, size_t k)
{
    const leaf_patch(*j)[2] = geometry->jacobian;
    return j[0][0].values[k] * j[1][1].values[k] - j[0][1].values[k] * j[1][0].values[k];
}

/* u = its derivative in x or y, by way of two more patches. */
void sk_physical_derivative(const steklov_mesh *mesh, const patch_geometry *geometry,
                            size_t direction, leaf_patch *u, leaf_patch slope[2]);

/* The integral of the patch over its leaf, by the tensor rule on its nodes. */
double sk_patch_integral(const steklov_mesh *mesh, const patch_geometry *geometry,
                         const leaf_patch *patch);

#endif
