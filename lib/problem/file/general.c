/* [equation] in the general form: which line stands for which unknown, and what its flux is. */
#include "problem/file/reader.h"

#include <stdint.h>

#define NO_LINE SIZE_MAX

static const unsigned USES_GRADIENT = USES(SYMBOL_UX) | USES(SYMBOL_UY);
static const unsigned USES_RATE = USES(SYMBOL_UT) | USES(SYMBOL_UTT);

/* A formula_replacer that writes second derivatives as brackets. */
static const formula *as_bracket(formula_store *store, const formula *f, const void *context)
{
    (void)context;
    if (f->kind != SYMBOL || !(f->uses & USES_SECOND))
        return f->uses & USES_SECOND ? NULL : f;
    const formula *ux = formula_symbol(store, SYMBOL_UX, f->unknown);
    const formula *uy = formula_symbol(store, SYMBOL_UY, f->unknown);
    if (f->symbol == SYMBOL_UXY)
        return formula_from_rule(store, "(a + b)/2", formula_bracket(store, uy, SYMBOL_X),
                                 formula_bracket(store, ux, SYMBOL_Y), NULL, NULL);
    return f->symbol == SYMBOL_UXX ? formula_bracket(store, ux, SYMBOL_X)
                                   : formula_bracket(store, uy, SYMBOL_Y);
}

/* ---- A line for each unknown ---- */

/* Sets of unknowns, as bits. */
typedef uint64_t unknown_set;

/* Which unknowns a line holds, and how. */
typedef struct {
    unknown_set diffused, plain,
        carried; /* in a second derivative; undifferentiated in space; in a first one */
    unknown_set moving;
} line_traits;

/* The unknowns of which f holds one of these symbols, outside brackets. */
static unknown_set unknowns_in(formula_store *store, const formula *f, unsigned symbols)
{
    const formula_set arguments = formula_arguments(store, f);
    unknown_set found = 0;
    for (size_t n = 0; n < arguments.count; n++)
        if (USES(arguments.items[n]->symbol) & symbols)
            found |= (unknown_set)1 << arguments.items[n]->unknown;
    return found;
}

/* Those of a line whose second derivatives are brackets. */
static line_traits traits_of(formula_store *store, const formula *balance)
{
    line_traits traits = {.plain = unknowns_in(store, balance, USES(SYMBOL_U) | USES_RATE),
                          .carried = unknowns_in(store, balance, USES_GRADIENT),
                          .moving = unknowns_in(store, balance, USES_RATE)};
    const formula_set arguments = formula_arguments(store, balance);
    for (size_t n = 0; n < arguments.count; n++)
        if (arguments.items[n]->symbol == SYMBOL_BRACKET) {
            traits.diffused |= unknowns_in(store, arguments.items[n]->inside, USES_GRADIENT);
            traits.carried |= unknowns_in(store, arguments.items[n]->inside, USES(SYMBOL_U));
        }
    return traits;
}

typedef struct {
    size_t count;
    unknown_set fits[MOST_UNKNOWNS]; /* per line */
    size_t line_of[MOST_UNKNOWNS];   /* per unknown */
} matching;

/* Finds the line an unknown, its own if it can, and moves other lines on if it must. */
static bool match_line(matching *m, size_t line, unknown_set *tried)
{
    for (int must_move = 0; must_move < 2; must_move++)
        for (size_t n = 0; n < m->count; n++) {
            const size_t k = (line + n) % m->count;
            if (!((m->fits[line] & ~*tried) >> k & 1U) || (m->line_of[k] != NO_LINE) != must_move)
                continue;
            *tried |= (unknown_set)1 << k;
            if (!must_move || match_line(m, m->line_of[k], tried)) {
                m->line_of[k] = line;
                return true;
            }
        }
    return false;
}

/* Gives as many lines as it can an unknown that diffuses in them, and returns those unknowns. A
 * line with a time derivative comes before one that only defines a quantity. */
static unknown_set match_diffusing(const line_traits *traits, matching *m, bool *is_matched)
{
    for (size_t k = 0; k < m->count; k++) {
        m->fits[k] = traits[k].diffused;
        m->line_of[k] = NO_LINE;
    }
    for (int pass = 0; pass < 3; pass++)
        for (size_t line = 0; line < m->count; line++) {
            const int turn = traits[line].diffused >> line & 1U ? 0 : traits[line].moving ? 1 : 2;
            if (turn == pass)
                is_matched[line] = match_line(m, line, &(unknown_set){0});
        }
    unknown_set diffusing = 0;
    for (size_t k = 0; k < m->count; k++)
        diffusing |= (unknown_set)(m->line_of[k] != NO_LINE) << k;
    return diffusing;
}

