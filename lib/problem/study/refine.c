/* A study of Steklov's own solver. If some unknowns have an exact solution, the others are left out
 * of its errors. */
#include "problem/gate/verdict.h"
#include "problem/study/level.h"
#include "problem/study/plan.h"
#include "problem/study/study.h"
#include "support/atomic_file.h"
#include "support/numbers.h"

/* A solution carries about this share of its size in rounding errors, whatever the resolution. */
static const double LEAST_ROUNDING = 2e-14;

typedef struct {
    problem_spec spec;
    level_request request; /* of its job */
    level_result result;
    size_t nodes;
    double *x, *y; /* of its nodes, if it has values */
} own_run;

typedef struct {
    study_state *state;
    study_plan plan;
    own_run *runs;
    convergence_series series; /* the step is dt, 1 / leaves, or 10^-p: its rate is digits a node */
    convergence_rules rules;

    double work, work_done; /* in nodes times steps */
    int current;            /* the run that is being solved here */
} own_study;

/* Whether any error needs the values of run k. */
static bool needs_values(const study_plan *plan, int k)
{
    return !plan->spec.has_exact || k == plan->middle || k == plan->levels;
}

/* ---- The errors ---- */

/* Whether unknown k counts. */
static bool is_measured(const problem_spec *spec, size_t k)
{
    return spec->unknowns[k].exact || !spec->has_exact;
}

/* *largest = the difference between two runs, over the nodes of the first. On one and the same mesh
 * the nodes are compared directly, which adds no rounding. */
static steklov_status distance(memory_pool *pool, const own_run *coarse, const own_run *fine,
                               const steklov_mesh *fine_mesh, double *largest, steklov_error *error)
{
    const problem_spec *spec = &fine->spec;
    const size_t length = coarse->result.length;
    const pool_mark mark = pool_here(pool);
    double *interpolated = pool_array(pool, length, sizeof *interpolated);
    *largest = 0;
    for (size_t k = 0; k < spec->names.count; k++) {
        const double *values = fine->result.values + k * fine->result.length;
        if (!is_measured(spec, k))
            continue;
        if (coarse->nodes != fine->nodes) {
            TRY(steklov_field_evaluate(fine_mesh, scalar_of(spec->reals), values, coarse->nodes,
                                       coarse->x, coarse->y, interpolated, error));
            values = interpolated;
        }
        *largest = fmax(*largest, largest_distance(spec->reals, coarse->nodes,
                                                   coarse->result.values + k * length, values));
    }
    pool_rewind(pool, mark);
    return STEKLOV_OK;
}

/* Passes on the remarks of run k. The first speaks for the data of all, and a coarse mesh is meant.
 */
static void pass_on_remarks(own_study *s, int k)
{
    const remark_list *remarks = &s->runs[k].result.remarks;
    for (size_t n = 0; n < remarks->count; n++) {
        const steklov_cause cause = remarks->items[n]->cause;
        const bool of_data = cause == STEKLOV_CAUSE_EXACT_SOLUTION ||
                             cause == STEKLOV_CAUSE_GROWING_MODES || cause == STEKLOV_CAUSE_TABLE ||
                             (cause == STEKLOV_CAUSE_STEP_SIZE && s->plan.kind == REFINE_TIME);
        if (cause == STEKLOV_CAUSE_ROUNDING || (k == 0 && of_data))
            findings_remark(s->state->found, remarks->items[n]);
    }
}

/* Takes from run k all that it tells about itself and the coarser ones. The mesh is its own, and
 * may be NULL if it has no values. */
static steklov_status measure(own_study *s, int k, const steklov_mesh *mesh, steklov_error *error)
{
    memory_pool *pool = s->state->found->scratch;
    const study_plan *plan = &s->plan;
    own_run *run = &s->runs[k];
    convergence_row *rows = s->series.rows;
    pass_on_remarks(s, k);
    if (needs_values(plan, k)) {
        const size_t bytes = (run->nodes = steklov_mesh_node_count(mesh)) * sizeof(double);
        run->x = memcpy(pool_array(pool, 1, bytes), steklov_mesh_x(mesh), bytes);
        run->y = memcpy(pool_array(pool, 1, bytes), steklov_mesh_y(mesh), bytes);
    }
    if (k == plan->levels && plan_ends_with_more_steps(plan)) {
        for (size_t u = 0; u < run->result.unknowns; u++)
            s->rules.floor = fmax(s->rules.floor, run->result.errors[u]);
        return STEKLOV_OK;
    }
    if (k == plan->levels)
        return distance(pool, &s->runs[plan->middle], run, mesh, &s->rules.floor, error);

    const bool finest = k == plan->levels - 1, has_exact = plan->spec.has_exact;
    for (size_t u = 0; u < run->result.unknowns; u++) {
        if (plan->spec.unknowns[u].exact && !(run->result.errors[u] <= rows[k].error))
            rows[k].error = run->result.errors[u];
        if (finest && is_measured(&plan->spec, u))
            s->rules.size = fmax(s->rules.size, run->result.largest[u]);
    }
    if (!has_exact && k > 0)
        TRY(distance(pool, &s->runs[k - 1], run, mesh, &rows[k - 1].gap, error));
    for (int coarser = 0; !has_exact && finest && coarser < k; coarser++)
        TRY(distance(pool, &s->runs[coarser], run, mesh, &rows[coarser].error, error));
    return STEKLOV_OK;
}

