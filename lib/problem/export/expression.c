#include "problem/export/expression.h"

#include "support/text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In characters. A shared part up to the first is repeated; the second keeps lines near 100. */
enum { SHORT_ENOUGH_TO_REPEAT = 10, LONGEST_EXPRESSION = 66 };

typedef struct {
    const char *text; /* NULL until it is written */
    int binding;
    bool is_complex;
    size_t users;
} written_part;

typedef struct {
    const expression_setting *setting;
    const language_signs *signs;
    memory_pool *pool;
    source_function *function;
    written_part *parts; /* by the formula's id */
    size_t numbered;     /* the local values that have no better name */
    bool finite;
} writer;

/* What an unknown's symbol stands for; NULL for any other formula. */
static const formula *meaning_of(const writer *w, const formula *f)
{
    if (f->kind != SYMBOL || f->symbol < SYMBOL_U)
        return NULL;
    return formula_substitute(w->setting->store, f, w->setting->solutions);
}

/* Counts one more user of f, and for the first also those of its parts. */
static void count_users(writer *w, const formula *f)
{
    if (!f || w->parts[f->id].users++ > 0)
        return;
    count_users(w, f->kind == SYMBOL ? meaning_of(w, f) : f->a);
    count_users(w, f->b);
}

/* Makes the part a local value of that name, or with NULL of the next number. */
static void make_local(writer *w, written_part *part, const char *name)
{
    source_function *f = w->function;
    name = name ? name : pool_format(w->pool, "s%zu", ++w->numbered);
    f->locals = pool_extend(w->pool, f->locals, f->local_count, sizeof *f->locals);
    f->locals[f->local_count++] = (local_value){name, part->text, part->is_complex};
    part->text = name;
    part->binding = ATOM;
}

/* The part's text, in brackets if it binds less tightly than `needed`. A sign counts as a sum,
 * since Fortran allows none after an operator. */
static const char *operand(const writer *w, const written_part *part, int needed)
{
    const bool bare = part->binding >= needed && (part->text[0] != '-' || needed <= SUM);
    return bare ? part->text : pool_format(w->pool, "(%s)", part->text);
}

/* Digits. Only a small whole number may stay an integer: it always meets a real, and is exact. */
static const char *literal(const writer *w, double value, bool may_be_integer)
{
    const number_text digits = shortest_digits(value);
    const bool whole = !strpbrk(digits.text, ".e");
    if (whole && may_be_integer && fabs(value) < 1e6)
        return pool_format(w->pool, "%s", digits.text);
    return pool_format(w->pool, "%s%s%s", digits.text, whole ? ".0" : "",
                       w->setting->in == IN_FORTRAN ? "_dp" : "");
}

/* factor*name, without a factor of 1. */
static written_part multiple(const writer *w, const char *factor, const char *name, int binding)
{
    if (same_text(factor, "1"))
        return (written_part){name, binding, false, 0};
    if (same_text(factor, "-1"))
        return (written_part){pool_format(w->pool, "-%s", name), PRODUCT, false, 0};
    return (written_part){pool_format(w->pool, "%s%s%s", factor, w->signs->times, name), PRODUCT,
                          false, 0};
}

/* A real number, as 0.5*pi or 4*pi^2 if it is such to rounding. */
static written_part real_number(writer *w, double value)
{
    w->finite = w->finite && isfinite(value);
    for (int power = 1; power <= 2 && value != 0; power++) {
        const double factor = value / pow(M_PI, power);
        const double rounded = strtod(pool_format(w->pool, "%.3e", factor), NULL);
        if (!(fabs(rounded - factor) <= 2 * DBL_EPSILON * fabs(factor)))
            continue;
        w->function->uses_pi = true;
        const char *pi = w->signs->pi, *digits = literal(w, rounded, true);
        if (power == 1)
            return multiple(w, digits, pi, ATOM);
        return multiple(w, digits,
                        w->signs->power ? pool_format(w->pool, "%s%s2", pi, w->signs->power)
                                        : "pi*pi",
                        PRODUCT);
    }
    return (written_part){literal(w, value, true), ATOM, false, 0};
}

/* a, b*i or a + b*i. */
static written_part number(writer *w, double complex value)
{
    const double a = creal(value), b = cimag(value);
    if (b == 0)
        return real_number(w, a);
    w->function->uses_i = true;
    written_part part = multiple(w, real_number(w, a == 0 ? b : fabs(b)).text, w->signs->i, ATOM);
    if (a != 0) {
        part.text =
            pool_format(w->pool, "%s %c %s", real_number(w, a).text, b < 0 ? '-' : '+', part.text);
        part.binding = SUM;
    }
    part.is_complex = true;
    return part;
}

static written_part *write_part(writer *w, const formula *f);

/* x, y or t; or a local value named after the unknown. A bare name could be T beside t in Fortran,
 * or any word that a language has taken. */
static written_part symbol(writer *w, const formula *f)
{
    if (f->symbol == SYMBOL_T && w->setting->time) {
        const char *start = literal(w, *w->setting->time, true);
        written_part part = {
            w->setting->in == IN_PYTHON ? pool_format(w->pool, "np.float64(%s)", start) : start,
            ATOM, false, 0};
        make_local(w, &part, "start");
        return part;
    }
    if (f->symbol < SYMBOL_U) {
        w->function->uses |= f->uses;
        return (written_part){symbol_names[f->symbol], ATOM, false, 0};
    }
    const char *name = w->setting->names->words[f->unknown];
    const bool is_free = f->symbol != SYMBOL_U || (!name[1] && !strchr("XYTI", name[0]));
    written_part part = *write_part(w, meaning_of(w, f));
    make_local(w, &part,
               pool_format(w->pool, "%s%s", name, is_free ? symbol_names[f->symbol] : "_value"));
    return part;
}

