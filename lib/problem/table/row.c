/* Puts the cells of a line under the names of its header. */
#include "problem/table/sheet_reader.h"

#include <string.h>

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

size_t named_rates(const sheet_reader *s)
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

word_list without_dashed(memory_pool *pool, const word_list *cells, const word_list *first)
{
    word_list kept = {0};
    for (size_t k = 0; k < cells->count; k++)
        if (!is_placeholder(first->words[k]))
            words_append(pool, &kept, cells->words[k]);
    return kept;
}

sheet_row cut_row(const sheet_reader *s, size_t number)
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

bool has_number(const sheet_reader *s, const word_list *cells, size_t keys)
{
    for (size_t c = 0; c < cells->count; c++)
        if ((s->key[0] == NO_COLUMN || c == s->key[0] || (keys > 1 && c == s->key[1])) &&
            looks_numeric(s->pool, cells->words[c]))
            return true;
    return false;
}

bool any_number(memory_pool *pool, const word_list *cells)
{
    return has_number(&(sheet_reader){pool, .key = {NO_COLUMN}}, cells, 0);
}

bool is_row_of_numbers(const sheet_reader *s, size_t line, size_t keys)
{
    if (line >= s->text.count)
        return false;
    const sheet_row row = cut_row(s, line);
    return row.sure > 0 && has_number(s, &row.cells, keys);
}
