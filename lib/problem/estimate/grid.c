#include "problem/estimate/grid.h"

#include <math.h>

steklov_status grid_sample(const problem_model *m, const steklov_mesh *mesh, const double *field,
                           size_t across, leaf_grid *grid, steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    double *positions = pool_array(scratch, across, sizeof *positions);
    for (size_t i = 0; i < across; i++)
        positions[i] = -cos(M_PI * (double)i / (double)(across - 1));
    *grid = (leaf_grid){steklov_mesh_leaf_count(mesh), across,
                        .rows = m->spec->dimension == 2 ? across : 1};
    grid->points = grid->leaves * grid->rows * across;
    grid->x = pool_array(scratch, grid->points, sizeof(double));
    grid->y = pool_array(scratch, grid->points, sizeof(double));
    grid->values = pool_array(scratch, grid->points, m->spec->reals * sizeof(double));
    return steklov_field_resample(mesh, m->scalar, field, across, positions, grid->x, grid->y,
                                  grid->values, error);
}

leaf_frame *grid_frames(memory_pool *pool, const leaf_grid *grid)
{
    const size_t count = grid->rows * grid->across;
    leaf_frame *frames = pool_array(pool, grid->leaves, sizeof *frames);
    for (size_t leaf = 0; leaf < grid->leaves; leaf++)
        for (size_t d = 0; d < 2; d++) {
            const double *at = (d ? grid->y : grid->x) + leaf * count;
            interval span = {at[0], at[0]};
            for (size_t i = 1; i < count; i++) {
                span.low = at[i] < span.low ? at[i] : span.low;
                span.high = at[i] > span.high ? at[i] : span.high;
            }
            frames[leaf].along[d] = span;
        }
    return frames;
}

/* Half the cross product of the diagonals. */
double cell_area(const leaf_grid *grid, size_t i)
{
    const size_t n = grid->across;
    const double *x = grid->x + i, *y = grid->y + i;
    if (grid->rows == 1)
        return fabs(x[1] - x[0]);
    return fabs((x[n + 1] - x[0]) * (y[n] - y[1]) - (y[n + 1] - y[0]) * (x[n] - x[1])) / 2;
}
