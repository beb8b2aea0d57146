#include "support/table.h"

#include "support/parse.h"
#include "support/text.h"

#include <string.h>

static const char blanks[] = " \t";

enum { MOST_TABLE_BYTES = 1 << 30 };

/* Turns "a ""b""" into a "b" in place. Returns what follows it, or NULL if it is never closed. */
static char *unquote(char *cell)
{
    char *out = cell;
    for (char *in = cell + 1; *in; *out++ = *in++)
        if (*in == '"' && *++in != '"') {
            *out = '\0';
            return in;
        }
    return NULL;
}

bool table_split_line(memory_pool *pool, char *line, char separator, word_list *cells)
{
    const char *padding = separator == '\t' ? " " : blanks;
    for (bool more = true; more;) {
        char *cell = line + strspn(line, padding);
        const bool quoted = *cell == '"';
        char *end = quoted ? unquote(cell) : cell + strcspn(cell, (char[]){separator, '\0'});
        end = end && quoted ? end + strspn(end, padding) : end;
        if (!end || (*end != separator && *end != '\0'))
            return false;
        more = *end == separator;
        *end = '\0';
        words_append(pool, cells, trim(cell));
        line = end + 1;
    }
    return true;
}

/* Takes the names as the columns. They must differ. */
static steklov_status set_header(data_table *table, word_list names, steklov_error *error)
{
    for (size_t k = 0; k < names.count; k++)
        if (words_find(&names, names.words[k]) != k)
            return bad_input(STEKLOV_CAUSE_SYNTAX, error, "%s has two columns named '%s'",
                             table->path, names.words[k]);
    table->columns = names;
    return STEKLOV_OK;
}

/* Takes a line as a comment, the header or a row. */
static steklov_status add_line(memory_pool *pool, data_table *table, char *text, size_t line,
                               steklov_error *error)
{
    if (text[0] == '#')
        words_append(pool, &table->comments, trim(text + 1));
    if (text[0] == '#' || text[0] == '\0')
        return STEKLOV_OK;
    word_list cells = {0};
    if (!table_split_line(pool, text, ',', &cells))
        return bad_input(STEKLOV_CAUSE_SYNTAX, error,
                         "%s:%zu: a quote is not closed where its cell ends", table->path, line);
    if (table->columns.count == 0)
        return set_header(table, cells, error);
    if (cells.count != table->columns.count)
        return bad_input(STEKLOV_CAUSE_SYNTAX, error, "%s:%zu: %zu cells, but the header has %zu",
                         table->path, line, cells.count, table->columns.count);
    table->rows = pool_extend(pool, table->rows, table->row_count, sizeof *table->rows);
    table->rows[table->row_count++] = (table_row){cells.words, line};
    return STEKLOV_OK;
}

/* Fills the table from all of its lines. */
static steklov_status add_lines(memory_pool *pool, line_list text, data_table *table,
                                steklov_error *error)
{
    for (size_t k = 0; k < text.count; k++)
        TRY(add_line(pool, table, trim(text.lines[k]), k + 1, error));
    return table->row_count > 0
               ? STEKLOV_OK
               : bad_input(STEKLOV_CAUSE_SYNTAX, error, "%s has no rows", table->path);
}

steklov_status table_read(memory_pool *pool, const char *path, data_table *table,
                          steklov_error *error)
{
    line_list lines;
    *table = (data_table){.path = pool_format(pool, "%s", path)};
    TRY(text_read(pool, path, MOST_TABLE_BYTES, &lines, error));
    return add_lines(pool, lines, table, error);
}

steklov_status table_of_text(memory_pool *pool, const char *name, const char *text,
                             data_table *table, steklov_error *error)
{
    line_list lines;
    *table = (data_table){.path = pool_format(pool, "%s", name)};
    TRY(text_decode(pool, name, pool_format(pool, "%s", text), strlen(text), &lines, error));
    return add_lines(pool, lines, table, error);
}

steklov_status table_require(memory_pool *pool, const data_table *table, const char *column,
                             steklov_error *error)
{
    if (words_find(&table->columns, column) < table->columns.count)
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_SYNTAX, error, "%s has no column '%s', only: %s", table->path,
                     column, words_join(pool, &table->columns, ", "));
}

const char *table_cell(const data_table *table, size_t row, const char *column)
{
    const size_t k = words_find(&table->columns, column);
    return k < table->columns.count ? table->rows[row].cells[k] : NULL;
}

steklov_status table_number(memory_pool *pool, const data_table *table, size_t row,
                            const char *column, double *value, steklov_error *error)
{
    const char *cell = table_cell(table, row, column);
    if (!cell)
        return table_require(pool, table, column, error);
    if (!parse_number(cell, value))
        return bad_input(STEKLOV_CAUSE_SYNTAX, error, "%s:%zu: %s is '%s', not a finite number",
                         table->path, table->rows[row].line, column, cell);
    return STEKLOV_OK;
}

const char *table_note(const data_table *table, const char *key)
{
    const size_t length = strlen(key);
    for (size_t k = 0; k < table->comments.count; k++) {
        const char *comment = table->comments.words[k];
        if (strncmp(comment, key, length) == 0 && comment[length] == ':')
            return comment + length + 1 + strspn(comment + length + 1, blanks);
    }
    return NULL;
}
