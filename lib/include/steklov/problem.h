/* Steklov's problem library: a problem as text in, values out. docs/problem-files.md gives the
 * format.
 *
 *     steklov_problem_options options = {.size = sizeof options, .text = text};
 *     steklov_problem_create(&options, &problem, &error);
 *     steklov_problem_solve(problem, &error);
 *     double value[2];    (the second is for a complex problem)
 *     steklov_problem_evaluate(problem, "u", 1, &x, &y, value, &error);
 *     steklov_problem_destroy(problem);
 *
 * The conventions of steklov.h hold, and also these:
 * - Nothing is printed, and nothing ends the program. A failure has a cause (steklov_error_cause),
 *   and its message starts with the place in the text where there is one.
 * - The structs without a size belong to the problem, and later releases add to their ends.
 * - A problem belongs to one thread at a time. The caller's locale plays no part.
 */
#ifndef STEKLOV_PROBLEM_H
#define STEKLOV_PROBLEM_H

#include "steklov.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct steklov_problem steklov_problem;

typedef struct {
    size_t size;
    const char *text;
    size_t length;      /* in bytes; 0 if the text ends at its first zero */
    const char *origin; /* a path, say: starts messages, gives the name; default "problem" */
    const char *const *settings; /* each SECTION.KEY=VALUE replaces an entry, as --set does */
    size_t setting_count;
    steklov_monitor monitor; /* of the calls below, it may make only get_info and save */
    void *monitor_user;
    int no_estimate; /* solve then leaves the estimate out */

    /* Unless this is 0, the text is an eigenvalue problem in `lambda` (docs/eigenvalues.md), and
     * solve finds that many. They are those nearest to the constant `near`; default "0". */
    size_t eigenvalues;
    const char *near;

    int keep_snapshots; /* in memory, so that steklov_problem_evaluate_at need not start again */
} steklov_problem_options;

/* Reads the text, and checks that its mesh would fit in memory. Nothing is solved yet. */
STEKLOV_CHECKED steklov_status steklov_problem_create(const steklov_problem_options *options,
                                                      steklov_problem **problem,
                                                      steklov_error *error);
STEKLOV_API void steklov_problem_destroy(steklov_problem *problem);

/* With an accuracy (docs/accuracy.md): names points at which it must hold too, beside those of
 * [check] and [record]. Call it before solving. y may be NULL in 1D. Without an accuracy it does
 * nothing. */
STEKLOV_CHECKED steklov_status steklov_problem_set_probes(steklov_problem *problem, size_t count,
                                                          const double *x, const double *y,
                                                          steklov_error *error);

/* Takes the solution to the end, by way of every snapshot time that is left, and estimates its
 * error as below. */
STEKLOV_CHECKED steklov_status steklov_problem_solve(steklov_problem *problem,
                                                     steklov_error *error);

/* Takes the solution to time t, up to the end; a steady problem is solved whatever t is. Growth is
 * judged from one time asked for to the next, so a single long advance may end with a warning where
 * solve reports STEKLOV_DIVERGED.
 *
 * After any failure, of this call or of solve, the solution stands at the info's t. If the monitor
 * stopped it, you may go on from there. After STEKLOV_DIVERGED or STEKLOV_NOT_CONVERGED, solve,
 * advance and save repeat that failure until the problem is resumed.
 *
 * With an accuracy, the first such call makes all trials to the end, whose times the monitor sees
 * with u = NULL. Later ones show what they have found, and each may change the info's mesh. An
 * accuracy that is missed is no failure: see the info's is_accurate. */
STEKLOV_CHECKED steklov_status steklov_problem_advance(steklov_problem *problem, double t,
                                                       steklov_error *error);

/* Estimates the error of the solution where it now stands, in space and time together, by solving
 * again (docs/estimate.md). Sets each unknown's estimate and range in the info, and estimates[k *
 * count + n] to that of unknown k at (x[n], y[n]). count may be 0, and y may be NULL in 1D.
 *
 * An estimate above a thousandth of the range brings a warning, whose cause is UNRESOLVED_SOLUTION
 * or UNRESOLVED_DATA for the mesh, STEP_SIZE or ROUNDING. The status is STEKLOV_OK all the same,
 * unless the solution turns out to have diverged. Meanwhile the monitor sees the times of the other
 * runs, with u = NULL, and may stop them. */
STEKLOV_CHECKED steklov_status steklov_problem_estimate(steklov_problem *problem, size_t count,
                                                        const double *x, const double *y,
                                                        double *estimates, steklov_error *error);

/* values[k] = the field at (x[k], y[k]), where the solution now stands. The field is an unknown's
 * name, alone or with _x or _y. y may be NULL in 1D. If the info's scalar is complex, each value is
 * two doubles, so `values` needs room for 2 count. */
STEKLOV_CHECKED steklov_status steklov_problem_evaluate(steklov_problem *problem, const char *field,
                                                        size_t count, const double *x,
                                                        const double *y, double *values,
                                                        steklov_error *error);

/* The same at a time t that the solution has reached, which stays where it is. This takes the
 * steps again, from the last snapshot that was kept or else from the start. A steady problem has
 * the same values at any t. */
STEKLOV_CHECKED steklov_status steklov_problem_evaluate_at(steklov_problem *problem,
                                                           const char *field, double t,
                                                           size_t count, const double *x,
                                                           const double *y, double *values,
                                                           steklov_error *error);

/* The same on a regular grid over the box around the domain, with NaN outside the domain. Writes
 * x[i] for i < nx, y[j] for j < ny, and values[i + nx j]. In 1D, ny is 1. */
