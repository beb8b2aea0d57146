#include "report/page.h"

#include "base/base64.h"
#include "check/print.h"
#include "report/markdown.h"
#include "support/provenance.h"

static judgement verdicts_on(memory_pool *pool, const report_contents *report,
                             const char *experiment)
{
    judgement part = {.claims = pool_array(pool, report->verdicts.count, sizeof *part.claims)};
    for (size_t k = 0; k < report->verdicts.count; k++) {
        const claim_verdict *verdict = &report->verdicts.claims[k];
        if (same_text(verdict->claim->experiment, experiment)) {
            part.claims[part.count++] = *verdict;
            part.tally[verdict->kind]++;
        }
    }
    return part;
}

/* A cell of the experiment's description, as markup; `otherwise` if it has none. */
static const char *described(memory_pool *pool, const report_contents *report,
                             const char *experiment, const char *column, const char *otherwise)
{
    for (size_t row = 0; row < report->descriptions.row_count; row++)
        if (same_text(table_cell(&report->descriptions, row, "name"), experiment) &&
            table_cell(&report->descriptions, row, column))
            otherwise = table_cell(&report->descriptions, row, column);
    return text_for_markup(pool, otherwise);
}

/* One verdict for all claims of an experiment. */
static verdict_kind overall(const judgement *part)
{
    if (part->tally[VERDICT_FAILS])
        return VERDICT_FAILS;
    if (part->tally[VERDICT_HOLDS])
        return VERDICT_HOLDS;
    return part->tally[VERDICT_NOT_RUN] ? VERDICT_NOT_RUN : VERDICT_SKIPPED;
}

static void write_overview(memory_pool *pool, const report_contents *report, FILE *out)
{
    fprintf(out, "<h1>Steklov verification report</h1>\n<p class=\"verdict %s\">%s</p>\n",
            judgement_passes(&report->verdicts) ? "holds" : "fails",
            judgement_summary(pool, &report->verdicts));
    fprintf(out,
            "<p>The experiments of Babb, Martinsson and Appel&ouml;, <em>HPS Accelerated Spectral "
            "Solvers for Time "
            "Dependent Problems</em>, held against that paper, against theory, and against a "
            "separate program. "
            "The results are those in <code>%s</code>. Where a claim covers several values, its "
            "row shows the one that "
            "takes up most of its tolerance.</p>\n<table>",
            text_for_markup(pool, report->folder));
    for (size_t k = 0; k < report->experiments.count; k++) {
        const char *name = report->experiments.words[k];
        const judgement part = verdicts_on(pool, report, name);
        const size_t holding = part.tally[VERDICT_HOLDS],
                     judged = holding + part.tally[VERDICT_FAILS];
        fprintf(out, "<tr><td><a href=#e%zu>%s</a><td>%zu of %zu<td>%s\n", k,
                described(pool, report, name, "title", name), holding, judged,
                verdict_badge(overall(&part)));
    }
    fputs("</table>\n<p><a href=#departures>Where we depart from the paper</a> &middot; <a "
          "href=#origin>What produced this</a></p>\n",
          out);
    if (report->figure_trouble)
        fprintf(out, "<p class=fails>Figures are missing: %s</p>\n",
                text_for_markup(pool, report->figure_trouble));
}

static void write_figure(memory_pool *pool, const report_figure *figure, FILE *out)
{
    const char *caption = text_for_markup(pool, figure->caption);
    base64_writer text = {.out = out};
    fprintf(out, "<figure><img alt=\"%s\" src=\"data:image/png;base64,", caption);
    base64_add(&text, figure->png, figure->length);
    base64_finish(&text);
    fprintf(out, "\"><figcaption>%s</figcaption></figure>\n", caption);
}

static void write_experiment(memory_pool *pool, const report_contents *report, size_t k, FILE *out)
{
    const char *name = report->experiments.words[k];
    const judgement part = verdicts_on(pool, report, name);
    const char *custom = part.claims[0].run ? table_note(part.claims[0].run, "custom") : NULL;
    fprintf(out, "<h2 id=e%zu>%s</h2>\n<p class=equation>%s</p>\n<p>%s</p>\n", k,
            described(pool, report, name, "title", name),
            described(pool, report, name, "equation", ""),
            described(pool, report, name, "measured", ""));
    if (custom)
        fprintf(
            out,
            "<p class=open>This was run with %s; the claims are made for its own parameters.</p>\n",
            text_for_markup(pool, custom));
    write_verdicts(pool, &part, out);
    for (size_t f = 0; f < report->figure_count; f++)
        if (same_text(report->figures[f].experiment, name))
            write_figure(pool, &report->figures[f], out);
}

/* Each value that any experiment's table gives for a key, once. */
static void write_origin(memory_pool *pool, const report_contents *report, FILE *out)
{
    static const char *const keys[][2] = {{"size", "Size"},       {"version", "Version"},
                                          {"commit", "Commit"},   {"compiler", "Compiler"},
                                          {"blas", "BLAS"},       {"processor", "Processor"},
                                          {"threads", "Threads"}, {"command", "Commands"}};
    fputs("<h2 id=origin>What produced this</h2>\n<table class=origin>", out);
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        word_list values = {0};
        for (const claim_verdict *v = report->verdicts.claims;
             v < report->verdicts.claims + report->verdicts.count; v++)
            if (v->run && table_note(v->run, keys[k][0]))
                words_include(pool, &values, text_for_markup(pool, table_note(v->run, keys[k][0])));
        fprintf(out, "<tr><th>%s<td><code>%s</code>\n", keys[k][1],
                words_join(pool, &values, "<br>"));
    }
    fprintf(out, "<tr><th>Judged by<td><code>steklov %s, commit %s</code></table>\n",
            steklov_version(), provenance_commit());
}

void write_report(memory_pool *pool, const report_contents *report, FILE *out)
{
    fprintf(out,
            "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport "
            "content=\"width=device-width, initial-scale=1\">\n"
            "<title>Steklov verification report: %s</title>\n<style>\n%s</style>\n<main>\n",
            judgement_passes(&report->verdicts) ? "PASS" : "FAIL", report->style);
    write_overview(pool, report, out);
    for (size_t k = 0; k < report->experiments.count; k++)
        write_experiment(pool, report, k, out);
    fputs("<h2 id=departures>Where we depart from the paper</h2>\n", out);
    markdown_as_html(pool, report->departures, out);
    write_origin(pool, report, out);
    fputs("</main>\n</html>\n", out);
}
