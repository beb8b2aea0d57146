/* One problem at a series of resolutions. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "base/convergence.h"
#include "problem/model/model.h"

typedef enum { REFINE_TIME, REFINE_LEAVES, REFINE_P, REFINEMENTS } refinement;

enum { MOST_LEVELS = 30, P_STRIDE = 2 };

/* Set the first three members and rules.tolerance. */
typedef struct {
    problem_spec spec; /* the coarsest level */
    refinement kind;
    int levels;

    convergence_rules rules;
    convergence_series series; /* the step is dt, 1 / leaves, or 10^-p: its rate is digits a node */
} refinement_study;

/* The steps, the leaves in x, or p, at a level. */
double study_count(const refinement_study *study, int level);

exit_code study_run(memory_pool *pool, refinement_study *study, steklov_error *error);

#endif