STEKLOV_CHECKED steklov_status steklov_problem_evaluate_grid(steklov_problem *problem,
                                                             const char *field, double t, size_t nx,
                                                             size_t ny, double *x, double *y,
                                                             double *values, steklov_error *error);

/* Makes the mode of eigenvalue `index`, from 0, the solution of a solved eigenvalue problem. Its
 * largest value is 1. */
STEKLOV_CHECKED steklov_status steklov_problem_select_mode(steklov_problem *problem, size_t index,
                                                           steklov_error *error);

/* ---- What is known of a problem ------------------------------------------------------------- */

typedef struct {
    const char *name;
    int has_exact;

    /* Where the solution now stands: */
    const double *values; /* a field on the mesh, for the functions of steklov.h */
    double largest;       /* max |u| over the nodes */
    double error;         /* max |u - exact|; NaN if that is not known */

    /* NaN until the error has been estimated there: */
    double estimate; /* of its root mean square over the domain; infinite if it cannot be told */
    double range;    /* the largest difference of two values so far; of a constant, its size */
} steklov_unknown;

typedef struct {
    steklov_complex value;
    double estimate; /* of its error; infinite if that cannot be told, and NaN with no_estimate */
} steklov_eigenvalue;

/* One of the runs that an accuracy has taken. */
typedef struct {
    int p;
    steklov_method method;
    int order;                    /* of that; 0 if the problem is steady */
    size_t meshes, leaves, nodes; /* how many it tried; and the size of the largest */
    size_t steps;
    double work;     /* of all runs so far, in the unit of [solve] work */
    double estimate; /* the largest over its range; infinite for the first */
} steklov_trial;

/* Something that a user should be told, though nothing has failed. */
typedef struct {
    int is_warning; /* the result may be wrong; else it is only a note */
    steklov_cause cause;
    const char *text;
} steklov_remark;

typedef struct {
    const char *name;        /* the origin, without folder and ending */
    const char *description; /* how each equation was split, and how it is stepped */
    int dimension, steady;
    steklov_scalar scalar;
    size_t unknown_count;
    const steklov_unknown *const *unknowns;
    const steklov_mesh_options *mesh_options; /* without the map */
    size_t check_count;                       /* the lines of [check] */

    /* From [time] and [output]. A steady problem has one snapshot, at t = 0. */
    double start, end, tolerance;
    int steps, order;
    steklov_formulation formulation;
    size_t snapshot_count; /* the one at the start included */
    const double *snapshot_times;

    /* These change as the problem is solved: */
    const steklov_mesh *mesh; /* NULL until there is a solution */
    double t;
    size_t output_count;  /* the times it was judged at: the start, and each asked for */
    size_t next_snapshot; /* the first that has not been reached */
    const steklov_stepper_statistics *statistics; /* all zero if it is steady */
    size_t remark_count;
    const steklov_remark *const *remarks; /* in the order in which they arose */

    /* Of a solved eigenvalue problem, by their distance from `near`. If any is not real, `scalar`
     * has become complex. */
    size_t eigenvalue_count;
    const steklov_eigenvalue *const *eigenvalues;

    /* From [solve]; 0 without. Then the trials so far, and whether the last has met it. */
    double accuracy;
    size_t trial_count;
    const steklov_trial *const *trials;
    int is_accurate;

    size_t grid[2]; /* from [output]; 0 without */

    /* From [record]. The series has a row for the start and for each whole step so far: t, and then
     * a number per name. It may move with each step. */
    size_t record_count;
    const char *const *record_names;
    size_t series_length;
    const double *series;

    /* Equal for two texts that state the same problem, with the same numbers in their files. */
    const char *essence;
} steklov_problem_info;

/* Valid, and kept up to date, as long as the problem lives. */
STEKLOV_API const steklov_problem_info *steklov_problem_get_info(const steklov_problem *problem);

/* One line of [check]: it holds if distance <= tolerance. */
typedef struct {
    const char *name;
    int of_error; /* it bounds the error, which is then the distance; else it is of a value */
    steklov_complex value, expected;
    double distance, tolerance;
    int holds;
} steklov_check;

/* Applies line `index` to the solution as it stands. *result is valid until the next such call. */
STEKLOV_CHECKED steklov_status steklov_problem_check(steklov_problem *problem, size_t index,
                                                     const steklov_check **result,
                                                     steklov_error *error);

/* ---- Stopping and going on ------------------------------------------------------------------ */

/* Writes NAME.problem, NAME.run.csv, with [record] NAME.series.csv, and unless the problem is
 * steady NAME.checkpoint, to a folder that exists. The tables start with `comments`, which is NULL,
 * or lines that each start with # and end with a newline. */
STEKLOV_CHECKED steklov_status steklov_problem_save(steklov_problem *problem, const char *folder,
                                                    const char *comments, steklov_error *error);

/* Goes on from what was saved for the same text and settings, as the unbroken run would have: from
 * the last whole step, which may lie before the time last asked for. Not for a steady problem. */
STEKLOV_CHECKED steklov_status steklov_problem_resume(steklov_problem *problem, const char *folder,
                                                      steklov_error *error);

/* Takes on a run that was saved at its end, to this problem's later one. The two may differ only in
 * their end, steps, tolerance, largest step, snapshots and work. The info's snapshots become those
 * of the saved run, and then this one's own; so they do when such a run is resumed. */
STEKLOV_CHECKED steklov_status steklov_problem_extend(steklov_problem *problem, const char *folder,
                                                      steklov_error *error);

/* *value = a real constant, written as in a problem: 2^-6, 1d-3, pi/4. */
STEKLOV_CHECKED steklov_status steklov_constant(const char *text, double *value,
                                                steklov_error *error);

#ifdef __cplusplus
}
#endif

#endif
