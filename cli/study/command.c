/* steklov study */
#include "base/data_folder.h"
#include "base/findings.h"
#include "base/plot.h"
#include "base/problem_file.h"
#include "subcommand.h"
#include "support/atomic_file.h"
#include "support/options.h"
#include "support/progress.h"
#include "support/provenance.h"

#include <math.h>
#include <signal.h>
#include <unistd.h>

static const char help[] =
    "Usage: steklov study FILE --refine time|leaves|p [--levels N] [OPTION...]\n"
    "       steklov study FILE --solver 'COMMAND {n} {out}' --values N,N,... [OPTION...]\n"
    "\n"
    "Solves a problem file at finer and finer resolutions, and prints the errors and their rate.\n"
    "For NAME.ini it writes NAME.study-WHAT.csv and NAME.study-WHAT.png to DIR.\n"
    "\n"
    "With Steklov's solver, against [exact] or [manufactured], or else the finest run:\n"
    "  --refine WHAT       time doubles the steps, leaves doubles those of each side, p adds 2\n"
    "  --levels N          the number of resolutions [4, or 5 without an exact solution]\n"
    "With yours, against the same, or else Steklov's solution:\n"
    "  --solver COMMAND    runs for each {n}, without a shell, and writes to {out} a table for\n"
    "                      steklov compare. The order is that of the root mean square in 1/n\n"
    "  --values N,N,...    three sizes or more\n"
    "  --fields NAME,...   the unknowns to judge [all]\n"
    "  --floor E           its error from another source, such as single precision\n"
    "With either:\n"
    "  --expect Q          fail unless the order is Q; for p, unless a node gains Q digits or "
    "more\n"
    "  --tolerance T       how far the order may be from Q [0.3]\n"
    "  --jobs N            run N levels at once. A lost job is tried again, and the same command\n"
    "                      goes on with a study that was cut short\n"
    "  --launcher COMMAND  put this before each level's command, as in 'srun --mem=8G'\n"
    "  --timeout S         fail if a level takes longer [600 for a solver without a launcher]\n"
    "  --resume            keep the levels of the last study, even if that one was finished\n"
    "  --set, --out, --threads  as for steklov run\n"
    "  --level REQUEST     what a job of --refine runs\n"
    "\n"
    "Exit code: 0 done; 1 the expected order is not shown; 2 bad usage or input; 3 a run failed.\n";

static volatile sig_atomic_t interrupted;

/* Ending the jobs takes some seconds at most. The alarm ends a solve that has no steps to stop at.
 */
static void note_interrupt(int number)
{
    (void)number;
    if (!interrupted)
        alarm(10);
    interrupted = 1;
}

/* Jobs have process groups of their own, so a signal must reach them through the study. One that is
 * ignored, as under nohup, stays so. */
static void catch_interrupts(void)
{
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    const struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++) {
        struct sigaction before;
        if (sigaction(numbers[k], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[k], &action, NULL);
    }
}

static int watch(double done, const steklov_remark *remark, void *user)
{
    progress_meter *progress = user;
    if (remark) {
        progress_clear(progress);
        print_remark(remark);
    }
    progress_advance(progress, done - progress->done);
    return interrupted;
}

/* This program, with its share of the threads unless the user or a launcher gives them. */
static const char *const *worker_of(const invocation *call, const steklov_study_options *o,
                                    int given_threads, int threads)
{
    const char *program = program_path(call->pool, call->program);
    const int share = o->jobs > threads ? 1 : o->jobs > 0 ? threads / o->jobs : threads;
    word_list words = {0};
    words_append(call->pool, &words, program ? program : call->program);
    words_append(call->pool, &words, "study");
    if (given_threads || !o->launcher)
        words_add(call->pool, &words, "--threads=%d", given_threads ? given_threads : share);
    words_append(call->pool, &words, "--level");
    words_append(call->pool, &words, NULL);
    return words.words;
}

static void write_rows(memory_pool *pool, const steklov_findings *findings, bool by_field,
                       FILE *out)
{
    fprintf(out, "%s%s,error,rate,set_aside\n", by_field ? "field," : "",
            findings->resolution_name);
    for (size_t k = 0; k < findings->series_count; k++) {
        const steklov_series *series = findings->series[k];
        for (size_t n = 0; n < series->row_count; n++) {
            const steklov_row *row = series->rows[n];
            fprintf(out, "%s%s%.0f,%.6e,%s,%s\n", series->name, by_field ? "," : "",
                    row->resolution, row->error,
                    isnan(row->rate) ? "" : pool_format(pool, "%.3f", row->rate), row->set_aside);
        }
    }
}

