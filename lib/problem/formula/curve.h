/* Measured data as a function: straight between its points, and constant beyond the ends. */
#ifndef FORMULA_CURVE_H
#define FORMULA_CURVE_H

#include "problem/formula/formula.h"

struct data_curve {
    size_t count;
    const double *x, *y; /* x ascends, and where it is there twice the curve jumps */
    bool jumps;

    /* Its derivative, and the number of each piece. These two are 0 beyond the ends, and have no
     * such curves of their own. */
    const data_curve *slope, *pieces;

    const char *file; /* as the formula names it */
    function_rule rule;
};

/* The curve through two points or more. It keeps only those at which it bends or jumps. */
const data_curve *curve_create(memory_pool *pool, const char *file, size_t count, const double *x,
                               const double *y);

/* The number of points before `at`. At a jump, the value is the one before it. */
size_t curve_piece(const data_curve *curve, double at);
double curve_value(const data_curve *curve, double at);
interval curve_bounds(const data_curve *curve, interval along);

/* How far an argument may pass the ends unremarked, as 3.1416 does pi. */
static inline double curve_slack(const data_curve *curve)
{
    return 1e-5 * (curve->x[curve->count - 1] - curve->x[0]);
}

static inline bool is_curve(const formula *f)
{
    return f->kind == CALL && f->function->curve;
}

#endif
