/* Solves a problem to its accuracy: by trials that are finer each time, until the last two agree.
 * The answer is the last, and its estimate is the gap between them. docs/accuracy.md gives the
 * reasons. */
#ifndef ADAPT_SEARCH_H
#define ADAPT_SEARCH_H

#include "problem/adapt/trial.h"
#include "problem/estimate/estimate.h"

enum { MOST_TRIALS = 12, KEPT_TRIALS = 3 };

/* Starts as {0}, with the first four members of its context set. */
typedef struct {
    trial_context context;
    problem_spec coarsest; /* the problem, with break points at its jumps */

    trial_run trials[KEPT_TRIALS]; /* number k is in place k % KEPT_TRIALS */
    size_t done;
    bool is_under_way; /* trial number `done` has departed */
    bool has_sound_probes, is_over, is_accurate;
    steklov_trial reports[MOST_TRIALS];
    const steklov_trial *report_list[MOST_TRIALS];
    size_t report_count;

    trial_run detours[2]; /* of the last two trials, to a time between the snapshots */
    staged_model shown;
} accuracy_search;

/* The last finished trial, or for `back` = 1 the one before. */
static inline trial_run *finished_trial(accuracy_search *search, size_t back)
{
    return &search->trials[(search->done - 1 - back) % KEPT_TRIALS];
}

/* Whether a trial in time has all its frames. One of an earlier run with an earlier end has not. */
static inline bool is_complete(const trial_run *trial)
{
    return trial->spec.steady || trial->now.frame_count == (size_t)trial->spec.snapshots + 1;
}

/* ---- search.c ---- */

void search_begin(accuracy_search *search, const problem_spec *spec);

/* Fails if a probe is outside the domain. */
steklov_status search_check_probes(accuracy_search *search, steklov_error *error);

/* Goes on until it is over, and warns if the accuracy has not been reached. It fails only without
 * any answer, or if the monitor stops it. */
steklov_status search_run(accuracy_search *search, steklov_error *error);

/* Makes a stage hold the answer at time t, or the shown one a mode. */
steklov_status search_show(accuracy_search *search, staged_model *stage, double t,
                           steklov_error *error);
steklov_status search_show_mode(accuracy_search *search, size_t k, steklov_error *error);

/* The estimates of the answer at the time that is shown. */
steklov_status search_estimate(accuracy_search *search, probe_points probes,
                               error_estimate *estimates, steklov_error *error);

void search_close(accuracy_search *search);

/* ---- plan.c ---- */

/* Sets up the next trial, after the previous one or NULL. */
void plan_trial(const problem_spec *coarsest, const trial_run *previous, trial_run *trial);

/* The least tolerance that a trial can have. */
static const double LEAST_TOLERANCE = 1e-14;

/* ---- verdict.c ---- */

/* The estimates of a trial's frame, from the same one of a coarser trial. Without that they are
 * infinite. */
steklov_status estimate_frame(trial_context *context, const trial_run *const pair[2],
                              const solution_frame *const frames[2], probe_points probes,
                              error_estimate *estimates, steklov_error *error);

/* Sets the trial's verdict, and the estimates of its eigenvalues. The coarser one may be NULL. */
steklov_status judge_trial(trial_context *context, const trial_run *coarser, trial_run *trial,
                           steklov_error *error);

/* Why no further trial would help; STEKLOV_CAUSE_NONE if one might. */
steklov_cause reason_to_stop(const trial_run *trial, size_t done);

/* Warns that the accuracy has not been reached, for that cause, or after a trial's failure. */
void warn_of_miss(const trial_context *context, const trial_run *trial, steklov_cause cause,
                  const steklov_error *failure);

/* ---- checkpoint.c ---- */

/* Writes and reads FOLDER/NAME.checkpoint. If it is refused, the search starts from its beginning.
 * One that `extends` a finished run has the snapshots of both in its coarsest problem. */
steklov_status search_save(accuracy_search *search, const char *folder, steklov_error *error);
steklov_status search_load(accuracy_search *search, const char *folder, bool extends,
                           steklov_error *error);

#endif
