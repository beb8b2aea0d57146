#include "race.h"

#include "entrant.h"
#include "races.h"
#include "standings.h"

#include <math.h>
#include <string.h>

static const double REPEATING_SECONDS = 1.5; /* a run is repeated until it has had so many */

/* A shared machine changes its speed from one minute to the next. So the runs that decide are timed
 * again, all in turn. */
enum { FINAL_ROUNDS = 3 };

#ifdef HAVE_FFTW
#define WITH_FFTW(solver) solver
#else
#define WITH_FFTW(solver) NULL
#endif

typedef struct {
    const char *name;
    race_solver *solve; /* NULL if this build lacks it */
    bool (*is_installed)(memory_pool *pool);
    const char *cure;
    bool repeats_itself; /* since it is slow to start */
} entrant;

static const char FFTW_CURE[] = "run ci/install-deps.sh race, and configure the build again";
static const entrant steklov = {.name = "steklov", .solve = solve_with_steklov};
static const entrant peers[] = {
    {.name = "split-step", .solve = WITH_FFTW(solve_with_split_step), .cure = FFTW_CURE},
    {.name = "fourier", .solve = WITH_FFTW(solve_with_fourier), .cure = FFTW_CURE},
    {.name = "fenicsx",
     .solve = solve_with_fenicsx,
     .is_installed = has_fenicsx,
     .cure = "run ci/install-deps.sh race",
     .repeats_itself = true},
};

static const entrant *entrant_named(experiment *run, const char *name)
{
    if (is_ours(name))
        return &steklov;
    for (size_t k = 0; k < COUNT(peers); k++)
        if (same_text(peers[k].name, name))
            return &peers[k];
    experiment_fail(run, EXIT_BAD_USAGE, "the races have no solver '%s'", name);
}

static bool can_start(experiment *run, memory_pool *pool, const ladder *runs)
{
    if (!race_named(runs->problem))
        experiment_fail(run, EXIT_BAD_USAGE, "there is no race '%s'", runs->problem);
    const entrant *solver = entrant_named(run, runs->solver);
    if (solver->solve && (!solver->is_installed || solver->is_installed(pool)))
        return true;
    fprintf(stderr, "%s: leaving %s out of %s; to have it, %s\n", run->name, solver->name,
            runs->problem, solver->cure);
    return false;
}

/* max |u - known|; a NaN stays. */
static double largest_error(const steklov_complex *u, const reference_values *known)
{
    double largest = 0;
    for (size_t k = 0; k < known->count; k++) {
        const double error = hypot(u[k].real - known->u[k].real, u[k].imag - known->u[k].imag);
        if (error > largest || isnan(error))
            largest = error;
    }
    return largest;
}

static double best_seconds(const entrant *solver, const race_task *task, steklov_complex *u)
{
    const int repeats = solver->repeats_itself ? 1 : MOST_REPEATS;
    double best = INFINITY, total = 0;
    for (int k = 0; k < repeats && total < REPEATING_SECONDS; k++) {
        const pool_mark mark = pool_here(task->pool);
        const double seconds = solver->solve(task, u);
        pool_rewind(task->pool, mark);
        best = fmin(best, seconds);
        total += seconds;
    }
    return best;
}

/* Runs one rung, which keeps its least time so far. */
static void time_rung(experiment *run, memory_pool *pool, const ladder *runs, rung *step)
{
    const pool_mark mark = pool_here(pool);
    const race *problem = race_named(runs->problem);
    const reference_values known = problem->reference(run, pool, problem);
    steklov_complex *u = pool_array(pool, known.count, sizeof *u);
    const race_task task = {.run = run,
                            .pool = pool,
                            .file = problem->file,
                            .end = problem->end,
                            .settings = words_split(pool, step->settings, " "),
                            .count = known.count,
                            .x = known.x,
                            .y = known.y};
    const double seconds = best_seconds(entrant_named(run, runs->solver), &task, u);
    step->seconds = step->seconds > 0 ? fmin(step->seconds, seconds) : seconds;
    step->error = largest_error(u, &known);
    pool_rewind(pool, mark);
}

static void climb(experiment *run, memory_pool *pool, const ladder *runs)
{
    experiment_print(run, "\n%s, %s\n  %9s %8s  settings\n", runs->problem, runs->solver, "seconds",
                     "error");
    for (rung *step = runs->rungs; step < runs->rungs + runs->count; step++) {
        time_rung(run, pool, runs, step);
        experiment_print(run, "  %9.4f %8.1e  %s\n", step->seconds, step->error, step->settings);
    }
}

/* Times the ladder's best run at each target once more. */
static void repeat_winners(experiment *run, memory_pool *pool, const ladder *runs)
{
    const double *targets = race_named(runs->problem)->targets;
    for (size_t t = 0; t < MOST_TARGETS && targets[t] > 0; t++) {
        const rung *best = ladder_best(runs, targets[t]);
        if (best)
            time_rung(run, pool, runs, runs->rungs + (best - runs->rungs));
    }
}

static void write_runs(experiment *run, ladder_list done)
{
    FILE *table = experiment_table(run, "race_runs", "problem,solver,seconds,error,settings");
    for (const ladder *runs = done.ladders; runs < done.ladders + done.count; runs++)
        for (const rung *step = runs->rungs; step < runs->rungs + runs->count; step++)
            fprintf(table, "%s,%s,%.4g,%.2e,\"%s\"\n", runs->problem, runs->solver, step->seconds,
                    step->error, step->settings);
}

static void race_all(experiment *run, memory_pool *pool, const char *path, const char *solver)
{
    ladder_list list;
    experiment_require(run, ladders_read(pool, path, &list, &run->error));
    size_t starters = 0;
    for (size_t k = 0; k < list.count; k++) {
        const ladder runs = list.ladders[k];
        const bool wanted = !solver || strncmp(runs.solver, solver, strlen(solver)) == 0;
        if (wanted && can_start(run, pool, &runs))
            list.ladders[starters++] = runs;
    }
    list.count = starters;
    for (size_t k = 0; k < list.count; k++)
        climb(run, pool, &list.ladders[k]);
    for (size_t k = 0; k < FINAL_ROUNDS * list.count; k++)
        repeat_winners(run, pool, &list.ladders[k % list.count]);
    write_runs(run, list);
    report_standings(run, list);
}

void run_races(experiment *run, const char *ladders, const char *solver)
{
    jmp_buf escape;
    memory_pool pool = {.escape = &escape};
    if (setjmp(escape) != 0)
        experiment_fail(run, EXIT_RUN_FAILED, "no memory for the races");
    const int threads = run->threads;
    run->threads = steklov_set_threads(1);
    race_all(run, &pool, ladders ? ladders : RACE_FOLDER "/ladders.csv", solver);
    run->threads = steklov_set_threads(threads);
    pool_free(&pool);
}
