#include "check/judge.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

/* Also in a cell that no claim reads: the run that wrote it cannot be trusted. */
static steklov_status refuse_non_finite(const data_table *table, steklov_error *error)
{
    for (const table_row *row = table->rows; row < table->rows + table->row_count; row++)
        for (size_t c = 0; c < table->columns.count; c++) {
            char *end = NULL;
            if (!isfinite(strtod(row->cells[c], &end)) && !*end)
                return bad_input(STEKLOV_CAUSE_VALUE, error,
                                 "%s:%zu: %s is '%s', not a finite number", table->path, row->line,
                                 table->columns.words[c], row->cells[c]);
        }
    return STEKLOV_OK;
}

static steklov_status read_results(memory_pool *pool, const char *folder, const char *name,
                                   data_table *table, steklov_error *error)
{
    const steklov_status status =
        table_read(pool, pool_format(pool, "%s/%s.csv", folder, name), table, error);
    if (status != STEKLOV_OK)
        return status;
    const char *size = table_note(table, "size");
    if (same_text(size, "quick") || same_text(size, "paper"))
        return refuse_non_finite(table, error);
    return bad_input(STEKLOV_CAUSE_VALUE, error,
                     "%s has no line '# size: quick' or '# size: paper'", table->path);
}

/* A file left over from an earlier run must not vouch for this one. */
static steklov_status require_same_run(const data_table *table, const data_table *run,
                                       steklov_error *error)
{
    static const char *const keys[] = {"size", "commit", "command"};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        const char *ours = table_note(table, keys[k]), *theirs = table_note(run, keys[k]);
        if ((ours || theirs) && !same_text(ours, theirs))
            return bad_input(STEKLOV_CAUSE_VALUE, error,
                             "%s is from another run than %s: its %s differs", table->path,
                             run->path, keys[k]);
    }
    return STEKLOV_OK;
}

static case_verdict judge_case(memory_pool *pool, const claim_record *claim, const claim_case *item,
                               const data_table *table)
{
    steklov_error error = {{0}};
    double measured = NAN;
    if (measure_take(pool, &claim->measure, &item->rows, table, &measured, &error) != STEKLOV_OK)
        return (case_verdict){item, VERDICT_FAILS, NAN, INFINITY,
                              pool_format(pool, "%s", error.message)};
    const double used = tolerance_used(&claim->tolerance, item->expected, measured);
    const verdict_kind if_near =
        claim->tolerance.kind == TOLERANCE_NONE ? VERDICT_SHOWN : VERDICT_HOLDS;
    return (case_verdict){item, used <= 1 ? if_near : VERDICT_FAILS, measured, used, NULL};
}

/* Reads the table that the claim measures. False if it cannot, or if the claim does not apply. */
static bool open_results(memory_pool *pool, const char *folder, claim_verdict *verdict,
                         data_table *table)
{
    const claim_record *claim = verdict->claim;
    steklov_error error = {{0}};
    data_table *run = pool_array(pool, 1, sizeof *run);
    if (read_results(pool, folder, claim->experiment, run, &error) == STEKLOV_OK) {
        verdict->run = run;
        if (!same_text(claim->size, "both") && !same_text(claim->size, table_note(run, "size")))
            return false;
        if (read_results(pool, folder, claim->results, table, &error) == STEKLOV_OK &&
            require_same_run(table, run, &error) == STEKLOV_OK)
            return true;
    }
    verdict->problem = pool_format(pool, "%s", error.message);
    return false;
}

/* A file that is there but cannot be read, or a broken link, is not absent. */
static bool is_absent(memory_pool *pool, const char *folder, const char *name, const char *ending)
{
    struct stat entry;
    return lstat(pool_format(pool, "%s/%s%s", folder, name, ending), &entry) != 0 &&
           errno == ENOENT;
}

/* True if the folder has the mark that the experiment leaves as it starts, or a table of its own.
 */
static bool was_started(memory_pool *pool, const claim_list *list, const char *experiment,
                        const char *folder)
{
    for (const claim_record *claim = list->claims; claim < list->claims + list->count; claim++)
        if (same_text(claim->experiment, experiment) &&
            !is_absent(pool, folder, claim->results, ".csv"))
            return true;
    return !is_absent(pool, folder, experiment, ".csv") ||
           !is_absent(pool, folder, experiment, ".started");
}

static claim_verdict judge_claim(memory_pool *pool, const claim_list *list,
                                 const claim_record *claim, const char *folder)
{
    claim_verdict verdict = {.claim = claim};
    verdict.cases = pool_array(pool, claim->case_count, sizeof *verdict.cases);
    data_table table = {0};
    const bool required =
        !claim->may_be_absent || was_started(pool, list, claim->experiment, folder);
    const bool measurable = required && open_results(pool, folder, &verdict, &table);
    for (size_t k = 0; k < claim->case_count; k++) {
        const claim_case *item = &claim->cases[k];
        if (measurable)
            verdict.cases[k] = judge_case(pool, claim, item, &table);
        else if (verdict.problem)
            verdict.cases[k] = (case_verdict){item, VERDICT_FAILS, NAN, INFINITY, verdict.problem};
        else
            verdict.cases[k] =
                (case_verdict){item, required ? VERDICT_SKIPPED : VERDICT_NOT_RUN, NAN, 0, NULL};
        verdict.tally[verdict.cases[k].kind]++;
    }
    /* Cases that do not fail are all of one kind. */
    verdict.kind = verdict.tally[VERDICT_FAILS] ? VERDICT_FAILS : verdict.cases[0].kind;
    return verdict;
}

steklov_status judge_folder(memory_pool *pool, const claim_list *list, const char *folder,
                            judgement *verdicts, steklov_error *error)
{
    if (!folder)
        return bad_usage(error, "name the folder of results; try --help");
    DIR *listing = opendir(folder);
    if (!listing)
        return fail_on_file(error, "open the folder", folder);
    closedir(listing);
    *verdicts = (judgement){.count = list->count};
    verdicts->claims = pool_array(pool, list->count, sizeof *verdicts->claims);
    for (size_t k = 0; k < list->count; k++) {
        verdicts->claims[k] = judge_claim(pool, list, &list->claims[k], folder);
        verdicts->tally[verdicts->claims[k].kind]++;
    }
    return STEKLOV_OK;
}

bool judgement_passes(const judgement *verdicts)
{
    return verdicts->tally[VERDICT_FAILS] == 0 && verdicts->tally[VERDICT_HOLDS] > 0;
}

const case_verdict *worst_case(const claim_verdict *verdict)
{
    const case_verdict *worst = &verdict->cases[0];
    for (size_t k = 1; k < verdict->claim->case_count; k++)
        if (verdict->cases[k].tolerance_used > worst->tolerance_used)
            worst = &verdict->cases[k];
    return worst;
}
