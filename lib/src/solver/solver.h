/* A factorization: factor.c builds it, solve.c applies it, and solver.c is its public face. */
#ifndef STEKLOV_SOLVER_H
#define STEKLOV_SOLVER_H

#include "base/threads.h"
#include "solver/tree.h"

/* The right-hand sides that share one pass over the factors, and the members of a class that share
 * a product.
 */
enum { RHS_AT_ONCE = 8, MEMBERS_PER_JOB = 16 };

/* With s the eliminated and e the kept faces of a front T, and r what is left of their rows:
 *   up:    [y; flux_e] = [inv(T_ss); T_es inv(T_ss)] r_s
 *   down:  u_s = y - inv(T_ss) T_se u_e. */
enum { UP, DOWN, PASSES };

typedef struct {
    packed_matrix matrix[PASSES];
} merge_solver;

/* What a solve needs of one face of a front. These lie in the order of the jobs, because finding
 * them in the tree and the mesh would wait for memory three times a face. */
typedef struct {
    size_t face;
    size_t edges[2]; /* eliminated: its two edges, or NONE if it has another number; kept: one */
    bool reversed;
} face_link;

/* Work for one thread: some members of one class and, in the tree, some rows of its matrix. */
typedef struct {
    size_t class_index, member_count;
    const size_t *members;

    packed_matrix matrix;
    size_t first_row;
    size_t eliminated, kept;
    const face_link *fronts; /* member by member */
} solve_job;

typedef struct {
    size_t count;
    solve_job *jobs;
} job_list;

struct steklov_solver {
    memory_pool pool;
    linear_system system;
    int threads;
    merge_tree tree;
    leaf_solver *leaves;  /* per class of leaves */
    merge_solver *merges; /* per class of boxes */
    size_t peak_bytes;

    job_list leaf_jobs;
    job_list *merge_jobs[PASSES]; /* per height */
    size_t job_scratch;           /* the doubles that any job needs, per right-hand side */
};

steklov_status sk_solver_create(const linear_system *system, int threads, steklov_solver **solver,
                                steklov_error *error);
size_t sk_solver_bytes(const steklov_solver *solver);

steklov_status sk_factor(steklov_solver *solver, steklov_error *error);

/* Builds the box's front from `parts`, its leaf's or its children's Dirichlet-to-Neumann matrices,
 * stores its merge solver, and leaves its own such matrix in `result` (merge.c). */
steklov_status sk_merge(const steklov_solver *solver, size_t box, const dense_matrix parts[2],
                        dense_matrix result, memory_pool *scratch, steklov_error *error);

steklov_status sk_plan_jobs(steklov_solver *solver, steklov_error *error);

/* Any number of right-hand sides. A right-hand side's values on hanging faces count as zero. */
void sk_solve(const steklov_solver *solver, size_t count, const double *const *rhs,
              double *const *solutions, double *workspace);
size_t sk_workspace_doubles(const steklov_solver *solver, size_t count);

#endif
