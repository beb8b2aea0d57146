/* What the gap between two trials says of the finer, and when to give up. */
#include "problem/adapt/search.h"

#include <float.h>
#include <math.h>

/* The caution of find_gaps. */
static const double CAUTION = 0.3;

/* A trial is as a rule some tens of times better than the one before, so their gap covers its
 * error. It may be little better if it could not refine as it wished, if nodes fall across an edge
 * at random, or at a singular point. The gap then counts this many times. */
static const double SLOW_FACTOR = 3;

/* Where the coarser trial was better than it had to be, the finer may be no better. So no estimate
 * is below this share of the tolerance. */
static const double LEAST_SHARE = 0.01;

/* Two trials round differently. They may agree by chance, but hardly to within this factor. */
static const double MOST_LUCK = 30;

/* A range grows if it is this many times that of the coarser trial. */
static const double GROWING = 1.15;

/* An estimate has stalled if it is above this share of the one before. */
static const double STALLED = 0.5;

/* Growths or stalls in a row that end the search. */
enum { MOST_GROWTHS = 2, MOST_STALLS = 2 };

/* The factor between a trial's gap and its estimate. */
static double factor_of(const trial_run *trial)
{
    if (trial->now.is_blind)
        return INFINITY;
    return trial->now.held_by || trial->now.is_spent || trial->now.has_edge ? SLOW_FACTOR : 1;
}

/* The range of unknown k, or its size if it is constant but for rounding. */
static double range_of(const trial_run *trial, size_t k)
{
    const double range = extent_range(&trial->now.extents[k]);
    const double size = extent_size(&trial->now.extents[k]);
    return range <= fmin(100 * trial->now.rounding[k] + 1e-12 * size, 1e-7 * size) ? size : range;
}

/* gaps = those between the two frames, on the mesh of the second. */
static steklov_status compare_frames(trial_context *context, const trial_run *const pair[2],
                                     const solution_frame *const frames[2], probe_points probes,
                                     solution_gap *gaps, steklov_error *error)
{
    for (size_t n = 0; n < 2; n++)
        TRY(show_frame(&context->stages[n], context, pair[n], frames[n], error));
    const problem_model *coarser = &context->stages[0].model, *finer = &context->stages[1].model;
    problem_model moved = *finer;
    moved.u = pool_array(finer->spec->store->scratch, finer->spec->names.count,
                         finer->length * sizeof *moved.u);
    for (size_t k = 0; k < finer->spec->names.count; k++)
        TRY(steklov_field_transfer(coarser->mesh, finer->scalar, model_field(coarser, k),
                                   finer->mesh, moved.u + k * finer->length, error));
    return find_gaps(&moved, finer, probes, CAUTION, gaps, error);
}

/* The largest break point over its distance from the next. Each is rounded like any number. */
static double thinness(const problem_spec *spec)
{
    double most = 0;
    for (size_t d = 0; d < spec->dimension; d++) {
        const steklov_axis *axis = d ? &spec->mesh.y : &spec->mesh.x;
        for (size_t k = 1; k < axis->break_count; k++)
            most = fmax(most, fabs(axis->breaks[k]) / (axis->breaks[k] - axis->breaks[k - 1]));
    }
    return most;
}

/* The rounding in unknown k: by the model, as far as the gap allows, and what all trials share. */
static double rounding_of(const trial_run *trial, size_t k, double gap)
{
    const field_extent *extent = &trial->now.extents[k];
    return fmin(trial->now.rounding[k], MOST_LUCK * gap) +
           DBL_EPSILON * (4 * extent_size(extent) + thinness(&trial->spec) * extent_range(extent));
}

/* estimate_frame, which also gives the part of each unknown's estimates that is rounding. */
static steklov_status estimate_parts(trial_context *context, const trial_run *const pair[2],
                                     const solution_frame *const frames[2], probe_points probes,
                                     error_estimate *estimates, double *rounding,
                                     steklov_error *error)
{
    const trial_run *trial = pair[1];
    const double factor = pair[0] ? factor_of(trial) : INFINITY;
    const double left = trial->tolerance * (trial->now.held_by ? trial->now.excess : LEAST_SHARE);
    const bool can_tell = isfinite(factor);
    solution_gap gaps[MOST_UNKNOWNS];
    if (can_tell)
        TRY(compare_frames(context, pair, frames, probes, gaps, error));
    for (size_t k = 0; k < trial->spec.names.count; k++) {
        double *sizes = pool_array(trial->spec.store->scratch, 1 + probes.count, sizeof *sizes);
        estimates[k] = (error_estimate){sizes, range_of(trial, k),
                                        can_tell ? SLOW_FACTOR * gaps[k].largest : INFINITY};
        rounding[k] = rounding_of(trial, k, estimates[k].largest / SLOW_FACTOR);
        for (size_t n = 0; n <= probes.count; n++)
            sizes[n] = INFINITY;
        for (size_t n = 0; n <= probes.count && can_tell; n++) {
            const double at_probe = n > 0 ? fmin(gaps[k].slowness, SLOW_FACTOR) : 0;
            sizes[n] =
                fmax(factor, at_probe) * gaps[k].sizes[n] + rounding[k] + left * estimates[k].range;
        }
    }
    return STEKLOV_OK;
}

