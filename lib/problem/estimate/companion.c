#include "problem/estimate/companion.h"

#include "support/machine.h"

#include <math.h>

/* A companion may cost this many times the original, or else this many nodes times solves: some
 * seconds. */
static const double MOST_COST = 100, WORK_ALLOWED = 1e8;

/* Work that nobody waits for: some hundredths of a second. */
static const double BRIEF_WORK = 3e6;

/* A coarser companion with fixed steps that outgrows the original by this factor is unstable. */
static const double MOST_GROWTH = 1e3;

/* The model's nodes times its solves. */
static double work_of(const problem_model *m)
{
    return solve_work(m->spec, (double)m->nodes, model_statistics(m));
}

/* Any other factorizations, in the same unit. */
static double factorization_work(const problem_model *m)
{
    return factor_work(m->spec, (double)m->nodes, model_statistics(m));
}

/* The companion's monitor: adds up its steps' errors, holds it to its limits, and lets the
 * original's monitor stop it. */
static int watch_companion(double t, const double *u, void *user)
{
    (void)u;
    companion_run *run = user;
    const problem_model *original = run->original;
    const bool may_be_unstable =
        run->spec.tolerance == 0 && run->spec.step > original->spec->step / 2;
    for (size_t k = 0; k < run->spec.names.count; k++) {
        const steklov_unknown_statistics ours = model_unknown_statistics(&run->model, k);
        const double size =
            fmax(model_unknown_statistics(original, k).largest, original->least_range[k]);
        run->error_sums[k] += ours.step_error;
        run->recent[k] = fmax(ours.step_error, run->recent[k] / 2);
        if (may_be_unstable && size > 0 && ours.largest > MOST_GROWTH * size)
            run->gave_up = "it was unstable";
    }
    if (work_of(&run->model) > fmax(MOST_COST * work_of(original), WORK_ALLOWED))
        run->gave_up = "it would take too long";
    run->interrupted = original->monitor && original->monitor(t, NULL, original->monitor_user) != 0;
    return run->gave_up || run->interrupted;
}

/* Fails unless the companion fits in memory beside the others. */
static steklov_status require_room_beside(const problem_spec *original, const problem_spec *spec,
                                          steklov_error *error)
{
    const double needed = estimated_bytes(spec);
    if (estimated_bytes(original) + needed <= machine_memory() &&
        needed <= machine_address_space_left())
        return STEKLOV_OK;
    return fail_with(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY, error,
                     "it needs about %.3g GB more memory", needed / 1e9);
}

steklov_status companion_solve(companion_run *run, const problem_model *original,
                               companion_problem problem, steklov_error *error)
{
    const problem_spec spec = problem.spec;
    model_close(&run->model);
    *run =
        (companion_run){spec, problem.survey, {.pool = spec.store->scratch}, .original = original};
    run->model = (problem_model){&run->spec, &run->survey, &run->remarks,    watch_companion,
                                 run,        true,         .guide = original};
    steklov_status status = require_room_beside(original->spec, &spec, error);
    if (status == STEKLOV_OK)
        status = model_open(&run->model, error);
    if (status == STEKLOV_SINGULAR && spec.mesh.nodes != original->spec->mesh.nodes) {
        problem.spec.mesh.nodes = original->spec->mesh.nodes; /* as at the centre of a sphere */
        return companion_solve(run, original, problem, error);
    }
    if (status == STEKLOV_OK)
        status = model_advance(&run->model, original->t, error);
    run->is_solved = status == STEKLOV_OK;
    if (run->interrupted)
        return status;
    if (run->gave_up)
        explain(error, STEKLOV_CAUSE_NO_ESTIMATE, "%s", run->gave_up);
    const double steps = (double)model_statistics(&run->model).steps;
    for (size_t k = 0; k < spec.names.count && run->is_solved && !spec.steady; k++)
        run->faded[k] = run->error_sums[k] -
                        FADING * steps * model_unknown_statistics(&run->model, k).step_error;
    return STEKLOV_OK;
}

bool has_time_for_another(const companion_run *run, double share)
{
    const double both = (1 + share) * work_of(&run->model) + 2 * factorization_work(&run->model);
    const double original = work_of(run->original) + factorization_work(run->original);
    return both <= fmax(0.8 * original, BRIEF_WORK);
}

bool has_time_for_finer(const companion_run *run, const problem_spec *finer)
{
    const double growth = pow((double)finer->mesh.p / run->spec.mesh.p, (double)finer->dimension);
    steklov_stepper_statistics counts = model_statistics(&run->model);
    if (counts.solves == 0) /* a linear problem */
        counts.solves = counts.factorizations = 1;
    counts.jacobians = 1; /* its leaves are dense in any case */
    const double work = solve_work(finer, growth * (double)run->model.nodes, counts);
    return work_of(&run->model) + work <= fmax(0.8 * work_of(run->original), BRIEF_WORK);
}

void companions_close(companion_run runs[2])
{
    for (size_t k = 0; k < 2; k++)
        model_close(&runs[k].model);
}
