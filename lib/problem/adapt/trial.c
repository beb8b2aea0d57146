/* What the trials of all kinds of problem do alike. */
#include "problem/adapt/trial.h"

#include "problem/estimate/hidden.h"
#include "problem/estimate/traits.h"
#include "support/machine.h"

#include <float.h>
#include <math.h>

/* A tail may be this many times the tolerance: the error is about the coefficient after it.
 * Steps that damp no ripples would chase them, and so need smaller ones. */
static const double TAIL_OVER_ERROR = 8, UNDAMPED_TAIL = 2;

/* The share of a field's size that rounding leaves in a tail. */
static const double TAIL_ROUNDING = 200 * DBL_EPSILON;

/* Two trials round differently, so their gap shows the rounding, unless by chance. This share of
 * the cautious model covers that. */
static const double ROUNDING_SHARE = 0.1;

/* Nodes times solves in about a second. Dense leaves cost more, and so do complex ones. */
static const double WORK_PER_SECOND = 4e7, DENSE_COST = 2.5, COMPLEX_COST = 2;

/* A mesh must leave room for about this many solves and factorizations: steady, and in time. */
static const steklov_stepper_statistics LEAST_COUNTS[] = {{.solves = 10, .factorizations = 3},
                                                          {.solves = 300, .factorizations = 20}};

void trial_free(trial_run *trial)
{
    pool_free(&trial->pool);
    pool_free(&trial->departure_pool);
    *trial = (trial_run){0};
}

void context_close(trial_context *context)
{
    for (size_t k = 0; k < 2; k++)
        model_close(&context->stages[k].model);
    shifted_close(&context->shifted);
}

problem_model *stage_for(staged_model *stage, const trial_context *context, const trial_run *trial,
                         region_list leaves)
{
    model_close(&stage->model);
    stage->spec = trial->spec;
    stage->spec.mesh.regions = leaves.items;
    stage->spec.mesh.region_count = leaves.count;
    stage->unread = (remark_list){.pool = trial->spec.store->scratch};
    stage->model = (problem_model){&stage->spec, context->survey, .remarks = &stage->unread};
    return &stage->model;
}

steklov_status show_frame(staged_model *stage, const trial_context *context, const trial_run *trial,
                          const solution_frame *frame, steklov_error *error)
{
    problem_model *m = &stage->model;
    if (!m->u || m->equations || stage->spec.mesh.regions != frame->leaves.items)
        TRY(model_open_mesh(stage_for(stage, context, trial, frame->leaves), error));
    if (frame->length != field_count(m->spec) * m->length)
        return bad_input(STEKLOV_CAUSE_DAMAGED, error, "a saved solution does not fit its mesh");
    memcpy(m->u, frame->u, frame->length * sizeof *m->u);
    m->t = frame->t;
    return STEKLOV_OK;
}

void add_frame(trial_run *trial, double t, region_list leaves, size_t length, const double *u)
{
    trial_record *now = &trial->now;
    double *copy = memcpy(pool_array(&trial->pool, length, sizeof *u), u, length * sizeof *u);
    now->frames = pool_extend(&trial->pool, now->frames, now->frame_count, sizeof *now->frames);
    now->frames[now->frame_count++] = (solution_frame){t, leaves, length, copy};
}

void add_need(trial_run *trial, const mesh_marks *marks, interval times, double rounds)
{
    trial_record *now = &trial->now;
    region_list wishes = {0};
    regions_append(trial->spec.store->scratch, &wishes, wishes_of(marks, INFINITY, true));
    regions_append(trial->spec.store->scratch, &wishes, deeper_corners(marks));
    now->needs = pool_extend(&trial->pool, now->needs, now->need_count, sizeof *now->needs);
    now->needs[now->need_count++] = (mesh_need){times, rounds, regions_copy(&trial->pool, wishes)};
}

