/* An estimate in the making. estimate.c finds it, and blame.c warns of it. */
#ifndef ESTIMATE_ESTIMATOR_H
#define ESTIMATE_ESTIMATOR_H

#include "problem/estimate/estimate.h"

#include <math.h>

/* An estimate above this share of the range brings a warning. */
static const double LARGE_SHARE = 1e-3;

typedef struct {
    const estimate_request *request;
    const problem_model *m;
    size_t unknowns, sizes; /* the number of unknowns, and of sizes in each one's estimate */
    hidden_data hidden;

    error_estimate *estimates;
    double size[MOST_UNKNOWNS], rounding[MOST_UNKNOWNS];
    double largest_at[MOST_UNKNOWNS][2];
    bool is_trusted;
    steklov_error obstacle;       /* why not */
    bool has_lost_waves;          /* by the look of the coarser companion's steps */
    bool is_noise[MOST_UNKNOWNS]; /* nothing moves it but the rounding of the others */

    const companion_run *finest; /* NULL unless a finer companion has been solved */
    double finest_tolerance;
} estimator;

/* The largest of an unknown's sizes. */
static inline double worst_of(const estimator *e, const double *sizes)
{
    double worst = 0;
    for (size_t n = 0; n < e->sizes; n++)
        worst = fmax(worst, sizes[n]);
    return worst;
}

/* Whether rounding makes up much of the estimate of unknown k. */
static inline bool is_rounding(const estimator *e, size_t k)
{
    return worst_of(e, e->estimates[k].sizes) <= 3 * e->rounding[k];
}

/* The largest estimate over its range, of the unknowns that a finer run could improve. */
double largest_share(const estimator *e);

/* Solves a companion, and finds its gaps to the solution; those are NULL if it cannot be solved. */
steklov_status compare_with(estimator *e, companion_run *run, companion_problem problem,
                            double caution, solution_gap **gaps, steklov_error *error);

/* ---- blame.c ---- */

/* Fails if an unknown has outgrown the finest companion's out of all proportion. */
steklov_status refuse_divergence(const estimator *e, steklov_error *error);

/* Warns of each unknown whose estimate is large. */
steklov_status warn_of_estimates(estimator *e, steklov_error *error);

/* Warns that there is no estimate, and says why. */
void warn_of_no_estimate(const estimator *e);

#endif
