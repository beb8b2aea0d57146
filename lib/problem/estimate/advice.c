#include "problem/estimate/advice.h"

#include "problem/estimate/spots.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_NAMED = 8, RING_GROWTH = 5 };

/* The number with the fewest digits that is within `slack` of the value. */
static const char *rounded(memory_pool *pool, double value, double slack)
{
    const double unit = pow(10, floor(log10(slack)));
    return pool_format(pool, "%.15g", unit * round(value / unit) + 0.0);
}

/* The slack in naming a place of this stretch. */
static double slack_of(const problem_model *m, const steep_stretch *stretch, size_t d)
{
    const interval whole = m->survey->domain.along[d];
    return fmax(stretch->scale, 1e-13 * fmax(fabs(whole.low), fabs(whole.high)));
}

/* The middle of the stretch, as text. */
static const char *middle_text(const problem_model *m, const steep_stretch *stretch, size_t d)
{
    return rounded(m->spec->store->scratch, middle_of(stretch->span), slack_of(m, stretch, d));
}

/* Adds the break points for one stretch: at a jump, or in and around what is smooth, at growing
 * distances as far as its tails reach. */
static void name_breaks(const problem_model *m, const steep_stretch *stretch, size_t d,
                        word_list *breaks)
{
    memory_pool *scratch = m->spec->store->scratch;
    const interval whole = m->survey->domain.along[d];
    const double near = fmax(2 * width_of(stretch->span), 12 * stretch->scale);
    int rings = stretch->scale > 1e-10 * width_of(whole); /* below that it is a singular point */
    while (rings > 0 && rings < MOST_NAMED && near * pow(RING_GROWTH, rings - 1) < stretch->reach &&
           near * pow(RING_GROWTH, rings) < width_of(whole) / 2)
        rings++;
    for (int ring = -rings; ring <= rings; ring++) {
        const double distance = ring ? near * pow(RING_GROWTH, abs(ring) - 1) : 0;
        const double at = middle_of(stretch->span) + copysign(distance, ring);
        const double slack = fmax(slack_of(m, stretch, d), distance / 12);
        if (at - whole.low > 4 * slack && whole.high - at > 4 * slack)
            words_include(scratch, breaks, rounded(scratch, at, slack));
    }
}

/* For qsort: numbers as text, by their values. */
static int by_value(const void *a, const void *b)
{
    const double first = strtod(*(const char *const *)a, NULL);
    const double second = strtod(*(const char *const *)b, NULL);
    return (first > second) - (first < second);
}

/* A sentence on the jumps and narrow features along axis d; empty if it has none. */
static const char *advice_along(const problem_model *m, const stretch_list *hidden, size_t d)
{
    memory_pool *scratch = m->spec->store->scratch;
    word_list places = {0}, breaks = {0};
    bool jumps = true, more = false;
    for (const steep_stretch *s = hidden->items; s < hidden->items + hidden->count; s++) {
        if (is_ragged(s))
            continue;
        more = more || places.count == MOST_NAMED;
        if (more)
            break;
        jumps = jumps && s->scale == 0;
        words_include(scratch, &places, middle_text(m, s, d));
        name_breaks(m, s, d, &breaks);
    }
    if (breaks.count == 0)
        return "";
    qsort((void *)breaks.words, breaks.count, sizeof *breaks.words, by_value);
    const char *axis = symbol_names[d], *rest = more ? " and more" : "";
    if (jumps)
        return pool_format(
            scratch,
            " The data jump or bend inside a leaf: add break points at %s = %s%s in [mesh].", axis,
            words_join(scratch, &breaks, ", "), rest);
    return pool_format(
        scratch,
        " The data change between the nodes near %s = %s%s: add break points at %s = %s in [mesh].",
        axis, words_join(scratch, &places, ", "), rest, axis, words_join(scratch, &breaks, ", "));
}

/* The stretch that holds the box along axis d. */
static const steep_stretch *stretch_at(const hidden_data *hidden, const space_time_box *box,
                                       size_t d)
{
    const steep_stretch *s = hidden->along[d].items;
    while (s->span.high < box->along[d].high || s->scale > box->scale[d])
        s++;
    return s;
}

/* A sentence on a feature that is narrow in both directions; empty if there is none. */
static const char *advice_on_spot(const problem_model *m, const hidden_data *hidden)
{
    if (!hidden->spot)
        return "";
    const steep_stretch *in[2] = {stretch_at(hidden, hidden->spot, 0),
                                  stretch_at(hidden, hidden->spot, 1)};
    double levels = 1;
    for (size_t d = 0; d < 2; d++) {
        const steklov_axis *axis = d ? &m->spec->mesh.y : &m->spec->mesh.x;
        const double leaf = (axis->to - axis->from) / axis->leaves;
        const double wanted =
            is_ragged(in[d]) ? width_of(in[d]->span) / 4 : in[d]->scale * m->spec->mesh.p / 2;
        if (in[d]->scale == 0 || width_of(in[d]->span) > leaf / 2)
            return "";
        levels = fmax(levels, fmin(ceil(log2(leaf / wanted)), 30));
    }
    memory_pool *scratch = m->spec->store->scratch;
    const char *x = rounded(scratch, middle_of(in[0]->span), width_of(in[0]->span) / 8);
    const char *y = rounded(scratch, middle_of(in[1]->span), width_of(in[1]->span) / 8);
    return pool_format(
        scratch,
        " The data change between the nodes near (%s, %s): add refine = %s, %s, %.0f to [mesh].", x,
        y, x, y, levels);
}

