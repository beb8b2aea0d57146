/* A two-dimensional solution away from its nodes: at chosen points, and on a grid for pictures. */
#ifndef HARNESS_SAMPLING_H
#define HARNESS_SAMPLING_H

#include "simulation.h"

/* Starts the table NAME_PART.csv of point values. */
FILE *point_table(experiment *run, const char *part);

/* Adds the present values of one unknown: 0 is called u, and 1 is called v. */
void write_points(FILE *table, const simulation *sim, size_t unknown, const point_list *points);

/* NAME_probes.csv: every unknown at the points of --probe. With none, an earlier file goes. */
void write_probes(const simulation *sim);

/* The centres of side x side equal cells that cover [-half_side, half_side]^2, x running fastest.
 */
typedef struct {
    size_t count;
    double *x, *y;
} pixel_grid;

pixel_grid pixel_grid_create(experiment *run, double half_side, size_t side);
void pixel_grid_destroy(pixel_grid *pixels);

#endif
