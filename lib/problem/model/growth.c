/* On blocks, a system's divergence is symmetric only for a flux k grad u whose k is constant on
 * each leaf. Diffusion damps what any other lets grow, but a wave or Schrodinger equation does not.
 * For an operator, the stepper has the same rule. */
#include "problem/model/sampling.h"

#include <math.h>

/* As in the stepper, an equation diffuses if the real part of its diffusivity is at least this
 * share of the imaginary part. */
static const double DIFFUSIVE = 0.25;

/* The factor of u_xx or u_yy in a bracket or a flux, for unknown k. */
static const formula *factor_of_slope(formula_store *store, const formula *flux, size_t k, size_t d)
{
    return formula_partial(store, flux, formula_symbol(store, (symbol_kind)(SYMBOL_UX + d), k));
}

/* The factor of unknown k's second derivative along d, in its row. */
static const formula *leading_factor(formula_store *store, const general_row *row, size_t k,
                                     size_t d)
{
    const formula_set held = formula_arguments(store, row->balance);
    const formula *sum = formula_number(store, 0);
    for (size_t n = 0; n < held.count; n++)
        if (held.items[n]->symbol == SYMBOL_BRACKET && direction_of(held.items[n]) == d)
            sum = formula_from_rule(store, "a + b*da", sum,
                                    formula_partial(store, row->balance, held.items[n]),
                                    factor_of_slope(store, held.items[n]->inside, k, d), NULL);
    return sum;
}

/* Whether the row is a wave's, or may disperse more than it diffuses. */
static bool disperses(const problem_model *m, size_t k)
{
    formula_store *store = m->spec->store;
    const general_row *row = &m->spec->general->rows[k];
    if (row->balance->uses & USES(SYMBOL_UTT))
        return true;
    const formula *capacity =
        formula_partial(store, row->balance, formula_symbol(store, SYMBOL_UT, k));
    const formula *rate = formula_binary(store, DIVIDE, leading_factor(store, row, k, 0), capacity);
    if (formula_is(capacity, 0) || !rate->is_complex)
        return false;
    if (rate->uses & USES_UNKNOWN)
        return true;
    const steklov_points at = some_nodes(m);
    const double *values = values_at(m, rate, &at);
    for (size_t i = 0; i < at.count; i++)
        if (fabs(values[2 * i]) < DIFFUSIVE * fabs(values[2 * i + 1]))
            return true;
    return false;
}

/* Whether the row's second derivatives are a multiple of div(k grad u), for such a k. */
static bool is_symmetric(const problem_model *m, size_t k)
{
    formula_store *store = m->spec->store;
    const general_row *row = &m->spec->general->rows[k];
    const formula *conductivity = factor_of_slope(store, row->flux[0], k, 0);
    for (size_t d = 0; d < 2; d++)
        if (formula_arguments(store, row->flux[d]).count != 1 ||
            factor_of_slope(store, row->flux[d], k, d) != conductivity)
            return false;
    return m->spec->mesh.nodes == STEKLOV_LEGENDRE &&
           formula_is_piecewise_constant(store, conductivity) &&
           leading_factor(store, row, k, 0) == leading_factor(store, row, k, 1);
}

steklov_status refuse_growing_modes(const problem_model *m, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    for (size_t k = 0; k < spec->names.count && spec->domain && !spec->has_operators; k++) {
        const general_row *row = &spec->general->rows[k];
        if (row->flux[0] && disperses(m, k) && !is_symmetric(m, k))
            return fail_at(spec->unknowns[row->line].place, STEKLOV_CAUSE_GROWING_MODES, error,
                           "a wave or Schrodinger equation would have growing modes here. On a "
                           "disc, a polygon or a mesh file it needs Legendre nodes, and a flux "
                           "(k*u_x, k*u_y) whose k is constant in each material");
    }
    return STEKLOV_OK;
}
