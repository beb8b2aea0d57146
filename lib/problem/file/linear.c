/* Sorts the terms of a formula by how they hold one unknown. Sums are multiplied out by factors
 * that hold no unknown; nothing else is rearranged, so the terms stay those that the user wrote. */
#include "problem/file/reader.h"

typedef struct {
    formula_store *store;
    size_t unknown;
    unsigned unfit;
    linear_form form;
} collector;

/* *sum += factor f */
static void add_to(collector *c, const formula **sum, const formula *factor, const formula *f)
{
    *sum = formula_binary(c->store, ADD, *sum, formula_binary(c->store, MULTIPLY, factor, f));
}

/* Adds factor times f to the form. */
static void collect(collector *c, const formula *factor, const formula *f)
{
    formula_store *store = c->store;
    if (!(f->uses & USES_UNKNOWN)) {
        add_to(c, &c->form.known, factor, f);
    } else if (f->kind == SYMBOL && !f->inside && f->unknown == c->unknown &&
               !(factor->uses & c->unfit)) {
        add_to(c, &c->form.factors[f->symbol], factor, formula_number(store, 1));
    } else if (f->kind == ADD || f->kind == SUBTRACT) {
        collect(c, factor, f->a);
        collect(c, f->kind == ADD ? factor : formula_negate(store, factor), f->b);
    } else if (f->kind == NEGATE) {
        collect(c, formula_negate(store, factor), f->a);
    } else if (f->kind == MULTIPLY && !(f->a->uses & USES_UNKNOWN)) {
        collect(c, formula_binary(store, MULTIPLY, factor, f->a), f->b);
    } else if ((f->kind == MULTIPLY || f->kind == DIVIDE) && !(f->b->uses & USES_UNKNOWN)) {
        collect(c, formula_binary(store, f->kind, factor, f->b), f->a);
    } else {
        add_to(c, &c->form.rest, factor, f);
    }
}

linear_form linear_form_of(formula_store *store, const formula *f, size_t unknown, unsigned unfit)
{
    const formula *zero = formula_number(store, 0);
    collector c = {store, unknown, unfit, {.known = zero, .rest = zero}};
    for (size_t s = 0; s < SYMBOLS; s++)
        c.form.factors[s] = zero;
    collect(&c, formula_number(store, 1), f);
    return c.form;
}
