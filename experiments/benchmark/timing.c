#include "timing.h"

#include <stdlib.h>

#ifdef HAVE_OPENBLAS
void openblas_set_num_threads(int);
#endif

enum { MOST_BUILDS = 9, FEWEST_SOLVES = 7, MOST_SOLVES = 201 };
static const double SOLVING_SECONDS = 1;

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

double median(size_t count, double *values)
{
    qsort(values, count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

bool is_promising(double predicted_fill, double *least_fill)
{
    if (*least_fill == 0 || predicted_fill < *least_fill)
        *least_fill = predicted_fill;
    return predicted_fill < 1.5 * *least_fill;
}

static void use_threads(solver_setting setting)
{
    steklov_set_threads(setting.threads);
#ifdef HAVE_OPENBLAS
    if (setting.solver->threads_in_blas)
        openblas_set_num_threads(setting.threads);
#endif
}

static void time_solves(const stage_system *system, void *factors, timing *result)
{
    double *u = experiment_allocate(system->run, 2 * system->length, sizeof *u);
    double seconds[MOST_SOLVES], total = 0, *load = u + system->length;
    unsigned count = 0;
    for (; count < MOST_SOLVES && (count < FEWEST_SOLVES || total < SOLVING_SECONDS); count++) {
        system_load(system, count, u);
        const double start = wall_seconds();
        result->setting.solver->solve(factors, u);
        total += seconds[count] = wall_seconds() - start;
    }
    system_load(system, count - 1, load);
    result->solve_seconds = median(count, seconds);
    result->residual = system_residual(system, u, load);
    free(u);
}

timing time_solver(const stage_system *system, void *input, solver_setting setting, size_t builds)
{
    timing result = {.setting = setting};
    double seconds[MOST_BUILDS];
    size_t count = 0;
    void *factors = NULL;
    use_threads(setting);
    do {
        if (factors)
            setting.solver->release(factors);
        const double start = wall_seconds();
        factors = setting.solver->factor(system, input, setting.ordering, &result.size);
        seconds[count++] = wall_seconds() - start;
    } while (factors && count < builds && count < MOST_BUILDS);
    if (factors) {
        result.done = true;
        result.build_seconds = median(count, seconds);
        time_solves(system, factors, &result);
        setting.solver->release(factors);
    }
    steklov_set_threads(system->run->threads);
    return result;
}
