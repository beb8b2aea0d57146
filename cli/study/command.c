/* steklov study */
#include "base/arguments.h"
#include "base/plot.h"
#include "study/study.h"
#include "subcommand.h"
#include "support/atomic_file.h"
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
    const char *file, *refine, *levels, *expect, *tolerance, *folder, *threads;
    word_list settings;
} study_options;

static exit_code set_up(memory_pool *pool, const study_options *options, refinement_study *study,
                        steklov_error *error)
{
    while (study->kind < REFINEMENTS && !same_text(options->refine, refinement_names[study->kind]))
        study->kind++;
    if (study->kind == REFINEMENTS)
        return fail_with(EXIT_BAD_USAGE, error, "say what to refine: --refine time, leaves or p");
    PROPAGATE(problem_load(pool, options->file, &options->settings, &study->spec, error));
    study->levels = study->spec.has_exact ? 4 : 5;
    study->rules.tolerance = 0.3;
    PROPAGATE(
        arguments_integer("--levels", options->levels, 3, MOST_LEVELS, &study->levels, error));
    PROPAGATE(arguments_number("--tolerance", options->tolerance, 1e-6, 100,
                               &study->rules.tolerance, error));
    if (study->kind == REFINE_TIME && study->spec.steady)
        return fail_with(EXIT_BAD_USAGE, error, "%s is steady, so there is no time to refine",
                         options->file);
    if (study->kind == REFINE_TIME && study->spec.steps == 0) {
        fprintf(stderr,
                "steklov: note: starting from %d fixed steps instead of the tolerance; --set "
                "time.steps=N picks others\n",
                FIRST_STEPS);
        study->spec.steps = FIRST_STEPS;
        study->spec.tolerance = 0;
    }
    return EXIT_DONE;
}

static double count_of_step(double step)
{
    return 1 / step;
}

static double p_of_step(double step)
{
    return -log10(step);
}

static exit_code write_results(const invocation *call, const refinement_study *study,
                               const char *folder, int threads, steklov_error *error)
{
    const char *name =
        pool_format(call->pool, "%s.study-%s", study->spec.name, refinement_names[study->kind]);
    const convergence_series *series = &study->series;
    atomic_file file;
    PROPAGATE(atomic_file_open(&file, folder, pool_format(call->pool, "%s.csv", name), error));
    provenance_write(file.stream, threads, call->argc, call->argv);
    fprintf(file.stream, "%s,error,rate,set_aside\n", count_names[study->kind]);
    for (const convergence_row *row = series->rows; row < series->rows + series->count; row++)
        fprintf(file.stream, "%s,%.6e,%s,%s\n", row->label, row->error,
                isnan(row->rate) || row->role > ROW_EARLY
                    ? ""
                    : pool_format(call->pool, "%.3f", row->rate),
                row_remark(row, &study->rules));
    PROPAGATE(atomic_file_commit(&file, error));

    const bool by_p = study->kind == REFINE_P;
    const convergence_axes axes = {study->spec.name, count_names[study->kind],
                                   study->spec.has_exact ? "largest error"
                                                         : "largest difference from the finest run",
                                   by_p ? p_of_step : count_of_step, by_p};
    const char *picture = pool_format(call->pool, "%s/%s.png", folder, name);
    steklov_error trouble;
    unlink(picture); /* it belongs to the table just replaced */
    if (plot_is_possible(call->pool) &&
        convergence_draw(call->pool, call->program, series, 1, axes, picture, &trouble))
        fprintf(stderr, "steklov: warning: no picture: %s\n", trouble.message);
    fprintf(stderr, "steklov: the results are %s/%s.*\n", folder, name);
    return EXIT_DONE;
}

/* Names the likely causes, if order has been lost. */
static void explain_lost_order(const refinement_study *study, FILE *out)
{
    const problem_spec *spec = &study->spec;
    if (study->series.stalls && spec->has_exact)
        fputs("Check that the exact solution solves this equation, with these conditions.\n", out);
    if (study->kind != REFINE_TIME || study->series.stalls ||
        !(study->series.finest < spec->order - study->rules.tolerance))
        return;
    bool has_explicit_term = false;
    for (size_t k = 0; k < spec->names.count; k++)
        has_explicit_term |= !spec->iterated && !formula_is(spec->unknowns[k].rest, 0);
    if (has_explicit_term)
        fputs("An explicit term can cost order at a boundary: try --set time.nonlinear=iterated\n",
              out);
    if (spec->formulation == STEKLOV_STAGE)
        fputs("The stage form costs order with time-dependent boundary data: try --set "
              "time.formulation=slope\n",
              out);
}

static exit_code judge(const refinement_study *study, double expected, FILE *out)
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
    return holds ? EXIT_DONE : EXIT_CHECK_FAILED;
}

static exit_code run(const invocation *call, steklov_error *error)
{
    study_options options = {0};
    const option_rule rules[] = {{.name = "--refine", .value = &options.refine},
                                 {.name = "--levels", .value = &options.levels},
                                 {.name = "--expect", .value = &options.expect},
                                 {.name = "--tolerance", .value = &options.tolerance},
                                 {.name = "--set", .values = &options.settings},
                                 {.name = "--out", .value = &options.folder},
                                 {.name = "--threads", .value = &options.threads},
                                 {0}};
    refinement_study study = {0};
    double expected = 0;
    int threads = 0;
    PROPAGATE(arguments_parse(call->pool, call->arguments, rules, &options.file, error));
    PROPAGATE(arguments_number("--expect", options.expect, 0, 100, &expected, error));
    PROPAGATE(arguments_threads(options.threads, &threads, error));
    PROPAGATE(set_up(call->pool, &options, &study, error));
    const char *folder = options.folder ? options.folder : "results";
    PROPAGATE(folder_make(folder, error));
    problem_describe(call->pool, &study.spec, call->out);
    fflush(call->out);
    PROPAGATE(study_run(call->pool, &study, error));

    for (size_t k = 0; study.spec.has_exact && k < study.spec.names.count; k++)
        if (!study.spec.unknowns[k].exact)
            fprintf(call->out, "%s has no exact solution, and is left out of the errors.\n",
                    study.spec.names.words[k]);
    if (study.spec.has_exact)
        fputs("\nThe largest error against the exact solution:\n", call->out);
    else
        fprintf(call->out,
                "\nThe largest difference from the run with %s = %.0f; rates are from those "
                "between neighbouring runs:\n",
                count_names[study.kind], study_count(&study, study.levels - 1));
    const char *const headings[] = {count_names[study.kind], "error",
                                    study.kind == REFINE_P ? "digits" : "order"};
    convergence_print(call->pool, &study.series, &study.rules, headings, call->out);
    explain_lost_order(&study, call->out);
    fflush(call->out);
    PROPAGATE(write_results(call, &study, folder, threads, error));
    return options.expect ? judge(&study, expected, call->out) : EXIT_DONE;
}

const subcommand study_subcommand = {"study", "measure a problem file's order of convergence", help,
                                     run};