/* A sentence on the first edge that no break points can follow; empty if there is none. */
static const char *advice_on_edge(const problem_model *m, const hidden_data *hidden)
{
    for (size_t d = 0; d < 2; d++)
        for (size_t k = 0; k < hidden->along[d].count; k++) {
            const steep_stretch *s = &hidden->along[d].items[k];
            if (is_ragged(s))
                return pool_format(
                    m->spec->store->scratch,
                    " The data jump or are steep between %s = %.3g and %.3g, along an edge that "
                    "moves or that the leaves do not follow: add leaves there.",
                    symbol_names[d], s->span.low, s->span.high);
        }
    return "";
}

/* A sentence on what the data hide in a domain's blocks. */
static const char *advice_on_blocks(const problem_model *m, const hidden_data *hidden)
{
    memory_pool *scratch = m->spec->store->scratch;
    const refinement_list spots = refinements_for(m->spec, hidden);
    if (spots.count == 0) {
        const space_time_box *box = hidden->unseen.boxes;
        return pool_format(
            scratch,
            " The data jump or are steep near (%.3g, %.3g), along an edge that the "
            "leaves do not follow: add leaves, or take a mesh file with a curve there.",
            middle_of(box->along[0]), middle_of(box->along[1]));
    }
    const steklov_refinement *at = spots.points;
    const double slack = ldexp(width_of(m->survey->domain.along[0]), -at->levels - 7);
    const char *x = rounded(scratch, at->x, slack), *y = rounded(scratch, at->y, slack);
    return pool_format(
        scratch,
        " The data change between the nodes near (%s, %s): add refine = %s, %s, %d to [mesh].", x,
        y, x, y, at->levels);
}

/* Sentences on what the data hide. */
static const char *advice_on_data(const problem_model *m, const hidden_data *hidden)
{
    if (m->spec->domain)
        return advice_on_blocks(m, hidden);
    const char *spot = advice_on_spot(m, hidden);
    if (*spot)
        return spot;
    const char *text =
        pool_format(m->spec->store->scratch, "%s%s%s", advice_on_edge(m, hidden),
                    advice_along(m, &hidden->along[0], 0), advice_along(m, &hidden->along[1], 1));
    return *text ? text : " The data are steep at a side: add leaves or refine there.";
}

/* Whether no side fixes the unknown's value, so that mass which is lost stays lost. */
static bool is_closed(const problem_spec *spec, const unknown_spec *u)
{
    if (spec->domain)
        return !spec->steady && !has_dirichlet_side(spec, u);
    bool closed = !spec->steady;
    for (size_t side = 0; side < 2 * spec->dimension; side++)
        closed = closed && u->sides[side].condition != STEKLOV_DIRICHLET;
    return closed;
}

const char *mesh_advice(const problem_model *m, const hidden_data *hidden, size_t k,
                        const double near[2])
{
    const problem_spec *spec = m->spec;
    if (is_hidden_in_space(hidden))
        return advice_on_data(m, hidden);
    const bool leaks = spec->mesh.nodes == STEKLOV_CHEBYSHEV && is_closed(spec, &spec->unknowns[k]);
    return pool_format(spec->store->scratch, " Raise p, or add leaves or refine near %s.%s",
                       point_text(spec, near),
                       leaks ? " If mass must be conserved, set nodes = legendre." : "");
}

const char *sliver_advice(const problem_model *m, const sliver *s)
{
    return pool_format(m->spec->store->scratch,
                       " The data have a feature about %.0e wide near %s = %.3g, too thin for the "
                       "nodes of any second run: widen it, and keep its integral%s.",
                       s->width, symbol_names[s->across], middle_of(s->edge.along[s->across]),
                       m->spec->domain ? "; or add leaves, or take a mesh file that follows it"
                                       : "");
}

const char *step_advice(const problem_model *m, const hidden_data *hidden)
{
    const problem_spec *spec = m->spec;
    memory_pool *scratch = spec->store->scratch;
    if (spec->tolerance > 0)
        return " Lower the tolerance.";
    const steep_stretch *pulse = hidden->pulse;
    if (!pulse || is_ragged(pulse))
        return " Take more steps, or give a tolerance in their place.";
    const double steps = (spec->end - spec->start) / pulse->scale;
    return pool_format(scratch,
                       " The data change between the steps near t = %s: give a tolerance in their "
                       "place, or take about %s steps.",
                       middle_text(m, pulse, AXIS_T), rounded(scratch, steps, steps));
}

const char *rounding_advice(const problem_model *m, size_t k, double size, double range)
{
    const char *offset = size < 10 * range ? ""
                                           : pool_format(m->spec->store->scratch,
                                                         ", or solve for %s less its offset",
                                                         m->spec->names.words[k]);
    return pool_format(m->spec->store->scratch,
                       " Avoid very thin leaves, take fewer leaves or a lower p%s.", offset);
}
