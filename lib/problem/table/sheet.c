/* Finds a table's header and its separator, and cuts its rows into cells. */
#include "problem/table/sheet.h"

#include "problem/table/cells.h"
#include "support/parse.h"

#include <string.h>

enum { MOST_TABLE_BYTES = 64 << 20, MOST_LINES_BEFORE_HEADER = 10000, MOST_NOTES = 5 };

static const char separators[] = {'\t', ';', '|', ',', WIDE_GAP, ANY_GAP};

typedef struct {
    memory_pool *pool;
    const char *path;
    line_list text;
    size_t *next_data; /* per line, and one more: see next_data_line */
    const word_list *wanted;
    size_t numeric;   /* the first so many of them hold numbers */
    bool by_position; /* then any line would pass for a header, so a comment must not */
    size_t fewest_names;

    char separator;
    cut_line header;
    size_t key[2];       /* the first two of those columns; NO_COLUMN for one that is not */
    word_list first_row; /* if its dashes mark columns that have no name; else empty */
} sheet_reader;

/* ---- A row's cells ---- */

/* A short row of an aligned table has blank cells; each cell there belongs to the name above it. */
static bool place_under_header(const sheet_reader *s, cut_line *row)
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

/* How many of the header's names are of rates. */
static size_t named_rates(const sheet_reader *s)
{
    size_t count = 0;
    for (size_t c = 0; c < s->header.cells.count; c++)
        count += may_name_a_rate(s->header.cells.words[c]);
    return count;
}

/* A first row has no rates, and may leave just those out. */
static bool place_beside_rates(const sheet_reader *s, cut_line *row)
{
    const word_list *names = &s->header.cells;
    if (row->cells.count + named_rates(s) != names->count)
        return false;
    word_list cells = {0};
    for (size_t c = 0, k = 0; c < names->count; c++)
        words_append(s->pool, &cells,
                     may_name_a_rate(names->words[c]) ? "" : row->cells.words[k++]);
    row->cells = cells;
    return true;
}

/* R and pandas start each row with a label that has no name above it. They either quote the label
 * alone, or put every other cell under its name: flush right, or beside a label in the margin. */
static bool starts_with_label(const sheet_reader *s, const char *line, const cut_line *row)
{
    if (row->cells.count != s->header.cells.count + 1)
        return false;
    const size_t digits = *line == '"' ? strspn(line + 1, "0123456789") : 0;
    if (digits > 0 && line[digits + 1] == '"' && !strchr(line + digits + 2, '"'))
        return s->separator != ',';
    bool flush = is_aligned(s->separator);
    bool under = flush && row->to[0] < s->header.from[0] &&
                 !row->cells.words[0][strspn(row->cells.words[0], "0123456789")];
    for (size_t c = 0; (flush || under) && c < s->header.cells.count; c++) {
        flush = flush && row->to[c + 1] == s->header.to[c];
        under = under && row->from[c + 1] < s->header.to[c] && row->to[c + 1] <= s->header.to[c] &&
                (c == 0 || row->from[c + 1] > s->header.to[c - 1]);
    }
    return flush || (under && row->to[1] == s->header.to[0]);
}

/* Tabs that only align the names leave empty ones between them. */
static bool is_padded_with_tabs(const sheet_reader *s)
{
    bool padded = false;
    for (size_t c = 1; c + 1 < s->header.cells.count; c++)
        padded = padded || !s->header.cells.words[c][0];
    return padded && s->separator == '\t';
}

/* The cells but for those that are dashes in the first row, which has as many. */
static word_list without_dashed(memory_pool *pool, const word_list *cells, const word_list *first)
{
    word_list kept = {0};
    for (size_t k = 0; k < cells->count; k++)
        if (!is_placeholder(first->words[k]))
            words_append(pool, &kept, cells->words[k]);
    return kept;
}

