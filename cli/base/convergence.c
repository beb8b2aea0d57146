#include "base/convergence.h"

#include "base/rate.h"

#include <math.h>
#include <stdlib.h>

/* Shares of the solution's size. A stall below the first is rounding, or below the second in
 * Steklov's own solutions. Below the third, so is any drop in the rate. */
static const double HIGHEST_FLOOR = 1e-7, HIGHEST_OWN_FLOOR = 1e-9, NEAR_ROUNDING = 1e-11;

/* Errors on a floor scatter by this factor, and rounding may grow like this power of 1 / step. */
static const double FLOOR_SCATTER = 100, FLOOR_GROWTH = 4;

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

/* A table does not give the solution's size; it is taken as 1, or the largest error if that is
 * more. Rows before a cliff, after which the error falls on more slowly, were unstable and do not
 * count. */
static double size_of_solution(const convergence_series *s)
{
    double size = 1;
    for (size_t k = 0; k < s->count; k++) {
        const convergence_row *row = &s->rows[k];
        const bool falls_on = k + 1 < s->count && row[1].rate > STALL_RATE &&
                              (k + 2 == s->count || row[2].rate > STALL_RATE);
        size = fmax(falls_on && row->rate > 2 * row[1].rate + 1 ? 1 : size, row->error);
    }
    return size;
}

static double highest_rounding(const convergence_series *s, const convergence_rules *rules)
{
    return rules->size > 0 ? HIGHEST_OWN_FLOOR * rules->size : HIGHEST_FLOOR * size_of_solution(s);
}

static double near_rounding(const convergence_series *s, const convergence_rules *rules)
{
    return NEAR_ROUNDING * (rules->size > 0 ? rules->size : size_of_solution(s));
}

/* The first row on the rounding floor, or the count. */
static size_t find_rounding(const convergence_series *s, const convergence_rules *rules)
{
    const double highest = highest_rounding(s, rules), near = near_rounding(s, rules);
    for (size_t k = 0; k < s->count; k++) {
        const convergence_row *row = &s->rows[k];
        if (row->error == 0 || (k > 0 && row->error <= highest && stalls_at(s, k)) ||
            (k > 1 && row->error <= near && row->rate < row[-1].rate - fmax(rules->tolerance, 0.3)))
            return k;
    }
    return s->count;
}

/* The height of the floor at row k: all of its error after a stall, and else what the last rate
 * leaves. */
static double floor_at(const convergence_series *s, size_t k)
{
    const convergence_row *row = &s->rows[k];
    if (k < 2 || row->error == 0 || stalls_at(s, k))
        return row->error;
    return row->error - row[-1].error * pow(row->step / row[-1].step, row[-1].rate);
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
    const double given = FLOOR_SCATTER * rules->floor, near = near_rounding(s, rules);
    const double highest = highest_rounding(s, rules);
    for (size_t k = first + 1; k < s->count; k++) {
        const double grown =
            s->rows[first].error * pow(s->rows[first].step / s->rows[k].step, FLOOR_GROWTH);
        const double rounding = fmax(near, FLOOR_SCATTER * fmin(grown, highest));
        if (s->rows[k].error > fmax(given, rounding)) {
            s->rows[k].role = ROW_RISING;
            s->rises = true;
        }
    }
}

/* The mean of the pairs' rates, with the weights that make it the least-squares slope. */
static double fit(const convergence_row *rows, size_t count)
{
    double mean = 0, below = 0, sum = 0, weights = 0;
    for (size_t k = 0; k < count; k++)
        mean += log(rows[k].step) / (double)count;
    for (size_t k = 1; k < count; k++) {
        below += log(rows[k - 1].step) - mean;
        const double weight = below * log(rows[k - 1].step / rows[k].step);
        sum += weight * rows[k].rate;
        weights += weight;
    }
    return sum / weights;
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
