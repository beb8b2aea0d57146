#include "order/sheet.h"

#include "order/cells.h"
#include "support/parse.h"
#include "support/text.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_TABLE_BYTES = 64 << 20, MOST_LINES_BEFORE_HEADER = 10000 };

static const char separators[] = {'\t', ';', '|', ',', WIDE_GAP, ANY_GAP};

typedef struct {
    memory_pool *pool;
    const char *path;
    line_list text;
    const word_list *wanted;
    char separator;
    cut_line header;
    size_t *positions; /* of the wanted columns */
} sheet;

/* A short row of an aligned table has blank cells; each cell there belongs to the name above it. */
static bool place_under_header(const sheet *s, cut_line *row)
{
    const size_t columns = s->header.cells.count;
    const char **cells = pool_array(s->pool, columns, sizeof *cells);
    for (size_t k = 0; k < row->cells.count; k++) {
        size_t above = 0, overlaps = 0;
        for (size_t c = 0; c < columns; c++)
            if (s->header.from[c] < row->to[k] && row->from[k] < s->header.to[c] && overlaps++ == 0)
                above = c;
        if (overlaps != 1 || cells[above])
            return false;
        cells[above] = row->cells.words[k];
    }
    for (size_t c = 0; c < columns; c++)
        cells[c] = cells[c] ? cells[c] : "";
    row->cells = (word_list){cells, columns};
    return true;
}

/* R and pandas start each row with a label that has no name above it. They either quote the label
 * alone, or align every other cell with its name on the right. */
static bool starts_with_label(const sheet *s, const char *line, const cut_line *row)
{
    if (row->cells.count != s->header.cells.count + 1)
        return false;
    const size_t digits = *line == '"' ? strspn(line + 1, "0123456789") : 0;
    if (digits > 0 && line[digits + 1] == '"' && !strchr(line + digits + 2, '"'))
        return s->separator != ',';
    bool under_names = is_aligned(s->separator);
    for (size_t c = 0; under_names && c < s->header.cells.count; c++)
        under_names = row->to[c + 1] == s->header.to[c];
    return under_names;
}

/* Tabs that only align the names leave empty ones between them. */
static bool is_padded_with_tabs(const sheet *s)
{
    bool padded = false;
    for (size_t c = 1; c + 1 < s->header.cells.count; c++)
        padded = padded || !s->header.cells.words[c][0];
    return padded && s->separator == '\t';
}

/* The wanted cells of a line. False if its cells do not fit the header, though they are still
 * given. */
static bool read_row(const sheet *s, const char *line, const char **wanted)
{
    const size_t columns = s->header.cells.count;
    const bool aligned = is_aligned(s->separator);
    line = line_before_comment(s->pool, line);
    cut_line row = line_cut(s->pool, line, s->separator);
    if (aligned && (row.cells.count != columns || *line == '"'))
        row = line_cut(s->pool, line, ANY_GAP);
    if (starts_with_label(s, line, &row))
        row.cells = (word_list){row.cells.words + 1, columns};
    bool fits = row.cells.count >= columns || !is_padded_with_tabs(s);
    if (aligned && row.cells.count < columns && !place_under_header(s, &row))
        for (size_t k = 0; k < s->wanted->count; k++) /* then only its last cell may be missing */
            fits = fits && row.cells.count + 1 == columns && s->positions[k] + 1 < columns &&
                   s->positions[k] < 2;
    for (size_t c = columns; c < row.cells.count; c++)
        fits = fits && !row.cells.words[c][0];
    for (size_t k = 0; k < s->wanted->count; k++)
        wanted[k] = s->positions[k] < row.cells.count ? row.cells.words[s->positions[k]] : "";
    return fits;
}

/* SIZE_MAX unless the name picks exactly one column. */
static size_t find_column(const word_list *names, const char *name)
{
    for (int any_case = 0; any_case < 2; any_case++) {
        size_t found = 0, matches = 0;
        for (size_t c = 0; c < names->count; c++)
            if ((any_case ? strcasecmp : strcmp)(names->words[c], name) == 0 && matches++ == 0)
                found = c;
        if (matches > 0)
            return matches == 1 ? found : SIZE_MAX;
    }
    int position = 0;
    return parse_integer(name, &position) && position >= 1 && (size_t)position <= names->count
               ? (size_t)position - 1
               : SIZE_MAX;
}

