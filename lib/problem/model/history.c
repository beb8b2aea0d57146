#include "problem/model/history.h"

#include "support/atomic_file.h"
#include "support/table.h"

#include <math.h>

void history_append(run_history *history, const problem_spec *spec, const field_summary *summaries)
{
    memory_pool *pool = spec->store->pool;
    field_summary *copy = pool_array(pool, spec->names.count, sizeof *copy);
    history->times = pool_extend(pool, history->times, history->count, sizeof(field_summary *));
    history->times[history->count++] = memcpy(copy, summaries, spec->names.count * sizeof *copy);
}

double time_rounding(const problem_spec *spec)
{
    return 1e-12 * (fabs(spec->start) + fabs(spec->end));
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

/* A checkpoint cannot tell whether the formulas have changed, so their text is kept beside it. */
steklov_status history_save(const run_history *history, const problem_spec *spec,
                            const char *folder, const char *comments, steklov_error *error)
{
    const char *table = history_table(history, spec, comments);
    TRY(atomic_file_write(folder, file_name(spec, "problem"), spec->essence, strlen(spec->essence),
                          error));
    return atomic_file_write(folder, file_name(spec, "run.csv"), table, strlen(table), error);
}

steklov_status require_same_problem(const problem_spec *spec, const char *folder,
                                    steklov_error *error)
{
    char *essence = NULL;
    size_t length = 0;
    TRY(bytes_read(spec->store->scratch, file_in(folder, spec, "problem"),
                   (size_t)8 * MOST_FILE_BYTES, &essence, &length, error));
    if (same_text(essence, spec->essence))
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_OTHER_PROBLEM, error,
                     "the checkpoint in %s belongs to another problem, or to other settings",
                     folder);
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

/* *saved = all output times of NAME.run.csv. */
static steklov_status read_history(const problem_spec *spec, const char *folder, run_history *saved,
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

steklov_status history_resume(run_history *history, problem_model *m, const char *folder,
                              steklov_error *error)
{
    const problem_spec *spec = m->spec;
    run_history saved = {0};
    TRY(require_same_problem(spec, folder, error));
    TRY(read_history(spec, folder, &saved, error));
    TRY(steklov_stepper_load(m->stepper, file_in(folder, spec, "checkpoint"), error));
    const steklov_stepper_statistics statistics = model_work(m);
    while (saved.count > 0 &&
           users_time(spec, saved.times[saved.count - 1]->t) >= statistics.t - time_rounding(spec))
        saved.count--;
    *history = saved;
    return model_advance(m, statistics.t, error);
}
