#include "problem/adapt/marks.h"

#include <math.h>

/* A leaf counts in full if this many of its size would span the domain. */
static const double FULL_WEIGHT = 8;

/* Even a jump in a leaf leaves a root mean square of only a fiftieth of its width, so one that is
 * this many tolerances wide is fine enough. */
static const double LEAST_SIZE = 30;

/* On an edge the nodes misjudge each leaf's share of the data, by far more than its tail shows.
 * These errors add up at random. */
static const double EDGE_WEIGHT = 8;

/* Leaves may merge if that would leave less than this excess. */
static const double MERGE_BELOW = 0.05;

/* At a singular corner the tail is above this share of the middle coefficients, and is largest on
 * the outermost lines, where it is this many times that in the centre. */
static const double SLOW_DECAY = 0.02, CONCENTRATED = 8, OUTERMOST = 0.95;

/* A corner above this excess gets deeper in the next trial. */
static const double DEEPENED_ABOVE = 0.02;

/* Across a jump the tail is above this share of the middle coefficients. Across a kink it is below
 * the second times the leaf's size. */
static const double NO_DECAY = 0.5, KINK_TAIL = 0.1;

enum { MOST_LEVELS_AT_ONCE = 8 };

/* The leaf's share of the domain, by the mesh's own coordinates. */
static double share_of(const problem_spec *spec, const steklov_region *leaf)
{
    if (spec->domain)
        return leaf->width[0] * leaf->width[1] / 4;
    const double share = leaf->width[0] / (spec->mesh.x.to - spec->mesh.x.from);
    return spec->dimension == 1 ? share
                                : share * leaf->width[1] / (spec->mesh.y.to - spec->mesh.y.from);
}

/* Whether a probe lies in the box around the leaf. */
static bool holds_probe(const problem_model *m, size_t count, const double *x, const double *y,
                        probe_points probes)
{
    for (size_t n = 0; n < probes.count; n++) {
        bool is_inside = true;
        for (size_t d = 0; d < m->spec->dimension && is_inside; d++) {
            const double *at = d ? y : x, probe = d ? probes.y[n] : probes.x[n];
            interval span = {at[0], at[0]};
            for (size_t i = 1; i < count; i++)
                span = including(span, at[i]);
            is_inside = fabs(probe - middle_of(span)) <= 0.6 * width_of(span); /* past the nodes */
        }
        if (is_inside)
            return true;
    }
    return false;
}

mesh_marks marks_begin(const problem_model *m, probe_points probes, double power, double tolerance)
{
    memory_pool *scratch = m->spec->store->scratch;
    const region_list leaves = leaves_of(scratch, m->mesh);
    const mesh_marks marks = {m, leaves, pool_array(scratch, leaves.count, sizeof(leaf_mark)),
                              pool_array(scratch, leaves.count, sizeof(steklov_indicator))};
    const size_t n = steklov_mesh_interior_count(m->mesh) / leaves.count;
    const double *x = steklov_mesh_x(m->mesh), *y = steklov_mesh_y(m->mesh);
    for (size_t k = 0; k < leaves.count; k++) {
        const double size = sqrt(share_of(m->spec, &leaves.items[k]));
        const bool counts_in_full =
            FULL_WEIGHT * size >= 1 || holds_probe(m, n, x + k * n, y + k * n, probes);
        marks.marks[k].weight = counts_in_full ? 1 : pow(FULL_WEIGHT * size, power);
        marks.marks[k].is_spent = !counts_in_full && size < LEAST_SIZE * tolerance;
        const double along_edge = leaves_along_edge(m->spec, m->survey, &leaves.items[k]);
        if (along_edge > 0 && tolerance > 0 && power == WEIGHT_POWER)
            marks.marks[k].weight = fmax(marks.marks[k].weight, EDGE_WEIGHT * sqrt(along_edge));
    }
    return marks;
}

void marks_clear(mesh_marks *marks)
{
    for (leaf_mark *mark = marks->marks; mark < marks->marks + marks->leaves.count; mark++)
        *mark = (leaf_mark){mark->weight, .is_spent = mark->is_spent};
}

/* Sets the mark's corner, if the tails point to one. With r^a there they fall about like k^(-4 a),
 * and each level gains a binary digits beside those of the weight. */
static void mark_corner(const steklov_indicator *found, double excess, leaf_mark *mark)
{
    bool is_singular = true;
    for (size_t d = 0; d < 2; d++)
        is_singular &= found->tail[d] > SLOW_DECAY * found->middle[d] &&
                       fabs(found->worst[d]) > OUTERMOST &&
                       found->tail[d] > CONCENTRATED * found->central[d];
    for (size_t d = 0; d < 2; d++)
        mark->corner[d] = is_singular ? copysign(1, found->worst[1 - d]) : 0;
    const double decay =
        fmax(found->middle[0], found->middle[1]) / fmax(found->tail[0], found->tail[1]);
    const double gain = fmax((mark->weight < 1 ? 0.75 : 0) + (log2(decay) - 0.8) / 3, 0.7);
    mark->levels = is_singular ? ceil(log2(excess) / gain) : 0;
}

/* A leaf twice as wide has about the tail that this one has at half the degree; or, if the series
 * falls faster than any other, 2^p times its own. */
