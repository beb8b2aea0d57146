/* Exact derivatives, and putting a solution into an equation. */
#include "problem/formula/curve.h"
#include "problem/formula/parse.h"

/* The derivative of f, as a formula in its parts a and b and their derivatives. */
static const char *rule_of(const formula *f, const formula *db)
{
    switch (f->kind) {
    case ADD:
        return "da + db";
    case SUBTRACT:
        return "da - db";
    case MULTIPLY:
        return "da*b + a*db";
    case DIVIDE:
        return "(da - a/b*db)/b";
    case POWER:
        return formula_is(db, 0) ? "b*a^(b - 1)*da" : "a^b*(db*log(a) + b*da/a)";
    case NEGATE:
        return "-da";
    default:
        return f->function->derivative;
    }
}

/* The derivative of f, from those of its parts. */
static const formula *by_chain_rule(formula_store *store, const formula *f, const formula *da,
                                    const formula *db)
{
    if (store->has_flat_signs && is_call_of(f, "sign") && !f->a->is_complex)
        return formula_number(store, 0);
    if (is_curve(f)) {
        const data_curve *slope = f->function->curve->slope;
        return slope ? formula_binary(store, MULTIPLY,
                                      formula_call(store, &slope->rule, f->a, NULL), da)
                     : formula_number(store, 0);
    }
    return formula_from_rule(store, rule_of(f, db), f->a, f->b, da, db);
}

/* 1 for the variable itself, and for an unknown the next higher derivative. */
static const formula *derivative_of_symbol(formula_store *store, const formula *f,
                                           symbol_kind variable)
{
    if (f->symbol < SYMBOL_U || f->symbol == SYMBOL_INTEGRAL)
        return formula_number(store, f->symbol < SYMBOL_U);
    if (variable == SYMBOL_T)
        return formula_symbol(store, f->symbol == SYMBOL_U ? SYMBOL_UT : SYMBOL_UTT, f->unknown);
    const symbol_kind in_x = f->symbol == SYMBOL_U    ? SYMBOL_UX
                             : f->symbol == SYMBOL_UX ? SYMBOL_UXX
                                                      : SYMBOL_UXY;
    return formula_symbol(store, in_x + (variable == SYMBOL_Y), f->unknown);
}

const formula *formula_derivative(formula_store *store, const formula *f, symbol_kind variable)
{
    if (!f || !(f->uses & (USES(variable) | USES_UNKNOWN)) || store->exhausted)
        return formula_number(store, 0);
    if (f->kind == SYMBOL)
        return derivative_of_symbol(store, f, variable);
    const size_t place = 3 * f->id + variable;
    if (!store->derivatives[place]) {
        const formula *da = formula_derivative(store, f->a, variable);
        const formula *db = formula_derivative(store, f->b, variable);
        const formula *result = by_chain_rule(store, f, da, db);
        store->derivatives[place] = result;
    }
    return store->derivatives[place];
}

/* formula_partial, with the results so far in `done`, by id. */
static const formula *partial(formula_store *store, const formula *f, const formula *symbol,
                              const formula **done)
{
    if (!f || !(f->uses & USES(symbol->symbol)) || f->kind == SYMBOL || store->exhausted)
        return formula_number(store, f == symbol);
    if (!done[f->id]) {
        const formula *da = partial(store, f->a, symbol, done),
                      *db = partial(store, f->b, symbol, done);
        done[f->id] = formula_is(da, 0) && formula_is(db, 0) ? da : by_chain_rule(store, f, da, db);
    }
    return done[f->id];
}

const formula *formula_partial(formula_store *store, const formula *f, const formula *symbol)
{
    const pool_mark mark = pool_here(store->scratch);
    const formula *result =
        partial(store, f, symbol, pool_array(store->scratch, f->id + 1, sizeof(const formula *)));
    pool_rewind(store->scratch, mark);
    return result;
}

/* What the symbol, such as u_xy or u_n, is for the formula u. */
static const formula *symbol_of_solution(formula_store *store, symbol_kind symbol, const formula *u)
{
    if (symbol == SYMBOL_UN) {
        const formula *ux = formula_derivative(store, u, SYMBOL_X);
        const formula *uy = formula_derivative(store, u, SYMBOL_Y);
        return formula_from_rule(store, "a*da + b*db", formula_symbol(store, SYMBOL_NX, 0),
                                 formula_symbol(store, SYMBOL_NY, 0), ux, uy);
    }
    for (const char *letter = symbol_names[symbol]; *letter; letter++)
        if (*letter != '_')
            u = formula_derivative(store, u, variable_of_letter(*letter));
    return u;
}

/* The formula_replacer of formula_substitute. */
static const formula *with_solution(formula_store *store, const formula *f, const void *context)
{
    const formula *const *solutions = context;
    if (!(f->uses & USES_UNKNOWN))
        return f;
    if (f->kind != SYMBOL)
        return NULL;
    if (!f->inside)
        return symbol_of_solution(store, f->symbol, solutions[f->unknown]);
    const formula *inside = formula_substitute(store, f->inside, solutions);
    return f->symbol == SYMBOL_INTEGRAL ? formula_integral(store, inside)
                                        : formula_derivative(store, inside, direction_of(f));
}

const formula *formula_substitute(formula_store *store, const formula *f,
                                  const formula *const *solutions)
{
    return formula_rewrite(store, f, with_solution, solutions);
}

/* Whether `part` is in f. Those with an id in `searched` have been searched in vain. */
static bool holds(const formula *f, const formula *part, bool *searched)
{
    if (!f || !(f->uses & part->uses) || searched[f->id])
        return false;
    searched[f->id] = true;
    return f == part || holds(f->a, part, searched) || holds(f->b, part, searched);
}

bool formula_holds(formula_store *store, const formula *f, symbol_kind symbol, size_t unknown)
{
    const formula *part = formula_symbol(store, symbol, unknown);
    const pool_mark mark = pool_here(store->scratch);
    const bool found = holds(f, part, pool_array(store->scratch, f->id + 1, sizeof(bool)));
    pool_rewind(store->scratch, mark);
    return found;
}
