#include "base/convergence.h"

#include "support/rate.h"

#include <math.h>
#include <stdlib.h>

/* Shares of the solution's size. A stall below the first is rounding, or below the second in
 * Steklov's own solutions. Below the third, so is any break in the rate. */
static const double HIGHEST_FLOOR = 1e-7, HIGHEST_OWN_FLOOR = 1e-9, NEAR_ROUNDING = 1e-11;

/* Rounding in a second difference grows like step^-2. While it stays below the highest floor it
 * may grow like step^-4, and scatter by this factor. */
static const double LOW_FLOOR_SCATTER = 100;

/* The rate has stalled when it falls below this share of the best so far, and below the first
 * value; or when it is below the second, whatever came before. */
static const double STALL_SHARE = 0.25, STALL_RATE = 0.5, FLAT_RATE = 0.02;

/* A floor shifts the rate of a row this many times above it by at most 0.07, or by 0.26. */
static const double CLEAR_OF_FLOOR = 20, JUST_CLEAR = 5;

static int coarser_first(const void *left, const void *right)
{
    const convergence_row *a = left, *b = right;
    return (a->step < b->step) - (a->step > b->step);
}

/* Distances from the finest run fall too fast near it. Those between neighbouring runs do not. */
static double rate_between(const convergence_row *coarse, const convergence_row *fine)
{
    const bool by_gaps = coarse->gap > 0 && fine->gap > 0;
    return rate_fitted((rate_sample[]){{coarse->step, by_gaps ? coarse->gap : coarse->error},
                                       {fine->step, by_gaps ? fine->gap : fine->error}},
                       2);
}

/* Whether the error has stopped falling from row k on. */
static bool stalls_at(const convergence_series *s, size_t k)
{
    double best = k > 1 ? 0 : INFINITY;
    for (size_t earlier = 1; earlier < k; earlier++)
        best = fmax(best, s->rows[earlier].rate);
    const double slow = fmin(STALL_SHARE * best, STALL_RATE);
    for (size_t later = k; later < s->count; later++)
        if (rate_between(&s->rows[k - 1], &s->rows[later]) >= (later == k ? slow : 2 * slow))
            return false;
    return best > 0;
}

/* Whether the error falls from row k at one steady rate, over `pairs` pairs of rows. */
static bool falls_steadily(const convergence_series *s, size_t k, size_t pairs, double slack)
{
    bool steady = k + pairs < s->count;
    for (size_t n = k + 1; steady && n <= k + pairs; n++)
        steady =
            s->rows[n].rate > STALL_RATE && fabs(s->rows[n].rate - s->rows[k + 1].rate) < slack;
    return steady;
}

/* Where it is not given, the size is taken as 1, or as the largest error that falls steadily if
 * that is more. The error of an unstable run does not. */
static double size_of_solution(const convergence_series *s, const convergence_rules *rules)
{
    if (rules->size > 0)
        return rules->size;
    double size = 1;
    for (size_t k = 0; k < s->count; k++)
        size = falls_steadily(s, k, 2, 1) ? fmax(size, s->rows[k].error) : size;
    return size;
}

static double highest_rounding(const convergence_series *s, const convergence_rules *rules)
{
    return (rules->own ? HIGHEST_OWN_FLOOR : HIGHEST_FLOOR) * size_of_solution(s, rules);
}

/* Rounding may move a rate either way, but never lets the error fall steadily again. */
static bool rate_breaks_at(const convergence_series *s, size_t k, const convergence_rules *rules)
{
    const double drop = s->rows[k - 1].rate - s->rows[k].rate;
    for (size_t later = k; later < s->count; later++)
        if (falls_steadily(s, later, 3, 0.1))
            return false;
    return (rules->unsettled ? drop : fabs(drop)) > fmax(rules->tolerance, 0.3);
}

/* The first row on the rounding floor, or the count. */
static size_t find_rounding(const convergence_series *s, const convergence_rules *rules)
{
    const double highest = highest_rounding(s, rules);
    const double near = NEAR_ROUNDING * size_of_solution(s, rules);
    for (size_t k = 0; k < s->count; k++) {
        const convergence_row *row = &s->rows[k];
        const bool turns_up = k + 1 < s->count && row[1].error > highest && stalls_at(s, k + 1);
        if (row->error == 0 || (k > 0 && row->error <= highest && (turns_up || stalls_at(s, k))) ||
            (k > 1 && row->error <= near && rate_breaks_at(s, k, rules)))
            return k;
    }
    return s->count;
}

