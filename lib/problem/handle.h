/* A steklov_problem: create.c makes it, problem.c solves it, values.c reads its solution, and
 * saving.c puts it on disk. */
#ifndef PROBLEM_HANDLE_H
#define PROBLEM_HANDLE_H

#include "problem/adapt/search.h"
#include "problem/guard.h"

/* The fields at one output time. */
typedef struct {
    double t, *u;
} kept_state;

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
    time_series series;
    remark_list remarks;

    /* For values at earlier times: */
    bool keeps_states;
    size_t state_count;
    kept_state *states;
    staged_model past;
    plane_box box; /* around the domain, once a grid has needed it */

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

/* ---- create.c ---- */

/* Searches the formulas: for what the steps need, or for all that the estimate does. */
void problem_survey(steklov_problem *problem, bool for_estimate);

/* Sets the probes of the search: these, and the points of [check] and [record]. */
void problem_set_probes(steklov_problem *problem, probe_points probes);

/* Brings the remarks and the statistics of the info up to date. */
void problem_refresh_info(steklov_problem *problem);

/* Shows the spec's snapshots in the info. */
void problem_list_snapshots(steklov_problem *problem);

/* ---- values.c ---- */

/* Keeps the present solution, if that was asked for. */
void keep_state(steklov_problem *problem);

/* ---- problem.c ---- */

/* Shows the model's solution in the info, and returns its summaries through `summaries`, which is
 * room for one per unknown. */
steklov_status publish_solution(steklov_problem *problem, field_summary *summaries,
                                steklov_error *error);

/* next_snapshot = the first one at our time t or later. */
void skip_snapshots_before(steklov_problem *problem, double t);

/* Builds the model, with the initial data or the steady solution, unless that has been done. */
steklov_status open_once(steklov_problem *problem, steklov_error *error);

/* Fails within the monitor, where the stepper is in the middle of a call. */
steklov_status require_idle(const steklov_problem *problem, steklov_error *error);

/* Fails until the problem has been solved or advanced. */
steklov_status require_solution(const steklov_problem *problem, steklov_error *error);

/* Fails for an eigenvalue problem, of which this call cannot be made. */
steklov_status refuse_if_eigen(const steklov_problem *problem, const char *call,
                               steklov_error *error);

/* Repeats the failure that ended the steps, if one has. */
steklov_status require_sound(const steklov_problem *problem, steklov_error *error);

/* Passes on the status of a call that may have changed the problem. */
steklov_status refreshed(steklov_problem *problem, steklov_status status);

/* The failure of a call whose problem is NULL. */
steklov_status no_problem(steklov_error *error);

/* The body of a public call, whose work writes to &call.explanation. */
#define RETURN_CALL(problem, error, work)                                                          \
    do {                                                                                           \
        if (!(problem))                                                                            \
            return no_problem(error);                                                              \
        RETURN_GUARDED(&(problem)->pools, (error), refreshed((problem), (work)));                  \
    } while (0)

#endif
