/* The calls of problem.h that solve a problem, and judge its solution. */
#include "problem/handle.h"
#include "problem/model/warnings.h"
#include "support/numbers.h"

#include <math.h>

steklov_status publish_solution(steklov_problem *problem, field_summary *summaries,
                                steklov_error *error)
{
    const problem_model *m = problem->model;
    problem->info.mesh = m->mesh;
    problem->info.mesh_options = &m->spec->mesh;
    problem->info.t = users_time(m->spec, m->t);
    for (size_t k = 0; k < problem->info.unknown_count; k++)
        problem->unknowns[k].values = model_field(m, k);
    for (size_t k = 0; k < problem->info.unknown_count; k++) {
        TRY(model_summarise(m, k, &summaries[k], error));
        problem->unknowns[k].largest = summaries[k].largest;
        problem->unknowns[k].error = summaries[k].error;
        problem->unknowns[k].estimate = problem->unknowns[k].range = NAN;
    }
    return STEKLOV_OK;
}

void skip_snapshots_before(steklov_problem *problem, double t)
{
    steklov_problem_info *info = &problem->info;
    info->next_snapshot = 0;
    while (info->next_snapshot < info->snapshot_count &&
           snapshot_time(&problem->spec, info->next_snapshot) < t)
        info->next_snapshot++;
}

/* Makes the model's present time an output time, unless it is the last one already, and judges the
 * run so far. */
static steklov_status record_output(steklov_problem *problem, steklov_error *error)
{
    const problem_model *m = problem->model;
    run_history *history = &problem->history;
    field_summary summaries[MOST_UNKNOWNS];
    if (!problem->search) /* whose trials have seen to this */
        TRY(require_balance(problem->model, error));
    TRY(publish_solution(problem, summaries, error));
    if (history->count == 0 || history->times[history->count - 1]->t != problem->info.t) {
        history_append(history, m->spec, summaries);
        keep_state(problem);
    }
    if (problem->search && !m->spec->steady)
        problem->series =
            series_until(finished_trial(problem->search, 0)->now.series, m->spec, m->t);
    else if (problem->series.count == 0)
        TRY(series_append(&problem->pools.kept, &problem->series, m, m->t, m->u, error));
    warn_of_tables(&problem->remarks, m);
    if (m->t == m->spec->end)
        warn_of_series(&problem->remarks, m->spec, problem->series);
    if (!problem->search)
        TRY(refuse_blow_up(history, m, error));
    skip_snapshots_before(problem, nextafter(m->t, INFINITY));
    return STEKLOV_OK;
}

/* Makes mode k the solution. */
static steklov_status publish_mode(steklov_problem *problem, size_t k, steklov_error *error)
{
    const problem_model *m = problem->model;
    field_summary summaries[MOST_UNKNOWNS];
    if (problem->search)
        TRY(search_show_mode(problem->search, k, error));
    else
        memcpy(m->u, problem->eigen.modes[k], m->spec->names.count * m->length * sizeof *m->u);
    return publish_solution(problem, summaries, error);
}

/* Finds the eigenvalues. The model then has only a mesh, for their modes. */
static steklov_status find_eigenvalues(steklov_problem *problem, steklov_error *error)
{
    problem_spec *spec = &problem->spec;
    if (problem->search) {
        TRY(search_run(problem->search, error));
        problem->eigen = finished_trial(problem->search, 0)->modes;
        return STEKLOV_OK;
    }
    const steklov_status status =
        solve_eigenvalues(&problem->shifted, spec, &problem->survey, &problem->remarks,
                          !problem->no_estimate, &problem->eigen, error);
    shifted_close(&problem->shifted);
    TRY(status);
    spec->reals = problem->eigen.reals;
    return model_open_mesh(problem->model, error);
}

/* The same, and shows them. */
static steklov_status open_eigenvalues(steklov_problem *problem, steklov_error *error)
{
    const problem_spec *spec = &problem->spec;
    TRY(find_eigenvalues(problem, error));
    const steklov_eigenvalue **list =
        pool_array(&problem->pools.kept, spec->eigenvalues, sizeof(const steklov_eigenvalue *));
    for (size_t k = 0; k < spec->eigenvalues; k++)
        list[k] = &problem->eigen.eigenvalues[k];
    problem->info.scalar = scalar_of(problem->eigen.reals);
    problem->info.eigenvalues = list;
    problem->info.eigenvalue_count = spec->eigenvalues;
    TRY(publish_mode(problem, 0, error));
    warn_of_tables(&problem->remarks, problem->model);
    return STEKLOV_OK;
}

