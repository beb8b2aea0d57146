/* Start reading at search_run. */
#include "problem/adapt/search.h"

#include <math.h>

/* The shares of the limit on work at which the first trial, and any other, stop refining. */
static const double FIRST_HOLD = 0.15, LATER_HOLD = 0.7;

/* Without two trials there is no estimate, so they may have this much work whatever the limit. */
static const double LEAST_WORK = 20;

/* Lets the pools of all trials jump to where the present call's do. */
static void share_escape(accuracy_search *search)
{
    jmp_buf *escape = search->coarsest.store->pool->escape;
    for (size_t k = 0; k < KEPT_TRIALS + 2; k++) {
        trial_run *trial = k < 2 ? &search->detours[k] : &search->trials[k - 2];
        trial->pool.escape = trial->departure_pool.escape = escape;
    }
}

void search_begin(accuracy_search *search, const problem_spec *spec)
{
    search->coarsest = *spec;
    add_break_points(&search->coarsest, search->context.survey);
    for (size_t k = 0; k < MOST_TRIALS; k++)
        search->report_list[k] = &search->reports[k];
}

/* Runs the next trial, or the rest of it. */
static steklov_status run_trial(accuracy_search *search, steklov_error *error)
{
    trial_context *context = &search->context;
    trial_run *trial = &search->trials[search->done % KEPT_TRIALS];
    const problem_spec *spec = &search->coarsest;
    context->previous = search->done > 0 ? finished_trial(search, 0) : NULL;
    context->work_before = search->done > 0 ? search->reports[search->done - 1].work : 0;
    context->hold_at = (search->done == 0 ? FIRST_HOLD : LATER_HOLD) * spec->most_work;
    context->stop_at = search->done < 2 ? fmax(spec->most_work, LEAST_WORK) : spec->most_work;
    context->shifted.jitter = search->done % 2 ? JITTER : 0;
    if (search->is_under_way) {
        trial->now = trial->at_departure;
        return march_trial(context, trial, spec->end, error);
    }
    plan_trial(spec, context->previous, trial);
    share_escape(search);
    if (spec->steady)
        return run_steady_trial(context, trial, error);
    trial->spec.soft_step = soft_step_of(context, trial);
    TRY(depart_from_start(context, trial, error));
    search->is_under_way = true;
    return march_trial(context, trial, spec->end, error);
}

/* Judges the last finished trial, and reports it. */
static steklov_status judge_last(accuracy_search *search, steklov_error *error)
{
    trial_run *trial = finished_trial(search, 0);
    const trial_record *now = &trial->now;
    TRY(judge_trial(&search->context, search->done > 1 ? finished_trial(search, 1) : NULL, trial,
                    error));
    const double before = search->done > 1 ? search->reports[search->done - 2].work : 0;
    search->reports[search->done - 1] =
        (steklov_trial){.p = trial->spec.mesh.p,
                        .method = trial->spec.method.family,
                        .order = trial->spec.steady ? 0 : trial->spec.method.order,
                        .meshes = now->meshes,
                        .leaves = now->most_leaves,
                        .nodes = now->most_nodes,
                        .steps = trial->spec.steady ? 0 : now->counts.steps,
                        .work = before + now->work,
                        .estimate = trial->verdict.share};
    search->report_count = search->done;
    search->is_accurate =
        trial->verdict.share <= trial->spec.accuracy && trial->verdict.growths == 0;
    return STEKLOV_OK;
}

/* Ends the search short of its accuracy. A last trial that was held back counts only if it has
 * brought a better estimate. */
static steklov_status give_up(accuracy_search *search, steklov_cause cause,
                              const steklov_error *failure, steklov_error *error)
{
    const trial_run *last = finished_trial(search, 0);
    if (search->done > 2 && last->now.held_by && !last->now.is_blind &&
        last->verdict.share > finished_trial(search, 1)->verdict.share &&
        search->trials[search->done % KEPT_TRIALS].now.frame_count > 0) {
        search->done--;
        TRY(judge_last(search, error));
    }
    warn_of_miss(&search->context, finished_trial(search, 0), cause, failure);
    return STEKLOV_OK;
}

steklov_status search_check_probes(accuracy_search *search, steklov_error *error)
{
    const probe_points probes = search->context.probes;
    search->has_sound_probes = false;
    if (probes.count == 0)
        return STEKLOV_OK;
    trial_run rough = {.spec = search->coarsest};
    rough.spec.mesh.p = rough.spec.map[0] ? 40 : 16; /* for a curved side to be where it should */
    problem_model *m =
        stage_for(&search->context.stages[0], &search->context, &rough, (region_list){0});
    const steklov_status status = model_open_mesh(m, error);
    if (status != STEKLOV_OK) /* the first trial will say so, or find finer leaves */
        return STEKLOV_OK;
    double *values = pool_array(m->spec->store->scratch, probes.count, 2 * sizeof *values);
    TRY(steklov_field_evaluate(m->mesh, m->scalar, m->u, probes.count, probes.x, probes.y, values,
                               error));
    search->has_sound_probes = true;
    return STEKLOV_OK;
}

/* Takes the finished trials of an earlier run on to this one's end, the coarser one first. */
static steklov_status extend_trials(accuracy_search *search, steklov_error *error)
{
    trial_context *context = &search->context;
    for (size_t back = search->done < 2 ? search->done : 2; back-- > 0;) {
        trial_run *trial = finished_trial(search, back);
        if (is_complete(trial))
            continue;
        context_close(context);
        context->previous = back == 0 && search->done > 1 ? finished_trial(search, 1) : NULL;
        context->work_before = 0;
        context->hold_at = trial->now.work + LATER_HOLD * trial->spec.most_work;
        context->stop_at = trial->now.work + fmax(trial->spec.most_work, LEAST_WORK);
        trial->now = trial->at_departure;
        const double soft_step = soft_step_of(context, trial);
        trial->spec.soft_step = fmin(trial->spec.soft_step, soft_step);
        TRY(march_trial(context, trial, trial->spec.end, error));
        search->reports[search->done - 1 - back].steps = trial->now.counts.steps;
    }
    return STEKLOV_OK;
}

