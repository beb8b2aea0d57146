/* What the formulas of a problem hold that its nodes and steps might miss. */
#ifndef SURVEY_SURVEY_H
#define SURVEY_SURVEY_H

#include "problem/survey/sliver.h"

/* A stretch of one axis on which some formula is steep. */
typedef struct {
    interval span;
    double scale; /* the least distance in which it changes by much; 0 if it jumps or bends */
    double at;    /* where it does so */
    double reach; /* of its tails, in space */
} steep_stretch;

/* By their starts. Starts as {0}. */
typedef struct {
    size_t count;
    steep_stretch *items;
} stretch_list;

typedef struct {
    space_time_box domain;
    stretch_list in_time;
    box_list in_space; /* the steep boxes that are narrow in x or y */
    sliver_list slivers;
    bool unsure; /* the search gave up on a formula */
} data_survey;

/* Searches the coefficients, the forcing, h, and the initial and boundary data. It gives up
 * after `most_work` operations on intervals. The steps need only the formulas that hold t, and the
 * estimate needs all. */
data_survey survey_data(const problem_spec *spec, bool for_estimate, double most_work);

/* The stretches that the boxes cover along axis d; those that nearly touch are one. */
stretch_list stretches_of(memory_pool *pool, box_list boxes, const space_time_box *domain,
                          size_t d);

/* Whether steps of this size could pass over the stretch, which is smooth, and see too little. */
static inline bool is_short_pulse(const steep_stretch *stretch, double step)
{
    return stretch->scale > 0 && 6 * stretch->scale < step;
}

#endif
