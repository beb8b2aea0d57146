#include "run/results.h"

#include "base/buffer.h"
#include "base/plot.h"
#include "run/picture.h"
#include "support/atomic_file.h"
#include "support/provenance.h"
#include "support/text.h"

#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

/* What steklov_problem_save writes, and its name among the results. The checkpoint comes last. */
static const struct {
    const char *ending, *published;
} SAVED[] = {{"series.csv", "series.csv"},
             {"run.csv", "run.csv"},
             {"problem", "end.problem"},
             {"checkpoint", "end.checkpoint"}};

static const char *file_name(const run_results *r, const char *ending)
{
    return pool_format(r->call->pool, "%s.%s", r->info->name, ending);
}

/* Where the file NAME.ENDING waits. */
static const char *results_path(const run_results *results, const char *ending)
{
    return pool_format(results->call->pool, "%s/%s", results->partial, file_name(results, ending));
}

/* Where the file NAME.ENDING is once the run has succeeded. */
static const char *final_path(const run_results *r, const char *ending)
{
    return pool_format(r->call->pool, "%s/%s", r->folder, file_name(r, ending));
}

static const char *grid_ending(const run_results *r, size_t k)
{
    return pool_format(r->call->pool, "grid.%04zu.npy", k);
}

static const char *snapshot_ending(const run_results *r, size_t k, const char *format)
{
    return pool_format(r->call->pool, "%04zu.%s", k, format);
}

static steklov_status resume_run(const run_results *r, size_t *first, steklov_error *error)
{
    const steklov_status status = steklov_problem_resume(r->problem, r->partial, error);
    if (status != STEKLOV_OK && steklov_error_cause(error) == STEKLOV_CAUSE_OTHER_PROBLEM)
        explain(error, STEKLOV_CAUSE_OTHER_PROBLEM, "%s; leave out --resume to start again%s",
                error->message,
                access(final_path(r, "end.checkpoint"), F_OK) == 0
                    ? ", or remove that folder to go on from the finished run"
                    : "");
    TRY(status);
    *first = r->info->next_snapshot;
    if (r->info->output_count != *first)
        return bad_input(STEKLOV_CAUSE_DAMAGED, error,
                         "%s lacks rows that the checkpoint has passed",
                         results_path(r, "run.csv"));
    if (r->info->accuracy > 0)
        fprintf(stderr, "steklov: resuming trial %zu\n", r->info->trial_count + 1);
    else
        fprintf(stderr, "steklov: resuming at t = %g\n", r->info->t);
    return STEKLOV_OK;
}

/* Copies a finished run's file, if it is there, to where a checkpoint has it. */
static steklov_status copy_back(const run_results *r, const char *from, const char *to,
                                steklov_error *error)
{
    memory_pool scratch = {.escape = r->call->pool->escape};
    char *bytes = NULL;
    size_t length = 0;
    if (access(final_path(r, from), F_OK) != 0)
        return STEKLOV_OK;
    steklov_status status =
        bytes_read(&scratch, final_path(r, from), SIZE_MAX / 4, &bytes, &length, error);
    if (status == STEKLOV_OK)
        status = atomic_file_write(r->partial, file_name(r, to), bytes, length, error);
    pool_free(&scratch);
    return status;
}

/* Goes on from the end of the run in the folder, whose snapshots stay where they are. */
static steklov_status extend_run(const run_results *r, size_t *first, steklov_error *error)
{
    const steklov_problem_info *info = r->info;
    for (size_t k = 0; k < sizeof SAVED / sizeof *SAVED; k++)
        TRY(copy_back(r, SAVED[k].published, SAVED[k].ending, error));
    TRY(steklov_problem_extend(r->problem, r->partial, error));
    *first = info->next_snapshot;
    if (info->accuracy > 0)
        fputs("steklov: taking the finished run on, with its last two trials\n", stderr);
    else if (info->steps > 0)
        fprintf(stderr, "steklov: taking the finished run on from t = %g, with steps of %g\n",
                info->t, fabs(info->end - info->start) / info->steps);
    else
        fprintf(stderr, "steklov: taking the finished run on from t = %g\n", info->t);
    return results_checkpoint(r, error);
}