/* search_run, without its clearing up. */
static steklov_status climb(accuracy_search *search, steklov_error *error)
{
    if (!search->has_sound_probes)
        TRY(search_check_probes(search, error));
    TRY(extend_trials(search, error));
    for (;; search->done++, search->is_under_way = false) {
        context_close(&search->context);
        if (search->done > 0 && !search->is_under_way) {
            TRY(judge_last(search, error));
            if (search->is_accurate)
                return STEKLOV_OK;
            const steklov_cause cause = reason_to_stop(finished_trial(search, 0), search->done);
            if (cause != STEKLOV_CAUSE_NONE)
                return give_up(search, cause, NULL, error);
        }
        const pool_mark mark = pool_here(search->coarsest.store->scratch);
        const steklov_status status = run_trial(search, error);
        context_close(&search->context);
        pool_rewind(search->coarsest.store->scratch, mark);
        if (status == STEKLOV_OK)
            continue;
        const steklov_cause cause = steklov_error_cause(error);
        if (search->done == 0 || cause == STEKLOV_CAUSE_MONITOR || status == STEKLOV_BAD_INPUT)
            return status;
        search->is_under_way = false;
        warn_of_miss(&search->context, finished_trial(search, 0), cause,
                     cause == STEKLOV_CAUSE_LIMIT ? NULL : error);
        return STEKLOV_OK;
    }
}

steklov_status search_run(accuracy_search *search, steklov_error *error)
{
    if (search->is_over)
        return STEKLOV_OK;
    share_escape(search);
    const steklov_status status = climb(search, error);
    context_close(&search->context);
    TRY(status);
    trial_free(&search->trials[search->done % KEPT_TRIALS]);
    search->is_over = true;
    return STEKLOV_OK;
}

/* *frame = that of a finished trial at time t. Between snapshots it takes a detour from the one
 * before, with the trial's own meshes for a forecast. */
static steklov_status frame_at(accuracy_search *search, size_t back, double t,
                               const solution_frame **frame, steklov_error *error)
{
    const trial_run *trial = finished_trial(search, back);
    trial_run *detour = &search->detours[back];
    size_t k = trial->now.frame_count - 1;
    while (k > 0 && trial->now.frames[k].t > t + time_rounding(&trial->spec))
        k--;
    *frame = &trial->now.frames[k];
    if (trial->spec.steady || (*frame)->t >= t - time_rounding(&trial->spec))
        return STEKLOV_OK;
    trial_record *now = &detour->now;
    if (now->frame_count == 0 || now->frames[now->frame_count - 1].t != t) {
        context_close(&search->context);
        trial_free(detour);
        *detour = (trial_run){.tolerance = trial->tolerance, trial->spec, trial->now};
        share_escape(search);
        now->frame_count = now->need_count = 0;
        for (; now->frame_count <= k; now->frame_count++) {
            now->frames =
                pool_extend(&detour->pool, now->frames, now->frame_count, sizeof *now->frames);
            now->frames[now->frame_count] = trial->now.frames[now->frame_count];
        }
        depart_from_frame(now, k);
        detour->spec.record.names.count = 0; /* the series is the trial's */
        search->context.previous = trial;
        search->context.hold_at = search->context.stop_at = INFINITY;
        const steklov_status status = march_trial(&search->context, detour, t, error);
        context_close(&search->context);
        TRY(status);
    }
    *frame = &now->frames[now->frame_count - 1];
    return STEKLOV_OK;
}

steklov_status search_show(accuracy_search *search, staged_model *stage, double t,
                           steklov_error *error)
{
    const trial_run *trial = finished_trial(search, 0);
    const solution_frame *frame = NULL;
    TRY(frame_at(search, 0, t, &frame, error));
    if (search->detours[0].now.frame_count > 0) /* whose leaves may lie where the last one's did */
        model_close(&stage->model);
    return show_frame(stage, &search->context, trial, frame, error);
}

steklov_status search_show_mode(accuracy_search *search, size_t k, steklov_error *error)
{
    const trial_run *trial = finished_trial(search, 0);
    return show_frame(&search->shown, &search->context, trial, &trial->now.frames[k], error);
}

steklov_status search_estimate(accuracy_search *search, probe_points probes,
                               error_estimate *estimates, steklov_error *error)
{
    const trial_run *pair[2] = {NULL, NULL};
    const solution_frame *frames[2] = {NULL, NULL};
    for (size_t back = 0; back < 2 && back < search->done; back++) {
        pair[1 - back] = finished_trial(search, back);
        TRY(frame_at(search, back, search->shown.model.t, &frames[1 - back], error));
    }
    const steklov_status status =
        estimate_frame(&search->context, pair, frames, probes, estimates, error);
    context_close(&search->context);
    return status;
}

void search_close(accuracy_search *search)
{
    context_close(&search->context);
    model_close(&search->shown.model);
    for (size_t k = 0; k < KEPT_TRIALS; k++)
        trial_free(&search->trials[k]);
    for (size_t k = 0; k < 2; k++)
        trial_free(&search->detours[k]);
    search->done = search->report_count = 0;
    search->is_under_way = search->is_over = search->is_accurate = false;
}
