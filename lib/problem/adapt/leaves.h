/* Which leaves a problem gets: those that its data need, and those that a solution asks for. */
#ifndef ADAPT_LEAVES_H
#define ADAPT_LEAVES_H

#include "problem/model/model.h"

#include <steklov/adapt.h>

#include <math.h>

/* Wishes for a mesh, or one region for each leaf of one. Starts as {0}. */
typedef struct {
    size_t count;
    steklov_region *items;
} region_list;

void regions_append(memory_pool *pool, region_list *list, region_list more);
region_list regions_copy(memory_pool *pool, region_list list);

/* The leaves of an open model, in its order. */
region_list leaves_of(memory_pool *pool, const steklov_mesh *mesh);

/* Gives the spec's axes break points where the data jump or bend, and along removed boxes. */
void add_break_points(problem_spec *spec, const data_survey *survey);

/* For leaves that need see none of the data. */
static const interval NO_TIMES = {INFINITY, -INFINITY};

/* *leaves = those that grant the wishes, and on which the nodes see all that the data hold during
 * these times. They live in the scratch pool. */
steklov_status plan_leaves(const problem_spec *spec, const data_survey *survey, region_list wishes,
                           interval times, region_list *leaves, steklov_error *error);

/* If the data jump or bend along a curve through the leaf: about how many such leaves that curve is
 * long. Else 0. */
double leaves_along_edge(const problem_spec *spec, const data_survey *survey,
                         const steklov_region *leaf);

#endif