static size_t next_data_line(const sheet *s, size_t line)
{
    while (line < s->text.count && line_holds_no_data(s->pool, s->text.lines[line]))
        line++;
    return line;
}

/* Whether the line fits the header, and has a number in the wanted column. */
static bool has_number(const sheet *s, size_t line, size_t column)
{
    const char **cells = pool_array(s->pool, s->wanted->count, sizeof *cells);
    return line < s->text.count && read_row(s, s->text.lines[line], cells) &&
           looks_numeric(s->pool, cells[column]);
}

static bool names_columns(sheet *s, size_t line, char separator)
{
    s->separator = separator;
    s->header = line_cut(s->pool, line_uncommented(s->pool, s->text.lines[line]), separator);
    for (size_t w = 0; w < s->wanted->count; w++)
        if ((s->positions[w] = find_column(&s->header.cells, s->wanted->words[w])) == SIZE_MAX)
            return false;
    return true;
}

/* Units hold no number. Nor are they the true header, below a title that names the columns too. */
static bool holds_units(const sheet *s, size_t line)
{
    sheet trial = *s;
    trial.positions = pool_array(s->pool, s->wanted->count, sizeof(size_t));
    const char **cells = pool_array(s->pool, s->wanted->count, sizeof *cells);
    for (size_t k = 0; k < sizeof separators; k++)
        if (line >= s->text.count || names_columns(&trial, line, separators[k]))
            return false;
    read_row(s, s->text.lines[line], cells);
    return !looks_numeric(s->pool, cells[0]) && !looks_numeric(s->pool, cells[1]);
}

/* Then any line would pass for a header, so a comment must not. */
static bool is_by_position(const sheet *s)
{
    int position = 0;
    bool all = true;
    for (size_t w = 0; w < s->wanted->count; w++)
        all = all && parse_integer(s->wanted->words[w], &position);
    return all;
}

/* Without a header, rows with blank cells may come before the one that was taken for it. */
static size_t first_with_numbers(const sheet *s, size_t header)
{
    const char **cells = pool_array(s->pool, s->wanted->count, sizeof *cells);
    for (size_t line = next_data_line(s, 0); line < header; line = next_data_line(s, line + 1)) {
        read_row(s, s->text.lines[line], cells);
        if (looks_numeric(s->pool, cells[0]) && looks_numeric(s->pool, cells[1]))
            return line;
    }
    return header;
}

/* The header is the first line that names the wanted columns and has numbers below it, perhaps
 * after a line of units. If the columns are given by position, that may be a row of data itself. */
static size_t find_first_row(sheet *s)
{
    const bool by_position = is_by_position(s);
    for (size_t line = 0; line < s->text.count && line < MOST_LINES_BEFORE_HEADER; line++) {
        if (by_position && line_holds_no_data(s->pool, s->text.lines[line]))
            continue;
        for (size_t k = 0; k < sizeof separators; k++) {
            if (!names_columns(s, line, separators[k]))
                continue;
            const size_t below = next_data_line(s, line + 1);
            const size_t first = holds_units(s, below) ? next_data_line(s, below + 1) : below;
            if (has_number(s, first, 0) || has_number(s, first, 1))
                return next_data_line(s, line) == line && has_number(s, line, 0)
                           ? first_with_numbers(s, line)
                           : first;
        }
    }
    return SIZE_MAX;
}

/* The likeliest header: the last line without a number before the first one with some. */
static word_list likely_names(const sheet *s)
{
    word_list names = {0};
    for (size_t line = 0; line < s->text.count && line < MOST_LINES_BEFORE_HEADER; line++) {
        word_list cells = {0};
        for (size_t k = 0; k < sizeof separators && cells.count < 2; k++)
            cells = line_cut(s->pool, line_uncommented(s->pool, s->text.lines[line]), separators[k])
                        .cells;
        const bool is_comment = line_holds_no_data(s->pool, s->text.lines[line]);
        bool numbers = false;
        for (size_t c = 0; c < cells.count; c++)
            numbers = numbers || looks_numeric(s->pool, cells.words[c]);
        if (numbers && !is_comment && names.count > 0)
            break;
        names = cells.count >= 2 && !numbers && cells.words[1][strspn(cells.words[1], "-=: ")]
                    ? cells
                    : names;
    }
    return names;
}

