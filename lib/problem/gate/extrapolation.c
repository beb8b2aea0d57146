/* A quantity that has no exact value, by Celik, Ghia, Roache, Freitas, Coleman and Raad, "Procedure
 * for Estimation and Reporting of Uncertainty Due to Discretization in CFD Applications" (2008). */
#include "problem/gate/verdict.h"

#include <math.h>

static const double SAFETY_FACTOR = 1.25;

/* A value carries about this share of itself in rounding errors. */
static const double ROUNDING = 1e-14;

/* A change counts if it is this many times what rounding, print or a floor could make it. */
static const double CLEAR_CHANGE = 10;

/* What three rows show. */
typedef struct {
    const convergence_row *coarse, *middle, *fine;
    steklov_trend trend;
    bool swings;
    double order, limit, band; /* NaN unless the values converge, in swings or not */
} three_grids;

/* Row k with two coarser ones, which are LEAST_RATIO apart if the rows allow. k >= 2. */
static three_grids grids_up_to(const convergence_row *rows, size_t k)
{
    size_t middle = far_enough_before(rows, k);
    middle = middle > 0 ? middle : k / 2;
    three_grids g = {&rows[far_enough_before(rows, middle)],
                     &rows[middle],
                     &rows[k],
                     .order = NAN,
                     .limit = NAN,
                     .band = NAN};
    const double coarse = g.middle->error - g.coarse->error, fine = g.fine->error - g.middle->error;
    const double q =
        rate_of_differences((double[]){g.coarse->step, g.middle->step, g.fine->step}, coarse, fine);
    g.swings = (coarse > 0 && fine < 0) || (coarse < 0 && fine > 0);
    g.trend = fine == 0  ? STEKLOV_STANDS_STILL
              : !(q > 0) ? STEKLOV_DIVERGES
              : g.swings ? STEKLOV_OSCILLATES
                         : STEKLOV_CONVERGES;
    if (q > 0) {
        const double correction = fine / (pow(g.middle->step / g.fine->step, q) - 1);
        g.order = q;
        g.limit = g.fine->error + correction;
        g.band = SAFETY_FACTOR * fabs(correction);
    }
    return g;
}

/* How far print, rounding or a floor could move the row's value. */
static double blur_of(const convergence_row *row, double floor)
{
    return fmax(fmax(row->unit, floor), ROUNDING * fabs(row->error));
}

/* Whether row k differs from the one before by far more than that. */
static bool changes_clearly(const convergence_row *rows, size_t k, double floor)
{
    const double change = rows[k].error - rows[far_enough_before(rows, k)].error;
    return fabs(change) >= CLEAR_CHANGE * blur_of(&rows[k], floor);
}

/* The rows before the finest ones that do not change clearly. Those count after all if they stray
 * further from the limit than the last row before them. */
static size_t usable_rows(const convergence_series *s, double floor)
{
    size_t end = s->count;
    while (end > 3 && !changes_clearly(s->rows, end - 1, floor))
        end--;
    if (end == s->count)
        return end;
    const three_grids g = grids_up_to(s->rows, end - 1);
    for (const convergence_row *row = s->rows + end; row < s->rows + s->count; row++)
        if (fabs(row->error - g.limit) > fabs(g.fine->error - g.limit) + 2 * blur_of(row, floor))
            return s->count;
    return end;
}

