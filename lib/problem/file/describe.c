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

/* The line that shows what is continuous between leaves, for these fluxes along x and y. */
static const char *describe_flux(memory_pool *pool, const problem_spec *spec,
                                 const formula *const *flux)
{
    if (spec->dimension == 1)
        return pool_format(pool, "    flux: %s\n", text_of(pool, spec, flux[0]));
    return pool_format(pool, "    flux: (%s, %s)\n", text_of(pool, spec, flux[0]),
                       text_of(pool, spec, flux[1]));
}

/* The same for the layers of unknown k, if it has any. */
static const char *describe_layers(memory_pool *pool, const problem_spec *spec, size_t k)
{
    const formula *const *conductivity = spec->unknowns[k].conductivity, *flux[2] = {NULL, NULL};
    for (size_t d = 0; d < 2 && conductivity[d]; d++)
        flux[d] = formula_binary(spec->store, MULTIPLY, conductivity[d],
                                 formula_symbol(spec->store, (symbol_kind)(SYMBOL_UX + d), k));
    return flux[0] ? describe_flux(pool, spec, flux) : "";
}

/* The lines that show what stands for unknown k in general form. */
static const char *describe_row(memory_pool *pool, const problem_spec *spec, size_t k)
{
    const general_row *row = &spec->general->rows[k];
    return pool_format(
        pool, "  %s: %s = %s\n%s", spec->names.words[k], text_of(pool, spec, row->balance),
        formula_is(row->forcing, 0) ? "0" : "the manufactured forcing",
        row->flux[0] ? describe_flux(pool, spec, row->flux) : "    no flux: it does not diffuse\n");
}

/* The lines that say when Newton's method is used, and which way the time runs. */
static const char *describe_scheme(memory_pool *pool, const problem_spec *spec)
{
    static const char *const uses[] = {
        [NEWTON_NEVER] = "",
        [NEWTON_IF_NEEDED] = "  Newton's method takes over if that iteration fails.\n",
        [NEWTON_ALWAYS] = "  Newton's method solves all of it together.\n"};
    return pool_format(
        pool, "%s%s", uses[spec->use_of_newton],
        spec->backward ? "  The run goes backward, so t in these lines is minus the time.\n" : "");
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
    if (spec->accuracy > 0)
        return pool_format(pool, ", from t = %.10g to %.10g", users_time(spec, spec->start),
                           users_time(spec, spec->end));
    const char *size = spec->steps > 0 ? pool_format(pool, "%d steps", spec->steps)
                                       : pool_format(pool, "tolerance %g", spec->tolerance);
    return pool_format(pool, ", from t = %.10g to %.10g%s at order %d, %s form, %s",
                       users_time(spec, spec->start), users_time(spec, spec->end),
                       method_words(pool, &spec->method), spec->method.order,
                       spec->formulation == STEKLOV_STAGE ? "stage" : "slope", size);
}

/* The line that tells what a domain is made of, and what of it the estimate cannot see. */
static const char *describe_domain(memory_pool *pool, const block_domain *domain)
{
    size_t curved = 0;
    for (size_t block = 0; block < domain->blocks.count; block++)
        curved += domain->blocks.curved[block] != 0;
    return pool_format(pool, "Blocks: %zu, of which %zu curved.%s\n", domain->blocks.count, curved,
                       domain->print ? " The mesh's own geometric error is outside the estimate."
                                     : "");
}

/* The lines that show the equations of an eigenvalue problem. */
static const char *describe_eigenvalues(memory_pool *pool, const problem_spec *spec)
{
    word_list lines = {0};
    for (const unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++) {
        const formula *term = formula_negate(spec->store, u->eigen_term);
        words_add(pool, &lines, "  %s = %s\n", text_of(pool, spec, u->balance),
                  formula_is(term, 0)
                      ? "0"
                      : pool_format(pool, "lambda*(%s)", text_of(pool, spec, term)));
    }
    return words_join(pool, &lines, "");
}

const char *problem_describe(memory_pool *pool, const problem_spec *spec)
{
    word_list lines = {0};
    words_append(
        pool, &lines,
        pool_format(pool, "%s: a %s%s %sproblem in %zuD%s%s\n", spec->name,
                    spec->steady && !spec->eigenvalues ? "steady " : "",
                    spec->reals == 2 ? "complex" : "real", spec->eigenvalues ? "eigenvalue " : "",
                    spec->dimension, spec->steady ? "" : describe_steps(pool, spec),
                    spec->accuracy > 0 ? pool_format(pool, ", to an accuracy of %g", spec->accuracy)
                                       : ""));
    for (size_t k = 0; k < spec->names.count && !spec->eigenvalues; k++)
        words_add(pool, &lines, "%s%s",
                  spec->has_operators ? describe_equation(pool, spec, k)
                                      : describe_row(pool, spec, k),
                  describe_layers(pool, spec, k));
    words_append(pool, &lines,
                 (spec->eigenvalues ? describe_eigenvalues : describe_scheme)(pool, spec));
    if (spec->method.pair)
        words_append(pool, &lines, describe_pair(pool, spec->method.pair));
    if (spec->domain)
        words_append(pool, &lines, describe_domain(pool, spec->domain));
    return words_join(pool, &lines, "");
}
