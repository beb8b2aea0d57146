/* Where the errors of a series stop showing its order: at their last printed digit, at a floor that
 * the caller knows of, or at rounding. */
#include "problem/gate/convergence.h"

#include <math.h>

/* Shares of the solution's size. A stall below the first is rounding, or below the second in
 * Steklov's own solutions. Below the third, so is any break in the rate. */
static const double HIGHEST_FLOOR = 1e-7, HIGHEST_OWN_FLOOR = 1e-9, NEAR_ROUNDING = 1e-11;

/* Rounding in a second difference grows like step^-2. While it stays below the highest floor it
 * may grow like step^-4, and scatter by this factor. */
static const double LOW_FLOOR_SCATTER = 100;

/* The rate has stalled when it falls below this share of the best so far, and below the first
 * value; or when it is below the second, whatever came before. */
static const double STALL_SHARE = 0.25, STALL_RATE = 0.5, FLAT_RATE = 0.02;

/* Rates within the first are steady. A larger change is a break if it is twice the one before, or
 * above the second. */
static const double STEADY = 0.1, BREAK = 0.3;

/* A floor shifts the rate of a row this many times above it by at most 0.07, or by 0.26. */
static const double CLEAR_OF_FLOOR = 20, JUST_CLEAR = 5;

/* Rows that are far enough apart for each to have a rate from the one before. */
typedef struct {
    convergence_row *rungs;
    size_t *rows; /* the place of each in its series */
    size_t count;
    double near, highest; /* the levels of rounding, for this solution's size */
} ladder;

/* Whether the error has stopped falling from rung k on. */
static bool stalls_at(const ladder *l, size_t k)
{
    double best = k > 1 ? 0 : INFINITY;
    for (size_t earlier = 1; earlier < k; earlier++)
        best = fmax(best, l->rungs[earlier].rate);
    const double slow = fmin(STALL_SHARE * best, STALL_RATE);
    for (size_t later = k; later < l->count; later++)
        if (rate_between(&l->rungs[k - 1], &l->rungs[later]) >= (later == k ? slow : 2 * slow))
            return false;
    return best > 0;
}

/* Whether the error falls from rung k at one steady rate, over `pairs` pairs of rungs. */
static bool falls_steadily(const ladder *l, size_t k, size_t pairs, double slack)
{
    bool steady = k + pairs < l->count;
    for (size_t n = k + 1; steady && n <= k + pairs; n++)
        steady =
            l->rungs[n].rate > STALL_RATE && fabs(l->rungs[n].rate - l->rungs[k + 1].rate) < slack;
    return steady;
}

/* Where it is not given, the size is taken as 1, or as the largest error that falls steadily if
 * that is more. The error of an unstable run does not. */
static double size_of_solution(const ladder *l, const convergence_rules *rules)
{
    if (rules->size > 0)
        return rules->size;
    double size = 1;
    for (size_t k = 0; k < l->count; k++)
        size = falls_steadily(l, k, 2, 1) ? fmax(size, l->rungs[k].error) : size;
    return size;
}

/* The ladder of the first `end` rows, which includes the last of them. */
static ladder ladder_of(memory_pool *pool, const convergence_series *s, size_t end,
                        const convergence_rules *rules)
{
    ladder l = {pool_array(pool, end, sizeof *l.rungs), pool_array(pool, end, sizeof *l.rows),
                .count = 1};
    for (size_t k = end - 1; k > 0; k = far_enough_before(s->rows, k))
        l.count++;
    for (size_t k = end - 1, rung = l.count; rung-- > 0; k = far_enough_before(s->rows, k)) {
        l.rungs[rung] = s->rows[k];
        l.rows[rung] = k;
    }
    for (size_t rung = 1; rung < l.count; rung++)
        l.rungs[rung].rate = rate_between(&l.rungs[rung - 1], &l.rungs[rung]);
    const double size = size_of_solution(&l, rules);
    l.near = NEAR_ROUNDING * size;
    l.highest = (rules->source == FROM_STEKLOV ? HIGHEST_OWN_FLOOR : HIGHEST_FLOOR) * size;
    return l;
}

/* The error at that step, if the rung's rate went on. */
static double carried_on(const convergence_row *rung, double step)
{
    return rung->error * pow(step / rung->step, rung->rate);
}

/* The height of the floor at rung k: all of its error after a stall, and else what the last rate
 * leaves. */
static double floor_at(const ladder *l, size_t k)
{
    const convergence_row *rung = &l->rungs[k];
    if (k < 2 || rung->error == 0 || stalls_at(l, k))
        return rung->error;
    return fmin(fabs(rung->error - carried_on(rung - 1, rung->step)), rung->error);
}

/* Whether the last two rates agree, after the rate has come down to them. */
static bool ends_settled(const ladder *l)
{
    const convergence_row *last = &l->rungs[l->count - 1];
    const double change = last->rate - last[-1].rate;
    return change < STEADY && -change < BREAK && last[-2].rate - last[-1].rate > 2 * fabs(change);
}

/* Whether the error takes up a steady fall from rung k on, as rounding never does: for three pairs,
 * or for the last two if it has fallen all the way there. */
static bool goes_on_falling(const ladder *l, size_t k)
{
    bool falling = true;
    for (size_t later = k; later < l->count; later++) {
        if (falls_steadily(l, later, 3, STEADY))
            return true;
        falling = falling && l->rungs[later].rate > STALL_RATE;
    }
    return falling && k + 1 < l->count && ends_settled(l);
}

