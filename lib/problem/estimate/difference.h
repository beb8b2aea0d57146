/* How far two solutions of one problem are apart. */
#ifndef ESTIMATE_DIFFERENCE_H
#define ESTIMATE_DIFFERENCE_H

#include "problem/model/model.h"

typedef struct {
    size_t count;
    const double *x, *y; /* y may be NULL in 1D */
} probe_points;

/* In one unknown. */
typedef struct {
    double *sizes; /* the root mean square, then one per probe; in the scratch pool */
    double largest, largest_at[2];
    double slowness; /* the error that a slow decay of the coefficients suggests, over `largest` */
} solution_gap;

/* One gap per unknown. The second model's leaves are the first's, or parts of them. A difference
 * passes through zero where the error need not, so at a probe it counts as at least the share
 * `caution` of the difference around it. */
steklov_status find_gaps(const problem_model *a, const problem_model *b, probe_points probes,
                         double caution, solution_gap *gaps, steklov_error *error);

#endif
