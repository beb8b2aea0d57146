#include "problem/gate/studies.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A rate that is this far outside those on both sides of it is a jump to another curve. */
static const double JUMP = 1;

/* A row of the table, in the judged column. */
typedef struct {
    const char *group;
    size_t group_line; /* of its first row */
    const sheet_row *source;
    printed_number size, value;
    double step, expected;
} entry;

typedef struct {
    memory_pool *pool;
    const steklov_order_options *options;
    const char *path, *size_name, *judged;
    series_list *list;
} collector;

/* ---- The entries, group by group ---- */

/* For qsort: by the groups' first lines, then by their names, then by line. */
static int by_group(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    if (a->group_line != b->group_line)
        return a->group_line < b->group_line ? -1 : 1;
    const int names = strcmp(a->group, b->group);
    return names ? names
                 : (a->source->line > b->source->line) - (a->source->line < b->source->line);
}

/* Brings each group's entries together, with the groups in the order of their first rows. */
static void sort_into_groups(entry *entries, size_t count)
{
    qsort(entries, count, sizeof *entries, by_group);
    for (size_t k = 0; k < count; k++)
        entries[k].group_line = k > 0 && same_text(entries[k].group, entries[k - 1].group)
                                    ? entries[k - 1].group_line
                                    : entries[k].source->line;
    qsort(entries, count, sizeof *entries, by_group);
}

/* The step for a size: itself, or for a count 1 over its root in the dimension. */
static double step_of(const steklov_order_options *o, double size)
{
    return o->step_column ? size : o->dimension > 1 ? pow(size, -1.0 / o->dimension) : 1 / size;
}

/* *numbers = those of a column, with advice on a cell that is none. */
static steklov_status read_column(memory_pool *pool, const data_table *table, size_t column,
                                  column_content content, printed_number **numbers,
                                  steklov_error *error)
{
    *numbers = pool_array(pool, table->row_count, sizeof **numbers);
    const steklov_status status = column_numbers(pool, table, column, content, *numbers, error);
    if (status != STEKLOV_OK && steklov_error_cause(error) == STEKLOV_CAUSE_VALUE)
        explain(error, STEKLOV_CAUSE_VALUE, "%s; mend the row, or put # before it", error->message);
    return status;
}

/* entries = the rows. Their columns are the judged one, the size unless there is a ratio, those
 * that group, and that of the expected order. */
static steklov_status read_entries(const collector *c, const sheet_columns *columns,
                                   const word_list *by, entry *entries, steklov_error *error)
{
    const steklov_order_options *o = c->options;
    const data_table *table = &columns->table;
    const size_t first_group = c->size_name ? 2 : 1;
    const column_content content = o->step_column     ? MEASURES
                                   : o->dimension > 1 ? TOTALS
                                                      : COUNTS_A_SIDE;
    printed_number *values = NULL, *sizes = NULL, *expected = NULL;
    if (c->size_name)
        TRY(read_column(c->pool, table, 1, content, &sizes, error));
    TRY(read_column(c->pool, table, 0, o->of_values ? SIGNED_VALUES : MEASURES, &values, error));
    if (o->expected_column)
        TRY(read_column(c->pool, table, first_group + by->count, MEASURES, &expected, error));
    for (size_t k = 0; k < table->row_count; k++) {
        word_list parts = {0};
        for (size_t n = 0; n < by->count; n++)
            words_add(c->pool, &parts, "%s = %s", by->words[n],
                      table->rows[k].cells[first_group + n]);
        entries[k] = (entry){.group = words_join(c->pool, &parts, ", "),
                             .source = &columns->sources[k],
                             .value = values[k],
                             .expected = expected ? expected[k].value : 0};
        if (!sizes)
            continue;
        entries[k].size = sizes[k];
        entries[k].step = step_of(o, sizes[k].value);
        if (!(sizes[k].value > 0 && isfinite(entries[k].step)))
            return bad_input(STEKLOV_CAUSE_VALUE, error, "%s:%zu: %s is %s, but must be positive",
                             c->path, table->rows[k].line, c->size_name, table->rows[k].cells[1]);
    }
    return STEKLOV_OK;
}

