/* The stage operators I - gamma dt L / kappa that are timed, with Dirichlet sides. */
#ifndef BENCHMARK_CASES_H
#define BENCHMARK_CASES_H

#include "experiment.h"

/* L / kappa = diffusion profile Laplacian - potential, or i times that in a complex case. */
typedef struct {
    const char *name;
    steklov_scalar scalar;
    double half_side, gamma_dt, diffusion;
    double (*profile)(double x, double y);   /* NULL for 1 */
    double (*potential)(double x, double y); /* NULL for none */
    int leaves, p;
} stage_case;

enum { CASE_COUNT = 5 };
extern const stage_case stage_cases[CASE_COUNT];

const stage_case *case_named(const char *name);

/* Rows and columns count from 0, and no two entries share a place. */
typedef struct {
    size_t count;
    int *rows, *columns;
    double *values;
} sparse_matrix;

typedef struct {
    experiment *run;
    stage_case problem;
    steklov_mesh *mesh;
    steklov_operator *op;
    size_t width, nodes, length; /* the length counts the doubles in a field */
    sparse_matrix matrix;        /* after system_assemble */
} stage_system;

stage_system system_create(experiment *run, stage_case problem);
void system_assemble(stage_system *system);
void system_destroy(stage_system *system);

/* Load number `index`: random inside the leaves, and zero on the faces. */
void system_load(const stage_system *system, unsigned index, double *load);

/* |A u - load| / |load|, in the 2-norm. */
double system_residual(const stage_system *system, const double *u, const double *load);

#endif
