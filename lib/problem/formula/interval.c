#include "problem/formula/interval.h"

#include "problem/formula/curve.h"

#include <math.h>

static const interval WHOLE_LINE = {-INFINITY, INFINITY}, ZERO = {0, 0};

/* ---- Real intervals ---- */

/* The interval between two values, in either order. */
static interval between(double a, double b)
{
    return isnan(a) || isnan(b) ? WHOLE_LINE : (interval){fmin(a, b), fmax(a, b)};
}

/* Whether low <= value <= high. */
static bool holds(interval a, double value)
{
    return a.low <= value && value <= a.high;
}

/* a + b */
static interval plus(interval a, interval b)
{
    return between(a.low + b.low, a.high + b.high);
}

/* -a */
static interval negative(interval a)
{
    return (interval){-a.high, -a.low};
}

/* a b, where an infinite bound times 0 is 0. */
static double product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

/* a b */
static interval times(interval a, interval b)
{
    return interval_union(between(product(a.low, b.low), product(a.low, b.high)),
                          between(product(a.high, b.low), product(a.high, b.high)));
}

/* 1 / a */
static interval reciprocal(interval a)
{
    if (a.low < 0 && a.high > 0)
        return WHOLE_LINE;
    return between(a.low == 0 ? INFINITY : 1 / a.low, a.high == 0 ? -INFINITY : 1 / a.high);
}

/* |a| */
static interval absolute(interval a)
{
    const interval ends = between(fabs(a.low), fabs(a.high));
    return holds(a, 0) ? (interval){0, ends.high} : ends;
}

/* a^2 */
static interval square(interval a)
{
    return times(absolute(a), absolute(a));
}

/* f(a), for an f that only rises or only falls. */
static interval monotone(double (*f)(double), interval a)
{
    return between(f(a.low), f(a.high));
}

/* Whether a holds phase + k period, for some whole k. */
static bool passes(interval a, double phase, double period)
{
    return !(ceil((a.low - phase) / period) > floor((a.high - phase) / period));
}

