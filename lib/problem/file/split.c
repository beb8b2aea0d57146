/* [equation] for an operator: splits each line into L u, a forcing, and the rest. */
#include "problem/file/reader.h"
#include "problem/formula/program.h"

#include <math.h>

/* Fails unless the line's highest time derivative has a constant factor, and the rest holds no time
 * derivatives but the velocities of waves. */
static steklov_status check_time_derivatives(problem_reader *r, size_t k, const linear_form *form,
                                             steklov_error *error)
{
    const problem_spec *spec = r->spec;
    const unknown_spec *u = &spec->unknowns[k];
    const formula *leading = form->factors[u->is_wave ? SYMBOL_UTT : SYMBOL_UT];
    bool fits = leading->kind == NUMBER && (spec->steady || !formula_is(leading, 0)) &&
                !(form->rest->uses & USES(SYMBOL_UTT));
    for (size_t j = 0; j < spec->names.count && fits; j++)
        fits = spec->unknowns[j].is_wave || !formula_holds(r->store, form->rest, SYMBOL_UT, j);
    if (fits)
        return STEKLOV_OK;
    return fail_at(u->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                   u->is_wave
                       ? "%s_tt must have a factor in x and y alone, other than 0, and the line's "
                         "other time derivatives must be the _t of unknowns that have a _tt"
                       : "%s_t must have a constant factor other than 0, and be the line's only "
                         "time derivative",
                   spec->names.words[k]);
}

/* Fails unless the line's other terms are L u + f + h, with second derivatives in L alone. */
static steklov_status check_solvable(problem_reader *r, size_t k, const linear_form *form,
                                     steklov_error *error)
{
    const problem_spec *spec = r->spec;
    const source_place line = spec->unknowns[k].place;
    const char *name = spec->names.words[k],
               *rest = formula_text(r->pool, form->rest, &spec->names, 100);
    if (form->rest->uses & USES_SECOND)
        return fail_at(
            line, STEKLOV_CAUSE_UNSUPPORTED, error,
            "a second derivative is left outside the implicit part, in %s. Only those of %s "
            "itself can be solved for, with factors that depend on x and y alone",
            rest, name);
    if (spec->steady && !formula_is(form->rest, 0))
        return fail_at(
            line, STEKLOV_CAUSE_UNSUPPORTED, error,
            "a steady equation must be linear in its own unknown and hold no other, but this "
            "one has the nonlinear or coupled part %s",
            rest);
    for (size_t d = 0; d < spec->dimension; d++)
        if (formula_is(form->factors[d ? SYMBOL_UYY : SYMBOL_UXX], 0))
            return fail_at(line, STEKLOV_CAUSE_NOT_ELLIPTIC, error,
                           "the equation has no %s_%s, so it is not elliptic in space", name,
                           d ? "yy" : "xx");
    return STEKLOV_OK;
}

/* Makes the factor of that time derivative 1, unless it is a number, which for u_tt must be real.
 * Moves all else to the other side. */
static void divide_by_leading(formula_store *store, size_t k, symbol_kind leading,
                              const formula **difference, linear_form *form)
{
    const formula *factor = form->factors[leading];
    if (factor->kind == NUMBER && (cimag(factor->number) == 0 || leading == SYMBOL_UT))
        return;
    *difference = formula_negate(store, *difference);
    *form = linear_form_of(store, *difference, k, USES(SYMBOL_T));
    const formula **others[] = {difference, &form->known, &form->rest};
    for (size_t n = 0; n < sizeof others / sizeof *others; n++)
        *others[n] = formula_binary(store, DIVIDE, *others[n], factor);
    for (size_t s = 0; s < SYMBOLS; s++)
        form->factors[s] = formula_binary(store, DIVIDE, form->factors[s], factor);
    form->factors[leading] = formula_number(store, -1);
}

/* Whether a factor in x and y vanishes on a part of the domain, as far as a grid shows. */
static bool may_vanish(const problem_reader *r, const formula *factor)
{
    enum { ACROSS = 97 };
    const steklov_axis *x = &r->spec->mesh.x, *y = &r->spec->mesh.y;
    double xs[ACROSS], ys[ACROSS], values[2 * ACROSS];
    if (!factor->switches || r->spec->map[0])
        return factor->switches != 0;
    const formula_program *program = program_compile(r->store, 2, 1, &factor);
    for (int j = 0; j < (r->spec->dimension == 2 ? ACROSS : 1); j++) {
        for (int i = 0; i < ACROSS; i++) {
            xs[i] = x->from + (x->to - x->from) * (i + M_SQRT1_2) / ACROSS;
            ys[i] = y->from + (y->to - y->from) * (j + M_SQRT1_2) / ACROSS;
        }
        const steklov_points row = {.count = ACROSS, .x = xs, .y = ys};
        if (program_run(program, &(steklov_state){.at = &row}, (double *[]){values}) != 0)
            return true;
        for (size_t i = 0; i < ACROSS; i++)
            if (values[2 * i] == 0 && values[2 * i + 1] == 0 &&
                (!r->spec->domain || domain_holds(r->spec->domain, (double[]){xs[i], ys[i]})))
                return true;
    }
    return false;
}

