#include "problem/gate/verdict.h"

#include <math.h>

/* Why the row is not in the fit; empty if it is. */
static const char *row_remark(const convergence_row *row, const convergence_rules *rules)
{
    const char *const remarks[] = {[ROW_USED] = "",
                                   [ROW_EARLY] = "pre-asymptotic",
                                   [ROW_DIGITS] = "last printed digit",
                                   [ROW_ROUNDING] = "rounding floor",
                                   [ROW_FLOOR] = rules->floor_name,
                                   [ROW_RISING] = "rises again"};
    return remarks[row->role];
}

/* The row's rate; NaN if it is on a floor. */
static double shown_rate(const convergence_row *row)
{
    return row->role <= ROW_EARLY ? row->rate : NAN;
}

/* Says what the rate is, and what casts doubt on it. */
static void tell_rate(finding_list *found, const convergence_series *s,
                      const convergence_rules *rules, const char *rate_name)
{
    if (s->used == 0)
        say(found, "No %s: fewer than %zu rows are usable.\n", rate_name, rules->fewest);
    else if (s->by_differences)
        say(found,
            "The rates rise ever faster, as they do for errors against a finer run.\n"
            "The differences of neighbouring errors, which such a run does not bias, have order "
            "%.2f.\nThat cannot show whether the runs converge to the right solution.\n",
            s->fitted);
    else if (s->finest_rows == 2)
        say(found, "Fitted %s %.2f over %zu rows; %.2f between the finest two.\n", rate_name,
            s->fitted, s->used, s->finest);
    else
        say(found, "Fitted %s %.2f over %zu rows; %.2f over the finest %zu.\n", rate_name,
            s->fitted, s->used, s->finest, s->finest_rows);
    if (s->stalls)
        say(found,
            "The error stops falling at a level too high for rounding, so those rows count.\n");
    else if (s->unsure_by > 0)
        say(found,
            "That is unsure by %.2f: the errors scatter too much, or have too few digits, for so "
            "small a range of sizes.\n",
            s->unsure_by);
    else if (s->drifts)
        say(found, "The rate %s ever faster, so it shows no order. %s\n",
            s->change > 0 ? "rises" : "falls",
            s->change > 0 ? "Two errors may cancel, or these may be against a finer run."
                          : "Another error is taking over: a lower order, or a floor.");
    else if (fabs(s->change) > rules->tolerance && !rules->unsettled)
        say(found, "The rate has not settled: refine further.\n");
    if (s->vanishes)
        say(found, "Warning: the error vanishes far sooner than its rate says. That is right for a "
                   "run compared with itself; otherwise check that the run was whole.\n");
}

/* Says where each floor takes over. */
static void tell_floors(finding_list *found, const convergence_series *s,
                        const convergence_rules *rules)
{
    const char *said = "";
    for (const convergence_row *row = s->rows; row < s->rows + s->count; row++) {
        if (row->role <= ROW_EARLY || same_text(row_remark(row, rules), said))
            continue;
        said = row_remark(row, rules);
        if (row->role == ROW_RISING) {
            say(found,
                "At %.10g the error rises far above its floor, so the series does not converge.\n",
                row->resolution);
            return;
        }
        say(found, "From %.10g on, the %s has taken over.\n", row->resolution, said);
    }
}

void tell_series(finding_list *found, const convergence_series *s, const convergence_rules *rules,
                 const char *const headings[3])
{
    memory_pool *pool = found->scratch;
    if (s->name[0])
        say(found, "%s\n", text_printable(pool, s->name));
    say(found, "%14s %12s %8s\n", text_printable(pool, headings[0]),
        text_printable(pool, headings[1]), headings[2]);
    for (const convergence_row *row = s->rows; row < s->rows + s->count; row++)
        say(found, "%14.10g %12.3e %8s%s%s\n", row->resolution, row->error,
            isnan(shown_rate(row)) ? "-" : pool_format(pool, "%.2f", row->rate),
            row->role == ROW_USED     ? ""
            : row->role == ROW_RISING ? "  "
                                      : "  set aside: ",
            row_remark(row, rules));
    tell_rate(found, s, rules, headings[2]);
    tell_floors(found, s, rules);
}

steklov_verdict tell_verdict(finding_list *found, bool holds, double expected, double tolerance)
{
    say(found, "%s: expected order %g, within %g.\n", holds ? "PASS" : "FAIL", expected, tolerance);
    return holds ? STEKLOV_PASS : STEKLOV_FAIL;
}

/* Says whether the series meets what is expected, and returns that. */
static steklov_verdict verdict_on(finding_list *found, const convergence_series *s,
                                  const convergence_rules *rules, double expected)
{
    if (s->used == 0) {
        say(found, "NO VERDICT: the expected rate of %g can be neither shown nor refuted.\n",
            expected);
        return STEKLOV_NO_VERDICT;
    }
    if (rules->unsettled) {
        const bool holds = s->fitted >= expected && !s->stalls && !s->rises;
        say(found, "%s: expected at least %g digits a node.\n", holds ? "PASS" : "FAIL", expected);
        return holds ? STEKLOV_PASS : STEKLOV_FAIL;
    }
    if (rules->source != FROM_STEKLOV && s->fitted > expected + rules->tolerance)
        say(found,
            "The order is too high. Values at a solver's own nodes can superconverge: measure "
            "at fixed points that are not nodes. So can a solution that is too simple.\n");
    if (convergence_is_marginal(s, rules, expected))
        say(found, "The finest rate is barely within the tolerance, and moving away or unsure: "
                   "refine further.\n");
    return tell_verdict(found, convergence_meets(s, rules, expected), expected, rules->tolerance);
}

void judge_series(finding_list *found, const convergence_series *s, const convergence_rules *rules,
                  const double *expected)
{
    steklov_row *rows = pool_array(found->scratch, s->count, sizeof *rows);
    for (size_t k = 0; k < s->count; k++)
        rows[k] = (steklov_row){s->rows[k].resolution, s->rows[k].error, shown_rate(&s->rows[k]),
                                row_remark(&s->rows[k], rules)};
    const steklov_verdict verdict = expected      ? verdict_on(found, s, rules, *expected)
                                    : s->used > 0 ? STEKLOV_MEASURED
                                                  : STEKLOV_NO_VERDICT;
    findings_add_series(found, (steklov_series){s->name, s->count,
                                                findings_rows(found, rows, s->count), s->fitted,
                                                verdict, .limit = NAN, .convergence_index = NAN});
}
