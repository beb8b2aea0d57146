/* A measure's formula on a grid in one leaf. The other files here are built on this. */
#ifndef RECORD_SAMPLE_H
#define RECORD_SAMPLE_H

#include "problem/model/model.h"

#include <steklov/leaves.h>

/* One state of a model. */
typedef struct {
    const problem_model *m;
    double t;
    const double *u;        /* all its fields */
    const double *measured; /* the measures so far, each followed by a zero */
} solution_state;

/* A box in a leaf's own coordinates, from -1 to 1. It has no width across an edge, or along y in
 * 1D. */
typedef struct {
    size_t leaf;
    interval along[2];
} leaf_part;

/* Its arrays live in the scratch pool. */
typedef struct {
    size_t count[2], points;
    double *across[2];
    double *values;  /* of the formula; or of each switch, one after the other */
    double *stretch; /* a cell's area, or an edge's length, over that in the leaf's coordinates */
} part_sample;

/* Samples the formula, or its switches, at `count` places from -1 to 1 along each width of the
 * part. */
part_sample sample_part(const solution_state *state, const solution_measure *measure,
                        leaf_part part, size_t count, const double *places, bool of_switches);

/* `count` places from -1 to 1 that crowd toward the ends, as nodes do. */
const double *crowded_places(memory_pool *pool, size_t count);

/* ---- cells.c, integral.c and maximum.c ---- */

typedef struct {
    size_t count;
    leaf_part *cells;
} cell_list;

/* The leaves, or those of their edges that lie on the measure's sides, halved where its formula
 * jumps or bends. In the scratch pool. */
cell_list smooth_cells(const solution_state *state, const solution_measure *measure);

double integral_of(const solution_state *state, const solution_measure *measure);
double maximum_of(const solution_state *state, const solution_measure *measure);

#endif