/* ---- The studies in a group ---- */

/* The column, such as a scheme's name, that holds one value for the two entries before this one,
 * and another for it and the next; or NO_COLUMN. */
static size_t label_that_changes(const entry *e)
{
    const sheet_row *rows[] = {e[-2].source, e[-1].source, e[0].source, e[1].source};
    for (size_t k = 0; k < 4; k++)
        if (rows[k]->names != rows[0]->names)
            return NO_COLUMN;
    for (size_t c = 0; c < rows[0]->names->count; c++) {
        const char *cells[4];
        for (size_t k = 0; k < 4; k++)
            cells[k] = cell_at(rows[k], c);
        if (same_text(cells[0], cells[1]) && same_text(cells[2], cells[3]) &&
            !same_text(cells[1], cells[2]) &&
            kind_of_name(rows[0]->names->words[c]) != NAMES_AN_ERROR)
            return c;
    }
    return NO_COLUMN;
}

/* The rate from the entry before to this one. */
static double rate_into(const collector *c, const entry *e)
{
    const double ratio =
        c->size_name ? e[-1].step / e->step : 1 / step_of(c->options, c->options->ratio);
    return log(fabs(e[-1].value.value / e->value.value)) / log(ratio);
}

/* Whether anything parts the entry from the one before, which is not the first. Text between all
 * rows parts none. Without sizes, an error that rises is the only sign of a new start. */
static bool is_parted(const collector *c, const entry *e, const entry *first, const entry *end)
{
    if (e < first + 2 || e + 1 >= end)
        return false;
    if (label_that_changes(e) != NO_COLUMN)
        return true;
    if (!c->size_name && !c->options->of_values && rate_into(c, e) < 0)
        return true;
    return e->source->preface.parted &&
           !(e[-1].source->preface.parted && e[1].source->preface.parted);
}

/* Whether the entry has the size of one near the start of its study. */
static bool starts_again(const entry *study, const entry *e)
{
    for (const entry *earlier = study; earlier < e && earlier < study + 100; earlier++)
        if (earlier->step == e->step)
            return true;
    return false;
}

/* Whether another study begins at the entry, with `before` and `after` rows on its two sides up to
 * the next things that part them. It does where the sizes start again, under a title and a header
 * of its own, and where the errors jump from one falling curve to another. */
static bool begins_study(const collector *c, const entry *study, const entry *e, size_t before,
                         size_t after)
{
    const row_preface *preface = &e->source->preface;
    const size_t fewest = before < after ? before : after;
    if (fewest < 2)
        return false;
    if (c->size_name ? starts_again(study, e) : preface->headed)
        return true;
    if (fewest < 3 && !preface->title)
        return false;
    if (preface->title && fewest > 2 &&
        (preface->headed || (!c->size_name && c->options->of_values)))
        return true;
    const double last = rate_into(c, e - 1), across = rate_into(c, e), next = rate_into(c, e + 1);
    return !c->options->of_values && fmin(last, next) > 0.25 &&
           (across > fmax(last, next) + JUMP || across < fmin(last, next) - JUMP);
}

/* The name of the study that starts at the entry, where that column labels studies. */
static const char *name_of_study(memory_pool *pool, const entry *e, size_t label)
{
    const sheet_row *row = e->source;
    if (label < row->cells.count && label < row->names->count)
        return pool_format(pool, "%s = %s", row->names->words[label], row->cells.words[label]);
    return row->preface.title ? row->preface.title : pool_format(pool, "from line %zu", row->line);
}

/* Fails if two rows of the sorted series have one size, and names the earliest such line. */
static steklov_status require_distinct(const collector *c, const convergence_series *s,
                                       steklov_error *error)
{
    const convergence_row *second = NULL;
    for (const convergence_row *row = s->rows + 1; row < s->rows + s->count; row++)
        if (row[-1].step - row->step <= 1e-12 * row->step && (!second || row->line < second->line))
            second = row;
    if (!second)
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_TABLE, error,
                     "%s:%zu: a second row with %s = %.10g; tell the series apart with --by",
                     c->path, second->line, c->size_name, second->resolution);
}

