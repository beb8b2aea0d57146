#include "problem/study/points.h"

#include "problem/table/sheet.h"

#include <math.h>

/* A coordinate or a time with six digits may be off by this share of its size. */
static const double PRINTED = 1e-5;

/* Whether the header has a column of that name. One named "u error" is none for u. */
static bool has_column(const sheet *table, const char *name)
{
    const word_list *header = table->rows[0].names;
    const size_t column = column_named(header, name, 0);
    return column != NO_COLUMN && (kind_of_name(header->words[column]) != NAMES_AN_ERROR ||
                                   kind_of_name(name) == NAMES_AN_ERROR);
}

/* Appends the field's column, or those of its two parts; its own name if there is none. */
static void name_field(memory_pool *pool, const sheet *table, const char *field, bool is_only,
                       size_t reals, word_list *names)
{
    static const char *const parts[][2] = {{"@_real", "@_imag"}, {"@_re", "@_im"},
                                           {"real_@", "imag_@"}, {"re_@", "im_@"},
                                           {"real", "imag"},     {"re", "im"}};
    for (size_t k = 0; reals == 2 && k < sizeof parts / sizeof *parts; k++) {
        const char *real = text_replaced(pool, parts[k][0], "@", field);
        const char *imag = text_replaced(pool, parts[k][1], "@", field);
        if ((is_only || strchr(parts[k][0], '@')) && has_column(table, real) &&
            has_column(table, imag)) {
            words_append(pool, names, real);
            words_append(pool, names, imag);
            return;
        }
    }
    for (size_t part = 0; part < reals; part++)
        words_append(pool, names, field);
}

/* Reads a sheet that has no header, and appends the fields' columns to its coordinates. */
static steklov_status take_columns_in_order(finding_list *found, const char *path,
                                            const word_list *fields, size_t reals, sheet *table,
                                            word_list *names, steklov_error *error)
{
    memory_pool *pool = found->scratch;
    const size_t dimension = names->count;
    const char *all =
        pool_format(pool, "%s, %s", words_join(pool, names, ", "), words_join(pool, fields, ", "));
    const bool is_read = sheet_read(pool, path, &(word_list){0}, 0, table, error) == STEKLOV_OK;
    const word_list *header = is_read ? table->rows[0].names : NULL;
    const size_t each = header && header->count == dimension + fields->count ? 1 : reals;
    if (!header || table->has_header || header->count != dimension + each * fields->count)
        return bad_input(STEKLOV_CAUSE_TABLE, error,
                         "%s needs numbers in the columns %s, but has %.200s", path, all,
                         !header ? "no rows of numbers"
                         : table->has_header
                             ? text_printable(pool, words_join(pool, header, ", "))
                             : pool_format(pool, "%zu with no header", header->count));
    remark_on(found, false, STEKLOV_CAUSE_TABLE, "with no header, the columns are taken as %s%s",
              all, each == 2 ? ", with a real and an imaginary part for each unknown" : "");
    *names = (word_list){0};
    for (size_t c = 0; c < header->count; c++)
        for (size_t copy = 0; copy < (c < dimension ? 1 : reals / each); copy++)
            words_append(pool, names, header->words[c]);
    return STEKLOV_OK;
}

/* Reads the sheet. *names = the coordinates, then `reals` columns a field. */
static steklov_status find_columns(finding_list *found, const char *path, size_t dimension,
                                   const word_list *fields, size_t reals, sheet *table,
                                   word_list *names, steklov_error *error)
{
    memory_pool *pool = found->scratch;
    for (size_t d = 0; d < dimension; d++)
        words_append(pool, names, symbol_names[d]);
    const steklov_status status = sheet_read(pool, path, names, dimension, table, error);
    if (status != STEKLOV_OK)
        return steklov_error_cause(error) == STEKLOV_CAUSE_TABLE
                   ? take_columns_in_order(found, path, fields, reals, table, names, error)
                   : status;
    const word_list *header = table->rows[0].names;
    for (size_t k = 0; k < fields->count; k++)
        name_field(pool, table, fields->words[k], fields->count == 1, reals, names);
    for (size_t k = 0; k < names->count; k++) {
        const char *name = names->words[k];
        if (!has_column(table, name))
            return bad_input(
                STEKLOV_CAUSE_TABLE, error, "%s has no column '%s'%s among: %.200s%s", path, name,
                reals == 2 ? pool_format(pool, ", nor %s_real and %s_imag,", name, name) : "",
                text_printable(pool, words_join(pool, header, ", ")),
                fields->count > 1 ? "; --fields picks some of the unknowns" : "");
        TRY(sheet_require_single(pool, table, name, error));
        for (size_t j = 0; j < k; j++)
            if (!same_text(names->words[j], name) &&
                column_named(header, names->words[j], 0) == column_named(header, name, 0))
                return bad_input(STEKLOV_CAUSE_TABLE, error, "%s has one column for both %s and %s",
                                 path, names->words[j], name);
    }
    return STEKLOV_OK;
}

