/* table("FILE", ARGUMENT): a file of two columns, as a function. */
#include "problem/file/reader.h"
#include "problem/formula/curve.h"
#include "problem/table/sheet.h"
#include "support/hash.h"

#include <inttypes.h>
#include <strings.h>

/* Fails if a row has a third number, since it is then open which two are meant. */
static steklov_status require_two_columns(memory_pool *pool, const sheet *table,
                                          steklov_error *error)
{
    for (const sheet_row *row = table->rows; row < table->rows + table->count; row++)
        for (size_t c = 2; c < row->cells.count; c++)
            if (looks_numeric(pool, row->cells.words[c]))
                return bad_input(STEKLOV_CAUSE_TABLE, error,
                                 "%s:%zu has more than two columns of numbers; keep the argument "
                                 "and the value alone",
                                 table->path, row->line);
    return STEKLOV_OK;
}

/* Puts the rows in ascending order, in which they must be, or in descending order. */
static steklov_status put_in_order(const data_table *table, double *x, double *y,
                                   steklov_error *error)
{
    const size_t last = table->row_count - 1;
    const double direction = x[last] < x[0] ? -1 : 1;
    for (size_t k = 1, jumps = 0; k <= last; k++) {
        jumps = x[k] == x[k - 1] ? jumps + (y[k] != y[k - 1]) : 0;
        if (direction * (x[k] - x[k - 1]) < 0)
            return bad_input(STEKLOV_CAUSE_TABLE, error,
                             "%s:%zu: the first column goes from %.15g to %.15g; sort the rows",
                             table->path, table->rows[k].line, x[k - 1], x[k]);
        if (jumps > 1)
            return bad_input(STEKLOV_CAUSE_TABLE, error,
                             "%s:%zu: a third value at %.15g; two make a jump", table->path,
                             table->rows[k].line, x[k]);
    }
    if (x[0] == x[last])
        return bad_input(STEKLOV_CAUSE_TABLE, error, "%s needs rows at two places or more",
                         table->path);
    for (size_t k = 0; direction < 0 && k < last - k; k++) {
        const double point[2] = {x[k], y[k]};
        x[k] = x[last - k];
        y[k] = y[last - k];
        x[last - k] = point[0];
        y[last - k] = point[1];
    }
    return STEKLOV_OK;
}

/* The failure of a file in which no two columns are found. */
static steklov_status refuse_as_empty(const char *path, steklov_error *error)
{
    return bad_input(STEKLOV_CAUSE_TABLE, error, "%s needs two columns of numbers", path);
}

/* Whether a column's name starts with the word t or time. */
static bool names_time(const char *name)
{
    const token word = token_read(name);
    return token_is(word, "t", 1) || strncasecmp(word.start, "time", 4) == 0;
}

/* Sets the file's curve and notes, by way of the scratch pool. */
static steklov_status read_data_file(problem_reader *r, const char *name, data_file *file,
                                     steklov_error *error)
{
    memory_pool *scratch = r->store->scratch;
    const word_list positions = {(const char *[]){"1", "2"}, 2};
    sheet table;
    sheet_columns columns;
    if (!is_plain_file(file->path))
        return bad_input(STEKLOV_CAUSE_FILE, error, "there is no file '%s'", file->path);
    const steklov_status status = sheet_read(scratch, file->path, &positions, 2, &table, error);
    if (status != STEKLOV_OK && steklov_error_cause(error) == STEKLOV_CAUSE_TABLE)
        return refuse_as_empty(file->path, error);
    TRY(status);
    TRY(require_two_columns(scratch, &table, error));
    TRY(sheet_select(scratch, &table, &positions, 2, &columns, error));
    const size_t count = columns.table.row_count;
    if (columns.lacking || count == 0)
        return refuse_as_empty(file->path, error);
    const word_list *header = columns.sources[0].names;
    file->has_time_second = names_time(header->words[1]) && !names_time(header->words[0]);
    columns.table.columns = (word_list){(const char *[]){"the first cell", "the second cell"}, 2};
    printed_number *numbers = pool_array(scratch, count, sizeof *numbers);
    double *values = pool_array(scratch, count, 2 * sizeof *values);
    for (size_t c = 0; c < 2; c++) {
        TRY(column_numbers(scratch, &columns.table, c, SIGNED_VALUES, numbers, error));
        for (size_t row = 0; row < count; row++)
            values[c * count + row] = numbers[row].value;
    }
    TRY(put_in_order(&columns.table, values, values + count, error));
    file->curve = curve_create(r->pool, name, count, values, values + count);
    for (size_t k = 0; k < table.notes.count; k++)
        words_add(r->pool, &file->notes, "%s", table.notes.words[k]);
    return STEKLOV_OK;
}

/* *found = the file that is named at this place, which is read now if it has not been. */
static steklov_status find_data_file(problem_reader *r, source_place place, const char *name,
                                     const data_file **found, steklov_error *error)
{
    const char *path = path_of(r, place, name);
    for (*found = r->data_files; *found; *found = (*found)->next)
        if (same_text((*found)->path, path))
            return STEKLOV_OK;
    data_file *file = pool_array(r->pool, 1, sizeof *file);
    *file = (data_file){path, .next = r->data_files};
    const pool_mark mark = pool_here(r->store->scratch);
    const steklov_status status = read_data_file(r, name, file, error);
    if (r->pool != r->store->scratch)
        pool_rewind(r->store->scratch, mark);
    if (status == STEKLOV_OK)
        *found = r->data_files = file;
    else
        add_place(place, error);
    return status;
}

