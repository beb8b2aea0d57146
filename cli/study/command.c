/* steklov study */
#include "base/plot.h"
#include "study/study.h"
#include "subcommand.h"
#include "support/atomic_file.h"
#include "support/options.h"
#include "support/provenance.h"

#include <math.h>
#include <unistd.h>

static const char help[] =
    "Usage: steklov study FILE --refine time|leaves|p [--levels N] [--expect Q] [--tolerance T]\n"
    "                          [--set SECTION.KEY=VALUE]... [--out DIR] [--threads N]\n"
    "\n"
    "Solves a problem file at finer and finer resolutions, starting from its own, and prints the\n"
    "errors and their rate. Errors are against [exact] or [manufactured], or else the finest run.\n"
    "For NAME.ini it writes NAME.study-WHAT.csv and NAME.study-WHAT.png to DIR.\n"
    "\n"
    "  --refine WHAT   time doubles the steps, leaves doubles those of each side, p adds 2\n"
    "  --levels N      the number of resolutions [4, or 5 without an exact solution]\n"
    "  --expect Q      fail unless the order is Q; for p, unless each node gains Q digits or more\n"
    "  --tolerance T   how far the order may be from Q [0.3]\n"
    "  --set, --out, --threads  as for steklov run\n"
    "\n"
    "Exit code: 0 done; 1 the expected order is not shown; 2 bad usage or input; 3 a run failed.\n";

/* A file with a tolerance has no steps to double. */
enum { FIRST_STEPS = 16 };

static const char *const refinement_names[REFINEMENTS] = {"time", "leaves", "p"};
static const char *const count_names[REFINEMENTS] = {"steps", "leaves", "p"};

typedef struct {
    const char *file, *refine, *folder;
    int threads;
    double expected; /* NaN if no order is */
    word_list settings;
} study_options;

/* Reads the coarsest level into *problem, and points the study to it. */
static steklov_status set_up(memory_pool *pool, const study_options *options,
                             refinement_study *study, steklov_problem **problem,
                             steklov_error *error)
{
    while (study->kind < REFINEMENTS && !same_text(options->refine, refinement_names[study->kind]))
        study->kind++;
    if (study->kind == REFINEMENTS)
        return bad_usage(error, "say what to refine: --refine time, leaves or p");
    TRY(problem_file_read(pool, options->file, &options->settings, &study->text, error));
    TRY(steklov_problem_create(&study->text, problem, error));
    const steklov_problem_info *info = steklov_problem_get_info(*problem);
    for (size_t k = 0; k < info->remark_count; k++)
        print_remark(info->remarks[k]);
    if (study->levels == 0)
        study->levels = has_exact(info) ? 4 : 5;
    if (study->kind == REFINE_TIME && info->steady)
        return bad_usage(error, "%s is steady, so there is no time to refine", options->file);
    if (study->kind == REFINE_TIME && info->steps == 0) {
        fprintf(stderr,
                "steklov: note: starting from %d fixed steps instead of the tolerance; --set "
                "time.steps=N picks others\n",
                FIRST_STEPS);
        study->text =
            with_setting(pool, study->text, pool_format(pool, "time.steps=%d", FIRST_STEPS));
        steklov_problem_destroy(*problem);
        TRY(steklov_problem_create(&study->text, problem, error));
    }
    study->info = steklov_problem_get_info(*problem);
    return STEKLOV_OK;
}

static double count_of_step(double step)
{
    return 1 / step;
}

static double p_of_step(double step)
{
    return -log10(step);
}

static steklov_status write_results(const invocation *call, const refinement_study *study,
                                    const char *folder, int threads, steklov_error *error)
{
    const char *name =
        pool_format(call->pool, "%s.study-%s", study->info->name, refinement_names[study->kind]);
    const convergence_series *series = &study->series;
    atomic_file file;
    TRY(atomic_file_open(&file, folder, pool_format(call->pool, "%s.csv", name), error));
    provenance_write(file.stream, threads, call->argc, call->argv);
    fprintf(file.stream, "%s,error,rate,set_aside\n", count_names[study->kind]);
    for (const convergence_row *row = series->rows; row < series->rows + series->count; row++)
        fprintf(file.stream, "%s,%.6e,%s,%s\n", row->label, row->error,
                isnan(row->rate) || row->role > ROW_EARLY
                    ? ""
                    : pool_format(call->pool, "%.3f", row->rate),
                row_remark(row, &study->rules));
    TRY(atomic_file_commit(&file, error));

    const bool by_p = study->kind == REFINE_P;
    const convergence_axes axes = {
        study->info->name, count_names[study->kind],
        has_exact(study->info) ? "largest error" : "largest difference from the finest run",
        by_p ? p_of_step : count_of_step, by_p};
    const char *picture = pool_format(call->pool, "%s/%s.png", folder, name);
    steklov_error trouble;
    unlink(picture); /* it belongs to the table just replaced */
    if (plot_is_possible(call->pool) &&
        convergence_draw(call->pool, call->program, series, 1, axes, picture, &trouble))
        fprintf(stderr, "steklov: warning: no picture: %s\n", trouble.message);
    fprintf(stderr, "steklov: the results are %s/%s.*\n", folder, name);
    return STEKLOV_OK;
}

