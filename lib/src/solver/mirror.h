/* Mirror images. A first reader may take every function here to do nothing.
 *
 * The tree may look at the upper half of the mesh, in each direction, through a mirror: it then
 * takes children, edges and the nodes of faces there in reverse order. Nothing else changes, and
 * the quarters of a symmetric problem fall into the same classes like any translated subtrees. */
#ifndef STEKLOV_MIRROR_H
#define STEKLOV_MIRROR_H

#include "algebra/dense.h"
#include "mesh/mesh.h"

/* How the tree sees the mesh. */
typedef struct {
    const steklov_mesh *mesh;
    bool mirrors;
    unsigned char
        *leaves; /* with mirrors, per leaf: bit d is set if it is mirrored in direction d */
} mesh_view;

/* A view with mirrors. Failure shows in the pool. */
mesh_view sk_mirrored_view(const steklov_mesh *mesh, memory_pool *pool);

/* Whether the stretch from low to high on the lattice is seen through the mirror. */
static inline bool sk_is_mirrored(const mesh_view *view, size_t direction, int64_t low,
                                  int64_t high)
{
    return view->mirrors && low + high > (int64_t)view->mesh->forest.roots[direction] << MAX_LEVEL;
}

static inline bool sk_leaf_is_mirrored(const mesh_view *view, size_t leaf, size_t direction)
{
    return view->mirrors && (view->leaves[leaf] & 1U << direction);
}

/* The edge of the leaf that the tree sees as its k-th. */
static inline size_t sk_seen_edge(const mesh_view *view, size_t leaf, size_t k)
{
    return k ^ sk_leaf_is_mirrored(view, leaf, k / 2);
}

/* Copies the values on edge e of a leaf from the mesh's order to the tree's, or back. */
static inline void sk_copy_edge(const mesh_view *view, size_t reals, size_t leaf, size_t e,
                                const double *restrict from, double *restrict to)
{
    const size_t n = view->mesh->face_nodes;
    if (!sk_leaf_is_mirrored(view, leaf, 1 - e / 2))
        for (size_t i = 0; i < reals * n; i++)
            to[i] = from[i];
    else if (reals == 1)
        for (size_t i = 0; i < n; i++)
            to[i] = from[n - 1 - i];
    else
        for (size_t i = 0; i < n; i++)
            sk_put(2, to, i, sk_get(2, from, n - 1 - i));
}

/* A matrix over a leaf's edge nodes, with its edges and their nodes in the tree's order. */
dense_matrix sk_seen_matrix(const mesh_view *view, size_t leaf, dense_matrix a,
                            memory_pool *scratch);

#endif
