#include "base/convergence.h"

#include "base/rate.h"

#include <math.h>
#include <stdlib.h>

/* Relative to the larger of 1 and the largest error: a stall below the first level is rounding, and
 * below the second, so is any drop in the rate. */
static const double HIGHEST_FLOOR = 1e-7, NEAR_ROUNDING = 1e-11;

/* The rate has stalled when it falls below this share of the best so far, and below this value. */
static const double STALL_SHARE = 0.25, STALL_RATE = 0.5;

/* A floor shifts the rate of a row this many times above it by at most 0.07, or by 0.26. */
static const double CLEAR_OF_FLOOR = 20, JUST_CLEAR = 5;

static int coarser_first(const void *left, const void *right)
{
    const convergence_row *a = left, *b = right;
    return (a->step < b->step) - (a->step > b->step);
}

/* Against a run with step r the errors go like step^q - r^q; the plain slope would overstate q. */
static double rate_between(const convergence_row *coarse, const convergence_row *fine, double r)
{
    const double plain =
        rate_fitted((rate_sample[]){{coarse->step, coarse->error}, {fine->step, fine->error}}, 2);
    if (r == 0 || !(plain > 0))
        return plain;
    double low = 0, high = plain;
    for (int halving = 0; halving < 40; halving++) {
        const double q = (low + high) / 2;
        const double ratio = expm1(q * log(coarse->step / r)) / expm1(q * log(fine->step / r));
        *(ratio < coarse->error / fine->error ? &low : &high) = q;
    }
    return low;
}

/* Whether the error has stopped falling from row k on. */
static bool stalls_at(const convergence_series *s, size_t k)
{
    double best = k > 1 ? 0 : INFINITY;
    for (size_t earlier = 1; earlier < k; earlier++)
        best = fmax(best, s->rows[earlier].rate);
    const double slow = fmin(STALL_SHARE * best, STALL_RATE);
    for (size_t later = k; later < s->count; later++)
        if (rate_between(&s->rows[k - 1], &s->rows[later], 0) >= (later == k ? slow : 2 * slow))
            return false;
    return best > 0;
}

/* The first row on the rounding floor, or the count. */
static size_t find_rounding(const convergence_series *s, const convergence_rules *rules)
{
    double scale = 1;
    for (size_t k = 0; k < s->count; k++)
        scale = fmax(scale, s->rows[k].error);
    for (size_t k = 0; k < s->count; k++) {
        const convergence_row *row = &s->rows[k];
        if (row->error == 0 || (k > 0 && row->error <= HIGHEST_FLOOR * scale && stalls_at(s, k)) ||
            (k > 1 && row->error <= NEAR_ROUNDING * scale &&
             row->rate < row[-1].rate - fmax(rules->tolerance, 0.3)))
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
        rows[k].rate = k > 0 ? rate_between(&rows[k - 1], &rows[k], rules->reference_step) : NAN;
        rows[k].role = ROW_USED;
    }
    size_t end = clear_of(series, series->count, rules->floor, ROW_FLOOR, rules->fewest);
    const size_t rounding = find_rounding(series, rules);
    if (rounding < end || (rounding < series->count && rows[rounding].error > rules->floor))
        end = clear_of(series, rounding < end ? rounding : end, floor_at(series, rounding),
                       ROW_ROUNDING, rules->fewest);
    series->first = series->used = 0;
    series->fitted = series->finest = NAN;
    series->stalls = false;
    if (end < rules->fewest)
        return;

    size_t first = end - rules->fewest;
    while (first > 0 &&
           (rules->unsettled || fabs(rows[first].rate - rows[end - 1].rate) <= rules->tolerance))
        first--;
    for (size_t k = 0; k < first; k++)
        rows[k].role = ROW_EARLY;
    for (size_t k = 2; k < end; k++)
        series->stalls = series->stalls || stalls_at(series, k);
    series->first = first;
    series->used = end - first;
    series->fitted = fit(rows + first, series->used);
    series->finest = rows[end - 1].rate;
}

bool convergence_meets(const convergence_series *series, double expected, double tolerance)
{
    return fabs(series->fitted - expected) <= tolerance &&
           fabs(series->finest - expected) <= tolerance;
}
