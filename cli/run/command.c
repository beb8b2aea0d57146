/* steklov run */
#include "run/picture.h"
#include "run/results.h"
#include "run/verdict.h"
#include "support/options.h"
#include "support/progress.h"

#include <math.h>
#include <signal.h>

static const char help[] =
    "Usage: steklov run FILE [--set SECTION.KEY=VALUE]... [--probe X[,Y]]... [--out DIR]\n"
    "                        [--resume] [--check] [--no-estimate] [--no-pictures] [--threads N]\n"
    "\n"
    "Solves a problem file, estimates the error, and warns if that is above a thousandth of an\n"
    "unknown's range. For NAME.ini it writes to DIR the snapshots NAME.0000.npy and NAME.0000.vtu\n"
    "and so on, NAME.pvd for ParaView, the picture NAME.png, NAME.run.csv and NAME.estimate.csv.\n"
    "A run in time adds the film NAME.gif, and [record] adds NAME.series.csv and NAME.series.png.\n"
    "With an accuracy under [solve], or --set solve.accuracy=1e-8, it chooses the mesh and the\n"
    "steps, holds the probes to that accuracy too, and draws NAME.mesh.png.\n"
    "\n"
    "  --set SECTION.KEY=VALUE  replace or add an entry of the file, as in mesh.p=20\n"
    "  --probe X[,Y]            print the final values there, as CSV; all else then goes to\n"
    "                           standard error\n"
    "  --out DIR                the folder for the results [results]\n"
    "  --resume                 go on from the checkpoint of a run that was stopped, or\n"
    "                           take a finished run on to a later end\n"
    "  --check                  hold the solution to the file's [check] section\n"
    "  --no-estimate            save the time of the estimate, and go without its warnings\n"
    "  --no-pictures            save the time of the pictures and the film\n"
    "  --threads N              threads to use [OMP_NUM_THREADS, or all cores]\n"
    "\n"
    "Exit code: 0 done; 1 a check does not hold, or the accuracy is not reached; 2 bad usage or\n"
    "input; 3 the computation failed or was interrupted.\n";

static const double SECONDS_BETWEEN_CHECKPOINTS = 60;

static volatile sig_atomic_t interrupted;

typedef struct {
    const char *file;
    word_list settings, probes;
    bool resume, check, no_estimate;
} run_options;

typedef struct {
    run_results results;
    size_t remarks_printed, trials_printed;
    char label[64];
    progress_meter progress;
    double stepped; /* how far the progress meter has been told */
    double checkpoint_due;
    steklov_status stop; /* why a step was not followed by the next */
    steklov_error stop_cause;
} run_state;

/* A second signal ends the program at once. */
static void note_interrupt(int number)
{
    interrupted = 1;
    signal(number, SIG_DFL);
}

/* Follows the estimate's runs, each of which starts again. The solution is saved already. */
static int after_other_step(run_state *run, double t)
{
    const steklov_problem_info *info = run->results.info;
    if (fabs(t - info->start) < fabs(run->stepped - info->start)) {
        progress_clear(&run->progress);
        run->progress = progress_start(stderr, "estimating the error", fabs(info->t - info->start));
        run->stepped = info->start;
    }
    progress_advance(&run->progress, fabs(t - run->stepped));
    run->stepped = t;
    if (interrupted)
        run->stop = fail_with(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR, &run->stop_cause,
                              "interrupted while estimating the error; the same command with "
                              "--resume does that again, and with --no-estimate too it does not");
    return run->stop != STEKLOV_OK;
}

/* Prints the trials that have ended, and starts the meter for the next. */
static void follow_trials(run_state *run)
{
    const steklov_problem_info *info = run->results.info;
    if (run->trials_printed == info->trial_count && run->progress.label == run->label)
        return;
    progress_clear(&run->progress);
    print_new_trials(info, &run->trials_printed);
    snprintf(run->label, sizeof run->label, "trial %zu", info->trial_count + 1);
    run->progress = progress_start(stderr, run->label, fabs(info->end - info->start));
    run->stepped = info->start;
}

/* Shows progress, saves now and then, and stops the run if it is interrupted. */
static int after_step(double t, const double *u, void *user)
{
    run_state *run = user;
    const steklov_problem_info *info = run->results.info;
    if (info->accuracy > 0)
        follow_trials(run);
    else if (!u)
        return after_other_step(run, t);
    progress_advance(&run->progress, fabs(t - info->start) - fabs(run->stepped - info->start));
    run->stepped = t;
    if (info->steady || (!interrupted && wall_seconds() < run->checkpoint_due))
        return 0;
    run->checkpoint_due = wall_seconds() + SECONDS_BETWEEN_CHECKPOINTS;
    run->stop = results_checkpoint(&run->results, &run->stop_cause);
    if (run->stop == STEKLOV_OK && interrupted)
        run->stop = fail_with(
            STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MONITOR, &run->stop_cause,
            "interrupted at t = %g; the same command with --resume goes on from there", t);
    return run->stop != STEKLOV_OK;
}

/* From now on the steps show their progress, and an interrupt leaves a checkpoint. */
static void watch_steps(run_state *run)
{
    const steklov_problem_info *info = run->results.info;
    run->stepped = info->t;
    run->progress = progress_start(stderr, info->name, fabs(info->end - info->t));
    run->checkpoint_due = wall_seconds() + SECONDS_BETWEEN_CHECKPOINTS;
    if (!info->steady) {
        const struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
        sigaction(SIGINT, &action, NULL);
        sigaction(SIGTERM, &action, NULL);
    }
}

