/* The order of the rows above any floor. */
#include "problem/gate/convergence.h"

#include "support/rate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Standard errors of a rate. A window grows until it is below the first. Above the second, over
 * all rows, the order is called unsure. */
static const double SURE_RATE = 0.05, UNSURE_RATE = 0.1;

/* A change of the rate matters if it is above the first, and is no mere noise above the second. */
static const double SLIGHT_CHANGE = 0.1, CLEAR_CHANGE = 0.25;

/* A larger bend in the logarithm is a jump or an outlier. */
static const double LARGEST_NOISE = 0.4;

/* Noise is often under-estimated, so a window with a shorter span of steps is not fitted alone. */
static const double SPAN_OF_ONE_WINDOW = 2.5;

/* The gate is to tell orders apart that differ by this much. */
static const double HALF_AN_ORDER = 0.5;

/* The rows above any floor. */
typedef struct {
    const convergence_row *rows;
    size_t count;
    double *errors; /* as the rates of neighbours imply them, which may come from the gaps */
    double scatter; /* of their logarithms */
    bool exact;     /* they lie on one power law, however few digits they have */
} usable_rows;

/* Neighbouring rows that give one rate. */
typedef struct {
    size_t first, last;
    double rate, standard_error;
} window;

/* For qsort: the larger step comes first, and of two equal ones the earlier line. */
static int coarser_first(const void *left, const void *right)
{
    const convergence_row *a = left, *b = right;
    if (a->step == b->step)
        return (a->line > b->line) - (a->line < b->line);
    return (a->step < b->step) - (a->step > b->step);
}

void convergence_sort(convergence_series *series)
{
    qsort(series->rows, series->count, sizeof *series->rows, coarser_first);
}

/* How far row k lies above the line through its neighbours, in the logarithm. */
static double bend_at(const convergence_row *rows, size_t k)
{
    const double before = log(rows[k - 1].step / rows[k].step);
    const double after = log(rows[k].step / rows[k + 1].step);
    return (rate_between(&rows[k], &rows[k + 1]) - rate_between(&rows[k - 1], &rows[k])) * before *
           after / (before + after);
}

/* The sum of the bends' sizes, over the rows with an error. */
static double total_bend(const convergence_row *rows, size_t count)
{
    double total = 0;
    for (size_t k = 1; k + 1 < count; k++)
        total += fmax(0, fabs(bend_at(rows, k))); /* drops a NaN */
    return total;
}

/* Steps such as 0.013 and 0.006 may be 0.0125 and 0.00625, rounded. Takes them so if they share a
 * whole ratio to their digits, and that straightens the errors. */
static void undo_rounding_of_steps(memory_pool *pool, convergence_series *s)
{
    if (s->count < 3)
        return;
    const double ratio = round(s->rows[0].step / s->rows[1].step);
    convergence_row *even = pool_array(pool, s->count, sizeof *even);
    for (size_t k = 0; k < s->count; k++) {
        even[k] = s->rows[k];
        even[k].step = s->rows[0].step / pow(ratio, (double)k);
        const double share = even[k].step / s->rows[0].step;
        if (ratio < 2 || fabs(even[k].step - s->rows[k].step) >
                             0.51 * (s->rows[k].step_unit + share * s->rows[0].step_unit))
            return;
    }
    if (total_bend(even, s->count) < total_bend(s->rows, s->count))
        memcpy(s->rows, even, s->count * sizeof *even);
}

/* Noise makes neighbouring bends alternate in sign, which a changing rate does not. With noise of
 * deviation d, the smaller of two such bends has a mean square of about d^2 / 2. The coarsest row
 * is left out, since it is often far from the rest. */
static double scatter_of(const convergence_row *rows, size_t count)
{
    double squares = 0;
    for (size_t k = 3; k + 1 < count; k++) {
        const double a = bend_at(rows, k - 1), b = bend_at(rows, k);
        const double smaller = fmin(fabs(a), fabs(b));
        squares += a * b < 0 && smaller < LARGEST_NOISE ? smaller * smaller : 0;
    }
    return count > 4 ? sqrt(2 * squares / (double)(count - 4)) : 0;
}

