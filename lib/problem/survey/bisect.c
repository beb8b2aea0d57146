#include "problem/survey/bisect.h"

#include "problem/formula/curve.h"
#include "problem/formula/tape.h"

#include <float.h>
#include <math.h>

/* A box is halved while the bound on it is wider than this share of the formula's range. */
static const double WIDE = 0.25;

/* Limits on the boxes of one generation, which stay few at a point but double along a curve. */
enum { MOST_BOXES_ON_A_LINE = 200000, MOST_BOXES = 2048, FOLLOWED_BOXES = 32 };

/* An exponential tail has died out within 2^8 of the feature's scales. */
enum { MOST_TAIL_DOUBLINGS = 8 };

/* ---- Bounds on a box ---- */

/* One formula under study. Without a map, its tape is empty. */
typedef struct {
    bisection *search;
    formula_tape map, tape;
    size_t map_results[2];
    size_t argument; /* on the tape: what the formula is steep in */
    bool has_one_argument, is_complex, is_exp;
    bool is_switch, is_kink; /* it is sign or abs, so only the argument's sign counts; it is abs */
    const data_curve *curve; /* or a table, of which only the piece counts */
    space_time_box domain;
    size_t axis_count, axes[AXES]; /* those that matter */
    interval seen;                 /* the range of the samples */
} subject;

void boxes_append(memory_pool *pool, box_list *list, space_time_box box)
{
    list->boxes = pool_extend(pool, list->boxes, list->count, sizeof box);
    list->boxes[list->count++] = box;
}

/* Bounds on the formula over the box: on its modulus if it is complex, since a phase hides nothing.
 * That of exp(a) is exp(Re a), which is tighter than the modulus of its rectangle. */
static interval bound(const subject *s, space_time_box box)
{
    s->search->work_left -= (double)(s->map.count + s->tape.count);
    tape_run(&s->map, box.along);
    for (size_t d = 0; d < 2 && s->map.count > 0; d++)
        box.along[d] = s->map.values[s->map_results[d]].real;
    tape_run(&s->tape, box.along);
    const enclosure value = s->tape.values[s->tape.count - 1], a = s->tape.values[s->argument];
    if (s->is_switch && s->curve)
        return (interval){(double)curve_piece(s->curve, a.real.low),
                          (double)curve_piece(s->curve, a.real.high)};
    if (s->is_switch && is_real(a))
        return (interval){(a.real.low > 0) - (a.real.low < 0),
                          (a.real.high > 0) - (a.real.high < 0)};
    if (s->is_switch)
        return (interval){0, 0};
    if (s->is_exp)
        return (interval){exp(a.real.low), exp(a.real.high)};
    return s->is_complex ? modulus_of(value) : value.real;
}

/* The box, shrunk along axis d to the point at this fraction of it. */
static space_time_box pinned(space_time_box box, size_t d, double fraction)
{
    const interval whole = box.along[d];
    const double at = fraction == 1 ? whole.high : whole.low + fraction * width_of(whole);
    box.along[d] = (interval){at, at};
    return box;
}

/* Whether the box lies outside the domain or within a removed one, and not merely on a side. */
static bool is_removed(const subject *s, const space_time_box *box)
{
    const problem_spec *spec = s->search->spec;
    if (spec->domain)
        return s->axes[0] != AXIS_T && domain_misses(spec->domain, in_plane(box));
    for (size_t k = 0; k < spec->mesh.removed_count; k++) {
        const steklov_box *hole = &spec->mesh.removed[k];
        const interval sides[2] = {{hole->x0, hole->x1}, {hole->y0, hole->y1}};
        bool inside = true;
        for (size_t d = 0; d < spec->dimension && d < 2; d++)
            inside = inside && box->along[d].low >= sides[d].low &&
                     box->along[d].high <= sides[d].high && box->along[d].high > sides[d].low &&
                     box->along[d].low < sides[d].high;
        if (inside)
            return true;
    }
    return false;
}

/* Widens *range by the value at one point of the box: a corner, by its bits, or else the middle. */
static void sample(const subject *s, space_time_box box, size_t corner, interval *range)
{
    const bool middle = corner >> s->axis_count;
    for (size_t k = 0; k < s->axis_count; k++)
        box = pinned(box, s->axes[k], middle ? 0.5 : (double)(corner >> k & 1U));
    if (is_removed(s, &box))
        return;
    const interval value = bound(s, box);
    if (isfinite(value.low) && isfinite(value.high))
        *range = including(*range, value.low);
}

/* The change between the box's corners and middle. Bounds can be far wider. */
static double sampled_change(const subject *s, space_time_box box)
{
    interval met = {INFINITY, -INFINITY};
    for (size_t corner = 0; corner <= 1U << s->axis_count; corner++)
        sample(s, box, corner, &met);
    return width_of(met);
}

