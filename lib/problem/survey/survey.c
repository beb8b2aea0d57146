/* A narrow feature comes from one operation, such as an exp or a sign, whatever is then done with
 * it. So each is searched by itself, and neither a background nor a small factor hides it. */
#include "problem/survey/survey.h"

#include <math.h>
#include <stdlib.h>

/* A box is narrow in space if it is less than this share of the domain. No leaf has fewer nodes. */
static const double NARROW = 0.25;

/* An operation in a denominator that passes this only drives the quotient to zero. */
static const double HUGE_DIVISOR = 1e8;

/* Stretches of different scales may lie within each other, up to this many. */
enum { MOST_NESTED = 16 };

typedef struct {
    const problem_spec *spec;
    bool for_estimate;
    bisection search, for_slivers; /* each has its own limit of work */
    const formula *whole; /* the largest around the present one that has no unknown, or NULL */
    space_time_box where;
    bool is_on_boundary; /* of a domain, which is searched as a whole */
    bool skips_slivers;
    size_t round, *visited; /* by a formula's id: the last round that searched it */
    box_list in_time;
    data_survey *survey;
} surveyor;

/* Whether the formula is one of x, y and t alone. */
static bool is_data(const formula *f)
{
    return f->uses != 0 && !(f->uses & ~(USES(SYMBOL_X) | USES(SYMBOL_Y) | USES(SYMBOL_T)));
}

/* Whether f is a whole power of x or y, on an axis that starts at 0. Dividing by that radius hides
 * nothing: it has no scale, and all nodes see it. */
static bool is_radius(const problem_spec *spec, const formula *f)
{
    if (f->kind == POWER && f->b->kind == NUMBER && formula_is(f->b, round(creal(f->b->number))))
        f = f->a;
    return f->kind == SYMBOL && f->symbol <= SYMBOL_Y && !spec->map[0] &&
           (f->symbol == SYMBOL_X ? spec->mesh.x : spec->mesh.y).from == 0;
}

/* Whether the operation can turn a slow argument into a narrow feature. A wave is seen anywhere. */
static bool can_be_steep(const problem_spec *spec, const formula *f)
{
    static const char *const harmless[] = {"sin", "cos", "j0", "j1", "real", "imag", "conj"};
    if (!is_data(f) || is_region(f)) /* whose edges are those of leaves */
        return false;
    if (f->kind == DIVIDE)
        return f->b->kind != NUMBER && !is_radius(spec, f->b);
    if (f->kind == POWER)
        return !formula_is(f->b, 2) && !formula_is(f->b, 3) && !formula_is(f->b, 4);
    for (size_t k = 0; f->kind == CALL && k < sizeof harmless / sizeof *harmless; k++)
        if (same_text(f->function->name, harmless[k]))
            return false;
    return f->kind == CALL;
}

/* Whether the box is a small part of the present place along axis d. */
static bool is_narrow(const surveyor *s, const space_time_box *box, size_t d)
{
    return box->scale[d] < NARROW * width_of(s->where.along[d]);
}

/* Searches one operation, and notes its boxes. */
static void search_operation(surveyor *s, const formula *f, bool divides)
{
    const formula_store *store = s->spec->store;
    const pool_mark mark = pool_here(store->scratch);
    const steep_places found = find_steep_places(&s->search, f, s->where);
    if (!divides || found.largest < HUGE_DIVISOR) {
        s->survey->unsure |= found.unsure;
        for (size_t n = 0; n < found.steep.count; n++) {
            const space_time_box *box = &found.steep.boxes[n];
            if (is_narrow(s, box, AXIS_T))
                boxes_append(store->pool, &s->in_time, *box);
            if ((is_narrow(s, box, SYMBOL_X) || is_narrow(s, box, SYMBOL_Y)) &&
                (!s->is_on_boundary || is_near_boundary(s->spec->domain, in_plane(box))))
                boxes_append(store->pool, &s->survey->in_space, *box);
        }
    }
    if (!s->skips_slivers)
        find_slivers(&s->for_slivers, s->whole, s->where, &found, &s->survey->slivers);
    pool_rewind(store->scratch, mark);
}

/* Searches f and its parts, each once in a round. `divides` tells that f is in a denominator. */
static void search_formula(surveyor *s, const formula *f, bool divides)
{
    if (!f || s->visited[f->id] == s->round || (!s->for_estimate && !(f->uses & USES(SYMBOL_T))))
        return;
    s->visited[f->id] = s->round;
    const formula *outer = s->whole;
    if (!outer && is_data(f))
        s->whole = f;
    if (!is_call_of(f, "sign")) /* which hides all but its own */
        search_formula(s, f->a, divides);
    search_formula(s, f->b, divides || f->kind == DIVIDE);
    search_formula(s, f->inside, false);
    if (can_be_steep(s->spec, f))
        search_operation(s, f, divides);
    s->whole = outer;
}

/* Begins a round of searches in this place. */
static void move_to(surveyor *s, space_time_box where)
{
    s->where = where;
    s->round++;
}

/* Searches the conditions of all unknowns on one side, in the present place. */
static void search_conditions(surveyor *s, size_t side)
{
    for (size_t k = 0; k < s->spec->names.count; k++) {
        search_formula(s, s->spec->unknowns[k].sides[side].data, false);
        search_formula(s, s->spec->unknowns[k].sides[side].robin, false);
    }
    const general_form *form = s->spec->general;
    for (size_t n = 0; !s->spec->has_operators && n < form->condition_count; n++)
        if (form->conditions[n].side == side) {
            search_formula(s, form->conditions[n].balance, false);
            s->skips_slivers =
                s->is_on_boundary; /* a comparison along a side would look like one */
            search_formula(s, form->conditions[n].where, false);
            s->skips_slivers = false;
        }
}