/* Names the likely causes, if order has been lost. */
static void explain_lost_order(const refinement_study *study, FILE *out)
{
    const steklov_problem_info *info = study->info;
    if (study->series.stalls && has_exact(info))
        fputs("Check that the exact solution solves this equation, with these conditions.\n", out);
    if (study->kind != REFINE_TIME || study->series.stalls ||
        !(study->series.finest < info->order - study->rules.tolerance))
        return;
    if (info->has_explicit_term)
        fputs("An explicit term can cause order reduction at a boundary: try --set "
              "time.nonlinear=iterated\n",
              out);
    if (info->formulation == STEKLOV_STAGE)
        fputs("The stage form costs order with time-dependent boundary data: try --set "
              "time.formulation=slope\n",
              out);
}

/* Prints the verdict, and returns whether the order holds. */
static bool judge(const refinement_study *study, double expected, FILE *out)
{
    const bool by_p = study->kind == REFINE_P;
    const bool holds =
        by_p ? study->series.fitted >= expected && !study->series.stalls && !study->series.rises
             : convergence_meets(&study->series, expected, study->rules.tolerance);
    if (by_p)
        fprintf(out, "%s: expected at least %g digits a node.\n", holds ? "PASS" : "FAIL",
                expected);
    else
        fprintf(out, "%s: expected order %g, within %g.\n", holds ? "PASS" : "FAIL", expected,
                study->rules.tolerance);
    return holds;
}

static void print_errors(memory_pool *pool, const refinement_study *study, FILE *out)
{
    const steklov_problem_info *info = study->info;
    if (has_exact(info)) {
        for (size_t k = 0; k < info->unknown_count; k++)
            if (!info->unknowns[k]->has_exact)
                fprintf(out, "%s has no exact solution, and is left out of the errors.\n",
                        info->unknowns[k]->name);
        fputs("\nThe largest error against the exact solution:\n", out);
    } else {
        fprintf(out,
                "\nThe largest difference from the run with %s = %.0f; rates are from those "
                "between neighbouring runs:\n",
                count_names[study->kind], study_count(study, study->levels - 1));
    }
    const char *const headings[] = {count_names[study->kind], "error",
                                    study->kind == REFINE_P ? "digits" : "order"};
    convergence_print(pool, &study->series, &study->rules, headings, out);
    explain_lost_order(study, out);
    fflush(out);
}

static steklov_status carry_out(const invocation *call, const study_options *options,
                                refinement_study *study, bool *holds, steklov_error *error)
{
    TRY(folder_make(options->folder, error));
    fputs(study->info->description, call->out);
    fflush(call->out);
    TRY(study_run(call->pool, study, error));
    print_errors(call->pool, study, call->out);
    TRY(write_results(call, study, options->folder, options->threads, error));
    if (!isnan(options->expected))
        *holds = judge(study, options->expected, call->out);
    return STEKLOV_OK;
}

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    study_options options = {.folder = "results", .expected = NAN};
    refinement_study study = {.rules.tolerance = 0.3};
    option rules[] = {
        {.name = "refine", .text = &options.refine},
        {.name = "levels", .integer = &study.levels, .min = 3, .max = MOST_LEVELS},
        {.name = "expect", .number = &options.expected, .max = 100},
        {.name = "tolerance", .number = &study.rules.tolerance, .min = 1e-6, .max = 100},
        {.name = "set", .texts = &options.settings},
        {.name = "out", .text = &options.folder},
        {THREADS_OPTION, .integer = &options.threads},
        {0}};
    TRY(options_parse(rules, call->arguments, &options.file, call->pool, error));
    options.threads = steklov_set_threads(options.threads);
    steklov_problem *coarsest = NULL;
    steklov_status status = set_up(call->pool, &options, &study, &coarsest, error);
    if (status == STEKLOV_OK)
        status = carry_out(call, &options, &study, holds, error);
    steklov_problem_destroy(coarsest);
    return status;
}

const subcommand study_subcommand = {"study", "measure a problem file's order of convergence", help,
                                     run};
