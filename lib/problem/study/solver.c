/* A study of another solver: runs it for each value, compares its tables, and judges their order.
 */
#include "problem/gate/verdict.h"
#include "problem/study/stamp.h"
#include "problem/study/study.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_LEVELS = 64 };

typedef struct {
    study_state *state;
    word_list command; /* with {n} and {out} */
    size_t count;
    int values[MOST_LEVELS];       /* ascending */
    word_list stamps[MOST_LEVELS]; /* from before any job, so that an edit meanwhile shows */
    point_table tables[MOST_LEVELS];
} solver_study;

/* For qsort. */
static int ascending(const void *left, const void *right)
{
    const int *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

/* Sets the command and the values from the options. */
static steklov_status read_options(solver_study *s, steklov_error *error)
{
    const steklov_study_options *o = &s->state->options;
    TRY(command_split(s->state->found->scratch, o->solver, &s->command, error));
    if (!strstr(o->solver, "{n}") || !strstr(o->solver, "{out}"))
        return bad_usage(error, "the solver's command needs {n} for the size, and {out} for the "
                                "table that it writes");
    if (!o->values || o->value_count < 3 || o->value_count > MOST_LEVELS)
        return bad_usage(error, "an order takes 3 to %d sizes, as in --values 16,32,64",
                         MOST_LEVELS);
    s->count = o->value_count;
    qsort(memcpy(s->values, o->values, s->count * sizeof *s->values), s->count, sizeof *s->values,
          ascending);
    for (size_t k = 0; k < s->count; k++)
        if (s->values[k] <= (k > 0 ? s->values[k - 1] : 0))
            return bad_usage(error, "the values must be positive, and differ");
    return STEKLOV_OK;
}

/* The command for value k and that table. The path is filled in last, so that it stays as it is. */
static word_list command_for(const solver_study *s, size_t k, const char *out)
{
    memory_pool *pool = s->state->found->scratch;
    const char *n = pool_format(pool, "%d", s->values[k]);
    word_list words = {0};
    for (size_t w = 0; w < s->command.count; w++)
        words_append(
            pool, &words,
            text_replaced(pool, text_replaced(pool, s->command.words[w], "{n}", n), "{out}", out));
    return words;
}

/* The path of level k's file with that ending. */
static const char *file_of(const solver_study *s, size_t k, const char *ending)
{
    return pool_format(s->state->found->scratch, "%s.%s", s->state->jobs.jobs[k].stem, ending);
}

/* Each try writes a file of its own, since a job that seems lost may still be writing. */
static steklov_status prepare(void *user, size_t k, steklov_error *error)
{
    (void)error;
    solver_study *s = user;
    memory_pool *pool = s->state->found->scratch;
    job *j = &s->state->jobs.jobs[k];
    unlink(file_of(s, k, "stamp"));
    j->product = pool_format(pool, "%s_%ld_%d.csv", j->stem, (long)getpid(), j->tries);
    j->command = command_for(s, k, j->product);
    return STEKLOV_OK;
}

/* Reads the table of level k. */
static steklov_status read_table(solver_study *s, size_t k, steklov_error *error)
{
    study_state *state = s->state;
    const reference_solution *r = &state->reference;
    const char *path =
        pool_format(state->found->scratch, "%s.partial/%d.csv", state->stem, s->values[k]);
    const steklov_status status =
        points_read(state->found, &r->statement, &r->fields, r->reals, path, &s->tables[k], error);
    if (status != STEKLOV_BAD_INPUT)
        return status;
    return fail_with(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_JOB, error,
                     "the table for %s is of no use: %s", state->jobs.jobs[k].label,
                     error->message);
}

/* Takes the job's table as that of level k, and stamps it if it can be used. */
static steklov_status collect(void *user, size_t k, steklov_error *error)
{
    solver_study *s = user;
    memory_pool *pool = s->state->found->scratch;
    const char *table = file_of(s, k, "csv");
    if (rename(s->state->jobs.jobs[k].product, table) != 0)
        return fail_on_file(error, "write", table);
    TRY(read_table(s, k, error));
    return stamp_write(pool, &s->stamps[k], s->state->partial,
                       pool_format(pool, "%d.stamp", s->values[k]), error);
}

/* The largest of the coordinates less the least. */
static double extent_of(size_t count, const double *coordinates)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = fmin(low, coordinates[i]);
        high = fmax(high, coordinates[i]);
    }
    return high - low;
}

/* Fails if table k seems cut short: it has fewer points than the one before, or more that cover a
 * tenth less. */
static steklov_status require_whole(const solver_study *s, size_t k, steklov_error *error)
{
    const point_table *fine = &s->tables[k], *coarse = fine - 1;
    const bool narrower =
        fine->count > coarse->count &&
        (extent_of(fine->count, fine->x) < 0.9 * extent_of(coarse->count, coarse->x) ||
         extent_of(fine->count, fine->y) < 0.9 * extent_of(coarse->count, coarse->y));
    if (fine->count >= coarse->count && !narrower)
        return STEKLOV_OK;
    unlink(file_of(s, k, "stamp"));
    return fail_with(
        STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_JOB, error,
        "the table for n = %d has too few points: %zu, after %zu for n = %d%s. Was it cut "
        "short? It is in %s.partial",
        s->values[k], fine->count, coarse->count, s->values[k - 1],
        narrower ? " that cover more of the domain" : "", s->state->stem);
}

