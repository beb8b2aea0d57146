#include "problem/formula/tape.h"

#include <math.h>

/* The d of a term step(d) c, which is (1 + sign(d))/2 c; else NULL. */
static const formula *switch_of(const formula *term)
{
    if (term->kind != MULTIPLY || term->a->kind != DIVIDE || term->a->a->kind != ADD)
        return NULL;
    const formula *sum = term->a->a, *sign = sum->b;
    const bool is_step =
        formula_is(term->a->b, 2) && formula_is(sum->a, 1) && is_call_of(sign, "sign");
    return is_step ? sign->a : NULL;
}

/* Whether f is a - b. */
static bool is_difference(const formula *f, const formula *a, const formula *b)
{
    return f && f->kind == SUBTRACT && f->a == a && f->b == b;
}

/* -1 if f is what min(a, b) is short for, 1 for max, and else 0. Bounded term by term, those would
 * seem to take any value where a = b. */
static int pick_of(const formula *f)
{
    if (f->kind != ADD || !switch_of(f->a) || !switch_of(f->b))
        return 0;
    const formula *a = f->a->b, *b = f->b->b, *first = switch_of(f->a), *second = switch_of(f->b);
    return (is_difference(first, a, b) && is_difference(second, b, a)) -
           (is_difference(first, b, a) && is_difference(second, a, b));
}

/* The place of f on the tape, where it is put now with its parts if it has none. */
static size_t record(memory_pool *pool, size_t *place_of, formula_tape *tape, const formula *f)
{
    if (!place_of[f->id]) {
        tape_step step = {f, .picks = pick_of(f)};
        if (f->a)
            step.a = step.b = record(pool, place_of, tape, step.picks ? f->a->b : f->a);
        if (f->b)
            step.b = record(pool, place_of, tape, step.picks ? f->b->b : f->b);
        tape->steps = pool_extend(pool, tape->steps, tape->count, sizeof step);
        tape->steps[tape->count] = step;
        place_of[f->id] = ++tape->count;
    }
    return place_of[f->id] - 1;
}

void tape_record(memory_pool *pool, size_t *place_of, size_t count, const formula *const *formulas,
                 formula_tape *tape, size_t *results)
{
    for (size_t k = 0; k < count; k++)
        results[k] = record(pool, place_of, tape, formulas[k]);
    for (size_t k = 0; k < tape->count; k++)
        place_of[tape->steps[k].operation->id] = 0;
    tape->values = pool_array(pool, tape->count, sizeof *tape->values);
}

void tape_run(const formula_tape *tape, const interval *variables)
{
    for (size_t k = 0; k < tape->count; k++) {
        const tape_step *step = &tape->steps[k];
        const formula *f = step->operation;
        const enclosure a = tape->values[step->a], b = tape->values[step->b];
        const double x = creal(f->number), y = cimag(f->number);
        double (*pick)(double, double) = step->picks < 0 ? fmin : fmax;
        if (f->kind == NUMBER)
            tape->values[k] = (enclosure){{x, x}, {y, y}};
        else if (f->kind == SYMBOL)
            tape->values[k] = (enclosure){.real = variables[f->symbol]};
        else if (step->picks)
            tape->values[k] =
                (enclosure){.real = {pick(a.real.low, b.real.low), pick(a.real.high, b.real.high)}};
        else
            tape->values[k] = enclose(f, a, b);
    }
}
