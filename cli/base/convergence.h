/* What a series of errors shows: which rows are asymptotic, and their order. The rows are chosen
 * without a look at the order that is expected. docs/order.md gives the rules. */
#ifndef BASE_CONVERGENCE_H
#define BASE_CONVERGENCE_H

#include "support/words.h"

#include <stdio.h>

typedef enum {
    ROW_USED,
    ROW_EARLY,    /* before the rate has settled */
    ROW_ROUNDING, /* too near the floor of rounding errors */
    ROW_FLOOR,    /* too near the floor that the caller knows of */
    ROW_RISING    /* far above a floor that coarser rows had reached */
} row_role;

typedef struct {
    const char *label; /* the step as the user knows it */
    double step, error;
    double gap;  /* without an exact solution, the distance from the next finer run; else 0 */
    double rate; /* from the row before; NaN if there is none */
    row_role role;
} convergence_row;

typedef struct {
    double tolerance; /* within which two rates agree */
    double floor;     /* an error from another source, or 0 */
    const char *floor_name;
    double size;    /* of the solution, or 0 if it is not known */
    bool own;       /* the errors are Steklov's, whose rounding is known to be low */
    size_t fewest;  /* usable rows that a rate needs */
    bool unsettled; /* the rate is not expected to settle, so no row is early */
} convergence_rules;

typedef struct {
    const char *name; /* empty for the only series */
    convergence_row *rows;
    size_t count;

    size_t first, used;    /* the rows in the fit; none if too few are usable */
    double fitted, finest; /* rates: of the fit, and of its last two rows */
    bool stalls;           /* the error stops falling, far above rounding */
    bool vanishes;         /* it drops to rounding far sooner than its rate says */
    bool rises;            /* some row is ROW_RISING */
} convergence_series;

/* Sorts the rows from coarse to fine. Their steps must be positive and differ, and errors be >= 0.
 */
void convergence_analyse(convergence_series *series, const convergence_rules *rules);

/* Whether both rates are within the tolerance of the expected one, and no row rises. */
bool convergence_meets(const convergence_series *series, double expected, double tolerance);

/* ---- convergence_output.c ---- */

const char *row_remark(const convergence_row *row, const convergence_rules *rules);

/* The table under three headings, then a sentence on the rate and on the rows set aside. */
void convergence_print(memory_pool *pool, const convergence_series *series,
                       const convergence_rules *rules, const char *const headings[3], FILE *out);

typedef struct {
    const char *title, *step_name, *error_name;
    double (*position)(double step); /* along the axis */
    bool linear_axis;
} convergence_axes;

steklov_status convergence_draw(memory_pool *pool, const char *program,
                                const convergence_series *series, size_t count,
                                convergence_axes axes, const char *path, steklov_error *error);

#endif