steklov_status open_once(steklov_problem *problem, steklov_error *error)
{
    if (problem->info.mesh)
        return STEKLOV_OK;
    model_close(problem->model); /* an earlier try may have failed half way */
    if (problem->spec.eigenvalues)
        return open_eigenvalues(problem, error);
    if (problem->search) {
        TRY(search_run(problem->search, error));
        TRY(search_show(problem->search, &problem->search->shown, problem->spec.start, error));
    } else {
        TRY(model_open(problem->model, error));
        TRY(warn_of_data(problem->model, error));
    }
    return record_output(problem, error);
}

steklov_status require_idle(const steklov_problem *problem, steklov_error *error)
{
    if (problem->in_monitor)
        return bad_usage(error, "a problem's monitor may only save it, or get its info");
    return STEKLOV_OK;
}

steklov_status require_solution(const steklov_problem *problem, steklov_error *error)
{
    if (!problem->info.mesh)
        return bad_usage(error, "%s has no solution yet: solve or advance it first",
                         problem->info.name);
    return STEKLOV_OK;
}

steklov_status refuse_if_eigen(const steklov_problem *problem, const char *call,
                               steklov_error *error)
{
    if (problem->spec.eigenvalues)
        return bad_usage(error, "%s is not for an eigenvalue problem", call);
    return STEKLOV_OK;
}

steklov_status require_sound(const steklov_problem *problem, steklov_error *error)
{
    if (problem->breakdown != STEKLOV_OK)
        *error = problem->breakdown_error;
    return problem->breakdown;
}

/* Steps to t, and judges the solution there. If the monitor stops that, the solution stands where
 * the monitor last saw it. */
static steklov_status step_to(steklov_problem *problem, double t, steklov_error *error)
{
    if (problem->search) {
        TRY(search_show(problem->search, &problem->search->shown, t, error));
        return record_output(problem, error);
    }
    const steklov_status status = model_advance(problem->model, t, error);
    if (status == STEKLOV_OK)
        return record_output(problem, error);
    if (steklov_error_cause(error) == STEKLOV_CAUSE_MONITOR) {
        const steklov_error stopped = *error;
        field_summary summaries[MOST_UNKNOWNS];
        const double reached = model_statistics(problem->model).t;
        TRY(model_advance(problem->model, reached, error)); /* takes no step */
        TRY(publish_solution(problem, summaries, error));
        skip_snapshots_before(problem, problem->model->t - time_rounding(&problem->spec));
        *error = stopped;
    }
    return status;
}

/* Passes on a status, and keeps it if it says that the solution is of no use. */
static steklov_status note_breakdown(steklov_problem *problem, steklov_status status,
                                     const steklov_error *error)
{
    if (status == STEKLOV_DIVERGED || status == STEKLOV_NOT_CONVERGED) {
        problem->breakdown = status;
        problem->breakdown_error = *error;
    }
    return status;
}

/* steklov_problem_advance, within its guard. */
static steklov_status advance(steklov_problem *problem, double t, steklov_error *error)
{
    const steklov_problem_info *info = &problem->info;
    TRY(require_idle(problem, error));
    TRY(require_sound(problem, error));
    const problem_spec *spec = &problem->spec;
    const double rounding = time_rounding(spec), goal = users_time(spec, t);
    if (!info->steady &&
        !(goal >= users_time(spec, info->t) - rounding && goal <= spec->end + rounding))
        return bad_usage(error, "cannot advance to t = %g: %s stands at %g, and ends at %g", t,
                         info->name, info->t, info->end);
    TRY(open_once(problem, error));
    if (spec->eigenvalues)
        return STEKLOV_OK;
    if (problem->history.count == 0) /* after resuming at the start */
        TRY(record_output(problem, error));
    return note_breakdown(
        problem, step_to(problem, goal < spec->end - rounding ? goal : spec->end, error), error);
}

/* steklov_problem_estimate, within its guard. */
static steklov_status estimate(steklov_problem *problem, size_t count, const double *x,
                               const double *y, double *estimates, steklov_error *error)
{
    TRY(require_idle(problem, error));
    TRY(require_solution(problem, error));
    TRY(require_sound(problem, error));
    TRY(refuse_if_eigen(problem, "steklov_problem_estimate", error));
    if (count > 0 && !estimates)
        return bad_usage(error, "steklov_problem_estimate: estimates is NULL");
    if (!problem->can_estimate)
        problem_survey(problem, true);
    const estimate_request request = {problem->model, {count, x, y}, problem->companions};
    const size_t remarks_before = problem->remarks.count;
    error_estimate found[MOST_UNKNOWNS];
    if (count > 0 && (!x || (!y && problem->spec.dimension == 2)))
        return bad_usage(error, "steklov_problem_estimate: x or y is NULL");
    const steklov_status status =
        problem->search ? search_estimate(problem->search, request.probes, found, error)
                        : estimate_errors(&request, found, error);
    companions_close(problem->companions);
    TRY(note_breakdown(problem, status, error));
    if (problem->spec.listed_times && problem->remarks.count > remarks_before)
        remarks_add(&problem->remarks, false, STEKLOV_CAUSE_STEP_SIZE,
                    "the error of the run that was taken on stays; to mend that, start again");
    for (size_t k = 0; k < problem->info.unknown_count; k++) {
        problem->unknowns[k].estimate = found[k].sizes[0];
        problem->unknowns[k].range = found[k].range;
        doubt_exact_formula(problem->model, &problem->remarks, &problem->history, k, &found[k]);
        for (size_t n = 0; n < count; n++)
            estimates[k * count + n] = found[k].sizes[1 + n];
    }
    return STEKLOV_OK;
}