/* Appends the entries as one series of that name. */
static steklov_status add_series(const collector *c, const entry *entries, size_t count,
                                 const char *name, steklov_error *error)
{
    const steklov_order_options *o = c->options;
    printed_number *values = pool_array(c->pool, 2 * count, sizeof *values),
                   *sizes = values + count;
    for (size_t k = 0; k < count; k++) {
        values[k] = entries[k].value;
        sizes[k] = entries[k].size;
        if (entries[k].expected != entries[0].expected)
            return bad_input(STEKLOV_CAUSE_TABLE, error,
                             "%s:%zu: the expected order changes within a series; add its column "
                             "to --by",
                             c->path, entries[k].source->line);
    }
    find_rounding_units(count, values);
    find_rounding_units(count, sizes);
    table_series item = {
        .series = {name, pool_array(c->pool, count, sizeof(convergence_row)), .count = count},
        .column = c->judged,
        .expected = o->expected_column ? &entries[0].expected : o->expected};
    for (size_t k = 0; k < count; k++) {
        const double step = c->size_name ? entries[k].step : step_of(o, pow(o->ratio, (double)k));
        if (!(step > 0))
            return bad_input(STEKLOV_CAUSE_LIMIT, error, "%s has too many rows for a ratio of %g",
                             c->path, o->ratio);
        item.series.rows[k] =
            (convergence_row){c->size_name ? sizes[k].value : pow(o->ratio, (double)k),
                              step,
                              o->of_values ? values[k].value : fabs(values[k].value),
                              sizes[k].place,
                              values[k].place,
                              .line = entries[k].source->line};
    }
    convergence_sort(&item.series);
    TRY(require_distinct(c, &item.series, error));
    c->list->items = pool_extend(c->pool, c->list->items, c->list->count, sizeof item);
    c->list->items[c->list->count++] = item;
    return STEKLOV_OK;
}

/* Appends each study among the entries of one group. */
static steklov_status add_group(const collector *c, const entry *first, const entry *end,
                                steklov_error *error)
{
    const entry *study = first, *piece = first;
    size_t label = NO_COLUMN;
    for (const entry *e = first + 1; e <= end; e++) {
        if (e < end && !is_parted(c, e, first, end))
            continue;
        const entry *next = e + 1;
        while (next < end && !is_parted(c, next, first, end))
            next++;
        const bool ends =
            e == end || begins_study(c, study, e, (size_t)(e - piece), (size_t)(next - e));
        piece = e;
        if (!ends)
            continue;
        if (e < end && study == first)
            label = label_that_changes(e);
        const char *name = first->group;
        if (study > first || e < end)
            name = pool_format(c->pool, "%s%s%s", name, *name ? ", " : "",
                               name_of_study(c->pool, study, label));
        TRY(add_series(c, study, (size_t)(e - study), name, error));
        study = e;
    }
    return STEKLOV_OK;
}

steklov_status collect_series(memory_pool *pool, sheet *table, const steklov_order_options *o,
                              const char *judged, const word_list *by, series_list *list,
                              steklov_error *error)
{
    const collector c = {
        pool, o, table->path, o->step_column ? o->step_column : o->count_column, judged, list};
    word_list names = {0};
    words_append(pool, &names, judged);
    if (c.size_name)
        words_append(pool, &names, c.size_name);
    const size_t numeric = names.count;
    for (size_t k = 0; k < by->count; k++)
        words_append(pool, &names, by->words[k]);
    if (o->expected_column)
        words_append(pool, &names, o->expected_column);

    sheet_columns columns;
    TRY(sheet_select(pool, table, &names, numeric, &columns, error));
    const size_t count = columns.table.row_count;
    if (count == 0)
        return bad_input(STEKLOV_CAUSE_TABLE, error, "%s has no numbers under '%s'", table->path,
                         judged);
    entry *entries = pool_array(pool, count, sizeof *entries);
    TRY(read_entries(&c, &columns, by, entries, error));
    sort_into_groups(entries, count);
    for (const entry *first = entries, *end = first; first < entries + count; first = end) {
        while (end < entries + count && end->group_line == first->group_line)
            end++;
        TRY(add_group(&c, first, end, error));
    }
    return STEKLOV_OK;
}
