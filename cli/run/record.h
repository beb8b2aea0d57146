/* The files of one run. They grow in DIR/NAME.partial/, beside a checkpoint, and replace those in
 * DIR only when the run has succeeded. */
#ifndef RUN_RECORD_H
#define RUN_RECORD_H

#include "problem/model/model.h"
#include "subcommand.h"

/* One unknown at one snapshot. */
typedef struct {
    double t;
    field_summary summary;
} record_row;

typedef struct {
    const invocation *call;
    problem_model *model;
    const char *folder, *partial;
    int threads;
    size_t snapshots; /* written so far */
    record_row *rows; /* per snapshot and unknown */
} run_record;

/* The time of snapshot k, from 0 at the start to spec->snapshots at the end. */
double snapshot_time(const problem_spec *spec, size_t k);

/* Set the first three members and `threads`. With `resume`, the model moves to the checkpoint. */
exit_code record_begin(run_record *record, bool resume, steklov_error *error);

/* Writes the model's present solution as the next snapshot, and then a checkpoint. */
exit_code record_snapshot(run_record *record, steklov_error *error);
exit_code record_checkpoint(const run_record *record, steklov_error *error);

/* Where the file NAME.ENDING waits. */
const char *record_path(const run_record *record, const char *ending);

/* Writes NAME.ENDING: the '#' lines that say what produced it, then the table. */
exit_code record_table(const run_record *record, const char *ending, const char *table,
                       steklov_error *error);

exit_code record_publish(const run_record *record, steklov_error *error);

#endif
