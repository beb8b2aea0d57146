#include "problem/record/series.h"

#include "problem/formula/curve.h"
#include "problem/model/history.h"
#include "problem/record/sample.h"
#include "support/atomic_file.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* An unknown may overshoot, so an argument that holds one has this many times the slack. */
static const double OVERSHOOT = 100;

/* *value = the measure at its point. */
static steklov_status value_at_point(const solution_state *state, const solution_measure *measure,
                                     double *value, steklov_error *error)
{
    const problem_model *m = state->m;
    leaf_part part = {0};
    double at[2];
    TRY(steklov_mesh_locate(m->mesh, 1, &measure->point[0], &measure->point[1], &part.leaf, at,
                            error));
    if (part.leaf == STEKLOV_NONE)
        return fail_at(measure->place, STEKLOV_CAUSE_OUTSIDE, error,
                       "the point %s is outside the domain", point_text(m->spec, measure->point));
    for (size_t d = 0; d < 2; d++)
        part.along[d] = (interval){at[d], at[d]};
    *value = sample_part(state, measure, part, 1, (double[]){0}, false).values[0];
    return STEKLOV_OK;
}

/* A time on that side of any switch at t whose data the state has met: before it, or at the start
 * after it. */
static double beside_switch(const problem_spec *spec, double t)
{
    const double width = 32 * DBL_EPSILON * fmax(fmax(fabs(t), fabs(spec->start)), spec->step);
    return t > spec->start ? t - width : t + width;
}

/* row = the numbers of one state, by way of the scratch pool. */
static steklov_status measure_row(const problem_model *m, double t, const double *u, double *row,
                                  steklov_error *error)
{
    const record_spec *record = &m->spec->record;
    memory_pool *scratch = m->spec->store->scratch;
    double *measured = pool_array(scratch, record->measure_count + 1, 2 * sizeof *measured);
    row[0] = users_time(m->spec, t);
    t = record->switches_in_time ? beside_switch(m->spec, t) : t;
    const solution_state state = {m, t, u, measured};
    for (size_t k = 0; k < record->measure_count; k++) {
        const solution_measure *measure = &record->measures[k];
        if (measure->kind == AT_POINT)
            TRY(value_at_point(&state, measure, &measured[2 * k], error));
        else
            measured[2 * k] =
                (measure->kind == INTEGRAL ? integral_of : maximum_of)(&state, measure);
    }
    double **columns = pool_array(scratch, record->names.count, sizeof *columns);
    for (size_t k = 0; k < record->names.count; k++)
        columns[k] = &row[1 + k];
    const steklov_state once = {&(steklov_points){.count = 1, .t = t}, .integral = measured};
    return program_run(record->program, &once, columns) ? out_of_memory(error) : STEKLOV_OK;
}

/* Room for one more row, which does not count yet. */
static double *next_row(memory_pool *pool, time_series *series, const problem_spec *spec)
{
    const size_t width = series_width(spec);
    series->rows = pool_extend(pool, series->rows, series->count, width * sizeof(double));
    return series->rows + series->count * width;
}

steklov_status series_append(memory_pool *pool, time_series *series, const problem_model *m,
                             double t, const double *u, steklov_error *error)
{
    if (m->spec->record.names.count == 0)
        return STEKLOV_OK;
    double *row = next_row(pool, series, m->spec);
    const pool_mark mark = pool_here(m->spec->store->scratch);
    const steklov_status status = measure_row(m, t, u, row, error);
    pool_rewind(m->spec->store->scratch, mark);
    series->count += status == STEKLOV_OK;
    return status;
}

time_series series_until(time_series series, const problem_spec *spec, double t)
{
    const double last = t + 4e-16 * fmax(fabs(t), fabs(spec->start));
    while (series.count > 0 &&
           users_time(spec, series.rows[(series.count - 1) * series_width(spec)]) > last)
        series.count--;
    return series;
}

