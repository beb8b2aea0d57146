#include "problem/adapt/leaves.h"

#include "problem/estimate/variants.h"

#include <math.h>

/* A leaf may be this many of a feature's scales wide for each of its nodes, and wider by that many
 * times its distance. */
static const double SCALES_PER_NODE = 0.5, GROWTH = 3;

/* A narrow feature must be resolved, since the tails understate what its errors spread. From this
 * share of the domain on it need only be seen, by leaves up to that many times as wide. */
static const double BROAD = 0.002, WIDER_IF_BROAD = 4;

/* A box that is this much wider than its scale holds an edge, which no leaves resolve. They may
 * then be that many boxes wide, which is enough to see both of its sides. */
static const double SHARP = 16, BOXES_PER_LEAF = 64;

/* The search of a formula leaves about this many boxes along a curve. */
static const double BOXES_ALONG_EDGE = 2000;

/* The data alone get no more leaves than this. */
enum { MOST_LEAVES_FOR_DATA = 4000 };

void regions_append(memory_pool *pool, region_list *list, region_list more)
{
    for (size_t k = 0; k < more.count; k++) {
        list->items = pool_extend(pool, list->items, list->count, sizeof *list->items);
        list->items[list->count++] = more.items[k];
    }
}

region_list regions_copy(memory_pool *pool, region_list list)
{
    const region_list copy = {list.count, pool_array(pool, list.count, sizeof *list.items)};
    for (size_t k = 0; k < list.count; k++)
        copy.items[k] = list.items[k];
    return copy;
}

region_list leaves_of(memory_pool *pool, const steklov_mesh *mesh)
{
    region_list leaves = {.count = steklov_mesh_leaf_count(mesh)};
    leaves.items = pool_array(pool, leaves.count, sizeof *leaves.items);
    for (size_t k = 0; k < leaves.count; k++)
        leaves.items[k] = steklov_mesh_region(mesh, k);
    return leaves;
}

/* The jumps and bends along axis d, and the sides of the removed boxes. */
static stretch_list edges_along(const problem_spec *spec, const data_survey *survey, size_t d)
{
    memory_pool *scratch = spec->store->scratch;
    const stretch_list steep = stretches_of(scratch, survey->in_space, &survey->domain, d);
    stretch_list edges = {
        0, pool_array(scratch, steep.count + 2 * spec->mesh.removed_count, sizeof *edges.items)};
    for (size_t k = 0; k < spec->mesh.removed_count; k++) {
        const steklov_box *hole = &spec->mesh.removed[k];
        edges.items[edges.count++].at = d ? hole->y0 : hole->x0;
        edges.items[edges.count++].at = d ? hole->y1 : hole->x1;
    }
    for (size_t k = 0; k < steep.count; k++)
        if (steep.items[k].scale == 0)
            edges.items[edges.count++] = steep.items[k];
    return edges;
}

/* An axis that has them all stays as it is, so that its equal leaves still share their matrices. */
void add_break_points(problem_spec *spec, const data_survey *survey)
{
    for (size_t d = 0; d < spec->dimension && !spec->domain; d++) {
        steklov_axis *axis = d ? &spec->mesh.y : &spec->mesh.x;
        const stretch_list edges = edges_along(spec, survey, d);
        const steklov_axis finer = finer_axis(spec, *axis, &edges, 1);
        if (finer.break_count + 1 == (axis->break_count + 1) * (size_t)axis->leaves)
            continue;
        double *breaks = pool_array(spec->store->pool, finer.break_count, sizeof *breaks);
        *axis = finer;
        axis->breaks = memcpy(breaks, finer.breaks, finer.break_count * sizeof *breaks);
    }
}

/* point = the place at these shares of a leaf, in the coordinates of the survey. */
static void point_in(const problem_spec *spec, const steklov_region *leaf, double r, double s,
                     double point[2])
{
    point[0] = leaf->box.x0 + r * (leaf->box.x1 - leaf->box.x0);
    point[1] = leaf->box.y0 + s * (leaf->box.y1 - leaf->box.y0);
    if (spec->domain)
        block_position(spec->domain, leaf->block, point[0], point[1], point);
}

