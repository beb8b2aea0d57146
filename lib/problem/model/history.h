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
steklov_status history_save(const run_history *history, const problem_spec *spec,
                            const char *folder, const char *comments, steklov_error *error);

/* FOLDER/NAME.ENDING, in the scratch pool. */
const char *file_in(const char *folder, const problem_spec *spec, const char *ending);

/* Fails unless NAME.problem states this problem. */
steklov_status require_same_problem(const problem_spec *spec, const char *folder,
                                    steklov_error *error);

/* Takes the open model to the saved time, and the history to the output times before it. If the
 * files are refused, both stay as they were. */
steklov_status history_resume(run_history *history, problem_model *m, const char *folder,
                              steklov_error *error);

/* Times that differ by less than this are one. */
double time_rounding(const problem_spec *spec);

#endif