/* The name of the table's column of times; NULL if it has none. That of an unknown T is none. */
static const char *name_of_times(const sheet *table, const problem_spec *spec)
{
    const word_list *header = table->rows[0].names;
    const char *const names[] = {"t", "time"};
    for (size_t n = 0; n < 2 && table->has_header && !isnan(spec->end); n++) {
        const size_t column = column_named(header, names[n], 0);
        bool is_free = column != NO_COLUMN;
        for (size_t k = 0; k < spec->names.count; k++)
            is_free = is_free && column_named(header, spec->names.words[k], 0) != column;
        if (is_free)
            return names[n];
    }
    return NULL;
}

/* Keeps the rows whose last column is the end time. */
static steklov_status keep_final_rows(memory_pool *pool, const problem_spec *spec,
                                      data_table *table, steklov_error *error)
{
    printed_number *times = pool_array(pool, table->row_count, sizeof *times);
    TRY(column_numbers(pool, table, table->columns.count - 1, MEASURES, times, error));
    double nearest = times[0].value;
    for (size_t row = 0; row < table->row_count; row++)
        if (fabs(times[row].value - spec->end) < fabs(nearest - spec->end))
            nearest = times[row].value;
    if (fabs(nearest - spec->end) > PRINTED * fmax(fabs(spec->end), fabs(spec->start)))
        return bad_input(STEKLOV_CAUSE_TABLE, error,
                         "%s has no rows at the end time, %.10g; the nearest are at t = %.10g",
                         table->path, spec->end, nearest);
    size_t kept = 0;
    for (size_t row = 0; row < table->row_count; row++)
        if (times[row].value == nearest)
            table->rows[kept++] = table->rows[row];
    table->row_count = kept;
    return STEKLOV_OK;
}

/* Cuts complex cells into their two parts, in this column and the next. Any other is a real part.
 */
static void split_complex_cells(memory_pool *pool, data_table *table, size_t column)
{
    for (size_t row = 0; row < table->row_count; row++) {
        const char **cells = table->rows[row].cells + column;
        if (!split_complex(pool, cells[0], cells))
            cells[1] = "0";
    }
}

/* values[stride * row] = the numbers of a column, and *variance += the mean square that their
 * rounding leaves. */
static steklov_status read_column(memory_pool *pool, const data_table *table, size_t column,
                                  size_t stride, double *values, double *variance,
                                  steklov_error *error)
{
    printed_number *numbers = pool_array(pool, table->row_count, sizeof *numbers);
    TRY(column_numbers(pool, table, column, SIGNED_VALUES, numbers, error));
    find_rounding_units(table->row_count, numbers);
    int most_digits = 0;
    double squares = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        values[stride * row] = numbers[row].value;
        squares += numbers[row].place * numbers[row].place / 12;
        most_digits = numbers[row].digits > most_digits ? numbers[row].digits : most_digits;
    }
    if (most_digits > 1) /* a column of zeros and ones is exact */
        *variance += squares / (double)table->row_count;
    return STEKLOV_OK;
}

/* Whether the point lies well within one of the removed boxes. */
static bool is_removed(const problem_spec *spec, const double at[2], const double slack[2])
{
    for (size_t k = 0; k < spec->mesh.removed_count; k++) {
        const steklov_box *box = &spec->mesh.removed[k];
        if (at[0] > box->x0 + slack[0] && at[0] < box->x1 - slack[0] &&
            (spec->dimension == 1 || (at[1] > box->y0 + slack[1] && at[1] < box->y1 - slack[1])))
            return true;
    }
    return false;
}

/* Fails on a point outside a domain that has no map. One that only its last digit puts outside, as
 * 3.1416 is for pi, is moved to the side. */
