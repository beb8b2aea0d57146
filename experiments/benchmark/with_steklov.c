#include "timing.h"

#include <stdlib.h>

typedef struct {
    experiment *run;
    steklov_solver *solver;
    void *workspace;
} steklov_factors;

static void *factor(const stage_system *system, void *input, size_t ordering, factor_size *size)
{
    (void)input;
    experiment *run = system->run;
    steklov_factors *factors = experiment_allocate(run, 1, sizeof *factors);
    const steklov_solver_options options = {.size = sizeof options,
                                            .dense = ordering == DENSE_PATH};
    experiment_require(run,
                       steklov_solver_create(system->op, &options, &factors->solver, &run->error));
    factors->run = run;
    factors->workspace =
        experiment_allocate(run, steklov_solver_workspace_bytes(factors->solver, 1), 1);
    steklov_solver_statistics statistics = {.size = sizeof statistics};
    steklov_solver_get_statistics(factors->solver, &statistics);
    *size = (factor_size){(double)statistics.bytes, (double)statistics.peak_bytes, statistics.flops,
                          statistics.build_flops};
    return factors;
}

static void solve(void *handle, double *u)
{
    const steklov_factors *factors = handle;
    experiment_require(
        factors->run,
        steklov_solver_solve(factors->solver, 1, u, u, factors->workspace, &factors->run->error));
}

static void release(void *handle)
{
    steklov_factors *factors = handle;
    steklov_solver_destroy(factors->solver);
    free(factors->workspace);
    free(factors);
}

static const char *const paths[] = {"usual", "dense", NULL};

const direct_solver with_steklov = {
    .name = "steklov", .orderings = paths, .factor = factor, .solve = solve, .release = release};
