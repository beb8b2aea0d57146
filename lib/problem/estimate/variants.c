#include "problem/estimate/variants.h"

#include "problem/estimate/spots.h"

#include <math.h>

enum { LEAST_P = 4, MOST_P = 64, MORE_NODES = 4, FEW_STEPS = 3 };

/* A ragged stretch gets at most this many leaves: in 1D, and along each axis in 2D. */
static const double MOST_PIECES[] = {256, 8};

/* The least number of fixed steps in which a companion follows a moving edge through those. */
static const double MOVING_STEPS[] = {500, 100};

/* No new leaf is thinner than this share of the axis, or rounding would swamp the companion. */
static const double THINNEST = 1e-8;

/* ---- Other steps ---- */

bool has_fixed_steps_with_h(const problem_spec *spec)
{
    return has_term_h(spec) && !spec->steady && spec->tolerance == 0;
}

int estimate_power(const time_method *method)
{
    if (method->stages > 0)
        return method->stages + 1;
    return method->order >= 5 ? method->order + 1 : method->order;
}

/* Appends the stretch to the list. */
static void add_stretch(memory_pool *pool, stretch_list *list, steep_stretch stretch)
{
    list->items = pool_extend(pool, list->items, list->count, sizeof stretch);
    list->items[list->count++] = stretch;
}

/* Adds switches that halve the steps of a piece of the run, if those are few. */
static void halve_few_steps(const problem_spec *spec, interval piece, stretch_list *list)
{
    const double steps = width_of(piece) / spec->step;
    if (steps <= 1e-12 || steps >= FEW_STEPS)
        return;
    const int parts = spec->tolerance > 0 ? 2 : 2 * (int)ceil(steps);
    for (int part = 1; part < parts; part++) {
        const double t = piece.low + width_of(piece) * part / parts;
        add_stretch(spec->store->scratch, list, (steep_stretch){{t, t}, .at = t});
    }
}

/* Between two switches that are close, any run takes the same few steps, and makes the same error.
 * Returns the model's survey, with more switches that halve those steps. */
static data_survey with_more_switches(const problem_model *m)
{
    const problem_spec *spec = m->spec;
    const stretch_list *steep = &m->survey->in_time;
    data_survey survey = *m->survey;
    survey.in_time = (stretch_list){0};
    double last = spec->start;
    for (size_t k = 0; k < steep->count; k++) {
        const steep_stretch *stretch = &steep->items[k];
        if (stretch->scale == 0 && stretch->at < m->t) {
            halve_few_steps(spec, (interval){last, stretch->at}, &survey.in_time);
            last = stretch->at;
        }
        add_stretch(spec->store->scratch, &survey.in_time, *stretch);
    }
    if (last > spec->start)
        halve_few_steps(spec, (interval){last, m->t}, &survey.in_time);
    return survey;
}

/* Stretches the steps to a whole number over `span`, which is not the present one. A tolerance
 * grows with them. */
static void stretch_steps(problem_spec *spec, double span, double stretch)
{
    const double steps = ceil(span / spec->step * (1 - 1e-12));
    double others = fmax(round(steps / stretch), 1);
    if (others == steps)
        others = stretch > 1 && steps > 1 ? steps - 1 : steps + 0.5;
    const double ratio = others > steps && spec->tolerance > 0 ? 4.0 / 3 : steps / others;
    spec->step = span / others;
    spec->tolerance = fmin(spec->tolerance * pow(ratio, estimate_power(&spec->method)), 0.5);
}

companion_problem coarser_problem(const problem_model *m, double stretch)
{
    problem_spec spec = *m->spec;
    spec.mesh.p += spec.mesh.p > LEAST_P ? -1 : 1;
    spec.mesh.nodes = STEKLOV_LEGENDRE;
    if (!spec.steady && m->t > spec.start)
        stretch_steps(&spec, m->t - spec.start, stretch);
    return (companion_problem){spec, with_more_switches(m)};
}

companion_problem coarsest_problem(const problem_model *m, double stretch)
{
    companion_problem problem = coarser_problem(m, stretch);
    problem.spec.mesh.p -= problem.spec.mesh.p > LEAST_P;
    problem.survey = *m->survey; /* the coarser one has halved the steps between switches */
    return problem;
}

companion_problem controlled_problem(const problem_model *m, double tolerance)
{
    problem_spec spec = *m->spec;
    if (!spec.steady) {
        spec.tolerance = fmax(tolerance, 1e-14);
        spec.step /= 2;
        spec.method = spec.has_waves || spec.general
                          ? (time_method){STEKLOV_RADAU, .order = 9, .stages = 5}
                          : (time_method){STEKLOV_ARK, .order = 4};
        spec.iterated = true; /* an explicit h can cost the order, and with it thousands of steps */
        spec.formulation = STEKLOV_SLOPE;
    }
    return (companion_problem){spec, with_more_switches(m)};
}

/* ---- Other leaves ---- */

/* The ends of the leaves along one axis, ascending. */
typedef struct {
    memory_pool *pool;
    size_t count;
    double *points;
} break_list;

