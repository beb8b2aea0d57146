/* UMFPACK with 64-bit indices, since the 32-bit one cannot hold these factors. */
#include "timing.h"

#include <stdlib.h>
#include <string.h>
#include <umfpack.h>

typedef SuiteSparse_long umfpack_index;

static const char *const orderings[] = {"METIS", "AMD", NULL};
static const double ordering_codes[] = {UMFPACK_ORDERING_METIS, UMFPACK_ORDERING_AMD};

typedef struct {
    umfpack_index *starts, *rows;
    double *values;
    double least_fill;
} compressed_columns;

typedef struct {
    const stage_system *system;
    double control[UMFPACK_CONTROL];
    void *numeric;
    umfpack_index *index_work;
    double *work, *load;
} umfpack_factors;

static void require_ok(const stage_system *system, umfpack_index status)
{
    if (status != UMFPACK_OK)
        experiment_fail(system->run, EXIT_RUN_FAILED, "UMFPACK failed with status %ld",
                        (long)status);
}

static void *prepare(const stage_system *system)
{
    const sparse_matrix *a = &system->matrix;
    const umfpack_index n = (umfpack_index)system->nodes, count = (umfpack_index)a->count;
    umfpack_index *rows = experiment_allocate(system->run, 2 * a->count, sizeof *rows);
    umfpack_index *columns = rows + count;
    for (size_t k = 0; k < a->count; k++) {
        rows[k] = a->rows[k];
        columns[k] = a->columns[k];
    }
    compressed_columns *c = experiment_allocate(system->run, 1, sizeof *c);
    c->starts = experiment_allocate(system->run, system->nodes + 1, sizeof *c->starts);
    c->rows = experiment_allocate(system->run, a->count, sizeof *c->rows);
    c->values = experiment_allocate(system->run, system->width * a->count, sizeof *c->values);
    require_ok(system, system->width == 1
                           ? umfpack_dl_triplet_to_col(n, n, count, rows, columns, a->values,
                                                       c->starts, c->rows, c->values, NULL)
                           : umfpack_zl_triplet_to_col(n, n, count, rows, columns, a->values, NULL,
                                                       c->starts, c->rows, c->values, NULL, NULL));
    free(rows);
    return c;
}

static void unprepare(void *input)
{
    compressed_columns *c = input;
    free(c->starts);
    free(c->rows);
    free(c->values);
    free(c);
}

/* False if the analysis shows that the ordering is not promising. */
static bool analyse_and_factor(umfpack_factors *f, compressed_columns *c, double *info)
{
    const stage_system *system = f->system;
    const umfpack_index n = (umfpack_index)system->nodes;
    const bool real = system->width == 1;
    void *symbolic = NULL;
    require_ok(system, real ? umfpack_dl_symbolic(n, n, c->starts, c->rows, c->values, &symbolic,
                                                  f->control, info)
                            : umfpack_zl_symbolic(n, n, c->starts, c->rows, c->values, NULL,
                                                  &symbolic, f->control, info));
    const bool promising = is_promising(info[UMFPACK_SYMMETRIC_LUNZ], &c->least_fill);
    if (promising)
        require_ok(system, real ? umfpack_dl_numeric(c->starts, c->rows, c->values, symbolic,
                                                     &f->numeric, f->control, info)
                                : umfpack_zl_numeric(c->starts, c->rows, c->values, NULL, symbolic,
                                                     &f->numeric, f->control, info));
    (real ? umfpack_dl_free_symbolic : umfpack_zl_free_symbolic)(&symbolic);
    return promising;
}

static void *factor(const stage_system *system, void *input, size_t ordering, factor_size *size)
{
    umfpack_factors *f = experiment_allocate(system->run, 1, sizeof *f);
    double info[UMFPACK_INFO];
    f->system = system;
    umfpack_dl_defaults(f->control);
    f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC; /* as the pattern is */
    f->control[UMFPACK_ORDERING] = ordering_codes[ordering];
    f->control[UMFPACK_IRSTEP] = 0; /* no iterative refinement */
    if (!analyse_and_factor(f, input, info)) {
        free(f);
        return NULL;
    }
    *size = (factor_size){.bytes = info[UMFPACK_NUMERIC_SIZE] * info[UMFPACK_SIZE_OF_UNIT],
                          .peak_bytes = info[UMFPACK_PEAK_MEMORY] * info[UMFPACK_SIZE_OF_UNIT]};
    f->index_work = experiment_allocate(system->run, system->nodes, sizeof *f->index_work);
    f->work = experiment_allocate(system->run, 3 * system->length, sizeof *f->work);
    f->load = f->work + 2 * system->length;
    return f;
}

/* Without refinement, a solve does not look at the matrix. */
static void solve(void *handle, double *u)
{
    umfpack_factors *f = handle;
    memcpy(f->load, u, f->system->length * sizeof *u);
    require_ok(f->system,
               f->system->width == 1
                   ? umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, u, f->load, f->numeric,
                                       f->control, NULL, f->index_work, f->work)
                   : umfpack_zl_wsolve(UMFPACK_A, NULL, NULL, NULL, NULL, u, NULL, f->load, NULL,
                                       f->numeric, f->control, NULL, f->index_work, f->work));
}

static void release(void *handle)
{
    umfpack_factors *f = handle;
    (f->system->width == 1 ? umfpack_dl_free_numeric : umfpack_zl_free_numeric)(&f->numeric);
    free(f->index_work);
    free(f->work);
    free(f);
}

const direct_solver with_umfpack = {"umfpack", orderings, true,  prepare,
                                    unprepare, factor,    solve, release};