/* ---- The runs, one after the other ---- */

/* The work of a run. */
static double work_of(const problem_spec *spec)
{
    return estimated_nodes(spec) * fmax(spec->steps, 1);
}

/* The monitor of each run. */
static int show_progress(double t, const double *u, void *user)
{
    (void)u;
    own_study *s = user;
    const problem_spec *spec = &s->runs[s->current].spec;
    const double share = (t - spec->start) / (spec->end - spec->start);
    steklov_error unread;
    return findings_progress(s->state->found, (s->work_done + share * work_of(spec)) / s->work,
                             &unread) != STEKLOV_OK;
}

/* Solves and measures each run in this process. */
static steklov_status run_here(own_study *s, steklov_error *error)
{
    finding_list *found = s->state->found;
    for (int k = 0; k < s->plan.runs; k++) {
        steklov_problem **problem = &s->state->problem;
        steklov_problem_options text = plan_text(found->scratch, &s->plan, k);
        text.monitor = show_progress;
        text.monitor_user = s;
        text.no_estimate = true;
        s->current = k;
        TRY(findings_progress(found, s->work_done / s->work, error));
        TRY(steklov_problem_create(&text, problem, error));
        TRY(level_solve(found->scratch, *problem, needs_values(&s->plan, k), &s->runs[k].result,
                        error));
        TRY(measure(s, k, steklov_problem_get_info(*problem)->mesh, error));
        s->work_done += work_of(&s->runs[k].spec);
        steklov_problem_destroy(*problem);
        *problem = NULL;
    }
    return STEKLOV_OK;
}

/* ---- The runs as jobs ---- */

/* Writes the request of job k, whose stem is its path. */
static steklov_status prepare(void *user, size_t k, steklov_error *error)
{
    own_study *s = user;
    memory_pool *pool = s->state->found->scratch;
    job *j = &s->state->jobs.jobs[k];
    j->command = (word_list){0};
    for (const char *const *word = s->state->options.worker; *word; word++)
        words_append(pool, &j->command, *word);
    words_append(pool, &j->command, j->stem);
    return atomic_file_write(s->state->partial, strrchr(j->stem, '/') + 1, s->runs[k].request.bytes,
                             s->runs[k].request.length, error);
}

/* Reads the result of job k. */
static steklov_status collect(void *user, size_t k, steklov_error *error)
{
    own_study *s = user;
    return level_read(s->state->found->scratch, s->state->jobs.jobs[k].product, s->runs[k].request,
                      &s->runs[k].result, error);
}

/* Has each run solved by a job, unless one has been, and measures it on a mesh made here. */
static steklov_status run_as_jobs(own_study *s, steklov_error *error)
{
    study_state *state = s->state;
    const study_plan *plan = &s->plan;
    memory_pool *pool = state->found->scratch;
    if (!state->options.worker || !state->options.worker[0])
        return bad_usage(error, "to run its own levels as jobs, a study needs a worker");
    TRY(study_open_jobs(state, state->options.refine, (size_t)plan->runs, error));
    for (int k = 0; k < plan->runs; k++) {
        const steklov_problem_options text = plan_text(pool, plan, k);
        const bool is_level = k < plan->levels;
        job *j = &state->jobs.jobs[k];
        j->label = is_level ? pool_format(pool, "%s = %.0f", plan->count_name, plan_count(plan, k))
                            : s->rules.floor_name;
        j->stem = is_level ? pool_format(pool, "%s/%.0f", state->partial, plan_count(plan, k))
                           : pool_format(pool, "%s/crosswise", state->partial);
        j->product = level_result_path(pool, j->stem);
        s->runs[k].request = level_request_of(pool, &text, &s->runs[k].spec, needs_values(plan, k));
        j->ended = state->resumes && collect(s, (size_t)k, error) == STEKLOV_OK;
    }
    state->jobs.prepare = prepare;
    state->jobs.collect = collect;
    state->jobs.user = s;
    TRY(study_run_jobs(state, error));
    for (int k = 0; k < plan->runs; k++) {
        state->model = (problem_model){.spec = &s->runs[k].spec};
        if (needs_values(plan, k))
            TRY(model_open_mesh(&state->model, error));
        if (s->runs[k].result.length != state->model.length ||
            s->runs[k].result.unknowns != plan->spec.names.count)
            return fail_with(STEKLOV_FILE_ERROR, STEKLOV_CAUSE_DAMAGED, error,
                             "%s does not fit its mesh; remove it", state->jobs.jobs[k].product);
        TRY(measure(s, k, state->model.mesh, error));
        model_close(&state->model);
    }
    study_publish_jobs(state);
    return STEKLOV_OK;
}

