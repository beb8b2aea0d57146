#include "study/study.h"

#include <math.h>

/* A solution carries about this share of its size in rounding errors, whatever the resolution. */
static const double LEAST_ROUNDING = 2e-14;

double study_count(const refinement_study *study, int level)
{
    if (study->kind == REFINE_P)
        return study->spec.mesh.p + P_STRIDE * level;
    return ldexp(study->kind == REFINE_TIME ? study->spec.steps : study->spec.mesh.x.leaves, level);
}

static double step_at(const refinement_study *study, int level)
{
    return study->kind == REFINE_P ? pow(10, -study_count(study, level))
                                   : 1 / study_count(study, level);
}

static problem_spec spec_at(const refinement_study *study, int level)
{
    problem_spec spec = study->spec;
    if (study->kind == REFINE_TIME) {
        spec.steps <<= level;
    } else if (study->kind == REFINE_LEAVES) {
        spec.mesh.x.leaves <<= level;
        spec.mesh.y.leaves <<= level;
    } else {
        spec.mesh.p += P_STRIDE * level;
    }
    return spec;
}

/* A level with the other discretisation refined: p for a study in time, and else the steps. */
static problem_spec crosswise_spec(const refinement_study *study, int level)
{
    problem_spec spec = spec_at(study, level);
    if (study->kind == REFINE_TIME)
        spec.mesh.p += spec.mesh.p <= 60 ? 4 : -4;
    spec.steps *= study->kind == REFINE_TIME ? 1 : 2;
    spec.tolerance = spec.tolerance > 0 ? fmax(spec.tolerance / 30, 1e-14) : 0;
    return spec;
}

static exit_code check_reach(const refinement_study *study, steklov_error *error)
{
    const int last = study->levels - 1;
    const double most = study->kind == REFINE_P ? 64 : 1e9;
    const double finest =
        study->kind == REFINE_LEAVES
            ? fmax(study_count(study, last), ldexp(study->spec.mesh.y.leaves, last))
            : study_count(study, last);
    if (finest > most)
        return fail_with(EXIT_BAD_USAGE, error,
                         "%d levels would reach %g, past the limit of %g; use fewer, or start "
                         "coarser with --set",
                         study->levels, finest, most);
    const problem_spec spec = spec_at(study, last);
    return require_room(&spec, error);
}

/* Solves to the end, then drops the factorizations and keeps the solution. */
static exit_code solve(problem_model *m, steklov_error *error)
{
    PROPAGATE(model_open(m, error));
    PROPAGATE(model_advance(m, m->spec.end, error));
    steklov_stepper_destroy(m->stepper);
    m->stepper = NULL;
    return EXIT_DONE;
}

/* Against the finest run, the other discretisation's error cancels, unless a tolerance picks other
 * steps on each mesh. */
static bool other_error_shows(const problem_spec *spec)
{
    return !spec->steady && (spec->has_exact || spec->tolerance > 0);
}

static exit_code measure(memory_pool *pool, refinement_study *study, problem_model *models,
                         steklov_error *error)
{
    const int last = study->levels - 1, middle = last / 2;
    const bool exact = study->spec.has_exact;
    convergence_series *series = &study->series;
    *series = (convergence_series){.name = "", .count = (size_t)(exact ? last + 1 : last)};
    series->rows = pool_array(pool, series->count, sizeof *series->rows);
    for (int level = 0; level < (int)series->count; level++) {
        convergence_row *row = &series->rows[level];
        *row = (convergence_row){pool_format(pool, "%.0f", study_count(study, level)),
                                 .step = step_at(study, level)};
        PROPAGATE(exact ? model_error(&models[level], &row->error, error)
                        : model_distance(&models[level], &models[last], &row->error, error));
        if (!exact)
            PROPAGATE(model_distance(&models[level], &models[level + 1], &row->gap, error));
    }

    convergence_rules *rules = &study->rules;
    rules->fewest = exact || study->levels > 3 ? 3 : 2;
    rules->unsettled = study->kind == REFINE_P;
    rules->floor_name = study->kind == REFINE_TIME ? "error in space" : "error in time";
    if (other_error_shows(&study->spec))
        PROPAGATE(model_distance(&models[middle], &models[last + 1], &rules->floor, error));
    rules->own = true;
    rules->size = model_size(&models[last]);
    if (rules->floor < 1e2 * LEAST_ROUNDING * rules->size) {
        rules->floor = fmax(rules->floor, LEAST_ROUNDING * rules->size / 5);
        rules->floor_name = "rounding floor";
    }
    convergence_analyse(series, rules);
    return EXIT_DONE;
}

exit_code study_run(memory_pool *pool, refinement_study *study, steklov_error *error)
{
    PROPAGATE(check_reach(study, error));
    const int runs = study->levels + other_error_shows(&study->spec);
    problem_model *models = pool_array(pool, (size_t)runs, sizeof *models);
    progress_meter progress = progress_start(stderr, study->spec.name, 0);
    for (int k = 0; k < runs; k++) {
        problem_model *m = &models[k];
        *m = (problem_model){.spec = k < study->levels
                                         ? spec_at(study, k)
                                         : crosswise_spec(study, (study->levels - 1) / 2),
                             .pool = pool,
                             .progress = &progress};
        m->work = estimated_nodes(&m->spec) * fmax(m->spec.steps, 1);
        progress.total += m->work;
    }
    exit_code code = EXIT_DONE;
    for (int k = 0; k < runs && code == EXIT_DONE; k++) {
        code = solve(&models[k], error);
        if (code != EXIT_DONE)
            fail_with(code, error, "with %d leaves in x, p = %d%s: %s",
                      models[k].spec.mesh.x.leaves, models[k].spec.mesh.p,
                      models[k].spec.steps
                          ? pool_format(pool, " and %d steps", models[k].spec.steps)
                          : "",
                      pool_format(pool, "%s", error->message));
        else if (k == 0)
            model_warn_of_data(&models[k]);
    }
    progress_clear(&progress);
    code = code == EXIT_DONE ? measure(pool, study, models, error) : code;
    for (int k = 0; k < runs; k++)
        model_close(&models[k]);
    return code;
}