/* The line's cells, under the header's names as far as that can be told. */
static sheet_row read_row(const sheet_reader *s, size_t number)
{
    const size_t columns = s->header.cells.count;
    const bool aligned = is_aligned(s->separator);
    const char *line = line_before_comment(s->pool, s->text.lines[number]);
    cut_line row = line_cut(s->pool, line, s->separator);
    if (aligned && (row.cells.count != columns || *line == '"'))
        row = line_cut(s->pool, line, ANY_GAP);
    if (starts_with_label(s, line, &row))
        row.cells = (word_list){row.cells.words + 1, columns};
    else if (row.cells.count == s->first_row.count)
        row.cells = without_dashed(s->pool, &row.cells, &s->first_row);
    size_t sure = row.cells.count >= columns || !is_padded_with_tabs(s) ? columns : 0;
    if (aligned && row.cells.count < columns && !place_under_header(s, &row) &&
        !place_beside_rates(s, &row)) {
        const size_t leading = row.cells.count < 2 ? row.cells.count : 2;
        sure = row.cells.count + 1 == columns ? leading : 0; /* one later cell may be missing */
    }
    for (size_t c = columns; c < row.cells.count; c++)
        sure = row.cells.words[c][0] ? 0 : sure;
    return (sheet_row){.cells = row.cells, .sure = sure, .line = number + 1};
}

/* Whether a key column holds a number; without keys, any column. */
static bool has_number(const sheet_reader *s, const word_list *cells, size_t keys)
{
    for (size_t c = 0; c < cells->count; c++)
        if ((s->key[0] == NO_COLUMN || c == s->key[0] || (keys > 1 && c == s->key[1])) &&
            looks_numeric(s->pool, cells->words[c]))
            return true;
    return false;
}

/* Whether any cell is a number. */
static bool any_number(memory_pool *pool, const word_list *cells)
{
    return has_number(&(sheet_reader){pool, .key = {NO_COLUMN}}, cells, 0);
}

/* Whether the line fits the header, and has a number in one of the first `keys` key columns. */
static bool is_row(const sheet_reader *s, size_t line, size_t keys)
{
    if (line >= s->text.count)
        return false;
    const sheet_row row = read_row(s, line);
    return row.sure > 0 && has_number(s, &row.cells, keys);
}

/* ---- The header ---- */

/* The first line from this one on that is no comment, rule or empty line. */
static size_t next_data_line(const sheet_reader *s, size_t line)
{
    return s->next_data[line < s->text.count ? line : s->text.count];
}

/* Finds those for all lines. */
static void find_data_lines(sheet_reader *s)
{
    s->next_data = pool_array(s->pool, s->text.count + 1, sizeof *s->next_data);
    s->next_data[s->text.count] = s->text.count;
    for (size_t line = s->text.count; line-- > 0;)
        s->next_data[line] =
            line_holds_no_data(s->pool, s->text.lines[line]) ? s->next_data[line + 1] : line;
}

/* Takes the line for the header. False unless it has the wanted columns. */
static bool names_columns(sheet_reader *s, size_t line, char separator)
{
    s->separator = separator;
    s->header = line_cut(s->pool, line_uncommented(s->pool, s->text.lines[line]), separator);
    s->first_row = (word_list){0};
    s->key[0] = s->key[1] = NO_COLUMN;
    const word_list *names = &s->header.cells;
    for (size_t w = 0; w < s->wanted->count; w++) {
        int position = 0;
        const size_t column = s->by_position && parse_integer(s->wanted->words[w], &position)
                                  ? (size_t)position - 1
                                  : column_named(names, s->wanted->words[w], 0);
        if (column >= names->count)
            return false;
        if (w < 2 && w < s->numeric)
            s->key[w] = column;
    }
    return names->count >= s->fewest_names && (s->wanted->count > 0 || !any_number(s->pool, names));
}

/* Whether some name comes twice, or is in brackets as a unit is. */
static bool repeats_or_is_units(const word_list *names)
{
    for (size_t c = 0; c < names->count; c++)
        if (names->words[c][0] &&
            (words_find(names, names->words[c]) < c || strchr("[(<", names->words[c][0])))
            return true;
    return false;
}