/* Gets the table of each level, from its job or from an earlier study. */
static steklov_status gather_tables(solver_study *s, steklov_error *error)
{
    study_state *state = s->state;
    memory_pool *pool = state->found->scratch;
    TRY(study_open_jobs(state, "solver", s->count, error));
    for (size_t k = 0; k < s->count; k++) {
        job *j = &state->jobs.jobs[k];
        j->label = pool_format(pool, "n = %d", s->values[k]);
        j->stem = pool_format(pool, "%s/%d", state->partial, s->values[k]);
        const word_list pattern = command_for(s, k, "{out}");
        s->stamps[k] = stamp_of(pool, &pattern);
        j->ended = state->resumes && stamp_holds(pool, file_of(s, k, "stamp"), &s->stamps[k]) &&
                   read_table(s, k, error) == STEKLOV_OK;
    }
    state->jobs.prepare = prepare;
    state->jobs.collect = collect;
    state->jobs.user = s;
    TRY(study_run_jobs(state, error));
    for (size_t k = 1; k < s->count; k++)
        TRY(require_whole(s, k, error));
    return STEKLOV_OK;
}

typedef struct {
    double height;
    const char *name, *advice; /* the advice is NULL for the reference */
} floor_source;

/* What limits the errors of field k. The first three rows need only be 5 times a floor, so the
 * reference's error counts FAR_ABOVE / 5 times. */
static floor_source highest_floor(const solver_study *s, size_t k, double reference_error)
{
    const floor_source floors[] = {
        {s->state->options.floor, "given floor", "Use smaller sizes, or lower that floor."},
        {s->tables[s->count - 1].rounding[k], "table's last digit",
         "Write the points and the values with 17 digits."},
        {FAR_ABOVE / 5 * reference_error, "reference's error", NULL}};
    size_t highest = 0;
    for (size_t n = 1; n < sizeof floors / sizeof *floors; n++)
        highest = floors[n].height > floors[highest].height ? n : highest;
    return floors[highest];
}

/* Tells and judges the series of field k. `results` are those of compare_tables. */
static void judge_field(solver_study *s, const field_comparison *results, size_t k)
{
    finding_list *found = s->state->found;
    const reference_solution *r = &s->state->reference;
    const size_t fields = r->fields.count;
    const field_comparison *finest = &results[fields * (s->count - 1) + k];
    convergence_series series = {r->fields.words[k],
                                 pool_array(found->scratch, s->count, sizeof(convergence_row)),
                                 .count = s->count};
    double ours = 0;
    for (size_t n = 0; n < s->count; n++) {
        const steklov_difference *d = &results[fields * n + k].difference;
        series.rows[n] = (convergence_row){s->values[n], 1.0 / s->values[n], .error = d->rms};
        ours = fmax(ours, d->reference_error);
        findings_add_difference(found, *d);
    }
    const floor_source floor = highest_floor(s, k, ours);
    const convergence_rules rules = {FROM_A_SOLVER, s->state->options.tolerance,
                                     floor.height,  floor.name,
                                     finest->size,  .fewest = 3};
    convergence_analyse(found->scratch, &series, &rules);
    say(found, "\n");
    tell_series(found, &series, &rules, (const char *[]){"n", "rms error", "order"});
    if (ours > 0)
        say(found, "The reference's own error is about %.1e.\n", ours);
    const bool on_floor = series.rows[2].role == ROW_FLOOR && series.rows[2].error > 0;
    if (series.used == 0 && on_floor && !floor.advice)
        warn_of_reference(found, r, &results[fields * 2 + k].difference);
    else if (series.used == 0)
        say(found, "%s\n",
            on_floor ? floor.advice
                     : "The solver may be exact for this solution, or at these points.");
    if (series.stalls)
        say(found, "Check that the solver has this equation and these data, that its step in time "
                   "shrinks too, and that it writes 17 digits. --floor allows for an error that is "
                   "meant, such as an iteration's.\n");
    judge_series(found, &series, &rules, s->state->options.expected);
}

/* The reference's monitor, by which the study's can stop it. */
static int watch_reference(double t, const double *u, void *found)
{
    (void)t;
    (void)u;
    steklov_error unread;
    return findings_progress(found, 0, &unread) != STEKLOV_OK;
}

steklov_status study_other_solver(study_state *state, steklov_error *error)
{
    finding_list *found = state->found;
    reference_solution *r = &state->reference;
    solver_study *s = pool_array(found->scratch, 1, sizeof *s);
    s->state = state;
    state->text.monitor = watch_reference;
    state->text.monitor_user = found;
    TRY(read_options(s, error));
    TRY(reference_open(found, &state->text, state->options.fields, r, error));
    TRY(gather_tables(s, error));
    field_comparison *results =
        pool_array(found->scratch, s->count, r->fields.count * sizeof *results);
    TRY(compare_tables(found, r, s->count, s->tables, results, error));

    found->shown->resolution_name = "n";
    found->shown->error_name = "root mean square error";
    const size_t fewest = s->tables[0].count, most = s->tables[s->count - 1].count;
    say(found, "The errors against %s, at %s%zu points:\n",
        r->problem ? "Steklov's solution" : "the exact solution",
        fewest < most ? pool_format(found->scratch, "%zu to ", fewest) : "", most);
    for (size_t k = 0; k < r->fields.count; k++)
        judge_field(s, results, k);
    study_publish_jobs(state);
    return STEKLOV_OK;
}