steklov_status marks_add_field(mesh_marks *marks, steklov_scalar scalar, const double *field,
                               tail_limit limit, steklov_error *error)
{
    const problem_model *m = marks->m;
    TRY(steklov_field_indicators(m->mesh, scalar, field, limit.may_jump, marks->indicators, error));
    const double most_growth = ldexp(1, m->spec->mesh.p - 1);
    for (size_t k = 0; k < marks->leaves.count && limit.allowed > 0; k++) {
        const steklov_indicator *found = &marks->indicators[k];
        leaf_mark *mark = &marks->marks[k];
        const double allowed = fmax(limit.allowed / mark->weight, limit.noise);
        const double excess = fmax(found->tail[0], found->tail[1]) / allowed;
        if (excess > fmax(mark->excess[0], mark->excess[1]))
            mark_corner(found, excess, mark);
        for (size_t d = 0; d < 2; d++) {
            const double wider = fmin(found->middle[d], most_growth * found->tail[d]);
            mark->excess[d] = fmax(mark->excess[d], found->tail[d] / allowed);
            mark->if_wider[d] = fmax(mark->if_wider[d], fmax(wider, found->tail[d]) / allowed);
        }
    }
    return STEKLOV_OK;
}

steklov_status find_tear(const problem_model *m, size_t k, double range, double tolerance,
                         bool *is_torn, steklov_error *error)
{
    const mesh_marks marks = marks_begin(m, (probe_points){0}, 0, 0);
    TRY(steklov_field_indicators(m->mesh, m->scalar, model_field(m, k), 0, marks.indicators,
                                 error));
    for (size_t n = 0; n < 2 * marks.leaves.count; n++) {
        const steklov_indicator *found = &marks.indicators[n / 2];
        const double size = sqrt(share_of(m->spec, &marks.leaves.items[n / 2]));
        *is_torn |= found->central[n % 2] > fmax(NO_DECAY * found->middle[n % 2],
                                                 range * fmax(tolerance, KINK_TAIL * size));
    }
    return STEKLOV_OK;
}

double worst_excess(const mesh_marks *marks)
{
    double worst = 0;
    for (const leaf_mark *mark = marks->marks; mark < marks->marks + marks->leaves.count; mark++)
        worst = mark->is_spent ? worst : fmax(worst, fmax(mark->excess[0], mark->excess[1]));
    return worst;
}

void marks_give_up(mesh_marks *marks)
{
    for (leaf_mark *mark = marks->marks; mark < marks->marks + marks->leaves.count; mark++)
        mark->is_spent |= fmax(mark->excess[0], mark->excess[1]) > 1;
}

/* Several levels toward the singular corner of a leaf. The more it has had, the surer that is. */
static steklov_region toward_corner(const problem_spec *spec, steklov_region leaf,
                                    const leaf_mark *mark)
{
    const double depth = floor(-log2(share_of(spec, &leaf)) / 2);
    const int levels = (int)fmax(fmin(fmin(mark->levels, depth), MOST_LEVELS_AT_ONCE), 1);
    for (size_t d = 0; d < 2; d++) {
        double *low = d ? &leaf.box.y0 : &leaf.box.x0, *high = d ? &leaf.box.y1 : &leaf.box.x1;
        leaf.width[d] = ldexp(leaf.width[d], -levels);
        if (mark->corner[d] < 0)
            *high = *low + leaf.width[d];
        else
            *low = *high - leaf.width[d];
    }
    return leaf;
}

region_list wishes_of(const mesh_marks *marks, double threshold, bool may_merge)
{
    const problem_spec *spec = marks->m->spec;
    region_list wishes = {
        0, pool_array(spec->store->scratch, 2 * marks->leaves.count, sizeof *wishes.items)};
    for (size_t k = 0; k < marks->leaves.count; k++) {
        const leaf_mark *mark = &marks->marks[k];
        steklov_region wish = marks->leaves.items[k];
        if (mark->levels > 1 && !mark->is_spent &&
            fmax(mark->excess[0], mark->excess[1]) > threshold)
            wishes.items[wishes.count++] = toward_corner(spec, wish, mark);
        for (size_t d = 0; d < 2; d++)
            if (mark->excess[d] > threshold && !mark->is_spent)
                wish.width[d] /= 2;
            else if (may_merge && mark->if_wider[d] < MERGE_BELOW)
                wish.width[d] *= 2;
        wishes.items[wishes.count++] = wish;
    }
    return wishes;
}

region_list deeper_corners(const mesh_marks *marks)
{
    const problem_spec *spec = marks->m->spec;
    region_list wishes = {
        0, pool_array(spec->store->scratch, marks->leaves.count, sizeof *wishes.items)};
    for (size_t k = 0; k < marks->leaves.count; k++) {
        leaf_mark mark = marks->marks[k];
        mark.levels = 2;
        if (mark.corner[0] != 0 && fmax(mark.excess[0], mark.excess[1]) > DEEPENED_ABOVE)
            wishes.items[wishes.count++] = toward_corner(spec, marks->leaves.items[k], &mark);
    }
    return wishes;
}

region_list all_halved(memory_pool *pool, region_list leaves)
{
    const region_list wishes = regions_copy(pool, leaves);
    for (size_t n = 0; n < 2 * wishes.count; n++)
        wishes.items[n / 2].width[n % 2] /= 2;
    return wishes;
}
