/* What was understood, in the user's own terms. */
#include "problem/file/spec.h"

enum { LONGEST_FORMULA = 300 };

/* The formula, or its start. */
static const char *text_of(memory_pool *pool, const problem_spec *spec, const formula *f)
{
    return formula_text(pool, f, &spec->names, LONGEST_FORMULA);
}

/* The sum with one more term, which brings its own sign: a - 2*b, and not a + -2*b. */
static const char *with_term(memory_pool *pool, const problem_spec *spec, const char *sum,
                             const formula *term)
{
    if (formula_is(term, 0))
        return sum;
    const char *text = text_of(pool, spec, term);
    if (!*sum)
        return text;
    return *text == '-' ? pool_format(pool, "%s - %s", sum, text + 1)
                        : pool_format(pool, "%s + %s", sum, text);
}

/* The lines that show how equation k is split. */
static const char *describe_equation(memory_pool *pool, const problem_spec *spec, size_t k)
{
    static const symbol_kind order[] = {SYMBOL_UXX, SYMBOL_UXY, SYMBOL_UYY, SYMBOL_UX,
                                        SYMBOL_UY,  SYMBOL_U,   SYMBOL_UT};
    formula_store *store = spec->store;
    const unknown_spec *u = &spec->unknowns[k];
    const char *left = "", *implicit = "", *rest = "";
    for (symbol_kind s = SYMBOL_UTT; s >= SYMBOL_UT; s--) {
        const formula *factor = formula_number(store, s == SYMBOL_UT ? u->kappa : u->inertia);
        left = with_term(pool, spec, left,
                         formula_binary(store, MULTIPLY, factor, formula_symbol(store, s, k)));
    }
    for (size_t s = 0; s < sizeof order / sizeof *order; s++) {
        const formula *symbol = formula_symbol(store, order[s], k);
        implicit = with_term(pool, spec, implicit,
                             formula_binary(store, MULTIPLY, u->factors[order[s]], symbol));
    }
    implicit = with_term(pool, spec, implicit, u->forcing);
    if (!formula_is(u->rest, 0))
        rest = pool_format(pool, "    %s: %s\n", spec->iterated ? "iterated" : "explicit",
                           text_of(pool, spec, u->rest));
    return pool_format(pool, "  %s =\n    implicit: %s%s\n%s", *left ? left : "0", implicit,
                       formula_is(u->manufactured_forcing, 0) ? "" : " + the manufactured forcing",
                       rest);
}

/* " by ..." for any method but Kennedy and Carpenter's pairs. */
static const char *method_words(memory_pool *pool, const time_method *method)
{
    if (method->family == STEKLOV_ARK)
        return method->pair ? " by your own pair" : "";
    return pool_format(pool, " by %d-stage %s steps", method->stages,
                       method->family == STEKLOV_RADAU ? "Radau IIA" : "Gauss");
}

/* The lines that say which order conditions the user's own pair meets. */
static const char *describe_pair(memory_pool *pool, const own_pair *pair)
{
    const steklov_tableau_report *report = &pair->report;
    word_list lines = {0};
    words_add(pool, &lines, "  %s%s%s has %zu stages and order %d", pair->name,
              *pair->name ? " in " : "", pair->path, pair->tableau.stages, report->order);
    if (report->miss > 0)
        words_add(pool, &lines, "    its next order conditions fail by up to %.1e", report->miss);
    if (report->implicit_order != report->order)
        words_add(pool, &lines, "    its implicit table alone has order %d",
                  report->implicit_order);
    if (pair->tableau.b_embedded)
        words_add(pool, &lines, "    its embedded weights have order %d", report->embedded_order);
    words_add(
        pool, &lines,
        "    its implicit table has stage order %d, is %sstiffly accurate, and is %sA-stable\n",
        report->stage_order, report->stiffly_accurate ? "" : "not ",
        report->a_stable ? "" : "not ");
    return words_join(pool, &lines, "\n");
}

/* ", from t = ..." and the scheme. */
static const char *describe_steps(memory_pool *pool, const problem_spec *spec)
{
    const char *size = spec->steps > 0 ? pool_format(pool, "%d steps", spec->steps)
                                       : pool_format(pool, "tolerance %g", spec->tolerance);
    return pool_format(pool, ", from t = %.10g to %.10g%s at order %d, %s form, %s", spec->start,
                       spec->end, method_words(pool, &spec->method), spec->method.order,
                       spec->formulation == STEKLOV_STAGE ? "stage" : "slope", size);
}

const char *problem_describe(memory_pool *pool, const problem_spec *spec)
{
    word_list lines = {0};
    words_append(pool, &lines,
                 pool_format(pool, "%s: a %s%s problem in %zuD%s\n", spec->name,
                             spec->steady ? "steady " : "", spec->reals == 2 ? "complex" : "real",
                             spec->dimension, spec->steady ? "" : describe_steps(pool, spec)));
    for (size_t k = 0; k < spec->names.count; k++)
        words_append(pool, &lines, describe_equation(pool, spec, k));
    if (spec->method.pair)
        words_append(pool, &lines, describe_pair(pool, spec->method.pair));
    return words_join(pool, &lines, "");
}
