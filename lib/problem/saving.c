/* The calls of problem.h that put a run on disk, and go on from there. */
#include "problem/handle.h"

#include <math.h>

/* Whether the text is whole lines that start with #. */
static bool is_comments(const char *text)
{
    while (*text == '#' && strchr(text, '\n'))
        text = strchr(text, '\n') + 1;
    return *text == '\0';
}

/* steklov_problem_save, within its guard. */
static steklov_status save(steklov_problem *problem, const char *folder, const char *comments,
                           steklov_error *error)
{
    if (!problem->search)
        TRY(require_solution(problem, error));
    TRY(refuse_if_eigen(problem, "steklov_problem_save", error));
    if (!folder)
        return bad_usage(error, "steklov_problem_save: folder is NULL");
    if (comments && (!is_comments(comments) || strchr(comments, '\r')))
        return bad_usage(error, "each line of the comments must start with # and end with \\n");
    TRY(require_sound(problem, error));
    const problem_spec *spec = &problem->spec;
    const bool is_finished =
        !spec->steady && problem->info.next_snapshot == problem->info.snapshot_count;
    TRY(series_save(problem->series, spec, folder, comments, error));
    TRY(history_save(&problem->history, spec, is_finished, folder, comments, error));
    if (spec->steady)
        return STEKLOV_OK;
    if (problem->search)
        return search_save(problem->search, folder, error);
    return steklov_stepper_save(problem->model->stepper, file_in(folder, spec, "checkpoint"),
                                error);
}

/* Gives the problem the snapshots of that spec. */
static void take_snapshots_of(steklov_problem *problem, const problem_spec *longer)
{
    problem->spec.snapshots = longer->snapshots;
    problem->spec.listed_times = longer->listed_times;
    problem_list_snapshots(problem);
}

/* Takes the search to where it was saved. The solution is then shown from its start again. */
static steklov_status resume_search(steklov_problem *problem, const problem_spec *longer,
                                    const char *folder, bool extends, steklov_error *error)
{
    problem_spec *coarsest = &problem->search->coarsest;
    const problem_spec before = *coarsest;
    if (problem->info.mesh)
        return bad_usage(error,
                         "a problem with an accuracy can only be resumed before it is solved");
    coarsest->snapshots = longer->snapshots;
    coarsest->listed_times = longer->listed_times;
    const steklov_status status = search_load(problem->search, folder, extends, error);
    if (status == STEKLOV_OK)
        take_snapshots_of(problem, longer);
    else
        *coarsest = before;
    return status;
}

/* Takes the steps to where they were saved. A snapshot at that time is still to come. If the files
 * are refused, all stays as it was. */
static steklov_status resume_steps(steklov_problem *problem, const problem_spec *longer,
                                   const char *folder, bool extends, steklov_error *error)
{
    const problem_spec *spec = &problem->spec;
    problem_model *m = problem->model;
    run_history history = {0};
    time_series series;
    TRY(open_once(problem, error));
    TRY(history_load(&history, spec, folder, error));
    TRY(series_load(&series, spec, folder, error));
    TRY((extends ? steklov_stepper_extend
                 : steklov_stepper_load)(m->stepper, file_in(folder, spec, "checkpoint"), error));
    const steklov_stepper_statistics work = model_statistics(m);
    while (history.count > 0 &&
           users_time(spec, history.times[history.count - 1]->t) >= work.t - time_rounding(spec))
        history.count--;
    problem->history = history;
    problem->series = series;
    problem->series.count = series.count > work.steps ? work.steps + 1 : series.count;
    problem->state_count = 0;
    problem->breakdown = STEKLOV_OK;
    if (series_width(spec) > 1 && series.count <= work.steps)
        warn(&problem->remarks, STEKLOV_CAUSE_DAMAGED,
             "%s lacks rows that the checkpoint has passed", file_in(folder, spec, "series.csv"));
    take_snapshots_of(problem, longer);
    TRY(model_advance(m, work.t, error));
    skip_snapshots_before(problem, m->t - time_rounding(spec));
    field_summary summaries[MOST_UNKNOWNS];
    return publish_solution(problem, summaries, error);
}

/* steklov_problem_resume or steklov_problem_extend, within its guard. */
static steklov_status resume(steklov_problem *problem, const char *folder, bool extends,
                             steklov_error *error)
{
    TRY(require_idle(problem, error));
    if (!folder)
        return bad_usage(error, "the folder to go on from is NULL");
    if (problem->info.steady)
        return bad_usage(error, "%s is steady, so there is nothing to resume", problem->info.name);
    problem_spec longer;
    TRY(match_saved_problem(&problem->spec, folder, extends, &longer, error));
    return (problem->search ? resume_search : resume_steps)(problem, &longer, folder, extends,
                                                            error);
}

steklov_status steklov_problem_save(steklov_problem *problem, const char *folder,
                                    const char *comments, steklov_error *error)
{
    RETURN_CALL(problem, error, save(problem, folder, comments, &call.explanation));
}

steklov_status steklov_problem_resume(steklov_problem *problem, const char *folder,
                                      steklov_error *error)
{
    RETURN_CALL(problem, error, resume(problem, folder, false, &call.explanation));
}

steklov_status steklov_problem_extend(steklov_problem *problem, const char *folder,
                                      steklov_error *error)
{
    RETURN_CALL(problem, error, resume(problem, folder, true, &call.explanation));
}