/* Units or types hold no number. Nor are they the true header, below a title that would do too. */
static bool holds_units(const sheet_reader *s, size_t line)
{
    if (line >= s->text.count)
        return false;
    const size_t below = next_data_line(s, line + 1);
    sheet_reader trial = *s;
    for (size_t k = 0; k < sizeof separators; k++)
        if (names_columns(&trial, line, separators[k]) &&
            (s->wanted->count > 0 ||
             (is_row(&trial, below, 2) && !repeats_or_is_units(&trial.header.cells))))
            return false;
    const sheet_row row = read_row(s, line);
    return !has_number(s, &row.cells, 2);
}

/* One name may stand over an error and its rates. Those are dashes in the first row. */
static void find_unnamed_rates(sheet_reader *s, size_t first)
{
    if (first >= s->text.count || s->by_position || !is_aligned(s->separator) || named_rates(s))
        return;
    const word_list cells = line_cut(s->pool, s->text.lines[first], ANY_GAP).cells;
    if (cells.count > s->header.cells.count &&
        without_dashed(s->pool, &cells, &cells).count == s->header.cells.count)
        s->first_row = cells;
}

/* The first row below the header, perhaps after a line of units; NO_COLUMN if none fits. */
static size_t row_below(sheet_reader *s, size_t header)
{
    const size_t below = next_data_line(s, header + 1);
    const size_t first = holds_units(s, below) ? next_data_line(s, below + 1) : below;
    find_unnamed_rates(s, first);
    return is_row(s, first, 2) ? first : NO_COLUMN;
}

/* Without a header, rows with blank cells may come before the one that was taken for it. */
static size_t first_with_numbers(const sheet_reader *s, size_t header)
{
    sheet_reader second = *s;
    second.key[0] = s->key[s->key[1] != NO_COLUMN];
    for (size_t line = next_data_line(s, 0); line < header; line = next_data_line(s, line + 1)) {
        const sheet_row row = read_row(s, line);
        if (has_number(s, &row.cells, 1) && has_number(&second, &row.cells, 1))
            return line;
    }
    return header;
}

/* Whether the line holds numbers, and no word. */
static bool is_only_numbers(const sheet_reader *s, size_t line)
{
    const char *text = s->text.lines[line];
    return !text[strspn(text, "0123456789+-.,;|eEdD()ij \t")] && strpbrk(text, "0123456789");
}

/* The header is the first line that names the wanted columns and has numbers below it. If they are
 * given by position, that may be a row of data itself. Returns the line, or NO_COLUMN. */
static size_t find_header(sheet_reader *s, size_t *first_row)
{
    for (size_t line = 0; line < s->text.count && line < MOST_LINES_BEFORE_HEADER; line++) {
        const bool is_comment = line_holds_no_data(s->pool, s->text.lines[line]);
        if ((s->by_position && is_comment) || line_is_bare(s->pool, s->text.lines[line]))
            continue;
        if (s->wanted->count == 0 && is_only_numbers(s, line))
            break;
        for (size_t k = 0; k < sizeof separators; k++) {
            const pool_mark mark = pool_here(s->pool);
            *first_row = names_columns(s, line, separators[k]) ? row_below(s, line) : NO_COLUMN;
            if (*first_row != NO_COLUMN) {
                if (!is_comment && is_row(s, line, 1))
                    *first_row = first_with_numbers(s, line);
                return line;
            }
            pool_rewind(s->pool, mark);
        }
    }
    return NO_COLUMN;
}

/* The same, where a table of one column is the last resort: 10,1e-2 might be one number. */
static size_t find_any_header(sheet_reader *s, size_t *first_row)
{
    s->fewest_names = 2;
    const size_t header = find_header(s, first_row);
    s->fewest_names = 1;
    return header != NO_COLUMN || s->wanted->count > 1 ? header : find_header(s, first_row);
}

/* The likeliest header: the last line without a number before the first one with some. */
static word_list likely_names(const sheet_reader *s)
{
    word_list names = {0};
    for (size_t line = 0; line < s->text.count && line < MOST_LINES_BEFORE_HEADER; line++) {
        word_list cells = {0};
        for (size_t k = 0; k < sizeof separators && cells.count < 2; k++)
            cells = line_cut(s->pool, line_uncommented(s->pool, s->text.lines[line]), separators[k])
                        .cells;
        const bool numbers = any_number(s->pool, &cells);
        if (numbers && !line_holds_no_data(s->pool, s->text.lines[line]) && names.count > 0)
            break;
        if (cells.count >= 2 && !numbers && cells.words[1][strspn(cells.words[1], "-=: ")] &&
            (names.count == 0 || !repeats_or_is_units(&cells)))
            names = cells;
    }
    return names;
}

