/* A trial in time, whose mesh follows the solution. Start reading at march_trial.
 *
 * Each step is marked. One that the leaves do not resolve is taken back, and the run goes on from
 * the last *good* state on a finer mesh. From time to time a review brings in what the previous
 * trial needed next, and merges the leaves behind a front. */
#include "problem/adapt/trial.h"
#include "problem/model/warnings.h"

#include <math.h>

/* Steps between two reviews; the most in one grace; and failures in a row. */
enum { REVIEW_INTERVAL = 16, MOST_GRACE_STEPS = 100, MOST_FAILURES = 24 };

/* A failure without a leaf to blame halves all of them, and counts as this many: in 1D, in 2D. */
static const size_t BLIND_FAILURES[] = {6, 10};

/* A new mesh also halves the leaves above this excess, which would soon call for another. Above the
 * second, if the old one has not lasted for this many rounds of solves. */
static const double ALSO_HALVED = 0.2, HALVED_EARLY = 0.04, FEW_ROUNDS = 40;

/* A mesh with less than this share of the leaves is worth new factorizations. */
static const double WORTH_MERGING = 0.6;

/* The steps depart anew after this much work, so that a checkpoint has something to go on from. */
static const double WORK_BETWEEN_DEPARTURES = 20;

/* The steps on one mesh. Its arrays live in the scratch pool. */
typedef struct {
    trial_context *context;
    trial_run *trial;
    problem_model *m;
    double goal;
    size_t length; /* of a state */

    mesh_marks marks;       /* of the states since the last review */
    double reviewed;        /* the time of that */
    double rounds;          /* of solves by then */
    size_t steps, unjudged; /* good ones since then; and those since the last good one */
    double good_t, good_dt, *good, *latest;

    region_list next;      /* the leaves to go on with, once the monitor has stopped the steps */
    steklov_status status; /* or why it has stopped them */
    steklov_error error;
} march_leg;

/* The work on this mesh so far. */
static double leg_work(const march_leg *leg)
{
    return work_of_counts(leg->m->spec, (double)leg->m->nodes, model_statistics(leg->m));
}

/* The solves on this mesh so far, over the factorizations that a step needs. */
static double leg_rounds(const march_leg *leg)
{
    const problem_spec *spec = leg->m->spec;
    const double shifts = spec->reals == 2 ? spec->method.stages : ceil(spec->method.stages / 2.0);
    return (double)model_statistics(leg->m).solves / fmax(shifts, 1);
}

/* Notes what the good steps since the last review have needed. */
static void close_need(march_leg *leg)
{
    if (leg->steps > 0)
        add_need(leg->trial, &leg->marks, (interval){leg->reviewed, leg->good_t},
                 leg_rounds(leg) - leg->rounds);
    leg->rounds = leg_rounds(leg);
    leg->reviewed = leg->good_t;
    leg->steps = 0;
}

/* *leaves = those for the marks, and for the forecast from the good state to *horizon. */
static steklov_status plan_ahead(const march_leg *leg, region_list wishes, double *horizon,
                                 region_list *leaves, steklov_error *error)
{
    region_list all = {0};
    regions_append(leg->m->spec->store->scratch, &all, wishes);
    *horizon = add_forecast(leg->context, leg->trial, leg->good_t, leg->good_dt, &all);
    return plan_leaves(leg->m->spec, leg->context->survey, all, (interval){leg->good_t, *horizon},
                       leaves, error);
}

/* *is_finer = whether the wishes ask for any leaf to be halved. */
static steklov_status asks_for_more(const march_leg *leg, region_list wishes, bool *is_finer,
                                    steklov_error *error)
{
    region_list both = {0}, leaves;
    regions_append(leg->m->spec->store->scratch, &both, wishes);
    regions_append(leg->m->spec->store->scratch, &both, leg->marks.leaves);
    TRY(plan_leaves(leg->m->spec, leg->context->survey, both, NO_TIMES, &leaves, error));
    *is_finer = leaves.count > leg->marks.leaves.count;
    return STEKLOV_OK;
}

/* Sets the next leaves after a state that these do not resolve, unless there can be no finer. Only
 * a mesh that has brought the run forward may lose leaves, so this ends. */