static steklov_status write_results(const invocation *call, const steklov_study_options *o,
                                    const steklov_findings *findings, int threads,
                                    steklov_error *error)
{
    const char *name =
        pool_format(call->pool, "%s.study-%s", findings->name, o->solver ? "solver" : o->refine);
    atomic_file file;
    TRY(atomic_file_open(&file, o->folder, pool_format(call->pool, "%s.csv", name), error));
    provenance_write(file.stream, threads, call->argc, call->argv);
    write_rows(call->pool, findings, o->solver != NULL, file.stream);
    TRY(atomic_file_commit(&file, error));

    const char *picture = pool_format(call->pool, "%s/%s.png", o->folder, name);
    steklov_error trouble;
    unlink(picture); /* it belongs to the table just replaced */
    if (plot_is_possible(call->pool) && findings_draw(call->pool, call->program, findings,
                                                      same_text(o->refine, "p"), picture, &trouble))
        fprintf(stderr, "steklov: warning: no picture: %s\n", trouble.message);
    fprintf(stderr, "steklov: the results are %s/%s.*\n", o->folder, name);
    return STEKLOV_OK;
}

static steklov_status carry_out(const invocation *call, steklov_study_options o, int threads,
                                bool *holds, steklov_error *error)
{
    progress_meter progress = progress_start(stderr, "the study", 1);
    o.monitor = watch;
    o.monitor_user = &progress;
    if (o.solver || o.jobs || o.launcher || o.resume || o.timeout > 0)
        catch_interrupts();
    steklov_findings *findings = NULL;
    steklov_status status = steklov_study(&o, &findings, error);
    progress_clear(&progress);
    TRY(status);
    fputs(findings->text, call->out);
    fflush(call->out);
    status = write_results(call, &o, findings, threads, error);
    *holds = status != STEKLOV_OK || !o.expected || findings->verdict == STEKLOV_PASS;
    steklov_findings_destroy(findings);
    return status;
}

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    steklov_problem_options text;
    steklov_study_options o = {.size = sizeof o, .problem = &text, .folder = "results"};
    const char *file = NULL, *request = NULL;
    word_list settings = {0};
    integer_list values = {0};
    double expected = 0;
    int given_threads = 0;
    bool resume = false;
    option rules[] = {{.name = "refine", .text = &o.refine},
                      {.name = "levels", .integer = &o.levels, .min = 3, .max = 30},
                      {.name = "solver", .text = &o.solver},
                      {.name = "values", .list = &values, .min = 1, .max = 2e9},
                      {.name = "fields", .text = &o.fields},
                      {.name = "floor", .number = &o.floor, .max = 1e300},
                      {.name = "expect", .number = &expected, .max = 100},
                      {.name = "tolerance", .number = &o.tolerance, .min = 1e-6, .max = 100},
                      {.name = "jobs", .integer = &o.jobs, .min = 1, .max = 1024},
                      {.name = "launcher", .text = &o.launcher},
                      {.name = "timeout", .number = &o.timeout, .min = 1e-3, .max = 1e9},
                      {.name = "resume", .flag = &resume},
                      {.name = "level", .text = &request},
                      {.name = "set", .texts = &settings},
                      {.name = "out", .text = &o.folder},
                      {THREADS_OPTION, .integer = &given_threads},
                      {0}};
    TRY(options_parse(rules, call->arguments, &file, call->pool, error));
    const int threads = steklov_set_threads(given_threads);
    if (request)
        return file ? bad_usage(error, "--level is for a study's own jobs; did you mean --levels?")
                    : steklov_study_level(request, error);
    TRY(problem_file_read(call->pool, file, &settings, &text, error));
    TRY(folder_make(o.folder, error));
    o.expected = options_given(rules, "expect") ? &expected : NULL;
    o.values = values.values;
    o.value_count = values.count;
    o.resume = resume;
    o.worker = worker_of(call, &o, given_threads, threads);
    return carry_out(call, o, threads, holds, error);
}

const subcommand study_subcommand = {
    "study", "measure the order of Steklov's solver, or of yours, on a problem file", help, run};
