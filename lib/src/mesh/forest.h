/* The cells of a mesh: a tensor grid of roots, some removed, some halved again and again. */
#ifndef STEKLOV_FOREST_H
#define STEKLOV_FOREST_H

#include "base/base.h"

/* Cells sit on an integer lattice, so that neighbours meet exactly. A root is 2^MAX_LEVEL wide. */
enum { MAX_LEVEL = 30 };

typedef struct {
    int64_t corner[2];
    int level;
    bool removed;
    size_t first_child; /* 0 if the cell is whole */
    size_t leaf;        /* its index in the mesh, if it is whole */
} forest_cell;

typedef struct {
    size_t dimension;
    size_t roots[2];
    double *centre[2], *width[2]; /* of each column and row of roots */
    bool periodic[2];
    forest_cell *cells;
    size_t count, capacity;
} cell_forest;

/* Neighbours end up at most one level apart. */
steklov_status sk_build_forest(memory_pool *pool, const steklov_mesh_options *options,
                               cell_forest *forest, steklov_error *error);

static inline int64_t sk_cell_span(const forest_cell *cell)
{
    return (int64_t)1 << (MAX_LEVEL - cell->level);
}

/* The cell's centre and width in one direction. Equal cells get the same bits for their widths, and
 * mirror images about 0 for their centres, so that equal samples of a coefficient stay equal. */
void sk_cell_extent(const cell_forest *forest, const forest_cell *cell, size_t direction,
                    double *centre, double *width);

/* The whole cell across the edge (a steklov_side), at the edge's lower end; or NULL. */
const forest_cell *sk_neighbour(const cell_forest *forest, const forest_cell *cell, size_t edge);

/* Whether the edge lies on the border of the grid of roots. */
bool sk_on_border(const cell_forest *forest, const forest_cell *cell, size_t edge);

/* A whole cell that holds the point, up to rounding; or NULL. */
const forest_cell *sk_cell_at(const cell_forest *forest, const double point[2]);

#endif