/* Sets each row's line, and *diffusing. The other unknowns must follow point by point. */
static steklov_status match_lines(const problem_reader *r, const line_traits *traits,
                                  general_row *rows, unknown_set *diffusing, steklov_error *error)
{
    const problem_spec *spec = r->spec;
    matching m = {.count = spec->names.count};
    bool is_matched[MOST_UNKNOWNS] = {false};
    *diffusing = match_diffusing(traits, &m, is_matched);
    for (size_t line = 0; line < m.count; line++)
        m.fits[line] = is_matched[line] ? 0 : traits[line].plain & ~*diffusing;
    for (size_t line = 0; line < m.count; line++) {
        const source_place place = spec->unknowns[line].place;
        const unknown_set carried = is_matched[line] ? 0 : traits[line].carried & ~*diffusing;
        if (carried) {
            const char *name = spec->names.words[__builtin_ctzll(carried)];
            return fail_at(
                place, STEKLOV_CAUSE_NOT_ELLIPTIC, error,
                "the equation has no %s_xx, so it is not elliptic in space: %s is differentiated, "
                "but does not diffuse. Only second derivatives are solved for, so an equation of "
                "first or third order needs a diffusion, which the mesh must resolve",
                name, name);
        }
        if (!is_matched[line] && !match_line(&m, line, &(unknown_set){0}))
            return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "this line determines no unknown: each that it holds has another line. "
                           "For an incompressible flow, use the stream function and the vorticity");
    }
    for (size_t k = 0; k < m.count; k++)
        rows[k].line = m.line_of[k];
    return STEKLOV_OK;
}

/* ---- The flux of a line ---- */

/* A product, as a number and the factors above and below the line. */
typedef struct {
    double complex number;
    formula_set factors[2];
} fraction;

/* *product *= f, or /= f if `below`. Equal factors cancel. */
static void multiply_by(formula_store *store, fraction *product, const formula *f, bool below,
                        int depth)
{
    if (f->kind == NUMBER) {
        product->number = below ? product->number / f->number : product->number * f->number;
    } else if (f->kind == NEGATE) {
        product->number = -product->number;
        multiply_by(store, product, f->a, below, depth);
    } else if ((f->kind == MULTIPLY || f->kind == DIVIDE) && depth > 0) {
        multiply_by(store, product, f->a, below, depth - 1);
        multiply_by(store, product, f->b, below != (f->kind == DIVIDE), depth - 1);
    } else {
        formula_set *opposite = &product->factors[!below];
        const size_t k = formula_find(opposite, f);
        if (k < opposite->count)
            opposite->items[k] = formula_number(store, 1);
        else
            formula_append(store->pool, &product->factors[below], f);
    }
}

/* a / b, without the factors that they share. */
static const formula *ratio_of(formula_store *store, const formula *a, const formula *b)
{
    enum { DEPTH = 8 };
    fraction product = {.number = 1};
    multiply_by(store, &product, a, false, DEPTH);
    multiply_by(store, &product, b, true, DEPTH);
    const formula *ratio = formula_number(store, product.number);
    for (size_t below = 0; below < 2; below++)
        for (size_t k = 0; k < product.factors[below].count; k++)
            ratio = formula_binary(store, below ? DIVIDE : MULTIPLY, ratio,
                                   product.factors[below].items[k]);
    return ratio;
}

/* Whether a factor has the same value on both sides of any face. */
static bool is_same_across(formula_store *store, const formula *f)
{
    return !(f->uses & (USES_GRADIENT | USES_RATE | USES(SYMBOL_BRACKET))) &&
           formula_is_continuous(store, f);
}

/* The line's bracket along d that holds the derivative of unknown k along d, or NULL. One that
 * jumps comes first. */
static const formula *leading_bracket(formula_store *store, const formula_set *arguments, size_t k,
                                      size_t d)
{
    const formula *found = NULL;
    for (size_t n = 0; n < arguments->count; n++) {
        const formula *f = arguments->items[n];
        if (f->symbol == SYMBOL_BRACKET && direction_of(f) == d &&
            formula_holds(store, f->inside, (symbol_kind)(SYMBOL_UX + d), k) &&
            (!found || (f->inside->jumps && !found->inside->jumps)))
            found = f;
    }
    return found;
}

/* row->flux[d] = the sum of the brackets along d, each with its factor over the leading one's,
 * which is left in *leading. So a factor outside them all is no part of the flux. A bracket whose
 * ratio could jump is left out: it is continuous by itself, unless it has a jump of its own. */
