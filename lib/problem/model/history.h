/* The summaries of a solution at its output times, and the files from which a run goes on. */
#ifndef MODEL_HISTORY_H
#define MODEL_HISTORY_H

#include "problem/model/inspect.h"

/* Starts as {0}. */
typedef struct {
    size_t count;
    field_summary **times; /* each is one summary per unknown */
} run_history;

/* Appends a copy of one summary per unknown. */
void history_append(run_history *history, const problem_spec *spec, const field_summary *summaries);

/* Writes NAME.problem and NAME.run.csv. A checkpoint must come after them, so that the table never
 * lacks a row that it has passed. */
steklov_status history_save(const run_history *history, const problem_spec *spec, bool is_finished,
                            const char *folder, const char *comments, steklov_error *error);

/* FOLDER/NAME.ENDING, in the scratch pool. */
const char *file_in(const char *folder, const problem_spec *spec, const char *ending);

/* Fails unless NAME.problem states this problem; or if it `extends`, the same but for an earlier
 * end, which was reached. *longer = the spec, with the snapshots that the saved run has taken. */
steklov_status match_saved_problem(const problem_spec *spec, const char *folder, bool extends,
                                   problem_spec *longer, steklov_error *error);

/* *saved = all output times of NAME.run.csv. */
steklov_status history_load(run_history *saved, const problem_spec *spec, const char *folder,
                            steklov_error *error);

#endif
