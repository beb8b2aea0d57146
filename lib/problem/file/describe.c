/* What was understood, in the user's own terms. */
#include "problem/file/spec.h"

enum { LONGEST_FORMULA = 300 };

/* Adds a term with its own sign, so that a sum reads a - 2*b and not a + -2*b. */
static void print_term(memory_pool *pool, const problem_spec *spec, const formula *term,
                       bool *first, FILE *out)
{
    if (formula_is(term, 0))
        return;
    const char *text = formula_text(pool, term, &spec->names, LONGEST_FORMULA);
    fprintf(out, "%s%s",
            *first         ? ""
            : *text == '-' ? " - "
                           : " + ",
            text + (!*first && *text == '-'));
    *first = false;
}

static void describe_equation(memory_pool *pool, const problem_spec *spec, size_t k, FILE *out)
{
    static const symbol_kind order[] = {SYMBOL_UXX, SYMBOL_UXY, SYMBOL_UYY,
                                        SYMBOL_UX,  SYMBOL_UY,  SYMBOL_U};
    formula_store *store = spec->store;
    const unknown_spec *u = &spec->unknowns[k];
    const formula *left = formula_binary(store, MULTIPLY, formula_number(store, u->kappa),
                                         formula_symbol(store, SYMBOL_UT, k));
    fprintf(out, "  %s =\n    %-10s", formula_text(pool, left, &spec->names, LONGEST_FORMULA),
            "implicit:");
    bool first = true;
    for (size_t s = 0; s < sizeof order / sizeof *order; s++)
        print_term(pool, spec,
                   formula_binary(store, MULTIPLY, u->factors[order[s]],
                                  formula_symbol(store, order[s], k)),
                   &first, out);
    print_term(pool, spec, u->forcing, &first, out);
    fputs(formula_is(u->manufactured_forcing, 0) ? "\n" : " + the manufactured forcing\n", out);
    if (!formula_is(u->rest, 0))
        fprintf(out, "    %-10s%s\n", spec->iterated ? "iterated:" : "explicit:",
                formula_text(pool, u->rest, &spec->names, LONGEST_FORMULA));
}

void problem_describe(memory_pool *pool, const problem_spec *spec, FILE *out)
{
    fprintf(out, "%s: a %s%s problem in %zuD", spec->name, spec->steady ? "steady " : "",
            spec->reals == 2 ? "complex" : "real", spec->dimension);
    if (!spec->steady) {
        fprintf(out, ", from t = %.10g to %.10g at order %d, %s form, ", spec->start, spec->end,
                spec->order, spec->formulation == STEKLOV_STAGE ? "stage" : "slope");
        if (spec->steps > 0)
            fprintf(out, "%d steps", spec->steps);
        else
            fprintf(out, "tolerance %g", spec->tolerance);
    }
    fputc('\n', out);
    for (size_t k = 0; k < spec->names.count; k++)
        describe_equation(pool, spec, k, out);
}
