/* What a large estimate is due to: divergence, rounding, the mesh or the step. */
#include "problem/estimate/advice.h"
#include "problem/estimate/estimator.h"

/* A solution that outgrows a finer one by this factor has diverged. */
static const double DIVERGED = 1e6;

/* The step is to blame, or is in part, if its error alone is this share of the estimate. */
static const double MOSTLY = 0.5, PARTLY = 0.15;

/* An error this many times its estimate casts doubt on the exact formula. */
static const double FAR_ABOVE = 30;

steklov_status refuse_divergence(const estimator *e, steklov_error *error)
{
    const problem_spec *spec = e->m->spec;
    if (!e->finest || spec->steady || is_hidden_in_space(&e->hidden))
        return STEKLOV_OK;
    const char *advice = has_fixed_steps_with_h(spec)
                             ? "The steps are too long for the explicit or iterated terms: take "
                               "more, or give a tolerance in their place."
                             : "Raise p or add leaves, or set nodes = legendre.";
    if (spec->method.pair && !spec->method.pair->report.a_stable)
        advice = "Take a pair that is A-stable.";
    for (size_t k = 0; k < e->unknowns; k++) {
        const double size = model_unknown_statistics(&e->finest->model, k).largest;
        if (size > 0 && e->size[k] > DIVERGED * size)
            return fail_with(STEKLOV_DIVERGED, STEKLOV_CAUSE_BLOW_UP, error,
                             "the solution diverged: %s has grown to %.2g, where shorter steps on "
                             "a finer mesh stay below %.2g. %s",
                             spec->names.words[k], e->size[k], 1.05 * size, advice);
    }
    return STEKLOV_OK;
}

/* *gaps = those to a run on the same nodes with the finest companion's steps, which leave the error
 * in time alone; NULL if there is none. */
static steklov_status find_time_errors(estimator *e, solution_gap **gaps, steklov_error *error)
{
    *gaps = NULL;
    if (e->m->spec->steady || !e->finest || largest_share(e) <= LARGE_SHARE)
        return STEKLOV_OK;
    companion_run *runs = e->request->companions;
    companion_run *spare = e->finest == &runs[0] ? &runs[1] : &runs[0];
    return compare_with(e, spare, controlled_problem(e->m, e->finest_tolerance), 0, gaps, error);
}

/* Warns that the estimate of unknown k is large, and says what is to blame. */
static void warn_of_estimate(const estimator *e, size_t k, const solution_gap *in_time)
{
    const problem_model *m = e->m;
    memory_pool *scratch = m->spec->store->scratch;
    const double worst = worst_of(e, e->estimates[k].sizes), range = e->estimates[k].range;
    const double step_part = in_time ? worst_of(e, in_time[k].sizes) / worst : 0;
    const bool is_unclear = !in_time && !m->spec->steady;
    const bool is_step = step_part > MOSTLY || (is_unclear && e->has_lost_waves);
    const char *mesh = mesh_advice(m, &e->hidden, k, e->largest_at[k]);
    const char *step = m->spec->steady ? "" : step_advice(m, &e->hidden);
    steklov_cause cause = is_hidden_in_space(&e->hidden) ? STEKLOV_CAUSE_UNRESOLVED_DATA
                                                         : STEKLOV_CAUSE_UNRESOLVED_SOLUTION;
    const char *blame = pool_format(scratch, "The mesh is to blame.%s", mesh);
    if (is_rounding(e, k)) {
        cause = STEKLOV_CAUSE_ROUNDING;
        blame = pool_format(scratch, "Rounding is to blame.%s",
                            rounding_advice(m, k, e->size[k], range));
    } else if (is_step && !has_moving_edge(&e->hidden)) {
        cause = STEKLOV_CAUSE_STEP_SIZE;
        blame = pool_format(scratch, "The step is to blame.%s", step);
    } else if (step_part > PARTLY || is_unclear) {
        blame = pool_format(scratch, "%s.%s%s",
                            is_unclear ? "The mesh or the step is to blame"
                                       : "The mesh is to blame, and in part the step",
                            mesh, step);
    }
    warn(m->remarks, cause, "%s may be off by %.2g, and its range is %.2g. %s",
         m->spec->names.words[k], worst, range, blame);
}

steklov_status warn_of_estimates(estimator *e, steklov_error *error)
{
    solution_gap *in_time = NULL;
    TRY(find_time_errors(e, &in_time, error));
    for (size_t k = 0; k < e->unknowns; k++)
        if (worst_of(e, e->estimates[k].sizes) > LARGE_SHARE * e->estimates[k].range &&
            !e->is_noise[k])
            warn_of_estimate(e, k, in_time);
    return STEKLOV_OK;
}

void doubt_exact_formula(const problem_model *m, remark_list *remarks, const run_history *history,
                         size_t k, const error_estimate *estimate)
{
    const field_summary *last = history->count > 0 ? &history->times[history->count - 1][k] : NULL;
    if (last && last->t == users_time(m->spec, m->t) && isfinite(estimate->sizes[0]) &&
        last->error > fmax(LARGE_SHARE * estimate->range, FAR_ABOVE * estimate->largest))
        warn(remarks, STEKLOV_CAUSE_LARGE_ERROR,
             "the error of %s is far above its estimate, so its exact formula may be no smooth "
             "solution of this equation with these conditions",
             m->spec->names.words[k]);
}

void warn_of_no_estimate(const estimator *e)
{
    const problem_model *m = e->m;
    const char *opening = "the error cannot be estimated, so the result may be wrong.";
    if (e->hidden.sliver) {
        warn(m->remarks, STEKLOV_CAUSE_NO_ESTIMATE, "%s%s", opening,
             sliver_advice(m, e->hidden.sliver));
        return;
    }
    const char *mesh = is_hidden_in_space(&e->hidden) ? mesh_advice(m, &e->hidden, 0, NULL) : "";
    const char *step = e->hidden.pulse ? step_advice(m, &e->hidden) : "";
    const char *reason = m->survey->unsure ? "A formula has more fine detail than can be searched."
                                           : pool_format(m->spec->store->scratch,
                                                         "A second run to compare with failed: %s",
                                                         e->obstacle.message);
    warn(m->remarks, STEKLOV_CAUSE_NO_ESTIMATE, "%s%s%s %s", opening, mesh, step, reason);
}
