/* What a series of errors shows: which rows are asymptotic, and their order. The rows are chosen
 * without a look at the order that is expected. docs/order.md gives the rules. */
#ifndef GATE_CONVERGENCE_H
#define GATE_CONVERGENCE_H

#include "support/words.h"

typedef enum {
    ROW_USED,
    ROW_EARLY,    /* before the rate has settled */
    ROW_DIGITS,   /* printed with one digit */
    ROW_ROUNDING, /* too near the floor of rounding errors */
    ROW_FLOOR,    /* too near the floor that the caller knows of */
    ROW_RISING    /* far above a floor that coarser rows had reached */
} row_role;

typedef struct {
    double resolution; /* the step or the count, as the user knows it */
    double step, error;
    double step_unit, unit; /* to which the two were rounded in print; 0 if they were not */
    double gap;  /* without an exact solution, the distance from the next finer run; else 0 */
    size_t line; /* in its table, if it has one */

    double rate; /* from the row before; NaN if there is none */
    row_role role;
} convergence_row;

typedef enum {
    FROM_A_TABLE,  /* errors of which nothing more is known */
    FROM_A_SOLVER, /* another's, which we measured */
    FROM_STEKLOV   /* our own: free of noise, and with little rounding */
} error_source;

typedef struct {
    error_source source;
    double tolerance; /* within which two rates agree */
    double floor;     /* an error from another source, or 0 */
    const char *floor_name;
    double size;    /* of the solution, or 0 if it is not known */
    size_t fewest;  /* usable rows that a rate needs */
    bool unsettled; /* the rate is not expected to settle, so no row is early */
} convergence_rules;

typedef struct {
    const char *name; /* empty for the only series */
    convergence_row *rows;
    size_t count;

    size_t first, used;    /* the rows in the fit; none if too few are usable */
    size_t finest_rows;    /* those of the finest rate */
    double fitted, finest; /* rates */
    double change;         /* of the finest rate, from the one before */
    double standard_error; /* of the finest rate */
    double unsure_by; /* three of the fitted one, if the rows are noisy for their range; else 0 */
    bool stalls;      /* the error stops falling, far above rounding */
    bool vanishes;    /* it drops to rounding far sooner than its rate says */
    bool rises;       /* some row is ROW_RISING */
    bool drifts;      /* the rate changes ever faster */
    bool by_differences; /* both rates are those of the errors' differences */
} convergence_series;

/* Rows that are closer than this in their steps give no rate by themselves. Celik et al. ask for
 * the same factor. */
#define LEAST_RATIO 1.3

/* Within which an order is as expected, unless the caller says otherwise. */
#define DEFAULT_TOLERANCE 0.3

/* Sorts the rows from coarse to fine. */
void convergence_sort(convergence_series *series);

/* The rows must be sorted, their steps positive and different, and their errors >= 0. */
void convergence_analyse(memory_pool *pool, convergence_series *series,
                         const convergence_rules *rules);

/* Whether another's finest rate is within the tolerance, but near its edge, and its noise or its
 * last change could take it outside. An unsettled rate over many rows lags, so its edge is wider.
 */
bool convergence_is_marginal(const convergence_series *series, const convergence_rules *rules,
                             double expected);

/* Whether both rates are within the tolerance of the expected one, and nothing casts doubt. */
bool convergence_meets(const convergence_series *series, const convergence_rules *rules,
                       double expected);

/* ---- rates.c ---- */

/* The rate from one row to a finer one. */
double rate_between(const convergence_row *coarse, const convergence_row *fine);

/* The last row before k whose step is LEAST_RATIO times as long; failing that, the first. */
size_t far_enough_before(const convergence_row *rows, size_t k);

/* The q for which c + C step^q has these differences: `coarse` between the first two steps, and
 * `fine` between the last two. If their signs differ, the same with C changing its sign from step
 * to step. It is 0 if no positive q does, and NaN if a difference is 0. */
double rate_of_differences(const double steps[3], double coarse, double fine);

/* ---- floors.c ---- */

/* Sets aside the finest rows that show a floor or their last printed digit, rather than the order.
 * Returns how many rows are left, and sets the series' stalls, vanishes and rises. */
size_t set_floors_aside(memory_pool *pool, convergence_series *series,
                        const convergence_rules *rules);

#endif
