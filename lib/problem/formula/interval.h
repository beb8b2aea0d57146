/* Interval arithmetic: bounds on an operation's result, from bounds on its arguments. The ends are
 * computed as the formula itself is, and are not rounded outward. */
#ifndef FORMULA_INTERVAL_H
#define FORMULA_INTERVAL_H

#include "problem/formula/formula.h"

/* A rectangle of the complex plane. A real value has the imaginary part [0, 0]. */
typedef struct {
    interval real, imag;
} enclosure;

/* Bounds on the operation's values; b is not read if it has one argument. Complex arguments get
 * true bounds from arithmetic, exp and the parts, and from other functions only a guess. */
enclosure enclose(const formula *operation, enclosure a, enclosure b);

/* Bounds on |a|. */
interval modulus_of(enclosure a);

static inline bool is_real(enclosure a)
{
    return a.imag.low == 0 && a.imag.high == 0;
}

static inline double middle_of(interval a)
{
    return a.low + (a.high - a.low) / 2;
}

static inline double width_of(interval a)
{
    return a.high > a.low ? a.high - a.low : 0;
}

#endif
