/* The order of elimination that a user who knows the mesh would give a sparse solver. */
#ifndef BENCHMARK_DISSECTION_H
#define BENCHMARK_DISSECTION_H

#include "cases.h"

/* Each node's place, counted from 1, in a geometric nested dissection: the boundary, the leaves'
 * interiors, and then the cuts that halve the square in x and y by turns, the longest last.
 * For free(). */
int *nested_dissection(const stage_system *system);

#endif
