/* The pieces of an adaptive solver: an indicator per leaf, a new mesh from an old one, and the
 * transfer of a field. The conventions of steklov.h hold. A problem file with an accuracy does all
 * of this by itself (docs/accuracy.md). */
#ifndef STEKLOV_ADAPT_H
#define STEKLOV_ADAPT_H

#include "steklov.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How well one leaf resolves a field. Each entry is for the grid lines along x, or along y. The
 * caller keeps these in an array, so this struct cannot grow. */
typedef struct {
    double tail[2];   /* the largest of the two highest coefficients on any line: about the error */
    double middle[2]; /* the same at half the degree: about the tail of a leaf twice as wide */
    double central[2]; /* the tail of the line through the centre */
    double worst[2];   /* where across the leaf, from -1 to 1, the line with that tail lies */
} steklov_indicator;

/* Writes one indicator per leaf. With `may_jump` it leaves out the faces, whose values then belong
 * to neither side. */
STEKLOV_CHECKED steklov_status steklov_field_indicators(const steklov_mesh *mesh,
                                                        steklov_scalar scalar, const double *field,
                                                        int may_jump, steklov_indicator *indicators,
                                                        steklov_error *error);

/* The box and the widths of a leaf, counted from 0. The regions of all leaves give the same leaves
 * again, and those of two meshes the finer of both at each place. */
STEKLOV_API steklov_region steklov_mesh_region(const steklov_mesh *mesh, size_t leaf);

/* *adapted = a mesh in which leaf k is halved halvings[2 k] times along x, and halvings[2 k + 1]
 * times along y. A negative number lets it merge with neighbours that agree. Leaves around finer
 * ones are halved too. The options are those of the old mesh, but p and the nodes may differ. */
STEKLOV_CHECKED steklov_status steklov_mesh_adapt(const steklov_mesh *mesh,
                                                  const steklov_mesh_options *options,
                                                  const int *halvings, steklov_mesh **adapted,
                                                  steklov_error *error);

/* steklov_field_transfer, for two meshes with the same axes or blocks. It keeps the field's
 * integral over each leaf that stays, is divided, or is merged from others. */
STEKLOV_CHECKED steklov_status steklov_field_remap(const steklov_mesh *mesh, steklov_scalar scalar,
                                                   const double *field, const steklov_mesh *other,
                                                   double *values, steklov_error *error);

#ifdef __cplusplus
}
#endif

#endif
