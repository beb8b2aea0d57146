#include "problem/model/warnings.h"

#include "support/norm.h"

/* With a tail this large, the error in space shows in the fourth digit or earlier. */
static const double UNRESOLVED_TAIL = 1e-4;

/* Data that differ from the exact solution by less than this share of it are taken to agree. */
static const double DATA_AGREEMENT = 1e-6;

/* A solution that truly grows stays smooth. One that is mostly tail after this growth is noise. */
static const double NOISY_TAIL = 1e-2, BLOW_UP = 1e6;

/* An error of this share of the solution is no longer one of accuracy. */
static const double GROSS_ERROR = 0.05;

/* "(X, Y)", or "x = X" in 1D. */
static const char *point_text(const problem_spec *spec, const double at[2])
{
    return pool_format(spec->store->scratch, spec->dimension == 2 ? "(%.3g, %.3g)" : "x = %.3g",
                       at[0], at[1]);
}

/* ---- The data ---- */

/* max |field| */
static double size_of(const problem_model *m, const double *field)
{
    return largest_distance(m->spec->reals, m->nodes, field, NULL);
}

/* *size = max |field| if `status`, that of sampling it, is good. A formula that is not finite
 * somewhere cannot be judged, and gives NaN. */
static steklov_status size_of_sample(const problem_model *m, steklov_status status,
                                     const double *field, double *size, steklov_error *error)
{
    *size = status == STEKLOV_OK ? size_of(m, field) : NAN;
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

/* If the nodes miss a steep k in (k u_x)_x, u looks smooth and is wrong. A stated jump is meant. */
static steklov_status warn_of_steep_factor(const problem_model *m, size_t k, symbol_kind symbol,
                                           double *field, steklov_error *error)
{
    const formula *factor = m->spec->unknowns[k].factors[symbol];
    if (factor->kind == NUMBER || factor->jumps)
        return STEKLOV_OK;
    double size = 0, tail = 0;
    size_t node = 0;
    TRY(sample(m, factor, field, &size, error));
    TRY(steklov_field_tail(m->mesh, m->scalar, field, &tail, &node, error));
    const double at[2] = {steklov_mesh_x(m->mesh)[node], steklov_mesh_y(m->mesh)[node]};
    if (tail > UNRESOLVED_TAIL * size)
        warn(m->remarks, STEKLOV_CAUSE_UNRESOLVED_COEFFICIENT,
             "the mesh does not resolve the factor of %s%s near %s, so even a smooth result may be "
             "wrong. Add leaves there.",
             m->spec->names.words[k], symbol_names[symbol], point_text(m->spec, at));
    return STEKLOV_OK;
}

/* *largest = how far the boundary data are from the exact solution's, at the start or the end; NaN
 * where it cannot be told. */
static steklov_status boundary_misfit(const problem_model *m, size_t k, double *field,
                                      double *largest, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    steklov_function misfits[STEKLOV_SIDES];
    for (size_t side = 0; side < STEKLOV_SIDES; side++)
        misfits[side] =
            formula_as_function(spec->store, spec->reals, spec->unknowns[k].sides[side].misfit);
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
static void warn_of_misfit(const problem_model *m, size_t k, const char *kind, double misfit)
{
    if (misfit > DATA_AGREEMENT * (1 + size_of(m, model_field(m, k))))
        warn(m->remarks, STEKLOV_CAUSE_EXACT_SOLUTION,
             "the %s data of %s differ from the exact solution's by up to %.2g, so the error "
             "cannot vanish",
             kind, m->spec->names.words[k], misfit);
}

steklov_status warn_of_data(const problem_model *m, steklov_error *error)
{
    double *field = model_scratch_field(m), misfit = 0;
    for (size_t k = 0; k < m->spec->names.count; k++) {
        const unknown_spec *u = &m->spec->unknowns[k];
        TRY(warn_of_steep_factor(m, k, SYMBOL_UXX, field, error));
        TRY(warn_of_steep_factor(m, k, SYMBOL_UYY, field, error));
        if (!u->exact)
            continue;
        TRY(boundary_misfit(m, k, field, &misfit, error));
        warn_of_misfit(m, k, "boundary", misfit);
        TRY(sample(m, formula_binary(m->spec->store, SUBTRACT, u->initial, u->exact), field,
                   &misfit, error));
        warn_of_misfit(m, k, "initial", misfit);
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
        const double early =
            fmax(1, fmax(history->times[0][k].largest, history->times[1][k].largest));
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

/* max |u| of unknown k, over all outputs. */
static double peak_of(const run_history *history, size_t k)
{
    double peak = 0;
    for (size_t n = 0; n < history->count; n++)
        peak = fmax(peak, history->times[n][k].largest);
    return peak;
}

/* The least resolved output of unknown k from `first` on, or NULL if all are resolved. A field that
 * has decayed to the rounding errors of `peak`, or has not yet left zero, has nothing to resolve.
 */
static const field_summary *least_resolved(const run_history *history, size_t first, size_t k,
                                           double peak)
{
    const field_summary *worst = NULL;
    for (size_t n = first; n < history->count; n++) {
        const field_summary *s = &history->times[n][k];
        if (s->tail * s->largest > 1e-12 * peak &&
            s->tail > (worst ? worst->tail : UNRESOLVED_TAIL))
            worst = s;
    }
    return worst;
}

/* The warnings for unknown k, where `peak` is that of all unknowns. */
static void warn_of_unknown(const run_history *history, const problem_model *m, size_t k,
                            double peak)
{
    const problem_spec *spec = m->spec;
    const char *name = spec->names.words[k];
    const field_summary *later = least_resolved(history, spec->steady ? 0 : 1, k, peak);
    const field_summary *worst = later ? later : least_resolved(history, 0, k, peak);
    if (worst) {
        const char *when =
            spec->steady ? "" : pool_format(spec->store->scratch, " at t = %g", worst->t);
        const char *advice =
            later ? "Raise p, or add leaves there."
                  : "Later snapshots are resolved. If the data jump there, no mesh removes this "
                    "warning, but smaller leaves there lower the error.";
        warn(m->remarks, STEKLOV_CAUSE_UNRESOLVED_SOLUTION,
             "the mesh does not resolve %s near %s%s: the highest Chebyshev coefficients are %.0e "
             "of its size. %s",
             name, point_text(spec, worst->tail_at), when, worst->tail, advice);
    }
    const double size = peak_of(history, k);
    if (!later && history->times[history->count - 1][k].error > GROSS_ERROR * size && size > 0)
        warn(m->remarks, STEKLOV_CAUSE_LARGE_ERROR,
             "the mesh does not explain the error of %s. %s formula is no smooth solution with "
             "these conditions.",
             name, spec->steady ? "Its" : "The steps are too long, or its");
}

void warn_of_solution(const run_history *history, const problem_model *m)
{
    double peak = 0;
    for (size_t k = 0; k < m->spec->names.count; k++)
        peak = fmax(peak, peak_of(history, k));
    for (size_t k = 0; k < m->spec->names.count; k++)
        warn_of_unknown(history, m, k, peak);
}
