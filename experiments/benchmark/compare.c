/* Steklov beside sparse LU factorizations of the same matrix. */
#include "machine.h"
#include "studies.h"

#include <math.h>
#include <string.h>

enum { OWN_BUILDS = 5, PEER_BUILDS = 3 };

typedef struct {
    experiment *run;
    FILE *table, *trials;
    const char *case_name;
    stage_system system;
    timing best_peer; /* in each figure, the best of any trial of any peer */
} comparison;

static double bandwidth_share(const timing *t)
{
    return t->size.bytes / t->solve_seconds / t->machine.bytes_per_second;
}

static double gemm_share(const timing *t)
{
    return t->size.flops / t->solve_seconds / t->machine.flops_per_second;
}

static void write_row(const comparison *c, FILE *table, const timing *t)
{
    const solver_setting s = t->setting;
    fprintf(table, "%s,%s,%d,%zu,%.4g,%.4g,%.1f,%.2e,%.1f,%s,%.3f,", c->case_name, s.solver->name,
            s.threads, c->system.nodes, t->build_seconds, t->solve_seconds, t->size.bytes / 1e6,
            t->residual, t->size.peak_bytes / 1e6, s.solver->orderings[s.ordering],
            bandwidth_share(t));
    if (t->size.flops > 0)
        fprintf(table, "%.3f", gemm_share(t));
    fprintf(table, ",%.1f,%.1f\n", t->machine.bytes_per_second / 1e9,
            t->machine.flops_per_second / 1e9);
}

static timing trial(comparison *c, void *input, solver_setting s, size_t builds)
{
    timing t = time_solver(&c->system, input, s, builds);
    if (!t.done)
        return t;
    /* Anew each time: on a shared machine the bandwidth can halve from one minute to the next. */
    t.machine = measure_machine(c->run);
    write_row(c, c->trials, &t);
    experiment_print(c->run, "  %-8s %-7s %7d %9.3f %9.2f %9.0f %9.0f %9.1e %4.0f %% of %3.0f",
                     s.solver->name, s.solver->orderings[s.ordering], s.threads, t.build_seconds,
                     1e3 * t.solve_seconds, t.size.bytes / 1e6, t.size.peak_bytes / 1e6, t.residual,
                     100 * bandwidth_share(&t), t.machine.bytes_per_second / 1e9);
    if (t.size.flops > 0)
        experiment_print(c->run, " %4.0f %% of %3.0f", 100 * gemm_share(&t),
                         t.machine.flops_per_second / 1e9);
    experiment_print(c->run, "\n");
    if (s.solver != &with_steklov) {
        timing *best = &c->best_peer;
        *best = best->done ? *best : t;
        best->build_seconds = fmin(best->build_seconds, t.build_seconds);
        best->solve_seconds = fmin(best->solve_seconds, t.solve_seconds);
        best->size.bytes = fmin(best->size.bytes, t.size.bytes);
    }
    return t;
}

/* Orderings differ far more in their builds than in their solves, so both count. */
static timing faster(timing a, timing b)
{
    enum { SOLVES = 20 };
    const double lead =
        b.build_seconds - a.build_seconds + SOLVES * (b.solve_seconds - a.solve_seconds);
    return a.done && (!b.done || lead >= 0) ? a : b;
}

/* Tries each ordering, then the fastest on one thread. The winner is timed afresh for its row. */
static void time_peer(comparison *c, const direct_solver *peer)
{
    if (!c->system.matrix.values)
        system_assemble(&c->system);
    void *input = peer->prepare(&c->system);
    timing best = {0};
    for (size_t ordering = 0; peer->orderings[ordering]; ordering++)
        best = faster(best, trial(c, input, (solver_setting){peer, ordering, c->run->threads}, 1));
    if (!best.done)
        experiment_fail(c->run, EXIT_RUN_FAILED, "%s has none of its orderings", peer->name);
    if (c->run->threads > 1)
        best = faster(best, trial(c, input, (solver_setting){peer, best.setting.ordering, 1}, 1));
    best = trial(c, input, best.setting, PEER_BUILDS);
    write_row(c, c->table, &best);
    peer->unprepare(input);
}