/* steklov_problem_solve, within its guard. */
static steklov_status solve(steklov_problem *problem, steklov_error *error)
{
    const steklov_problem_info *info = &problem->info;
    for (size_t k = info->next_snapshot; k < info->snapshot_count; k++)
        TRY(advance(problem, info->snapshot_times[k], error));
    TRY(require_idle(problem, error));
    if (problem->no_estimate || problem->spec.eigenvalues || !isnan(problem->unknowns[0].estimate))
        return STEKLOV_OK;
    return estimate(problem, 0, NULL, NULL, NULL, error);
}

/* steklov_problem_check, within its guard. */
static steklov_status check(steklov_problem *problem, size_t index, const steklov_check **result,
                            steklov_error *error)
{
    TRY(require_idle(problem, error));
    TRY(require_solution(problem, error));
    if (!result)
        return bad_usage(error, "steklov_problem_check: result is NULL");
    if (index >= problem->info.check_count)
        return bad_usage(error, "[check] has %zu lines, so none has the index %zu",
                         problem->info.check_count, index);
    *result = &problem->check;
    const value_check *line = &problem->spec.checks[index];
    if (!line->eigenvalue)
        return model_check(problem->model, line, &problem->check, error);
    if ((size_t)line->eigenvalue > problem->info.eigenvalue_count)
        return bad_usage(error, "[check] has %.60s, but only %zu eigenvalues were asked for",
                         line->name, problem->info.eigenvalue_count);
    problem->check = check_of_value(line, problem->eigen.eigenvalues[line->eigenvalue - 1].value);
    return STEKLOV_OK;
}

/* steklov_problem_select_mode, within its guard. */
static steklov_status select_mode(steklov_problem *problem, size_t index, steklov_error *error)
{
    TRY(require_solution(problem, error));
    if (index >= problem->info.eigenvalue_count)
        return bad_usage(error, "%s has %zu eigenvalues, so none has the index %zu",
                         problem->info.name, problem->info.eigenvalue_count, index);
    return publish_mode(problem, index, error);
}

/* steklov_problem_set_probes, within its guard. */
static steklov_status set_probes(steklov_problem *problem, probe_points probes,
                                 steklov_error *error)
{
    TRY(require_idle(problem, error));
    if (probes.count > 0 && (!probes.x || (!probes.y && problem->spec.dimension == 2)))
        return bad_usage(error, "steklov_problem_set_probes: x or y is NULL");
    if (problem->search && problem->info.mesh)
        return bad_usage(error, "the probes must be set before %s is solved", problem->info.name);
    if (!problem->search)
        return STEKLOV_OK;
    problem_set_probes(problem, probes);
    return search_check_probes(problem->search, error);
}

steklov_status refreshed(steklov_problem *problem, steklov_status status)
{
    problem_refresh_info(problem);
    return status;
}

steklov_status no_problem(steklov_error *error)
{
    return error ? bad_usage(error, "the problem is NULL") : STEKLOV_BAD_INPUT;
}

steklov_status steklov_problem_set_probes(steklov_problem *problem, size_t count, const double *x,
                                          const double *y, steklov_error *error)
{
    RETURN_CALL(problem, error,
                set_probes(problem, (probe_points){count, x, y}, &call.explanation));
}

steklov_status steklov_problem_solve(steklov_problem *problem, steklov_error *error)
{
    RETURN_CALL(problem, error, solve(problem, &call.explanation));
}

steklov_status steklov_problem_advance(steklov_problem *problem, double t, steklov_error *error)
{
    RETURN_CALL(problem, error, advance(problem, t, &call.explanation));
}

steklov_status steklov_problem_estimate(steklov_problem *problem, size_t count, const double *x,
                                        const double *y, double *estimates, steklov_error *error)
{
    RETURN_CALL(problem, error, estimate(problem, count, x, y, estimates, &call.explanation));
}

steklov_status steklov_problem_select_mode(steklov_problem *problem, size_t index,
                                           steklov_error *error)
{
    RETURN_CALL(problem, error, select_mode(problem, index, &call.explanation));
}

steklov_status steklov_problem_check(steklov_problem *problem, size_t index,
                                     const steklov_check **result, steklov_error *error)
{
    RETURN_CALL(problem, error, check(problem, index, result, &call.explanation));
}
