/* Formulas with some of their parts replaced. */
#include "problem/formula/parse.h"

#include <math.h>

typedef struct {
    formula_store *store;
    formula_replacer *replace;
    const void *context;
    const formula **done; /* by id */
} rewriting;

/* formula_rewrite, with the results so far. */
static const formula *rewrite(const rewriting *r, const formula *f)
{
    if (!f)
        return NULL;
    if (!r->done[f->id]) {
        const formula *result = r->replace(r->store, f, r->context);
        if (!result && f->a) {
            const formula *a = rewrite(r, f->a), *b = rewrite(r, f->b);
            result = a == f->a && b == f->b ? f : formula_with_parts(r->store, f, a, b);
        }
        r->done[f->id] = result ? result : f;
    }
    return r->done[f->id];
}

const formula *formula_rewrite(formula_store *store, const formula *f, formula_replacer *replace,
                               const void *context)
{
    const pool_mark mark = pool_here(store->scratch);
    const rewriting r = {store, replace, context,
                         pool_array(store->scratch, f->id + 1, sizeof(const formula *))};
    const formula *result = rewrite(&r, f);
    pool_rewind(store->scratch, mark);
    return result;
}

/* A formula_replacer that puts the second of two formulas in place of the first. */
static const formula *exchanged(formula_store *store, const formula *f, const void *context)
{
    const formula *const *pair = context;
    (void)store;
    return f == pair[0] ? pair[1] : NULL;
}

const formula *formula_replace(formula_store *store, const formula *f, const formula *part,
                               const formula *by)
{
    return formula_rewrite(store, f, exchanged, (const formula *const[]){part, by});
}

size_t formula_find(const formula_set *set, const formula *f)
{
    size_t k = 0;
    while (k < set->count && set->items[k] != f)
        k++;
    return k;
}

void formula_append(memory_pool *pool, formula_set *set, const formula *f)
{
    set->items = pool_extend(pool, set->items, set->count, sizeof(const formula *));
    set->items[set->count++] = f;
}

/* Adds the parts of f that pass the test, unless `seen` has their ids. */
static void collect(memory_pool *pool, const formula *f, bool (*wanted)(const formula *),
                    bool *seen, formula_set *found)
{
    if (!f || seen[f->id])
        return;
    seen[f->id] = true;
    if (wanted(f) && formula_find(found, f) == found->count)
        formula_append(pool, found, f);
    collect(pool, f->a, wanted, seen, found);
    collect(pool, f->b, wanted, seen, found);
}

formula_set formula_parts(formula_store *store, const formula *f, bool (*wanted)(const formula *))
{
    const pool_mark mark = pool_here(store->scratch);
    formula_set found = {0};
    collect(store->pool, f, wanted, pool_array(store->scratch, f->id + 1, sizeof(bool)), &found);
    if (store->pool != store->scratch)
        pool_rewind(store->scratch, mark);
    return found;
}

/* Whether f is a symbol of an unknown, a bracket or an integral. */
static bool is_argument(const formula *f)
{
    return f->kind == SYMBOL && f->uses & USES_UNKNOWN;
}

formula_set formula_arguments(formula_store *store, const formula *f)
{
    return formula_parts(store, f, is_argument);
}

/* ---- Continuity ---- */

/* Whether f jumps, and not just because a part of it does. */
static bool is_switch(const formula *f)
{
    return f->jumps &&
           (is_call_of(f, "sign") || (!(f->a && f->a->jumps) && !(f->b && f->b->jumps)));
}

/* One side of the place where `from` equals `to`, so that `argument` and `mirrored` vanish. */
typedef struct {
    const formula *argument, *mirrored, *from, *to;
    double sign;
} switch_side;

/* A formula_replacer that goes to that side. */
static const formula *on_side(formula_store *store, const formula *f, const void *context)
{
    const switch_side *side = context;
    if (is_call_of(f, "sign") && (f->a == side->argument || f->a == side->mirrored))
        return formula_number(store, f->a == side->argument ? side->sign : -side->sign);
    return f == side->from ? side->to : NULL;
}

/* Whether f is the same formula on both sides of the place where d = 0. */
static bool joins_at(formula_store *store, const formula *f, const formula *d)
{
    switch_side side = {d, formula_negate(store, d), d, formula_number(store, 0), 1};
    if (d->kind == SUBTRACT) {
        const bool swaps = d->a->kind == NUMBER;
        side = (switch_side){d, formula_binary(store, SUBTRACT, d->b, d->a), swaps ? d->b : d->a,
                             swaps ? d->a : d->b, 1};
    }
    const formula *above = formula_rewrite(store, f, on_side, &side);
    side.sign = -1;
    return above == formula_rewrite(store, f, on_side, &side) && isfinite(cabs(above->number));
}

bool formula_is_continuous(formula_store *store, const formula *f)
{
    enum { MOST_SWITCHES = 200 };
    const formula_set switches = f->jumps ? formula_parts(store, f, is_switch) : (formula_set){0};
    for (size_t k = 0; k < switches.count; k++)
        if (k == MOST_SWITCHES || !is_call_of(switches.items[k], "sign") ||
            !joins_at(store, f, switches.items[k]->a))
            return false;
    return true;
}

/* A formula_replacer that makes each sign() and each region a symbol of its own kind. */
static const formula *without_switch(formula_store *store, const formula *f, const void *context)
{
    (void)context;
    return is_call_of(f, "sign") || is_region(f) ? formula_symbol(store, SYMBOL_STORED, f->id)
                                                 : NULL;
}

/* Whether f is a switch of a formula's own. */
static bool is_own_switch(const formula *f)
{
    return is_switch(f) && !is_region(f);
}

bool formula_jumps_within_regions(formula_store *store, const formula *f)
{
    return f->jumps && formula_parts(store, f, is_own_switch).count > 0;
}

bool formula_is_piecewise_constant(formula_store *store, const formula *f)
{
    return !(f->uses & ~(USES(SYMBOL_X) | USES(SYMBOL_Y))) &&
           !(formula_rewrite(store, f, without_switch, NULL)->uses & ~USES(SYMBOL_STORED));
}
