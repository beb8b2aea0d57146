/* A field on a Chebyshev grid in each leaf, edges and corners included. */
#ifndef ESTIMATE_GRID_H
#define ESTIMATE_GRID_H

#include "problem/model/model.h"

typedef struct {
    size_t leaves, across, rows, points; /* a leaf has `rows` rows of `across` points */
    double *x, *y, *values;
} leaf_grid;

/* `mesh` is the model's, with or without its map. The arrays live in the scratch pool. */
steklov_status grid_sample(const problem_model *m, const steklov_mesh *mesh, const double *field,
                           size_t across, leaf_grid *grid, steklov_error *error);

/* The box around a leaf. */
typedef struct {
    interval along[2];
} leaf_frame;

leaf_frame *grid_frames(memory_pool *pool, const leaf_grid *grid);

/* The area of the cell that starts at point i, or in 1D its length. */
double cell_area(const leaf_grid *grid, size_t i);

#endif
