/* A steady problem in general form: from which guesses Newton's method starts. */
#include "problem/model/sampling.h"

#include <math.h>

/* About the mean of the values at which the conditions hold unknown k; 0 if none does. */
static double complex mean_held_value(const problem_model *m, size_t k)
{
    formula_store *store = m->spec->store;
    const general_form *form = m->spec->general;
    const formula *u = formula_symbol(store, SYMBOL_U, k), *zeros[MOST_UNKNOWNS];
    const steklov_points at = some_nodes(m);
    double complex sum = 0;
    double count = 0;
    zeros[k] = formula_number(store, 0);
    for (const general_condition *c = form->conditions;
         c < form->conditions + form->condition_count; c++) {
        const formula_set held = formula_arguments(store, c->balance);
        if (held.count != 1 || held.items[0] != u ||
            c->balance->uses & (USES(SYMBOL_NX) | USES(SYMBOL_NY)))
            continue;
        const formula *root = formula_from_rule(store, "-a/b", c->balance,
                                                formula_partial(store, c->balance, u), NULL, NULL);
        const double *values = values_at(m, formula_substitute(store, root, zeros), &at);
        for (size_t i = 0; i < at.count; i++) {
            const double complex value =
                m->spec->reals == 1 ? values[i] : complex_of(values[2 * i], values[2 * i + 1]);
            sum += isfinite(cabs(value)) ? value : 0;
            count += isfinite(cabs(value));
        }
    }
    return count > 0 ? sum / count : 0;
}

/* Whether f is something less a number. */
static bool is_offset(const formula *f)
{
    return f->kind == SUBTRACT && f->b->kind == NUMBER;
}

/* The largest number from which a line or a condition measures unknown k, as in T - 293; or 0. */
static double reference_value(const problem_model *m, size_t k)
{
    const general_form *form = m->spec->general;
    const size_t lines = m->spec->names.count;
    const formula *u = formula_symbol(m->spec->store, SYMBOL_U, k);
    double largest = 0;
    for (size_t n = 0; n < lines + form->condition_count; n++) {
        const formula_set found = formula_parts(
            m->spec->store, n < lines ? form->rows[n].balance : form->conditions[n - lines].balance,
            is_offset);
        for (size_t i = 0; i < found.count; i++)
            largest =
                found.items[i]->a == u ? fmax(largest, creal(found.items[i]->b->number)) : largest;
    }
    return largest;
}

/* The file's guess for unknown k, or else that mean. A *tilted* one is larger and has a slope, for
 * conductivities such as u or |u_x|, which vanish for the plain one. */
static const formula *guess_for(const problem_model *m, size_t k, bool tilted)
{
    formula_store *store = m->spec->store;
    const unknown_spec *u = &m->spec->unknowns[k];
    if (u->initial)
        return u->initial;
    double complex mean = mean_held_value(m, k);
    mean = tilted && mean == 0 ? reference_value(m, k) : mean;
    const formula *guess = formula_number(store, mean + tilted * fmax(cabs(mean), 1));
    for (size_t d = 0; d < m->spec->dimension && tilted; d++) {
        const double *at = d ? steklov_mesh_y(m->mesh) : steklov_mesh_x(m->mesh);
        const double slope = fmax(cabs(mean), 1) / extent_of(m, d) / (double)(3 + d);
        guess = formula_from_rule(store, "a + b*(da - db)", guess, formula_number(store, slope),
                                  formula_symbol(store, (symbol_kind)d, 0),
                                  formula_number(store, at[0]));
    }
    return guess;
}

/* u = those guesses, where they are finite, and else 0. */
static void sample_guess(const problem_model *m, bool tilted)
{
    const steklov_points at = {
        .count = m->nodes, .x = steklov_mesh_x(m->mesh), .y = steklov_mesh_y(m->mesh)};
    for (size_t k = 0; k < m->spec->names.count; k++) {
        const double *values = values_at(m, guess_for(m, k, tilted), &at);
        for (size_t i = 0; i < m->length; i++)
            m->u[k * m->length + i] = isfinite(values[i]) ? values[i] : 0;
    }
}

/* u = the guide's solution, so that both find the same one of several. */
static steklov_status follow_guide(const problem_model *m, steklov_error *error)
{
    for (size_t k = 0; k < m->spec->names.count; k++)
        TRY(steklov_field_transfer(m->guide->mesh, m->scalar, model_field(m->guide, k), m->mesh,
                                   m->u + k * m->length, error));
    return STEKLOV_OK;
}

/* Newton's monitor, which lets the model's own stop it. */
static int watch_newton(double correction, void *user)
{
    const problem_model *m = user;
    (void)correction;
    return m->monitor && !m->guide ? m->monitor(0, NULL, m->monitor_user) : 0;
}

/* Takes u from the guess that it holds to the solution. */
static steklov_status solve_from_guess(problem_model *m, steklov_error *error)
{
    steklov_newton_unknown found[MOST_UNKNOWNS];
    steklov_newton_report report = {sizeof report, watch_newton, m, .unknowns = found};
    const steklov_status status = steklov_system_solve(m->system, m->u, &report, error);
    m->steady_work.factorizations += report.factorizations;
    m->steady_work.jacobians += report.factorizations;
    m->steady_work.solves += report.solves;
    m->steady_work.steps += report.pseudo_steps;
    TRY(status);
    for (size_t k = 0; k < m->spec->names.count; k++) {
        m->rounding[k] = found[k].rounding;
        m->imbalance[k] = found[k].imbalance;
    }
    return STEKLOV_OK;
}

steklov_status solve_general_steady(problem_model *m, steklov_error *error)
{
    if (m->guide)
        TRY(follow_guide(m, error));
    else
        sample_guess(m, false);
    const steklov_status status = solve_from_guess(m, error);
    bool has_own_guess = false;
    for (size_t k = 0; k < m->spec->names.count; k++)
        has_own_guess |= !m->spec->unknowns[k].initial;
    if ((status != STEKLOV_SINGULAR && status != STEKLOV_BAD_INPUT) || m->guide || !has_own_guess)
        return status;
    steklov_error second;
    sample_guess(m, true);
    return solve_from_guess(m, &second) == STEKLOV_OK ? STEKLOV_OK : status;
}