/* ---- Halving ---- */

double rounding_unit(double at, interval whole)
{
    return DBL_EPSILON * fmax(fabs(at), 1e-9 * width_of(whole));
}

bool is_point(interval part, interval whole)
{
    return width_of(part) <= 2 * rounding_unit(fmax(fabs(part.low), fabs(part.high)), whole);
}

/* Whether a change of this size is much of the formula's range. Bounds on a constant, such as
 * atan2(x, x), are never tight, so the range counts as a twentieth of the size at least. */
static bool is_wide(const subject *s, double change)
{
    const double size = s->seen.low <= s->seen.high ? fmax(-s->seen.low, s->seen.high) : 0;
    return s->curve ? change > 0 : change > WIDE * fmax(width_of(s->seen), size / 20);
}

/* The width of the bounds on the formula's argument, or with `of_value` on the formula itself. */
static double spread(const subject *s, space_time_box box, bool of_value)
{
    const interval value = bound(s, box);
    const enclosure a = s->tape.values[s->argument];
    return of_value ? width_of(value) : width_of(a.real) + (s->is_exp ? 0 : width_of(a.imag));
}

/* The axis that adds most to the spread; where none shows, the one that has been halved least. */
static size_t axis_to_halve(const subject *s, space_time_box box)
{
    if (s->axis_count == 1)
        return s->axes[0];
    const bool of_value = !s->has_one_argument && isfinite(spread(s, box, true));
    const double whole = spread(s, box, of_value);
    size_t steepest = AXES, longest = s->axes[0];
    double most = 1e-3 * whole, most_share = 0;
    for (size_t k = 0; k < s->axis_count; k++) {
        const size_t d = s->axes[k];
        const double gain =
            isfinite(whole) ? whole - spread(s, pinned(box, d, 0.5), of_value) : NAN;
        const double share = width_of(box.along[d]) / width_of(s->domain.along[d]);
        if (gain > most) {
            most = gain;
            steepest = d;
        }
        if (share > most_share) {
            most_share = share;
            longest = d;
        }
    }
    return steepest < AXES ? steepest : longest;
}

/* A box whose bound was wide, and the bounds on its two halves. */
typedef struct {
    space_time_box whole, halves[2];
    interval bounds[2];
} halved_box;

/* Halves the box, and samples each half. A point has no halves, and their bounds have no width. */
static halved_box halve(subject *s, space_time_box box)
{
    halved_box result = {box, {box, box}, {{0, 0}, {0, 0}}};
    const size_t d = axis_to_halve(s, box);
    if (is_point(box.along[d], s->domain.along[d]))
        return result;
    result.halves[0].along[d].high = result.halves[1].along[d].low = middle_of(box.along[d]);
    for (size_t k = 0; k < 2; k++)
        if (!is_removed(s, &result.halves[k])) {
            result.bounds[k] = bound(s, result.halves[k]);
            sample(s, result.halves[k], 1U << s->axis_count, &s->seen);
        }
    return result;
}

/* Returns the halves of these boxes whose bounds are still wide. A box without such a half goes to
 * `smallest`. All are sampled first: a tail looks steep until the peak has been seen. */
static box_list next_generation(subject *s, box_list open, box_list *smallest)
{
    memory_pool *scratch = s->search->spec->store->scratch;
    halved_box *halved = pool_array(scratch, open.count, sizeof *halved);
    for (size_t n = 0; n < open.count; n++)
        halved[n] = halve(s, open.boxes[n]);
    box_list next = {0};
    for (size_t n = 0; n < open.count; n++) {
        const size_t before = next.count;
        for (size_t k = 0; k < 2; k++)
            if (is_wide(s, width_of(halved[n].bounds[k])))
                boxes_append(scratch, &next, halved[n].halves[k]);
        if (next.count == before)
            boxes_append(scratch, smallest, halved[n].whole);
    }
    return next;
}

/* The distance in which the formula changes by much along axis d alone, at the box's middle.
 * Several axes share the change across a box, so this may be some times its width. It may be far
 * more where a wave along another axis has kept the bounds wide, whatever was halved. */
static double scale_along(const subject *s, space_time_box box, size_t d)
{
    const interval whole = s->domain.along[d];
    const double middle = middle_of(box.along[d]);
    double scale = width_of(box.along[d]);
    int most = 3;
    for (size_t k = 0; k < s->axis_count; k++) {
        const size_t other = s->axes[k];
        if (other != d && 16 * width_of(box.along[other]) > width_of(s->domain.along[other]))
            most = 12;
        box = pinned(box, other, 0.5);
    }
    for (int doublings = 0; doublings < most && (doublings < 3 || scale < width_of(whole)) &&
                            s->axis_count > 1 && !s->is_switch;
         doublings++) {
        box.along[d] =
            (interval){fmax(middle - scale / 2, whole.low), fmin(middle + scale / 2, whole.high)};
        if (is_wide(s, width_of(bound(s, box))))
            break;
        scale *= 2;
    }
    return scale;
}