/* The first `count` rows of the series. */
static usable_rows usable_rows_of(memory_pool *pool, const convergence_series *s, size_t count,
                                  const convergence_rules *rules)
{
    const convergence_row *rows = s->rows;
    usable_rows u = {rows, count, pool_array(pool, count, sizeof *u.errors), 0, true};
    u.errors[0] = rows[0].error;
    for (size_t k = 1; k < count; k++)
        u.errors[k] = u.errors[k - 1] * pow(rows[k].step / rows[k - 1].step, rows[k].rate);
    if (rules->source != FROM_STEKLOV) {
        u.scatter = scatter_of(rows, count);
        u.exact = total_bend(rows, count) < 1e-9;
    }
    return u;
}

/* Rows so far, for a least-squares rate. Starts as {0}. */
typedef struct {
    rate_fit line;
    double variances;
} row_sums;

/* Adds row `first`, and returns the window from there to `last`. Rounding to a unit has the
 * variance unit^2 / 12. */
static window extended(const usable_rows *u, row_sums *sums, size_t first, size_t last)
{
    const convergence_row *row = &u->rows[first];
    const rate_fit *line = &sums->line;
    rate_add(&sums->line, (rate_sample){row->step, u->errors[first]});
    sums->variances += fmax(u->scatter * u->scatter, pow(row->unit / row->error, 2) / 12);
    const double spread = (double)line->count * line->xx - line->x * line->x;
    return (window){first, last, rate_slope(line), u->exact ? 0 : sqrt(sums->variances / spread)};
}

/* The window of these rows. */
static window window_of(const usable_rows *u, size_t first, size_t last)
{
    row_sums sums = {0};
    window found = {0};
    for (size_t k = last + 1; k-- > first;)
        found = extended(u, &sums, k, last);
    return found;
}

/* The window that ends at `last`, spans LEAST_RATIO, and has just enough rows to be sure. It stops
 * short where more rows would move its rate by over two standard errors: that is no noise. */
static window window_up_to(const usable_rows *u, size_t last)
{
    const size_t latest = far_enough_before(u->rows, last);
    row_sums sums = {0};
    window found = {0};
    double low = -INFINITY, high = INFINITY;
    for (size_t k = last + 1; k-- > 0;) {
        const window longer = extended(u, &sums, k, last);
        if (k > latest)
            continue;
        if (longer.rate < low || longer.rate > high)
            break;
        found = longer;
        if (found.standard_error <= SURE_RATE)
            break;
        low = fmax(low, found.rate - 2 * found.standard_error);
        high = fmin(high, found.rate + 2 * found.standard_error);
    }
    return found;
}

/* The rate of the errors' differences over three rows, the last of which may have the error 0. */
static double rate_without_offset(const convergence_row *a, const convergence_row *b,
                                  const convergence_row *c)
{
    const double coarse = a->error - b->error, fine = b->error - c->error;
    return coarse > 0 && fine > 0
               ? rate_of_differences((double[]){a->step, b->step, c->step}, coarse, fine)
               : NAN;
}

/* Distances from a finer run are C step^q - C reference^q, so their rates rise ever faster, while
 * those of their differences are q. Takes the latter if two more sets of three rows bear it out.
 * One of them may end in that run, as the next size; if the table ends in it, that one is enough.
 * The windows go from fine to coarse. */
static void look_for_reference(convergence_series *s, const window *w, size_t windows)
{
    const convergence_row *rows = s->rows, *last = &rows[w[0].last], *middle = &rows[w[0].first];
    const bool ends_on_zero = last + 2 == rows + s->count && last[1].error == 0;
    const bool speeds_up = windows > 2 && s->change > SLIGHT_CHANGE + 2 * s->standard_error &&
                           s->change > w[1].rate - w[2].rate;
    if (!(speeds_up || (ends_on_zero && s->change > 0)))
        return;
    const double q = rate_without_offset(&rows[w[1].first], middle, last), slack = s->change / 8;
    const convergence_row next = {.step = ends_on_zero ? last[1].step
                                                       : last->step * last->step / middle->step};
    size_t witnesses =
        fabs(rate_without_offset(middle, last, &next) - q) < slack ? 1 + ends_on_zero : 0;
    for (size_t k = 1; k < 3 && k + 1 < windows; k++)
        witnesses +=
            fabs(rate_without_offset(&rows[w[k + 1].first], &rows[w[k].first], &rows[w[k].last]) -
                 q) < slack;
    const double offset_share = /* C reference^q over C step^q, in the last row */
        1 - last->error * (pow(middle->step / last->step, q) - 1) / (middle->error - last->error);
    if (witnesses >= 2 && offset_share > 0 && offset_share < pow(LEAST_RATIO, -q)) {
        s->by_differences = true;
        s->drifts = s->vanishes = false;
        s->fitted = s->finest = q;
        s->change = 0;
    }
}

