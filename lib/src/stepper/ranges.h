/* What each unknown's errors are measured against. With `by_range` that is its own range: the
 * largest difference between two of its values so far. The paper's fixed steps need none of it. */
#ifndef STEKLOV_RANGES_H
#define STEKLOV_RANGES_H

#include "stepper/chunks.h"

/* What is known of one unknown. Checkpoints hold these doubles, in this order. */
typedef struct {
    double low[2], high[2]; /* of the real and the imaginary parts */
    double noise;           /* how far rounding in the other unknowns moves its h / kappa */
} unknown_extent;

/* The extent of no values at all. */
unknown_extent sk_empty_extent(void);

/* Widens the extent to hold `count` more values. */
void sk_widen_extent(unknown_extent *extent, size_t reals, size_t count, const double *values);

/* The range, and about max |u|. Both are 0 for an empty extent. */
double sk_range(const unknown_extent *extent);
double sk_size(const unknown_extent *extent);

/* Whether the values differ by rounding alone. */
bool sk_is_at_rest(const unknown_extent *extent);

/* What a tolerance is a share of: the range, or the size of an unknown that is at rest. */
double sk_yardstick(const unknown_extent *extent, const steklov_equation *equation);

/* Sets the noise of each unknown, from h at u and at u with its last bits changed. `scratch` is
 * room for three states. */
steklov_status sk_measure_noise(const chunk_runner *chunks, double t, const double *u,
                                double *scratch, unknown_extent *extents, steklov_error *error);

#endif
