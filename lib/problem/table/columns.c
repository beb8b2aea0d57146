/* Picks columns from a sheet. */
#include "problem/table/sheet.h"

#include "support/parse.h"

#include <string.h>
#include <strings.h>

/* The name by which column c is asked for: its own; "NAME (2)" for the second of that name; or its
 * position, if it has none. */
static const char *own_name(memory_pool *pool, const word_list *names, size_t c)
{
    size_t earlier = 0;
    for (size_t k = 0; k < c; k++)
        earlier += same_text(names->words[k], names->words[c]);
    if (!names->words[c][0])
        return pool_format(pool, "%zu", c + 1);
    return earlier ? pool_format(pool, "%s (%zu)", names->words[c], earlier + 1) : names->words[c];
}

/* The first column that the name picks, which may be one that own_name gave. */
static size_t find_column(memory_pool *pool, const sheet *table, const word_list *names,
                          const char *name)
{
    int position = 0;
    if (table->by_position && parse_integer(name, &position))
        return (size_t)position <= names->count ? (size_t)position - 1 : NO_COLUMN;
    for (size_t c = 0; strchr(name, '(') && c < names->count; c++)
        if (same_text(own_name(pool, names, c), name))
            return c;
    return column_named(names, name, 0);
}

void sheet_expand_name(memory_pool *pool, const sheet *table, const char *name, word_list *names)
{
    const word_list *header = table->rows[0].names;
    size_t c = find_column(pool, table, header, name);
    if (table->by_position || c == NO_COLUMN || column_named(header, name, c + 1) == NO_COLUMN) {
        words_include(pool, names, name);
        return;
    }
    for (; c != NO_COLUMN; c = column_named(header, name, c + 1))
        words_include(pool, names, own_name(pool, header, c));
}

steklov_status sheet_require_single(memory_pool *pool, const sheet *table, const char *name,
                                    steklov_error *error)
{
    word_list picked = {0};
    sheet_expand_name(pool, table, name, &picked);
    if (picked.count == 1)
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_TABLE, error, "%s has %zu columns that '%s' could mean",
                     table->path, picked.count, name);
}

/* Whether the row's first word says that it sums up the others. */
static bool is_summary(const sheet_row *row)
{
    static const char *const words[] = {"mean", "average", "avg", "total", "fit"};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (strncasecmp(cell_at(row, 0), words[k], strlen(words[k])) == 0)
            return true;
    return false;
}

/* Whether the row is text. Where one column alone can tell, a word in it may stand for a run that
 * failed, so a full row is text only if it is a summary. */
static bool is_text(memory_pool *pool, const sheet_row *row, const size_t *positions,
                    size_t numeric)
{
    for (size_t k = 0; k < numeric; k++)
        if (looks_numeric(pool, cell_at(row, positions[k])))
            return false;
    return numeric > 1 || row->cells.count != row->names->count || is_summary(row);
}

/* positions = those of the names in a header. False if it lacks one. */
static bool find_columns(memory_pool *pool, const sheet *table, const word_list *header,
                         const word_list *names, size_t *positions)
{
    bool all = true;
    for (size_t k = 0; k < names->count; k++) {
        positions[k] = find_column(pool, table, header, names->words[k]);
        all = all && positions[k] != NO_COLUMN;
    }
    return all;
}

steklov_status sheet_select(memory_pool *pool, sheet *table, const word_list *names, size_t numeric,
                            sheet_columns *columns, steklov_error *error)
{
    data_table *out = &columns->table;
    *out = (data_table){table->path, .columns = *names,
                        .rows = pool_array(pool, table->count, sizeof *out->rows)};
    columns->sources = pool_array(pool, table->count, sizeof *columns->sources);
    size_t *positions = pool_array(pool, names->count, sizeof *positions);
    bool has_columns = false;
    row_preface before = {0}; /* of the next row that is taken */
    columns->lacking = 0;
    for (const sheet_row *row = table->rows; row < table->rows + table->count; row++) {
        if (row == table->rows || row->names != row[-1].names)
            has_columns = find_columns(pool, table, row->names, names, positions);
        before.parted = before.parted || row->preface.parted;
        before.headed = before.headed || row->preface.headed;
        before.title = row->preface.title ? row->preface.title : before.title;
        if (!has_columns) {
            columns->lacking = columns->lacking ? columns->lacking : row->line;
            before = (row_preface){.parted = true};
            continue;
        }
        if (is_text(pool, row, positions, numeric)) {
            sheet_pass_over(pool, table, row->line);
            before.parted = true;
            before.title = words_join(pool, &row->cells, " ");
            continue;
        }
        const char **cells = pool_array(pool, names->count, sizeof *cells);
        for (size_t k = 0; k < names->count; k++) {
            if (positions[k] >= row->sure)
                return bad_input(
                    STEKLOV_CAUSE_TABLE, error,
                    "%s:%zu: the cells do not fit the %zu columns of the header; write "
                    "an empty one as -",
                    table->path, row->line, row->names->count);
            cells[k] = cell_at(row, positions[k]);
        }
        columns->sources[out->row_count] = *row;
        columns->sources[out->row_count].preface = before;
        out->rows[out->row_count++] = (table_row){cells, row->line};
        before = (row_preface){0};
    }
    return STEKLOV_OK;
}