void warn_of_series(remark_list *remarks, const problem_spec *spec, time_series series)
{
    const size_t width = series_width(spec);
    for (size_t column = 1; column < width; column++) {
        size_t row = series.count > 1; /* a mean of nothing, say, has no value at the start */
        while (row < series.count && isfinite(series.rows[row * width + column]))
            row++;
        if (row < series.count)
            warn(remarks, STEKLOV_CAUSE_VALUE, "the record %s has no finite value%s",
                 spec->record.names.words[column - 1],
                 spec->steady ? ""
                              : pool_format(remarks->pool, " at t = %g", series.rows[row * width]));
    }
}

void warn_of_tables(remark_list *remarks, const problem_model *m)
{
    const problem_spec *spec = m->spec;
    const solution_state state = {m, m->t, m->u, NULL};
    for (size_t n = 0; n < 2 * spec->reach_count; n++) {
        const table_reach *reach = &spec->reaches[n / 2];
        const solution_measure *end = &reach->ends[n % 2];
        const bool moves = end->f->uses & (USES(SYMBOL_T) | USES_UNKNOWN);
        if (m->t > spec->start && (reach->is_initial || !moves))
            continue;
        const data_curve *curve = reach->curve;
        const double first = curve->x[0], last = curve->x[curve->count - 1];
        const pool_mark mark = pool_here(spec->store->scratch);
        const double beyond = maximum_of(&state, end) - (n % 2 ? last : -first);
        pool_rewind(spec->store->scratch, mark);
        if (beyond > (end->f->uses & USES_UNKNOWN ? OVERSHOOT : 1) * curve_slack(curve))
            warn(remarks, STEKLOV_CAUSE_TABLE,
                 "the table %s %s at %.15g, but is needed beyond; it keeps the value %.15g there",
                 curve->file, n % 2 ? "ends" : "starts", n % 2 ? last : first,
                 curve->y[n % 2 ? curve->count - 1 : 0]);
    }
}

/* A time with 15 digits, as 0.3 for 3 times 0.1, unless those could not tell it from the next. */
static void write_time(time_series series, size_t width, size_t row, FILE *out)
{
    const double *t = series.rows + row * width, near = 1e-12 * fabs(*t);
    const bool is_crowded = (row > 0 && fabs(*(t - width) - *t) < near) ||
                            (row + 1 < series.count && fabs(t[width] - *t) < near);
    fprintf(out, "%.*g", is_crowded ? 17 : 15, *t);
}

steklov_status series_save(time_series series, const problem_spec *spec, const char *folder,
                           const char *comments, steklov_error *error)
{
    memory_pool *scratch = spec->store->scratch;
    const size_t width = series_width(spec);
    if (width == 1)
        return STEKLOV_OK;
    const char *names = words_join(scratch, &spec->record.names, ",");
    atomic_file file;
    TRY(atomic_file_open(&file, folder, pool_format(scratch, "%s.series.csv", spec->name), error));
    fprintf(file.stream, "%st,%s\n", comments ? comments : "", names);
    for (size_t row = 0; row < series.count; row++) {
        write_time(series, width, row, file.stream);
        for (const double *x = series.rows + row * width + 1; x < series.rows + (row + 1) * width;
             x++)
            fprintf(file.stream, ",%.15g", isnan(*x) ? NAN : *x + 0.0);
        fputc('\n', file.stream);
    }
    return atomic_file_commit(&file, error);
}

steklov_status series_load(time_series *series, const problem_spec *spec, const char *folder,
                           steklov_error *error)
{
    memory_pool *scratch = spec->store->scratch;
    const size_t width = series_width(spec);
    *series = (time_series){0};
    if (width == 1)
        return STEKLOV_OK;
    const char *path = file_in(folder, spec, "series.csv");
    line_list text;
    TRY(text_read(scratch, path, SIZE_MAX / 8, &text, error));
    for (size_t line = 0; line < text.count; line++) {
        char *at = text.lines[line];
        if (!*at || *at == '#' || *at == 't')
            continue;
        double *row = next_row(spec->store->pool, series, spec);
        for (size_t k = 0; k < width; k++, at++) {
            const char *start = at;
            row[k] = strtod(start, &at);
            if (at == start || *at != (k + 1 < width ? ',' : '\0'))
                return bad_input(STEKLOV_CAUSE_DAMAGED, error, "%s:%zu is no row of %zu numbers",
                                 path, line + 1, width);
        }
        series->count++;
    }
    return STEKLOV_OK;
}
