#include "problem/estimate/hidden.h"

#include "problem/estimate/grid.h"

#include <math.h>

/* A jump this share of the domain from a leaf's edge is on it. */
static const double ON_EDGE = 1e-12;

/* Nodes see a feature if they are at most this many of its scales apart. All runs have their first
 * node in about the same place, so that must be nearer to see a tail. */
static const double SEEN_WITHIN = 3, TAIL_SEEN_WITHIN = 0.7;

/* If they are this many of a sliver's widths apart, only luck shows it. On blocks, no
 * companion has break points for it. */
static const double SLIVER_LOST_BEYOND = 16, LOST_ON_BLOCKS_BEYOND = 8;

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

/* Whether a tail of the box enters the leaf along axis d, and dies out before its first node. A
 * tail that falls like a power has the scale of its distance. */
static bool tail_hides(const space_time_box *box, size_t d, interval leaf, int p)
{
    const double distance = fmax(leaf.low - box->along[d].high, box->along[d].low - leaf.high);
    const double scale = isinf(box->reach[d]) ? fmax(box->scale[d], distance / 2) : box->scale[d];
    return box->reach[d] > 0 && distance < box->reach[d] &&
           node_gap(leaf, p, (interval){leaf.low, leaf.low}) > TAIL_SEEN_WITHIN * scale;
}

/* The axes, as bits, along which the box or a tail of it hides in this leaf. */
static unsigned hides_in(const problem_model *m, const space_time_box *box, const interval leaf[2])
{
    const interval *domain = m->survey->domain.along;
    const int p = m->spec->mesh.p;
    unsigned apart = 0, unseen = 0;
    for (size_t d = 0; d < m->spec->dimension && d < 2; d++) {
        const double margin = ON_EDGE * fmax(fabs(domain[d].low), fabs(domain[d].high));
        if (!overlaps(box->along[d], leaf[d], margin))
            apart |= 1U << d;
        else if (box->scale[d] > 0 &&
                 node_gap(leaf[d], p, box->along[d]) > SEEN_WITHIN * box->scale[d])
            unseen |= 1U << d;
    }
    if (apart == 0)
        return unseen;
    const size_t d = apart >> 1U;
    return apart != 3 && tail_hides(box, d, leaf[d], p) ? apart : 0;
}

/* Whether the box lies off the sides, and lasts for a small part of the run. */
static bool is_brief_source(const problem_model *m, const space_time_box *box)
{
    const double *scale = box->scale;
    return scale[0] > 0 && scale[m->spec->dimension - 1] > 0 && scale[AXIS_T] > 0 &&
           32 * scale[AXIS_T] < m->t - m->spec->start;
}

/* Whether the box could hide along axis d but for the mesh's refinements. A new break point near
 * one makes its leaf thin, and so takes most of it away. */
static bool relies_on_refinement(const steklov_mesh_options *mesh, const space_time_box *box,
                                 size_t d)
{
    const steklov_axis *axis = d ? &mesh->y : &mesh->x;
    const interval leaf = {0, (axis->to - axis->from) / axis->leaves};
    return mesh->refined_count > 0 && box->scale[d] > 0 &&
           node_gap(leaf, mesh->p, leaf) > box->scale[d];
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

/* Whether no leaf at the sliver has its nodes close enough to see it. */
static bool is_lost(const problem_model *m, const sliver *s, const leaf_frame *leaves, size_t count)
{
    const size_t d = s->across;
    const interval around = {s->edge.along[d].low - s->width, s->edge.along[d].high + s->width};
    bool is_in_domain = false;
    for (const leaf_frame *leaf = leaves; leaf < leaves + count; leaf++) {
        if (!overlaps(around, leaf->along[d], 0) ||
            (m->spec->dimension == 2 && !overlaps(s->edge.along[1 - d], leaf->along[1 - d], 0)))
            continue;
        if (node_gap(leaf->along[d], m->spec->mesh.p, leaf->along[d]) <
            (m->spec->domain ? LOST_ON_BLOCKS_BEYOND : SLIVER_LOST_BEYOND) * s->width)
            return false;
        is_in_domain = true;
    }
    return is_in_domain;
}

/* A lost sliver, and one that may be hit only if there is no other; or NULL. */
static const sliver *find_lost_sliver(const problem_model *m, const leaf_frame *leaves,
                                      size_t count)
{
    const sliver_list *all = &m->survey->slivers;
    const sliver *lost = NULL;
    for (size_t n = 0; n < all->count; n++)
        if ((!lost || (lost->may_be_hit && !all->items[n].may_be_hit)) &&
            is_lost(m, &all->items[n], leaves, count))
            lost = &all->items[n];
    return lost;
}

steklov_status find_hidden(const problem_model *m, hidden_data *hidden, steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    const box_list *steep = &m->survey->in_space;
    *hidden = (hidden_data){.pulse = find_pulse(m)};
    if (steep->count + m->survey->slivers.count == 0)
        return STEKLOV_OK;
    leaf_grid corners;
    TRY(grid_sample(m, model_own_mesh(m), m->u, m->spec->domain ? 5 : 2, &corners, error));
    const leaf_frame *leaves = grid_frames(scratch, &corners);
    hidden->sliver = find_lost_sliver(m, leaves, corners.leaves);
    unsigned *axes = pool_array(scratch, steep->count, sizeof *axes), brief_axes = 0, any_axes = 0;
    for (size_t n = 0; n < steep->count; n++) {
        for (size_t leaf = 0; leaf < corners.leaves; leaf++)
            axes[n] |= hides_in(m, &steep->boxes[n], leaves[leaf].along);
        any_axes |= axes[n];
        if (axes[n])
            boxes_append(scratch, &hidden->unseen, steep->boxes[n]);
        if (is_brief_source(m, &steep->boxes[n]))
            brief_axes |= axes[n];
        if (axes[n] == 3 && !hidden->spot)
            hidden->spot = &steep->boxes[n];
    }
    hidden->moves = brief_axes != 0;
    /* A moving source may hide only in the middles of the leaves, but its path is one stretch. */
    for (size_t d = 0; d < m->spec->dimension && d < 2 && any_axes; d++) {
        box_list found = {0}, needed = {0};
        for (size_t n = 0; n < steep->count; n++) {
            const space_time_box *box = &steep->boxes[n];
            const bool hides = (axes[n] | (is_brief_source(m, box) ? brief_axes : 0)) >> d & 1U;
            if (hides)
                boxes_append(scratch, &found, *box);
            if (hides || relies_on_refinement(&m->spec->mesh, box, d))
                boxes_append(scratch, &needed, *box);
        }
        hidden->along[d] = stretches_of(scratch, found, &m->survey->domain, d);
        hidden->to_resolve[d] = stretches_of(scratch, needed, &m->survey->domain, d);
    }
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
