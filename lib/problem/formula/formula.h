/* Formulas as a graph in which equal parts are stored once: two formulas are the same if their
 * pointers are, and neither derivatives nor evaluation repeat any work. */
#ifndef FORMULA_FORMULA_H
#define FORMULA_FORMULA_H

#include "support/words.h"

#include <complex.h>
#include <math.h>

typedef enum {
    SYMBOL_X,
    SYMBOL_Y,
    SYMBOL_T,
    SYMBOL_NX,
    SYMBOL_NY,
    SYMBOL_U, /* from here on, of some unknown */
    SYMBOL_UX,
    SYMBOL_UY,
    SYMBOL_UXX,
    SYMBOL_UXY,
    SYMBOL_UYY,
    SYMBOL_UT,
    SYMBOL_UTT,
    SYMBOL_UN,
    SYMBOL_BRACKET,  /* (inside)_x or (inside)_y, not expanded */
    SYMBOL_INTEGRAL, /* of its inside, over the domain */
    SYMBOLS,
    SYMBOL_STORED /* in no problem: a part that pinned.h has computed before */
} symbol_kind;

/* Sets of symbols. */
#define USES(symbol) (1U << (unsigned)(symbol))
#define USES_UNKNOWN (USES(SYMBOLS) - USES(SYMBOL_U))
#define USES_PLANAR                                                                                \
    (USES(SYMBOL_Y) | USES(SYMBOL_NY) | USES(SYMBOL_UY) | USES(SYMBOL_UXY) | USES(SYMBOL_UYY))
#define USES_SECOND (USES(SYMBOL_UXX) | USES(SYMBOL_UXY) | USES(SYMBOL_UYY))

/* "x" to "ny", then what follows an unknown's name: "", "_x", and so on. */
extern const char *const symbol_names[SYMBOLS];

static inline symbol_kind variable_of_letter(char letter)
{
    return letter == 'x' ? SYMBOL_X : letter == 'y' ? SYMBOL_Y : SYMBOL_T;
}

/* Never NaN: what is not defined is bounded by the whole line. */
typedef struct {
    double low, high;
} interval;

