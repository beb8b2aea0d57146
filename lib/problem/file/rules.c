/* [boundary] for an operator: one linear condition per unknown and side. */
#include "problem/file/reader.h"

#include <math.h>

/* On a straight side, the derivative across it is plus or minus u_n. */
static steklov_status use_normal_derivative(problem_reader *r, size_t side, source_place place,
                                            linear_form *form, steklov_error *error)
{
    for (size_t d = 0; d < 2; d++) {
        const formula *factor = form->factors[SYMBOL_UX + d];
        if (!formula_is(factor, 0) && (side / 2 != d || is_mapped(r->spec)))
            return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "on %s, write the condition with the outward normal derivative u_n",
                           side_text(r, side));
        form->factors[SYMBOL_UN] =
            formula_binary(r->store, side % 2 ? ADD : SUBTRACT, form->factors[SYMBOL_UN], factor);
    }
    return STEKLOV_OK;
}

/* The condition just inside a straight side, so that a layer which ends there has its own value. */
static const formula *from_inside(const problem_reader *r, size_t side, const formula *balance)
{
    const steklov_axis *axis = side / 2 ? &r->spec->mesh.y : &r->spec->mesh.x;
    const double inset = (side % 2 ? -2e-12 : 2e-12) * fmax(fabs(axis->from), fabs(axis->to));
    const formula *across = formula_symbol(r->store, (symbol_kind)(side / 2), 0);
    return formula_replace(r->store, balance, across,
                           formula_binary(r->store, ADD, across, formula_number(r->store, inset)));
}

/* a u + b u_n + c = 0 becomes u = -c/a, or u_n + (a/b) u = -c/b. */
static steklov_status make_rule(problem_reader *r, size_t k, size_t side,
                                const condition_line *line, steklov_error *error)
{
    formula_store *store = r->store;
    unknown_spec *u = &r->spec->unknowns[k];
    const bool has_layers =
        r->scope.is_general && formula_jumps_within_regions(store, line->balance);
    if (has_layers && (side == STEKLOV_CUT || is_mapped(r->spec)))
        return fail_at(line->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "an operator's condition may jump only on a straight outer side");
    linear_form form = linear_form_of(
        store, has_layers ? from_inside(r, side, line->balance) : line->balance, k, 0);
    if (!formula_is(form.rest, 0))
        return fail_at(line->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "a boundary condition must be linear in one unknown, but this one has %s",
                       formula_text(r->pool, form.rest, &r->spec->names, 100));
    TRY(use_normal_derivative(r, side, line->place, &form, error));
    const formula *a = form.factors[SYMBOL_U], *b = form.factors[SYMBOL_UN],
                  *zero = formula_number(store, 0);
    const bool dirichlet = formula_is(b, 0);
    if (dirichlet && formula_is(a, 0))
        return fail_at(line->place, STEKLOV_CAUSE_VALUE, error,
                       "the unknown cancels out of this condition");
    side_rule *rule = &u->sides[side];
    rule->condition = dirichlet          ? STEKLOV_DIRICHLET
                      : formula_is(a, 0) ? STEKLOV_NEUMANN
                                         : STEKLOV_ROBIN;
    rule->robin = dirichlet ? zero : formula_binary(store, DIVIDE, a, b);
    rule->data =
        formula_negate(store, formula_binary(store, DIVIDE, form.known, dirichlet ? a : b));
    if (rule->robin->uses & USES(SYMBOL_T))
        return fail_at(
            line->place, STEKLOV_CAUSE_UNSUPPORTED, error,
            "a Robin coefficient cannot change in time: it is part of the one factorization");
    if (!u->exact)
        return line->from_exact ? fail_at(line->place, STEKLOV_CAUSE_MISSING, error,
                                          "'exact' needs a formula in [exact] or [manufactured]")
                                : STEKLOV_OK;
    const formula *slope =
        formula_substitute(store, formula_symbol(store, SYMBOL_UN, 0), &u->exact);
    const formula *exact =
        dirichlet ? u->exact
                  : formula_from_rule(store, "a*b + da", rule->robin, u->exact, slope, NULL);
    rule->data = line->from_exact ? exact : rule->data;
    rule->misfit = formula_binary(store, SUBTRACT, rule->data, exact);
    return STEKLOV_OK;
}

/* *found = the line that holds for unknown k on the side, or NULL. Two of equal rank conflict. */
static steklov_status find_line(const problem_reader *r, size_t k, size_t side,
                                const condition_line **found, steklov_error *error)
{
    const condition_line *rival = NULL;
    for (const condition_line *line = r->conditions; line < r->conditions + r->condition_count;
         line++) {
        if (line->side != side || !line->balance || line->owner != k)
            continue;
        if (line->where || line->balance->uses & USES(SYMBOL_UT))
            return fail_at(
                line->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                "an operator's condition holds on a whole side, and has no time derivative");
        if (!*found || line->rank >= (*found)->rank) {
            rival = *found && line->rank == (*found)->rank ? *found : NULL;
            *found = line;
        }
    }
    if (rival)
        return fail_at((*found)->place, STEKLOV_CAUSE_CONFLICT, error,
                       "a second condition for %s on %s", r->spec->names.words[k],
                       side_text(r, side));
    return STEKLOV_OK;
}

steklov_status make_rules(problem_reader *r, steklov_error *error)
{
    const problem_spec *spec = r->spec;
    const formula *zero = formula_number(r->store, 0);
    for (size_t n = 0; n < spec->side_count * spec->names.count; n++) {
        const size_t k = n / spec->side_count, side = n % spec->side_count;
        unknown_spec *u = &spec->unknowns[k];
        const condition_line *line = NULL;
        u->sides[side] = (side_rule){STEKLOV_DIRICHLET, zero, u->exact ? u->exact : zero, zero};
        if (!takes_conditions(spec, side))
            continue;
        TRY(find_line(r, k, side, &line, error));
        if (line)
            TRY(make_rule(r, k, side, line, error));
        else if (!u->exact)
            return refuse_open_side(r, side, k, error);
    }
    return STEKLOV_OK;
}
