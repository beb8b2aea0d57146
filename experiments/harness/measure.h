/* Norms. A NaN among the values makes the result NaN, so that it cannot pass a check. */
#ifndef HARNESS_MEASURE_H
#define HARNESS_MEASURE_H

#include <stddef.h>

/* fmax, except that it keeps a NaN. */
double larger(double a, double b);

/* max |a - b| over real values. */
double max_difference(size_t count, const double *a, const double *b);

/* Over complex values: max |a|, max |a - b| and max |Re(a - b)|. */
double max_modulus(size_t count, const double *a);
double max_complex_difference(size_t count, const double *a, const double *b);
double max_real_part_difference(size_t count, const double *a, const double *b);

#endif