static steklov_status plan_repair(march_leg *leg, steklov_error *error)
{
    trial_record *now = &leg->trial->now;
    bool is_finer = false;
    TRY(asks_for_more(leg, wishes_of(&leg->marks, 1, false), &is_finer, error));
    if (!is_finer) {
        marks_give_up(&leg->marks);
        now->is_spent = true;
        return STEKLOV_OK;
    }
    region_list leaves;
    double horizon = 0;
    const bool has_advanced = leg->good_t > now->departure.t;
    const bool is_early = has_advanced && leg_rounds(leg) < FEW_ROUNDS;
    TRY(plan_ahead(leg, wishes_of(&leg->marks, is_early ? HALVED_EARLY : ALSO_HALVED, has_advanced),
                   &horizon, &leaves, error));
    if (may_refine(leg->context, leg->trial, leaves.count, leg_work(leg))) {
        leg->next = leaves;
        now->horizon = horizon;
    }
    return STEKLOV_OK;
}

/* Sets the next leaves if the forecast needs finer ones, or far fewer would do. */
static steklov_status review(march_leg *leg, bool is_due, steklov_error *error)
{
    trial_record *now = &leg->trial->now;
    const pool_mark mark = pool_here(leg->m->spec->store->scratch);
    const double threshold = now->held_by ? INFINITY : ALSO_HALVED;
    region_list leaves;
    double horizon = 0;
    bool is_finer = false;
    TRY(plan_ahead(leg, wishes_of(&leg->marks, INFINITY, true), &horizon, &leaves, error));
    if (is_due)
        TRY(asks_for_more(leg, leaves, &is_finer, error));
    const bool is_far_coarser =
        (double)leaves.count < WORTH_MERGING * (double)leg->marks.leaves.count &&
        leg->goal - leg->good_t > REVIEW_INTERVAL * leg->good_dt / 2;
    if (is_due || is_far_coarser)
        now->horizon = horizon;
    if (is_finer || is_far_coarser)
        return plan_ahead(leg, wishes_of(&leg->marks, threshold, true), &horizon, &leg->next,
                          error);
    close_need(leg);
    marks_clear(&leg->marks);
    pool_rewind(leg->m->spec->store->scratch, mark);
    if (leg_work(leg) > WORK_BETWEEN_DEPARTURES)
        leg->next = leg->marks.leaves;
    return STEKLOV_OK;
}

/* Makes a state the good one, and keeps it if it is a snapshot. */
static void accept(march_leg *leg, double t, const double *u, const field_extent *extents)
{
    const problem_spec *spec = leg->m->spec;
    trial_record *now = &leg->trial->now;
    if (now->frame_count == 0) { /* so the first mesh has stood the test */
        add_frame(leg->trial, spec->start, now->departure.leaves, leg->length, leg->good);
        now->first_step = leg->unjudged > 0 ? now->first_step : t - spec->start;
    }
    if (leg->unjudged == 0)
        now->longest_step = fmax(now->longest_step, t - leg->good_t);
    memcpy(now->extents, extents, field_count(spec) * sizeof *extents);
    memcpy(leg->good, u, leg->length * sizeof *u);
    leg->good_t = t;
    leg->good_dt = model_statistics(leg->m).dt;
    leg->steps += 1 + leg->unjudged;
    leg->unjudged = now->failures = 0;
    const double due = snapshot_time(spec, now->frame_count);
    if (t >= due - fmin(time_rounding(spec), leg->good_dt / 4))
        add_frame(leg->trial, due, now->departure.leaves, leg->length, u);
}

/* Marks the leaves by a state, and widens `extents`. They start as those of the good states. */
static steklov_status mark(march_leg *leg, const double *u, field_extent *extents,
                           steklov_error *error)
{
    const trial_record *now = &leg->trial->now;
    for (size_t k = 0; k < field_count(leg->m->spec); k++) {
        extents[k] = now->extents[k];
        if (now->frame_count == 0)
            widen_extent(&extents[k], leg->m, leg->good + k * leg->m->length);
    }
    return mark_state(leg->trial, u, false, extents, &leg->marks, error);
}

