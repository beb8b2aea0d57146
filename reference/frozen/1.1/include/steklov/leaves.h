/* A field leaf by leaf. Each leaf has its own polynomial, so nothing is averaged where a derivative
 * jumps from one to the next. The conventions of steklov.h hold. */
#ifndef STEKLOV_LEAVES_H
#define STEKLOV_LEAVES_H

#include "steklov.h"

#ifdef __cplusplus
extern "C" {
#endif

/* leaves[k] = the leaf that holds (x[k], y[k]), or STEKLOV_NONE. across[2 k] and across[2 k + 1] =
 * its position there, from -1 to 1; just outside a curved side it may be 1e-3 beyond. y may be NULL
 * in 1D. */
STEKLOV_CHECKED steklov_status steklov_mesh_locate(const steklov_mesh *mesh, size_t count,
                                                   const double *x, const double *y, size_t *leaves,
                                                   double *across, steklov_error *error);

/* The side that the left, right, bottom or top edge of a leaf lies on, or STEKLOV_NONE. */
STEKLOV_API size_t steklov_mesh_edge_side(const steklov_mesh *mesh, size_t leaf, steklov_side edge);

/* A tensor grid in one leaf. In 1D the second direction is not read. */
typedef struct {
    size_t size;
    size_t leaf;
    size_t count[2];
    const double *across[2]; /* the positions along each direction */

    /* Each is NULL, or gets an entry per point, with the first direction running fastest: */
    double *x, *y;
    double *jacobian[2][2]; /* [b][a] = d(x, y)[b] / d across[a]; in 1D, [1][1] = 1 */
    double *u, *ux, *uy;    /* real or complex, as the field is */
} steklov_leaf_grid;

/* Fills the grid's arrays. The field may be NULL if none of its values is wanted. */
STEKLOV_CHECKED steklov_status steklov_field_in_leaf(const steklov_mesh *mesh,
                                                     steklov_scalar scalar, const double *field,
                                                     const steklov_leaf_grid *grid,
                                                     steklov_error *error);

/* The p - 2 points of Gauss's rule on [-1, 1], and their weights. Returns their number. */
STEKLOV_API size_t steklov_mesh_gauss_rule(const steklov_mesh *mesh, const double **points,
                                           const double **weights);

#ifdef __cplusplus
}
#endif

#endif
