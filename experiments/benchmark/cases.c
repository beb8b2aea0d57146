#include "cases.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static double harmonic(double x, double y)
{
    return (x * x + y * y) / 2;
}

static double non_analytic(double x, double y)
{
    return 1 - exp(-pow(x + 0.9 * y, 4));
}

static double exponential(double x, double y)
{
    return exp(x * y);
}

/* No sum or product of a function of x and one of y, and without a mirror. */
static double ripple(double x, double y)
{
    return 1 + sin(3 * x * y + x) / 2;
}

/* 0.205 is the gamma of the fifth-order pair. */
const stage_case stage_cases[CASE_COUNT] = {
    {"constant", STEKLOV_REAL, M_PI, 0.205 / 160, 0.005, NULL, NULL, 24, 24},
    {"separable", STEKLOV_COMPLEX, 8, 0.205 * 2 * M_PI / 160, 0.5, NULL, harmonic, 60, 12},
    {"general", STEKLOV_COMPLEX, 6, 0.205 * 0.01, 0.5, NULL, non_analytic, 32, 12},
    {"variable", STEKLOV_REAL, 1, 0.002, 1, NULL, exponential, 32, 16},
    {"unstructured", STEKLOV_REAL, 1, 0.002, 1, ripple, NULL, 32, 16}};

const stage_case *case_named(const char *name)
{
    for (size_t k = 0; k < CASE_COUNT; k++)
        if (strcmp(stage_cases[k].name, name) == 0)
            return &stage_cases[k];
    return NULL;
}

/* values[k] = constant + term, or constant + i term in a complex case. */
static void store(const stage_case *problem, double *values, size_t k, double constant, double term)
{
    if (problem->scalar == STEKLOV_COMPLEX) {
        values[2 * k] = constant;
        values[2 * k + 1] = term;
    } else {
        values[k] = constant + term;
    }
}

static int plain_term(const steklov_points *at, double *values, void *user)
{
    const stage_case *problem = user;
    for (size_t k = 0; k < at->count; k++)
        store(problem, values, k, 1, problem->gamma_dt * problem->potential(at->x[k], at->y[k]));
    return 0;
}

static int second_order_term(const steklov_points *at, double *values, void *user)
{
    const stage_case *problem = user;
    const double factor = -problem->gamma_dt * problem->diffusion;
    for (size_t k = 0; k < at->count; k++)
        store(problem, values, k, 0, factor * problem->profile(at->x[k], at->y[k]));
    return 0;
}

stage_system system_create(experiment *run, stage_case problem)
{
    stage_system system = {
        .run = run, .problem = problem, .width = problem.scalar == STEKLOV_COMPLEX ? 2 : 1};
    const steklov_axis axis = {
        .from = -problem.half_side, .to = problem.half_side, .leaves = problem.leaves};
    const steklov_mesh_options mesh = {.size = sizeof mesh, .x = axis, .y = axis, .p = problem.p};
    experiment_require(run, steklov_mesh_create(&mesh, &system.mesh, &run->error));

    steklov_operator_options op = {.size = sizeof op, .scalar = problem.scalar, .c.real = 1};
    *(system.width == 2 ? &op.c11.imag : &op.c11.real) = -problem.gamma_dt * problem.diffusion;
    if (problem.profile)
        op.c11 = (steklov_function){.callback = second_order_term, .user = &problem};
    op.c22 = op.c11;
    if (problem.potential)
        op.c = (steklov_function){.callback = plain_term, .user = &problem};
    experiment_require(run, steklov_operator_create(system.mesh, &op, &system.op, &run->error));
    system.nodes = steklov_mesh_node_count(system.mesh);
    system.length = system.width * system.nodes;
    return system;
}

typedef struct {
    stage_system *system;
    size_t *diagonal; /* per row, where its diagonal entry is, plus 1 */
} assembly;

/* On a uniform mesh, the two leaves at a face share only its diagonal entries. */
static int collect_entry(size_t row, size_t column, steklov_complex value, void *user)
{
    const assembly *into = user;
    sparse_matrix *matrix = &into->system->matrix;
    const size_t width = into->system->width;
    const size_t k =
        row == column && into->diagonal[row] ? into->diagonal[row] - 1 : matrix->count++;
    if (row == column)
        into->diagonal[row] = k + 1;
    matrix->rows[k] = (int)row;
    matrix->columns[k] = (int)column;
    matrix->values[width * k] += value.real;
    if (width == 2)
        matrix->values[2 * k + 1] += value.imag;
    return 0;
}

static int count_entry(size_t row, size_t column, steklov_complex value, void *user)
{
    (void)row, (void)column, (void)value;
    ++*(size_t *)user;
    return 0;
}

void system_assemble(stage_system *system)
{
    experiment *run = system->run;
    size_t most = 0;
    experiment_require(run, steklov_operator_entries(system->op, count_entry, &most, &run->error));
    system->matrix = (sparse_matrix){
        0, experiment_allocate(run, most, sizeof(int)), experiment_allocate(run, most, sizeof(int)),
        experiment_allocate(run, most, system->width * sizeof(double))};
    assembly into = {system, experiment_allocate(run, system->nodes, sizeof(size_t))};
    experiment_require(run,
                       steklov_operator_entries(system->op, collect_entry, &into, &run->error));
    free(into.diagonal);
}

void system_destroy(stage_system *system)
{
    free(system->matrix.rows);
    free(system->matrix.columns);
    free(system->matrix.values);
    steklov_operator_destroy(system->op);
    steklov_mesh_destroy(system->mesh);
}

void system_load(const stage_system *system, unsigned index, double *load)
{
    const size_t inside = system->width * steklov_mesh_interior_count(system->mesh);
    uint64_t state = index;
    for (size_t i = 0; i < system->length; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        load[i] = i < inside ? (double)(int32_t)(state >> 32U) / INT32_MAX : 0;
    }
}

double system_residual(const stage_system *system, const double *u, const double *load)
{
    experiment *run = system->run;
    double *rows = experiment_allocate(run, system->length, sizeof *rows), miss = 0, size = 0;
    experiment_require(run, steklov_operator_apply(system->op, u, rows, &run->error));
    for (size_t i = 0; i < system->length; i++) {
        miss += (rows[i] - load[i]) * (rows[i] - load[i]);
        size += load[i] * load[i];
    }
    free(rows);
    return sqrt(miss / size);
}