/* Passes on the status of watched steps, or why the monitor has stopped them. */
static steklov_status after_watch(run_state *run, steklov_status status, steklov_error *error)
{
    progress_clear(&run->progress);
    print_new_trials(run->results.info, &run->trials_printed);
    if (run->stop == STEKLOV_OK)
        return status;
    *error = run->stop_cause;
    return run->stop;
}

/* Advances to each snapshot from `first` on, and writes it. Then estimates the error, unless the
 * probes have no room for that. */
static steklov_status march(run_state *run, size_t first, const probe_list *probes,
                            steklov_error *error)
{
    const steklov_problem_info *info = run->results.info;
    watch_steps(run);
    steklov_status status = STEKLOV_OK;
    for (size_t k = first; k < info->snapshot_count && status == STEKLOV_OK; k++) {
        status = steklov_problem_advance(run->results.problem, info->snapshot_times[k], error);
        if (status == STEKLOV_OK)
            status = results_snapshot(&run->results, k, error);
    }
    if (status == STEKLOV_OK && probes->estimates)
        status = steklov_problem_estimate(run->results.problem, probes->count, probes->x, probes->y,
                                          probes->estimates, error);
    return after_watch(run, status, error);
}

static void print_new_remarks(run_state *run)
{
    const steklov_problem_info *info = steklov_problem_get_info(run->results.problem);
    while (run->remarks_printed < info->remark_count)
        print_remark(info->remarks[run->remarks_printed++]);
}

/* Says what was understood, and takes the problem to its start. With an accuracy that is where the
 * work is done, so the folder must be there first. */
static steklov_status begin(const run_options *options, run_state *run, const probe_list *probes,
                            FILE *out, size_t *first, steklov_error *error)
{
    const steklov_problem_info *info = run->results.info;
    print_new_remarks(run);
    fputs(info->description, out);
    fflush(out);
    if (info->accuracy > 0) {
        TRY(results_begin(&run->results, options->resume && !info->steady, first, error));
        watch_steps(run);
        return after_watch(run, steklov_problem_advance(run->results.problem, info->start, error),
                           error);
    }
    TRY(steklov_problem_advance(run->results.problem, info->start, error));
    print_mesh(info, out);
    print_new_remarks(run);
    return probes_try(run->results.problem, probes, error);
}

static steklov_status solve(const run_options *options, run_state *run, bool *holds,
                            steklov_error *error)
{
    run_results *results = &run->results;
    memory_pool *pool = results->call->pool;
    const steklov_problem_info *info = steklov_problem_get_info(results->problem);
    FILE *out = options->probes.count ? stderr : results->call->out;
    if (options->check && info->check_count == 0)
        return bad_usage(error, "--check needs a [check] section in %s", options->file);

    probe_list probes;
    snapshot ends[2];
    size_t first = 0;
    results->info = info;
    TRY(probes_read(pool, results->problem, &options->probes, &probes, error));
    TRY(begin(options, run, &probes, out, &first, error));
    if (!options->no_estimate)
        probes.estimates =
            pool_array(pool, info->unknown_count, (probes.count + 1) * sizeof(double));
    TRY(picture_take(pool, info, &ends[0], error));
    if (info->accuracy == 0)
        TRY(results_begin(results, options->resume && !info->steady, &first, error));
    TRY(march(run, first, &probes, error));

    const char *table = NULL;
    TRY(picture_take(pool, info, &ends[1], error));
    results_pictures(results, ends);
    TRY(probes_table(pool, results->problem, &probes, &table, error));
    if (probes.count > 0)
        TRY(results_table(results, "probes.csv", table, error));
    if (probes.estimates)
        TRY(results_table(results, "estimate.csv", estimate_table(pool, info, &probes), error));
    TRY(results_publish(results, error));
    if (info->accuracy > 0)
        print_mesh(info, out);
    TRY(print_summary(results->problem, &probes, out, error));
    apply_accuracy(info, out, holds, error);
    print_new_remarks(run);
    fprintf(stderr, "steklov: the results are %s/%s.*\n", results->folder, info->name);
    if (probes.count > 0)
        fputs(table, results->call->out);
    return options->check ? apply_checks(results->problem, out, holds, error) : STEKLOV_OK;
}

static steklov_status run_command(const invocation *call, bool *holds, steklov_error *error)
{
    run_options options = {0};
    run_state run = {.results = {.call = call, .folder = "results"}};
    option rules[] = {{.name = "set", .texts = &options.settings},
                      {.name = "probe", .texts = &options.probes},
                      {.name = "out", .text = &run.results.folder},
                      {THREADS_OPTION, .integer = &run.results.threads},
                      {.name = "resume", .flag = &options.resume},
                      {.name = "check", .flag = &options.check},
                      {.name = "no-estimate", .flag = &options.no_estimate},
                      {.name = "no-pictures", .flag = &run.results.no_pictures},
                      {0}};
    TRY(options_parse(rules, call->arguments, &options.file, call->pool, error));
    run.results.threads = steklov_set_threads(run.results.threads);
    steklov_problem_options text;
    TRY(problem_file_read(call->pool, options.file, &options.settings, &text, error));
    text.monitor = after_step;
    text.monitor_user = &run;
    text.no_estimate = options.no_estimate;
    TRY(steklov_problem_create(&text, &run.results.problem, error));
    const steklov_status status = solve(&options, &run, holds, error);
    steklov_problem_destroy(run.results.problem);
    return status;
}

const subcommand run_subcommand = {"run", "solve a problem file", help, run_command};
