/* The functions that formulas know, and what each operation does to numbers. */
#include "problem/formula/curve.h"

#include <math.h>

/* -1, 0 or 1; a NaN stays. */
static double sign(double a)
{
    return isnan(a) ? a : (a > 0) - (a < 0);
}

/* The real part, or the conjugate, of a real number. */
static double itself(double a)
{
    return a;
}

/* Its imaginary part; a NaN stays. */
static double zero(double a)
{
    return 0 * a;
}

/* Not short for 1/cosh(a), whose derivative would overflow far from a soliton. */
static double sech(double a)
{
    return 1 / cosh(a);
}

/* 1 / cosh a */
static double complex complex_sech(double complex a)
{
    return 1 / ccosh(a);
}

/* |a| */
static double complex modulus(double complex a)
{
    const double square = creal(a) * creal(a) + cimag(a) * cimag(a);
    return square > 1e-300 && square < 1e300 ? sqrt(square) : cabs(a); /* cabs is slow */
}

/* a / |a|, and 0 at 0. */
static double complex direction(double complex a)
{
    return a == 0 ? 0 : a / modulus(a);
}

/* Re a */
static double complex real_part(double complex a)
{
    return creal(a);
}

/* Im a */
static double complex imaginary_part(double complex a)
{
    return cimag(a);
}

/* Re a - i Im a */
static double complex conjugate(double complex a)
{
    return conj(a);
}

/* x, y and t are real, so abs, conj, real and imag have derivatives in them too. */
const function_rule function_rules[] = {
    {"sin", 1, sin, csin, .derivative = "cos(a)*da"},
    {"cos", 1, cos, ccos, .derivative = "-sin(a)*da"},
    {"tan", 1, tan, ctan, .derivative = "(1 + tan(a)^2)*da"},
    {"asin", 1, asin, casin, .derivative = "da/sqrt(1 - a^2)"},
    {"acos", 1, acos, cacos, .derivative = "-da/sqrt(1 - a^2)"},
    {"atan", 1, atan, catan, .derivative = "da/(1 + a^2)"},
    {"atan2", 2, .derivative = "(b*da - a*db)/(a^2 + b^2)"},
    {"sinh", 1, sinh, csinh, .derivative = "cosh(a)*da"},
    {"cosh", 1, cosh, ccosh, .derivative = "sinh(a)*da"},
    {"tanh", 1, tanh, ctanh, .derivative = "(1 - tanh(a)^2)*da"},
    {"sech", 1, sech, complex_sech, .derivative = "-sech(a)*tanh(a)*da"},
    {"asinh", 1, asinh, casinh, .derivative = "da/sqrt(1 + a^2)"},
    {"acosh", 1, acosh, cacosh, .derivative = "da/(sqrt(a - 1)*sqrt(a + 1))"},
    {"atanh", 1, atanh, catanh, .derivative = "da/(1 - a^2)"},
    {"exp", 1, exp, cexp, .derivative = "exp(a)*da"},
    {"log", 1, log, clog, .derivative = "da/a"},
    {"sqrt", 1, sqrt, csqrt, .derivative = "da/(2*sqrt(a))"},
    {"cbrt", 1, cbrt, .derivative = "da/(3*cbrt(a)^2)"},
    {"erf", 1, erf, .derivative = "2/sqrt(pi)*exp(-a^2)*da"},
    {"erfc", 1, erfc, .derivative = "-2/sqrt(pi)*exp(-a^2)*da"},
    {"j0", 1, j0, .derivative = "-j1(a)*da"},
    {"j1", 1, j1, .derivative = "(j0(a) - j1(a)/a)*da"},
    {"y0", 1, y0, .derivative = "-y1(a)*da"},
    {"y1", 1, y1, .derivative = "(y0(a) - y1(a)/a)*da"},
    {"abs", 1, fabs, modulus, true, .derivative = "real(conj(sign(a))*da)"},
    {"sign", 1, sign, direction,
     .derivative =
         "(da*abs(sign(a)) - sign(a)*real(conj(sign(a))*da))/(abs(a) + (1 - abs(sign(a))))"},
    {"real", 1, itself, real_part, true, .derivative = "real(da)"},
    {"imag", 1, zero, imaginary_part, true, .derivative = "imag(da)"},
    {"conj", 1, itself, conjugate, .derivative = "conj(da)"},
    {"ln", 1, .definition = "log(a)"},
    {"log10", 1, .definition = "log(a)/log(10)"},
    {"log2", 1, .definition = "log(a)/log(2)"},
    {"sec", 1, .definition = "1/cos(a)"},
    {"cot", 1, .definition = "1/tan(a)"},
    {"coth", 1, .definition = "1/tanh(a)"},
    {"step", 1, .definition = "(1 + sign(a))/2"},
    {"pow", 2, .definition = "a^b"},
    {"hypot", 2, .definition = "sqrt(a^2 + b^2)"},
    {"min", 2, .definition = "step(b - a)*a + step(a - b)*b"},
    {"max", 2, .definition = "step(a - b)*a + step(b - a)*b"},
    {0}};

double operate_on_reals(const formula *operation, double a, double b)
{
    switch (operation->kind) {
    case ADD:
        return a + b;
    case SUBTRACT:
        return a - b;
    case MULTIPLY:
        return a * b;
    case DIVIDE:
        return a / b;
    case POWER:
        return pow(a, b);
    case NEGATE:
        return -a;
    default:
        if (operation->function->curve)
            return curve_value(operation->function->curve, a);
        if (operation->function->region)
            return operation->function
                ->region_share(operation->function->region, (interval){a, a}, (interval){b, b})
                .low;
        return operation->function->arity == 2 ? atan2(a, b) : operation->function->on_reals(a);
    }
}

/* Whole powers by multiplying, so that i^2 is exactly -1. */
static double complex complex_power(double complex a, double complex b)
{
    if (cimag(b) != 0 || creal(b) != round(creal(b)) || fabs(creal(b)) > 1024)
        return a == 0 && creal(b) > 0 ? 0 : cpow(a, b);
    double complex result = 1;
    for (unsigned n = (unsigned)fabs(creal(b)); n > 0; n /= 2, a *= a)
        result = n % 2 ? result * a : result;
    return creal(b) < 0 ? 1 / result : result;
}

double complex operate_on_complex(const formula *operation, double complex a, double complex b)
{
    switch (operation->kind) {
    case ADD:
        return a + b;
    case SUBTRACT:
        return a - b;
    case MULTIPLY:
        return a * b;
    case DIVIDE:
        return a / b;
    case POWER:
        return complex_power(a, b);
    case NEGATE:
        return -a;
    default:
        if (operation->function->on_complex)
            return operation->function->on_complex(a);
        return cimag(a) == 0 && cimag(b) == 0 ? operate_on_reals(operation, creal(a), creal(b))
                                              : NAN;
    }
}
