#include "order/sheet.h"

#include "base/text.h"
#include "support/parse.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

enum { MOST_TABLE_BYTES = 64 << 20, MOST_LINES_BEFORE_HEADER = 10000 };

/* Aligned columns are first cut at wide gaps, so that their names may hold single spaces. */
enum { WIDE_GAP = 1, ANY_GAP };
static const char separators[] = {'\t', ';', '|', ',', WIDE_GAP, ANY_GAP};

typedef struct {
    word_list cells;
    size_t *from, *to; /* where each cell lies in an aligned line */
} cut_line;

typedef struct {
    memory_pool *pool;
    const char *path;
    line_list text;
    const word_list *wanted;
    char separator;
    cut_line header;
    size_t *positions; /* of the wanted columns */
} sheet;

/* #N/A, #DIV/0!, #NAME? and the like start a row of data, not a comment. */
static bool is_spreadsheet_error(const char *text)
{
    const size_t end = *text == '#' ? 1 + strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return end > 3 && (text[end] == '!' || text[end] == '?' || strncmp(text, "#N/A", end) == 0);
}

static size_t comment_mark(const char *line)
{
    if (is_spreadsheet_error(line))
        return 0;
    return strncmp(line, "//", 2) == 0 ? 2 : strspn(line, "#%!");
}

static bool holds_no_data(memory_pool *pool, const char *line)
{
    const char *text = trim(pool_format(pool, "%s", line));
    return comment_mark(text + (*text == '"')) > 0 || text[strspn(text, "-=_+|:;,\"* \t")] == '\0';
}

static size_t gap_length(const char *text)
{
    size_t length = 0;
    while (blank_length(text + length))
        length += blank_length(text + length);
    return length;
}

static cut_line cut_at_gaps(memory_pool *pool, const char *line, bool wide)
{
    cut_line cut = {.from = pool_array(pool, strlen(line) + 1, sizeof(size_t)),
                    .to = pool_array(pool, strlen(line) + 1, sizeof(size_t))};
    for (const char *at = line + gap_length(line); *at; at += gap_length(at)) {
        const char *start = at, *close = *at == '"' ? strchr(at + 1, '"') : NULL;
        at = close ? close + 1 : at;
        while (!close && *at &&
               (gap_length(at) == 0 || (wide && *at == ' ' && gap_length(at) == 1 && at[1])))
            at++;
        cut.from[cut.cells.count] = (size_t)(start - line);
        cut.to[cut.cells.count] = (size_t)(at - line);
        words_append(pool, &cut.cells,
                     pool_format(pool, "%.*s", (int)(at - start) - (close ? 2 : 0),
                                 start + (close != NULL)));
    }
    return cut;
}

static cut_line cut(memory_pool *pool, const char *line, char separator)
{
    cut_line result = {0};
    if (separator == WIDE_GAP || separator == ANY_GAP)
        return cut_at_gaps(pool, line, separator == WIDE_GAP);
    if (!table_split_line(pool, pool_format(pool, "%s", line), separator, &result.cells))
        result.cells.count = 0;
    return result;
}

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

/* The wanted cells of a line. False if its cells do not fit the header, though they are still
 * given. */
static bool read_row(const sheet *s, const char *line, const char **wanted)
{
    const size_t columns = s->header.cells.count;
    const bool aligned = s->separator == WIDE_GAP || s->separator == ANY_GAP;
    cut_line row = cut(s->pool, line, s->separator);
    if (aligned && row.cells.count != columns)
        row = cut(s->pool, line, ANY_GAP);
    bool fits = true;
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
    while (line < s->text.count && holds_no_data(s->pool, s->text.lines[line]))
        line++;
    return line;
}

/* Whether the line fits the header, and has a number in the wanted column. */
static bool has_number(const sheet *s, size_t line, size_t column)
{
    const char **cells = pool_array(s->pool, s->wanted->count, sizeof *cells);
    return line < s->text.count && read_row(s, s->text.lines[line], cells) &&
           looks_numeric(cells[column]);
}

/* A header may sit in a comment. Its mark becomes blanks, so that the names stay above their
 * columns. */
static const char *uncommented(memory_pool *pool, const char *line)
{
    char *copy = pool_format(pool, "%s", line), *start = copy + gap_length(copy);
    memset(start, ' ', comment_mark(start));
    return copy;
}

