/* Steps of the Burgers vortex, and the solves of its stage operator, timed in turns so that both
 * meet the same load on the machine. A fifth-order step has seven stages that solve for u and v. */
#include "equations/burgers.h"
#include "studies.h"

#include <stdlib.h>

enum { ROUNDS = 21, STEPS_PER_ROUND = 4, STAGES = 7, FIELDS = 2 };

/* The solves of one step, `together` fields at a time. */
static double solving_seconds(const stage_system *system, const steklov_solver *solver,
                              size_t together, double *loads, void *workspace)
{
    experiment *run = system->run;
    double *solutions = loads + FIELDS * system->length;
    const double start = wall_seconds();
    for (size_t done = 0; done < (size_t)STAGES * FIELDS; done += together) {
        const size_t at = done % FIELDS * system->length;
        experiment_require(run, steklov_solver_solve(solver, together, loads + at, solutions + at,
                                                     workspace, &run->error));
    }
    return wall_seconds() - start;
}

void time_burgers_step(experiment *run)
{
    stage_system system = system_create(run, *case_named("constant"));
    steklov_solver *solver = NULL;
    experiment_require(run, steklov_solver_create(system.op, NULL, &solver, &run->error));
    void *workspace = experiment_allocate(run, steklov_solver_workspace_bytes(solver, FIELDS), 1);
    double *loads = experiment_allocate(run, system.length, sizeof *loads * 2 * FIELDS);
    for (unsigned k = 0; k < FIELDS; k++)
        system_load(&system, k, loads + k * system.length);

    burgers_flow flow = burgers_vortex();
    flow.end = ROUNDS * STEPS_PER_ROUND * flow.dt;
    const problem task = burgers_problem(&flow);
    simulation sim;
    simulation_start(&sim, run, &task, flow.grid);
    double step[ROUNDS], paired[ROUNDS], single[ROUNDS];
    for (int k = 0; k < ROUNDS; k++) {
        const double start = wall_seconds();
        simulation_advance(&sim, (k + 1) * STEPS_PER_ROUND * flow.dt);
        step[k] = (wall_seconds() - start) / STEPS_PER_ROUND;
        paired[k] = solving_seconds(&system, solver, FIELDS, loads, workspace);
        single[k] = solving_seconds(&system, solver, 1, loads, workspace);
    }
    const double whole = median(ROUNDS, step), pairs = median(ROUNDS, paired);
    const double singles = median(ROUNDS, single);
    fprintf(experiment_table(run, "step", "threads,step_s,paired_solves_s,single_solves_s"),
            "%d,%.4g,%.4g,%.4g\n", run->threads, whole, pairs, singles);
    experiment_print(
        run,
        "\nstep: one Burgers step takes %.1f ms. That is %.2f times its 14 solves made "
        "in pairs (%.1f ms),\nas the stepper makes them, and %.2f times 14 single ones "
        "(%.1f ms).\n",
        1e3 * whole, whole / pairs, 1e3 * pairs, whole / singles, 1e3 * singles);
    simulation_stop(&sim);
    free(loads);
    free(workspace);
    steklov_solver_destroy(solver);
    system_destroy(&system);
}
