/* Formulas at a few hundred of a model's nodes: enough for their order of magnitude. */
#ifndef MODEL_SAMPLING_H
#define MODEL_SAMPLING_H

#include "problem/model/model.h"

/* Some interior nodes, in the scratch pool. */
steklov_points some_nodes(const problem_model *m);

/* The formula's values at the points, in the scratch pool. */
double *values_at(const problem_model *m, const formula *f, const steklov_points *at);

/* The least and the largest modulus of the formula at the points, of those that are finite. */
interval moduli_at(const problem_model *m, const formula *f, const steklov_points *at);

/* The width of the domain in x or y. */
double extent_of(const problem_model *m, size_t d);

#endif