/* The boxes on which the samples differ too. */
static box_list truly_steep(const subject *s, box_list candidates)
{
    box_list steep = {0};
    for (size_t n = 0; n < candidates.count; n++) {
        space_time_box box = candidates.boxes[n];
        if (!is_wide(s, 2 * sampled_change(s, box)))
            continue;
        for (size_t d = 0; d < AXES; d++)
            box.scale[d] = scale_along(s, box, d);
        boxes_append(s->search->spec->store->scratch, &steep, box);
    }
    return steep;
}

/* Along a curve there are too many boxes to halve them all. Follows a few to their end, and returns
 * those that are steep. */
static box_list follow_a_few(subject *s, box_list open, size_t most)
{
    memory_pool *scratch = s->search->spec->store->scratch;
    box_list smallest = {0};
    while (open.count > 0 && s->search->work_left >= 0) {
        box_list few = {0};
        for (size_t n = 0; n < open.count; n += 1 + open.count / most)
            boxes_append(scratch, &few, open.boxes[n]);
        open = next_generation(s, few, &smallest);
    }
    return truly_steep(s, smallest);
}

/* The smallest steep boxes at places all along the curve. Each is followed by itself: together
 * they would soon all descend from one. */
static box_list points_on_curve(subject *s, box_list open)
{
    box_list points = {0};
    for (size_t n = 0; n < open.count; n += 1 + open.count / FOLLOWED_BOXES) {
        const box_list ends = follow_a_few(s, (box_list){1, &open.boxes[n]}, 3);
        if (ends.count > 0)
            boxes_append(s->search->spec->store->scratch, &points, ends.boxes[ends.count - 1]);
    }
    return points;
}

/* Adds the boxes that were left open to what was found, with the scale of those that are followed.
 * Samples show a step in a box however sharp it is, but a thin ridge they miss. */
static void add_open_boxes(subject *s, box_list open, steep_places *found)
{
    const box_list followed = follow_a_few(s, open, FOLLOWED_BOXES), shown = truly_steep(s, open);
    space_time_box least = {.scale = {INFINITY, INFINITY, INFINITY}};
    bool is_sharper = false;
    for (size_t n = 0; n < AXES * followed.count; n++) {
        const size_t d = n % AXES;
        least.scale[d] = fmin(least.scale[d], followed.boxes[n / AXES].scale[d]);
        is_sharper |= 16 * least.scale[d] < width_of(open.boxes[0].along[d]);
    }
    for (size_t n = 0; n < shown.count; n++) {
        space_time_box box = shown.boxes[n];
        for (size_t d = 0; d < AXES; d++)
            box.scale[d] = fmin(box.scale[d], least.scale[d]);
        boxes_append(s->search->spec->store->scratch, &found->steep, box);
    }
    found->on_curve = s->axis_count > 1 ? points_on_curve(s, open) : (box_list){0};
    found->unsure =
        is_sharper && (s->axis_count == 1 || (!s->is_kink && 8 * shown.count < open.count));
}

/* The distance from the box along axis d, beyond which the formula is constant up to rounding. */
static double reach_of_tails(const subject *s, space_time_box box, size_t d)
{
    const interval core = box.along[d], whole = s->domain.along[d];
    for (size_t k = 0; k < s->axis_count; k++)
        box = pinned(box, s->axes[k], 0.5);
    for (int doublings = 0; doublings <= MOST_TAIL_DOUBLINGS; doublings++) {
        const double r = ldexp(box.scale[d], doublings);
        const interval sides[2] = {{fmax(core.low - 2 * r, whole.low), core.low - r},
                                   {core.high + r, fmin(core.high + 2 * r, whole.high)}};
        double change = 0;
        for (size_t k = 0; k < 2; k++) {
            box.along[d] = sides[k];
            if (sides[k].low < sides[k].high)
                change = fmax(change, sampled_change(s, box));
        }
        if (change <= 16 * DBL_EPSILON * width_of(s->seen))
            return doublings == 0 && is_point(core, whole) ? 0 : r; /* a jump has no tails */
    }
    return INFINITY;
}