/* Judges one step. It may set the next leaves. */
static steklov_status judge_step(march_leg *leg, double t, const double *u, steklov_error *error)
{
    const trial_context *context = leg->context;
    trial_record *now = &leg->trial->now;
    TRY(tell_monitor(context, t, error));
    if (context->work_before + now->work + leg_work(leg) > context->stop_at)
        return fail_with(STEKLOV_NOT_CONVERGED, STEKLOV_CAUSE_LIMIT, error,
                         "the limit on work was reached at t = %g, with steps of %.1e",
                         users_time(leg->m->spec, t), model_statistics(leg->m).dt);
    if (now->frame_count == 0 && leg->unjudged == 0)
        now->first_step = t - leg->good_t;
    if (leg->unjudged < MOST_GRACE_STEPS && is_in_grace(context, leg->trial, t)) {
        memcpy(leg->latest, u, leg->length * sizeof *u);
        leg->unjudged++;
        return series_append(&leg->trial->pool, &now->series, leg->m, t, u, error);
    }
    field_extent extents[MOST_FIELDS];
    TRY(mark(leg, u, extents, error));
    if (!now->held_by && worst_excess(&leg->marks) > 1)
        TRY(plan_repair(leg, error));
    if (leg->next.count > 0) {
        if (now->frame_count == 0)
            leg->good_dt = now->first_step;
        return STEKLOV_OK;
    }
    accept(leg, t, u, extents);
    TRY(series_append(&leg->trial->pool, &now->series, leg->m, t, u, error));
    now->excess = fmax(now->excess, worst_excess(&leg->marks));
    const bool is_due = t + leg->good_dt > now->horizon + time_rounding(leg->m->spec);
    const bool is_last = t >= leg->goal - time_rounding(leg->m->spec);
    return !is_last && (is_due || leg->steps >= REVIEW_INTERVAL) ? review(leg, is_due, error)
                                                                 : STEKLOV_OK;
}

/* The stepper's monitor. */
static int watch_leg(double t, const double *u, void *user)
{
    march_leg *leg = user;
    leg->status = judge_step(leg, t, u, &leg->error);
    return leg->status != STEKLOV_OK || leg->next.count > 0;
}

/* Starts the steps from the trial's departure. */
static steklov_status start_leg(march_leg *leg, staged_model *stage, steklov_error *error)
{
    trial_record *now = &leg->trial->now;
    problem_model *m = leg->m;
    memory_pool *scratch = m->spec->store->scratch;
    leg->marks = marks_begin(m, leg->context->probes, WEIGHT_POWER, leg->trial->tolerance);
    leg->length = field_count(m->spec) * m->length;
    leg->good = pool_array(scratch, leg->length, sizeof(double));
    leg->latest = pool_array(scratch, leg->length, sizeof(double));
    leg->reviewed = leg->good_t = now->departure.t;
    leg->good_dt = stage->spec.first_step = now->departure_step;
    if (now->departure.u && now->departure.length != leg->length)
        return bad_input(STEKLOV_CAUSE_DAMAGED, error, "a saved solution does not fit its mesh");
    if (now->departure.u)
        memcpy(leg->good, now->departure.u, leg->length * sizeof(double));
    double *weights = pool_array(scratch, leg->marks.leaves.count, sizeof *weights);
    for (size_t k = 0; k < leg->marks.leaves.count; k++)
        weights[k] = fmin(leg->marks.marks[k].weight, 1);
    m->leaf_weights = weights;
    m->monitor = watch_leg;
    m->monitor_user = leg;
    m->has_least_ranges = now->has_least_ranges;
    for (size_t k = 0; k < m->spec->names.count; k++)
        m->least_range[k] = fmax(now->least_range[k], extent_range(&now->extents[k]));
    TRY(model_start_steps(m, now->departure.t, now->departure.u, error));
    memcpy(leg->good, m->u, leg->length * sizeof(double));
    memcpy(leg->latest, m->u, leg->length * sizeof(double));
    if (now->frame_count == 0) {
        now->series = (time_series){0};
        TRY(series_append(&leg->trial->pool, &now->series, m, m->t, m->u, error));
    }
    if (now->has_least_ranges)
        return STEKLOV_OK;
    memcpy(now->least_range, m->least_range, sizeof now->least_range);
    now->has_least_ranges = true;
    m->remarks = leg->context->remarks;
    return warn_of_data(m, error);
}

