/* The files of one run. They grow in DIR/NAME.partial/, beside a checkpoint, and replace those in
 * DIR only when the run has succeeded. */
#ifndef RUN_RECORD_H
#define RUN_RECORD_H

#include "run/snapshot.h"
#include "subcommand.h"

/* Set the first four members, and zero the rest. */
typedef struct {
    const invocation *call;
    steklov_problem *problem;
    const char *folder;
    int threads;

    const steklov_problem_info *info;
    const char *partial;
    const char *provenance; /* the '#' lines that say what produced a table */
} run_record;

/* *first = the first snapshot to be written: 0, unless `resume` takes the problem to a checkpoint.
 */
steklov_status record_begin(run_record *record, bool resume, size_t *first, steklov_error *error);

/* Writes the present solution as snapshot k, and then a checkpoint unless it is a mode. */
steklov_status record_snapshot(const run_record *record, size_t k, steklov_error *error);
steklov_status record_checkpoint(const run_record *record, steklov_error *error);

/* Where the file NAME.ENDING waits. */
const char *record_path(const run_record *record, const char *ending);

/* Draws NAME.png, and with an accuracy NAME.mesh.png. A picture that fails costs the user no
 * result. */
void record_picture(const run_record *record, const snapshot *first, const snapshot *last);

/* Writes NAME.ENDING: the provenance, then the table. */
steklov_status record_table(const run_record *record, const char *ending, const char *table,
                            steklov_error *error);

steklov_status record_publish(const run_record *record, steklov_error *error);

#endif
