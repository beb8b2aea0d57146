#include "problem/formula/pinned.h"

#include "problem/formula/parse.h"

#include <stdint.h>
#include <stdlib.h>

/* Each stored part is one more field in memory. */
enum { MOST_STORED = 16 };

static const unsigned USES_SPACE = USES(SYMBOL_X) | USES(SYMBOL_Y);

struct pinned_program {
    steklov_points nodes;
    const formula_program *plain, *with_stored;
    size_t stored_count;
    double *stored; /* part by part; NULL if there is none */
};

/* What is known of one formula. */
typedef struct {
    bool examined, is_complex, is_costly;
    const formula *rewritten;
} formula_facts;

typedef struct {
    formula_store *store;
    formula_facts *facts; /* by id, of the formulas that were there at first */
    size_t count;
    const formula *parts[MOST_STORED];
} rewriter;

/* Whether f holds a complex number, and whether it holds a call or a power. */
static formula_facts facts_of(const rewriter *r, const formula *f)
{
    if (!f)
        return (formula_facts){0};
    formula_facts *facts = &r->facts[f->id];
    if (!facts->examined) {
        const formula_facts a = facts_of(r, f->a), b = facts_of(r, f->b);
        facts->examined = true;
        facts->is_complex = a.is_complex || b.is_complex || cimag(f->number) != 0;
        facts->is_costly = a.is_costly || b.is_costly || f->kind == CALL || f->kind == POWER;
    }
    return *facts;
}

/* The symbol that stands for the stored part, or the part itself if there is no room. */
static const formula *stored(rewriter *r, const formula *part)
{
    size_t k = 0;
    while (k < r->count && r->parts[k] != part)
        k++;
    if (k == MOST_STORED)
        return part;
    r->count += k == r->count;
    r->parts[k] = part;
    return formula_symbol(r->store, SYMBOL_STORED, k);
}

/* A sum of terms in x and y, and of terms in t. */
typedef struct {
    const formula *space, *time;
    size_t terms_left; /* a formula may use one sum again and again */
} parted_sum;

/* sum += factor f, for a number as the factor. False if f is no such sum. */
static bool add_parted(formula_store *store, const formula *factor, const formula *f,
                       parted_sum *sum)
{
    if (sum->terms_left == 0 || f->uses & ~(USES_SPACE | USES(SYMBOL_T)))
        return false;
    sum->terms_left--;
    if (!(f->uses & USES_SPACE) || !(f->uses & USES(SYMBOL_T))) {
        const formula **part = f->uses & USES(SYMBOL_T) ? &sum->time : &sum->space;
        *part = formula_from_rule(store, "a + b*da", *part, factor, f, NULL);
        return true;
    }
    if (f->kind == ADD || f->kind == SUBTRACT)
        return add_parted(store, factor, f->a, sum) &&
               add_parted(store, f->kind == ADD ? factor : formula_negate(store, factor), f->b,
                          sum);
    if (f->kind == NEGATE)
        return add_parted(store, formula_negate(store, factor), f->a, sum);
    if (f->kind == MULTIPLY && f->a->kind == NUMBER)
        return add_parted(store, formula_binary(store, MULTIPLY, factor, f->a), f->b, sum);
    if ((f->kind == MULTIPLY || f->kind == DIVIDE) && f->b->kind == NUMBER)
        return add_parted(store, formula_binary(store, f->kind, factor, f->b), f->a, sum);
    return false;
}

/* The sine or cosine of such a sum, by the addition theorem; NULL if f is none, or there is no
 * room. */
static const formula *parted_wave(rewriter *r, const formula *f)
{
    formula_store *store = r->store;
    const bool is_sine = is_call_of(f, "sin");
    const bool is_cosine = is_call_of(f, "cos");
    parted_sum angle = {formula_number(store, 0), formula_number(store, 0), 32};
    if ((!is_sine && !is_cosine) || facts_of(r, f).is_complex ||
        !add_parted(store, formula_number(store, 1), f->a, &angle))
        return NULL;
    const formula *sine =
        stored(r, formula_from_rule(store, "sin(a)", angle.space, NULL, NULL, NULL));
    const formula *cosine =
        stored(r, formula_from_rule(store, "cos(a)", angle.space, NULL, NULL, NULL));
    if (sine->kind != SYMBOL || cosine->kind != SYMBOL)
        return NULL;
    return formula_from_rule(store, is_sine ? "a*cos(da) + b*sin(da)" : "b*cos(da) - a*sin(da)",
                             sine, cosine, angle.time, NULL);
}

/* f, with symbols for its stored parts. */
static const formula *rewritten(rewriter *r, const formula *f)
{
    if (!f || !f->a || !(f->uses & USES_SPACE))
        return f;
    const formula_facts facts = facts_of(r, f);
    if (facts.rewritten)
        return facts.rewritten;
    const formula *result = NULL;
    if (f->uses & ~USES_SPACE)
        result = parted_wave(r, f);
    else if (!facts.is_complex)
        result = facts.is_costly ? stored(r, f) : f;
    if (!result)
        result = formula_with_parts(r->store, f, rewritten(r, f->a), rewritten(r, f->b));
    return r->facts[f->id].rewritten = result;
}

/* program->stored = the parts at all nodes, if there is memory. */
static void store_parts(const rewriter *r, pinned_program *program)
{
    const formula_program *parts = program_compile(r->store, 1, r->count, r->parts);
    double *fields[MOST_STORED], *values = calloc(r->count, program->nodes.count * sizeof *values);
    for (size_t k = 0; values && k < r->count; k++)
        fields[k] = values + k * program->nodes.count;
    if (values && program_run(parts, &(steklov_state){.at = &program->nodes}, fields) == 0)
        program->stored = values;
    else
        free(values);
    program->stored_count = r->count;
}

pinned_program *pinned_compile(formula_store *store, size_t reals, size_t count,
                               const formula *const *formulas, steklov_points nodes)
{
    pinned_program *program = pool_array(store->pool, 1, sizeof *program);
    *program = (pinned_program){nodes, .plain = program_compile(store, reals, count, formulas)};
    bool has_room = nodes.count > 0 && store->count < MOST_FORMULAS / 64; /* for the new formulas */
    for (size_t k = 0; k < count; k++)
        has_room = has_room && formulas[k]->depth < MOST_DEPTH / 2;
    if (!has_room)
        return program;
    const pool_mark mark = pool_here(store->scratch);
    rewriter r = {store, .facts = pool_array(store->scratch, store->count, sizeof(formula_facts))};
    const formula **shorter = pool_array(store->scratch, count, sizeof(const formula *));
    for (size_t k = 0; k < count; k++)
        shorter[k] = rewritten(&r, formulas[k]);
    if (r.count > 0) {
        program->with_stored = program_compile(store, reals, count, shorter);
        store_parts(&r, program);
    }
    pool_rewind(store->scratch, mark);
    return program;
}

int pinned_run(const pinned_program *program, const steklov_state *state, double *const *results)
{
    const size_t nodes = program->nodes.count;
    const size_t first = ((uintptr_t)state->at->x - (uintptr_t)program->nodes.x) / sizeof(double);
    if (!program->stored || first >= nodes || state->at->count > nodes - first)
        return program_run(program->plain, state, results);
    const double *parts[MOST_STORED];
    for (size_t k = 0; k < program->stored_count; k++)
        parts[k] = program->stored + k * nodes + first;
    return program_run_with(program->with_stored, state, parts, results);
}

void pinned_release(pinned_program *program)
{
    free(program->stored);
    program->stored = NULL;
}