/* Sets the next leaves after the steps have failed, or passes on the failure. */
static steklov_status plan_cure(march_leg *leg, steklov_status status, steklov_error *error)
{
    trial_run *trial = leg->trial;
    if (steklov_error_cause(error) == STEKLOV_CAUSE_GROWING_MODES && !trial->spec.mesh.conforming) {
        trial->spec.mesh.conforming = true;
        return plan_leaves(&trial->spec, leg->context->survey, leg->marks.leaves, NO_TIMES,
                           &leg->next, error);
    }
    if (!is_curable(status, error) || ++trial->now.failures > MOST_FAILURES)
        return status;
    const steklov_error failure = *error;
    field_extent extents[MOST_FIELDS];
    TRY(mark(leg, leg->unjudged > 0 ? leg->latest : leg->good, extents, error));
    if (worst_excess(&leg->marks) > 1)
        TRY(plan_repair(leg, error));
    if (leg->next.count == 0) {
        trial->now.failures += BLIND_FAILURES[trial->spec.dimension - 1];
        TRY(plan_leaves(&trial->spec, leg->context->survey,
                        all_halved(trial->spec.store->scratch, leg->marks.leaves), NO_TIMES,
                        &leg->next, error));
    }
    *error = failure;
    return trial->now.failures <= MOST_FAILURES &&
                   may_refine(leg->context, trial, leg->next.count, leg_work(leg))
               ? STEKLOV_OK
               : status;
}

/* Opens the other stage on the next leaves, and makes the good state there the departure. */
static steklov_status move_on(march_leg *leg, staged_model *stage, steklov_error *error)
{
    trial_run *trial = leg->trial;
    const problem_model *old = leg->m;
    solution_frame next = {.t = leg->good_t, regions_copy(&trial->pool, leg->next)};
    problem_model *m = stage_for(stage, leg->context, trial, next.leaves);
    TRY(model_open_equations(m, error));
    const size_t fields = field_count(m->spec);
    for (size_t k = 0; k < fields && trial->now.frame_count > 0; k++)
        TRY(steklov_field_remap(old->mesh, m->scalar, leg->good + k * old->length, m->mesh,
                                m->u + k * m->length, error));
    memory_pool fresh = {.escape = trial->pool.escape};
    if (trial->now.frame_count > 0) {
        next.length = fields * m->length;
        next.u =
            memcpy(pool_array(&fresh, next.length, sizeof *m->u), m->u, next.length * sizeof *m->u);
    }
    pool_free(&trial->departure_pool);
    trial->departure_pool = fresh;
    trial->now.departure = next;
    trial->now.series = series_until(trial->now.series, m->spec, next.t);
    trial->now.departure_step = leg->good_dt;
    return STEKLOV_OK;
}

/* Keeps the state at a goal that is no snapshot, and finishes the trial. */
static steklov_status arrive(march_leg *leg, steklov_error *error)
{
    trial_run *trial = leg->trial;
    const trial_record *now = &trial->now;
    if (now->frame_count == 0 || now->frames[now->frame_count - 1].t != leg->goal)
        add_frame(trial, leg->goal, now->departure.leaves, leg->length, leg->m->u);
    trial->now.counts.t = leg->goal;
    trial->now.counts.dt = leg->good_dt;
    return finish_trial(trial, leg->m, error);
}

steklov_status march_trial(trial_context *context, trial_run *trial, double goal,
                           steklov_error *error)
{
    memory_pool *scratch = trial->spec.store->scratch;
    const pool_mark mark = pool_here(scratch);
    trial->at_departure = trial->now;
    TRY(model_open_equations(
        stage_for(&context->stages[0], context, trial, trial->now.departure.leaves), error));
    for (size_t side = 0;; side = 1 - side) {
        march_leg leg = {context, trial, &context->stages[side].model, .goal = goal};
        steklov_status status = start_leg(&leg, &context->stages[side], error);
        if (status == STEKLOV_OK)
            status = model_advance(leg.m, goal, error);
        if (leg.status != STEKLOV_OK)
            *error = leg.error;
        else if (status != STEKLOV_OK && leg.next.count == 0)
            leg.status = plan_cure(&leg, status, error);
        count_model(trial, leg.m, model_statistics(leg.m));
        TRY(leg.status);
        close_need(&leg);
        if (status == STEKLOV_OK)
            return arrive(&leg, error);
        TRY(move_on(&leg, &context->stages[1 - side], error));
        model_close(leg.m);
        pool_rewind(scratch, mark);
        trial->at_departure = trial->now;
    }
}
