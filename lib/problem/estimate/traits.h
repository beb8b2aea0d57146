/* What a model's coefficients and leaves say of the errors that two runs could share. */
#ifndef ESTIMATE_TRAITS_H
#define ESTIMATE_TRAITS_H

#include "problem/model/model.h"

/* *rounding = about the error that rounding leaves in unknown k, whose largest value is `size`. Two
 * runs round differently, but one mode carries most of it, so they may agree by chance. */
steklov_status rounding_error(const problem_model *m, size_t k, double size, double *rounding,
                              steklov_error *error);

/* Whether unknown k has waves that its steps cannot follow, and that would outlive the run. Steps
 * of any length damp those away, so two runs agree on having lost them. */
bool has_lasting_waves(const problem_model *m, size_t k);

#endif