steklov_status read_table_call(problem_reader *r, formula_source *source, const formula **result,
                               steklov_error *error)
{
    const token name = token_read(source->place.at), comma = token_read(name.end);
    if (name.kind != TOKEN_QUOTED || comma.kind != ',')
        return fail_at(source->place, STEKLOV_CAUSE_SYNTAX, error,
                       "a table takes a file's name in quotes, and an argument, as in "
                       "table(\"inlet.csv\", t)");
    const data_file *file = NULL;
    const formula *argument = NULL;
    TRY(find_data_file(r, source->place, unquoted(r->pool, name), &file, error));
    for (size_t k = 0; k < file->notes.count; k++)
        words_include(r->pool, &r->scope.notes, file->notes.words[k]);
    const source_place start = source->place;
    source->place.at = comma.end;
    TRY(formula_parse(source, &argument, error));
    const data_curve *curve = file->curve;
    const double at = creal(argument->number);
    if (file->has_time_second && argument->uses == USES(SYMBOL_T))
        return fail_at(start, STEKLOV_CAUSE_TABLE, error,
                       "the time is the second column of %s, and must be the first", curve->file);
    if (argument->kind == NUMBER &&
        fmax(curve->x[0] - at, at - curve->x[curve->count - 1]) > curve_slack(curve))
        return fail_at(start, STEKLOV_CAUSE_VALUE, error, "%s goes from %g to %g, and not to %g",
                       curve->file, curve->x[0], curve->x[curve->count - 1], at);
    *result = formula_call(r->store, &curve->rule, argument, NULL);
    return STEKLOV_OK;
}

const char *data_prints(const problem_reader *r)
{
    word_list lines = {0};
    for (const data_file *file = r->data_files; file; file = file->next) {
        const size_t bytes = file->curve->count * sizeof(double);
        words_add(r->pool, &lines, "table.%s=%016" PRIx64 "\n", file->curve->file,
                  hash_bytes(hash_bytes(0, file->curve->x, bytes), file->curve->y, bytes));
    }
    return words_join(r->pool, &lines, "");
}

/* Whether f is a table() as it was written, or may hold one. */
static bool leads_to_table(const formula *f)
{
    return f->inside || (is_curve(f) && f->function->curve->slope);
}

/* Adds a reach for each table in f, which is taken on those sides or else in the domain. */
static void add_reaches(problem_reader *r, const formula *f, const bool *sides, bool is_initial)
{
    problem_spec *spec = r->spec;
    const formula_set calls = f ? formula_parts(r->store, f, leads_to_table) : (formula_set){0};
    for (size_t k = 0; k < calls.count; k++) {
        const formula *call = calls.items[k];
        if (call->inside)
            add_reaches(r, call->inside, call->symbol == SYMBOL_BRACKET ? sides : NULL, is_initial);
        if (call->inside || call->a->uses & ~measurable_symbols(sides))
            continue;
        spec->reaches = pool_extend(r->pool, spec->reaches, spec->reach_count, sizeof(table_reach));
        spec->reaches[spec->reach_count++] =
            (table_reach){call->function->curve,
                          {measure_of(r, MAXIMUM, formula_negate(r->store, call->a), sides),
                           measure_of(r, MAXIMUM, call->a, sides)},
                          is_initial};
    }
}

/* Whether another line replaces this one on its whole side. */
static bool is_outranked(const problem_reader *r, const condition_line *line)
{
    for (const condition_line *other = r->conditions; other < r->conditions + r->condition_count;
         other++)
        if (other->side == line->side && other->rank > line->rank && !other->where &&
            (other->owner == line->owner || !other->balance))
            return true;
    return false;
}

void list_reaches(problem_reader *r)
{
    problem_spec *spec = r->spec;
    if (!r->data_files)
        return;
    for (const unknown_spec *u = spec->unknowns; u < spec->unknowns + spec->names.count; u++) {
        add_reaches(r, u->balance, NULL, false);
        add_reaches(r, u->eigen_term, NULL, false);
        add_reaches(r, u->exact, NULL, false);
        add_reaches(r, spec->steady ? NULL : u->initial, NULL, true);
        add_reaches(r, u->velocity, NULL, true);
    }
    for (const condition_line *line = r->conditions; line < r->conditions + r->condition_count;
         line++) {
        bool *sides = pool_array(r->pool, spec->side_count, sizeof *sides);
        sides[line->side] = true;
        if (!is_outranked(r, line))
            add_reaches(r, line->balance, sides, false);
    }
    for (size_t k = 0; k < spec->record.measure_count; k++)
        if (spec->record.measures[k].kind != AT_POINT)
            add_reaches(r, spec->record.measures[k].f, spec->record.measures[k].sides, false);
    for (size_t k = 0; k < spec->record.columns.count; k++)
        add_reaches(r, spec->record.columns.items[k], NULL, false);
}
