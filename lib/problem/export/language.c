#include "problem/export/language.h"

const language_signs signs_of[LANGUAGES] = {
    [IN_C] = {"c", "//", "*", "/", NULL, "pi", "I"},
    [IN_FORTRAN] = {"fortran", "!", "*", "/", "**", "pi", "i"},
    [IN_PYTHON] = {"python", "#", "*", "/", "**", "np.pi", "1j"},
    [IN_MATLAB] = {"matlab", "%", ".*", "./", ".^", "pi", "1i"}};

/* The calls that do not follow their language's rule, in the order of the languages. */
static const struct {
    const char *function;
    bool of_complex; /* else it serves both kinds of argument, unless a later row is for complex */
    const char *patterns[LANGUAGES];
} exceptions[] = {
    {"asin", false, {NULL, NULL, "np.arcsin(@)"}},
    {"acos", false, {NULL, NULL, "np.arccos(@)"}},
    {"atan", false, {NULL, NULL, "np.arctan(@)"}},
    {"atan2", false, {NULL, NULL, "np.arctan2(@)"}},
    {"asinh", false, {NULL, NULL, "np.arcsinh(@)"}},
    {"acosh", false, {NULL, NULL, "np.arccosh(@)"}},
    {"atanh", false, {NULL, NULL, "np.arctanh(@)"}},
    {"sech", false, {"(1/cosh(@))", "(1/cosh(@))", "(1/np.cosh(@))"}},
    {"sech", true, {"(1/ccosh(@))"}},
    {"cbrt", false, {NULL, "sign(abs(@)**(1.0_dp/3), @)", NULL, "nthroot(@, 3)"}},
    {"erf", false, {NULL, NULL, "special.erf(@)"}},
    {"erfc", false, {NULL, NULL, "special.erfc(@)"}},
    {"j0", false, {NULL, "bessel_j0(@)", "special.j0(@)", "besselj(0, @)"}},
    {"j1", false, {NULL, "bessel_j1(@)", "special.j1(@)", "besselj(1, @)"}},
    {"y0", false, {NULL, "bessel_y0(@)", "special.y0(@)", "bessely(0, @)"}},
    {"y1", false, {NULL, "bessel_y1(@)", "special.y1(@)", "bessely(1, @)"}},
    {"abs", false, {"fabs(@)"}},
    {"abs", true, {"cabs(@)"}},
    {"sign", false, {"(double)((@ > 0) - (@ < 0))", "merge(sign(1.0_dp, @), 0.0_dp, abs(@) > 0)"}},
    {"sign",
     true,
     {"(@ == 0 ? 0 : @/cabs(@))", "(@/max(abs(@), tiny(1.0_dp)))",
      "(@/np.where(@ == 0, 1, np.abs(@)))"}},
    {"real", true, {NULL, "real(@, dp)"}},
    {"imag", true, {NULL, "aimag(@)"}},
    {"conj", true, {"conj(@)", "conjg(@)"}}};

const char *call_pattern(memory_pool *pool, language in, const char *function, bool of_complex)
{
    const char *prefix = in == IN_PYTHON ? "np." : in == IN_C && of_complex ? "c" : "";
    const char *pattern = pool_format(pool, "%s%s(@)", prefix, function);
    for (size_t k = 0; k < sizeof exceptions / sizeof *exceptions; k++)
        if (same_text(exceptions[k].function, function) && exceptions[k].patterns[in] &&
            (of_complex || !exceptions[k].of_complex))
            pattern = exceptions[k].patterns[in];
    return pattern;
}

bool is_special(const char *function)
{
    static const char *const names[] = {"erf", "erfc", "j0", "j1", "y0", "y1"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (same_text(function, names[k]))
            return true;
    return false;
}