steklov_status estimate_frame(trial_context *context, const trial_run *const pair[2],
                              const solution_frame *const frames[2], probe_points probes,
                              error_estimate *estimates, steklov_error *error)
{
    double rounding[MOST_UNKNOWNS];
    return estimate_parts(context, pair, frames, probes, estimates, rounding, error);
}

/* Makes an estimate the verdict's worst, if it is. */
static void note_estimate(trial_verdict *verdict, size_t worst, double estimate, double rounding,
                          double scale)
{
    verdict->rounding = fmax(verdict->rounding, scale > 0 ? rounding / scale : 0);
    if (estimate <= verdict->share * scale)
        return;
    verdict->share = scale > 0 && !isnan(estimate) ? estimate / scale : INFINITY;
    verdict->worst = worst;
    verdict->is_rounding = estimate <= 4 * rounding;
}

/* The verdict on the unknowns at all snapshots after the start. */
static steklov_status judge_fields(trial_context *context, const trial_run *coarser,
                                   trial_run *trial, steklov_error *error)
{
    const problem_spec *spec = &trial->spec;
    for (size_t n = !spec->steady; n < trial->now.frame_count; n++) {
        const pool_mark mark = pool_here(spec->store->scratch);
        error_estimate found[MOST_UNKNOWNS];
        double rounding[MOST_UNKNOWNS];
        TRY(estimate_parts(context, (const trial_run *[]){coarser, trial},
                           (const solution_frame *[]){coarser ? &coarser->now.frames[n] : NULL,
                                                      &trial->now.frames[n]},
                           context->probes, found, rounding, error));
        for (size_t k = 0; k < spec->names.count; k++)
            for (size_t i = 0; i <= context->probes.count; i++)
                if (spec->unknowns[k].is_judged && !trial->now.is_noise[k])
                    note_estimate(&trial->verdict, k, found[k].sizes[i], rounding[k],
                                  found[k].range);
        pool_rewind(spec->store->scratch, mark);
    }
    for (size_t k = 0; k < spec->names.count && coarser; k++)
        if (spec->unknowns[k].is_judged && !trial->now.is_noise[k] &&
            range_of(trial, k) > GROWING * range_of(coarser, k) &&
            extent_size(&trial->now.extents[k]) > GROWING * extent_size(&coarser->now.extents[k])) {
            trial->verdict.growths = coarser->verdict.growths + 1;
            trial->verdict.growing = k;
        }
    return STEKLOV_OK;
}

/* The verdict on the eigenvalues. One near zero is measured by the distance between the lowest. */
static void judge_eigenvalues(const trial_run *coarser, trial_run *trial)
{
    const problem_spec *spec = &trial->spec;
    const eigenpair *pairs = trial->eigenvalues.pairs;
    double *gaps = pool_array(spec->store->scratch, spec->eigenvalues, sizeof *gaps);
    const bool can_tell = coarser && isfinite(factor_of(trial));
    if (can_tell)
        find_eigen_gaps(spec, pairs, &coarser->eigenvalues, gaps);
    for (size_t k = 0; k < spec->eigenvalues; k++) {
        const double estimate =
            can_tell ? factor_of(trial) * gaps[k] + pairs[k].rounding : INFINITY;
        const double size = cabs(pairs[k].value);
        trial->modes.eigenvalues[k].estimate = estimate;
        note_estimate(&trial->verdict, k, estimate, pairs[k].rounding,
                      size < 1e-3 * trial->eigen_scale ? trial->eigen_scale : size);
    }
}

