#include "study/study.h"

#include "support/norm.h"
#include "support/progress.h"

#include <string.h>

/* A solution carries about this share of its size in rounding errors, whatever the resolution. */
static const double LEAST_ROUNDING = 2e-14;

/* One run of a study. Its problem goes once it is solved, and a copy of the solution stays. */
typedef struct {
    steklov_problem *problem;
    progress_meter *progress;
    double work_per_time, stepped;

    size_t nodes;
    double *x, *y, **values; /* the values per unknown */
} study_level;

bool has_exact(const steklov_problem_info *info)
{
    for (size_t k = 0; k < info->unknown_count; k++)
        if (info->unknowns[k]->has_exact)
            return true;
    return false;
}

steklov_problem_options with_setting(memory_pool *pool, steklov_problem_options text,
                                     const char *setting)
{
    word_list settings = {0};
    for (size_t k = 0; k < text.setting_count; k++)
        words_append(pool, &settings, text.settings[k]);
    words_append(pool, &settings, setting);
    text.settings = settings.words;
    text.setting_count = settings.count;
    return text;
}

double study_count(const refinement_study *study, int level)
{
    const steklov_mesh_options *mesh = study->info->mesh_options;
    if (study->kind == REFINE_P)
        return mesh->p + P_STRIDE * level;
    return ldexp(study->kind == REFINE_TIME ? study->info->steps : mesh->x.leaves, level);
}

static double step_at(const refinement_study *study, int level)
{
    return study->kind == REFINE_P ? pow(10, -study_count(study, level))
                                   : 1 / study_count(study, level);
}

/* ---- The runs ---- */

static steklov_problem_options text_at(memory_pool *pool, const refinement_study *study, int level)
{
    const char *const keys[REFINEMENTS] = {"time.steps", "mesh.leaves", "mesh.p"};
    const char *setting =
        pool_format(pool, "%s=%.0f", keys[study->kind], study_count(study, level));
    if (study->kind == REFINE_LEAVES && study->info->dimension == 2)
        setting = pool_format(pool, "%s, %.0f", setting,
                              ldexp(study->info->mesh_options->y.leaves, level));
    return with_setting(pool, study->text, setting);
}

/* The setting that refines the other discretisation: p for a study in time, and else the steps. */
static const char *crosswise_setting(memory_pool *pool, const refinement_study *study)
{
    const steklov_problem_info *info = study->info;
    const int p = info->mesh_options->p;
    if (study->kind == REFINE_TIME)
        return pool_format(pool, "mesh.p=%d", p <= 60 ? p + 4 : p - 4);
    if (info->tolerance > 0)
        return pool_format(pool, "time.tolerance=%.17g", fmax(info->tolerance / 30, 1e-14));
    return pool_format(pool, "time.steps=%.0f", 2.0 * info->steps);
}

/* Against the finest run, the other discretisation's error cancels, unless a tolerance picks other
 * steps on each mesh. */
static bool other_error_shows(const steklov_problem_info *info)
{
    return !info->steady && (has_exact(info) || info->tolerance > 0);
}

/* The level that is run once more, with the other discretisation refined. */
static int middle_level(const refinement_study *study)
{
    return (study->levels - 1) / 2;
}

static steklov_status check_reach(const refinement_study *study, steklov_error *error)
{
    const int last = study->levels - 1;
    const double most = study->kind == REFINE_P ? 64 : 1e9;
    double finest = study_count(study, last);
    if (study->kind == REFINE_LEAVES)
        finest = fmax(finest, ldexp(study->info->mesh_options->y.leaves, last));
    if (finest > most)
        return bad_usage(error,
                         "%d levels would reach %g, past the limit of %g; use fewer, or start "
                         "coarser with --set",
                         study->levels, finest, most);
    return STEKLOV_OK;
}

