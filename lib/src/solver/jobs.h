/* A solve, cut into jobs for the threads. A job is a few leaves or boxes of one class, so that one
 * product with their matrix serves them all. No result depends on where the cuts fall. */
#ifndef STEKLOV_JOBS_H
#define STEKLOV_JOBS_H

#include "leaf/leaf.h"
#include "solver/merge.h"
#include "solver/sharing.h"

enum { MEMBERS_PER_JOB = 16 };

typedef struct {
    const leaf_solver *solver;
    size_t count;
    const size_t *leaves;
} leaf_job;

/* One face of a front. These lie in the order of the jobs, because finding them in the tree and the
 * mesh would wait for memory three times a face. */
typedef struct {
    size_t face;
    size_t edges[2]; /* eliminated: its two edges, or NONE if it has another number; kept: one */
} face_link;

/* Near the root there are few boxes, so a job may have only some rows of their matrix. */
typedef struct {
    packed_matrix matrix;
    size_t first_row;
    size_t count;            /* of boxes */
    size_t eliminated, kept; /* faces, in each front */
    const face_link *fronts; /* box by box */
} box_job;

typedef struct {
    size_t count;
    box_job *jobs;
} box_job_list;

typedef struct {
    size_t leaf_job_count;
    leaf_job *leaf_jobs;
    box_job_list *box_jobs[PASSES]; /* per height */
    size_t scratch;                 /* the doubles that any job needs, per right-hand side */
} solve_plan;

/* Fills solver->plan. */
steklov_status sk_plan_jobs(steklov_solver *solver, steklov_error *error);

#endif