/* The pattern with the text for each @. */
static const char *filled(memory_pool *pool, const char *pattern, const char *text)
{
    return text_replaced(pool, pattern, "@", text);
}

/* The argument of a function that takes only real ones. */
static const char *real_argument(const writer *w, const formula *f, const written_part *part)
{
    if (part->is_complex)
        return filled(w->pool, call_pattern(w->pool, w->setting->in, "real", true), part->text);
    return f->kind == NUMBER ? literal(w, creal(f->number), false) : part->text;
}

/* A call of f's function on the parts. */
static written_part call(writer *w, const formula *f, written_part *a, const written_part *b)
{
    const function_rule *rule = f->function;
    const bool of_complex = a->is_complex && rule->on_complex;
    if (!of_complex && (same_text(rule->name, "real") || same_text(rule->name, "conj")))
        return *a;
    if (!of_complex && same_text(rule->name, "imag"))
        return (written_part){pool_format(w->pool, "0%s%s", w->signs->times, operand(w, a, SIGN)),
                              PRODUCT, false, 0};
    const char *pattern = call_pattern(w->pool, w->setting->in, rule->name, of_complex);
    if (strchr(pattern, '@') != strrchr(pattern, '@') && strpbrk(a->text, "(+-*/"))
        make_local(w, a, NULL);
    const char *arguments = of_complex ? a->text : real_argument(w, f->a, a);
    if (b)
        arguments = pool_format(w->pool, "%s, %s", arguments, real_argument(w, f->b, b));
    w->function->uses_special |= is_special(rule->name);
    return (written_part){filled(w->pool, pattern, arguments), ATOM,
                          of_complex && !rule->gives_real, 0};
}

/* f's operator on the parts. */
static written_part operation(const writer *w, const formula *f, const written_part *a,
                              const written_part *b)
{
    if (!b) {
        const char *text = pool_format(w->pool, "-%s", operand(w, a, PRODUCT));
        return (written_part){text, PRODUCT, a->is_complex, 0};
    }
    const bool is_complex = a->is_complex || b->is_complex;
    if (f->kind == POWER && !w->signs->power) {
        const char *text =
            pool_format(w->pool, "%spow(%s, %s)", is_complex ? "c" : "", a->text, b->text);
        return (written_part){text, ATOM, is_complex, 0};
    }
    const char *const signs[] = {[ADD] = " + ",
                                 [SUBTRACT] = " - ",
                                 [MULTIPLY] = w->signs->times,
                                 [DIVIDE] = w->signs->over,
                                 [POWER] = w->signs->power};
    const int own = f->kind == POWER ? EXPONENT : f->kind <= SUBTRACT ? SUM : PRODUCT;
    const bool leads = own == PRODUCT && a->binding >= PRODUCT; /* -2*x needs no brackets */
    const char *left = leads ? a->text : operand(w, a, own == EXPONENT ? ATOM : own);
    if (own == SUM && b->text[0] == '-' && b->binding >= PRODUCT) { /* a - 2*x, for a + (-2*x) */
        const char *sign = signs[f->kind == ADD ? SUBTRACT : ADD];
        return (written_part){pool_format(w->pool, "%s%s%s", left, sign, b->text + 1), SUM,
                              is_complex, 0};
    }
    const bool regroups = f->kind == MULTIPLY && f->b->kind == MULTIPLY && !strchr(b->text, '/');
    const char *right = operand(w, b, regroups ? own : own + 1);
    return (written_part){pool_format(w->pool, "%s%s%s", left, signs[f->kind], right), own,
                          is_complex, 0};
}

/* An operation or a call. While that is too long, its longer part becomes a local value. */
static written_part compound(writer *w, const formula *f)
{
    written_part *a = write_part(w, f->a), *b = f->b ? write_part(w, f->b) : NULL;
    for (;;) {
        const written_part part = f->kind == CALL ? call(w, f, a, b) : operation(w, f, a, b);
        const bool first = !b || strlen(a->text) >= strlen(b->text);
        written_part *longer = first ? a : b;
        if (strlen(part.text) <= LONGEST_EXPRESSION || !strpbrk(longer->text, "(+-*/.") ||
            strlen(longer->text) <= SHORT_ENOUGH_TO_REPEAT)
            return part;
        make_local(w, longer, NULL);
    }
}

/* Writes f, unless that has been done. */
static written_part *write_part(writer *w, const formula *f)
{
    written_part *part = &w->parts[f->id];
    if (part->text)
        return part;
    const size_t users = part->users;
    *part = f->kind == NUMBER   ? number(w, f->number)
            : f->kind == SYMBOL ? symbol(w, f)
                                : compound(w, f);
    if (users > 1 && f->a && (f->kind == CALL || strlen(part->text) > SHORT_ENOUGH_TO_REPEAT))
        make_local(w, part, NULL);
    return part;
}

bool write_body(const expression_setting *setting, const formula *f, source_function *function)
{
    formula_store *store = setting->store;
    formula_substitute(store, f, setting->solutions); /* so that every part has its id */
    writer w = {setting,
                &signs_of[setting->in],
                store->pool,
                function,
                pool_array(store->scratch, store->count + 1, sizeof(written_part)),
                .finite = true};
    count_users(&w, f);
    function->result = write_part(&w, f)->text;
    return w.finite;
}
