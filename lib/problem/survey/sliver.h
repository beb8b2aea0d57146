/* Features so thin that a companion may miss them too, even though it knows where their edges are.
 * Two harmless jumps can make one, so this looks at the whole formula beside each edge. */
#ifndef SURVEY_SLIVER_H
#define SURVEY_SLIVER_H

#include "problem/survey/bisect.h"

typedef struct {
    space_time_box edge;
    size_t across; /* the axis */
    double width;
    bool may_be_hit; /* it is a band along a curve, and a few of the nodes there may fall into it */
} sliver;

/* Starts as {0}. */
typedef struct {
    size_t count;
    sliver *items;
} sliver_list;

/* Adds the slivers that `whole` has at the steep places of one of its operations. */
void find_slivers(bisection *search, const formula *whole, space_time_box domain,
                  const steep_places *places, sliver_list *list);

#endif
