/* Formulas as text, with no more brackets than it takes to read them back. */
#include "problem/formula/curve.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char *text;
    size_t length, most;
    const word_list *unknowns;
} printer;

/* Appends text, up to one byte past the most. */
static void put(printer *p, const char *text)
{
    for (; *text && p->length <= p->most; text++)
        p->text[p->length++] = *text;
}

number_text shortest_digits(double value)
{
    number_text digits;
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, value);
        if (strtod(digits.text, NULL) == value)
            break;
    }
    return digits;
}

/* Appends a real number. */
static void put_real(printer *p, double value)
{
    const number_text digits = shortest_digits(value);
    put(p, value == M_PI ? "pi" : digits.text);
}

/* Appends a, b*i or a + b*i. */
static void put_number(printer *p, double complex value)
{
    if (creal(value) != 0 || cimag(value) == 0)
        put_real(p, creal(value));
    if (cimag(value) == 0)
        return;
    put(p, creal(value) == 0 ? (cimag(value) < 0 ? "-" : "") : cimag(value) < 0 ? " - " : " + ");
    if (fabs(cimag(value)) != 1) {
        put_real(p, fabs(cimag(value)));
        put(p, "*");
    }
    put(p, "i");
}

/* -a*b reads back as the negative of a*b, unless a is itself a product or a quotient. */
static bool is_plain_product(const formula *f)
{
    return f->kind == MULTIPLY && f->a->kind != MULTIPLY && f->a->kind != DIVIDE;
}

/* How tightly f binds as it is printed. */
static int binding(const formula *f)
{
    static const int of_kind[] = {
        [SYMBOL] = ATOM,    [ADD] = SUM,        [SUBTRACT] = SUM, [MULTIPLY] = PRODUCT,
        [DIVIDE] = PRODUCT, [POWER] = EXPONENT, [NEGATE] = SIGN,  [CALL] = ATOM};
    if (f->kind == NEGATE && is_plain_product(f->a))
        return PRODUCT;
    if (f->kind != NUMBER)
        return of_kind[f->kind];
    if (cimag(f->number) == 0)
        return creal(f->number) < 0 ? SIGN : ATOM;
    return creal(f->number) != 0 ? SUM : cimag(f->number) == 1 ? ATOM : PRODUCT;
}

/* Appends the bracket of a call, and the file of a table. A prime marks its slope. */
static void put_opening(printer *p, const data_curve *curve)
{
    put(p, !curve ? "(" : curve->slope ? "(\"" : "'(\"");
    if (curve) {
        put(p, curve->file);
        put(p, "\", ");
    }
}

/* In brackets if it binds less tightly than `needed`. */
static void put_formula(printer *p, const formula *f, int needed)
{
    static const char *const signs[] = {
        [ADD] = " + ", [SUBTRACT] = " - ", [MULTIPLY] = "*", [DIVIDE] = "/", [POWER] = "^"};
    const int own = binding(f);
    if (p->length > p->most)
        return;
    put(p, own < needed ? "(" : "");
    if (f->kind == NUMBER) {
        put_number(p, f->number);
    } else if (f->inside) {
        put(p, symbol_names[f->symbol]);
        put(p, "(");
        put_formula(p, f->inside, SUM);
        put(p, f->symbol == SYMBOL_INTEGRAL ? ")" : direction_of(f) == SYMBOL_X ? ")_x" : ")_y");
    } else if (f->kind == SYMBOL) {
        put(p, f->symbol >= SYMBOL_U ? p->unknowns->words[f->unknown] : "");
        put(p, symbol_names[f->symbol]);
    } else if (f->kind == NEGATE) {
        put(p, "-");
        put_formula(p, f->a, is_plain_product(f->a) ? PRODUCT : EXPONENT);
    } else if (is_region(f)) {
        put(p, f->function->name);
    } else if (f->kind == CALL) {
        put(p, f->function->name);
        put_opening(p, f->function->curve);
        put_formula(p, f->a, SUM);
        if (f->b) {
            put(p, ", ");
            put_formula(p, f->b, SUM);
        }
        put(p, ")");
    } else {
        put_formula(p, f->a, f->kind == POWER ? ATOM : own);
        put(p, signs[f->kind]);
        put_formula(p, f->b, f->kind == POWER ? EXPONENT : own + 1);
    }
    put(p, own < needed ? ")" : "");
}

const char *formula_text(memory_pool *pool, const formula *f, const word_list *unknowns,
                         size_t most)
{
    printer p = {pool_array(pool, most + sizeof "...", 1), 0, most, unknowns};
    put_formula(&p, f, SUM);
    if (p.length > most) {
        while (most > 0 && (p.text[most] & 0xc0) == 0x80) /* not within a character */
            most--;
        memcpy(p.text + most, "...", sizeof "...");
    }
    return p.text;
}