/* Says what the three finest usable rows show. */
static void tell_limit(finding_list *found, const three_grids *g)
{
    if (g->trend == STEKLOV_STANDS_STILL)
        say(found, "No order: the value does not change, to its digits.\n");
    if (g->trend == STEKLOV_DIVERGES)
        say(found,
            "No order: the values %sdiverge, since their changes do not shrink with the step.\n",
            g->swings ? "oscillate and " : "");
    if (g->trend == STEKLOV_OSCILLATES)
        say(found, "The values oscillate, so the figures below show no order of accuracy, and are "
                   "rough at best.\n");
    if (isnan(g->order))
        return;
    const double value = g->fine->error;
    const double decades = log10(fmax(fabs(g->limit), g->band) / g->band);
    const int digits = (int)fmin(fmax(4 + floor(decades), 6), 16);
    say(found, "Observed order %.2f. Extrapolated value %.*g.\n", g->order, digits, g->limit);
    if (value != 0)
        say(found, "Grid convergence index %.*g %%: ", g->band < 0.99 * fabs(value) ? 2 : 4,
            100 * g->band / fabs(value));
    say(found, "at %.10g, the value is %.15g +- %.2g.\n", g->fine->resolution, value, g->band);
    if (g->middle->step < LEAST_RATIO * g->fine->step ||
        g->coarse->step < LEAST_RATIO * g->middle->step)
        say(found, "That is unsure: the sizes should differ by factors of %g or more.\n",
            LEAST_RATIO);
}

/* The rows as the findings show them, given the finest that is usable. */
static steklov_row *shown_rows(memory_pool *pool, const convergence_series *s, size_t end,
                               const three_grids *g)
{
    steklov_row *rows = pool_array(pool, s->count, sizeof *rows);
    const double target = isfinite(g->limit) ? g->limit : s->rows[s->count - 1].error;
    for (size_t k = 0; k < s->count; k++) {
        const convergence_row *row = &s->rows[k];
        const bool used = g->fine && (row == g->coarse || row == g->middle || row == g->fine);
        const three_grids own = k >= 2 && k < end ? grids_up_to(s->rows, k) : (three_grids){0};
        rows[k] = (steklov_row){row->resolution, fabs(row->error - target),
                                own.fine && own.trend == STEKLOV_CONVERGES ? own.order : NAN,
                                used      ? ""
                                : k < end ? "not among the three"
                                          : "too small a change"};
    }
    return rows;
}

void judge_values(finding_list *found, const convergence_series *s, const convergence_rules *rules,
                  const char *const headings[2], const double *expected)
{
    memory_pool *pool = found->scratch;
    const size_t end = usable_rows(s, rules->floor);
    const three_grids g = end >= 3 ? grids_up_to(s->rows, end - 1)
                                   : (three_grids){.order = NAN, .limit = NAN, .band = NAN};
    const steklov_row *rows = shown_rows(pool, s, end, &g);
    if (s->name[0])
        say(found, "%s\n", text_printable(pool, s->name));
    say(found, "%14s %22s %8s\n", text_printable(pool, headings[0]),
        text_printable(pool, headings[1]), "order");
    for (size_t k = 0; k < s->count; k++)
        say(found, "%14.10g %22.15g %8s%s\n", rows[k].resolution, s->rows[k].error,
            isnan(rows[k].rate) ? "-" : pool_format(pool, "%.2f", rows[k].rate),
            k < end ? "" : "  set aside: too small a change");

    steklov_verdict verdict = g.fine ? STEKLOV_MEASURED : STEKLOV_NO_VERDICT;
    if (g.fine)
        tell_limit(found, &g);
    else
        say(found, "No order: it takes three rows.\n");
    const bool has_earlier = g.fine && g.middle >= s->rows + 2;
    const double earlier = has_earlier ? rows[g.middle - s->rows].rate : g.order;
    if (g.fine && g.trend == STEKLOV_CONVERGES && !(fabs(earlier - g.order) <= rules->tolerance))
        say(found, "The order has not settled: refine further.\n");
    if (g.fine && expected)
        verdict = tell_verdict(found,
                               g.trend == STEKLOV_CONVERGES &&
                                   fabs(g.order - *expected) <= rules->tolerance &&
                                   fabs((earlier + g.order) / 2 - *expected) <= rules->tolerance,
                               *expected, rules->tolerance);
    findings_add_series(found,
                        (steklov_series){s->name, s->count, findings_rows(found, rows, s->count),
                                         g.order, verdict, g.trend, g.limit,
                                         g.fine ? g.band / fabs(g.fine->error) : NAN});
}
