/* A *trial* solves the whole problem once, with its own p and method, and halves leaves and steps
 * until each meets its tolerance. steady.c and march.c do that, and search.h compares trials. */
#ifndef ADAPT_TRIAL_H
#define ADAPT_TRIAL_H

#include "problem/adapt/marks.h"
#include "problem/eigen/eigen.h"
#include "problem/record/series.h"

enum { MOST_FIELDS = 2 * MOST_UNKNOWNS };

/* The solution at one time, or one mode, with its mesh. */
typedef struct {
    double t;
    region_list leaves;
    size_t length; /* of u, which holds all fields */
    double *u;
} solution_frame;

/* The leaves that some steps needed. The next trial takes them as a forecast. */
typedef struct {
    interval times;
    double rounds; /* of solves, with all factorizations of a step */
    region_list wishes;
} mesh_need;

/* The real and the imaginary parts of a field's values so far. */
typedef struct {
    interval parts[2];
} field_extent;

/* All that a trial has found. Its lists only grow, so a copy keeps an earlier moment. */
typedef struct {
    size_t frame_count, need_count;
    solution_frame *frames;
    mesh_need *needs;
    time_series series;
    field_extent extents[MOST_FIELDS];
    double least_range[MOST_UNKNOWNS], rounding[MOST_UNKNOWNS];
    bool has_least_ranges;
    bool is_noise[MOST_UNKNOWNS]; /* nothing moves it but the rounding of the others */

    steklov_stepper_statistics counts;
    double work;
    size_t meshes, most_leaves, most_nodes, failures;
    double first_step, longest_step;
    double excess;         /* the largest that its leaves were left with */
    steklov_cause held_by; /* what has stopped its refinement: the limit on work, or memory */
    bool is_spent;         /* some leaf could not be halved as often as it asked */
    bool has_edge;         /* the data jump along a curve that its leaves do not follow */
    bool is_torn;          /* in flux form, an unknown ends with a jump across a leaf */
    bool is_blind;         /* that, or some feature of the data is too thin for its nodes */

    /* Where the steps on the present mesh began: without fields, from the initial data. */
    solution_frame departure;
    double departure_step, horizon;
} trial_record;

/* What its gap to the trial before says. */
typedef struct {
    double share;     /* the largest estimate over its range */
    size_t worst;     /* the unknown or the eigenvalue that has it */
    bool is_rounding; /* which makes up much of it */
    double rounding;  /* the largest over its range */
    double coarser_tolerance;
    size_t stalls,
        growths;    /* trials in a row whose share has not fallen, or whose range has grown */
    size_t growing; /* that unknown */
} trial_verdict;

/* Starts as {0}. */
typedef struct {
    memory_pool pool, departure_pool;
    double tolerance; /* the share of each range that its error is meant to be */
    problem_spec spec;
    trial_record now, at_departure;
    trial_verdict verdict;
    spectrum eigenvalues; /* only their values and their rounding */
    eigen_solution modes;
    double eigen_scale;
} trial_run;

/* A model with a spec of its own. Starts as {0}. */
typedef struct {
    problem_spec spec;
    remark_list unread;
    problem_model model;
} staged_model;

/* What all trials of a problem share. */
typedef struct {
    const data_survey *survey;
    remark_list *remarks;
    probe_points probes;
    steklov_monitor monitor; /* sees each step or solve, without its fields */
    void *monitor_user;

    const trial_run *previous; /* NULL for the first */
    double work_before;        /* of the earlier trials */
    double hold_at, stop_at;   /* the work at which a trial stops refining, and gives up */

    staged_model stages[2];
    shifted_problem shifted;
} trial_context;

/* ---- trial.c ---- */

void trial_free(trial_run *trial);
void context_close(trial_context *context);

/* Closes the stage, and sets it up for the trial on these leaves, which must outlast its opening.
 */
problem_model *stage_for(staged_model *stage, const trial_context *context, const trial_run *trial,
                         region_list leaves);

/* Makes the stage's model hold a frame of the trial, on a mesh without equations. */
steklov_status show_frame(staged_model *stage, const trial_context *context, const trial_run *trial,
                          const solution_frame *frame, steklov_error *error);

/* Appends a copy of u as a frame on these leaves, which must be in the trial's pool. */
void add_frame(trial_run *trial, double t, region_list leaves, size_t length, const double *u);

/* Appends what the marks say of these times. */
void add_need(trial_run *trial, const mesh_marks *marks, interval times, double rounds);

field_extent empty_extent(void);
void widen_extent(field_extent *extent, const problem_model *m, const double *field);
double extent_range(const field_extent *extent);
double extent_size(const field_extent *extent);

/* Widens the extents by a state of the marks' model, and marks its leaves. */
steklov_status mark_state(const trial_run *trial, const double *u, bool is_data,
                          field_extent *extents, mesh_marks *marks, steklov_error *error);

/* About the seconds that these solves and factorizations take on one core. */
double work_of_counts(const problem_spec *spec, double nodes, steklov_stepper_statistics counts);

/* Adds a model that is about to be closed to the trial's counts. */
void count_model(trial_run *trial, const problem_model *m, steklov_stepper_statistics counts);

/* Whether the trial may go on to a finer mesh with that many leaves. If not, it notes why. */
bool may_refine(const trial_context *context, trial_run *trial, size_t leaves, double more_work);

/* Whether a finer mesh might cure a failure. */
bool is_curable(steklov_status status, const steklov_error *error);

/* Notes the rounding of the trial's last model, and whether its nodes see all data. */
steklov_status finish_trial(trial_run *trial, problem_model *m, steklov_error *error);

/* Calls the monitor, and fails if that stops the run. */
steklov_status tell_monitor(const trial_context *context, double t, steklov_error *error);

/* ---- steady.c and march.c ---- */

/* Runs a trial of a steady or an eigenvalue problem. */
steklov_status run_steady_trial(trial_context *context, trial_run *trial, steklov_error *error);

/* Takes a trial from its departure to the goal, with a frame at each snapshot and at the goal. */
steklov_status march_trial(trial_context *context, trial_run *trial, double goal,
                           steklov_error *error);

/* ---- start.c ---- */

/* Sets the departure to one of the trial's frames. */
void depart_from_frame(trial_record *now, size_t k);

/* Sets the departure to the start, on leaves that resolve the initial data. */
steklov_status depart_from_start(trial_context *context, trial_run *trial, steklov_error *error);

/* Adds the needs of the previous trial from t on to the wishes. Returns the time that they reach.
 */
double add_forecast(const trial_context *context, const trial_run *trial, double t, double dt,
                    region_list *wishes);

/* The length of the step that passes over a jump in the data, or 0. */
double soft_step_of(const trial_context *context, const trial_run *trial);

/* Whether t follows the start or a switch so closely that the leaves are not yet judged. */
bool is_in_grace(const trial_context *context, const trial_run *trial, double t);

#endif
