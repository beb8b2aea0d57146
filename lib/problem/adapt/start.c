/* How a trial in time begins, looks ahead, and passes over jumps in the data.
 *
 * A jump sets off a layer that is at first thinner than any leaf and faster than any step.
 * Diffusion forgets all but its moments, which Legendre nodes and Radau steps get right without
 * resolving it. So for a while after each jump, its *grace*, the leaves are not judged. */
#include "problem/adapt/trial.h"
#include "problem/model/sampling.h"

#include <math.h>

/* A mesh is to last for this many rounds of solves of the previous trial, about twice what its
 * factorizations cost. Without one, the data are looked at
 * for this share of the run. */
static const double ROUNDS_PER_MESH = 100, LOOK_AHEAD = 0.125;

/* The first trial starts with a step of at most this share of the run. */
static const double FIRST_SHARE = 0.1;

/* The soft step over the grace, and over the briefest pulse. */
static const double SOFT_SHARE = 0.1, PULSE_SHARE = 0.01;

/* The weight of a small leaf in the initial data: their errors count only by their moments. */
static const double DATA_POWER = 1.5;

/* An unknown that starts from rest is sure to reach this share of its last trial's range. */
static const double SURE_SHARE = 0.3;

/* A map seems to fold on leaves that are too wide for it. They are halved up to this often. */
enum { MOST_FOLDS = 3 };

/* The share of the time to the next snapshot that a grace lasts. A nonlinear law forgets less. */
static double grace_share(const trial_run *trial)
{
    const bool is_linear = trial->spec.has_operators && !has_term_h(&trial->spec);
    return pow(trial->tolerance, is_linear ? 0.25 : 0.6);
}

/* The time from t to the next snapshot; infinite after the last. */
static double until_snapshot(const problem_spec *spec, double t)
{
    for (int k = 0; spec->listed_times && k <= spec->snapshots; k++)
        if (spec->listed_times[k] > t + time_rounding(spec))
            return spec->listed_times[k] - t;
    const double share = (t + time_rounding(spec) - spec->start) / (spec->end - spec->start);
    const double next = floor(share * spec->snapshots) + 1;
    return next > spec->snapshots ? INFINITY : snapshot_time(spec, (size_t)next) - t;
}

bool is_in_grace(const trial_context *context, const trial_run *trial, double t)
{
    const stretch_list *steep = &context->survey->in_time;
    double jump = trial->spec.start;
    for (const steep_stretch *s = steep->items; s < steep->items + steep->count; s++)
        if (s->scale == 0 && s->at < t - time_rounding(&trial->spec))
            jump = fmax(jump, s->at);
    return t - jump < grace_share(trial) * until_snapshot(&trial->spec, jump);
}

/* Only Radau steps damp what such a step leaves. */
double soft_step_of(const trial_context *context, const trial_run *trial)
{
    const problem_spec *spec = &trial->spec;
    const stretch_list *steep = &context->survey->in_time;
    const double share = SOFT_SHARE * grace_share(trial);
    if (spec->method.family != STEKLOV_RADAU || spec->has_waves)
        return 0;
    double step = share * spec->step;
    for (const steep_stretch *s = steep->items; s < steep->items + steep->count; s++)
        step =
            fmin(step, s->scale > 0 ? PULSE_SHARE * s->scale : share * until_snapshot(spec, s->at));
    return step;
}

double add_forecast(const trial_context *context, const trial_run *trial, double t, double dt,
                    region_list *wishes)
{
    const problem_spec *spec = &trial->spec;
    if (!context->previous)
        return t + fmax(LOOK_AHEAD * (spec->end - spec->start), 2 * dt);
    const trial_record *before = &context->previous->now;
    double rounds = 0, horizon = t;
    for (const mesh_need *need = before->needs; need < before->needs + before->need_count; need++) {
        if (need->times.high <= t)
            continue;
        if (rounds >= ROUNDS_PER_MESH && horizon >= t + 2 * dt)
            return horizon;
        regions_append(spec->store->scratch, wishes, need->wishes);
        rounds += need->rounds * fmin((need->times.high - t) / width_of(need->times), 1);
        horizon = need->times.high;
    }
    return INFINITY;
}

