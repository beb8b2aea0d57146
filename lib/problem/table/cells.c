#include "problem/table/cells.h"

#include "problem/table/numbers.h"

#include <string.h>

enum { TAB_STOP = 8 };

/* #N/A, #DIV/0!, #NAME? and their translations are cells, not comments. */
static bool is_spreadsheet_error(const char *text)
{
    const size_t length = strcspn(text, " \t;,|\"");
    if (*text != '#' || length < 3 || strchr("#0123456789", text[1]) ||
        strcspn(text, "abcdefghijklmnopqrstuvwxyz") < length)
        return false;
    return strchr("!?", text[length - 1]) || memchr(text, '/', length) ||
           strncmp(text, "#NV", length) == 0;
}

/* The bytes in the mark that starts a comment, or 0. */
static size_t comment_mark(const char *line)
{
    if (is_spreadsheet_error(line))
        return 0;
    return strncmp(line, "//", 2) == 0 ? 2 : strspn(line, "#%!");
}

/* One run of stars or of # is a rule. Several are numbers that did not fit their columns. */
static bool has_overflowed(const char *text)
{
    const size_t first = strspn(text, "*#"), gap = strspn(text + first, " \t;,|");
    return first > 1 && gap > 0 && strspn(text + first + gap, "*#") > 1 &&
           text[strspn(text, "*# \t;,|")] == '\0';
}

bool line_holds_no_data(memory_pool *pool, const char *line)
{
    const pool_mark mark = pool_here(pool);
    const char *text = trim(pool_format(pool, "%s", line));
    const bool none = !has_overflowed(text) && (comment_mark(text + (*text == '"')) > 0 ||
                                                text[strspn(text, "-=_+|:;,\"* \t")] == '\0');
    pool_rewind(pool, mark);
    return none;
}

/* The bytes in the blanks that the text starts with. */
static size_t gap_length(const char *text)
{
    size_t length = 0;
    while (blank_length(text + length))
        length += blank_length(text + length);
    return length;
}

const char *line_uncommented(memory_pool *pool, const char *line)
{
    char *copy = pool_format(pool, "%s", line), *start = copy + gap_length(copy);
    memset(start, ' ', comment_mark(start));
    return copy;
}

bool line_is_bare(memory_pool *pool, const char *line)
{
    return line_holds_no_data(pool, line) && line[strspn(line, "-=_+|:;,\"* \t#%!/")] == '\0';
}

/* The mark follows a blank, and is not the one of "run #2". */
const char *line_before_comment(memory_pool *pool, const char *line)
{
    bool quoted = false;
    for (const char *at = line + gap_length(line); *at; at++) {
        quoted = quoted != (*at == '"');
        if (!quoted && (*at == ' ' || *at == '\t') && at[1] == '#' &&
            strspn(at + 2, "#0123456789") == 0 && !is_spreadsheet_error(at + 1))
            return pool_format(pool, "%.*s", (int)(at - line), line);
    }
    return line;
}

/* Moves *seen to `at`, and *column with it. UTF-8's later bytes take no room. */
static size_t column_at(const char *at, const char **seen, size_t *column)
{
    for (; *seen < at; ++*seen)
        *column += **seen == '\t' ? TAB_STOP - *column % TAB_STOP
                                  : ((unsigned char)**seen & 0xC0U) != 0x80;
    return *column;
}

/* The cells between blanks; with `wide`, a single space is part of its cell. */
static cut_line cut_at_gaps(memory_pool *pool, const char *line, bool wide)
{
    cut_line cut = {0};
    const char *seen = line;
    size_t column = 0;
    for (const char *at = line + gap_length(line); *at; at += gap_length(at)) {
        const char *start = at, *close = *at == '"' ? strchr(at + 1, '"') : NULL;
        at = close ? close + 1 : at;
        while (!close && *at &&
               (gap_length(at) == 0 || (wide && *at == ' ' && gap_length(at) == 1 && at[1])))
            at++;
        cut.from = pool_extend(pool, cut.from, cut.cells.count, sizeof *cut.from);
        cut.to = pool_extend(pool, cut.to, cut.cells.count, sizeof *cut.to);
        cut.from[cut.cells.count] = column_at(start, &seen, &column);
        cut.to[cut.cells.count] = column_at(at, &seen, &column);
        words_append(pool, &cut.cells,
                     pool_format(pool, "%.*s", (int)(at - start) - (close ? 2 : 0),
                                 start + (close != NULL)));
    }
    return cut;
}

/* Whether a cell is two numbers with one space between, rather than one such as 1 024. */
static bool joins_numbers(memory_pool *pool, const word_list *cells)
{
    for (size_t c = 0; c < cells->count; c++) {
        const char *cell = cells->words[c], *space = strchr(cell, ' ');
        if (space && looks_numeric(pool, space + 1) && !looks_numeric(pool, cell) &&
            looks_numeric(pool, pool_format(pool, "%.*s", (int)(space - cell), cell)))
            return true;
    }
    return false;
}

cut_line line_cut(memory_pool *pool, const char *line, char separator)
{
    cut_line cut = {0};
    if (is_aligned(separator)) {
        cut = cut_at_gaps(pool, line, separator == WIDE_GAP);
        return joins_numbers(pool, &cut.cells) ? cut_at_gaps(pool, line, false) : cut;
    }
    if (!table_split_line(pool, pool_format(pool, "%s", line), separator, &cut.cells))
        cut.cells.count = 0;
    return cut;
}
