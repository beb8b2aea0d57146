#include "standings.h"

#include "races.h"

#include <math.h>
#include <string.h>

bool is_ours(const char *solver)
{
    return strncmp(solver, "steklov", strlen("steklov")) == 0;
}

static void report_target(experiment *run, FILE *table, ladder_list done, const char *problem,
                          double target)
{
    double ours = INFINITY, theirs = INFINITY;
    experiment_print(run, "  %s to %.0e\n", problem, target);
    for (const ladder *runs = done.ladders; runs < done.ladders + done.count; runs++) {
        if (!same_text(runs->problem, problem))
            continue;
        const rung *best = ladder_best(runs, target);
        if (!best) {
            experiment_print(run, "    %-14s has no run that counts\n", runs->solver);
            continue;
        }
        fprintf(table, "%s,%g,%s,%.4g,%.2e\n", problem, target, runs->solver, best->seconds,
                best->error);
        experiment_print(run, "    %-14s %9.4f s, error %.1e\n", runs->solver, best->seconds,
                         best->error);
        double *side = is_ours(runs->solver) ? &ours : &theirs;
        *side = fmin(*side, best->seconds);
    }
    if (isfinite(ours) && isfinite(theirs))
        experiment_print(run, "    %s is %.2f times as fast\n",
                         ours <= theirs ? "Steklov" : "The peer",
                         fmax(ours, theirs) / fmin(ours, theirs));
}

/* Whether no ladder before the k-th has its problem. */
static bool opens_race(ladder_list done, size_t k)
{
    for (size_t before = 0; before < k; before++)
        if (same_text(done.ladders[before].problem, done.ladders[k].problem))
            return false;
    return true;
}

void report_standings(experiment *run, ladder_list done)
{
    FILE *table = experiment_table(run, "race", "problem,target,solver,seconds,error");
    experiment_print(run, "\nThe fastest runs that meet the target, as the next finer ones do\n");
    for (size_t k = 0; k < done.count; k++) {
        if (!opens_race(done, k))
            continue;
        const race *problem = race_named(done.ladders[k].problem);
        for (size_t t = 0; t < MOST_TARGETS && problem->targets[t] > 0; t++)
            report_target(run, table, done, problem->name, problem->targets[t]);
    }
}
