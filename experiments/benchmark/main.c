/* The speed of a stage solve: beside sparse LU, within a whole step, and as the problem grows. */
#include "studies.h"

#include <string.h>

int main(int argc, char **argv)
{
    const char *chosen = NULL, *solver = NULL;
    experiment run = {
        .name = "benchmark",
        .summary =
            "Times five stage operators with Steklov, MUMPS and UMFPACK, then a whole Burgers\n"
            "step, then growing meshes. All of it takes 10 to 15 minutes and 3 GB, and wants\n"
            "an idle machine.",
        .one_size = true,
    };
    const option parameters[] = {
        {"case", "only this one", "constant|separable|general|variable|unstructured|step|scaling",
         .text = &chosen},
        {"solver", "only this one, on the first five cases", "steklov|mumps|umfpack",
         .text = &solver},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    const bool everything = !chosen && !solver, comparing = !chosen || case_named(chosen);
    if (solver && !comparing && strcmp(solver, "steklov") != 0)
        experiment_fail(&run, EXIT_BAD_USAGE, "the case %s has no %s", chosen, solver);

    FILE *table = experiment_table(&run, NULL, COMPARISON_COLUMNS);
    if (comparing)
        compare_solvers(&run, table, chosen, solver);
    else
        results_omit(&run.results, "trials");
    if (everything || (chosen && strcmp(chosen, "step") == 0))
        time_burgers_step(&run);
    else
        results_omit(&run.results, "step");
    if (everything || (chosen && strcmp(chosen, "scaling") == 0))
        measure_scaling(&run);
    else
        results_omit(&run.results, "scaling");
    return experiment_end(&run);
}