/* Says why no line is the header. */
static steklov_status refuse_header(sheet_reader *s, steklov_error *error)
{
    sheet log = {0};
    const bool is_log = log_read(s->pool, &s->text, &(word_list){0}, 0, &log);
    for (size_t line = 0; !is_log && line < s->text.count && line < MOST_LINES_BEFORE_HEADER;
         line++)
        for (size_t k = 0; k < sizeof separators; k++)
            if (names_columns(s, line, separators[k]))
                return bad_input(
                    STEKLOV_CAUSE_TABLE, error,
                    "%s:%zu: no row below fits these %zu columns and has a number for '%s'%s",
                    s->path, line + 1, s->header.cells.count, s->wanted->words[0],
                    next_data_line(s, line + 1) == s->text.count ? ""
                    : s->separator == ','
                        ? ". If commas are both decimal marks and separators, use points"
                        : ". If a name spans two columns, give them by position, from 1");
    const word_list names = is_log ? *log.rows[0].names : likely_names(s);
    size_t missing = 0;
    while (missing + 1 < s->wanted->count &&
           column_named(&names, s->wanted->words[missing], 0) != NO_COLUMN)
        missing++;
    const char *name = s->wanted->words[missing];
    return bad_input(STEKLOV_CAUSE_TABLE, error, "%s has no column '%s' among: %.200s%s", s->path,
                     name,
                     names.count ? text_printable(s->pool, words_join(s->pool, &names, ", "))
                                 : "(no header; give columns by position, from 1)",
                     words_suggest(s->pool, &names, name));
}

/* ---- The rows ---- */

/* Whether the line is a later header, which *later then has. It may put the columns in another
 * order. A comment, or words between single spaces, may be a remark such as "N and error", so those
 * must repeat the names of the first; and so must any line, if no name is wanted. */
static bool is_later_header(const sheet_reader *s, size_t line, sheet_reader *later)
{
    *later = *s;
    if (line >= s->text.count || is_only_numbers(s, line) ||
        !names_columns(later, line, s->separator) || has_number(later, &later->header.cells, 1))
        return false;
    const word_list *names = &later->header.cells, *before = &s->header.cells;
    if (s->separator == ANY_GAP || s->by_position || s->wanted->count == 0 ||
        line_holds_no_data(s->pool, s->text.lines[line]))
        for (size_t c = 0; c < names->count; c++)
            if (!names->words[c][0] ? names->count == 1
                                    : words_find(before, names->words[c]) == before->count)
                return false;
    return true;
}

void sheet_pass_over(memory_pool *pool, sheet *table, size_t line)
{
    const char *note = pool_format(pool, "%s:%zu is passed over as text", table->path, line);
    if (words_find(&table->notes, note) < table->notes.count)
        return;
    if (table->passed_over++ < MOST_NOTES)
        words_append(pool, &table->notes, note);
    else if (table->passed_over == MOST_NOTES + 1)
        words_append(pool, &table->notes, "so are more lines");
}

/* The line as a title, after the one on the line above it. */
static const char *title_from(const sheet_reader *s, size_t line, const char *above)
{
    char *title = trim(pool_format(s->pool, "%s", line_uncommented(s->pool, s->text.lines[line])));
    title += strspn(title, "-=*\" \t");
    for (size_t end = strlen(title); end > 0 && strchr("-=*:,;\" \t", title[end - 1]);)
        title[--end] = '\0';
    const bool joins = above && !line_is_bare(s->pool, s->text.lines[line - 1]) &&
                       strlen(above) + strlen(title) < 60;
    return joins ? pool_format(s->pool, "%s, %s", above, title) : title;
}

/* The header's names; or the positions, if it is a row of data. */
static const word_list *names_of(const sheet_reader *s, bool has_header)
{
    word_list *names = pool_array(s->pool, 1, sizeof *names);
    for (size_t c = 0; c < s->header.cells.count; c++)
        words_append(s->pool, names,
                     has_header ? s->header.cells.words[c] : pool_format(s->pool, "%zu", c + 1));
    return names;
}