static steklov_status place_in_domain(const problem_spec *spec, const data_table *table,
                                      point_table *points, steklov_error *error)
{
    for (size_t row = 0; row < points->count; row++) {
        double *coordinates[2] = {&points->x[row], &points->y[row]}, slack[2] = {0, 0};
        const double at[2] = {points->x[row], points->y[row]};
        bool inside = true;
        for (size_t d = 0; d < 2 && d < spec->dimension; d++) {
            const steklov_axis *axis = d ? &spec->mesh.y : &spec->mesh.x;
            slack[d] = PRINTED * fmax(fabs(axis->from), fabs(axis->to));
            *coordinates[d] = fmin(fmax(at[d], axis->from), axis->to);
            inside = inside && fabs(*coordinates[d] - at[d]) <= slack[d];
        }
        if (!inside || is_removed(spec, at, slack))
            return bad_input(STEKLOV_CAUSE_OUTSIDE, error,
                             "%s:%zu: the point %s is outside the domain", table->path,
                             table->rows[row].line, point_text(spec, at));
    }
    return STEKLOV_OK;
}

/* How many different points there are, up to three. */
static size_t distinct_points(const point_table *points)
{
    size_t seen[3], count = 0;
    for (size_t row = 0; row < points->count && count < 3; row++) {
        bool is_new = true;
        for (size_t k = 0; k < count; k++)
            is_new = is_new &&
                     (points->x[row] != points->x[seen[k]] || points->y[row] != points->y[seen[k]]);
        if (is_new)
            seen[count++] = row;
    }
    return count;
}

/* Whether the table is one list of points, again and again. */
static bool repeats_its_points(const point_table *points)
{
    size_t period = 1;
    while (period < points->count &&
           (points->x[period] != points->x[0] || points->y[period] != points->y[0]))
        period++;
    bool repeats = period < points->count && points->count % period == 0;
    for (size_t row = period; repeats && row < points->count; row++)
        repeats =
            points->x[row] == points->x[row - period] && points->y[row] == points->y[row - period];
    return repeats;
}

/* *points = the numbers in the table, whose columns are those of find_columns. */
static steklov_status read_numbers(finding_list *found, data_table *table, size_t dimension,
                                   size_t fields, size_t reals, point_table *points,
                                   steklov_error *error)
{
    const size_t count = table->row_count;
    *points = (point_table){count, pool_array(found->kept, count, sizeof(double)),
                            pool_array(found->kept, count, sizeof(double)),
                            pool_array(found->kept, fields, sizeof(double *)),
                            pool_array(found->kept, fields, sizeof(double))};
    double unused = 0;
    for (size_t d = 0; d < dimension; d++)
        TRY(read_column(found->scratch, table, d, 1, d ? points->y : points->x, &unused, error));
    for (size_t k = 0; k < fields; k++) {
        const size_t column = dimension + reals * k;
        double variance = 0;
        points->values[k] = pool_array(found->kept, count, reals * sizeof(double));
        if (reals == 2 && same_text(table->columns.words[column], table->columns.words[column + 1]))
            split_complex_cells(found->scratch, table, column);
        for (size_t part = 0; part < reals; part++)
            TRY(read_column(found->scratch, table, column + part, reals, points->values[k] + part,
                            &variance, error));
        points->rounding[k] = sqrt(variance);
    }
    return STEKLOV_OK;
}

steklov_status points_read(finding_list *found, const problem_statement *statement,
                           const word_list *fields, size_t reals, const char *path,
                           point_table *points, steklov_error *error)
{
    const problem_spec *spec = &statement->spec;
    memory_pool *pool = found->scratch;
    const pool_mark mark = pool_here(pool);
    sheet table;
    word_list names = {0};
    TRY(find_columns(found, path, spec->dimension, fields, reals, &table, &names, error));
    const size_t numeric = names.count;
    const char *times = name_of_times(&table, spec);
    if (times)
        words_append(pool, &names, times);
    sheet_columns columns;
    TRY(sheet_select(pool, &table, &names, numeric, &columns, error));
    if (columns.lacking)
        return bad_input(STEKLOV_CAUSE_TABLE, error, "%s:%zu: the header above lacks one of %s",
                         path, columns.lacking, words_join(pool, &names, ", "));
    if (times && columns.table.row_count > 0)
        TRY(keep_final_rows(pool, spec, &columns.table, error));
    TRY(read_numbers(found, &columns.table, spec->dimension, fields->count, reals, points, error));
    if (distinct_points(points) < 3)
        return bad_input(STEKLOV_CAUSE_TABLE, error,
                         "%s has too few points: %zu, where it takes three different ones", path,
                         distinct_points(points));
    if (repeats_its_points(points))
        return bad_input(
            STEKLOV_CAUSE_TABLE, error,
            "%s lists its points more than once; write the end time alone, or add a column t",
            path);
    if (statement->has_mesh && !is_mapped(spec))
        TRY(place_in_domain(spec, &columns.table, points, error));
    findings_note_all(found, STEKLOV_CAUSE_TABLE, &table.notes);
    pool_rewind(pool, mark);
    return STEKLOV_OK;
}
