#include "problem/survey/sliver.h"

#include <math.h>

/* Break points resolve a feature that is wider than the first share of the domain. Along a curve,
 * some of a companion's nodes are sure to fall into one that is wider than the second, of the
 * curve's extent. */
static const double WIDEST_SLIVER = 1e-9, WIDEST_BAND = 2e-3;

/* Blocks have no break points, so there a straight band of this share of the domain can be lost. */
static const double WIDEST_ON_BLOCKS = 2e-2;

/* As a rule none falls into a band below this share: a moving one in 1D, and any in 2D. */
static const double THINNEST_HIT[] = {1e-7, 1e-4};

/* A wide shape looks thin too, at the few places where an axis grazes it. */
enum { LEAST_IN_A_BAND = 5 };

enum { MOST_DISTANCES = 48, MOST_EDGES = 64 };

/* The width of the sliver at this edge, or 0. A sliver holds more than all that is around it:
 * r |f| peaks at a distance r between rounding and `widest`. At a pole it has no such peak, and
 * a pole that is merely rounded off still shows in its tails, which fall like a power. */
static double sliver_width(bisection *search, const formula *f, space_time_box domain,
                           space_time_box edge, size_t d, double widest)
{
    const double nearest = 8 * rounding_unit(middle_of(edge.along[d]), domain.along[d]);
    double distances[MOST_DISTANCES], sizes[MOST_DISTANCES];
    size_t count = 0, peak = 0;
    for (; count < MOST_DISTANCES && ldexp(widest, -2 * (int)count) > nearest; count++)
        distances[count] = ldexp(widest, -2 * (int)count);
    if (count < 3 || search->work_left < 0)
        return 0;
    sizes_beside(search, f, domain, edge, d, count, distances, sizes);
    for (size_t n = 1; n < count; n++)
        if (distances[n] * sizes[n] > distances[peak] * sizes[peak])
            peak = n;
    const double at_ends = fmax(widest * sizes[0], distances[count - 1] * sizes[count - 1]);
    const bool is_power = sizes[1] > 4 * sizes[0] && sizes[1] < 1000 * sizes[0];
    return distances[peak] * sizes[peak] > 2 * at_ends && !is_power ? distances[peak] : 0;
}

/* The distance that the boxes span along axis d. */
static double span_of(box_list list, size_t d)
{
    interval all = {INFINITY, -INFINITY};
    for (size_t n = 0; n < list.count; n++)
        all = interval_union(all, list.boxes[n].along[d]);
    return width_of(all);
}

void find_slivers(bisection *search, const formula *whole, space_time_box domain,
                  const steep_places *places, sliver_list *list)
{
    const bool is_band = places->on_curve.count > 0;
    const box_list edges = is_band ? places->on_curve : places->steep;
    for (size_t d = 0; d < search->spec->dimension && d < 2; d++) {
        const double size = is_band ? span_of(edges, d) : width_of(domain.along[d]);
        const double thinnest = THINNEST_HIT[search->spec->dimension - 1] * size;
        sliver found[MOST_EDGES];
        size_t count = 0;
        for (size_t n = 0; n < edges.count; n += 1 + edges.count / MOST_EDGES) {
            const space_time_box edge = edges.boxes[n];
            const bool is_straight_band =
                search->spec->domain && !is_band &&
                width_of(edge.along[1 - d]) > 32 * width_of(edge.along[d]);
            const double widest = size * (is_straight_band ? WIDEST_ON_BLOCKS
                                          : is_band        ? WIDEST_BAND
                                                           : WIDEST_SLIVER);
            const double width = width_of(edge.along[d]) < widest
                                     ? sliver_width(search, whole, domain, edge, d, widest)
                                     : 0;
            if (width > 0)
                found[count++] = (sliver){edge, d, width, is_band && width > thinnest};
        }
        if (is_band && count < LEAST_IN_A_BAND)
            continue;
        for (size_t n = 0; n < count; n++) {
            list->items =
                pool_extend(search->spec->store->pool, list->items, list->count, sizeof *found);
            list->items[list->count++] = found[n];
        }
    }
}
