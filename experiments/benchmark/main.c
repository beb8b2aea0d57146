/* The speed of a stage solve: beside sparse LU, within a whole step, and as the problem grows. Then
 * that of whole problems, beside other methods. */
#include "race/race.h"
#include "studies.h"

#include <string.h>

int main(int argc, char **argv)
{
    const char *chosen = NULL, *solver = NULL, *ladders = NULL, *mesh = NULL;
    experiment run = {
        .name = "benchmark",
        .summary =
            "Times five stage operators with Steklov, MUMPS and UMFPACK, then a whole Burgers\n"
            "step, then growing meshes. Last it races other methods to a given accuracy, on one\n"
            "thread. All of it takes about 12 minutes and 3 GB, and wants an idle machine.",
        .one_size = true,
    };
    const option parameters[] = {
        {"case", "only this one",
         "constant|separable|general|variable|unstructured|step|scaling|race|gmsh",
         .text = &chosen},
        {"solver", "only this one, on the first five cases or in the race", "steklov|mumps|umfpack",
         .text = &solver},
        {"ladders", "the race's runs, in a table like race/ladders.csv", "FILE", .text = &ladders},
        {"mesh", "for the case gmsh, which needs one: a mesh such as that of plate.geo", "FILE",
         .text = &mesh},
    };
    experiment_begin(&run, parameters, COUNT(parameters), argc, argv);
    const bool everything = !chosen && !solver, comparing = !chosen || case_named(chosen);
    const bool racing = everything || same_text(chosen, "race");
    if (ladders && !racing)
        experiment_fail(&run, EXIT_BAD_USAGE, "--ladders is for --case race");
    if (!mesh != !same_text(chosen, "gmsh"))
        experiment_fail(&run, EXIT_BAD_USAGE, "--case gmsh and --mesh go together");
    if (solver && !comparing && strcmp(solver, "steklov") != 0)
        experiment_fail(&run, EXIT_BAD_USAGE, "the case %s has no %s", chosen, solver);

    FILE *table = experiment_table(&run, NULL, COMPARISON_COLUMNS);
    if (comparing)
        compare_solvers(&run, table, chosen, solver);
    else
        results_omit(&run.results, "trials");
    if (everything || same_text(chosen, "step"))
        time_burgers_step(&run);
    else
        results_omit(&run.results, "step");
    if (everything || same_text(chosen, "scaling"))
        measure_scaling(&run);
    else
        results_omit(&run.results, "scaling");
    if (mesh)
        compare_with_square(&run, mesh);
    if (racing) {
        run_races(&run, ladders, solver);
    } else {
        results_omit(&run.results, "race");
        results_omit(&run.results, "race_runs");
    }
    return experiment_end(&run);
}
