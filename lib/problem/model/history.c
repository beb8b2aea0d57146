#include "problem/model/history.h"

#include "support/atomic_file.h"
#include "support/table.h"

#include <math.h>
#include <stdlib.h>

void history_append(run_history *history, const problem_spec *spec, const field_summary *summaries)
{
    memory_pool *pool = spec->store->pool;
    field_summary *copy = pool_array(pool, spec->names.count, sizeof *copy);
    history->times = pool_extend(pool, history->times, history->count, sizeof(field_summary *));
    history->times[history->count++] = memcpy(copy, summaries, spec->names.count * sizeof *copy);
}

/* NAME.ENDING */
static const char *file_name(const problem_spec *spec, const char *ending)
{
    return pool_format(spec->store->scratch, "%s.%s", spec->name, ending);
}

const char *file_in(const char *folder, const problem_spec *spec, const char *ending)
{
    return pool_format(spec->store->scratch, "%s/%s", folder, file_name(spec, ending));
}

/* The text of NAME.run.csv. */
static const char *history_table(const run_history *history, const problem_spec *spec,
                                 const char *comments)
{
    memory_pool *scratch = spec->store->scratch;
    word_list lines = {0};
    words_append(scratch, &lines, comments ? comments : "");
    words_append(scratch, &lines, "snapshot,t,field,largest,error,tail,tail_x,tail_y\n");
    for (size_t n = 0; n < history->count; n++)
        for (size_t k = 0; k < spec->names.count; k++) {
            const field_summary *s = &history->times[n][k];
            const char *error = isnan(s->error) ? "" : pool_format(scratch, "%.6e", s->error);
            words_append(scratch, &lines,
                         pool_format(scratch, "%zu,%.15g,%s,%.9e,%s,%.2e,%.6g,%.6g\n", n, s->t,
                                     spec->names.words[k], s->largest, error, s->tail,
                                     s->tail_at[0], s->tail_at[1]));
        }
    return words_join(scratch, &lines, "");
}

/* A checkpoint cannot tell whether the formulas have changed, so their text is kept beside it. A
 * last line lists the snapshots, if the run is finished or has taken another on. */
steklov_status history_save(const run_history *history, const problem_spec *spec, bool is_finished,
                            const char *folder, const char *comments, steklov_error *error)
{
    memory_pool *scratch = spec->store->scratch;
    word_list parts = {0};
    words_append(scratch, &parts, spec->essence);
    if (is_finished || spec->listed_times) {
        words_add(scratch, &parts, "#snapshots%s%s%s:", spec->backward ? ", backward" : "",
                  spec->listed_times ? ", extended" : "", is_finished ? ", finished" : "");
        for (size_t k = 0; k <= (size_t)spec->snapshots; k++)
            words_add(scratch, &parts, " %.17g", snapshot_time(spec, k));
        words_append(scratch, &parts, "\n");
    }
    const char *text = words_join(scratch, &parts, ""),
               *table = history_table(history, spec, comments);
    TRY(atomic_file_write(folder, file_name(spec, "problem"), text, strlen(text), error));
    return atomic_file_write(folder, file_name(spec, "run.csv"), table, strlen(table), error);
}

/* The lines of an essence that a later end leaves as they are. */
static word_list lasting_lines(memory_pool *pool, const char *essence)
{
    static const char *const free_keys[] = {
        "time.end=",          "time.steps=",       "time.tolerance=",
        "time.largest_step=", "output.snapshots=", "solve.work="};
    const word_list all = words_split(pool, essence, "\n");
    word_list lasting = {0};
    for (size_t k = 0; k < all.count; k++) {
        bool is_free = false;
        for (size_t n = 0; n < sizeof free_keys / sizeof *free_keys; n++)
            is_free |= strncmp(all.words[k], free_keys[n], strlen(free_keys[n])) == 0;
        if (!is_free)
            words_append(pool, &lasting, all.words[k]);
    }
    return lasting;
}

/* Fails, and names the first line that differs, unless the saved run can be taken on. */
static steklov_status require_same_but_for_end(const problem_spec *spec, const char *essence,
                                               steklov_error *error)
{
    memory_pool *scratch = spec->store->scratch;
    const word_list lines[2] = {lasting_lines(scratch, spec->essence),
                                lasting_lines(scratch, essence)};
    const char *changed = NULL;
    for (size_t side = 0; side < 2; side++)
        for (size_t k = 0; k < lines[side].count && !changed; k++)
            if (words_find(&lines[1 - side], lines[side].words[k]) == lines[1 - side].count)
                changed = lines[side].words[k];
    if (!changed &&
        !same_text(words_join(scratch, &lines[0], "\n"), words_join(scratch, &lines[1], "\n")))
        changed = "the order of its lines";
    return changed ? bad_input(STEKLOV_CAUSE_OTHER_PROBLEM, error,
                               "the saved run differs in more than its end: in %.*s",
                               (int)fmin((double)strcspn(changed, "="), 100), changed)
                   : STEKLOV_OK;
}

