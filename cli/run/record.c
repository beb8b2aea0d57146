#include "run/record.h"

#include "run/snapshot.h"
#include "support/atomic_file.h"
#include "support/provenance.h"
#include "support/table.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

#define HISTORY "run.csv"
#define HISTORY_COLUMNS "snapshot,t,field,largest,error,tail,tail_x,tail_y"

double snapshot_time(const problem_spec *spec, size_t k)
{
    const double count = spec->snapshots, steps = spec->steps ? spec->steps : count;
    if (k == (size_t)spec->snapshots)
        return spec->end;
    return spec->start + floor((double)k * steps / count) * ((spec->end - spec->start) / steps);
}

static const char *file_name(const run_record *r, const char *ending)
{
    return pool_format(r->call->pool, "%s.%s", r->model->spec.name, ending);
}

const char *record_path(const run_record *record, const char *ending)
{
    return pool_format(record->call->pool, "%s/%s", record->partial, file_name(record, ending));
}

static const char *snapshot_ending(const run_record *r, size_t k, const char *format)
{
    return pool_format(r->call->pool, "%04zu.%s", k, format);
}

/* Keeps the rows of the snapshots before time t. */
static exit_code read_history(run_record *r, double t, steklov_error *error)
{
    const problem_spec *spec = &r->model->spec;
    const char *const columns[] = {"t", "largest", "error", "tail", "tail_x", "tail_y"};
    data_table table;
    PROPAGATE(table_read(r->call->pool, record_path(r, HISTORY), &table, error));
    const double rounding = 1e-12 * (fabs(spec->start) + fabs(spec->end));
    while (r->snapshots < (size_t)spec->snapshots &&
           snapshot_time(spec, r->snapshots) < t - rounding)
        r->snapshots++;
    if (table.row_count < r->snapshots * spec->names.count)
        return fail_with(EXIT_BAD_USAGE, error, "%s lacks rows that the checkpoint has passed",
                         table.path);
    for (size_t n = 0; n < r->snapshots * spec->names.count; n++) {
        field_summary *s = &r->rows[n].summary;
        double *const cells[] = {&r->rows[n].t, &s->largest,    &s->error,
                                 &s->tail,      &s->tail_at[0], &s->tail_at[1]};
        s->error = NAN;
        for (size_t c = 0; c < sizeof cells / sizeof *cells; c++)
            if (cells[c] != &s->error || !same_text(table_cell(&table, n, "error"), ""))
                PROPAGATE(table_number(r->call->pool, &table, n, columns[c], cells[c], error));
    }
    return EXIT_DONE;
}

/* The checkpoint cannot tell whether the formulas have changed, so their text is kept beside it. */
static exit_code resume_run(run_record *r, steklov_error *error)
{
    problem_model *m = r->model;
    char *essence = NULL;
    size_t length = 0;
    PROPAGATE(bytes_read(r->call->pool, record_path(r, "problem"), (size_t)8 * MOST_FILE_BYTES,
                         &essence, &length, error));
    if (!same_text(essence, m->spec.essence))
        return fail_with(
            EXIT_BAD_USAGE, error,
            "the checkpoint in %s belongs to another problem, or to other --set options; "
            "leave out --resume to start again",
            r->partial);
    PROPAGATE(
        exit_code_of_status(steklov_stepper_load(m->stepper, record_path(r, "checkpoint"), error)));
    steklov_stepper_statistics statistics = {.size = sizeof statistics};
    steklov_stepper_get_statistics(m->stepper, &statistics);
    fprintf(stderr, "steklov: resuming at t = %g\n", statistics.t);
    m->stepped = statistics.t;
    return read_history(r, statistics.t, error);
}

exit_code record_begin(run_record *record, bool resume, steklov_error *error)
{
    const problem_spec *spec = &record->model->spec;
    memory_pool *pool = record->call->pool;
    record->partial = pool_format(pool, "%s/%s", record->folder, file_name(record, "partial"));
    record->rows =
        pool_array(pool, ((size_t)spec->snapshots + 1) * spec->names.count, sizeof *record->rows);
    PROPAGATE(folder_make(record->partial, error));
    if (folder_lock(record->partial, false) == FOLDER_BUSY) /* held until the program ends */
        return fail_with(EXIT_BAD_USAGE, error,
                         "another run of %s is writing to %s; wait for it, or choose another --out",
                         spec->name, record->folder);
    const bool interrupted = access(record_path(record, "checkpoint"), F_OK) == 0;
    if (resume && interrupted)
        return resume_run(record, error);
    if (resume || interrupted)
        fprintf(stderr, "steklov: note: starting from the beginning%s\n",
                resume ? ", because there is no checkpoint"
                       : "; --resume would have gone on from a checkpoint");
    folder_empty(record->partial);
    return atomic_file_write(record->partial, file_name(record, "problem"), spec->essence,
                             strlen(spec->essence), error);
}

