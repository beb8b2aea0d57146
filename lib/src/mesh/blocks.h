/* Meshes of several blocks. A first reader can skip all this: a rectangle needs none of it. */
#ifndef STEKLOV_BLOCKS_H
#define STEKLOV_BLOCKS_H

#include "mesh/mesh.h"

enum { CORNERS = 4 };

/* ---- blocks.c ---- */

/* Fills mesh->forest and mesh->blocks. *order lists the blocks as their leaves are to be numbered.
 */
steklov_status sk_build_blocks(steklov_mesh *mesh, const steklov_mesh_options *options,
                               const size_t **order, steklov_error *error);

/* Fails where two joined blocks disagree on their edge, or lie on the same side of it. */
steklov_status sk_check_seams(const steklov_mesh *mesh, steklov_error *error);

/* ---- block_map.c ---- */

/* Coordinate d of one of a block's corners. */
static inline double sk_corner_at(const steklov_blocks *blocks, size_t block, size_t corner,
                                  size_t d)
{
    return (d ? blocks->y : blocks->x)[blocks->corners[CORNERS * block + corner]];
}

/* Sets each block's twin. */
steklov_status sk_find_twins(const steklov_blocks *blocks, mesh_block *known, memory_pool *scratch,
                             steklov_error *error);

/* Sets the positions of all nodes and of the edges' nodes, and the shapes. */
steklov_status sk_map_blocks(steklov_mesh *mesh, const steklov_blocks *blocks, memory_pool *scratch,
                             steklov_error *error);

/* *found tells whether the block holds the physical point, and then own = where. */
steklov_status sk_locate_in_block(const steklov_blocks *blocks, size_t block, const double point[2],
                                  double own[2], bool *found, steklov_error *error);

/* ---- dissect.c ---- */

/* order = the blocks by nested dissection, with each one's cut_depth. */
steklov_status sk_dissect(const cell_forest *forest, const steklov_blocks *blocks, size_t *order,
                          mesh_block *known, memory_pool *scratch, steklov_error *error);

#endif
