#include "problem/estimate/spots.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { MOST_SPOTS = 48, MOST_LEVELS = 30, LEVELS_AT_A_SINGULARITY = 6 };

/* A feature below this share of its block has no scale. */
static const double SINGULAR = 1e-9;

/* A refinement, and the width of the leaves that it makes. */
typedef struct {
    steklov_refinement toward;
    double width;
} spot;

/* For qsort: spots, the narrowest first. */
static int by_width(const void *a, const void *b)
{
    const double first = ((const spot *)a)->width, second = ((const spot *)b)->width;
    return (first > second) - (first < second);
}

/* *found = the spot for a box. False if that is long, or in no block. */
static bool spot_of(const problem_spec *spec, const space_time_box *box, spot *found)
{
    const block_domain *domain = spec->domain;
    double point[2] = {middle_of(box->along[0]), middle_of(box->along[1])};
    const block_place place = domain_locate(domain, point, SIZE_MAX);
    if (isinf(place.miss))
        return false;
    block_position(domain, place.block, place.own[0], place.own[1], point);
    const plane_box frame = block_bounds(domain, place.block);
    const double root =
        fmax(width_of(frame.along[0]), width_of(frame.along[1])) / spec->mesh.x.leaves;
    const double scale = fmin(box->scale[0], box->scale[1]);
    const double length = fmax(width_of(box->along[0]), width_of(box->along[1]));
    double levels = ceil(log2(root / (scale * spec->mesh.p / 4)));
    if (scale < SINGULAR * root) {
        levels = LEVELS_AT_A_SINGULARITY;
        for (size_t k = 0; k < spec->mesh.refined_count; k++)
            levels = fmax(levels, spec->mesh.refined[k].levels + LEVELS_AT_A_SINGULARITY);
    }
    levels = fmin(fmax(levels, 1), MOST_LEVELS);
    *found = (spot){{point[0], point[1], (int)levels}, ldexp(root, -(int)levels)};
    return length <= 4 * found->width;
}

refinement_list refinements_for(const problem_spec *spec, const hidden_data *hidden)
{
    memory_pool *scratch = spec->store->scratch;
    spot *spots = pool_array(scratch, hidden->unseen.count, sizeof *spots);
    size_t count = 0;
    for (size_t n = 0; n < hidden->unseen.count; n++)
        count += spot_of(spec, &hidden->unseen.boxes[n], &spots[count]);
    qsort(spots, count, sizeof *spots, by_width);
    refinement_list list = {0, pool_array(scratch, MOST_SPOTS, sizeof *list.points)};
    for (const spot *s = spots; s < spots + count; s++) {
        bool is_covered = false;
        for (const steklov_refinement *at = list.points; at < list.points + list.count; at++)
            is_covered |= hypot(at->x - s->toward.x, at->y - s->toward.y) < s->width;
        if (!is_covered && list.count == MOST_SPOTS)
            return (refinement_list){0, list.points};
        if (!is_covered)
            list.points[list.count++] = s->toward;
    }
    return list;
}