void convergence_analyse(memory_pool *pool, convergence_series *s, const convergence_rules *rules)
{
    const pool_mark mark = pool_here(pool);
    *s = (convergence_series){s->name, s->rows, s->count, .fitted = NAN, .finest = NAN};
    convergence_row *rows = s->rows;
    undo_rounding_of_steps(pool, s);
    for (size_t k = 0; k < s->count; k++) {
        rows[k].rate = k > 0 ? rate_between(&rows[k - 1], &rows[k]) : NAN;
        rows[k].role = ROW_USED;
    }
    const size_t end = set_floors_aside(pool, s, rules);
    if (end < rules->fewest) {
        pool_rewind(pool, mark);
        return;
    }

    const usable_rows usable = usable_rows_of(pool, s, end, rules);
    window *windows = pool_array(pool, end, sizeof *windows);
    size_t count = 0;
    for (size_t last = end - 1; last > 0; last = windows[count++].first)
        windows[count] = window_up_to(&usable, last);
    s->finest = windows[0].rate;
    s->finest_rows = end - windows[0].first;
    s->change = count > 1 ? s->finest - windows[1].rate : 0;
    s->standard_error = windows[0].standard_error;

    const double span = rows[windows[0].first].step / rows[end - 1].step;
    size_t taken =
        count > 1 && (s->finest_rows < rules->fewest || span < SPAN_OF_ONE_WINDOW) ? 2 : 1;
    while (taken < count &&
           (rules->unsettled || fabs(windows[taken].rate - s->finest) <= rules->tolerance / 2))
        taken++;
    const window fit = window_of(&usable, windows[taken - 1].first, end - 1);
    for (size_t k = 0; k < fit.first; k++)
        rows[k].role = ROW_EARLY;
    s->first = fit.first;
    s->used = end - fit.first;
    s->fitted = fit.rate;
    s->unsure_by = fit.standard_error > UNSURE_RATE ? 3 * fit.standard_error : 0;
    s->drifts =
        rules->source != FROM_STEKLOV && count > 2 &&
        fabs(s->change) > 2 * fabs(windows[1].rate - windows[2].rate) &&
        fabs(s->change) > fmax(CLEAR_CHANGE, 0.8 * rules->tolerance) + 2 * s->standard_error;
    if (rules->source == FROM_A_TABLE)
        look_for_reference(s, windows, count);
    pool_rewind(pool, mark);
}

bool convergence_is_marginal(const convergence_series *s, const convergence_rules *rules,
                             double expected)
{
    const double tolerance = rules->tolerance, off = fabs(s->finest - expected);
    const double outward = fmax(s->finest > expected ? s->change : -s->change, 0);
    const bool lags = s->finest_rows > 2 && fabs(s->change) > tolerance;
    const double edge = (lags ? 1 : 2) * fmax(tolerance / 3, HALF_AN_ORDER / 5);
    const double worst = off + 3 * s->standard_error;
    return rules->source != FROM_STEKLOV && off > edge && off <= tolerance &&
           (worst > tolerance || worst + outward > 4 * tolerance / 3);
}

bool convergence_meets(const convergence_series *s, const convergence_rules *rules, double expected)
{
    const double tolerance = rules->tolerance, off = fabs(s->fitted - expected);
    const bool too_noisy = off + s->unsure_by > fmax(HALF_AN_ORDER, 5 * tolerance / 3);
    return !s->rises && !too_noisy && !s->drifts && !convergence_is_marginal(s, rules, expected) &&
           off <= tolerance && fabs(s->finest - expected) <= tolerance;
}
