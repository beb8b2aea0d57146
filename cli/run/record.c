#include "run/record.h"

#include "base/buffer.h"
#include "base/plot.h"
#include "support/atomic_file.h"
#include "support/provenance.h"
#include "support/text.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const char *file_name(const run_record *r, const char *ending)
{
    return pool_format(r->call->pool, "%s.%s", r->info->name, ending);
}

const char *record_path(const run_record *record, const char *ending)
{
    return pool_format(record->call->pool, "%s/%s", record->partial, file_name(record, ending));
}

static const char *snapshot_ending(const run_record *r, size_t k, const char *format)
{
    return pool_format(r->call->pool, "%04zu.%s", k, format);
}

static steklov_status resume_run(const run_record *r, size_t *first, steklov_error *error)
{
    const steklov_status status = steklov_problem_resume(r->problem, r->partial, error);
    if (status != STEKLOV_OK && steklov_error_cause(error) == STEKLOV_CAUSE_OTHER_PROBLEM)
        explain(error, STEKLOV_CAUSE_OTHER_PROBLEM, "%s; leave out --resume to start again",
                error->message);
    TRY(status);
    *first = r->info->next_snapshot;
    if (r->info->output_count != *first)
        return bad_input(STEKLOV_CAUSE_DAMAGED, error,
                         "%s lacks rows that the checkpoint has passed", record_path(r, "run.csv"));
    if (r->info->accuracy > 0)
        fprintf(stderr, "steklov: resuming trial %zu\n", r->info->trial_count + 1);
    else
        fprintf(stderr, "steklov: resuming at t = %g\n", r->info->t);
    return STEKLOV_OK;
}

steklov_status record_begin(run_record *record, bool resume, size_t *first, steklov_error *error)
{
    const invocation *call = record->call;
    text_buffer provenance;
    buffer_open(call->pool, &provenance);
    provenance_write(provenance.stream, record->threads, call->argc, call->argv);
    record->provenance = buffer_take(&provenance);
    record->info = steklov_problem_get_info(record->problem);
    record->partial =
        pool_format(call->pool, "%s/%s", record->folder, file_name(record, "partial"));
    *first = 0;

    TRY(folder_make(record->partial, error));
    if (folder_lock(record->partial, false) == FOLDER_BUSY) /* held until the program ends */
        return bad_usage(error,
                         "another run of %s is writing to %s; wait for it, or choose another --out",
                         record->info->name, record->folder);
    const bool interrupted = access(record_path(record, "checkpoint"), F_OK) == 0;
    if (resume && interrupted)
        return resume_run(record, first, error);
    if (resume || interrupted)
        fprintf(stderr, "steklov: note: starting from the beginning%s\n",
                resume ? ", because there is no checkpoint"
                       : "; --resume would have gone on from a checkpoint");
    folder_empty(record->partial);
    return STEKLOV_OK;
}

steklov_status record_table(const run_record *record, const char *ending, const char *table,
                            steklov_error *error)
{
    atomic_file file;
    TRY(atomic_file_open(&file, record->partial, file_name(record, ending), error));
    fputs(record->provenance, file.stream);
    fputs(table, file.stream);
    return atomic_file_commit(&file, error);
}

/* Writes snapshot k for NumPy and for ParaView. */
static steklov_status write_snapshot(memory_pool *scratch, const run_record *r, size_t k,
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
    return atomic_file_commit(&file, error);
}

steklov_status record_snapshot(const run_record *record, size_t k, steklov_error *error)
{
    memory_pool scratch = {.escape = record->call->pool->escape};
    const steklov_status status = write_snapshot(&scratch, record, k, error);
    pool_free(&scratch);
    TRY(status);
    const steklov_problem_info *info = record->info;
    const bool has_news = info->accuracy == 0 || k + 1 == info->snapshot_count;
    return info->eigenvalue_count == 0 && has_news ? record_checkpoint(record, error) : STEKLOV_OK;
}

void record_picture(const run_record *record, const snapshot *first, const snapshot *last)
{
    const invocation *call = record->call;
    steklov_error error;
    if (!plot_is_possible(call->pool))
        return;
    if (snapshot_draw(call->pool, call->program, first, last, record_path(record, "png"), &error) ||
        (record->info->accuracy > 0 && outline_draw(call->pool, call->program, first, last,
                                                    record_path(record, "mesh.png"), &error)))
        fprintf(stderr, "steklov: warning: no picture: %s\n", error.message);
}

steklov_status record_checkpoint(const run_record *record, steklov_error *error)
{
    return steklov_problem_save(record->problem, record->partial, record->provenance, error);
}

/* Modes count from 1, and have that number for a time. */
static steklov_status write_collection(const run_record *r, steklov_error *error)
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

/* Moves NAME.ENDING into place. If this run has none, an earlier run's goes; *found tells if either
 * was there. */
static steklov_status publish_file(const run_record *r, const char *ending, bool *found,
                                   steklov_error *error)
{
    const char *path = pool_format(r->call->pool, "%s/%s", r->folder, file_name(r, ending));
    *found = rename(record_path(r, ending), path) == 0 || (errno == ENOENT && unlink(path) == 0);
    return *found || errno == ENOENT ? STEKLOV_OK : fail_on_file(error, "replace", path);
}

/* The checkpoint goes first: once files have left, there is nothing to resume. */
steklov_status record_publish(const run_record *record, steklov_error *error)
{
    const char *const endings[] = {"pvd",          "png",       "mesh.png", "probes.csv",
                                   "estimate.csv", "eigen.csv", "run.csv"};
    bool found = true;
    TRY(write_collection(record, error));
    unlink(record_path(record, "checkpoint"));
    for (size_t k = 0; found || k == 1; k++) {
        TRY(publish_file(record, snapshot_ending(record, k, "npy"), &found, error));
        TRY(publish_file(record, snapshot_ending(record, k, "vtu"), &found, error));
    }
    for (size_t k = 0; k < sizeof endings / sizeof *endings; k++)
        TRY(publish_file(record, endings[k], &found, error));
    folder_remove(record->partial);
    return STEKLOV_OK;
}