/* Records the formula and the map, and finds the axes that matter. */
static subject prepare(bisection *search, const formula *f, space_time_box domain)
{
    const problem_spec *spec = search->spec;
    const bool is_sign = is_call_of(f, "sign");
    subject s = {search, .domain = domain, .seen = {INFINITY, -INFINITY}};
    s.curve = f->kind == CALL ? f->function->curve : NULL;
    s.is_kink = s.curve ? !s.curve->jumps : is_call_of(f, "abs");
    s.is_exp = f->kind == CALL && f->function->on_reals == exp;
    s.is_switch = is_sign || s.is_kink || s.curve;
    s.has_one_argument = !f->b || f->a->kind == NUMBER || f->b->kind == NUMBER;
    unsigned uses = f->uses;
    if (spec->map[0] && uses & ~USES(SYMBOL_T)) {
        tape_record(spec->store->scratch, search->place_of, 2, spec->map, &s.map, s.map_results);
        uses |= USES(SYMBOL_X) | USES(SYMBOL_Y);
    }
    size_t last = 0;
    tape_record(spec->store->scratch, search->place_of, 1, &f, &s.tape, &last);
    s.argument =
        f->kind == DIVIDE || f->a->kind == NUMBER ? s.tape.steps[last].b : s.tape.steps[last].a;
    for (size_t d = 0; d < AXES; d++)
        if (uses & USES(d) && width_of(domain.along[d]) > 0)
            s.axes[s.axis_count++] = d;
    bound(&s, domain);
    s.is_complex = !is_real(s.tape.values[last]);
    return s;
}

/* The points of a table whose argument is a + b x, a + b y or a + b t need no search, and may be
 * far too many for one. False if f is no such table. */
static bool list_points(const problem_spec *spec, const formula *f, space_time_box domain,
                        box_list *points)
{
    formula_store *store = spec->store;
    symbol_kind d = SYMBOL_X;
    while (d <= SYMBOL_T && f->uses != USES(d))
        d++;
    if (!is_curve(f) || d > SYMBOL_T || (spec->map[0] && d != SYMBOL_T))
        return false;
    const formula *slope = formula_derivative(store, f->a, d);
    if (slope->kind != NUMBER || f->a->switches)
        return false;
    const formula *offset =
        formula_replace(store, f->a, formula_symbol(store, d, 0), formula_number(store, 0));
    space_time_box box = domain;
    for (size_t other = 0; other < AXES; other++)
        box.scale[other] = width_of(domain.along[other]);
    for (size_t k = 0; k < f->function->curve->count; k++) {
        const double at = (f->function->curve->x[k] - creal(offset->number)) / creal(slope->number);
        box.scale[d] = rounding_unit(at, domain.along[d]); /* as a search would leave it */
        box.along[d] = (interval){at, d == SYMBOL_T ? at : at + box.scale[d]};
        if (at >= domain.along[d].low && at <= domain.along[d].high &&
            width_of(domain.along[d]) > 0)
            boxes_append(store->scratch, points, box);
    }
    return true;
}

steep_places find_steep_places(bisection *search, const formula *f, space_time_box domain)
{
    formula_store *store = search->spec->store;
    box_list points = {0};
    if (list_points(search->spec, f, domain, &points))
        return (steep_places){.steep = points};
    if (search->work_left < 0)
        return (steep_places){.unsure = true};
    subject s = prepare(search, f, domain);
    box_list open = {0}, smallest = {0};
    if (s.axis_count > 0 && width_of(bound(&s, domain)) > 0)
        boxes_append(store->scratch, &open, domain);
    const size_t most = s.axis_count == 1 ? MOST_BOXES_ON_A_LINE : MOST_BOXES;
    while (open.count > 0 && open.count <= most && search->work_left >= 0)
        open = next_generation(&s, open, &smallest);

    steep_places found = {truly_steep(&s, smallest), .largest = fmax(-s.seen.low, s.seen.high)};
    if (open.count > 0)
        add_open_boxes(&s, open, &found);
    found.unsure |= search->work_left < 0;
    for (size_t n = 0; n < found.steep.count && !s.is_switch && !found.unsure; n++)
        for (size_t k = 0; k < s.axis_count && s.axes[k] != AXIS_T; k++)
            found.steep.boxes[n].reach[s.axes[k]] =
                reach_of_tails(&s, found.steep.boxes[n], s.axes[k]);
    return found;
}

void sizes_beside(bisection *search, const formula *f, space_time_box domain, space_time_box box,
                  size_t d, size_t count, const double *distances, double *sizes)
{
    const pool_mark mark = pool_here(search->spec->store->scratch);
    subject s = prepare(search, f, domain);
    s.is_switch = false;
    const double middle = middle_of(box.along[d]);
    for (size_t n = 0; n < count; n++) {
        sizes[n] = 0;
        for (int side = -1; side <= 1; side += 2) {
            const double at = middle + side * distances[n];
            box.along[d] = (interval){at, at};
            if (at < domain.along[d].low || at > domain.along[d].high || is_removed(&s, &box))
                continue;
            const interval value = bound(&s, box);
            sizes[n] = fmax(sizes[n], fmax(-value.low, value.high));
        }
    }
    pool_rewind(search->spec->store->scratch, mark);
}
