#include "check/print.h"

#include "check/comparison.h"

#include <string.h>

static const char *const verdict_words[VERDICT_KINDS] = {[VERDICT_HOLDS] = "ok",
                                                         [VERDICT_FAILS] = "FAIL",
                                                         [VERDICT_SHOWN] = "shown",
                                                         [VERDICT_SKIPPED] = "skipped",
                                                         [VERDICT_NOT_RUN] = "not run"};

static int at_least(int width, const char *text)
{
    return (int)strlen(text) > width ? (int)strlen(text) : width;
}

/* ---- A line per claim ----------------------------------------------------------------------- */

static void print_experiment(FILE *out, const claim_verdict *verdict)
{
    fprintf(out, "\n%s", verdict->claim->experiment);
    if (verdict->run) {
        const char *custom = table_note(verdict->run, "custom");
        fprintf(out, ", %s size", table_note(verdict->run, "size"));
        if (custom)
            fprintf(out, ", run with %s (the claims are made for its own parameters)", custom);
    }
    fputc('\n', out);
}

static void print_claim(FILE *out, const claim_verdict *verdict, int name_width)
{
    const claim_record *claim = verdict->claim;
    const case_verdict *worst = worst_case(verdict);
    fprintf(out, "  %-7s %-*s ", verdict_words[verdict->kind], name_width, claim->name);
    if (verdict->kind == VERDICT_SKIPPED)
        fprintf(out, "needs --size %s\n", claim->size);
    else if (verdict->kind == VERDICT_NOT_RUN)
        fprintf(out, "needs a run of %s\n", claim->experiment);
    else if (verdict->kind == VERDICT_SHOWN && claim->case_count == 1)
        fprintf(out, "no verdict on %.7g\n", worst->measured);
    else if (verdict->kind == VERDICT_SHOWN)
        fputs("no verdict\n", out);
    else {
        fprintf(out, "%2zu of %2zu", verdict->tally[VERDICT_HOLDS], claim->case_count);
        if (!worst->problem)
            fprintf(out, ", worst %.7g against %s (%s)", worst->measured,
                    worst->item->expected_text, claim->tolerance.text);
        fputc('\n', out);
    }
}

static void print_claims(FILE *out, const judgement *verdicts)
{
    int name_width = 0;
    for (size_t k = 0; k < verdicts->count; k++)
        name_width = at_least(name_width, verdicts->claims[k].claim->name);
    const char *experiment = NULL;
    for (size_t k = 0; k < verdicts->count; k++) {
        const claim_verdict *verdict = &verdicts->claims[k];
        if (!same_text(experiment, verdict->claim->experiment))
            print_experiment(out, verdict);
        experiment = verdict->claim->experiment;
        print_claim(out, verdict, name_width);
    }
}

/* ---- The paper's tables --------------------------------------------------------------------- */

static void print_cells(FILE *out, int label_width, const char *label, const char *side,
                        const word_list *cells)
{
    fprintf(out, "  %-*s %-5s", label_width, label, side);
    for (size_t k = 0; k < cells->count; k++)
        fprintf(out, " %9s", cells->words[k]);
    fputc('\n', out);
}

static void print_comparison_row(memory_pool *pool, FILE *out, const comparison_table *grid,
                                 size_t row, int label_width)
{
    word_list paper = {0}, ours = {0}, words = {0};
    bool judged = false;
    for (size_t k = 0; k < grid->column_labels.count; k++) {
        const comparison_cell *cell = &grid->cells[row * grid->column_labels.count + k];
        const case_verdict *verdict = cell->verdict;
        const bool has_word = verdict && verdict->kind != VERDICT_SHOWN;
        words_append(pool, &paper, cell->printed ? cell->printed : "-");
        words_append(pool, &ours, comparison_ours(pool, cell));
        words_append(pool, &words, has_word ? verdict_words[verdict->kind] : "-");
        judged = judged || has_word;
    }
    print_cells(out, label_width, grid->row_labels.words[row], "paper", &paper);
    print_cells(out, label_width, "", "ours", &ours);
    if (judged)
        print_cells(out, label_width, "", "", &words);
}