/* The box around a leaf. */
static plane_box leaf_bounds(const problem_spec *spec, const steklov_region *leaf)
{
    plane_box bounds = {{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            double point[2];
            point_in(spec, leaf, column / 2.0, row / 2.0, point);
            for (size_t d = 0; d < 2; d++)
                bounds.along[d] = including(bounds.along[d], point[d]);
        }
    return bounds;
}

/* Whether the box holds an edge that crosses axis d. */
static bool is_sharp(const space_time_box *box, size_t d)
{
    return SHARP * box->scale[d] < width_of(box->along[d]);
}

/* How far the boxes are apart, along the axis on which that is most; 0 if they touch. */
static double distance_between(const problem_spec *spec, const plane_box *a, const plane_box *b)
{
    double distance = 0;
    for (size_t d = 0; d < spec->dimension && d < 2; d++)
        distance = fmax(
            distance, fmax(a->along[d].low - b->along[d].high, b->along[d].low - a->along[d].high));
    return distance;
}

/* An edge that moves is left out: what the nodes miss of it evens out in time. */
double leaves_along_edge(const problem_spec *spec, const data_survey *survey,
                         const steklov_region *leaf)
{
    const box_list *steep = &survey->in_space;
    const plane_box bounds = leaf_bounds(spec, leaf);
    const double width = fmax(width_of(bounds.along[0]), width_of(bounds.along[1]));
    for (const space_time_box *box = steep->boxes; box < steep->boxes + steep->count; box++) {
        const plane_box plane = in_plane(box);
        if ((is_sharp(box, 0) || is_sharp(box, 1)) && !is_sharp(box, AXIS_T) &&
            distance_between(spec, &bounds, &plane) == 0)
            return BOXES_ALONG_EDGE * fmin(width_of(box->along[0]), width_of(box->along[1])) /
                   width;
    }
    return 0;
}

/* A steep box, and how wide the leaves on it may be. */
typedef struct {
    plane_box box;
    double width[2];
} feature;

/* The features that the data have during these times. A jump with a break point is none. */
static feature *features_of(const problem_spec *spec, const data_survey *survey, interval times,
                            size_t *count)
{
    const box_list *steep = &survey->in_space;
    feature *features = pool_array(spec->store->scratch, steep->count, sizeof *features);
    *count = 0;
    for (const space_time_box *box = steep->boxes; box < steep->boxes + steep->count; box++) {
        if (box->along[AXIS_T].high < times.low || box->along[AXIS_T].low > times.high)
            continue;
        feature *f = &features[(*count)++];
        *f = (feature){in_plane(box), {INFINITY, INFINITY}};
        for (size_t d = 0; d < spec->dimension && d < 2; d++) {
            const double width = width_of(box->along[d]);
            const double breadth = box->scale[d] / (BROAD * width_of(survey->domain.along[d]));
            if (is_sharp(box, d))
                f->width[d] = BOXES_PER_LEAF * width;
            else if (!is_point(box->along[d], survey->domain.along[d]))
                f->width[d] = SCALES_PER_NODE * spec->mesh.p * box->scale[d] *
                              fmin(fmax(breadth, 1), WIDER_IF_BROAD);
        }
    }
    return features;
}

/* Halves the leaf's widths along the directions in which some feature needs that; true if any. */
static bool narrow_for(const problem_spec *spec, size_t count, const feature *features,
                       steklov_region *leaf)
{
    const plane_box bounds = leaf_bounds(spec, leaf);
    double allowed[2] = {INFINITY, INFINITY};
    for (const feature *f = features; f < features + count; f++) {
        const double distance = distance_between(spec, &bounds, &f->box);
        for (size_t d = 0; d < 2; d++)
            allowed[d] = fmin(allowed[d], f->width[d] + GROWTH * distance);
    }
    bool is_narrowed = false;
    for (size_t d = 0; d < spec->dimension && d < 2; d++) {
        double from[2], to[2];
        point_in(spec, leaf, d ? 0.5 : 0, d ? 0 : 0.5, from);
        point_in(spec, leaf, d ? 0.5 : 1, d ? 1 : 0.5, to);
        if (fabs(to[0] - from[0]) > allowed[0] || fabs(to[1] - from[1]) > allowed[1]) {
            leaf->width[d] /= 2;
            is_narrowed = true;
        }
    }
    return is_narrowed;
}

/* *leaves = those of the mesh with these regions. Only blocks need their nodes for that. */
static steklov_status grant(const problem_spec *spec, region_list wishes, region_list *leaves,
                            steklov_error *error)
{
    steklov_mesh_options options = spec->mesh;
    options.regions = wishes.items;
    options.region_count = wishes.count;
    options.p = spec->domain ? options.p : 4;
    steklov_mesh *mesh = NULL;
    const steklov_status status = steklov_mesh_create(&options, &mesh, error);
    if (status != STEKLOV_OK) {
        add_place(spec->mesh_place, error);
        return status;
    }
    leaves->count = steklov_mesh_leaf_count(mesh);
    leaves->items = pool_try_array(spec->store->scratch, leaves->count, sizeof *leaves->items);
    for (size_t k = 0; leaves->items && k < leaves->count; k++)
        leaves->items[k] = steklov_mesh_region(mesh, k);
    steklov_mesh_destroy(mesh);
    return leaves->items ? STEKLOV_OK : out_of_memory(error);
}

steklov_status plan_leaves(const problem_spec *spec, const data_survey *survey, region_list wishes,
                           interval times, region_list *leaves, steklov_error *error)
{
    size_t count = 0;
    const feature *features = features_of(spec, survey, times, &count);
    TRY(grant(spec, wishes, leaves, error));
    for (size_t before = 0;
         count > 0 && before < leaves->count && leaves->count < MOST_LEAVES_FOR_DATA;) {
        bool is_narrowed = false;
        for (size_t k = 0; k < leaves->count; k++)
            is_narrowed |= narrow_for(spec, count, features, &leaves->items[k]);
        before = leaves->count;
        if (is_narrowed)
            TRY(grant(spec, *leaves, leaves, error));
    }
    return STEKLOV_OK;
}