static steklov_status refuse_header(sheet *s, steklov_error *error)
{
    const word_list names = likely_names(s);
    size_t missing = 0;
    while (missing + 1 < s->wanted->count &&
           find_column(&names, s->wanted->words[missing]) != SIZE_MAX)
        missing++;
    for (size_t line = 0; line < s->text.count && line < MOST_LINES_BEFORE_HEADER; line++)
        for (size_t k = 0; k < sizeof separators; k++)
            if (names_columns(s, line, separators[k]))
                return bad_usage(
                    error,
                    "%s:%zu: no row below fits these %zu columns and has a number for "
                    "'%s'. %s",
                    s->path, line + 1, s->header.cells.count, s->wanted->words[0],
                    s->separator == ','
                        ? "If commas are both decimal marks and separators, use points"
                        : "If a name spans two columns, give them by position, from 1");
    const char *name = s->wanted->words[missing];
    return bad_usage(error, "%s has no single column '%s' among: %.200s%s", s->path, name,
                     names.count ? words_join(s->pool, &names, ", ")
                                 : "(no header; give columns by position, from 1)",
                     words_suggest(s->pool, &names, name));
}

/* A later header may put the columns in another order. A comment, or words between single spaces,
 * may be a remark such as "N and error", so those must repeat the names of the first. */
static bool take_new_header(sheet *s, size_t line)
{
    sheet trial = *s;
    trial.positions = pool_array(s->pool, s->wanted->count, sizeof(size_t));
    const word_list *names = &trial.header.cells, *before = &s->header.cells;
    if (is_by_position(s) || !names_columns(&trial, line, s->separator))
        return false;
    const bool may_be_remark =
        s->separator == ANY_GAP || line_holds_no_data(s->pool, s->text.lines[line]);
    if (may_be_remark)
        for (size_t c = 0; c < names->count; c++)
            if (words_find(before, names->words[c]) == before->count)
                return false;
    *s = trial;
    return true;
}

/* A line is text, and is passed over with a note, only if neither the step nor the error is a
 * number. */
static steklov_status add_row(const sheet *s, size_t line, data_table *table, steklov_error *error)
{
    const char **cells = pool_array(s->pool, s->wanted->count, sizeof *cells);
    const bool fits = read_row(s, s->text.lines[line], cells);
    if (!looks_numeric(s->pool, cells[0]) && !looks_numeric(s->pool, cells[1])) {
        if (!same_text(cells[0], s->header.cells.words[s->positions[0]]))
            fprintf(stderr, "steklov: note: %s:%zu is passed over as text\n", s->path, line + 1);
        return STEKLOV_OK;
    }
    if (!fits)
        return bad_usage(
            error,
            "%s:%zu: the cells do not fit the %zu columns of the header; write an empty one as -",
            s->path, line + 1, s->header.cells.count);
    table->rows = pool_extend(s->pool, table->rows, table->row_count, sizeof *table->rows);
    table->rows[table->row_count++] = (table_row){cells, line + 1};
    return STEKLOV_OK;
}

steklov_status sheet_read(memory_pool *pool, const char *path, const word_list *wanted,
                          data_table *table, steklov_error *error)
{
    sheet s = {pool, path, .wanted = wanted,
               .positions = pool_array(pool, wanted->count, sizeof(size_t))};
    TRY(text_read(pool, path, MOST_TABLE_BYTES, &s.text, error));
    size_t line = find_first_row(&s);
    if (line == SIZE_MAX)
        return refuse_header(&s, error);
    *table = (data_table){.path = path, .columns = *wanted};
    for (; line < s.text.count; line++)
        if (!take_new_header(&s, line) && !line_holds_no_data(pool, s.text.lines[line]))
            TRY(add_row(&s, line, table, error));
    return STEKLOV_OK;
}