static int show_progress(double t, const double *u, void *user)
{
    (void)u;
    study_level *level = user;
    progress_advance(level->progress, level->work_per_time * (t - level->stepped));
    level->stepped = t;
    return 0;
}

/* Reads the problem of run k, and announces its work. */
static steklov_status prepare(memory_pool *pool, const refinement_study *study, int k,
                              study_level *level, steklov_error *error)
{
    steklov_problem_options text =
        text_at(pool, study, k < study->levels ? k : middle_level(study));
    if (k == study->levels)
        text = with_setting(pool, text, crosswise_setting(pool, study));
    text.monitor = show_progress;
    text.monitor_user = level;
    TRY(steklov_problem_create(&text, &level->problem, error));
    const steklov_problem_info *info = steklov_problem_get_info(level->problem);
    const double work = info->estimated_nodes * fmax(info->steps, 1);
    level->progress->total += work;
    level->work_per_time = info->steady ? 0 : work / (info->end - info->start);
    level->stepped = info->start;
    return STEKLOV_OK;
}

/* Solves to the end. The first run speaks for the data of all, and a coarse mesh is meant. */
static steklov_status solve(const study_level *level, bool is_first, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(level->problem);
    const steklov_status status = steklov_problem_advance(level->problem, info->end, error);
    if (status != STEKLOV_OK) {
        char steps[32] = "";
        if (info->steps)
            snprintf(steps, sizeof steps, " and %d steps", info->steps);
        return fail_with(status, steklov_error_cause(error), error,
                         "with %d leaves in x, p = %d%s: %s", info->mesh_options->x.leaves,
                         info->mesh_options->p, steps, error->message);
    }
    for (size_t k = 0; k < info->remark_count; k++) {
        const steklov_cause cause = info->remarks[k]->cause;
        const bool of_data =
            cause == STEKLOV_CAUSE_EXACT_SOLUTION || cause == STEKLOV_CAUSE_GROWING_MODES;
        if (cause == STEKLOV_CAUSE_ROUNDING || (is_first && of_data))
            print_remark(info->remarks[k]);
    }
    return STEKLOV_OK;
}

/* ---- Their errors. If some unknowns have an exact solution, the others are left out. ---- */

static bool is_measured(const steklov_problem_info *info, size_t k)
{
    return info->unknowns[k]->has_exact || !has_exact(info);
}

static double *copy_of(memory_pool *pool, size_t length, const double *values)
{
    return memcpy(pool_array(pool, length, sizeof *values), values, length * sizeof *values);
}

static void keep_solution(memory_pool *pool, const steklov_problem_info *info, study_level *level)
{
    level->nodes = steklov_mesh_node_count(info->mesh);
    level->x = copy_of(pool, level->nodes, steklov_mesh_x(info->mesh));
    level->y = copy_of(pool, level->nodes, steklov_mesh_y(info->mesh));
    level->values = pool_array(pool, info->unknown_count, sizeof *level->values);
    for (size_t k = 0; k < info->unknown_count; k++)
        level->values[k] = copy_of(pool, reals_of(info) * level->nodes, info->unknowns[k]->values);
}

/* *largest = the difference between two solutions, over the nodes of the first. On one and the same
 * mesh the nodes are compared directly, which adds no rounding. */
static steklov_status distance(memory_pool *pool, const study_level *coarse, steklov_problem *fine,
                               double *largest, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(fine);
    const bool same_mesh = coarse->nodes == steklov_mesh_node_count(info->mesh);
    const pool_mark mark = pool_here(pool);
    double *interpolated = pool_array(pool, reals_of(info) * coarse->nodes, sizeof *interpolated);
    *largest = 0;
    for (size_t k = 0; k < info->unknown_count; k++) {
        const steklov_unknown *u = info->unknowns[k];
        if (!is_measured(info, k))
            continue;
        if (!same_mesh)
            TRY(steklov_problem_evaluate(fine, u->name, coarse->nodes, coarse->x, coarse->y,
                                         interpolated, error));
        *largest = fmax(*largest, largest_distance(reals_of(info), coarse->nodes, coarse->values[k],
                                                   same_mesh ? u->values : interpolated));
    }
    pool_rewind(pool, mark);
    return STEKLOV_OK;
}