static timing time_steklov(comparison *c)
{
    const int threads = c->run->threads;
    const timing all =
        trial(c, NULL, (solver_setting){&with_steklov, USUAL_PATH, threads}, OWN_BUILDS);
    write_row(c, c->table, &all);
    if (threads > 1) {
        const timing one =
            trial(c, NULL, (solver_setting){&with_steklov, USUAL_PATH, 1}, OWN_BUILDS);
        write_row(c, c->table, &one);
        experiment_print(c->run, "  %d threads build %.2f and solve %.2f times as fast as one\n",
                         threads, one.build_seconds / all.build_seconds,
                         one.solve_seconds / all.solve_seconds);
    }
    trial(c, NULL, (solver_setting){&with_steklov, DENSE_PATH, threads}, 1);
    return all;
}

/* NULL if this build lacks it. */
static const direct_solver *peer_named(const char *name, steklov_scalar scalar)
{
    (void)name, (void)scalar;
#ifdef HAVE_MUMPS
    if (strcmp(name, "mumps") == 0)
        return scalar == STEKLOV_COMPLEX ? &with_mumps_complex : &with_mumps_real;
#endif
#ifdef HAVE_UMFPACK
    if (strcmp(name, "umfpack") == 0)
        return &with_umfpack;
#endif
    return NULL;
}

static const char *const peer_names[] = {"mumps", "umfpack"};

static bool is_wanted(const char *choice, const char *name)
{
    return !choice || strcmp(choice, name) == 0;
}

static void compare_case(comparison *c, stage_case problem, const char *solver_name)
{
    c->case_name = problem.name;
    c->system = system_create(c->run, problem);
    c->best_peer = (timing){0};
    experiment_print(c->run, "\n%s: %d x %d leaves, p = %d, %zu %s unknowns\n", problem.name,
                     problem.leaves, problem.leaves, problem.p, c->system.nodes,
                     problem.scalar == STEKLOV_COMPLEX ? "complex" : "real");
    experiment_print(c->run, "  %-16s %7s %9s %9s %9s %9s %9s %13s %13s (%s kernels)\n", "solver",
                     "threads", "build s", "solve ms", "kept MB", "peak MB", "residual",
                     "read, GB/s", "GEMM, Gflop/s", blas_kernels());
    const timing ours = is_wanted(solver_name, "steklov") ? time_steklov(c) : (timing){0};
    for (size_t k = 0; k < COUNT(peer_names); k++) {
        const direct_solver *peer = peer_named(peer_names[k], problem.scalar);
        if (peer && is_wanted(solver_name, peer->name))
            time_peer(c, peer);
    }
    if (ours.done && c->best_peer.done)
        experiment_print(c->run,
                         "  Against the best of any peer: build %.1f and solve %.1f times as fast, "
                         "in %.2f times the memory\n",
                         c->best_peer.build_seconds / ours.build_seconds,
                         c->best_peer.solve_seconds / ours.solve_seconds,
                         ours.size.bytes / c->best_peer.size.bytes);
    system_destroy(&c->system);
}

void compare_solvers(experiment *run, FILE *table, const char *case_name, const char *solver_name)
{
    for (size_t k = 0; k < COUNT(peer_names); k++) {
        if (peer_named(peer_names[k], STEKLOV_REAL) || !is_wanted(solver_name, peer_names[k]))
            continue;
        const char *cure = "run ci/install-deps.sh benchmark, and configure the build again";
        if (solver_name)
            experiment_fail(run, EXIT_BAD_USAGE, "this build has no %s: %s", solver_name, cure);
        fprintf(stderr, "%s: leaving out %s; to have it, %s\n", run->name, peer_names[k], cure);
    }
    comparison c = {.run = run, .table = table};
    c.trials = experiment_table(run, "trials", COMPARISON_COLUMNS);
    for (size_t k = 0; k < CASE_COUNT; k++)
        if (is_wanted(case_name, stage_cases[k].name))
            compare_case(&c, stage_cases[k], solver_name);
}
