/* The benchmark's studies. Each prints its figures, and adds its tables to the run. */
#ifndef BENCHMARK_STUDIES_H
#define BENCHMARK_STUDIES_H

#include "timing.h"

#define COMPARISON_COLUMNS                                                                         \
    "case,solver,threads,unknowns,build_s,solve_s,memory_mb,residual,peak_mb,ordering,"            \
    "bandwidth_share,gemm_share,read_gb_s,gemm_gflop_s"

/* Steklov beside its peers, on one case or on all (NULL), with one solver or with all (NULL). */
void compare_solvers(experiment *run, FILE *table, const char *case_name, const char *solver_name);

/* A whole step of the Burgers vortex beside its solves. */
void time_burgers_step(experiment *run);

/* The mesh of a Gmsh file beside a square of as many leaves. */
void compare_with_square(experiment *run, const char *path);

/* Build, solve and memory against the number of unknowns, and against p. */
void measure_scaling(experiment *run);

#endif