/* Takes from run k, just solved, all that it tells about itself and the coarser ones. */
static steklov_status measure(memory_pool *pool, refinement_study *study, study_level *levels,
                              int k, steklov_error *error)
{
    steklov_problem *problem = levels[k].problem;
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    convergence_row *rows = study->series.rows;
    if (k == study->levels)
        return distance(pool, &levels[middle_level(study)], problem, &study->rules.floor, error);

    const bool finest = k == study->levels - 1;
    for (size_t u = 0; u < info->unknown_count; u++) {
        const steklov_unknown *unknown = info->unknowns[u];
        if (unknown->has_exact && !(unknown->error <= rows[k].error))
            rows[k].error = unknown->error;
        if (finest && is_measured(info, u))
            study->rules.size = fmax(study->rules.size, unknown->largest);
    }
    if (!has_exact(info) && k > 0)
        TRY(distance(pool, &levels[k - 1], problem, &rows[k - 1].gap, error));
    if (!has_exact(info) && finest)
        for (int coarser = 0; coarser < k; coarser++)
            TRY(distance(pool, &levels[coarser], problem, &rows[coarser].error, error));
    if (!finest)
        keep_solution(pool, info, &levels[k]);
    return STEKLOV_OK;
}

/* Every problem is read first, so that one that is too large is refused at once. */
static steklov_status run_levels(memory_pool *pool, refinement_study *study, study_level *levels,
                                 int runs, steklov_error *error)
{
    for (int k = 0; k < runs; k++)
        TRY(prepare(pool, study, k, &levels[k], error));
    for (int k = 0; k < runs; k++) {
        TRY(solve(&levels[k], k == 0, error));
        TRY(measure(pool, study, levels, k, error));
        steklov_problem_destroy(levels[k].problem);
        levels[k].problem = NULL;
    }
    return STEKLOV_OK;
}

static void analyse(refinement_study *study)
{
    convergence_rules *rules = &study->rules;
    rules->fewest = has_exact(study->info) || study->levels > 3 ? 3 : 2;
    rules->unsettled = study->kind == REFINE_P;
    rules->floor_name = study->kind == REFINE_TIME ? "error in space" : "error in time";
    rules->own = true;
    if (rules->floor < 1e2 * LEAST_ROUNDING * rules->size) {
        rules->floor = fmax(rules->floor, LEAST_ROUNDING * rules->size / 5);
        rules->floor_name = "rounding floor";
    }
    convergence_analyse(&study->series, rules);
}

steklov_status study_run(memory_pool *pool, refinement_study *study, steklov_error *error)
{
    TRY(check_reach(study, error));
    convergence_series *series = &study->series;
    *series =
        (convergence_series){.name = "", .count = (size_t)study->levels - !has_exact(study->info)};
    series->rows = pool_array(pool, series->count, sizeof *series->rows);
    for (int level = 0; level < (int)series->count; level++)
        series->rows[level] = (convergence_row){
            pool_format(pool, "%.0f", study_count(study, level)), .step = step_at(study, level)};

    const int runs = study->levels + other_error_shows(study->info);
    study_level *levels = pool_array(pool, (size_t)runs, sizeof *levels);
    progress_meter progress = progress_start(stderr, study->info->name, 0);
    for (int k = 0; k < runs; k++)
        levels[k].progress = &progress;
    const steklov_status status = run_levels(pool, study, levels, runs, error);
    progress_clear(&progress);
    for (int k = 0; k < runs; k++)
        steklov_problem_destroy(levels[k].problem);
    if (status == STEKLOV_OK)
        analyse(study);
    return status;
}