/* f(a), for the sine or the cosine, which is 1 at `crest`. */
static interval wave(double (*f)(double), double crest, interval a)
{
    const interval ends = monotone(f, a);
    return (interval){passes(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                      passes(a, crest, 2 * M_PI) ? 1 : ends.high};
}

/* a^b */
static interval power(interval a, interval b)
{
    if (b.low != b.high || b.low != round(b.low)) {
        const interval base = {fmax(a.low, 0), fmax(a.high, 0)};
        return interval_union(between(pow(base.low, b.low), pow(base.low, b.high)),
                              between(pow(base.high, b.low), pow(base.high, b.high)));
    }
    const interval base = fmod(b.low, 2) == 0 ? absolute(a) : a;
    const interval raised = between(pow(base.low, fabs(b.low)), pow(base.high, fabs(b.low)));
    return b.low < 0 ? reciprocal(raised) : raised;
}

/* atan2(y, x) */
static interval angle(interval y, interval x)
{
    if (holds(y, 0) && (y.low < 0 ? x.low <= 0 : holds(x, 0)))
        return (interval){y.low < 0 ? -M_PI : 0, M_PI};
    return interval_union(between(atan2(y.low, x.low), atan2(y.low, x.high)),
                          between(atan2(y.high, x.low), atan2(y.high, x.high)));
}

/* The part of a on which the function is defined. */
static interval within_domain(const char *name, interval a)
{
    interval domain = WHOLE_LINE;
    if (same_text(name, "sqrt") || same_text(name, "log"))
        domain.low = 0;
    else if (same_text(name, "acosh"))
        domain.low = 1;
    else if (same_text(name, "asin") || same_text(name, "acos") || same_text(name, "atanh"))
        domain = (interval){-1, 1};
    return (interval){fmax(a.low, domain.low), fmin(a.high, domain.high)};
}

/* f(a), or f(a, b). Bessel's functions have slopes below 1 + 1 / a^2. */
static interval real_call(const function_rule *rule, interval a, interval b)
{
    double (*f)(double) = rule->on_reals;
    if (rule->curve)
        return curve_bounds(rule->curve, a);
    if (rule->region)
        return rule->region_share(rule->region, a, b);
    if (rule->arity == 2)
        return angle(a, b);
    if (f == sin || f == cos)
        return wave(f, f == sin ? M_PI / 2 : 0, a);
    if (f == tan && passes(a, M_PI / 2, M_PI))
        return WHOLE_LINE;
    if (f == j0 || f == j1 || f == y0 || f == y1) {
        const double pole = f == y0 || f == y1 ? 1 / (a.low * a.low) : 0;
        const double reach = product(1 + pole, width_of(a) / 2), value = f(middle_of(a));
        return between(value - reach, value + reach);
    }
    if (f == fabs || f == cosh || same_text(rule->name, "sech"))
        return monotone(f, absolute(a));
    return monotone(f, f == exp || f == tanh ? a : within_domain(rule->name, a));
}

/* ---- Rectangles ---- */

interval modulus_of(enclosure a)
{
    const interval x = absolute(a.real), y = absolute(a.imag);
    return (interval){hypot(x.low, y.low), hypot(x.high, y.high)};
}

/* a b */
static enclosure complex_times(enclosure a, enclosure b)
{
    return (enclosure){plus(times(a.real, b.real), negative(times(a.imag, b.imag))),
                       plus(times(a.real, b.imag), times(a.imag, b.real))};
}

/* a^2, which knows that its two factors are one. */
static enclosure complex_square(enclosure a)
{
    return (enclosure){plus(square(a.real), negative(square(a.imag))),
                       times((interval){2, 2}, times(a.real, a.imag))};
}

/* 1 / a */
static enclosure complex_reciprocal(enclosure a)
{
    if (is_real(a))
        return (enclosure){reciprocal(a.real), ZERO};
    const interval scale = reciprocal(square(modulus_of(a)));
    return (enclosure){times(a.real, scale), times(negative(a.imag), scale)};
}

/* exp a */
static enclosure complex_exp(enclosure a)
{
    const interval size = monotone(exp, a.real);
    return (enclosure){times(size, wave(cos, 0, a.imag)), times(size, wave(sin, M_PI / 2, a.imag))};
}

/* The rectangle around the operation's values at a's corners, middle and the middles of its sides,
 * for b's two extreme corners. */
static enclosure guess(const formula *operation, enclosure a, enclosure b)
{
    const double x[] = {a.real.low, middle_of(a.real), a.real.high};
    const double y[] = {a.imag.low, middle_of(a.imag), a.imag.high};
    const double complex others[] = {complex_of(b.real.low, b.imag.low),
                                     complex_of(b.real.high, b.imag.high)};
    enclosure all = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (size_t k = 0; k < (others[0] == others[1] ? 9 : 18); k++) {
        const double complex value =
            operate_on_complex(operation, complex_of(x[k % 3], y[k / 3 % 3]), others[k / 9]);
        all.real = interval_union(all.real, between(creal(value), creal(value)));
        all.imag = interval_union(all.imag, between(cimag(value), cimag(value)));
    }
    return all;
}

/* f(a), for an a that is not real. */
static enclosure complex_call(const formula *operation, enclosure a)
{
    const function_rule *rule = operation->function;
    if (rule->on_reals == exp)
        return complex_exp(a);
    if (rule->on_reals == fabs)
        return (enclosure){modulus_of(a), ZERO};
    if (same_text(rule->name, "real") || same_text(rule->name, "imag"))
        return (enclosure){same_text(rule->name, "real") ? a.real : a.imag, ZERO};
    return guess(operation, a, (enclosure){ZERO, ZERO});
}

enclosure enclose(const formula *operation, enclosure a, enclosure b)
{
    const bool real = is_real(a) && (!operation->b || is_real(b));
    switch (operation->kind) {
    case ADD:
        return (enclosure){plus(a.real, b.real), plus(a.imag, b.imag)};
    case SUBTRACT:
        return (enclosure){plus(a.real, negative(b.real)), plus(a.imag, negative(b.imag))};
    case NEGATE:
        return (enclosure){negative(a.real), negative(a.imag)};
    case MULTIPLY:
        if (operation->a == operation->b)
            return complex_square(a);
        return real ? (enclosure){times(a.real, b.real), ZERO} : complex_times(a, b);
    case DIVIDE:
        return real ? (enclosure){times(a.real, reciprocal(b.real)), ZERO}
                    : complex_times(a, complex_reciprocal(b));
    case POWER:
        if (formula_is(operation->b, 2))
            return real ? (enclosure){square(a.real), ZERO} : complex_square(a);
        return real ? (enclosure){power(a.real, b.real), ZERO} : guess(operation, a, b);
    default:
        return real ? (enclosure){real_call(operation->function, a.real, b.real), ZERO}
                    : complex_call(operation, a);
    }
}
