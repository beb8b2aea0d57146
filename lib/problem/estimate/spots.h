/* Blocks take no break points, so what hides in them is brought out by refinement. */
#ifndef ESTIMATE_SPOTS_H
#define ESTIMATE_SPOTS_H

#include "problem/estimate/hidden.h"

/* In the scratch pool. */
typedef struct {
    size_t count;
    steklov_refinement *points;
} refinement_list;

/* The refinements that would show the hidden spots of a problem with a domain, the deepest first.
 * None for a line or a curve, which would need too many. */
refinement_list refinements_for(const problem_spec *spec, const hidden_data *hidden);

#endif
