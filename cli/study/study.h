/* One problem at a series of resolutions. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "base/convergence.h"
#include "base/problem_file.h"

typedef enum { REFINE_TIME, REFINE_LEAVES, REFINE_P, REFINEMENTS } refinement;

enum { MOST_LEVELS = 30, P_STRIDE = 2 };

/* Set the first four members and rules.tolerance. */
typedef struct {
    steklov_problem_options text;     /* of the coarsest level */
    const steklov_problem_info *info; /* of the same */
    refinement kind;
    int levels;

    convergence_rules rules;
    convergence_series series; /* the step is dt, 1 / leaves, or 10^-p: its rate is digits a node */
} refinement_study;

/* Whether any unknown has an exact solution. */
bool has_exact(const steklov_problem_info *info);

/* The text with one more setting. */
steklov_problem_options with_setting(memory_pool *pool, steklov_problem_options text,
                                     const char *setting);

/* The steps, the leaves in x, or p, at a level. */
double study_count(const refinement_study *study, int level);

steklov_status study_run(memory_pool *pool, refinement_study *study, steklov_error *error);

#endif