typedef enum { HOLDS_TEXT_OR_RATES, HOLDS_OTHER_NUMBERS, HOLDS_ERRORS } column_use;

/* What the cells of a column are like. */
typedef struct {
    bool digits, numbers, fractions, varies;
    bool breaks_down; /* after the first row, one is not finite */
    bool small;       /* one is below 0.1, as few rates are */
} column_traits;

/* Those of column c in the rows from `first` to `end`. */
static column_traits traits_of(memory_pool *pool, const sheet_row *first, const sheet_row *end,
                               size_t c)
{
    column_traits t = {0};
    for (const sheet_row *row = first; row < end; row++) {
        const char *cell = cell_at(row, c);
        double value = 0;
        t.digits = t.digits || strpbrk(cell, "0123456789");
        if (!looks_numeric(pool, cell))
            continue;
        t.numbers = true;
        t.fractions = t.fractions || cell[strspn(cell, "0123456789x")];
        t.varies = t.varies || !same_text(cell, cell_at(first, c));
        t.breaks_down = t.breaks_down || (row > first && is_not_finite(cell));
        t.small = t.small || (parse_number(cell, &value) && value > 0 && value < 0.1);
    }
    return t;
}

/* What column c holds in the rows from `first` to `end`, which share a header. Unless its name
 * tells, it is of errors if it starts in the first row, varies, and is not all whole numbers. So a
 * column that fails to converge is still judged. A rate has nothing, or 0, in the first row. */
static column_use use_of_column(memory_pool *pool, const sheet_row *first, const sheet_row *end,
                                size_t c)
{
    const column_traits t = traits_of(pool, first, end, c);
    const char *name = first->names->words[c], *top = cell_at(first, c);
    const bool starts = looks_numeric(pool, top) && !is_not_finite(top) && top[strspn(top, "0.")];
    const name_kind kind = kind_of_name(name);
    if (!t.digits && !t.numbers)
        return HOLDS_TEXT_OR_RATES;
    if (!starts && (may_name_a_rate(name) || (!name[0] && is_placeholder(top))))
        return HOLDS_TEXT_OR_RATES;
    const bool looks_like_errors = t.breaks_down || (starts && t.fractions && t.varies);
    const bool is_error = (kind == NAMES_AN_ERROR && t.numbers) ||
                          (kind == NAMES_A_RATE_OR_ERROR && t.small) ||
                          (kind == NAMES_NOTHING && looks_like_errors);
    return is_error ? HOLDS_ERRORS : HOLDS_OTHER_NUMBERS;
}

void sheet_find_errors(memory_pool *pool, const sheet *table, const word_list *used,
                       word_list *errors, word_list *others)
{
    const sheet_row *last = table->rows + table->count;
    word_list rest = {0};
    for (const sheet_row *first = table->rows, *end = first; first < last; first = end) {
        while (end < last && end->names == first->names)
            end++;
        for (size_t c = 0; c < first->names->count; c++) {
            bool is_used = false;
            for (size_t k = 0; k < used->count; k++)
                is_used = is_used || find_column(pool, table, first->names, used->words[k]) == c;
            const column_use use =
                is_used ? HOLDS_TEXT_OR_RATES : use_of_column(pool, first, end, c);
            if (use != HOLDS_TEXT_OR_RATES)
                words_include(pool, use == HOLDS_ERRORS ? errors : &rest,
                              own_name(pool, first->names, c));
        }
    }
    for (size_t k = 0; k < rest.count; k++)
        if (words_find(errors, rest.words[k]) == errors->count)
            words_append(pool, others, rest.words[k]);
}