/* The line reads difference = 0. The sign makes the factor of its highest time derivative positive,
 * or a positive multiple of i. */
static steklov_status split_equation(problem_reader *r, size_t k, const formula *difference,
                                     steklov_error *error)
{
    unknown_spec *u = &r->spec->unknowns[k];
    formula_store *store = r->store;
    linear_form form = linear_form_of(store, difference, k, USES(SYMBOL_T));
    const bool has_capacity =
        r->scope.is_general && !u->is_wave && !may_vanish(r, form.factors[SYMBOL_UT]);
    divide_by_leading(store, k, has_capacity ? SYMBOL_UT : SYMBOL_UTT, &difference, &form);
    TRY(check_time_derivatives(r, k, &form, error));
    TRY(check_solvable(r, k, &form, error));
    u->kappa = form.factors[SYMBOL_UT]->number;
    u->inertia = creal(form.factors[SYMBOL_UTT]->number);
    const double complex leading = u->is_wave ? u->inertia : u->kappa;
    if (creal(leading) > 0 || (creal(leading) == 0 && cimag(leading) > 0)) {
        difference = formula_negate(store, difference);
        form = linear_form_of(store, difference, k, USES(SYMBOL_T));
    } else {
        u->kappa = -u->kappa;
        u->inertia = -u->inertia;
    }
    memcpy(u->factors, form.factors, sizeof u->factors);
    u->factors[SYMBOL_UTT] = u->manufactured_forcing = formula_number(store, 0);
    if (u->factors[SYMBOL_UT]->kind ==
        NUMBER) /* else it is a damping that varies, and kappa is 0 */
        u->factors[SYMBOL_UT] = formula_number(store, 0);
    u->forcing = form.known;
    u->rest = form.rest;
    if (r->doc->sections[MANUFACTURED].count > 0)
        u->manufactured_forcing = formula_negate(store, with_exact_solution(r, difference));
    return STEKLOV_OK;
}

/* k, if the flux along d is k times the derivative of that unknown along d, and k is real and
 * constant but for its jumps; else NULL. */
static const formula *layer_factor(formula_store *store, const formula *flux, size_t unknown,
                                   size_t d)
{
    const formula *slope = formula_symbol(store, (symbol_kind)(SYMBOL_UX + d), unknown);
    const linear_form form = linear_form_of(store, flux, unknown, 0);
    const formula *factor = form.factors[slope->symbol];
    const bool is_plain = formula_is(form.known, 0) && formula_is(form.rest, 0) &&
                          !(flux->uses & USES_UNKNOWN & ~slope->uses);
    return is_plain && !factor->is_complex && formula_is_piecewise_constant(store, factor) ? factor
                                                                                           : NULL;
}

/* A formula_replacer that writes (k*u_x)_x as k*u_xx, for the unknown at `context` and such a k. */
static const formula *within_layers(formula_store *store, const formula *f, const void *context)
{
    if (f->kind != SYMBOL || f->symbol != SYMBOL_BRACKET)
        return NULL;
    const size_t k = *(const size_t *)context, d = direction_of(f);
    const formula *factor = layer_factor(store, f->inside, k, d);
    return factor ? formula_binary(store, MULTIPLY, factor,
                                   formula_symbol(store, d ? SYMBOL_UYY : SYMBOL_UXX, k))
                  : f;
}

/* Takes the brackets out of line k, and sets its conductivities, if they are those of layers. */
static steklov_status open_layers(problem_reader *r, size_t k, const formula **difference,
                                  steklov_error *error)
{
    unknown_spec *u = &r->spec->unknowns[k];
    const general_row *row = &r->spec->general->rows[k];
    bool fits = !r->spec->map[0] && row->line == k && row->flux[0] &&
                formula_is(row->exact_flux[0], 0) && formula_is(row->exact_flux[1], 0);
    for (size_t d = 0; d < r->spec->dimension && d < 2 && fits; d++) {
        u->conductivity[d] = layer_factor(r->store, row->flux[d], k, d);
        fits = u->conductivity[d] != NULL;
    }
    *difference = formula_rewrite(r->store, *difference, within_layers, &k);
    if (fits && r->spec->domain) { /* whose faces may run any way */
        const linear_form form = linear_form_of(r->store, *difference, k, 0);
        fits = u->conductivity[0] == u->conductivity[1] &&
               formula_is(form.factors[SYMBOL_UXY], 0) &&
               form.factors[SYMBOL_UXX] == form.factors[SYMBOL_UYY];
    }
    if (!fits || (*difference)->uses & USES(SYMBOL_BRACKET))
        return fail_at(u->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "in flux form, only the brackets of constant layers fit one factorization");
    return STEKLOV_OK;
}

steklov_status split_equations(problem_reader *r, steklov_error *error)
{
    for (size_t k = 0; k < r->spec->names.count; k++) {
        const unknown_spec *u = &r->spec->unknowns[k];
        const formula *difference = u->balance;
        if (difference->uses & USES(SYMBOL_BRACKET))
            TRY(open_layers(r, k, &difference, error));
        if (difference->uses & USES(SYMBOL_INTEGRAL))
            return fail_at(u->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "an integral is no part of an operator");
        TRY(split_equation(r, k, difference, error));
    }
    return STEKLOV_OK;
}
