/* The cells of a mesh. Each block is a tensor grid of roots, some removed, some halved again and
 * again, along one direction or both. A rectangle is one block, which is linked to itself where it
 * is periodic. */
#ifndef STEKLOV_FOREST_H
#define STEKLOV_FOREST_H

#include "base/base.h"

/* The edges of a block or a cell are numbered like the sides: edge / 2 is the direction across the
 * edge, and edge % 2 tells the upper end. */
enum { EDGES = 4 };

/* Cells sit on an integer lattice, so that neighbours meet exactly. A root is 2^MAX_LEVEL wide. */
enum { MAX_LEVEL = 30 };

typedef struct {
    size_t block;
    int64_t corner[2]; /* on the block's lattice */
    int level[2];      /* how often it has been halved along each direction */
    bool removed;
    unsigned halved;    /* bit d: its children are halves along direction d */
    size_t first_child; /* 0 if the cell is whole */
    size_t leaf;        /* its index in the mesh, if it is whole */
} forest_cell;

/* What lies across an edge of a block. */
typedef struct {
    size_t block, edge; /* the block is NONE on the boundary */
    bool reversed;      /* the two run in opposite directions */
    size_t side;        /* on the boundary */
} block_link;

typedef struct {
    size_t dimension, block_count;
    size_t roots[2];              /* of each block */
    double *centre[2], *width[2]; /* of each column and row of roots */
    block_link *links;            /* per block and edge */
    forest_cell *cells;           /* first the roots, block by block */
    size_t count, capacity;
} cell_forest;

/* The one block of a mesh with axes. Neighbours end up at most one level apart. */
steklov_status sk_build_forest(memory_pool *pool, const steklov_mesh_options *options,
                               cell_forest *forest, steklov_error *error);

/* Starts a forest with whole cells, in blocks that are not yet linked. Set its dimension and its
 * block_count first. */
steklov_status sk_plant_roots(memory_pool *pool, const steklov_axis *const axes[2],
                              cell_forest *forest, steklov_error *error);

/* Halves the block's cells around a point in its own coordinates, until they have those levels. */
steklov_status sk_refine_block(memory_pool *pool, cell_forest *forest, size_t block,
                               steklov_refinement toward, steklov_error *error);

/* Gives a whole cell its children. `directions` has bit d set for each direction d to halve. */
steklov_status sk_halve_cell(memory_pool *pool, cell_forest *forest, size_t index,
                             unsigned directions, steklov_error *error);

/* Halves the cells in the options' regions, and grades those around them (regions.c). */
steklov_status sk_refine_regions(memory_pool *pool, const steklov_mesh_options *options,
                                 cell_forest *forest, steklov_error *error);

static inline int64_t sk_cell_span(const forest_cell *cell, size_t direction)
{
    return (int64_t)1 << (MAX_LEVEL - cell->level[direction]);
}

static inline size_t sk_child_count(const forest_cell *cell)
{
    return cell->halved == 3 ? 4 : cell->halved ? 2 : 0;
}

/* The level along one of the cell's edges, which decides whether that hangs. */
static inline int sk_level_along(const forest_cell *cell, size_t edge)
{
    return cell->level[1 - edge / 2];
}

/* The cell's centre and width in one direction. Equal cells get the same bits for their widths, and
 * mirror images about 0 for their centres, so that equal samples of a coefficient stay equal. */
void sk_cell_extent(const cell_forest *forest, const forest_cell *cell, size_t direction,
                    double *centre, double *width);

/* The whole cell across an edge, at that edge's lower end, and how it meets the edge. */
typedef struct {
    const forest_cell *cell; /* NULL if there is none */
    size_t edge;
    bool reversed;
    size_t half; /* of its own edge, which that end lies on */
} cell_neighbour;

cell_neighbour sk_neighbour(const cell_forest *forest, const forest_cell *cell, size_t edge);

/* Whether the edge lies on the border of the cell's block. */
bool sk_on_border(const cell_forest *forest, const forest_cell *cell, size_t edge);

/* A whole cell of the block that holds the point, up to rounding; or NULL. */
const forest_cell *sk_cell_at(const cell_forest *forest, size_t block, const double point[2]);

#endif