/* Adds a point inside the axis, unless there is one within `slack`. */
static void add_break(break_list *list, double at, double slack)
{
    size_t k = 0; /* the number of points before it */
    for (size_t high = list->count; k < high;) {
        const size_t middle = (k + high) / 2;
        if (list->points[middle] < at)
            k = middle + 1;
        else
            high = middle;
    }
    if (k == 0 || k == list->count || fmin(at - list->points[k - 1], list->points[k] - at) <= slack)
        return;
    list->points = pool_extend(list->pool, list->points, list->count, sizeof at);
    memmove(list->points + k + 1, list->points + k, (list->count++ - k) * sizeof at);
    list->points[k] = at;
}

/* The list with each interval cut into equal parts. */
static break_list divided(break_list whole, int parts)
{
    break_list list = {.pool = whole.pool};
    for (size_t n = 0; n <= (whole.count - 1) * (size_t)parts; n++) {
        const size_t k = n / (size_t)parts, part = n % (size_t)parts;
        const double offset =
            part ? (double)part * (whole.points[k + 1] - whole.points[k]) / parts : 0;
        list.points = pool_extend(list.pool, list.points, list.count, sizeof(double));
        list.points[list.count++] = whole.points[k] + offset;
    }
    return list;
}

/* Covers a smooth or ragged stretch by leaves that resolve it, as far as their number allows, and
 * lets those beside it grow threefold. */
static void surround(break_list *list, const steep_stretch *stretch, const problem_spec *spec,
                     steklov_axis axis)
{
    const double width = width_of(stretch->span), all = axis.to - axis.from;
    const int pieces = (int)fmin(ceil(width / (stretch->scale * spec->mesh.p / 4)),
                                 MOST_PIECES[spec->dimension - 1]);
    const double piece = fmax(width / pieces, THINNEST * all);
    for (int k = 0; k <= pieces; k++)
        add_break(list, stretch->span.low + k * piece, piece / 3);
    for (int k = 0; pow(3, k) * piece < all / 4; k++) {
        const double distance = pow(3, k) * piece;
        add_break(list, stretch->span.low - distance, distance / 2);
        add_break(list, stretch->span.high + distance, distance / 2);
    }
}

steklov_axis finer_axis(const problem_spec *spec, steklov_axis axis, const stretch_list *hidden,
                        int parts)
{
    break_list list = {spec->store->scratch, .count = axis.break_count + 2};
    list.points = pool_array(list.pool, list.count, sizeof(double));
    list.points[0] = axis.from;
    for (size_t k = 0; k < axis.break_count; k++)
        list.points[k + 1] = axis.breaks[k];
    list.points[list.count - 1] = axis.to;
    list = divided(list, axis.leaves);
    for (size_t k = 0; k < hidden->count; k++)
        if (hidden->items[k].scale == 0)
            add_break(&list, hidden->items[k].at, 1e-11 * fmax(fabs(axis.from), fabs(axis.to)));
    for (size_t k = 0; k < hidden->count; k++)
        if (hidden->items[k].scale > 0)
            surround(&list, &hidden->items[k], spec, axis);
    return (steklov_axis){axis.from,     axis.to,         parts,
                          axis.periodic, list.points + 1, list.count - 2};
}

/* Cuts each leaf of a domain's blocks into parts, and refines toward the hidden spots. */
static void divide_blocks(problem_spec *spec, const hidden_data *hidden, int parts)
{
    steklov_mesh_options *mesh = &spec->mesh;
    const refinement_list more = refinements_for(spec, hidden);
    mesh->x.leaves = mesh->y.leaves = parts * mesh->x.leaves;
    if (more.count == 0)
        return;
    steklov_refinement *all =
        pool_array(spec->store->scratch, mesh->refined_count + more.count, sizeof *all);
    for (size_t k = 0; k < mesh->refined_count + more.count; k++)
        all[k] = k < more.count ? more.points[k] : mesh->refined[k - more.count];
    mesh->refined = all;
    mesh->refined_count += more.count;
}

/* Whether all that is steep in time is edges that sweep through the leaves. A controller would
 * chase those from node to node. */
static bool has_only_moving_edges(const problem_model *m, const hidden_data *hidden, double step)
{
    const stretch_list *steep = &m->survey->in_time;
    for (const steep_stretch *s = steep->items; s < steep->items + steep->count; s++)
        if (!is_ragged(s) && is_short_pulse(s, step))
            return false;
    return has_moving_edge(hidden);
}

companion_problem finer_problem(const problem_model *m, const hidden_data *hidden, double tolerance,
                                int parts)
{
    companion_problem problem = controlled_problem(m, tolerance);
    steklov_mesh_options *mesh = &problem.spec.mesh;
    const double step = (m->t - m->spec->start) / MOVING_STEPS[m->spec->dimension - 1];
    if (has_only_moving_edges(m, hidden, step)) {
        problem.spec.tolerance = 0;
        problem.spec.step = fmin(problem.spec.step, step) / parts;
    }
    mesh->nodes = STEKLOV_LEGENDRE;
    if (mesh->p + MORE_NODES <= MOST_P)
        mesh->p += MORE_NODES;
    else
        parts *= 2;
    if (problem.spec.domain) {
        divide_blocks(&problem.spec, hidden, parts);
        return problem;
    }
    mesh->x = finer_axis(&problem.spec, mesh->x, &hidden->to_resolve[0], parts);
    if (problem.spec.dimension == 2)
        mesh->y = finer_axis(&problem.spec, mesh->y, &hidden->to_resolve[1], parts);
    return problem;
}
