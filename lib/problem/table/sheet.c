/* Reads a table from its header on: its rows, and the text between them. */
#include "problem/table/sheet_reader.h"
#include "support/parse.h"

#include <string.h>

enum { MOST_TABLE_BYTES = 64 << 20, MOST_NOTES = 5 };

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
            sheet_row row = cut_row(s, line);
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

/* The line between the header and the first row, if it is no row of units but a damaged one: it has
 * a number other than the unit 1. Else that first row. */
static size_t first_row_or_damaged(const sheet_reader *s, size_t header, size_t first)
{
    const size_t below = next_data_line(s, header + 1);
    const word_list cells = below < first ? cut_row(s, below).cells : (word_list){0};
    for (size_t c = 0; c < cells.count; c++)
        if (looks_numeric(s->pool, cells.words[c]) && !strpbrk(cells.words[c], "[(") &&
            !same_text(cells.words[c], "1"))
            return below;
    return first;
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
    read_rows(&s, first_row_or_damaged(&s, header, first), preface, table);
    return table->count > 0 ? STEKLOV_OK : refuse_as_empty(path, error);
}