/* ---- The findings ---- */

/* Names the likely causes, if order has been lost. */
static void explain_lost_order(const own_study *s)
{
    finding_list *found = s->state->found;
    const problem_spec *spec = &s->plan.spec;
    if (s->series.stalls && spec->has_exact)
        say(found, "Check that the exact solution solves this equation, with these conditions.\n");
    if (s->plan.kind != REFINE_TIME || s->series.stalls ||
        !(s->series.finest < spec->method.order - s->rules.tolerance))
        return;
    if (has_explicit_term(spec))
        say(found, "An explicit term can cause order reduction at a boundary: try --set "
                   "time.nonlinear=iterated\n");
    if (spec->formulation == STEKLOV_STAGE)
        say(found, "The stage form costs order with time-dependent boundary data: try --set "
                   "time.formulation=slope\n");
    const time_method *method = &spec->method;
    if (method->pair)
        say(found,
            "The pair has order %d, but stage order %d: stiff problems can reduce it to "
            "about %d.\n",
            method->order, method->pair->report.stage_order, method->pair->report.stage_order + 1);
    const int reduced = method->stages + (spec->formulation == STEKLOV_STAGE ? 1 : 2);
    if (method->stages > 0 && reduced < method->order)
        say(found,
            "Time-dependent boundary data hold %d stages to an order of about %d, below their full "
            "%d, and rough data can cost more.\n",
            method->stages, reduced, method->order);
}

/* Analyses the errors, and says what they show. */
static void tell_findings(own_study *s)
{
    finding_list *found = s->state->found;
    const study_plan *plan = &s->plan;
    const problem_spec *spec = &plan->spec;
    convergence_rules *rules = &s->rules;
    if (rules->floor < 1e2 * LEAST_ROUNDING * rules->size) {
        rules->floor = fmax(rules->floor, LEAST_ROUNDING * rules->size / 5);
        rules->floor_name = "rounding floor";
    }
    convergence_analyse(found->scratch, &s->series, rules);

    found->shown->resolution_name = plan->count_name;
    found->shown->error_name =
        spec->has_exact ? "largest error" : "largest difference from the finest run";
    say(found, "%s", problem_describe(found->scratch, spec));
    for (size_t k = 0; k < spec->names.count; k++)
        if (!is_measured(spec, k))
            say(found, "%s has no exact solution, and is left out of the errors.\n",
                spec->names.words[k]);
    if (spec->has_exact)
        say(found, "\nThe largest error against the exact solution:\n");
    else
        say(found,
            "\nThe largest difference from the run with %s = %.0f; rates are from those between "
            "neighbouring runs:\n",
            plan->count_name, plan_count(plan, plan->levels - 1));
    tell_series(found, &s->series, rules,
                (const char *[]){plan->count_name, "error", rules->unsettled ? "digits" : "order"});
    explain_lost_order(s);
    judge_series(found, &s->series, rules, s->state->options.expected);
}

steklov_status study_own_solver(study_state *state, steklov_error *error)
{
    finding_list *found = state->found;
    memory_pool *pool = found->scratch;
    const steklov_study_options *o = &state->options;
    own_study s = {.state = state};
    const study_plan *plan = &s.plan;
    TRY(plan_study(found, &state->text, o->refine, o->levels, &s.plan, error));
    found->shown->name = plan->spec.name;
    s.rules = (convergence_rules){FROM_STEKLOV, o->tolerance,
                                  .floor_name = plan->kind == REFINE_TIME ? "error in space"
                                                                          : "error in time",
                                  .fewest = plan->spec.has_exact || plan->levels > 3 ? 3 : 2,
                                  .unsettled = plan->kind == REFINE_P};
    s.series =
        (convergence_series){"", pool_array(pool, (size_t)plan->levels, sizeof(convergence_row)),
                             .count = (size_t)plan->levels - !plan->spec.has_exact};
    for (int k = 0; k < plan->levels; k++) {
        const double count = plan_count(plan, k);
        s.series.rows[k] =
            (convergence_row){count, .step = plan->kind == REFINE_P ? pow(10, -count) : 1 / count};
    }

    /* Every run is read first, so that one that is too large for here is refused at once. */
    s.runs = pool_array(pool, (size_t)plan->runs, sizeof *s.runs);
    for (int k = 0; k < plan->runs; k++) {
        const steklov_problem_options text = plan_text(pool, plan, k);
        TRY(problem_read(found->kept, pool, &text, &s.runs[k].spec, error));
        if (!o->launcher)
            TRY(require_room(&s.runs[k].spec, error));
        s.work += work_of(&s.runs[k].spec);
    }
    TRY(study_has_jobs(state) ? run_as_jobs(&s, error) : run_here(&s, error));
    tell_findings(&s);
    return STEKLOV_OK;
}