static void print_comparison(memory_pool *pool, FILE *out, const comparison_table *grid)
{
    int label_width = at_least(0, grid->across);
    for (size_t row = 0; row < grid->row_labels.count; row++)
        label_width = at_least(label_width, grid->row_labels.words[row]);
    fprintf(out, "\n%s\n", grid->title);
    if (grid->note)
        fprintf(out, "%s\n", grid->note);
    print_cells(out, label_width, grid->across, "", &grid->column_labels);
    for (size_t row = 0; row < grid->row_labels.count; row++)
        print_comparison_row(pool, out, grid, row, label_width);
}

/* ---- Failures and summary ------------------------------------------------------------------- */

static void print_failed_cases(memory_pool *pool, FILE *out, const claim_verdict *verdict)
{
    const claim_record *claim = verdict->claim;
    fprintf(out, "\nFAIL %s: %s\n", claim->name, claim->statement);
    fprintf(out, "  %s in %s.csv; source: %s\n", claim->measure.text, claim->results,
            claim->source);
    fprintf(out, "  Reason for the tolerance: %s\n", claim->reason);
    for (size_t k = 0; k < claim->case_count; k++) {
        const case_verdict *failed = &verdict->cases[k];
        if (failed->kind != VERDICT_FAILS)
            continue;
        fprintf(out, "  %s: expected %s (%s), ", selection_text(pool, &failed->item->rows),
                failed->item->expected_text, claim->tolerance.text);
        if (failed->problem)
            fprintf(out, "but %s\n", failed->problem);
        else
            fprintf(out, "measured %.10g\n", failed->measured);
    }
}

/* A file that cannot be used is named once, however many claims need it. */
static void print_failures(memory_pool *pool, FILE *out, const judgement *verdicts)
{
    word_list unusable = {0};
    for (size_t k = 0; k < verdicts->count; k++) {
        const claim_verdict *verdict = &verdicts->claims[k];
        if (verdict->problem)
            words_include(pool, &unusable, verdict->problem);
        else if (verdict->kind == VERDICT_FAILS)
            print_failed_cases(pool, out, verdict);
    }
    for (size_t k = 0; k < unusable.count; k++)
        fprintf(out, "%sFAIL %s\n", k ? "" : "\n", unusable.words[k]);
}

const char *judgement_summary(memory_pool *pool, const judgement *verdicts)
{
    const size_t holding = verdicts->tally[VERDICT_HOLDS],
                 judged = holding + verdicts->tally[VERDICT_FAILS];
    const size_t skipped = verdicts->tally[VERDICT_SKIPPED];
    const size_t not_run = verdicts->tally[VERDICT_NOT_RUN];
    size_t values = 0;
    for (size_t k = 0; k < verdicts->count; k++)
        values += verdicts->claims[k].tally[VERDICT_HOLDS];
    return pool_format(pool, "%s: %s%s%s.", judgement_passes(verdicts) ? "PASS" : "FAIL",
                       judged ? pool_format(pool,
                                            "%zu of %zu claims hold, with %zu values in tolerance",
                                            holding, judged, values)
                              : "no claim could be judged",
                       skipped ? pool_format(pool, "; %zu skipped at this size", skipped) : "",
                       not_run ? pool_format(pool, "; %zu not run", not_run) : "");
}

void print_judgement(memory_pool *pool, FILE *out, const judgement *verdicts)
{
    print_claims(out, verdicts);
    const comparison_list comparisons = comparisons_of(pool, verdicts);
    for (size_t k = 0; k < comparisons.count; k++)
        print_comparison(pool, out, &comparisons.tables[k]);
    print_failures(pool, out, verdicts);
    fprintf(out, "\n%s\n", judgement_summary(pool, verdicts));
}
