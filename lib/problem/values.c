/* The calls of problem.h that give values of the solution: at points or on a grid, now or earlier.
 */
#include "problem/handle.h"

#include <math.h>
#include <steklov/leaves.h>

void keep_state(steklov_problem *problem)
{
    const problem_model *m = problem->model;
    memory_pool *pool = &problem->pools.kept;
    if (!problem->keeps_states || problem->search || m->spec->steady)
        return;
    const size_t bytes = field_count(m->spec) * m->length * sizeof *m->u;
    double *copy = memcpy(pool_array(pool, bytes, 1), m->u, bytes);
    problem->states = pool_extend(pool, problem->states, problem->state_count, sizeof(kept_state));
    problem->states[problem->state_count++] = (kept_state){m->t, copy};
}

/* The monitor of steps that are taken again: the caller may only stop them. */
static int watch_again(double t, const double *u, void *user)
{
    const problem_model *original = user;
    (void)u;
    return original->monitor(t, NULL, original->monitor_user);
}

/* Takes the past model to time t: on from where it stands, or from a state or the start. */
static steklov_status step_again(steklov_problem *problem, kept_state from, double t,
                                 steklov_error *error)
{
    staged_model *past = &problem->past;
    problem_model *m = &past->model;
    past->unread = (remark_list){.pool = &problem->pools.scratch};
    if (!m->stepper) {
        model_close(m);
        *m = (problem_model){&problem->spec, &problem->survey,
                             &past->unread,  watch_again,
                             problem->model, .soft_step = problem->model->soft_step};
        TRY(model_open_equations(m, error));
        memcpy(m->least_range, problem->model->least_range, sizeof m->least_range);
        m->has_least_ranges = true;
    }
    if (!m->stepper || m->t > t || m->t < from.t)
        TRY(model_start_steps(m, from.t, from.t > problem->spec.start ? from.u : NULL, error));
    return model_advance(m, t, error);
}

/* *view = a model that holds the solution at the user's time, until the next such call. */
static steklov_status model_at(steklov_problem *problem, double time, problem_model *view,
                               steklov_error *error)
{
    TRY(require_idle(problem, error));
    TRY(require_solution(problem, error));
    const problem_spec *spec = &problem->spec;
    const double t = users_time(spec, time), rounding = time_rounding(spec);
    *view = *problem->model;
    if (spec->steady || fabs(t - view->t) <= rounding)
        return STEKLOV_OK;
    if (!(t >= spec->start - rounding && t < view->t))
        return bad_usage(error, "%s has been solved from t = %g to %g, and not at %g", spec->name,
                         problem->info.start, problem->info.t, time);
    kept_state from = {.t = spec->start};
    for (size_t k = 0; k < problem->state_count && problem->states[k].t <= t + rounding; k++)
        from = problem->states[k];
    if (from.u && from.t >= t - rounding) {
        view->u = from.u;
        return STEKLOV_OK;
    }
    const steklov_status status = problem->search
                                      ? search_show(problem->search, &problem->past, t, error)
                                      : step_again(problem, from, fmax(t, spec->start), error);
    if (status == STEKLOV_OK)
        *view = problem->past.model;
    else
        model_close(&problem->past.model);
    return status;
}

/* values = the named field at the points. An unknown's own name comes before a derivative's. */
static steklov_status evaluate_field(const problem_model *m, const char *field, probe_points points,
                                     double *values, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    memory_pool *scratch = spec->store->scratch;
    for (symbol_kind symbol = SYMBOL_U; symbol <= SYMBOL_U + spec->dimension; symbol++)
        for (size_t k = 0; k < spec->names.count; k++)
            if (same_text(field,
                          pool_format(scratch, "%s%s", spec->names.words[k], symbol_names[symbol])))
                return model_evaluate(m, k, symbol, points.count, points.x, points.y, values,
                                      error);
    return bad_input(STEKLOV_CAUSE_NAME, error,
                     "%s has no field '%.60s'; its unknowns are %s, each alone or with _x%s",
                     spec->name, field ? field : "", words_join(scratch, &spec->names, ", "),
                     spec->dimension == 2 ? " or _y" : "");
}

/* steklov_problem_evaluate_at, within its guard. */
static steklov_status evaluate(steklov_problem *problem, const char *field, double t,
                               probe_points points, double *values, steklov_error *error)
{
    problem_model view;
    TRY(model_at(problem, t, &view, error));
    return evaluate_field(&view, field, points, values, error);
}