/* Makes the spec's snapshots those in the text, and after them its own. */
static steklov_status list_snapshots(problem_spec *spec, char *text, steklov_error *error)
{
    double *times = NULL;
    size_t count = 0;
    bool ascend = true;
    for (char *end = text; *end == ' '; count++) {
        times = pool_extend(spec->store->pool, times, count, sizeof *times);
        times[count] = strtod(end, &end);
        ascend = ascend && *end &&
                 (count == 0 ? times[0] == spec->start : times[count] > times[count - 1]);
        end = ascend ? end : text + strlen(text);
    }
    if (!ascend || count < 2)
        return bad_input(STEKLOV_CAUSE_DAMAGED, error, "the saved times of %s are damaged",
                         spec->name);
    for (size_t k = 0; k <= (size_t)spec->snapshots; k++)
        if (snapshot_time(spec, k) > times[count - 1] + time_rounding(spec)) {
            times = pool_extend(spec->store->pool, times, count, sizeof *times);
            times[count++] = snapshot_time(spec, k);
        }
    spec->listed_times = times;
    spec->snapshots = (int)count - 1;
    return STEKLOV_OK;
}

steklov_status match_saved_problem(const problem_spec *spec, const char *folder, bool extends,
                                   problem_spec *longer, steklov_error *error)
{
    char *essence = NULL;
    size_t length = 0;
    TRY(bytes_read(spec->store->scratch, file_in(folder, spec, "problem"),
                   (size_t)8 * MOST_FILE_BYTES, &essence, &length, error));
    char *list = strstr(essence, "\n#"), *times = list ? strchr(list, ':') : NULL;
    const bool is_finished = times && strstr(list, "finished");
    const bool is_listed = times && (extends || strstr(list, "extended"));
    const double last = times && strrchr(times, ' ') ? strtod(strrchr(times, ' '), NULL) : NAN;
    if (times && spec->backward != (strstr(list, "backward") != NULL))
        return bad_input(STEKLOV_CAUSE_OTHER_PROBLEM, error,
                         "the saved run goes the other way in time");
    if (list)
        list[1] = '\0';
    if (extends)
        TRY(require_same_but_for_end(spec, essence, error));
    else if (!same_text(essence, spec->essence))
        return bad_input(STEKLOV_CAUSE_OTHER_PROBLEM, error,
                         "the checkpoint in %s belongs to another problem, or to other settings",
                         folder);
    if (extends && !(is_finished && spec->end > last + time_rounding(spec)))
        return bad_input(STEKLOV_CAUSE_OTHER_PROBLEM, error, "the saved run %s",
                         is_finished ? "has reached this end already" : "is not finished");
    *longer = *spec;
    return is_listed ? list_snapshots(longer, times + 1, error) : STEKLOV_OK;
}

/* *s = one row of NAME.run.csv. */
static steklov_status read_summary(memory_pool *scratch, const data_table *table, size_t row,
                                   field_summary *s, steklov_error *error)
{
    s->error = NAN;
    if (!same_text(table_cell(table, row, "error"), ""))
        TRY(table_number(scratch, table, row, "error", &s->error, error));
    TRY(table_number(scratch, table, row, "t", &s->t, error));
    TRY(table_number(scratch, table, row, "largest", &s->largest, error));
    TRY(table_number(scratch, table, row, "tail", &s->tail, error));
    TRY(table_number(scratch, table, row, "tail_x", &s->tail_at[0], error));
    return table_number(scratch, table, row, "tail_y", &s->tail_at[1], error);
}

steklov_status history_load(run_history *saved, const problem_spec *spec, const char *folder,
                            steklov_error *error)
{
    memory_pool *scratch = spec->store->scratch;
    const size_t unknowns = spec->names.count;
    field_summary *summaries = pool_array(scratch, unknowns, sizeof *summaries);
    data_table table;
    TRY(table_read(scratch, file_in(folder, spec, "run.csv"), &table, error));
    for (size_t row = 0; row + unknowns <= table.row_count; row += unknowns) {
        for (size_t k = 0; k < unknowns; k++)
            TRY(read_summary(scratch, &table, row + k, &summaries[k], error));
        history_append(saved, spec, summaries);
    }
    return STEKLOV_OK;
}
