/* What the two kinds of study share: their options, and the folder of their jobs. */
#include "problem/study/study.h"

#include "problem/gate/convergence.h"
#include "support/folder.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const double SOLVER_TIMEOUT = 600;

bool study_has_jobs(const study_state *study)
{
    const steklov_study_options *o = &study->options;
    return o->solver || o->jobs > 0 || o->launcher || o->timeout > 0 || o->resume;
}

steklov_status study_open_jobs(study_state *study, const char *what, size_t count,
                               steklov_error *error)
{
    const steklov_study_options *o = &study->options;
    memory_pool *pool = study->found->kept;
    job_list *list = &study->jobs;
    if (o->launcher)
        TRY(command_split(pool, o->launcher, &list->launcher, error));
    list->jobs = pool_array(pool, count, sizeof *list->jobs);
    list->count = count;
    list->at_once = o->jobs > 0 ? (size_t)o->jobs : o->launcher ? count : 1;
    list->side_by_side = o->jobs > 0 || o->launcher;
    list->timeout = o->timeout == 0 && o->solver && !o->launcher ? SOLVER_TIMEOUT : o->timeout;

    const char *folder = o->folder ? o->folder : "results";
    study->stem = pool_format(pool, "%s/%s.study-%s", folder, study->found->shown->name, what);
    const char *partial = pool_format(pool, "%s.partial", study->stem);
    const bool was_cut_short = access(partial, F_OK) == 0;
    if (o->resume && !was_cut_short)
        rename(pool_format(pool, "%s.levels", study->stem), partial);
    TRY(folder_make(partial, error));
    study->lock = folder_lock(partial, false);
    if (study->lock == FOLDER_BUSY)
        return bad_usage(
            error, "another study of %s is writing to %s; wait for it, or choose another --out",
            study->found->shown->name, folder);
    study->resumes = o->resume || (was_cut_short && list->side_by_side);
    if (!study->resumes)
        folder_empty(partial);
    file_path absolute; /* a launcher may start its job in another folder */
    if (!realpath(partial, absolute.text))
        return fail_on_file(error, "find", partial);
    study->partial = pool_format(pool, "%s", absolute.text);
    return STEKLOV_OK;
}

steklov_status study_run_jobs(study_state *study, steklov_error *error)
{
    finding_list *found = study->found;
    word_list kept = {0};
    for (size_t k = 0; k < study->jobs.count; k++)
        if (study->jobs.jobs[k].ended)
            words_append(found->scratch, &kept, study->jobs.jobs[k].label);
    if (kept.count > 0)
        remark_on(found, false, STEKLOV_CAUSE_JOB,
                  "resuming, with what is finished in %s.partial: %s", study->stem,
                  words_join(found->scratch, &kept, "; "));
    const steklov_status status = jobs_run(found, &study->jobs, error);
    if (status != STEKLOV_OK && status != STEKLOV_BAD_INPUT)
        explain(error, steklov_error_cause(error),
                "%s\nThe logs and the finished levels are in %s.partial; %s goes on from there",
                error->message, study->stem,
                study->jobs.side_by_side ? "the same command" : "--resume");
    return status;
}

void study_publish_jobs(study_state *study)
{
    const char *levels = pool_format(study->found->scratch, "%s.levels", study->stem);
    folder_remove(levels);
    if (rename(study->partial, levels) != 0)
        folder_remove(study->partial); /* or it would seem to have been cut short */
}

steklov_status study_run(study_state *study, steklov_error *error)
{
    steklov_study_options *o = &study->options;
    if (!o->refine == !o->solver)
        return bad_usage(error, "say what to study: --refine time, leaves or p; or else --solver");
    if (o->solver ? o->levels != 0 : o->value_count > 0 || o->fields || o->floor != 0)
        return bad_usage(
            error, "--levels goes with --refine; --values, --fields and --floor go with --solver");
    if (!(o->tolerance >= 0 && o->timeout >= 0 && o->floor >= 0) || o->jobs < 0)
        return bad_usage(error,
                         "the tolerance, the floor, the timeout and the jobs cannot be negative");
    o->tolerance = o->tolerance > 0 ? o->tolerance : DEFAULT_TOLERANCE;
    study->found->monitor = o->monitor;
    study->found->monitor_user = o->monitor_user;
    return o->solver ? study_other_solver(study, error) : study_own_solver(study, error);
}

void study_close(study_state *study)
{
    jobs_stop(&study->jobs);
    folder_unlock(study->lock);
    steklov_problem_destroy(study->problem);
    steklov_problem_destroy(study->reference.problem);
    model_close(&study->model);
}
