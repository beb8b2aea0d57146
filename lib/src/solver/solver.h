/* A factorization: solver.c builds it, with the calls of factor.h, and solve.c applies it. */
#ifndef STEKLOV_SOLVER_H
#define STEKLOV_SOLVER_H

#include "solver/jobs.h"

/* The right-hand sides that share one pass over the factors. */
enum { RHS_AT_ONCE = 8 };

struct steklov_solver {
    memory_pool pool;
    linear_system system;
    int threads;
    merge_tree tree;
    shared_classes classes;
    leaf_solver *leaves; /* per class of leaves */
    box_solver *boxes;   /* per class of boxes */
    solve_plan plan;
    size_t peak_bytes;
};

/* Factors the system. */
steklov_status sk_solver_create(const linear_system *system, int threads, steklov_solver **solver,
                                steklov_error *error);
size_t sk_solver_bytes(const steklov_solver *solver);

/* solutions[k] = A \ rhs[k], in place if they are one array. A right-hand side's values on hanging
 * faces count as zero. */
void sk_solve(const steklov_solver *solver, size_t count, const double *const *rhs,
              double *const *solutions, double *workspace);
size_t sk_workspace_doubles(const steklov_solver *solver, size_t count);

/* A solve with given leaves. `scratch` is plan.scratch doubles per thread. */
typedef struct {
    double *rhs, *values; /* per face */
    double *fluxes;       /* per edge: those with zero on all faces; they are overwritten */
    double *scratch;
} face_problem;

/* Finds the values on all faces but the hanging ones. */
void sk_solve_faces(const steklov_solver *solver, face_problem faces);

#endif