/* Whether the rate breaks at rung k, as rounding may make it. That may raise a rate, but not two.
 */
static bool rate_breaks_at(const ladder *l, size_t k, const convergence_rules *rules)
{
    const convergence_row *rung = &l->rungs[k];
    const double drop = rung[-1].rate - rung->rate, before = rung[-2].rate - rung[-1].rate;
    const double large = fmax(rules->tolerance, BREAK);
    if (rules->unsettled)
        return rung->error <= l->near && drop > large && !goes_on_falling(l, k);
    if (drop < 0 && k + 1 < l->count && rung[1].rate > rung->rate - STEADY)
        return false;
    return (fabs(drop) > large || (fabs(drop) > STEADY && fabs(drop) > 2 * fabs(before))) &&
           floor_at(l, k) <= l->near && !goes_on_falling(l, k);
}

/* The first rung on the rounding floor, or their count. */
static size_t find_rounding(const ladder *l, const convergence_rules *rules)
{
    for (size_t k = 0; k < l->count; k++) {
        const convergence_row *rung = &l->rungs[k];
        const bool turns_up = k + 1 < l->count && rung[1].error > l->highest && stalls_at(l, k + 1);
        if (rung->error == 0 ||
            (k > 0 && rung->error <= l->highest && (turns_up || stalls_at(l, k))) ||
            (k > 1 && rate_breaks_at(l, k, rules)))
            return k;
    }
    return l->count;
}

/* Gives the role to the rows from `end` on that have none yet. */
static void set_aside(convergence_series *s, size_t end, row_role role)
{
    for (size_t k = end; k < s->count; k++)
        s->rows[k].role = s->rows[k].role == ROW_USED ? role : s->rows[k].role;
}

/* The first row that is too near the level; or `end`. */
static size_t clear_of(const convergence_series *s, size_t end, double level, size_t fewest)
{
    size_t k = 0;
    while (k < end && s->rows[k].error >= (k < fewest ? JUST_CLEAR : CLEAR_OF_FLOOR) * level)
        k++;
    return k;
}

/* Where the last rows begin that have one digit, unlike those before. They count after all unless
 * they follow the others' rate, to within half of it and their digit. */
static size_t clear_of_last_digit(const convergence_series *s, size_t fewest)
{
    size_t end = s->count;
    while (end > fewest && s->rows[end - 1].error < 9.5 * s->rows[end - 1].unit &&
           s->rows[0].error > 9.5 * s->rows[0].unit)
        end--;
    if (end == s->count)
        return end;
    convergence_row last = s->rows[end - 1];
    last.rate = rate_between(&s->rows[far_enough_before(s->rows, end - 1)], &last);
    for (const convergence_row *row = s->rows + end; row < s->rows + s->count; row++) {
        const double trend = carried_on(&last, row->step);
        if (!(fabs(row->error - trend) <= trend / 2 + row->unit))
            return s->count;
    }
    return end;
}

/* Marks the rows after `first`, the first on a floor, that no floor explains. */
static void find_rising(convergence_series *s, size_t first, const ladder *l,
                        const convergence_rules *rules)
{
    for (size_t k = first + 1; k < s->count && s->rows[k].role != ROW_DIGITS; k++) {
        const double level = fmax(s->rows[first].error, rules->floor);
        const double growth = rules->unsettled ? 1 : pow(s->rows[first].step / s->rows[k].step, 2);
        const double low = fmin(LOW_FLOOR_SCATTER * level * growth * growth, l->highest);
        if (s->rows[k].error > fmax(fmax(l->near, low), CLEAR_OF_FLOOR * level * growth)) {
            s->rows[k].role = ROW_RISING;
            s->rises = true;
        }
    }
}

/* Whether the error drops to rounding at rung k from where the rate before it predicts far more. */
static bool vanishes_at(const ladder *l, size_t k)
{
    return k >= 2 && k < l->count && l->rungs[k].error <= l->highest &&
           carried_on(&l->rungs[k - 1], l->rungs[k].step) > LOW_FLOOR_SCATTER * l->highest;
}

size_t set_floors_aside(memory_pool *pool, convergence_series *s, const convergence_rules *rules)
{
    size_t end = clear_of_last_digit(s, rules->fewest);
    set_aside(s, end, ROW_DIGITS);
    const ladder l = ladder_of(pool, s, end, rules);
    end = clear_of(s, end, rules->floor, rules->fewest);
    set_aside(s, end, ROW_FLOOR);

    const size_t rung = find_rounding(&l, rules);
    if (rung < l.count && (l.rows[rung] < end || l.rungs[rung].error > rules->floor))
        end =
            clear_of(s, l.rows[rung] < end ? l.rows[rung] : end, floor_at(&l, rung), rules->fewest);
    for (size_t k = 0; k < end; k++) /* a zero between two rungs */
        end = s->rows[k].error == 0 ? k : end;
    set_aside(s, end, ROW_ROUNDING);

    s->vanishes = !rules->unsettled && vanishes_at(&l, rung);
    find_rising(s, end, &l, rules);
    for (size_t k = 1; end >= rules->fewest && k < l.count && l.rows[k] < end; k++)
        s->stalls = s->stalls || (k > 1 && stalls_at(&l, k)) ||
                    (l.rows[k] + 1 == end && fabs(l.rungs[k].rate) < FLAT_RATE);
    return end;
}
