/* The frame around the functions, in each language. */
#include "problem/export/language.h"

#define line(...) words_add(pool, lines, __VA_ARGS__)

/* Whether the function leaves out that one of x, y and t. */
static bool ignores(const source_function *f, symbol_kind variable)
{
    return !(f->uses & USES(variable));
}

/* Whether any function calls erf or one of Bessel's. */
static bool has_special(const source_file *file)
{
    bool found = false;
    for (size_t k = 0; k < file->count; k++)
        found = found || file->functions[k].uses_special;
    return found;
}

/* Plain functions, to be compiled by themselves or included. */
static void lay_out_c(memory_pool *pool, const source_file *file, word_list *lines)
{
    const char *const types[] = {"double", "double complex"}, *type = types[file->is_complex];
    const source_function *end = file->functions + file->count;
    line("%s#include <math.h>\n", file->is_complex ? "#include <complex.h>\n" : "");
    if (has_special(file))
        line("#ifndef __cplusplus // strict C hides Bessel's functions\n"
             "double j0(double), j1(double), y0(double), y1(double);\n#endif\n");
    for (const source_function *f = file->functions; f < end; f++)
        line("%s %s(double x, double y, double t);", type, f->name);
    for (const source_function *f = file->functions; f < end; f++) {
        line("\n// %s\n%s %s(double x, double y, double t)\n{", f->comment, type, f->name);
        for (symbol_kind variable = SYMBOL_X; variable <= SYMBOL_T; variable++)
            if (ignores(f, variable))
                line("    (void)%s;", symbol_names[variable]);
        if (f->uses_pi)
            line("    const double pi = 3.141592653589793;");
        for (const local_value *v = f->locals; v && v < f->locals + f->local_count; v++)
            line("    const %s %s = %s;", types[v->is_complex], v->name, v->value);
        line("    return %s;\n}", f->result);
    }
}

/* One elemental function of the module. */
static void lay_out_fortran_function(memory_pool *pool, const source_function *f, bool is_complex,
                                     word_list *lines)
{
    const char *const types[] = {"real(dp)", "complex(dp)"};
    line("\n    ! %s\n    elemental function %s(x, y, t) result(value)", f->comment, f->name);
    line("        real(dp), intent(in) :: x, y, t\n        %s :: value", types[is_complex]);
    if (f->uses_pi)
        line("        real(dp), parameter :: pi = 3.141592653589793_dp");
    if (f->uses_i)
        line("        complex(dp), parameter :: i = (0.0_dp, 1.0_dp)");
    for (size_t k = 0; k < f->local_count; k++)
        line("        %s :: %s", types[f->locals[k].is_complex], f->locals[k].name);
    for (symbol_kind variable = SYMBOL_X; variable <= SYMBOL_T; variable++)
        if (ignores(f, variable))
            line("        associate (unused => %s); end associate", symbol_names[variable]);
    for (size_t k = 0; k < f->local_count; k++)
        line("        %s = %s", f->locals[k].name, f->locals[k].value);
    line("        value = %s\n    end function", f->result);
}

/* A module in Fortran 2008. */
static void lay_out_fortran(memory_pool *pool, const source_file *file, word_list *lines)
{
    line("module manufactured\n    implicit none\n"
         "    integer, parameter, private :: dp = kind(1.0d0)\ncontains");
    for (size_t k = 0; k < file->count; k++)
        lay_out_fortran_function(pool, &file->functions[k], file->is_complex, lines);
    line("\nend module");
}

/* Functions of numbers or of NumPy arrays. */
static void lay_out_python(memory_pool *pool, const source_file *file, word_list *lines)
{
    line("import numpy as np%s", has_special(file) ? "\nfrom scipy import special" : "");
    line("\n\ndef _arrays(*values):\n"
         "    return np.broadcast_arrays(*(np.asarray(v, dtype=float) for v in values))");
    for (const source_function *f = file->functions; f < file->functions + file->count; f++) {
        line("\n\ndef %s(x, y, t):\n    \"\"\"%s\"\"\"", f->name, f->comment);
        line("    x, y, t = _arrays(x, y, t)");
        for (size_t k = 0; k < f->local_count; k++)
            line("    %s = %s", f->locals[k].name, f->locals[k].value);
        line("    return %s%s", f->result, f->uses ? "" : " + np.zeros_like(x)");
    }
}

/* A script, since a file of functions shows only its first. Running it leaves their handles. */
static void lay_out_matlab(memory_pool *pool, const source_file *file, word_list *lines)
{
    const source_function *end = file->functions + file->count;
    line("%% Run this script, and call the handles that it leaves. They take arrays.");
    for (const source_function *f = file->functions; f < end; f++)
        line("%s = @the_%s;", f->name, f->name);
    for (const source_function *f = file->functions; f < end; f++) {
        const bool uses_all = f->uses == (USES(SYMBOL_X) | USES(SYMBOL_Y) | USES(SYMBOL_T));
        line("\nfunction value = the_%s(x, y, t)\n    %% %s", f->name, f->comment);
        for (size_t k = 0; k < f->local_count; k++)
            line("    %s = %s;", f->locals[k].name, f->locals[k].value);
        line("    value = %s%s;\nend", f->result, uses_all ? "" : " + zeros(size(x + y + t))");
    }
}

const char *source_text(memory_pool *pool, const source_file *file)
{
    void (*const lay_out[LANGUAGES])(memory_pool *, const source_file *, word_list *) = {
        lay_out_c, lay_out_fortran, lay_out_python, lay_out_matlab};
    word_list text = {0}, *lines = &text;
    for (size_t k = 0; k < file->comments.count; k++) {
        const char *comment = file->comments.words[k];
        line("%s%s%s", signs_of[file->in].comment, *comment ? " " : "", comment);
    }
    words_append(pool, lines, "");
    lay_out[file->in](pool, file, lines);
    words_append(pool, lines, "");
    return words_join(pool, lines, "\n");
}