static steklov_status find_flux(const problem_reader *r, general_row *row, size_t k, size_t d,
                                const formula **leading, steklov_error *error)
{
    formula_store *store = r->store;
    const source_place place = r->spec->unknowns[row->line].place;
    const formula_set arguments = formula_arguments(store, row->balance);
    const formula *first = leading_bracket(store, &arguments, k, d);
    if (!first)
        return fail_at(place, STEKLOV_CAUSE_NOT_ELLIPTIC, error,
                       "the equation has no %s_%s, so it is not elliptic in space",
                       r->spec->names.words[k], d ? "yy" : "xx");
    *leading = formula_partial(store, row->balance, first);
    row->flux[d] = first->inside;
    for (size_t n = 0; n < arguments.count; n++) {
        const formula *f = arguments.items[n];
        if (f->symbol != SYMBOL_BRACKET || direction_of(f) != d || f == first)
            continue;
        const formula *ratio = ratio_of(store, formula_partial(store, row->balance, f), *leading);
        if (is_same_across(store, ratio))
            row->flux[d] =
                formula_from_rule(store, "a + b*da", row->flux[d], ratio, f->inside, NULL);
        else if (!formula_is_continuous(store, f->inside) ||
                 !formula_is_continuous(store, first->inside))
            return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "a bracket jumps, and so may the factors outside the brackets, which "
                           "leaves open what is continuous; put the whole flux in one bracket");
    }
    return STEKLOV_OK;
}

/* Sets the flux of unknown k. Under a map a face sees both of its parts, which then need one scale.
 */
static steklov_status find_fluxes(const problem_reader *r, general_row *row, size_t k,
                                  steklov_error *error)
{
    formula_store *store = r->store;
    const formula *leading[2] = {NULL, NULL};
    for (size_t d = 0; d < r->spec->dimension && d < 2; d++)
        TRY(find_flux(r, row, k, d, &leading[d], error));
    const formula *ratio =
        leading[1] && is_mapped(r->spec) ? ratio_of(store, leading[1], leading[0]) : NULL;
    if (ratio && is_same_across(store, ratio))
        row->flux[1] = formula_binary(store, MULTIPLY, ratio, row->flux[1]);
    return STEKLOV_OK;
}

/* Fails if a line that has no flux differentiates a jump. */
static steklov_status refuse_lost_jumps(const problem_reader *r, const general_row *row,
                                        steklov_error *error)
{
    const formula_set arguments = formula_arguments(r->store, row->balance);
    for (size_t n = 0; n < arguments.count; n++)
        if (arguments.items[n]->symbol == SYMBOL_BRACKET &&
            !formula_is_continuous(r->store, arguments.items[n]->inside))
            return fail_at(
                r->spec->unknowns[row->line].place, STEKLOV_CAUSE_UNSUPPORTED, error,
                "this differentiates a jump, and nothing diffuses that could take it up");
    return STEKLOV_OK;
}

/* Sets what a manufactured solution adds to a row: inside the leaves, and where its flux jumps. */
static void manufacture(const problem_reader *r, general_row *row)
{
    formula_store *store = r->store;
    const bool is_made = r->doc->sections[MANUFACTURED].count > 0;
    row->forcing = row->exact_flux[0] = row->exact_flux[1] = formula_number(store, 0);
    if (is_made)
        row->forcing = with_exact_solution(r, row->balance);
    for (size_t d = 0; d < 2 && is_made; d++)
        if (row->flux[d] && !formula_is_continuous(store, row->flux[d]))
            row->exact_flux[d] = with_exact_solution(r, row->flux[d]);
}

steklov_status state_general_form(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const size_t count = spec->names.count;
    general_form *form = pool_array(r->pool, 1, sizeof *form);
    form->rows = pool_array(r->pool, count, sizeof *form->rows);
    form->conditions = pool_array(r->pool, 1, sizeof *form->conditions);
    const formula *balances[MOST_UNKNOWNS];
    line_traits traits[MOST_UNKNOWNS];
    unknown_set diffusing = 0, moving = 0;
    for (size_t k = 0; k < count; k++) {
        const unknown_spec *u = &spec->unknowns[k];
        balances[k] = formula_rewrite(
            r->store, with_eigenvalue(r->store, u->balance, u->eigen_term), as_bracket, NULL);
        traits[k] = traits_of(r->store, balances[k]);
        moving |= traits[k].moving;
    }
    for (size_t n = 0; n < r->condition_count; n++)
        if (r->conditions[n].balance)
            moving |= unknowns_in(r->store, r->conditions[n].balance, USES_RATE);
    TRY(match_lines(r, traits, form->rows, &diffusing, error));
    for (size_t k = 0; k < count; k++) {
        general_row *row = &form->rows[k];
        row->balance = balances[row->line];
        row->moves = moving >> k & 1U;
        TRY(diffusing >> k & 1U ? find_fluxes(r, row, k, error) : refuse_lost_jumps(r, row, error));
        manufacture(r, row);
    }
    TRY(place_conditions(r, form, error));
    spec->general = form;
    return STEKLOV_OK;
}
