/* Sequential MUMPS, for one kind of scalar. The including file defines SOLVER, CALL_MUMPS, and the
 * types mumps_state and mumps_scalar. */
#include "dissection.h"
#include "timing.h"

#include <stdlib.h>

/* The manual counts from 1. */
#define ICNTL(k) icntl[(k)-1]
#define INFOG(k) infog[(k)-1]

enum { START = -1, STOP = -2, ANALYSE = 1, FACTOR = 2, SOLVE = 3, ONLY_PROCESS = -987654 };

enum { GIVEN_ORDERING = 1 };

static const char *const orderings[] = {"nested", "SCOTCH", "METIS", "PORD", "AMF", "AMD", NULL};
static const int ordering_codes[] = {GIVEN_ORDERING, 3, 5, 4, 2, 0};

typedef struct {
    experiment *run;
    mumps_state state;
} mumps_factors;

typedef struct {
    double least_fill;
    MUMPS_INT places[]; /* all rows, then all columns, counted from 1 */
} mumps_input;

static void *prepare(const stage_system *system)
{
    const sparse_matrix *matrix = &system->matrix;
    mumps_input *input =
        experiment_allocate(system->run, sizeof *input + 2 * matrix->count * sizeof(MUMPS_INT), 1);
    for (size_t k = 0; k < matrix->count; k++) {
        input->places[k] = matrix->rows[k] + 1;
        input->places[matrix->count + k] = matrix->columns[k] + 1;
    }
    return input;
}

static void run_job(mumps_factors *factors, int job)
{
    factors->state.job = job;
    CALL_MUMPS(&factors->state);
    if (factors->state.INFOG(1) < 0)
        experiment_fail(factors->run, EXIT_RUN_FAILED, "MUMPS failed in job %d with INFOG(1) = %d",
                        job, factors->state.INFOG(1));
}

static void release(void *factors)
{
    run_job(factors, STOP);
    free(factors);
}

/* MUMPS gives large counts as minus so many millions. */
static double count_of(MUMPS_INT value)
{
    return value < 0 ? -1e6 * value : value;
}

static void *factor(const stage_system *system, void *input, size_t ordering, factor_size *size)
{
    mumps_factors *factors = experiment_allocate(system->run, 1, sizeof *factors);
    mumps_state *state = &factors->state;
    factors->run = system->run;
    state->par = 1;
    state->comm_fortran = ONLY_PROCESS;
    run_job(factors, START);
    state->ICNTL(1) = state->ICNTL(2) = state->ICNTL(3) = state->ICNTL(4) = 0; /* no output */
    state->ICNTL(7) = ordering_codes[ordering];
    state->ICNTL(10) = 0; /* no iterative refinement */
    state->n = (MUMPS_INT)system->nodes;
    state->nnz = (MUMPS_INT8)system->matrix.count;
    state->irn = ((mumps_input *)input)->places;
    state->jcn = state->irn + system->matrix.count;
    state->a = (mumps_scalar *)system->matrix.values;
    if (ordering_codes[ordering] == GIVEN_ORDERING)
        state->perm_in = nested_dissection(system);
    run_job(factors, ANALYSE);
    free(state->perm_in);
    state->perm_in = NULL;
    if (state->INFOG(7) != ordering_codes[ordering] ||
        !is_promising(count_of(state->INFOG(3)), &((mumps_input *)input)->least_fill)) {
        release(factors);
        return NULL;
    }
    run_job(factors, FACTOR);
    *size = (factor_size){.bytes = count_of(state->INFOG(9)) * sizeof(mumps_scalar) +
                                   count_of(state->INFOG(10)) * sizeof(MUMPS_INT),
                          .peak_bytes = 1e6 * state->INFOG(22)};
    return factors;
}

static void solve(void *handle, double *u)
{
    mumps_factors *factors = handle;
    factors->state.rhs = (mumps_scalar *)u;
    run_job(factors, SOLVE);
}

const direct_solver SOLVER = {"mumps", orderings, true, prepare, free, factor, solve, release};
