/* Verification of anybody's solver, as part of the problem library: a manufactured solution as
 * source code, the errors of a solver's output, and orders of convergence. docs/verifying.md and
 * docs/order.md give the methods.
 *
 *     steklov_order_options options = {.size = sizeof options, .path = "errors.csv",
 *                                      .count_column = "cells", .expected = &(double){2}};
 *     steklov_findings *findings = NULL;
 *     if (steklov_order(&options, &findings, &error) == STEKLOV_OK)
 *         passed = findings->verdict == STEKLOV_PASS;
 *     steklov_findings_destroy(findings);
 *
 * The conventions of problem.h hold. A check that fails is a verdict, and its status is STEKLOV_OK.
 */
#ifndef STEKLOV_VERIFY_H
#define STEKLOV_VERIFY_H

#include "problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- What the calls give -------------------------------------------------------------------- */

typedef enum {
    STEKLOV_MEASURED = 0, /* nothing was expected */
    STEKLOV_PASS = 1,
    STEKLOV_FAIL = 2,
    STEKLOV_NO_VERDICT = 3 /* the data cannot tell, whether or not anything was expected */
} steklov_verdict;

/* One resolution of a series. */
typedef struct {
    double resolution;     /* as it was given: a step, a count, or a power of the ratio */
    double error;          /* in a series of values, the distance from the limit or the last */
    double rate;           /* from the row before; NaN where there is none */
    const char *set_aside; /* why it is not in the fit; empty if it is */
} steklov_row;

typedef enum {
    STEKLOV_CONVERGES = 0,
    STEKLOV_OSCILLATES = 1, /* with a swing that shrinks */
    STEKLOV_DIVERGES = 2,
    STEKLOV_STANDS_STILL = 3
} steklov_trend;

typedef struct {
    const char *name; /* empty for the only series */
    size_t row_count;
    const steklov_row *const *rows; /* from coarse to fine */
    double order;                   /* NaN if there is none */
    steklov_verdict verdict;

    /* Of a series of values; else 0, NaN and NaN: */
    steklov_trend trend;
    double limit;             /* extrapolated to the step 0 */
    double convergence_index; /* of the finest grid's value, as a share of it */
} steklov_series;

/* How far a solver's values of one unknown are from the reference, over its points. */
typedef struct {
    const char *field;
    size_t points;
    double largest, rms;
    double reference_error; /* its estimated root mean square there; 0 for an exact solution */
    steklov_verdict verdict;
} steklov_difference;

typedef struct {
    const char *text; /* for a person to read; of an export, the source code */
    const char *name; /* the problem's; empty for a table */
    const char *resolution_name, *error_name;
    steklov_verdict verdict; /* the highest of those below */

    size_t series_count;
    const steklov_series *const *series;
    size_t difference_count;
    const steklov_difference *const *differences;
    size_t remark_count;
    const steklov_remark *const *remarks;
} steklov_findings;

/* Each call below sets *findings, to NULL if it fails. */
STEKLOV_API void steklov_findings_destroy(steklov_findings *findings);

/* ---- A solution and its forcing as source code ---------------------------------------------- */

/* The language is "c", "fortran", "python" or "matlab". The problem needs [manufactured] or [exact]
 * and its equations, but Steklov need not be able to solve them. */
STEKLOV_CHECKED steklov_status steklov_export(const steklov_problem_options *problem,
                                              const char *language, steklov_findings **findings,
                                              steklov_error *error);

/* ---- The order in a table ------------------------------------------------------------------- */

/* A column is a name, or a position from 1. */
typedef struct {
    size_t size;
    const char *path;

    /* Exactly one of these gives the rows' sizes: */
    const char *step_column;  /* of a step, or of a cell's size */
    const char *count_column; /* of the number of steps or cells */
    double ratio;             /* each row is this many times finer than the one before */
    int dimension; /* the count or the ratio is of a total in so many dimensions; default 1 */

    const char *const *columns; /* those to judge; default every column of errors */
    size_t column_count;
    int of_values;  /* they hold a quantity that has no exact value, and no errors */
    const char *by; /* columns, between commas, whose values tell series apart */

    const double *expected;      /* the order; NULL for none */
    const char *expected_column; /* or each series' own */
    double tolerance;            /* default 0.3 */
    double floor;                /* an error from another source */
    double scale;                /* the size of the solution; default 1, or more */
} steklov_order_options;

STEKLOV_CHECKED steklov_status steklov_order(const steklov_order_options *options,
                                             steklov_findings **findings, steklov_error *error);

/* ---- The errors of another solver's output -------------------------------------------------- */

/* The reference is the problem's exact solution if it has one, and else Steklov's own. There is no
 * verdict on an unknown unless its rms is ten times the reference's error. */
typedef struct {
    size_t size;
    const steklov_problem_options *problem;
    const char *path;   /* a table of x, y and the unknowns at the end time */
    const char *fields; /* the unknowns to compare, between commas; default all */
    double within;      /* a bound on each rms; 0 for none */
} steklov_compare_options;

STEKLOV_CHECKED steklov_status steklov_compare(const steklov_compare_options *options,
                                               steklov_findings **findings, steklov_error *error);

/* ---- A study: one problem at a series of resolutions, the levels ---------------------------- */

/* Called often, with the share of the work that is done, and with each remark as it arises or else
 * NULL. Anything but 0 stops the study and its jobs. */
typedef int (*steklov_study_monitor)(double done, const steklov_remark *remark, void *user);

/* A command is split into words as a shell would, but no shell runs it and nothing is expanded. */
typedef struct {
    size_t size;
    const steklov_problem_options *problem;
    const double *expected; /* the order, or for p the least digits a node; NULL for none */
    double tolerance;       /* default 0.3 */

    /* Either Steklov's own solver: */
    const char *refine; /* "time", "leaves" or "p" */
    int levels;         /* default 4, or 5 without an exact solution */

    /* or another, which writes a table for steklov_compare: */
    const char *solver; /* a command with {n} for each value, and {out} for the table's path */
    const int *values;
    size_t value_count;
    const char *fields;
    double floor; /* its error from another source, such as single precision */

    /* Levels run as jobs, in processes of their own, if a solver or any of the next four is set. */
    int jobs;             /* how many at once; default 1, or all with a launcher */
    const char *launcher; /* a command that goes before each job's, and waits for it */
    double timeout;       /* seconds for each; default 600 for a solver without a launcher */
    int resume;           /* keeps the levels that an earlier study in the folder has finished */
    const char *folder;   /* for the jobs' files; default "results" */
    const char *const *worker; /* with refine: words up to a NULL; see steklov_study_level */

    steklov_study_monitor monitor;
    void *monitor_user;
} steklov_study_options;

/* A solver that fails, or whose table cannot be used, gives STEKLOV_CALLBACK_FAILED with the cause
 * STEKLOV_CAUSE_JOB. */
STEKLOV_CHECKED steklov_status steklov_study(const steklov_study_options *options,
                                             steklov_findings **findings, steklov_error *error);

/* Solves one level for a study. Its worker is a program that calls this with its last word, as
 * `steklov study --level` does. */
STEKLOV_CHECKED steklov_status steklov_study_level(const char *request, steklov_error *error);

#ifdef __cplusplus
}
#endif

#endif
