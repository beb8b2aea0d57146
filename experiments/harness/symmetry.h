/* How far a real velocity (u, v) on a square about the origin is from being symmetric. */
#ifndef HARNESS_SYMMETRY_H
#define HARNESS_SYMMETRY_H

#include "simulation.h"

/* The largest defect, over the nodes, in u(-y, x) = -v(x, y) and v(-y, x) = u(x, y). */
double quarter_turn_defect(const simulation *sim);

/* The most by which the radial or the azimuthal velocity differs between rays from the origin, out
 * to the wall. The rays lie in one quadrant, so no quarter turn relates two of them. */
double radial_defect(const simulation *sim);

#endif