/* The least interval that holds both; and one that holds a value too. */
static inline interval interval_union(interval a, interval b)
{
    return (interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static inline interval including(interval a, double value)
{
    return interval_union(a, (interval){value, value});
}

typedef struct data_curve data_curve;

typedef struct {
    const char *name;
    size_t arity;
    double (*on_reals)(double);
    double complex (*on_complex)(double complex); /* NULL if it takes only real arguments */
    bool gives_real;

    /* Formulas in the arguments a and b, and in their derivatives da and db. */
    const char *derivative;
    const char *definition; /* if it is only short for this */

    /* A *region* is 1 inside it and 0 elsewhere, is called with x and y, and is written as its name
     * alone. This bounds it on a box, which may be a point. */
    interval (*region_share)(const void *region, interval x, interval y);
    const void *region;

    const data_curve *curve; /* of a table(); else NULL */
} function_rule;

/* Ends with one that has no name. The only one of two arguments that has no definition is atan2. */
extern const function_rule function_rules[];

typedef enum { NUMBER, SYMBOL, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, NEGATE, CALL } formula_kind;

typedef struct formula formula;
struct formula {
    formula_kind kind;
    double complex number;
    symbol_kind symbol;
    size_t unknown;
    const function_rule *function;
    const formula *a, *b;
    const formula
        *inside; /* of a bracket or an integral; `unknown` is then a bracket's direction */

    size_t id; /* above those of its parts */
    size_t depth;
    unsigned uses;
    unsigned switches; /* the symbols inside its calls of sign, abs and table: it is not smooth */
    bool jumps;        /* holds a region, or a sign() that may switch from place to place */
    bool is_complex;   /* through a number in it */
};

static inline bool is_call_of(const formula *f, const char *name)
{
    return f->kind == CALL && same_text(f->function->name, name);
}

static inline bool is_region(const formula *f)
{
    return f->kind == CALL && f->function->region;
}

static inline symbol_kind direction_of(const formula *bracket)
{
    return (symbol_kind)bracket->unknown;
}

enum { MOST_FORMULAS = 1 << 20, MOST_DEPTH = 12000 };

/* Set the two pools, and zero the rest. Once it is exhausted every new formula is 0, so check that
 * at the end.
 */
typedef struct {
    memory_pool *pool, *scratch;
    size_t count, slot_count;
    const formula **slots;
    const formula **derivatives; /* in x, y and t, by id */
    bool exhausted;
    bool has_flat_signs; /* the derivative of the sign() of a real value is then a plain 0 */
} formula_store;

/* These fold constants, and drop zeros and ones. */
const formula *formula_number(formula_store *store, double complex value);
const formula *formula_symbol(formula_store *store, symbol_kind symbol, size_t unknown);
const formula *formula_binary(formula_store *store, formula_kind kind, const formula *a,
                              const formula *b);
const formula *formula_negate(formula_store *store, const formula *a);
const formula *formula_call(formula_store *store, const function_rule *function, const formula *a,
                            const formula *b);
const formula *formula_bracket(formula_store *store, const formula *inside, symbol_kind direction);
const formula *formula_integral(formula_store *store, const formula *inside);

/* The operation of f on other parts. */
const formula *formula_with_parts(formula_store *store, const formula *f, const formula *a,
                                  const formula *b);

static inline bool formula_is(const formula *f, double value)
{
    return f->kind == NUMBER && f->number == value;
}

static inline double complex complex_of(double real, double imag)
{
    const union {
        double parts[2];
        double complex value;
    } pair = {{real, imag}};
    return pair.value;
}

/* ---- arithmetic.c ---- */

/* The operation on numbers. Real arguments give a real result, which may be NaN. */
double operate_on_reals(const formula *operation, double a, double b);
double complex operate_on_complex(const formula *operation, double complex a, double complex b);

/* ---- calculus.c ---- */

/* The derivative in x, y or t. Of the unknowns, f may hold u, u_x and u_y, or for t u and u_t. */
const formula *formula_derivative(formula_store *store, const formula *f, symbol_kind variable);

/* The derivative in one of f's arguments, as if that were real. */
const formula *formula_partial(formula_store *store, const formula *f, const formula *symbol);

/* f with each unknown k, and its derivatives, replaced by those of solutions[k]. */
const formula *formula_substitute(formula_store *store, const formula *f,
                                  const formula *const *solutions);

/* Whether f holds this symbol of that unknown. */
bool formula_holds(formula_store *store, const formula *f, symbol_kind symbol, size_t unknown);

/* ---- rewrite.c ---- */

/* What is to stand for f, or NULL if its parts are to be asked. */
typedef const formula *formula_replacer(formula_store *store, const formula *f,
                                        const void *context);

const formula *formula_rewrite(formula_store *store, const formula *f, formula_replacer *replace,
                               const void *context);

/* f with `by` in the place of one of its parts. */
const formula *formula_replace(formula_store *store, const formula *f, const formula *part,
                               const formula *by);

/* Starts as {0}. */
typedef struct {
    size_t count;
    const formula **items;
} formula_set;

/* Where f is in the set, or its count. */
size_t formula_find(const formula_set *set, const formula *f);
void formula_append(memory_pool *pool, formula_set *set, const formula *f);

/* The parts of f that are wanted, from left to right; none from inside a bracket or an integral. */
formula_set formula_parts(formula_store *store, const formula *f, bool (*wanted)(const formula *));

/* Those that are symbols of unknowns, brackets or integrals. */
formula_set formula_arguments(formula_store *store, const formula *f);

/* Whether f is plainly the same on both sides of each switch, as max(a, b) is. */
bool formula_is_continuous(formula_store *store, const formula *f);

/* Whether f may jump elsewhere than between regions. */
bool formula_jumps_within_regions(formula_store *store, const formula *f);

/* Whether f holds x and y only within signs and regions, and no other symbol. */
bool formula_is_piecewise_constant(formula_store *store, const formula *f);

/* ---- print.c ---- */

/* How tightly each form binds. */
enum { SUM = 1, PRODUCT, SIGN, EXPONENT, ATOM };

typedef struct {
    char text[32];
} number_text;

/* The fewest digits that give the same double. */
number_text shortest_digits(double value);

/* Text that parses to the same formula, or its first `most` bytes and "...". */
const char *formula_text(memory_pool *pool, const formula *f, const word_list *unknowns,
                         size_t most);

#endif