exit_code record_table(const run_record *record, const char *ending, const char *table,
                       steklov_error *error)
{
    atomic_file file;
    PROPAGATE(atomic_file_open(&file, record->partial, file_name(record, ending), error));
    provenance_write(file.stream, record->threads, record->call->argc, record->call->argv);
    fputs(table, file.stream);
    return atomic_file_commit(&file, error);
}

static exit_code write_history(memory_pool *scratch, const run_record *r, steklov_error *error)
{
    const word_list *names = &r->model->spec.names;
    text_buffer table;
    buffer_open(&table);
    fputs(HISTORY_COLUMNS "\n", table.stream);
    for (size_t n = 0; n < r->snapshots * names->count; n++) {
        const field_summary *s = &r->rows[n].summary;
        fprintf(table.stream, "%zu,%.15g,%s,%.9e,%s,%.2e,%.6g,%.6g\n", n / names->count,
                r->rows[n].t, names->words[n % names->count], s->largest,
                isnan(s->error) ? "" : pool_format(scratch, "%.6e", s->error), s->tail,
                s->tail_at[0], s->tail_at[1]);
    }
    return record_table(r, HISTORY, buffer_take(scratch, &table), error);
}

static exit_code write_snapshot(memory_pool *scratch, run_record *r, steklov_error *error)
{
    const problem_model *m = r->model;
    for (size_t k = 0; k < m->spec.names.count; k++) {
        record_row *row = &r->rows[r->snapshots * m->spec.names.count + k];
        row->t = m->t;
        PROPAGATE(model_summarise(m, k, &row->summary, error));
    }
    snapshot shot;
    PROPAGATE(snapshot_take(scratch, m, 0, &shot, error));
    for (size_t vtu = 0; vtu < 2; vtu++) {
        atomic_file file;
        PROPAGATE(atomic_file_open(
            &file, r->partial, file_name(r, snapshot_ending(r, r->snapshots, vtu ? "vtu" : "npy")),
            error));
        (vtu ? snapshot_write_vtu : snapshot_write_npy)(scratch, &shot, file.stream);
        PROPAGATE(atomic_file_commit(&file, error));
    }
    r->snapshots++;
    return write_history(scratch, r, error);
}

exit_code record_snapshot(run_record *record, steklov_error *error)
{
    memory_pool scratch = {0};
    const exit_code code = write_snapshot(&scratch, record, error);
    pool_free(&scratch);
    return code == EXIT_DONE ? record_checkpoint(record, error) : code;
}

exit_code record_checkpoint(const run_record *record, steklov_error *error)
{
    const steklov_stepper *stepper = record->model->stepper;
    return stepper ? exit_code_of_status(
                         steklov_stepper_save(stepper, record_path(record, "checkpoint"), error))
                   : EXIT_DONE;
}

static exit_code write_collection(const run_record *r, steklov_error *error)
{
    atomic_file file;
    PROPAGATE(atomic_file_open(&file, r->partial, file_name(r, "pvd"), error));
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
          file.stream);
    for (size_t k = 0; k < r->snapshots; k++)
        fprintf(file.stream, "<DataSet timestep=\"%.15g\" file=\"%s\"/>\n",
                snapshot_time(&r->model->spec, k),
                text_for_markup(r->call->pool, file_name(r, snapshot_ending(r, k, "vtu"))));
    fputs("</Collection>\n</VTKFile>\n", file.stream);
    return atomic_file_commit(&file, error);
}

/* Moves NAME.ENDING into place. If this run has none, an earlier run's goes; *found tells if either
 * was there. */
static exit_code publish_file(const run_record *r, const char *ending, bool *found,
                              steklov_error *error)
{
    const char *path = pool_format(r->call->pool, "%s/%s", r->folder, file_name(r, ending));
    *found = rename(record_path(r, ending), path) == 0 || (errno == ENOENT && unlink(path) == 0);
    return *found || errno == ENOENT ? EXIT_DONE : fail_on_file(error, "replace", path);
}

/* The checkpoint goes first: once files have left, there is nothing to resume. */
exit_code record_publish(const run_record *record, steklov_error *error)
{
    const char *const endings[] = {"pvd", "png", "probes.csv", HISTORY};
    bool found = true;
    PROPAGATE(write_collection(record, error));
    unlink(record_path(record, "checkpoint"));
    for (size_t k = 0; found; k++)
        for (size_t vtu = 0; vtu < 2; vtu++)
            PROPAGATE(publish_file(record, snapshot_ending(record, k, vtu ? "vtu" : "npy"), &found,
                                   error));
    for (size_t k = 0; k < sizeof endings / sizeof *endings; k++)
        PROPAGATE(publish_file(record, endings[k], &found, error));
    folder_remove(record->partial);
    return EXIT_DONE;
}