/* The error that the two rows before this one lead to. */
static double predicted(const convergence_row *row)
{
    return row[-1].error * pow(row->step / row[-1].step, row[-1].rate);
}

/* The height of the floor at row k: all of its error after a stall, and else what the last rate
 * leaves. */
static double floor_at(const convergence_series *s, size_t k)
{
    const convergence_row *row = &s->rows[k];
    if (k < 2 || row->error == 0 || stalls_at(s, k))
        return row->error;
    return fmin(fabs(row->error - predicted(row)), row->error);
}

/* Sets aside the rows from `end` on, and those before it that are too near the level. */
static size_t clear_of(convergence_series *s, size_t end, double level, row_role role,
                       size_t fewest)
{
    for (size_t k = 0; k < end; k++)
        if (s->rows[k].error < (k < fewest ? JUST_CLEAR : CLEAR_OF_FLOOR) * level)
            end = k;
    for (size_t k = end; k < s->count; k++)
        s->rows[k].role = s->rows[k].role == ROW_USED ? role : s->rows[k].role;
    return end;
}

/* Marks the rows after `first`, the first on a floor, that no floor explains. */
static void find_rising(convergence_series *s, size_t first, const convergence_rules *rules)
{
    const double near = NEAR_ROUNDING * size_of_solution(s, rules);
    const double highest = highest_rounding(s, rules);
    for (size_t k = first + 1; k < s->count; k++) {
        const double level = fmax(s->rows[first].error, rules->floor);
        const double growth = rules->unsettled ? 1 : pow(s->rows[first].step / s->rows[k].step, 2);
        const double low = fmin(LOW_FLOOR_SCATTER * level * growth * growth, highest);
        if (s->rows[k].error > fmax(fmax(near, low), CLEAR_OF_FLOOR * level * growth)) {
            s->rows[k].role = ROW_RISING;
            s->rises = true;
        }
    }
}

/* Whether the error drops to rounding at row k from where the rate before it predicts far more. */
static bool vanishes_at(const convergence_series *s, size_t k, const convergence_rules *rules)
{
    if (k < 2 || k == s->count || rules->unsettled)
        return false;
    const convergence_row *row = &s->rows[k];
    const double highest = highest_rounding(s, rules);
    return row->error <= highest && predicted(row) > LOW_FLOOR_SCATTER * highest;
}

/* The least-squares slope of the errors that the pairs' rates imply, which may come from the gaps.
 */
static double fit(const convergence_row *rows, size_t count)
{
    rate_fit line = {0};
    double error = rows[0].error;
    for (size_t k = 0; k < count; k++) {
        if (k > 0)
            error *= pow(rows[k].step / rows[k - 1].step, rows[k].rate);
        rate_add(&line, (rate_sample){rows[k].step, error});
    }
    return rate_slope(&line);
}

void convergence_analyse(convergence_series *series, const convergence_rules *rules)
{
    convergence_row *rows = series->rows;
    qsort(rows, series->count, sizeof *rows, coarser_first);
    for (size_t k = 0; k < series->count; k++) {
        rows[k].rate = k > 0 ? rate_between(&rows[k - 1], &rows[k]) : NAN;
        rows[k].role = ROW_USED;
    }
    size_t end = clear_of(series, series->count, rules->floor, ROW_FLOOR, rules->fewest);
    const size_t rounding = find_rounding(series, rules);
    if (rounding < end || (rounding < series->count && rows[rounding].error > rules->floor))
        end = clear_of(series, rounding < end ? rounding : end, floor_at(series, rounding),
                       ROW_ROUNDING, rules->fewest);
    series->first = series->used = 0;
    series->fitted = series->finest = NAN;
    series->stalls = series->rises = false;
    series->vanishes = vanishes_at(series, rounding, rules);
    find_rising(series, end, rules);
    if (end < rules->fewest)
        return;

    size_t first = end - rules->fewest;
    while (first > 0 &&
           (rules->unsettled || fabs(rows[first].rate - rows[end - 1].rate) <= rules->tolerance))
        first--;
    for (size_t k = 0; k < first; k++)
        rows[k].role = ROW_EARLY;
    series->stalls = fabs(rows[end - 1].rate) < FLAT_RATE;
    for (size_t k = 2; k < end; k++)
        series->stalls = series->stalls || stalls_at(series, k);
    series->first = first;
    series->used = end - first;
    series->fitted = fit(rows + first, series->used);
    series->finest = rows[end - 1].rate;
}

bool convergence_meets(const convergence_series *series, double expected, double tolerance)
{
    return !series->rises && fabs(series->fitted - expected) <= tolerance &&
           fabs(series->finest - expected) <= tolerance;
}
