/* steklov run */
#include "base/arguments.h"
#include "base/plot.h"
#include "run/snapshot.h"
#include "run/verdict.h"
#include "run/warnings.h"

#include <signal.h>

static const char help[] =
    "Usage: steklov run FILE [--set SECTION.KEY=VALUE]... [--probe X[,Y]]... [--out DIR]\n"
    "                        [--resume] [--check] [--threads N]\n"
    "\n"
    "Solves a problem file. For NAME.ini it writes to DIR the snapshots NAME.0000.npy and\n"
    "NAME.0000.vtu and so on, NAME.pvd for ParaView, the picture NAME.png, and NAME.run.csv.\n"
    "\n"
    "  --set SECTION.KEY=VALUE  replace or add an entry of the file, as in mesh.p=20\n"
    "  --probe X[,Y]            print the final values there, as CSV; all else then goes to\n"
    "                           standard error\n"
    "  --out DIR                the folder for the results [results]\n"
    "  --resume                 go on from the checkpoint of a run that was stopped\n"
    "  --check                  hold the solution to the file's [check] section\n"
    "  --threads N              threads to use [OMP_NUM_THREADS, or all cores]\n"
    "\n"
    "Exit code: 0 done; 1 a check does not hold; 2 bad usage or input; 3 the computation failed\n"
    "or was interrupted.\n";

static const double SECONDS_BETWEEN_CHECKPOINTS = 60;

static volatile sig_atomic_t interrupted;

typedef struct {
    const char *file, *folder, *threads;
    word_list settings, probes;
    bool resume, check;
} run_options;

typedef struct {
    problem_model model;
    run_record record;
    progress_meter progress;
    double checkpoint_due;
    exit_code stop; /* why a step was not followed by the next */
    steklov_error stop_cause;
} run_state;

/* A second signal ends the program at once. */
static void note_interrupt(int number)
{
    interrupted = 1;
    signal(number, SIG_DFL);
}

static int after_step(void *user)
{
    run_state *run = user;
    if (!interrupted && wall_seconds() < run->checkpoint_due)
        return 0;
    run->checkpoint_due = wall_seconds() + SECONDS_BETWEEN_CHECKPOINTS;
    run->stop = record_checkpoint(&run->record, &run->stop_cause);
    if (run->stop == EXIT_DONE && interrupted)
        run->stop =
            fail_with(EXIT_RUN_FAILED, &run->stop_cause,
                      "interrupted at t = %g; the same command with --resume goes on from there",
                      run->model.stepped);
    return run->stop != EXIT_DONE;
}

static exit_code march(run_state *run, steklov_error *error)
{
    problem_model *m = &run->model;
    run->progress = progress_start(stderr, m->spec.name, m->spec.end - m->stepped);
    run->checkpoint_due = wall_seconds() + SECONDS_BETWEEN_CHECKPOINTS;
    m->work = m->spec.end - m->spec.start;
    m->progress = &run->progress;
    for (size_t k = 0; k < 2 && m->stepper; k++) {
        const int number = k ? SIGTERM : SIGINT;
        struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
        sigaction(number, &action, NULL);
    }
    exit_code code = EXIT_DONE;
    while (code == EXIT_DONE && run->record.snapshots <= (size_t)m->spec.snapshots) {
        code = model_advance(m, snapshot_time(&m->spec, run->record.snapshots), error);
        code = code == EXIT_DONE ? record_snapshot(&run->record, error) : code;
        code = code == EXIT_DONE ? refuse_blow_up(&run->record, error) : code;
    }
    progress_clear(&run->progress);
    if (run->stop != EXIT_DONE)
        *error = run->stop_cause;
    return run->stop != EXIT_DONE ? run->stop : code;
}

/* A picture that fails costs the user no result. */
static void draw(const run_state *run, const snapshot *first)
{
    const invocation *call = run->record.call;
    steklov_error error;
    snapshot last;
    if (plot_is_possible(call->pool) &&
        (snapshot_take(call->pool, &run->model, first->across, &last, &error) ||
         snapshot_draw(call->pool, call->program, first, &last, record_path(&run->record, "png"),
                       &error)))
        fprintf(stderr, "steklov: warning: no picture: %s\n", error.message);
}

static exit_code solve(const invocation *call, const run_options *options, run_state *run,
                       steklov_error *error)
{
    problem_model *m = &run->model;
    FILE *out = options->probes.count ? stderr : call->out;
    probe_list probes;
    snapshot first;
    const char *table = NULL;
    problem_describe(call->pool, &m->spec, out);
    fflush(out);
    PROPAGATE(model_open(m, error));
    fprintf(out, "Leaves: %zu, with p = %d on %s nodes. Nodes: %zu.\n",
            steklov_mesh_leaf_count(m->mesh), m->spec.mesh.p,
            m->spec.mesh.nodes == STEKLOV_LEGENDRE ? "Legendre" : "Chebyshev", m->nodes);
    fflush(out);
    model_warn_of_data(m);
    PROPAGATE(probes_read(m, &options->probes, &probes, error));
    PROPAGATE(snapshot_take(call->pool, m, picture_points_across(m), &first, error));
    PROPAGATE(record_begin(&run->record, options->resume && m->stepper, error));
    PROPAGATE(march(run, error));
    draw(run, &first);
    PROPAGATE(probes_table(m, &probes, &table, error));
    if (probes.count > 0)
        PROPAGATE(record_table(&run->record, "probes.csv", table, error));
    PROPAGATE(record_publish(&run->record, error));
    print_summary(&run->record, out);
    print_warnings(&run->record);
    fprintf(stderr, "steklov: the results are %s/%s.*\n", run->record.folder, m->spec.name);
    if (probes.count > 0)
        fputs(table, call->out);
    return options->check ? apply_checks(m, out, error) : EXIT_DONE;
}

static exit_code run_command(const invocation *call, steklov_error *error)
{
    run_options options = {0};
    const option_rule rules[] = {{.name = "--set", .values = &options.settings},
                                 {.name = "--probe", .values = &options.probes},
                                 {.name = "--out", .value = &options.folder},
                                 {.name = "--threads", .value = &options.threads},
                                 {.name = "--resume", .flag = &options.resume},
                                 {.name = "--check", .flag = &options.check},
                                 {0}};
    run_state run = {.model = {.pool = call->pool, .after_step = after_step, .user = &run}};
    PROPAGATE(arguments_parse(call->pool, call->arguments, rules, &options.file, error));
    run.record = (run_record){
        .call = call, .model = &run.model, .folder = options.folder ? options.folder : "results"};
    PROPAGATE(arguments_threads(options.threads, &run.record.threads, error));
    PROPAGATE(problem_load(call->pool, options.file, &options.settings, &run.model.spec, error));
    if (options.check && run.model.spec.check_count == 0)
        return fail_with(EXIT_BAD_USAGE, error, "--check needs a [check] section in %s",
                         options.file);
    const exit_code code = solve(call, &options, &run, error);
    model_close(&run.model);
    return code;
}

const subcommand run_subcommand = {"run", "solve a problem file", help, run_command};
