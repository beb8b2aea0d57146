#include "problem/estimate/hidden.h"

#include "problem/estimate/grid.h"

#include <math.h>

/* A jump this share of the domain from a leaf's edge is on it. */
static const double ON_EDGE = 1e-12;

/* Nodes see a feature if they are at most this many of its scales apart. */
static const double SEEN_WITHIN = 3;

/* Whether `part` reaches into the leaf's interval. One without width, a side, need only touch. */
static bool overlaps(interval part, interval leaf, double margin)
{
    if (part.low == part.high)
        return part.low >= leaf.low - margin && part.low <= leaf.high + margin;
    return part.high > leaf.low + margin && part.low < leaf.high - margin;
}

/* The widest gap between a leaf's p nodes within `part`. They crowd toward its ends. */
static double node_gap(interval leaf, int p, interval part)
{
    const double at = fmin(fmax(middle_of(leaf), part.low), part.high), angle = M_PI / (p - 1);
    return angle * sqrt(fmax((at - leaf.low) * (leaf.high - at), 0)) +
           angle * angle * width_of(leaf) / 4;
}

/* The axes, as bits, along which the box hides in this leaf. */
static unsigned hides_in(const problem_model *m, const space_time_box *box, const interval leaf[2])
{
    const interval *domain = m->survey->domain.along;
    unsigned axes = 0;
    for (size_t d = 0; d < m->spec->dimension && d < 2; d++) {
        const double margin = ON_EDGE * fmax(fabs(domain[d].low), fabs(domain[d].high));
        if (!overlaps(box->along[d], leaf[d], margin))
            return 0;
        if (box->scale[d] > 0 &&
            node_gap(leaf[d], m->spec->mesh.p, box->along[d]) > SEEN_WITHIN * box->scale[d])
            axes |= 1U << d;
    }
    return axes;
}

/* The shortest pulse that fixed steps could miss, or NULL. */
static const steep_stretch *find_pulse(const problem_model *m)
{
    const stretch_list *steep = &m->survey->in_time;
    const steep_stretch *shortest = NULL;
    for (size_t k = 0; k < steep->count && m->spec->tolerance == 0; k++) {
        const steep_stretch *s = &steep->items[k];
        if (s->span.low < m->t && is_short_pulse(s, m->spec->step) &&
            (!shortest || s->scale < shortest->scale))
            shortest = s;
    }
    return shortest;
}

steklov_status find_hidden(const problem_model *m, hidden_data *hidden, steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    const box_list *steep = &m->survey->in_space;
    *hidden = (hidden_data){.pulse = find_pulse(m)};
    if (steep->count == 0)
        return STEKLOV_OK;
    leaf_grid corners;
    TRY(grid_sample(m, model_own_mesh(m), 0, 2, &corners, error));
    const leaf_frame *leaves = grid_frames(scratch, &corners);
    box_list found[2] = {{0}, {0}};
    for (const space_time_box *box = steep->boxes; box < steep->boxes + steep->count; box++) {
        unsigned axes = 0;
        for (size_t leaf = 0; leaf < corners.leaves; leaf++)
            axes |= hides_in(m, box, leaves[leaf].along);
        for (size_t d = 0; d < 2; d++)
            if (axes >> d & 1U)
                boxes_append(scratch, &found[d], *box);
        if (axes == 3 && !hidden->spot)
            hidden->spot = box;
    }
    for (size_t d = 0; d < 2; d++)
        hidden->along[d] = stretches_of(scratch, found[d], &m->survey->domain, d);
    return STEKLOV_OK;
}

bool has_ragged_edge(const hidden_data *hidden)
{
    for (size_t d = 0; d < 2; d++)
        for (size_t k = 0; k < hidden->along[d].count; k++)
            if (is_ragged(&hidden->along[d].items[k]))
                return true;
    return false;
}
