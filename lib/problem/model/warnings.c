#include "problem/model/warnings.h"

#include "problem/model/sampling.h"
#include "support/numbers.h"

/* Data agree with the exact solution within this share of its range, or that of its size. */
static const double DATA_AGREEMENT = 1e-6, DATA_ROUNDING = 1e-12;

/* A solution that truly grows stays smooth. One that is mostly tail after this growth is noise. */
static const double NOISY_TAIL = 1e-2, BLOW_UP = 1e6;

/* ---- The data ---- */

/* *size = max |field| if `status`, that of sampling it, is good. A formula that is not finite
 * somewhere cannot be judged, and gives NaN. */
static steklov_status size_of_sample(const problem_model *m, steklov_status status,
                                     const double *field, double *size, steklov_error *error)
{
    *size = status == STEKLOV_OK ? largest_distance(m->spec->reals, m->nodes, field, NULL) : NAN;
    return status == STEKLOV_CALLBACK_FAILED ? out_of_memory(error) : STEKLOV_OK;
}

/* field = f at the nodes, and *size = its size. */
static steklov_status sample(const problem_model *m, const formula *f, double *field, double *size,
                             steklov_error *error)
{
    const steklov_function function = formula_as_function(m->spec->store, m->spec->reals, f);
    return size_of_sample(m, steklov_field_sample(m->mesh, m->scalar, &function, m->t, field, NULL),
                          field, size, error);
}

/* *largest = how far the boundary data are from the exact solution's, at the start or the end; NaN
 * where it cannot be told. */
static steklov_status boundary_misfit(const problem_model *m, size_t k, double *field,
                                      double *largest, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    steklov_function *misfits = side_functions(m);
    const formula *inverse_length = formula_number(spec->store, 1 / extent_of(m, STEKLOV_X));
    for (size_t side = 0; side < spec->side_count; side++) {
        const side_rule *rule = &spec->unknowns[k].sides[side];
        const formula *misfit = rule->misfit;
        if (rule->condition != STEKLOV_DIRICHLET) /* a flux, in the unknown's unit */
            misfit = formula_from_rule(spec->store, "a/(b + abs(da))", misfit, inverse_length,
                                       rule->robin, NULL);
        misfits[side] = formula_as_function(spec->store, spec->reals, misfit);
    }
    const double times[2] = {spec->start, spec->end};
    double sizes[2];
    for (size_t n = 0; n < 2; n++)
        TRY(size_of_sample(
            m, steklov_operator_load(m->operators[k], NULL, misfits, times[n], field, NULL), field,
            &sizes[n], error));
    *largest = isnan(sizes[0] + sizes[1]) ? NAN : fmax(sizes[0], sizes[1]);
    return STEKLOV_OK;
}

/* Warns if the "boundary" or "initial" data of unknown k are further than allowed from the exact
 * solution's. */
static void warn_of_misfit(const problem_model *m, size_t k, const char *kind, double misfit,
                           double allowed)
{
    if (misfit > allowed)
        warn(m->remarks, STEKLOV_CAUSE_EXACT_SOLUTION,
             "the %s data of %s differ from the exact solution's by up to %.2g, so the error "
             "cannot vanish",
             kind, m->spec->names.words[k], misfit);
}

/* How far the data of unknown k may be from its exact solution, by that solution's values. */
static double allowed_misfit(const problem_model *m, size_t k)
{
    const problem_spec *spec = m->spec;
    const double fractions[] = {0, 0.382, 1}; /* of the run; the second fits no period */
    steklov_points at = some_nodes(m);
    interval values = {INFINITY, -INFINITY};
    for (size_t n = 0; n < 3; n++) {
        at.t = spec->start + fractions[n] * (spec->end - spec->start);
        const double *exact = values_at(m, spec->unknowns[k].exact, &at);
        for (size_t i = 0; i < spec->reals * at.count; i++)
            if (isfinite(exact[i]))
                values = including(values, exact[i]);
    }
    const steklov_unknown_statistics ours = model_unknown_statistics(m, k);
    return DATA_AGREEMENT * fmax(fmax(width_of(values), ours.range), m->least_range[k]) +
           DATA_ROUNDING * fmax(fmax(-values.low, values.high), ours.largest);
}

steklov_status warn_of_data(const problem_model *m, steklov_error *error)
{
    const steklov_cause doubt =
        m->stepper ? steklov_stepper_warning(m->stepper, error) : STEKLOV_CAUSE_NONE;
    if (doubt != STEKLOV_CAUSE_NONE)
        warn(m->remarks, doubt, "%s", error->message);
    if (m->spec->method.pair && !m->spec->method.pair->report.a_stable)
        warn(m->remarks, STEKLOV_CAUSE_TABLEAU,
             "the pair is not A-stable, so short waves may grow unless the steps are very short");
    for (const side_part *part = m->parts; part; part = part->next)
        if (!part->is_met)
            warn(m->remarks, STEKLOV_CAUSE_BOUNDARY_DATA,
                 "a condition with 'where' holds at no node of its sides, and so has no effect");
    double *field = model_scratch_field(m), misfit = 0;
    for (size_t k = 0; k < m->spec->names.count; k++) {
        const unknown_spec *u = &m->spec->unknowns[k];
        if (!u->exact)
            continue;
        const double allowed = allowed_misfit(m, k);
        if (m->spec->has_operators) {
            TRY(boundary_misfit(m, k, field, &misfit, error));
            warn_of_misfit(m, k, "boundary", misfit, allowed);
        }
        if (m->spec->steady || (m->spec->general && !m->spec->general->rows[k].moves))
            continue; /* what [initial] gives is a guess */
        TRY(sample(m, formula_binary(m->spec->store, SUBTRACT, u->initial, u->exact), field,
                   &misfit, error));
        warn_of_misfit(m, k, "initial", misfit, allowed);
        if (!u->is_wave)
            continue;
        const formula *rate = formula_derivative(m->spec->store, u->exact, SYMBOL_T);
        TRY(sample(m, formula_binary(m->spec->store, SUBTRACT, u->velocity, rate), field, &misfit,
                   error));
        warn_of_misfit(m, k, "initial velocity", misfit, allowed / (m->spec->end - m->spec->start));
    }
    return STEKLOV_OK;
}

/* ---- The solution ---- */

/* The size at the start may be 0, so the output after it counts as well. Data that switch on make
 * one jump in size, while noise goes on growing. */
steklov_status refuse_blow_up(const run_history *history, const problem_model *m,
                              steklov_error *error)
{
    if (history->count < 3)
        return STEKLOV_OK;
    for (size_t k = 0; k < m->spec->names.count; k++) {
        const field_summary *now = &history->times[history->count - 1][k];
        const field_summary *before = &history->times[history->count - 2][k];
        const double early = fmax(m->least_range[k],
                                  fmax(history->times[0][k].largest, history->times[1][k].largest));
        if (fmin(before->tail, now->tail) > NOISY_TAIL &&
            now->largest > fmax(BLOW_UP * early, 2 * before->largest))
            return fail_with(STEKLOV_DIVERGED, STEKLOV_CAUSE_BLOW_UP, error,
                             "the solution diverged: by t = %g, %s has grown to %.2g in waves near "
                             "%s that the mesh does not resolve. Add leaves there, or if a term is "
                             "explicit, take more steps.",
                             now->t, m->spec->names.words[k], now->largest,
                             point_text(m->spec, now->tail_at));
    }
    return STEKLOV_OK;
}
