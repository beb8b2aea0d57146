/* Finds a table's header, and how its cells are separated. */
#include "problem/table/sheet_reader.h"
#include "support/parse.h"

#include <string.h>

enum { MOST_LINES_BEFORE_HEADER = 10000 };

static const char separators[] = {'\t', ';', '|', ',', WIDE_GAP, ANY_GAP};

size_t next_data_line(const sheet_reader *s, size_t line)
{
    return s->next_data[line < s->text.count ? line : s->text.count];
}

void find_data_lines(sheet_reader *s)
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
             (is_row_of_numbers(&trial, below, 2) && !repeats_or_is_units(&trial.header.cells))))
            return false;
    const sheet_row row = cut_row(s, line);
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

size_t row_below(sheet_reader *s, size_t header)
{
    const size_t below = next_data_line(s, header + 1);
    const size_t first = holds_units(s, below) ? next_data_line(s, below + 1) : below;
    find_unnamed_rates(s, first);
    return is_row_of_numbers(s, first, 2) ? first : NO_COLUMN;
}

/* Without a header, rows with blank cells may come before the one that was taken for it. */
static size_t first_with_numbers(const sheet_reader *s, size_t header)
{
    sheet_reader second = *s;
    second.key[0] = s->key[s->key[1] != NO_COLUMN];
    for (size_t line = next_data_line(s, 0); line < header; line = next_data_line(s, line + 1)) {
        const sheet_row row = cut_row(s, line);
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
                if (!is_comment && is_row_of_numbers(s, line, 1))
                    *first_row = first_with_numbers(s, line);
                return line;
            }
            pool_rewind(s->pool, mark);
        }
    }
    return NO_COLUMN;
}

size_t find_any_header(sheet_reader *s, size_t *first_row)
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

steklov_status refuse_header(sheet_reader *s, steklov_error *error)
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

bool is_later_header(const sheet_reader *s, size_t line, sheet_reader *later)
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
