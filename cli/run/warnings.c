#include "run/warnings.h"

#include <math.h>

/* A solution that truly grows stays smooth. One that is mostly tail after this growth is noise. */
static const double NOISY_TAIL = 1e-2, BLOW_UP = 1e6;

/* An error of this share of the solution is no longer one of accuracy. */
static const double GROSS_ERROR = 0.05;

static const record_row *row_at(const run_record *record, size_t snapshot, size_t unknown)
{
    return &record->rows[snapshot * record->model->spec.names.count + unknown];
}

/* The size at the start may be 0, so the snapshot after it counts as well. Data that switch on make
 * one jump in size, while noise goes on growing. */
exit_code refuse_blow_up(const run_record *record, steklov_error *error)
{
    const problem_model *m = record->model;
    for (size_t k = 0; record->snapshots > 2 && k < m->spec.names.count; k++) {
        const record_row *now = row_at(record, record->snapshots - 1, k);
        const double early = fmax(
            1, fmax(row_at(record, 0, k)->summary.largest, row_at(record, 1, k)->summary.largest));
        const field_summary *before = &row_at(record, record->snapshots - 2, k)->summary;
        if (fmin(before->tail, now->summary.tail) > NOISY_TAIL &&
            now->summary.largest > fmax(BLOW_UP * early, 2 * before->largest))
            return fail_with(EXIT_RUN_FAILED, error,
                             "the solution diverged: by t = %g, %s has grown to %.2g in waves near "
                             "%s that the mesh does not resolve. Add leaves there, or if a term is "
                             "explicit, take more steps.",
                             now->t, m->spec.names.words[k], now->summary.largest,
                             model_point_text(m, now->summary.tail_at));
    }
    return EXIT_DONE;
}

/* The least resolved snapshot from `first` on, or NULL if all are resolved. A field that has
 * decayed to rounding errors, or has not yet left zero, has nothing to resolve. */
static const record_row *least_resolved(const run_record *record, size_t first, size_t k)
{
    double peak = 0;
    for (size_t n = 0; n < record->snapshots * record->model->spec.names.count; n++)
        peak = fmax(peak, record->rows[n].summary.largest);
    const record_row *worst = NULL;
    for (size_t snapshot = first; snapshot < record->snapshots; snapshot++) {
        const record_row *row = row_at(record, snapshot, k);
        if (row->summary.tail * row->summary.largest > 1e-12 * peak &&
            row->summary.tail > (worst ? worst->summary.tail : UNRESOLVED_TAIL))
            worst = row;
    }
    return worst;
}

static void warn_of(const run_record *record, size_t k)
{
    const problem_model *m = record->model;
    const char *name = m->spec.names.words[k];
    const record_row *later = least_resolved(record, m->spec.steady ? 0 : 1, k);
    const record_row *row = later ? later : least_resolved(record, 0, k);
    const field_summary *last = &row_at(record, record->snapshots - 1, k)->summary;
    if (row)
        fprintf(stderr,
                "steklov: warning: the mesh does not resolve %s near %s%s: the highest Chebyshev "
                "coefficients are %.0e of its size. %s\n",
                name, model_point_text(m, row->summary.tail_at),
                m->spec.steady ? "" : pool_format(m->pool, " at t = %g", row->t), row->summary.tail,
                later
                    ? "Raise p, or add leaves there."
                    : "Later snapshots are resolved. If the data jump there, no mesh removes this "
                      "warning, but smaller leaves there lower the error.");
    double size = 0;
    for (size_t snapshot = 0; snapshot < record->snapshots; snapshot++)
        size = fmax(size, row_at(record, snapshot, k)->summary.largest);
    if (!later && last->error > GROSS_ERROR * size && size > 0)
        fprintf(stderr,
                "steklov: warning: the mesh does not explain the error of %s. %s formula is no "
                "smooth solution with these conditions.\n",
                name, m->spec.steady ? "Its" : "The steps are too long, or its");
}

void print_warnings(const run_record *record)
{
    for (size_t k = 0; k < record->model->spec.names.count; k++)
        warn_of(record, k);
}