steklov_status results_begin(run_results *results, bool resume, size_t *first, steklov_error *error)
{
    const invocation *call = results->call;
    text_buffer provenance;
    buffer_open(call->pool, &provenance);
    provenance_write(provenance.stream, results->threads, call->argc, call->argv);
    results->provenance = buffer_take(&provenance);
    results->info = steklov_problem_get_info(results->problem);
    results->partial =
        pool_format(call->pool, "%s/%s", results->folder, file_name(results, "partial"));
    *first = 0;

    TRY(folder_make(results->partial, error));
    if (folder_lock(results->partial, false) == FOLDER_BUSY) /* held until the program ends */
        return bad_usage(error,
                         "another run of %s is writing to %s; wait for it, or choose another --out",
                         results->info->name, results->folder);
    const bool interrupted = access(results_path(results, "checkpoint"), F_OK) == 0;
    if (resume && interrupted)
        return resume_run(results, first, error);
    if (resume && access(final_path(results, "end.checkpoint"), F_OK) == 0) {
        folder_empty(results->partial);
        const steklov_status status = extend_run(results, first, error);
        if (status == STEKLOV_OK)
            return STEKLOV_OK;
        folder_empty(results->partial);
        if (steklov_error_cause(error) != STEKLOV_CAUSE_OTHER_PROBLEM) {
            explain(error, steklov_error_cause(error), "%s; leave out --resume to start again",
                    error->message);
            return status;
        }
        fprintf(stderr, "steklov: note: starting from the beginning, because %s\n", error->message);
    } else if (resume || interrupted)
        fprintf(stderr, "steklov: note: starting from the beginning%s\n",
                resume ? ", because there is no checkpoint"
                       : "; --resume would have gone on from a checkpoint");
    folder_empty(results->partial);
    return STEKLOV_OK;
}

steklov_status results_table(const run_results *results, const char *ending, const char *table,
                             steklov_error *error)
{
    atomic_file file;
    TRY(atomic_file_open(&file, results->partial, file_name(results, ending), error));
    fputs(results->provenance, file.stream);
    fputs(table, file.stream);
    return atomic_file_commit(&file, error);
}

/* Writes snapshot k for NumPy and for ParaView, and on its grid. */
static steklov_status write_snapshot(memory_pool *scratch, const run_results *r, size_t k,
                                     steklov_error *error)
{
    snapshot shot;
    atomic_file file;
    TRY(snapshot_take(scratch, r->info, 0, &shot, error));
    TRY(atomic_file_open(&file, r->partial, file_name(r, snapshot_ending(r, k, "npy")), error));
    snapshot_write_npy(scratch, &shot, file.stream);
    TRY(atomic_file_commit(&file, error));
    TRY(atomic_file_open(&file, r->partial, file_name(r, snapshot_ending(r, k, "vtu")), error));
    snapshot_write_vtu(scratch, &shot, file.stream);
    TRY(atomic_file_commit(&file, error));
    if (r->info->grid[0] == 0)
        return STEKLOV_OK;
    TRY(snapshot_take_grid(scratch, r->problem, &shot, error));
    TRY(atomic_file_open(&file, r->partial, file_name(r, grid_ending(r, k)), error));
    snapshot_write_npy(scratch, &shot, file.stream);
    return atomic_file_commit(&file, error);
}

steklov_status results_snapshot(const run_results *results, size_t k, steklov_error *error)
{
    memory_pool scratch = {.escape = results->call->pool->escape};
    const steklov_status status = write_snapshot(&scratch, results, k, error);
    pool_free(&scratch);
    TRY(status);
    const steklov_problem_info *info = results->info;
    const bool has_news = info->accuracy == 0 || k + 1 == info->snapshot_count;
    return info->eigenvalue_count == 0 && has_news ? results_checkpoint(results, error)
                                                   : STEKLOV_OK;
}

/* Draws NAME.gif, from snapshots that are spread evenly over the run. */
static steklov_status draw_film(const run_results *r, steklov_error *error)
{
    memory_pool *pool = r->call->pool;
    const size_t last = r->info->snapshot_count - 1;
    const size_t count = last < MOST_FRAMES ? last + 1 : MOST_FRAMES;
    snapshot *shots = pool_array(pool, count, sizeof *shots);
    for (size_t n = 0; n < count; n++) {
        const size_t k = n * last / (count - 1);
        const char *ending = snapshot_ending(r, k, "npy"), *path = results_path(r, ending);
        TRY(snapshot_reload(pool, r->info, access(path, F_OK) == 0 ? path : final_path(r, ending),
                            &shots[n], error));
        shots[n].t = r->info->snapshot_times[k];
    }
    return picture_draw(pool, r->call->program, (picture){shots, count, true},
                        results_path(r, "gif"), error);
}

