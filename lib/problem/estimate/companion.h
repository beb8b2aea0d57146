/* The problem of a model once more, on other nodes and with other steps. */
#ifndef ESTIMATE_COMPANION_H
#define ESTIMATE_COMPANION_H

#include "problem/estimate/variants.h"

/* Starts as {0}. */
/* Errors have faded if their sum is above this many times what the last one alone would add up to.
 * So a run of no more steps than this cannot show it. */
enum { FADING = 4 };

typedef struct {
    problem_spec spec;
    data_survey survey;
    remark_list remarks; /* which nobody reads */
    problem_model model;

    const problem_model *original;
    bool is_solved;
    bool interrupted;    /* by the original's monitor */
    const char *gave_up; /* why, or NULL */

    double error_sums[MOST_UNKNOWNS]; /* of its steps' own estimates */
    double faded[MOST_UNKNOWNS];      /* the part of that sum which is far above its last terms */
    double recent[MOST_UNKNOWNS];     /* its largest term, halved for each step since */
} companion_run;

/* Solves the problem up to the original's time. If that cannot be done, *error says why. The status
 * fails only if the original's monitor stops the run. */
steklov_status companion_solve(companion_run *run, const problem_model *original,
                               companion_problem problem, steklov_error *error);

/* Whether one more companion, with this share of this one's steps, would leave the estimate
 * cheaper than the original, or too brief to notice. */
bool has_time_for_another(const companion_run *run, double share);

/* The same for a steady companion that has these leaves with more nodes. */
bool has_time_for_finer(const companion_run *run, const problem_spec *finer);

void companions_close(companion_run runs[2]);

#endif
