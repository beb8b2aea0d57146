/* An eigenvalue problem is steady, so the symbol t is free to stand for lambda. Each line and each
 * condition must be A u + lambda B u, where B holds no derivative. */
#include "problem/file/reader.h"

#include <math.h>

static const char *const SPELLINGS[] = {"lambda", "\u03bb"};

/* Fails if the file has a section that an eigenvalue problem has no use for. */
static steklov_status refuse_sections(const problem_reader *r, steklov_error *error)
{
    const document_section *sections = r->doc->sections;
    if (!r->spec->steady)
        return fail_at(r->spec->unknowns[0].place, STEKLOV_CAUSE_CONFLICT, error,
                       "an eigenvalue problem has no time derivative; for the modes exp(lambda*t), "
                       "write lambda*u in place of u_t");
    for (section_kind kind = INITIAL; kind <= MANUFACTURED; kind++)
        if (sections[kind].count > 0)
            return fail_at(sections[kind].heading, STEKLOV_CAUSE_CONFLICT, error,
                           "an eigenvalue problem takes no [%s]", section_names[kind]);
    return STEKLOV_OK;
}

steklov_status define_eigenvalue(problem_reader *r, steklov_error *error)
{
    r->spec->eigenvalues = r->options->eigenvalues;
    if (!r->spec->eigenvalues)
        return STEKLOV_OK;
    TRY(refuse_sections(r, error));
    for (size_t k = 0; k < sizeof SPELLINGS / sizeof *SPELLINGS; k++) {
        const document_entry *parameter = document_find(r->doc, PARAMETERS, SPELLINGS[k]);
        if ((parameter && same_text(parameter->key, SPELLINGS[k])) ||
            words_find(&r->scope.names, SPELLINGS[k]) < r->scope.names.count)
            continue; /* the file's own meaning stays */
        scope_define(&r->scope, SPELLINGS[k], r->scope.meanings[SYMBOL_T]);
    }
    r->scope.names.words[SYMBOL_T] = "";
    return STEKLOV_OK;
}

/* A formula_replacer that puts 0 in place of the unknowns, and of all that is made of them. */
static const formula *without_unknowns(formula_store *store, const formula *f, const void *context)
{
    (void)context;
    return f->kind == SYMBOL && f->uses & USES_UNKNOWN ? formula_number(store, 0) : NULL;
}

/* Whether f is a call on an unknown, such as conj(u). */
static bool is_call_on_unknown(const formula *f)
{
    return f->kind == CALL && f->uses & USES_UNKNOWN;
}

/* Fails unless f is linear in the unknowns, and vanishes with them. */
static steklov_status require_linear(problem_reader *r, source_place place, const formula *f,
                                     steklov_error *error)
{
    const formula_set held = formula_arguments(r->store, f);
    bool is_linear = formula_parts(r->store, f, is_call_on_unknown).count == 0;
    for (size_t n = 0; n < held.count && is_linear; n++) {
        is_linear = !(formula_partial(r->store, f, held.items[n])->uses & USES_UNKNOWN);
        if (held.items[n]->inside)
            TRY(require_linear(r, place, held.items[n]->inside, error));
    }
    if (!is_linear)
        return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "an eigenvalue problem must be linear in its unknowns");
    if (!formula_is(formula_rewrite(r->store, f, without_unknowns, NULL), 0))
        return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "an eigenvalue problem has no forcing and no boundary data, but this has a "
                       "term without an unknown");
    return STEKLOV_OK;
}

/* Takes lambda *term out of *balance. */
static steklov_status separate(problem_reader *r, source_place place, const formula **balance,
                               const formula **term, steklov_error *error)
{
    formula_store *store = r->store;
    const formula *lambda = formula_symbol(store, SYMBOL_T, 0);
    TRY(require_linear(r, place, *balance, error));
    const bool is_switched = (*balance)->switches & USES(SYMBOL_T);
    *term = formula_partial(store, *balance, lambda);
    *balance = formula_replace(store, *balance, lambda, formula_number(store, 0));
    if (is_switched || ((*term)->uses | (*balance)->uses) & USES(SYMBOL_T) ||
        (*term)->uses & USES_UNKNOWN & ~USES(SYMBOL_U))
        return fail_at(
            place, STEKLOV_CAUSE_UNSUPPORTED, error,
            "lambda must stand in terms such as lambda*u or lambda*(1 + x^2)*u. For "
            "lambda^2*u or lambda*u_x, add an unknown with the line v = lambda*u or v = u_x");
    return STEKLOV_OK;
}

/* A formula_replacer that puts u_t in place of u. */
static const formula *as_rate(formula_store *store, const formula *f, const void *context)
{
    (void)context;
    return f->kind == SYMBOL && f->symbol == SYMBOL_U ? formula_symbol(store, SYMBOL_UT, f->unknown)
                                                      : NULL;
}

const formula *with_eigenvalue(formula_store *store, const formula *f, const formula *term)
{
    if (!term)
        return f;
    return formula_from_rule(store, "a + b*da + db", f, formula_symbol(store, SYMBOL_T, 0), term,
                             formula_rewrite(store, term, as_rate, NULL));
}

/* spec->near = the options' constant, which may use the parameters. */
static steklov_status read_near(problem_reader *r, steklov_error *error)
{
    const char *text = pool_format(r->pool, "%s", r->options->near ? r->options->near : "0");
    const formula *near = NULL;
    const bool saw_i = r->scope.saw_i;
    TRY(read_formula(r, (source_place){"--near", 1, text, text},
                     (formula_rules){0, "here, where a constant is needed"}, &near, error));
    r->spec->near = near->number;
    r->scope.saw_i = saw_i || cimag(near->number) != 0;
    return STEKLOV_OK;
}

steklov_status separate_eigenvalue(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    if (!spec->eigenvalues)
        return STEKLOV_OK;
    bool is_held = false;
    for (size_t k = 0; k < spec->names.count; k++)
        is_held |= (spec->unknowns[k].balance->uses & USES(SYMBOL_T)) != 0;
    for (size_t n = 0; n < r->condition_count; n++)
        is_held |= r->conditions[n].balance && r->conditions[n].balance->uses & USES(SYMBOL_T);
    if (!is_held)
        return fail_at(
            spec->unknowns[0].place, STEKLOV_CAUSE_MISSING, error,
            "the problem has no eigenvalue: it needs a term such as lambda*u%s",
            document_find(r->doc, PARAMETERS, "lambda") ? ", and no lambda in [parameters]" : "");
    for (unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++)
        TRY(separate(r, u->place, &u->balance, &u->eigen_term, error));
    for (condition_line *line = r->conditions; line < r->conditions + r->condition_count; line++) {
        const formula *term = NULL;
        if (line->where && line->where->uses & USES(SYMBOL_T))
            return fail_at(line->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "lambda cannot stand after 'where'");
        if (!line->balance)
            continue;
        TRY(separate(r, line->place, &line->balance, &term, error));
        line->balance = with_eigenvalue(r->store, line->balance, term);
    }
    return read_near(r, error);
}

/* The operator of a steady line is that line, with its sign. */
steklov_status find_eigen_weight(problem_reader *r, steklov_error *error)
{
    unknown_spec *u = r->spec->unknowns;
    if (!r->spec->eigenvalues)
        return STEKLOV_OK;
    if (r->spec->names.count > 1)
        return fail_at(u->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "the eigenvalues of several unknowns need one factorization of them all");
    u->eigen_weight =
        formula_partial(r->store, u->eigen_term, formula_symbol(r->store, SYMBOL_U, 0));
    return STEKLOV_OK;
}
