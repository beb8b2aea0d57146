/* At a singular point the error falls only like a power of p. One node fewer then changes the
 * solution by a small part of its error, and the decay of its coefficients tells how small. */
#ifndef ESTIMATE_DECAY_H
#define ESTIMATE_DECAY_H

#include "problem/estimate/grid.h"

/* The error that the grid lines through point i suggest, if the solution has p nodes across a leaf
 * and one node more changes it by `gap` there. `cosines` is cosine_table's, for the grid. */
double error_from_decay(const leaf_grid *grid, const double *cosines, size_t reals, size_t i, int p,
                        double gap);

/* cos(pi k / (across - 1)), for k over one period. */
double *cosine_table(memory_pool *pool, size_t across);

#endif
