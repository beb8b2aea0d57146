/* Finds where one formula changes fast, without trusting any set of samples: bounds it on a box by
 * interval arithmetic, and halves the box while the bound is wide beside the formula's range. */
#ifndef SURVEY_BISECT_H
#define SURVEY_BISECT_H

#include "problem/file/spec.h"
#include "problem/formula/interval.h"

enum { AXIS_T = 2, AXES = 3 };

/* A part of the mesh's own x and y, or for a domain of the physical ones, and of the time. Along an
 * axis it may have no width. */
typedef struct {
    interval along[AXES];
    double scale[AXES]; /* of a steep one: the distance in which the formula changes by much */
    double reach[2];    /* in x and y, of its tails; infinite if they fall only like a power */
} space_time_box;

static inline plane_box in_plane(const space_time_box *box)
{
    return (plane_box){{box->along[0], box->along[1]}};
}

/* Starts as {0}. */
typedef struct {
    size_t count;
    space_time_box *boxes;
} box_list;

void boxes_append(memory_pool *pool, box_list *list, space_time_box box);

/* It works in the scratch pool. `place_of` starts as zeros, one per formula of the store. */
typedef struct {
    const problem_spec *spec;
    size_t *place_of; /* by a formula's id: its place on the present tape, plus 1 */
    double work_left; /* in operations on intervals */
} bisection;

typedef struct {
    box_list steep;    /* small boxes across which the formula changes by much of its range */
    box_list on_curve; /* if those follow a curve: a few that were halved to their end */
    double largest;    /* |value| that was seen */
    bool unsure;       /* it may be steep in places that the boxes do not show */
} steep_places;

/* f is an operation in x, y and t. Where it is sign or abs, it is steep at its switches. */
steep_places find_steep_places(bisection *search, const formula *f, space_time_box domain);

/* sizes[n] = a bound on |f| where the box is pinned along axis d, at distances[n] before or after
 * its middle. f is any formula in x, y and t that has an operation. */
void sizes_beside(bisection *search, const formula *f, space_time_box domain, space_time_box box,
                  size_t d, size_t count, const double *distances, double *sizes);

/* The least distance that counts at this place of `whole`. It does not vanish at 0. */
double rounding_unit(double at, interval whole);

/* Whether the interval has been halved as far as rounding allows, within `whole`. */
bool is_point(interval part, interval whole);

#endif
