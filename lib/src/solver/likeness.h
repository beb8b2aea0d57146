/* Which leaves are equal, as they stand or as mirror images.
 *
 * The tree may look at the upper half of the mesh, in each direction, through a mirror: it then
 * takes children, edges and the nodes of faces there in reverse order. Nothing else changes, and
 * the quarters of a symmetric problem fall into the same classes like any translated subtrees. */
#ifndef STEKLOV_LIKENESS_H
#define STEKLOV_LIKENESS_H

#include "leaf/leaf.h"

typedef struct {
    const steklov_mesh *mesh;
    bool mirrors;
    size_t classes;      /* of the leaves as they stand */
    size_t *image_class; /* per leaf, as the tree sees it */
} leaf_likeness;

/* Writes the class of each leaf as it stands to leaf_class. */
steklov_status sk_compare_leaves(const linear_system *system, memory_pool *scratch,
                                 size_t *leaf_class, leaf_likeness *likeness, steklov_error *error);

/* Whether the stretch from low to high on the lattice is seen through the mirror. */
static inline bool sk_is_mirrored(const leaf_likeness *likeness, size_t direction, int64_t low,
                                  int64_t high)
{
    return likeness->mirrors && low + high > (int64_t)likeness->mesh->forest.roots[direction]
                                                 << MAX_LEVEL;
}

static inline bool sk_leaf_is_mirrored(const leaf_likeness *likeness, size_t leaf, size_t direction)
{
    const forest_cell *cell = likeness->mesh->leaves[leaf].cell;
    return sk_is_mirrored(likeness, direction, cell->corner[direction],
                          cell->corner[direction] + sk_cell_span(cell));
}

#endif
