/* Makes a problem from its text, and says what is known of it. */
#include "problem/eigen/arnoldi.h"
#include "problem/handle.h"
#include "problem/options.h"
#include "support/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Gives a step its row of the series. A run that has begun again loses its earlier rows. */
static void record_step(steklov_problem *problem, double t, const double *u)
{
    time_series *series = &problem->series;
    const size_t steps = model_statistics(problem->model).steps;
    steklov_error unread;
    series->count = series->count < steps ? series->count : steps;
    /* The points were found at the start, so this can fail only for want of memory. */
    if (series_append(&problem->pools.kept, series, problem->model, t, u, &unread) != STEKLOV_OK)
        longjmp(*problem->pools.kept.escape, 1);
}

/* The monitor of all runs: records the solution's own steps, and hands each to the caller's, in the
 * caller's locale. */
static int watch_step(double t, const double *u, void *user)
{
    steklov_problem *problem = user;
    if (u)
        record_step(problem, t, u);
    if (!problem->monitor)
        return 0;
    problem_refresh_info(problem);
    problem->in_monitor = true;
    const locale_t plain = uselocale(problem->pools.callers_locale);
    const int code = problem->monitor(users_time(&problem->spec, t), u, problem->monitor_user);
    uselocale(plain);
    problem->in_monitor = false;
    return code;
}

/* Sets the unknowns of the info, as yet without values. */
static void list_unknowns(steklov_problem *problem)
{
    const problem_spec *spec = &problem->spec;
    memory_pool *pool = &problem->pools.kept;
    const size_t count = spec->names.count;
    const steklov_unknown **pointers = pool_array(pool, count, sizeof(const steklov_unknown *));
    problem->unknowns = pool_array(pool, count, sizeof *problem->unknowns);
    for (size_t k = 0; k < count; k++) {
        const unknown_spec *u = &spec->unknowns[k];
        problem->unknowns[k] = (steklov_unknown){.name = spec->names.words[k],
                                                 .has_exact = u->exact != NULL,
                                                 .largest = NAN,
                                                 .error = NAN,
                                                 .estimate = NAN,
                                                 .range = NAN};
        pointers[k] = &problem->unknowns[k];
    }
    problem->info.unknown_count = count;
    problem->info.unknowns = pointers;
}

void problem_list_snapshots(steklov_problem *problem)
{
    const problem_spec *spec = &problem->spec;
    const size_t count = (size_t)spec->snapshots + 1;
    double *times = pool_array(&problem->pools.kept, count, sizeof *times);
    for (size_t k = 0; k < count; k++)
        times[k] = users_time(spec, snapshot_time(spec, k));
    problem->info.snapshot_count = count;
    problem->info.snapshot_times = times;
}

/* Sets all of the info that follows from the text. */
static void describe(steklov_problem *problem)
{
    const problem_spec *spec = &problem->spec;
    memory_pool *pool = &problem->pools.kept;
    problem->info = (steklov_problem_info){
        .name = spec->name,
        .description = problem_describe(pool, spec),
        .dimension = (int)spec->dimension,
        .steady = spec->steady,
        .scalar = scalar_of(spec->reals),
        .mesh_options = &spec->mesh,
        .check_count = spec->check_count,
        .start = users_time(spec, spec->start),
        .end = users_time(spec, spec->end),
        .tolerance = spec->tolerance,
        .steps = spec->steps,
        .order = spec->method.order,
        .formulation = spec->formulation,
        .t = users_time(spec, spec->start),
        .statistics = &problem->statistics,
        .accuracy = spec->accuracy,
        .essence = pool_format(pool, "%s%s", spec->essence,
                               spec->method.pair ? spec->method.pair->digits : ""),
        .grid = {spec->grid[0], spec->grid[1]},
        .record_count = spec->record.names.count,
        .record_names = spec->record.names.words};
    problem_list_snapshots(problem);
    list_unknowns(problem);
}

void problem_set_probes(steklov_problem *problem, probe_points probes)
{
    const problem_spec *spec = &problem->spec;
    const record_spec *record = &spec->record;
    const size_t most = probes.count + spec->check_count + record->measure_count;
    double *x = pool_array(&problem->pools.kept, most, sizeof *x);
    double *y = pool_array(&problem->pools.kept, most, sizeof *y);
    size_t count = 0;
    for (; count < probes.count; count++) {
        x[count] = probes.x[count];
        y[count] = spec->dimension == 2 ? probes.y[count] : 0;
    }
    for (const value_check *line = spec->checks; line < spec->checks + spec->check_count; line++)
        if (line->symbol) {
            x[count] = line->point[0];
            y[count++] = line->point[1];
        }
    for (size_t k = 0; k < record->measure_count; k++)
        if (record->measures[k].kind == AT_POINT) {
            x[count] = record->measures[k].point[0];
            y[count++] = record->measures[k].point[1];
        }
    problem->search->context.probes = (probe_points){count, x, y};
}