static bool names_columns(sheet *s, size_t line, char separator)
{
    s->separator = separator;
    s->header = cut(s->pool, uncommented(s->pool, s->text.lines[line]), separator);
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
    return !looks_numeric(cells[0]) && !looks_numeric(cells[1]);
}

/* The header is the first line that names the wanted columns and has numbers below it, perhaps
 * after a line of units. If the columns are given by position, that may be a row of data itself. */
static size_t find_first_row(sheet *s)
{
    for (size_t line = 0; line < s->text.count && line < MOST_LINES_BEFORE_HEADER; line++)
        for (size_t k = 0; k < sizeof separators; k++) {
            if (!names_columns(s, line, separators[k]))
                continue;
            const size_t below = next_data_line(s, line + 1);
            const size_t first = holds_units(s, below) ? next_data_line(s, below + 1) : below;
            if (has_number(s, first, 0) || has_number(s, first, 1))
                return next_data_line(s, line) == line && has_number(s, line, 0) ? line : first;
        }
    return SIZE_MAX;
}

/* Shows the likeliest header: the last line without a number before the first one with some. */
static exit_code refuse_header(const sheet *s, steklov_error *error)
{
    word_list names = {0};
    for (size_t line = 0; line < s->text.count && line < MOST_LINES_BEFORE_HEADER; line++) {
        word_list cells = {0};
        for (size_t k = 0; k < sizeof separators && cells.count < 2; k++)
            cells = cut(s->pool, uncommented(s->pool, s->text.lines[line]), separators[k]).cells;
        const bool is_comment = holds_no_data(s->pool, s->text.lines[line]);
        bool numbers = false;
        for (size_t c = 0; c < cells.count; c++)
            numbers = numbers || looks_numeric(cells.words[c]);
        if (numbers && !is_comment && names.count > 0)
            break;
        names = cells.count >= 2 && !numbers && cells.words[1][strspn(cells.words[1], "-=: ")]
                    ? cells
                    : names;
    }
    for (size_t w = 0; w < s->wanted->count; w++)
        if (find_column(&names, s->wanted->words[w]) == SIZE_MAX)
            return fail_with(EXIT_BAD_USAGE, error, "%s has no single column '%s' among: %.200s%s",
                             s->path, s->wanted->words[w],
                             names.count ? words_join(s->pool, &names, ", ")
                                         : "(no header; give columns by position, from 1)",
                             words_suggest(s->pool, &names, s->wanted->words[w]));
    return fail_with(EXIT_BAD_USAGE, error,
                     "%s has no row that fits its header and has a number for '%s'. If commas are "
                     "both decimal marks and separators, use points",
                     s->path, s->wanted->words[0]);
}

/* A line is text, and is passed over with a note, only if neither the step nor the error is a
 * number. */
static exit_code add_row(const sheet *s, size_t line, data_table *table, steklov_error *error)
{
    const char **cells = pool_array(s->pool, s->wanted->count, sizeof *cells);
    const bool fits = read_row(s, s->text.lines[line], cells);
    if (!looks_numeric(cells[0]) && !looks_numeric(cells[1])) {
        if (!same_text(cells[0], s->header.cells.words[s->positions[0]]))
            fprintf(stderr, "steklov: note: %s:%zu is passed over as text\n", s->path, line + 1);
        return EXIT_DONE;
    }
    if (!fits)
        return fail_with(
            EXIT_BAD_USAGE, error,
            "%s:%zu: the cells do not fit the %zu columns of the header; write an empty one as -",
            s->path, line + 1, s->header.cells.count);
    table->rows = pool_extend(s->pool, table->rows, table->row_count, sizeof *table->rows);
    table->rows[table->row_count++] = (table_row){cells, line + 1};
    return EXIT_DONE;
}

exit_code sheet_read(memory_pool *pool, const char *path, const word_list *wanted,
                     data_table *table, steklov_error *error)
{
    sheet s = {pool, path, .wanted = wanted,
               .positions = pool_array(pool, wanted->count, sizeof(size_t))};
    PROPAGATE(text_read(pool, path, MOST_TABLE_BYTES, &s.text, error));
    size_t line = find_first_row(&s);
    if (line == SIZE_MAX)
        return refuse_header(&s, error);
    *table = (data_table){.path = path, .columns = *wanted};
    for (; line < s.text.count; line = next_data_line(&s, line + 1))
        PROPAGATE(add_row(&s, line, table, error));
    return EXIT_DONE;
}
