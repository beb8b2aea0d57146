/* What a run has cost, by its counts alone: the same on every machine. */
#include "problem/model/model.h"

#include <math.h>

/* A solve costs as much as this many more nodes would. */
static const double SOLVE_OVERHEAD = 50;

/* The unknowns inside a leaf of Newton's matrix. */
static double leaf_size(const problem_spec *spec)
{
    return (double)(spec->reals * spec->names.count) *
           pow(spec->mesh.p - 2, (double)spec->dimension);
}

/* What one node costs Newton's method. A solve takes all unknowns, their residuals, and dense
 * leaves; and its many factorizations count too. */
static double newton_work(const problem_spec *spec, steklov_stepper_statistics work)
{
    const double solves =
        (double)work.solves + (double)work.factorizations * (4 + leaf_size(spec) / 8);
    return (double)(spec->reals * spec->names.count) * (2 + leaf_size(spec) / 50) * solves;
}

double solve_work(const problem_spec *spec, double nodes, steklov_stepper_statistics counts)
{
    return (nodes + SOLVE_OVERHEAD) *
           (counts.jacobians > 0 ? newton_work(spec, counts) : (double)counts.solves);
}

/* In 2D one costs up to a hundred solves. */
double factor_work(const problem_spec *spec, double nodes, steklov_stepper_statistics counts)
{
    const double solves = spec->dimension == 1 ? 10 : fmin(sqrt(nodes) / 2, 100);
    return counts.jacobians > 0 ? 0
                                : (nodes + SOLVE_OVERHEAD) * solves * (double)counts.factorizations;
}