field_extent empty_extent(void)
{
    return (field_extent){{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
}

void widen_extent(field_extent *extent, const problem_model *m, const double *field)
{
    for (size_t part = 0; part < m->spec->reals; part++) {
        interval values = extent->parts[part];
        for (size_t i = part; i < m->length; i += m->spec->reals) {
            values.low = field[i] < values.low ? field[i] : values.low;
            values.high = field[i] > values.high ? field[i] : values.high;
        }
        extent->parts[part] = values;
    }
}

double extent_range(const field_extent *extent)
{
    return fmax(0, fmax(width_of(extent->parts[0]), width_of(extent->parts[1])));
}

double extent_size(const field_extent *extent)
{
    const interval *parts = extent->parts;
    return fmax(0, fmax(fmax(parts[0].high, -parts[0].low), fmax(parts[1].high, -parts[1].low)));
}

/* What field k may leave in a tail. An unknown that is not judged, or a velocity, matters only by
 * its means over leaves, which have twice its digits. */
static tail_limit limit_for(const trial_run *trial, const problem_model *m, size_t k,
                            const field_extent *extent)
{
    const problem_spec *spec = m->spec;
    const double range = extent_range(extent), noise = TAIL_ROUNDING * extent_size(extent);
    if (k >= spec->names.count)
        return (tail_limit){sqrt(trial->tolerance) / 100 * range, 100 * noise, true};
    const double share = spec->unknowns[k].is_judged ? trial->tolerance : sqrt(trial->tolerance);
    const double shaken =
        m->stepper ? model_unknown_statistics(m, k).noise * (spec->end - spec->start) : 0;
    const bool damps = spec->steady || spec->method.family == STEKLOV_RADAU;
    return (tail_limit){(damps ? TAIL_OVER_ERROR : UNDAMPED_TAIL) * share *
                            fmax(range, trial->now.least_range[k]),
                        noise + 10 * shaken + ROUNDING_SHARE * m->rounding[k],
                        !spec->has_operators && !spec->general->rows[k].flux[0]};
}

steklov_status mark_state(const trial_run *trial, const double *u, bool is_data,
                          field_extent *extents, mesh_marks *marks, steklov_error *error)
{
    const problem_model *m = marks->m;
    for (size_t k = 0; k < field_count(m->spec); k++) {
        widen_extent(&extents[k], m, u + k * m->length);
        tail_limit limit = limit_for(trial, m, k, &extents[k]);
        limit.may_jump |= is_data;
        TRY(marks_add_field(marks, m->scalar, u + k * m->length, limit, error));
    }
    return STEKLOV_OK;
}

double work_of_counts(const problem_spec *spec, double nodes, steklov_stepper_statistics counts)
{
    const double work = solve_work(spec, nodes, counts) + factor_work(spec, nodes, counts);
    const bool is_dense = is_mapped(spec) || counts.jacobians > 0;
    const bool is_complex = spec->reals == 2 || (!spec->steady && spec->method.stages > 1);
    return work * (is_dense ? DENSE_COST : 1) * (is_complex ? COMPLEX_COST : 1) / WORK_PER_SECOND;
}

void count_model(trial_run *trial, const problem_model *m, steklov_stepper_statistics counts)
{
    trial_record *now = &trial->now;
    now->work += work_of_counts(m->spec, (double)m->nodes, counts);
    now->counts.steps += counts.steps;
    now->counts.rejections += counts.rejections;
    now->counts.landings += counts.landings;
    now->counts.solves += counts.solves;
    now->counts.factorizations += counts.factorizations;
    now->counts.evictions += counts.evictions;
    now->counts.jacobians += counts.jacobians;
    now->meshes++;
    if (m->nodes > now->most_nodes) {
        now->most_nodes = m->nodes;
        now->most_leaves = steklov_mesh_leaf_count(m->mesh);
    }
}

bool may_refine(const trial_context *context, trial_run *trial, size_t leaves, double more_work)
{
    problem_spec spec = trial->spec;
    spec.mesh.region_count = leaves;
    steklov_stepper_statistics counts = LEAST_COUNTS[!spec.steady];
    counts.jacobians = !spec.has_operators;
    const double frames = (spec.snapshots + 1) * estimated_nodes(&spec) *
                          (double)(field_count(&spec) * spec.reals * sizeof(double));
    const double work = trial->now.work + more_work + context->work_before +
                        work_of_counts(&spec, estimated_nodes(&spec), counts);
    if (3 * (estimated_bytes(&spec) + frames) >
        fmin(machine_memory(), machine_address_space_left()))
        trial->now.held_by = STEKLOV_CAUSE_MEMORY;
    else if (work > context->hold_at)
        trial->now.held_by = STEKLOV_CAUSE_LIMIT;
    return trial->now.held_by == STEKLOV_CAUSE_NONE;
}

bool is_curable(steklov_status status, const steklov_error *error)
{
    const steklov_cause cause = steklov_error_cause(error);
    return status == STEKLOV_DIVERGED || status == STEKLOV_NOT_CONVERGED ||
           (status == STEKLOV_SINGULAR && cause != STEKLOV_CAUSE_ROUNDING) ||
           cause == STEKLOV_CAUSE_BACKWARD_DIFFUSION || cause == STEKLOV_CAUSE_NOT_ELLIPTIC ||
           cause == STEKLOV_CAUSE_MAP;
}

steklov_status finish_trial(trial_run *trial, problem_model *m, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    hidden_data hidden;
    TRY(find_hidden(m, &hidden, error));
    trial->now.has_edge = has_ragged_edge(&hidden);
    trial->now.is_blind =
        m->survey->unsure || hidden.sliver ||
        (trial->now.held_by && is_hidden_in_space(&hidden) && !trial->now.has_edge);
    for (size_t k = 0; k < spec->names.count && !spec->eigenvalues; k++) {
        const double size = extent_size(&trial->now.extents[k]);
        TRY(rounding_error(m, k, size, &trial->now.rounding[k], error));
        trial->now.rounding[k] *= ROUNDING_SHARE;
        trial->now.is_noise[k] =
            size < 10 * model_unknown_statistics(m, k).noise * (m->t - spec->start);
        if (!spec->has_operators && spec->general->rows[k].flux[0] && spec->unknowns[k].is_judged &&
            !trial->now.is_noise[k] && !trial->now.held_by)
            TRY(find_tear(m, k,
                          fmax(extent_range(&trial->now.extents[k]), sqrt(DBL_EPSILON) * size),
                          trial->tolerance, &trial->now.is_torn, error));
    }
    trial->now.is_blind |= trial->now.is_torn;
    return spec->eigenvalues ? STEKLOV_OK : require_balance(m, error);
}

steklov_status tell_monitor(const trial_context *context, double t, steklov_error *error)
{
    const int code = context->monitor ? context->monitor(t, NULL, context->monitor_user) : 0;
    return code == 0 ? STEKLOV_OK
                     : fail_with(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR, error,
                                 "the monitor returned %d", code);
}
