/* A trial of a steady or an eigenvalue problem: solve, mark the leaves, halve them, and again. */
#include "problem/adapt/trial.h"
#include "problem/model/warnings.h"
#include "support/numbers.h"

#include <math.h>

/* After a failure all leaves are halved, up to this often: in 1D, and in 2D. */
static const size_t MOST_FAILURES[] = {6, 3};

/* Once some leaf must be halved, so are those above this excess. */
static const double ALSO_HALVED = 0.5;

/* An eigenvalue has twice the digits of its mode, whose tail may be this times the root of the
 * tolerance. At a corner the error is some thousand times the tail's square. */
static const double MODE_TAIL = 0.1;

/* Solves on a stage, from the solution of the guide if there is one, and marks the leaves. */
static steklov_status solve_and_mark(trial_context *context, trial_run *trial, problem_model *m,
                                     mesh_marks *marks, steklov_error *error)
{
    TRY(model_open_equations(m, error));
    const steklov_status status = model_solve_steady(m, error);
    const size_t unknowns = m->spec->names.count;
    count_model(trial, m,
                m->system ? model_statistics(m)
                          : (steklov_stepper_statistics){.solves = 4 * unknowns,
                                                         .factorizations = unknowns});
    TRY(status);
    *marks = marks_begin(m, context->probes, WEIGHT_POWER, trial->tolerance);
    for (size_t k = 0; k < unknowns; k++)
        trial->now.extents[k] = empty_extent();
    return mark_state(trial, m->u, false, trial->now.extents, marks, error);
}

/* The same for an eigenvalue problem, whose values and modes replace those of the trial. */
static steklov_status find_modes_and_mark(trial_context *context, trial_run *trial,
                                          const problem_spec *spec, mesh_marks *marks,
                                          steklov_error *error)
{
    shifted_problem *s = &context->shifted;
    const problem_model *m = &s->model;
    spectrum found;
    TRY(find_spectrum(s, spec, context->survey, spec->near, &found, error));
    count_model(trial, m,
                (steklov_stepper_statistics){.solves = 100 + 30 * spec->eigenvalues,
                                             .factorizations = 1,
                                             .jacobians = !spec->has_operators});
    memory_pool *pool = &trial->departure_pool;
    pool_free(pool);
    TRY(take_modes(pool, s, &found, &trial->modes, error));
    trial->eigenvalues =
        (spectrum){found.count, .pairs = pool_array(pool, found.count, sizeof(eigenpair))};
    for (size_t k = 0; k < found.count; k++)
        trial->eigenvalues.pairs[k] =
            (eigenpair){found.pairs[k].value, .rounding = found.pairs[k].rounding};
    trial->eigen_scale = eigenvalue_scale(m);

    *marks = marks_begin(m, (probe_points){0}, 0, 0);
    const size_t unknowns = spec->names.count, reals = trial->modes.reals;
    const tail_limit limit = {.allowed = MODE_TAIL * sqrt(trial->tolerance)};
    for (size_t n = 0; n < spec->eigenvalues * unknowns; n++)
        TRY(marks_add_field(marks, scalar_of(reals),
                            trial->modes.modes[n / unknowns] + n % unknowns * reals * m->nodes,
                            limit, error));
    return STEKLOV_OK;
}

/* Makes the solution on these leaves the trial's. */
static steklov_status keep_solution(trial_context *context, trial_run *trial, problem_model *m,
                                    region_list leaves, const mesh_marks *marks,
                                    steklov_error *error)
{
    problem_spec *spec = &trial->spec;
    leaves = regions_copy(&trial->pool, leaves);
    trial->now.excess = worst_excess(marks);
    add_need(trial, marks, (interval){0, 0}, 0);
    TRY(finish_trial(trial, m, error));
    if (!spec->eigenvalues) {
        add_frame(trial, 0, leaves, spec->names.count * m->length, m->u);
        m->remarks = context->remarks;
        return context->previous ? STEKLOV_OK : warn_of_data(m, error);
    }
    spec->reals = trial->modes.reals;
    for (size_t k = 0; k < spec->eigenvalues; k++)
        add_frame(trial, 0, leaves, spec->names.count * spec->reals * m->nodes,
                  trial->modes.modes[k]);
    return STEKLOV_OK;
}

/* Whether to halve all leaves after this failure. Too few nodes lack the higher eigenvalues. */
static bool may_try_again(trial_run *trial, steklov_status status, const steklov_error *error)
{
    const bool lacks_nodes =
        trial->spec.eigenvalues && steklov_error_cause(error) == STEKLOV_CAUSE_VALUE;
    return (lacks_nodes || is_curable(status, error)) &&
           trial->now.failures++ < MOST_FAILURES[trial->spec.dimension - 1];
}

/* *leaves = those of the previous trial. Newton's method starts from its solution, in stage 1. */
static steklov_status begin(trial_context *context, trial_run *trial, region_list *leaves,
                            const problem_model **guide, steklov_error *error)
{
    const trial_run *previous = context->previous;
    const region_list wishes = previous ? previous->now.needs[0].wishes : (region_list){0};
    TRY(plan_leaves(&trial->spec, context->survey, wishes, (interval){0, 0}, leaves, error));
    if (!previous || trial->spec.has_operators || trial->spec.eigenvalues)
        return STEKLOV_OK;
    *guide = &context->stages[1].model;
    return show_frame(&context->stages[1], context, previous, previous->now.frames, error);
}

steklov_status run_steady_trial(trial_context *context, trial_run *trial, steklov_error *error)
{
    const problem_spec *spec = &trial->spec;
    const problem_model *guide = NULL;
    region_list leaves, finer;
    TRY(begin(context, trial, &leaves, &guide, error));
    for (;; leaves = finer) {
        staged_model *stage = &context->stages[guide == &context->stages[0].model];
        problem_model *m = stage_for(stage, context, trial, leaves);
        mesh_marks marks = {0};
        m->guide = guide;
        const steklov_status status =
            spec->eigenvalues ? find_modes_and_mark(context, trial, m->spec, &marks, error)
                              : solve_and_mark(context, trial, m, &marks, error);
        if (status != STEKLOV_OK && !may_try_again(trial, status, error))
            return status;
        const steklov_error failure = *error;
        TRY(tell_monitor(context, 0, error));
        m = spec->eigenvalues ? &context->shifted.model : m;
        if (status == STEKLOV_OK && worst_excess(&marks) <= 1)
            return keep_solution(context, trial, m, leaves, &marks, error);

        const region_list wishes = status == STEKLOV_OK ? wishes_of(&marks, ALSO_HALVED, false)
                                                        : all_halved(spec->store->scratch, leaves);
        TRY(plan_leaves(spec, context->survey, wishes, (interval){0, 0}, &finer, error));
        trial->now.is_spent = finer.count == leaves.count;
        if (trial->now.is_spent || !may_refine(context, trial, finer.count, 0)) {
            *error = failure;
            TRY(status);
            return keep_solution(context, trial, m, leaves, &marks, error);
        }
        guide = status == STEKLOV_OK && !spec->has_operators && !spec->eigenvalues ? m : NULL;
    }
}