/* Sets up the search for the accuracy. */
static void begin_search(steklov_problem *problem)
{
    accuracy_search *search = problem->search = pool_array(&problem->pools.kept, 1, sizeof *search);
    search->context.survey = &problem->survey;
    search->context.remarks = &problem->remarks;
    search->context.monitor = problem->own_model.monitor;
    search->context.monitor_user = problem;
    search_begin(search, &problem->spec);
    problem->model = &search->shown.model;
    problem->info.trials = search->report_list;
    problem_set_probes(problem, (probe_points){0});
}

/* Reads the text into a handle that is all zero. */
static steklov_status build(steklov_problem *problem, const steklov_problem_options *given,
                            steklov_error *error)
{
    const problem_spec *spec = &problem->spec;
    steklov_problem_options options;
    TRY(read_problem_options(given, &options, error));
    if (options.eigenvalues > MOST_EIGENVALUES)
        return bad_usage(error, "%zu eigenvalues are more than the limit of %d",
                         options.eigenvalues, MOST_EIGENVALUES);
    if (options.eigenvalues > 0)
        TRY(require_arpack(error));
    TRY(problem_read(&problem->pools.kept, &problem->pools.scratch, &options, &problem->spec,
                     error));
    TRY(require_room(spec, error));
    problem->remarks = (remark_list){.pool = &problem->pools.kept};
    for (size_t k = 0; k < spec->notes.count; k++)
        remarks_add(&problem->remarks, false, STEKLOV_CAUSE_NAME, spec->notes.words[k]);
    for (size_t k = 0; k < spec->warnings.count; k++)
        remarks_add(&problem->remarks, true, STEKLOV_CAUSE_COEFFICIENT, spec->warnings.words[k]);
    problem_survey(problem, !options.no_estimate || spec->accuracy > 0);
    problem->no_estimate = options.no_estimate;
    problem->keeps_states = options.keep_snapshots;
    problem->monitor = options.monitor;
    problem->monitor_user = options.monitor_user;
    problem->model = &problem->own_model;
    problem->own_model = (problem_model){spec, &problem->survey, &problem->remarks, watch_step,
                                         .monitor_user = problem};
    describe(problem);
    if (spec->accuracy > 0)
        begin_search(problem);
    problem_refresh_info(problem);
    return STEKLOV_OK;
}

/* The same, within its guard. */
static steklov_status build_guarded(steklov_problem *problem,
                                    const steklov_problem_options *options, steklov_error *error)
{
    RETURN_GUARDED(&problem->pools, error, build(problem, options, &call.explanation));
}

steklov_status steklov_problem_create(const steklov_problem_options *options,
                                      steklov_problem **problem, steklov_error *error)
{
    steklov_error unread;
    error = error ? error : &unread;
    if (!problem)
        return bad_usage(error, "steklov_problem_create: problem is NULL");
    *problem = NULL;
    steklov_problem *fresh = calloc(1, sizeof *fresh);
    if (!fresh)
        return out_of_memory(error);
    const steklov_status status = build_guarded(fresh, options, error);
    if (status == STEKLOV_OK)
        *problem = fresh;
    else
        steklov_problem_destroy(fresh);
    return status;
}

void steklov_problem_destroy(steklov_problem *problem)
{
    if (!problem)
        return;
    companions_close(problem->companions);
    shifted_close(&problem->shifted);
    if (problem->search)
        search_close(problem->search);
    model_close(&problem->own_model);
    model_close(&problem->past.model);
    pool_free(&problem->pools.kept);
    free(problem);
}

void problem_survey(steklov_problem *problem, bool for_estimate)
{
    problem->survey = survey_data(&problem->spec, for_estimate, 5e7); /* about a second's worth */
    problem->can_estimate = for_estimate;
}

void problem_refresh_info(steklov_problem *problem)
{
    problem->info.remark_count = problem->remarks.count;
    problem->info.remarks = problem->remarks.items;
    problem->info.output_count = problem->history.count;
    problem->info.series_length = problem->series.count;
    problem->info.series = problem->series.rows;
    problem->statistics = model_statistics(problem->model);
    if (problem->search) {
        accuracy_search *search = problem->search;
        problem->info.trial_count = search->report_count;
        problem->info.is_accurate = search->is_accurate;
        if (search->is_over) {
            const trial_run *last = finished_trial(search, 0);
            problem->statistics = last->now.counts;
            problem->info.order = last->spec.method.order;
            problem->info.tolerance = last->spec.tolerance;
        }
        problem->statistics.size = sizeof problem->statistics;
    }
    problem->statistics.t = users_time(&problem->spec, problem->statistics.t);
}

const steklov_problem_info *steklov_problem_get_info(const steklov_problem *problem)
{
    return &problem->info;
}
