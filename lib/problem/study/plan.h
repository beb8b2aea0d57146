/* The runs of a study of Steklov's own solver: its levels, and perhaps one more that refines the
 * other discretisation, to measure that one's error. */
#ifndef STUDY_PLAN_H
#define STUDY_PLAN_H

#include "problem/gate/findings.h"

typedef enum { REFINE_TIME, REFINE_LEAVES, REFINE_P, REFINEMENTS } refinement;

typedef struct {
    refinement kind;
    const char *count_name;
    steklov_problem_options text; /* of the coarsest level */
    problem_spec spec;            /* of the same */
    int levels, runs;
    int middle; /* the level that the last run repeats */
} study_plan;

steklov_status plan_study(finding_list *found, const steklov_problem_options *text,
                          const char *refine, int levels, study_plan *plan, steklov_error *error);

/* The steps, the leaves in x, or p, at a level. */
double plan_count(const study_plan *plan, int level);

/* The problem of run k. */
steklov_problem_options plan_text(memory_pool *pool, const study_plan *plan, int k);

/* Whether the run after the levels finds the error in space by more steps, and not by another mesh.
 */
bool plan_ends_with_more_steps(const study_plan *plan);

#endif