steklov_status judge_trial(trial_context *context, const trial_run *coarser, trial_run *trial,
                           steklov_error *error)
{
    trial_verdict *verdict = &trial->verdict;
    *verdict = (trial_verdict){0};
    if (trial->spec.eigenvalues)
        judge_eigenvalues(coarser, trial);
    else
        TRY(judge_fields(context, coarser, trial, error));
    if (!coarser) {
        verdict->share = INFINITY;
        return STEKLOV_OK;
    }
    verdict->coarser_tolerance = coarser->tolerance;
    if (verdict->share > STALLED * coarser->verdict.share)
        verdict->stalls = coarser->verdict.stalls + 1;
    return STEKLOV_OK;
}

steklov_cause reason_to_stop(const trial_run *trial, size_t done)
{
    const trial_verdict *verdict = &trial->verdict;
    if (done < 2)
        return STEKLOV_CAUSE_NONE;
    if (verdict->growths >= MOST_GROWTHS)
        return STEKLOV_CAUSE_BLOW_UP;
    if (trial->now.held_by)
        return trial->now.held_by;
    if (trial->now.is_blind)
        return STEKLOV_CAUSE_NO_ESTIMATE;
    const bool is_at_floor = verdict->coarser_tolerance <= LEAST_TOLERANCE;
    const bool is_barred = verdict->rounding > trial->spec.accuracy;
    if (is_at_floor || (is_barred && verdict->share < 30 * verdict->rounding) ||
        (verdict->is_rounding && verdict->stalls > 0))
        return STEKLOV_CAUSE_ROUNDING;
    if (verdict->stalls >= MOST_STALLS || done == MOST_TRIALS)
        return verdict->share < fmax(1e-9, 100 * verdict->rounding) && !trial->now.is_spent
                   ? STEKLOV_CAUSE_ROUNDING
                   : STEKLOV_CAUSE_UNRESOLVED_SOLUTION;
    return STEKLOV_CAUSE_NONE;
}

/* What has stopped the search, and what can be done about it. */
static const char *cause_text(const trial_run *trial, steklov_cause cause)
{
    const problem_spec *spec = &trial->spec;
    switch (cause) {
    case STEKLOV_CAUSE_LIMIT:
        return pool_format(spec->store->scratch,
                           "The limit on work came first. Raise it with work under [solve], which "
                           "counts about seconds and is now %g.",
                           spec->most_work);
    case STEKLOV_CAUSE_MEMORY:
        return "A finer mesh would not fit in memory.";
    case STEKLOV_CAUSE_ROUNDING:
        return "Rounding is to blame: double precision has no more digits for this problem.";
    case STEKLOV_CAUSE_NO_ESTIMATE:
        if (trial->now.is_torn)
            return "The solution jumps across the thinnest leaves. If a conductivity vanishes at a "
                   "side with given values, write form = expanded under [mesh]; for a thin layer, "
                   "ask for more digits.";
        return "A formula has a feature that is too thin for any nodes, or more fine detail than "
               "can be searched.";
    default:
        return trial->now.is_spent ? "The solution is singular, and the leaves there cannot be "
                                     "halved any more; a probe may lie too near to that place."
                                   : "Finer runs have stopped coming closer: the solution may be "
                                     "rough, or very sensitive to small changes.";
    }
}

void warn_of_miss(const trial_context *context, const trial_run *trial, steklov_cause cause,
                  const steklov_error *failure)
{
    const problem_spec *spec = &trial->spec;
    const trial_verdict *verdict = &trial->verdict;
    memory_pool *scratch = spec->store->scratch;
    const char *why = failure ? pool_format(scratch, "A finer run failed: %s", failure->message)
                              : cause_text(trial, cause);
    const char *miss = "the error cannot be estimated, so the result may be wrong";
    if (verdict->growths > 0) {
        miss = pool_format(scratch,
                           "the range of %s keeps growing as the mesh is refined, and is now %.2g",
                           spec->names.words[verdict->growing], range_of(trial, verdict->growing));
        why = spec->names.count > 1 ? "It may be unbounded; judge under [solve] names the unknowns "
                                      "to which the accuracy is to apply."
                                    : "It may be unbounded.";
    } else if (isfinite(verdict->share)) {
        miss = spec->eigenvalues
                   ? pool_format(scratch, "eigenvalue %zu may be off by %.1e of its size",
                                 verdict->worst + 1, verdict->share)
                   : pool_format(scratch, "%s may be off by %.1e of its range",
                                 spec->names.words[verdict->worst], verdict->share);
    }
    warn(context->remarks, cause, "the accuracy %g was not reached: %s. %s", spec->accuracy, miss,
         why);
}