/* The model's fields = the initial data, where those are finite. */
static void sample_initial_data(problem_model *m)
{
    const problem_spec *spec = m->spec;
    const steklov_points at = {
        m->nodes, spec->start, steklov_mesh_x(m->mesh), steklov_mesh_y(m->mesh), NULL, NULL};
    for (size_t n = 0, field = 0; n < 2 * spec->names.count; n++) {
        const unknown_spec *u = &spec->unknowns[n < spec->names.count ? n : n - spec->names.count];
        if (n >= spec->names.count && !u->is_wave)
            continue;
        const formula *data = n < spec->names.count ? u->initial : u->velocity;
        const double *values = data ? values_at(m, data, &at) : NULL;
        for (size_t i = 0; values && i < m->length; i++)
            m->u[field * m->length + i] = isfinite(values[i]) ? values[i] : 0;
        field++;
    }
}

/* Halves *leaves until they resolve the initial data, whose extents it finds. */
static steklov_status resolve_initial_data(trial_context *context, trial_run *trial,
                                           region_list *leaves, field_extent *extents,
                                           steklov_error *error)
{
    for (int folds = 0;;) {
        problem_model *m = stage_for(&context->stages[0], context, trial, *leaves);
        const steklov_status status = model_open_mesh(m, error);
        if (status != STEKLOV_OK && is_curable(status, error) && folds++ < MOST_FOLDS) {
            TRY(plan_leaves(m->spec, context->survey, all_halved(m->spec->store->scratch, *leaves),
                            NO_TIMES, leaves, error));
            continue;
        }
        TRY(status);
        sample_initial_data(m);
        mesh_marks marks = marks_begin(m, (probe_points){0}, DATA_POWER, trial->tolerance);
        for (size_t k = 0; k < field_count(m->spec); k++)
            extents[k] = empty_extent();
        TRY(mark_state(trial, m->u, true, extents, &marks, error));
        region_list finer = *leaves;
        if (worst_excess(&marks) > 10)
            TRY(plan_leaves(m->spec, context->survey, wishes_of(&marks, 10, false),
                            (interval){m->spec->start, m->spec->start}, &finer, error));
        if (finer.count == leaves->count || !may_refine(context, trial, finer.count, 0))
            return STEKLOV_OK;
        *leaves = finer;
    }
}

/* An unknown from rest is judged by the range that it will have. Any other goes by its range so
 * far, since its errors may grow with it. */
static void foresee_ranges(const trial_run *previous, const field_extent *initial,
                           trial_record *now)
{
    for (size_t k = 0; k < previous->spec.names.count; k++) {
        const bool is_at_rest = extent_range(&initial[k]) <= 1e-12 * extent_size(&initial[k]);
        now->least_range[k] = is_at_rest ? SURE_SHARE * extent_range(&previous->now.extents[k])
                                         : previous->now.least_range[k];
    }
    now->has_least_ranges = true;
}

void depart_from_frame(trial_record *now, size_t k)
{
    now->departure = now->frames[k];
    now->departure_step = k > 0 ? now->longest_step : now->first_step;
    now->horizon = now->frames[k].t;
}

steklov_status depart_from_start(trial_context *context, trial_run *trial, steklov_error *error)
{
    const problem_spec *spec = &trial->spec;
    trial_record *now = &trial->now;
    const double dt = context->previous
                          ? context->previous->now.first_step
                          : fmin(spec->first_step, FIRST_SHARE * (spec->end - spec->start));
    region_list wishes = {0}, leaves;
    field_extent initial[MOST_FIELDS];
    now->departure_step = fmin(dt, spec->step);
    now->horizon = add_forecast(context, trial, spec->start, now->departure_step, &wishes);
    TRY(plan_leaves(spec, context->survey, wishes, (interval){spec->start, now->horizon}, &leaves,
                    error));
    TRY(resolve_initial_data(context, trial, &leaves, initial, error));
    if (context->previous)
        foresee_ranges(context->previous, initial, now);
    for (size_t k = 0; k < field_count(spec); k++)
        now->extents[k] = empty_extent();
    now->departure = (solution_frame){.t = spec->start, regions_copy(&trial->pool, leaves)};
    return STEKLOV_OK;
}
