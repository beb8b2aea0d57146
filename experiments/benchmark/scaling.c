/* Three kinds of leaf, against the number of unknowns at fixed p, and against p at a fixed number.
 */
#include "studies.h"

#include <math.h>

enum { FIXED_P = 16, FIXED_UNKNOWNS = 100000 };

/* Dense leaves take 2 kB per unknown at that p. */
static const double MOST_DENSE_UNKNOWNS = 1.1e6;

static const struct {
    const char *name, *case_name;
    size_t path;
} series[] = {{"constant", "constant", USUAL_PATH},
              {"variable", "variable", USUAL_PATH},
              {"dense", "variable", DENSE_PATH}};

static void measure(experiment *run, FILE *table, const char *sweep, size_t s, double unknowns,
                    int p)
{
    stage_case problem = *case_named(series[s].case_name);
    problem.p = p;
    problem.leaves = (int)lround(sqrt(unknowns / (p * (p - 2))));
    stage_system system = system_create(run, problem);
    const timing t =
        time_solver(&system, NULL, (solver_setting){&with_steklov, series[s].path, run->threads},
                    series[s].path == USUAL_PATH && unknowns < 5e5 ? 3 : 1);
    fprintf(table, "%s,%s,%d,%d,%zu,%.4g,%.4g,%.2f,%.2e\n", sweep, series[s].name, problem.leaves,
            p, system.nodes, t.build_seconds, t.solve_seconds, t.size.bytes / 1e6, t.residual);
    experiment_print(run, "  %-9s %6d %3d %9zu %9.3f %9.2f %9.1f\n", series[s].name, problem.leaves,
                     p, system.nodes, t.build_seconds, 1e3 * t.solve_seconds, t.size.bytes / 1e6);
    system_destroy(&system);
}

void measure_scaling(experiment *run)
{
    const double sizes[] = {1e4, 3e4, 1e5, 3e5, 1e6, 4e6};
    const int degrees[] = {6, 8, 12, 16, 24, 32};
    FILE *table = experiment_table(
        run, "scaling", "sweep,series,leaves,p,unknowns,build_s,solve_s,memory_mb,residual");
    experiment_print(run, "\nscaling\n  %-9s %6s %3s %9s %9s %9s %9s\n", "series", "leaves", "p",
                     "unknowns", "build s", "solve ms", "kept MB");
    for (size_t s = 0; s < COUNT(series); s++) {
        for (size_t k = 0; k < COUNT(sizes); k++)
            if (series[s].path == USUAL_PATH || sizes[k] < MOST_DENSE_UNKNOWNS)
                measure(run, table, "unknowns", s, sizes[k], FIXED_P);
        for (size_t k = 0; k < COUNT(degrees); k++)
            measure(run, table, "p", s, FIXED_UNKNOWNS, degrees[k]);
    }
}
