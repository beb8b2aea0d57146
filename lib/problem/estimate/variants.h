/* The problems that companions solve. Those on other nodes take Legendre's, which conserve mass and
 * have no growing modes, and so do not share the faults of Chebyshev's. */
#ifndef ESTIMATE_VARIANTS_H
#define ESTIMATE_VARIANTS_H

#include "problem/estimate/hidden.h"

/* Its lists live in the scratch pool. */
typedef struct {
    problem_spec spec;
    data_survey survey;
} companion_problem;

/* A node fewer across each leaf, and steps that are about `stretch` times as long. */
companion_problem coarser_problem(const problem_model *m, double stretch);

/* Two nodes fewer, and such steps. */
companion_problem coarsest_problem(const problem_model *m, double stretch);

/* The same nodes, with shorter steps that keep to this tolerance. */
companion_problem controlled_problem(const problem_model *m, double tolerance);

/* The same steps as those, and more nodes, with break points or refinements around what is hidden.
 * `parts` is the number into which each leaf is then cut along each axis. */
companion_problem finer_problem(const problem_model *m, const hidden_data *hidden, double tolerance,
                                int parts);

/* The axis with break points at the jumps and around the other stretches, and `parts` leaves
 * between any two. */
steklov_axis finer_axis(const problem_spec *spec, steklov_axis axis, const stretch_list *hidden,
                        int parts);

/* The power of dt in a step's estimate, at most. */
int estimate_power(const time_method *method);

/* Whether longer steps could make the problem unstable. */
bool has_fixed_steps_with_h(const problem_spec *spec);

#endif