/* Whether the line is the title of the header below it, though it may hold a number as "Order 2"
 * does. A row whose size is damaged is none: it fits, and has more than whole numbers. */
static bool is_title(const sheet_reader *s, const sheet_row *row)
{
    sheet_reader later;
    if (has_number(s, &row->cells, 1) || !is_later_header(s, next_data_line(s, row->line), &later))
        return false;
    for (size_t c = 0; row->sure > 0 && row->cells.count > 1 && c < row->cells.count; c++) {
        const char *cell = row->cells.words[c];
        if (cell[strspn(cell, "0123456789")] && looks_numeric(s->pool, cell))
            return false;
    }
    return true;
}

/* Reads the lines from the first row on. */
static void read_rows(sheet_reader *s, size_t line, row_preface preface, sheet *table)
{
    const word_list *names = names_of(s, table->has_header);
    for (; line < s->text.count; line++) {
        const char *text = s->text.lines[line];
        sheet_reader later;
        if (table->has_header && !line_is_bare(s->pool, text) && is_later_header(s, line, &later)) {
            *s = later;
            names = names_of(s, true);
            preface.parted = preface.headed = true;
            const size_t first = row_below(s, line);
            line = first == NO_COLUMN ? line : first - 1;
            continue;
        }
        if (next_data_line(s, line) == line) {
            sheet_row row = read_row(s, line);
            const bool titles = table->has_header && is_title(s, &row);
            if (!titles && any_number(s->pool, &row.cells)) {
                row.names = names;
                row.preface = preface;
                table->rows = pool_extend(s->pool, table->rows, table->count, sizeof row);
                table->rows[table->count++] = row;
                preface = (row_preface){0};
                continue;
            }
            if (!titles)
                sheet_pass_over(s->pool, table, line + 1);
        }
        preface.parted = true;
        if (!line_is_bare(s->pool, text))
            preface.title = title_from(s, line, preface.title);
    }
}

/* Whether there are wanted columns, and all are given by position. */
static bool is_by_position(const word_list *wanted)
{
    int position = 0;
    bool all = wanted->count > 0;
    for (size_t w = 0; w < wanted->count; w++)
        all = all && parse_integer(wanted->words[w], &position);
    return all;
}

/* The failure of a file without rows. */
static steklov_status refuse_as_empty(const char *path, steklov_error *error)
{
    return bad_input(STEKLOV_CAUSE_TABLE, error, "%s has no rows of numbers", path);
}

steklov_status sheet_read(memory_pool *pool, const char *path, const word_list *wanted,
                          size_t numeric, sheet *table, steklov_error *error)
{
    sheet_reader s = {pool, path, .wanted = wanted, .numeric = numeric,
                      .by_position = is_by_position(wanted)};
    TRY(text_read(pool, path, MOST_TABLE_BYTES, &s.text, error));
    remove_frames(pool, &s.text);
    find_data_lines(&s);
    *table = (sheet){.path = path, .by_position = s.by_position};
    size_t first = 0, header = find_any_header(&s, &first);
    if (header == NO_COLUMN && !s.by_position && log_read(pool, &s.text, wanted, numeric, table))
        return STEKLOV_OK;
    const word_list first_column = {(const char *[]){"1"}, 1};
    if (header == NO_COLUMN && wanted->count == 0) {
        s.wanted = &first_column;
        s.numeric = 1;
        s.by_position = true;
        header = find_any_header(&s, &first);
        if (header == NO_COLUMN)
            return refuse_as_empty(path, error);
    }
    if (header == NO_COLUMN)
        return refuse_header(&s, error);
    table->has_header = first > header;
    row_preface preface = {0};
    for (size_t line = 0; line < (table->has_header ? header : first); line++)
        if (!line_is_bare(pool, s.text.lines[line]))
            preface.title = title_from(&s, line, preface.title);
    read_rows(&s, first, preface, table);
    return table->count > 0 ? STEKLOV_OK : refuse_as_empty(path, error);
}