/* The same for a side that lies on that edge of the box. */
static void search_side(surveyor *s, size_t side, space_time_box box, size_t edge)
{
    interval *across = &box.along[edge / 2];
    across->low = across->high = edge % 2 ? across->high : across->low;
    move_to(s, box);
    search_conditions(s, side);
}

/* Searches the outer sides, and those of each removed box. */
static void search_boundary(surveyor *s)
{
    const steklov_mesh_options *mesh = &s->spec->mesh;
    const space_time_box *domain = &s->survey->domain;
    if (s->spec->domain) {
        s->is_on_boundary = true;
        move_to(s, *domain);
        for (size_t side = 0; side < s->spec->side_count; side++)
            search_conditions(s, side);
        return;
    }
    for (size_t edge = 0; edge < 2 * s->spec->dimension; edge++) {
        if (!(edge / 2 ? mesh->y : mesh->x).periodic)
            search_side(s, edge, *domain, edge);
        for (size_t k = 0; k < mesh->removed_count; k++) {
            const steklov_box *hole = &mesh->removed[k];
            const space_time_box box = {
                .along = {{hole->x0, hole->x1}, {hole->y0, hole->y1}, domain->along[AXIS_T]}};
            search_side(s, STEKLOV_CUT, box, edge);
        }
    }
}

/* Searches all that is sampled inside the leaves. A manufactured forcing is steep where its
 * solution is, whose formula is far shorter. */
static void search_interior(surveyor *s)
{
    const problem_spec *spec = s->spec;
    space_time_box box = s->survey->domain;
    move_to(s, box);
    for (const unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++) {
        for (size_t symbol = SYMBOL_U; symbol < SYMBOLS; symbol++)
            search_formula(s, u->factors[symbol], false);
        search_formula(s, u->forcing, false);
        search_formula(s, u->rest, false);
        search_formula(s, u->eigen_term, false);
        for (size_t d = 0; d < 2; d++)
            search_formula(s, u->conductivity[d], false);
        const general_row *row =
            spec->has_operators ? NULL : &spec->general->rows[u - spec->unknowns];
        if (row)
            search_formula(s, row->balance, false);
        if (!formula_is(row ? row->forcing : u->manufactured_forcing, 0))
            search_formula(s, u->exact, false);
    }
    box.along[AXIS_T].high = spec->start;
    move_to(s, box);
    for (size_t k = 0; k < spec->names.count && !spec->steady; k++) {
        search_formula(s, spec->unknowns[k].initial, false);
        if (spec->unknowns[k].is_wave)
            search_formula(s, spec->unknowns[k].velocity, false);
    }
}

data_survey survey_data(const problem_spec *spec, bool for_estimate, double most_work)
{
    const steklov_mesh_options *mesh = &spec->mesh;
    formula_store *store = spec->store;
    data_survey survey = {.domain.along = {{mesh->x.from, mesh->x.to},
                                           {mesh->y.from, mesh->y.to},
                                           {spec->start, spec->end}}};
    surveyor s = {
        .spec = spec,
        .for_estimate = for_estimate,
        .search = {spec, pool_array(store->scratch, store->count, sizeof(size_t)), most_work},
        .visited = pool_array(store->scratch, store->count, sizeof(size_t)),
        .survey = &survey};
    s.for_slivers = s.search;
    search_interior(&s);
    search_boundary(&s);
    survey.in_time = stretches_of(store->pool, s.in_time, &survey.domain, AXIS_T);
    return survey;
}

/* For qsort: stretches by their start. */
static int by_start(const void *a, const void *b)
{
    const double first = ((const steep_stretch *)a)->span.low;
    const double second = ((const steep_stretch *)b)->span.low;
    return (first > second) - (first < second);
}

/* Makes *stretch take in the next one, if that is of its kind and nearly touches it. */
static bool absorb(steep_stretch *stretch, const steep_stretch *next)
{
    const double least = fmin(stretch->scale, next->scale),
                 most = fmax(stretch->scale, next->scale);
    if (most > 16 * least || next->span.low - stretch->span.high > 3 * width_of(next->span))
        return false;
    stretch->span.high = fmax(stretch->span.high, next->span.high);
    stretch->reach = fmax(stretch->reach, next->reach);
    if (next->scale < stretch->scale)
        *stretch = (steep_stretch){stretch->span, next->scale, next->at, stretch->reach};
    if (most == 0)
        stretch->at = middle_of(stretch->span);
    return true;
}

stretch_list stretches_of(memory_pool *pool, box_list boxes, const space_time_box *domain, size_t d)
{
    stretch_list list = {0, pool_array(pool, boxes.count, sizeof *list.items)};
    for (size_t n = 0; n < boxes.count; n++) {
        const interval span = boxes.boxes[n].along[d];
        const double scale = is_point(span, domain->along[d]) ? 0 : boxes.boxes[n].scale[d];
        list.items[n] =
            (steep_stretch){span, scale, middle_of(span), d < 2 ? boxes.boxes[n].reach[d] : 0};
    }
    qsort(list.items, boxes.count, sizeof *list.items, by_start);
    for (size_t n = 0; n < boxes.count; n++) {
        bool absorbed = false;
        for (size_t back = 1; back <= list.count && back <= MOST_NESTED && !absorbed; back++)
            absorbed = absorb(&list.items[list.count - back], &list.items[n]);
        if (!absorbed)
            list.items[list.count++] = list.items[n];
    }
    return list;
}
