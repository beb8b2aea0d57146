#include "check/comparison.h"
#include "report/page.h"

#include <math.h>

const char *verdict_badge(verdict_kind kind)
{
    static const char *const badges[VERDICT_KINDS] = {
        [VERDICT_HOLDS] = "<span class=holds>holds</span>",
        [VERDICT_FAILS] = "<span class=fails>FAILS</span>",
        [VERDICT_SHOWN] = "<span class=open>no verdict</span>",
        [VERDICT_SKIPPED] = "<span class=open>other size</span>",
        [VERDICT_NOT_RUN] = "<span class=open>not run</span>"};
    return badges[kind];
}

static const char *measured_text(memory_pool *pool, const case_verdict *verdict)
{
    if (verdict->problem)
        return text_for_markup(pool, verdict->problem);
    return isnan(verdict->measured) ? "&ndash;" : pool_format(pool, "%.7g", verdict->measured);
}

/* Unfolds to the reason for the tolerance, and to every value that the claim covers. */
static void write_cases(memory_pool *pool, const claim_verdict *verdict, FILE *out)
{
    const claim_record *claim = verdict->claim;
    const bool open = verdict->kind == VERDICT_FAILS && !verdict->problem;
    fprintf(out,
            "<details%s><summary><code>%s</code>, %zu value%s</summary><p>%s</p><p><code>%s</code> "
            "in <code>%s.csv</code></p><ul>",
            open ? " open" : "", text_for_markup(pool, claim->name), claim->case_count,
            claim->case_count == 1 ? "" : "s", text_for_markup(pool, claim->reason),
            text_for_markup(pool, claim->measure.text), text_for_markup(pool, claim->results));
    for (const case_verdict *c = verdict->cases; c < verdict->cases + claim->case_count; c++)
        if (!open || c->kind == VERDICT_FAILS)
            fprintf(out, "<li>%s: expected %s, measured %s %s",
                    text_for_markup(pool, selection_text(pool, &c->item->rows)),
                    text_for_markup(pool, c->item->expected_text), measured_text(pool, c),
                    verdict_badge(c->kind));
    fputs("</ul></details>", out);
}

static void write_claim(memory_pool *pool, const claim_verdict *verdict, FILE *out)
{
    const claim_record *claim = verdict->claim;
    const case_verdict *worst = worst_case(verdict);
    const bool has_values = verdict->kind != VERDICT_SHOWN || claim->case_count == 1;
    fprintf(out, "<tr><td>%s", text_for_markup(pool, claim->statement));
    write_cases(pool, verdict, out);
    fprintf(out,
            "<td data-name=Source>%s<td data-name=Expected>%s<td data-name=Measured>%s<td "
            "data-name=Tolerance>%s<td data-name=Verdict>%s\n",
            text_for_markup(pool, claim->source),
            has_values ? text_for_markup(pool, worst->item->expected_text) : "&ndash;",
            has_values ? measured_text(pool, worst) : "&ndash;",
            text_for_markup(pool, claim->tolerance.text), verdict_badge(verdict->kind));
}

static void write_comparison(memory_pool *pool, const comparison_table *grid, FILE *out)
{
    fprintf(out,
            "<h3>%s</h3>\n<p>Each cell has the paper's value above ours. %s</p>\n<div "
            "class=scroll><table class=paper><tr><th>%s",
            text_for_markup(pool, grid->title), text_for_markup(pool, grid->note ? grid->note : ""),
            text_for_markup(pool, grid->across));
    for (size_t k = 0; k < grid->column_labels.count; k++)
        fprintf(out, "<th>%s", text_for_markup(pool, grid->column_labels.words[k]));
    for (size_t row = 0; row < grid->row_labels.count; row++) {
        fprintf(out, "\n<tr><th>%s", text_for_markup(pool, grid->row_labels.words[row]));
        for (size_t k = 0; k < grid->column_labels.count; k++) {
            const comparison_cell *cell = &grid->cells[row * grid->column_labels.count + k];
            fprintf(out, "<td>%s<br><b>%s</b>",
                    text_for_markup(pool, cell->printed ? cell->printed : "-"),
                    comparison_ours(pool, cell));
            if (cell->verdict && cell->verdict->kind != VERDICT_SHOWN)
                fprintf(out, "<br>%s", verdict_badge(cell->verdict->kind));
        }
    }
    fputs("</table></div>\n", out);
}

void write_verdicts(memory_pool *pool, const judgement *verdicts, FILE *out)
{
    fputs("<table "
          "class=claims><tr><th>Claim<th>Source<th>Expected<th>Measured<th>Tolerance<th>Verdict\n",
          out);
    for (size_t k = 0; k < verdicts->count; k++)
        write_claim(pool, &verdicts->claims[k], out);
    fputs("</table>\n", out);
    const comparison_list comparisons = comparisons_of(pool, verdicts);
    for (size_t k = 0; k < comparisons.count; k++)
        write_comparison(pool, &comparisons.tables[k], out);
}
