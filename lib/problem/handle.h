/* A steklov_problem: create.c makes it, and problem.c does the rest. */
#ifndef PROBLEM_HANDLE_H
#define PROBLEM_HANDLE_H

#include "problem/adapt/search.h"
#include "problem/guard.h"

struct steklov_problem {
    guarded_pools pools;
    problem_spec spec;
    data_survey survey;
    bool can_estimate;    /* with that survey */
    problem_model *model; /* the next one, or that which the search shows */
    problem_model own_model;
    accuracy_search *search;     /* NULL without an accuracy */
    companion_run companions[2]; /* open only while the error is estimated */
    shifted_problem shifted;     /* open only while eigenvalues are found */
    eigen_solution eigen;
    run_history history;
    remark_list remarks;

    steklov_monitor monitor;
    void *monitor_user;
    bool in_monitor;
    bool no_estimate;

    /* Set once the steps have diverged or given up: the stepper's state is then of no use. */
    steklov_status breakdown;
    steklov_error breakdown_error;

    /* What the caller may read: */
    steklov_problem_info info;
    steklov_unknown *unknowns;
    steklov_stepper_statistics statistics;
    steklov_check check;
};

/* Searches the formulas: for what the steps need, or for all that the estimate does. */
void problem_survey(steklov_problem *problem, bool for_estimate);

/* Sets the probes of the search: these, and the points of [check]. */
void problem_set_probes(steklov_problem *problem, probe_points probes);

/* Brings the remarks and the statistics of the info up to date. */
void problem_refresh_info(steklov_problem *problem);

#endif