void results_pictures(const run_results *results, const snapshot ends[2])
{
    memory_pool *pool = results->call->pool;
    const char *program = results->call->program;
    const steklov_problem_info *info = results->info;
    steklov_error error;
    if (results->no_pictures || !plot_is_possible(pool))
        return;
    if (picture_draw(pool, program, (picture){ends, 2, false}, results_path(results, "png"),
                     &error) ||
        (info->accuracy > 0 && outline_draw(pool, program, &ends[0], &ends[1],
                                            results_path(results, "mesh.png"), &error)) ||
        (info->series_length > 1 &&
         series_draw(pool, program, info, results_path(results, "series.png"), &error)))
        fprintf(stderr, "steklov: warning: no picture: %s\n", error.message);
    else if (!info->steady && draw_film(results, &error))
        fprintf(stderr, "steklov: note: no picture in motion: %s\n", error.message);
}

steklov_status results_checkpoint(const run_results *results, steklov_error *error)
{
    return steklov_problem_save(results->problem, results->partial, results->provenance, error);
}

/* Modes count from 1, and have that number for a time. */
static steklov_status write_collection(const run_results *r, steklov_error *error)
{
    atomic_file file;
    TRY(atomic_file_open(&file, r->partial, file_name(r, "pvd"), error));
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
          file.stream);
    const size_t modes = r->info->eigenvalue_count;
    for (size_t k = modes > 0; k < (modes > 0 ? modes + 1 : r->info->snapshot_count); k++)
        fprintf(file.stream, "<DataSet timestep=\"%.15g\" file=\"%s\"/>\n",
                modes > 0 ? (double)k : r->info->snapshot_times[k],
                text_for_markup(r->call->pool, file_name(r, snapshot_ending(r, k, "vtu"))));
    fputs("</Collection>\n</VTKFile>\n", file.stream);
    return atomic_file_commit(&file, error);
}

/* Moves the file NAME.ENDING into place, as NAME.PUBLISHED. If this run has none, an earlier run's
 * goes, unless it `stays`. *found is set if either was there. */
static steklov_status publish_file(const run_results *r, const char *ending, const char *published,
                                   bool stays, bool *found, steklov_error *error)
{
    const char *path = final_path(r, published);
    if (rename(results_path(r, ending), path) == 0 ||
        (errno == ENOENT && (stays || unlink(path) == 0)))
        *found = true;
    else if (errno != ENOENT)
        return fail_on_file(error, "replace", path);
    return STEKLOV_OK;
}

/* Snapshots that this run has, but did not write, are those of the run that it has taken on. */
static steklov_status publish_snapshots(const run_results *r, steklov_error *error)
{
    bool found = true;
    for (size_t k = 0; found || k == 1; k++) {
        const char *const endings[] = {snapshot_ending(r, k, "npy"), snapshot_ending(r, k, "vtu"),
                                       grid_ending(r, k)};
        const bool stays = !r->info->steady && k < r->info->snapshot_count &&
                           access(results_path(r, endings[0]), F_OK) != 0;
        found = false;
        for (size_t n = 0; n < sizeof endings / sizeof *endings; n++)
            TRY(publish_file(r, endings[n], endings[n], stays, &found, error));
    }
    return STEKLOV_OK;
}

/* Both checkpoints go first, and ours comes back last: while files move, there is nothing to go on
 * from. */
steklov_status results_publish(const run_results *results, steklov_error *error)
{
    const char *const endings[] = {"pvd", "png",        "mesh.png",  "series.png",
                                   "gif", "probes.csv", "eigen.csv", "estimate.csv"};
    bool found = false;
    TRY(write_collection(results, error));
    unlink(final_path(results, "end.checkpoint"));
    if (rename(results_path(results, "checkpoint"), results_path(results, "end.checkpoint")) != 0)
        unlink(results_path(results, "problem")); /* a steady run is not taken on */
    TRY(publish_snapshots(results, error));
    for (size_t k = 0; k < sizeof endings / sizeof *endings; k++)
        TRY(publish_file(results, endings[k], endings[k], false, &found, error));
    for (size_t k = 0, count = sizeof SAVED / sizeof *SAVED; k < count; k++)
        TRY(publish_file(results, k + 1 < count ? SAVED[k].ending : SAVED[k].published,
                         SAVED[k].published, false, &found, error));
    folder_remove(results->partial);
    return STEKLOV_OK;
}
