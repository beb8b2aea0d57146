/* One small example of each kind of mesh and operator beyond the plain rectangle. */
#ifndef STEKLOV_TEST_SHAPES_H
#define STEKLOV_TEST_SHAPES_H

#include "problem.h"

typedef enum {
    MIXED,    /* the unit square, with c12 = 0.9 */
    GRADED,   /* the unit square, with break points */
    L_SHAPE,  /* [-1, 1]^2 without its lower right quarter */
    HOLE,     /* the unit square without its middle ninth */
    HANGING,  /* the unit square, refined twice at a point */
    SHEARED,  /* a parallelogram */
    WARPED,   /* the unit square, through a map that bends its grid lines, and refined */
    SECTOR,   /* 1 < r < 2 and 0 < theta < pi / 2; the sides left and right are curved */
    ANNULUS,  /* 1 < r < 2, periodic in theta */
    TRIANGLE, /* three blocks, of which one is curved and one refined; no two are oriented alike */
    SHAPES
} shape;

extern const char *const shape_names[SHAPES];

/* The Laplacian with Dirichlet sides, not yet opened. */
problem shaped(shape kind, int p, steklov_node_family nodes);

/* Neumann on the left, Robin on the right and the top and the cut, Dirichlet at the bottom. */
void mix_conditions(problem *p);

#endif
