/* The files of one run. They grow in DIR/NAME.partial/, beside a checkpoint, and replace those in
 * DIR only when the run has succeeded. */
#ifndef RUN_RESULTS_H
#define RUN_RESULTS_H

#include "run/snapshot.h"
#include "subcommand.h"

/* Set the first five members, and zero the rest. */
typedef struct {
    const invocation *call;
    steklov_problem *problem;
    const char *folder;
    int threads;
    bool no_pictures;

    const steklov_problem_info *info;
    const char *partial;
    const char *provenance; /* the '#' lines that say what produced a table */
} run_results;

/* *first = the first snapshot to be written: 0, unless `resume` takes the problem to a checkpoint,
 * or to the end of a finished run. */
steklov_status results_begin(run_results *results, bool resume, size_t *first,
                             steklov_error *error);

/* Writes the present solution as snapshot k, and then a checkpoint unless it is a mode. */
steklov_status results_snapshot(const run_results *results, size_t k, steklov_error *error);
steklov_status results_checkpoint(const run_results *results, steklov_error *error);

/* Draws all that the run has, with its solution at the start and at the end. A picture that fails
 * costs the user no result. */
void results_pictures(const run_results *results, const snapshot ends[2]);

/* Writes NAME.ENDING: the provenance, then the table. */
steklov_status results_table(const run_results *results, const char *ending, const char *table,
                             steklov_error *error);

steklov_status results_publish(const run_results *results, steklov_error *error);

#endif
