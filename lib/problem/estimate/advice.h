/* What to change when an estimate is large. The texts live in the scratch pool. */
#ifndef ESTIMATE_ADVICE_H
#define ESTIMATE_ADVICE_H

#include "problem/estimate/hidden.h"

/* The break points or the refinement for what the data hide; else more nodes `near` a point. */
const char *mesh_advice(const problem_model *m, const hidden_data *hidden, size_t k,
                        const double near[2]);

/* Where a feature is that no run sees. */
const char *sliver_advice(const problem_model *m, const sliver *s);

/* The steps for a short pulse; else more steps, or a lower tolerance. */
const char *step_advice(const problem_model *m, const hidden_data *hidden);

/* The offset if it is large beside the range; else the leaves. */
const char *rounding_advice(const problem_model *m, size_t k, double size, double range);

#endif
