#include "problem/formula/curve.h"

#include <stdint.h>
#include <string.h>

const char *const symbol_names[SYMBOLS] = {"x",   "y",  "t",   "nx",      "ny",  "",
                                           "_x",  "_y", "_xx", "_xy",     "_yy", "_t",
                                           "_tt", "_n", "",    "integral"};

enum { KEY_WORDS = 6 };

typedef struct {
    uint64_t words[KEY_WORDS];
} formula_key;

/* All that tells one formula from another. */
static formula_key key_of(const formula *f)
{
    formula_key key = {{0, 0, (uint64_t)f->kind * (SYMBOL_STORED + 1) + f->symbol,
                        f->function ? (uintptr_t)f->function : f->unknown,
                        f->a        ? f->a->id
                        : f->inside ? f->inside->id + 1
                                    : 0,
                        f->b ? f->b->id : 0}};
    memcpy(key.words, &f->number, sizeof f->number);
    return key;
}

/* The slot that holds this formula, or the free one where it belongs. */
static const formula **slot_of(const formula_store *store, const formula *f)
{
    const formula_key key = key_of(f);
    uint64_t hash = 0;
    for (size_t k = 0; k < KEY_WORDS; k++) {
        hash = (hash ^ key.words[k]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29U;
    }
    for (;; hash++) {
        const formula **slot = &store->slots[hash % store->slot_count];
        if (!*slot || memcmp(key_of(*slot).words, key.words, sizeof key.words) == 0)
            return slot;
    }
}

/* Makes the hash table four times as large. If that fails, the old one stays. */
static void grow(formula_store *store)
{
    formula_store larger = *store;
    larger.slot_count = store->slot_count ? 4 * store->slot_count : 256;
    larger.slots = pool_array(store->pool, larger.slot_count, sizeof(const formula *));
    larger.derivatives =
        pool_array(store->pool, 3 * larger.slot_count / 2, sizeof(const formula *));
    for (size_t k = 0; k < store->slot_count; k++)
        if (store->slots[k])
            *slot_of(&larger, store->slots[k]) = store->slots[k];
    for (size_t k = 0; k < 3 * store->count; k++)
        larger.derivatives[k] = store->derivatives[k];
    *store = larger;
}

/* The store's copy of f, made now if it has none. */
static const formula *intern(formula_store *store, formula f)
{
    for (size_t k = 0; k < 2; k++) {
        const formula *part = k ? f.b : f.a;
        f.uses |= part ? part->uses : 0;
        f.switches |= part ? part->switches : 0;
        f.jumps |= part && part->jumps;
        f.is_complex |= part && part->is_complex;
        f.depth = part && part->depth >= f.depth ? part->depth + 1 : f.depth;
    }
    f.is_complex =
        (f.is_complex || cimag(f.number) != 0) && !(f.kind == CALL && f.function->gives_real);
    store->exhausted |= store->count >= MOST_FORMULAS - 1 || f.depth > MOST_DEPTH;
    if (store->exhausted)
        f = (formula){NUMBER, .number = 0};
    if (2 * store->count >= store->slot_count)
        grow(store);
    const formula **slot = slot_of(store, &f);
    if (!*slot) {
        f.id = store->count++;
        *slot = memcpy(pool_array(store->pool, 1, sizeof f), &f, sizeof f);
    }
    return *slot;
}

const formula *formula_number(formula_store *store, double complex value)
{
    /* Adding 0 turns -0 into 0. */
    return intern(store,
                  (formula){NUMBER, .number = complex_of(creal(value) + 0.0, cimag(value) + 0.0)});
}

const formula *formula_symbol(formula_store *store, symbol_kind symbol, size_t unknown)
{
    return intern(store,
                  (formula){SYMBOL, .symbol = symbol, .unknown = unknown, .uses = USES(symbol)});
}

const formula *formula_bracket(formula_store *store, const formula *inside, symbol_kind direction)
{
    const unsigned uses = USES(SYMBOL_BRACKET) | (inside->uses & ~USES_UNKNOWN) |
                          (inside->uses & USES(SYMBOL_INTEGRAL));
    return intern(store, (formula){SYMBOL, .symbol = SYMBOL_BRACKET, .unknown = direction,
                                   .inside = inside, .depth = inside->depth + 1, .uses = uses});
}

const formula *formula_integral(formula_store *store, const formula *inside)
{
    const unsigned uses = USES(SYMBOL_INTEGRAL) | (inside->uses & USES(SYMBOL_T));
    return intern(store, (formula){SYMBOL, .symbol = SYMBOL_INTEGRAL, .inside = inside,
                                   .depth = inside->depth + 1, .uses = uses});
}

/* The same, but an operation on numbers becomes its result. */
static const formula *fold_or_intern(formula_store *store, formula f)
{
    if (f.a->kind != NUMBER || (f.b && f.b->kind != NUMBER))
        return intern(store, f);
    const double complex a = f.a->number, b = f.b ? f.b->number : 0;
    return formula_number(store, cimag(a) == 0 && cimag(b) == 0
                                     ? operate_on_reals(&f, creal(a), creal(b))
                                     : operate_on_complex(&f, a, b));
}

const formula *formula_negate(formula_store *store, const formula *a)
{
    if (a->kind == NEGATE)
        return a->a;
    if (a->kind == MULTIPLY && a->a->kind == NUMBER)
        return formula_binary(store, MULTIPLY, formula_negate(store, a->a), a->b);
    return fold_or_intern(store, (formula){NEGATE, .a = a});
}

/* a + b or a - b, without zeros and double signs. */
static const formula *sum(formula_store *store, formula_kind kind, const formula *a,
                          const formula *b)
{
    if (formula_is(b, 0))
        return a;
    if (formula_is(a, 0))
        return kind == ADD ? b : formula_negate(store, b);
    if (b->kind == NEGATE)
        return sum(store, kind == ADD ? SUBTRACT : ADD, a, b->a);
    if (kind == SUBTRACT && a == b && a->kind != NUMBER)
        return formula_number(store, 0);
    return fold_or_intern(store, (formula){kind, .a = a, .b = b});
}

/* A constant factor goes first, and takes the signs and the other constants. */
static const formula *product(formula_store *store, const formula *a, const formula *b)
{
    if (b->kind == NUMBER && a->kind != NUMBER)
        return product(store, b, a);
    if (a->kind == NEGATE)
        return formula_negate(store, product(store, a->a, b));
    if (b->kind == NEGATE)
        return formula_negate(store, product(store, a, b->a));
    if (b->kind != NUMBER && a->kind == NUMBER) {
        if (formula_is(a, 0) || formula_is(a, 1))
            return formula_is(a, 0) ? a : b;
        if (b->kind == MULTIPLY && b->a->kind == NUMBER)
            return product(store, product(store, a, b->a), b->b);
        if (formula_is(a, -1))
            return formula_negate(store, b);
    }
    return fold_or_intern(store, (formula){MULTIPLY, .a = a, .b = b});
}

const formula *formula_binary(formula_store *store, formula_kind kind, const formula *a,
                              const formula *b)
{
    if (kind == ADD || kind == SUBTRACT)
        return sum(store, kind, a, b);
    if (kind == MULTIPLY)
        return product(store, a, b);
    if (formula_is(b, 1) || (kind == DIVIDE && formula_is(a, 0) && b->kind != NUMBER))
        return a;
    if (kind == DIVIDE && formula_is(b, -1))
        return formula_negate(store, a);
    if (kind == POWER && formula_is(b, 0))
        return formula_number(store, 1);
    /* x/abs(x) and abs(x)/x are a sign() too. */
    const bool by_call = b->kind == CALL && !is_curve(b);
    const unsigned switches = by_call ? b->switches : b->kind == SYMBOL ? a->switches : 0;
    const bool jumps = kind == DIVIDE && switches & ~USES(SYMBOL_T);
    return fold_or_intern(store, (formula){kind, .a = a, .b = b, .jumps = jumps});
}

const formula *formula_call(formula_store *store, const function_rule *function, const formula *a,
                            const formula *b)
{
    const bool is_sign = same_text(function->name, "sign");
    formula call = {CALL, .function = function, .a = a, .b = b};
    const data_curve *curve = function->curve;
    call.switches = is_sign || curve || same_text(function->name, "abs") ? a->uses : 0;
    call.jumps = (is_sign || (curve && curve->jumps)) && a->uses & ~USES(SYMBOL_T);
    if (function->region) {
        call.switches = USES(SYMBOL_X) | USES(SYMBOL_Y);
        call.jumps = true;
    }
    return fold_or_intern(store, call);
}

const formula *formula_with_parts(formula_store *store, const formula *f, const formula *a,
                                  const formula *b)
{
    if (f->kind == CALL)
        return formula_call(store, f->function, a, b);
    return f->kind == NEGATE ? formula_negate(store, a) : formula_binary(store, f->kind, a, b);
}