/* The box around the domain, from many points on the edges of its blocks or of its map. */
static plane_box domain_box(const problem_spec *spec)
{
    const steklov_axis *x = &spec->mesh.x, *y = &spec->mesh.y;
    if (!is_mapped(spec))
        return (plane_box){{{x->from, x->to}, {y->from, y->to}}};
    const size_t edges = 4 * (spec->domain ? spec->domain->blocks.count : 1);
    const size_t parts = spec->domain ? 32 : 3600;
    const formula_program *map =
        spec->domain ? NULL : program_compile(spec->store, 1, 2, spec->map);
    plane_box box = {{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
    for (size_t n = 0; n < edges * (parts + 1); n++) {
        const size_t edge = n % edges, step = n / edges;
        const double across = (double)(edge % 2), along = (double)step / (double)parts;
        const double r = edge % 4 < 2 ? across : along, s = edge % 4 < 2 ? along : across;
        const double own[2] = {(1 - r) * x->from + r * x->to, (1 - s) * y->from + s * y->to};
        double at[2] = {0, 0};
        if (spec->domain)
            block_position(spec->domain, edge / 4, 2 * r - 1, 2 * s - 1, at);
        else if (program_run(map,
                             &(steklov_state){.at = &(steklov_points){1, .x = own, .y = own + 1}},
                             (double *[]){at, at + 1}))
            longjmp(*spec->store->scratch->escape, 1);
        for (size_t d = 0; d < 2; d++)
            box.along[d] = including(box.along[d], at[d]);
    }
    return box;
}

/* values = the field at the points (x[i], y), or NaN outside. A curved side is known through its
 * nodes, to p / 2 digits or more. */
static steklov_status evaluate_row(const problem_model *m, const char *field, size_t count,
                                   const double *x, double y, double *values, steklov_error *error)
{
    memory_pool *scratch = m->spec->store->scratch;
    const size_t reals = m->spec->reals;
    const double slack =
        is_mapped(m->spec) ? fmax(pow(10, -m->spec->mesh.p / 2.0), 1e-8) : INFINITY;
    size_t *leaves = pool_array(scratch, count, sizeof *leaves), inside = 0;
    double *across = pool_array(scratch, count, 2 * sizeof *across);
    double *xs = pool_array(scratch, count, sizeof *xs),
           *ys = pool_array(scratch, count, sizeof *ys);
    for (size_t i = 0; i < count; i++)
        ys[i] = y;
    TRY(steklov_mesh_locate(m->mesh, count, x, ys, leaves, across, error));
    for (size_t i = 0; i < count; i++) {
        if (fmax(fabs(across[2 * i]), fabs(across[2 * i + 1])) > 1 + slack)
            leaves[i] = STEKLOV_NONE;
        if (leaves[i] != STEKLOV_NONE)
            xs[inside++] = x[i];
    }
    TRY(evaluate_field(m, field, (probe_points){inside, xs, ys}, values, error));
    for (size_t i = count; i-- > 0;) {
        inside -= leaves[i] != STEKLOV_NONE;
        for (size_t part = 0; part < reals; part++)
            values[reals * i + part] =
                leaves[i] == STEKLOV_NONE ? NAN : values[reals * inside + part];
    }
    return STEKLOV_OK;
}

/* steklov_problem_evaluate_grid, within its guard. */
static steklov_status evaluate_grid(steklov_problem *problem, const char *field, double t,
                                    const size_t counts[2], double *const axes[2], double *values,
                                    steklov_error *error)
{
    const problem_spec *spec = &problem->spec;
    problem_model view;
    TRY(model_at(problem, t, &view, error));
    const bool is_plane = spec->dimension == 2;
    if (!axes[0] || !values || (!axes[1] && is_plane))
        return bad_usage(error, "steklov_problem_evaluate_grid: x, y or values is NULL");
    if (spec->dimension == 1 && counts[1] != 1)
        return bad_usage(error, "%s is in 1D, so its grid has one row", spec->name);
    if (counts[0] < 2 || counts[1] < spec->dimension)
        return bad_usage(error, "a grid needs two points or more along each axis of the domain");
    if (width_of(problem->box.along[0]) == 0)
        problem->box = domain_box(spec);
    for (size_t d = 0; d < 1U + is_plane; d++)
        for (size_t i = 0; i < counts[d]; i++) {
            const interval span = problem->box.along[d];
            const double step = width_of(span) / (double)(counts[d] - 1);
            axes[d][i] = i + 1 < counts[d] ? span.low + (double)i * step : span.high;
        }
    for (size_t j = 0; j < counts[1]; j++) {
        const pool_mark mark = pool_here(spec->store->scratch);
        TRY(evaluate_row(&view, field, counts[0], axes[0], is_plane ? axes[1][j] : 0,
                         values + view.spec->reals * counts[0] * j, error));
        pool_rewind(spec->store->scratch, mark);
    }
    return STEKLOV_OK;
}

steklov_status steklov_problem_evaluate(steklov_problem *problem, const char *field, size_t count,
                                        const double *x, const double *y, double *values,
                                        steklov_error *error)
{
    return steklov_problem_evaluate_at(problem, field, problem ? problem->info.t : 0, count, x, y,
                                       values, error);
}

steklov_status steklov_problem_evaluate_at(steklov_problem *problem, const char *field, double t,
                                           size_t count, const double *x, const double *y,
                                           double *values, steklov_error *error)
{
    RETURN_CALL(
        problem, error,
        evaluate(problem, field, t, (probe_points){count, x, y}, values, &call.explanation));
}

steklov_status steklov_problem_evaluate_grid(steklov_problem *problem, const char *field, double t,
                                             size_t nx, size_t ny, double *x, double *y,
                                             double *values, steklov_error *error)
{
    const size_t counts[] = {nx, ny};
    double *const axes[] = {x, y};
    RETURN_CALL(problem, error,
                evaluate_grid(problem, field, t, counts, axes, values, &call.explanation));
}
