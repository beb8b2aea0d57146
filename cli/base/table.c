#include "base/table.h"

#include "support/parse.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char blanks[] = " \t\r\n";

/* Turns "a ""b""" into a "b" in place. Returns what follows it, or NULL if it is never closed. */
static char *unquote(char *cell)
{
    char *out = cell;
    for (char *in = cell + 1; *in; *out++ = *in++)
        if (*in == '"' && *++in != '"') {
            *out = '\0';
            return in + strspn(in, blanks);
        }
    return NULL;
}

/* Cuts the line into cells in place. False if a quote is out of place. */
static bool split_cells(memory_pool *pool, char *line, word_list *cells)
{
    for (bool more = true; more;) {
        char *cell = line + strspn(line, blanks);
        const bool quoted = *cell == '"';
        char *end = quoted ? unquote(cell) : cell + strcspn(cell, ",");
        if (!end || (*end != ',' && *end != '\0'))
            return false;
        more = *end == ',';
        *end = '\0';
        words_append(pool, cells, quoted ? cell : trim(cell));
        line = end + 1;
    }
    return true;
}

static exit_code set_header(data_table *table, word_list names, steklov_error *error)
{
    for (size_t k = 0; k < names.count; k++)
        if (words_find(&names, names.words[k]) != k)
            return fail_with(EXIT_BAD_USAGE, error, "%s has two columns named '%s'", table->path,
                             names.words[k]);
    table->columns = names;
    return EXIT_DONE;
}

static exit_code add_line(memory_pool *pool, data_table *table, char *text, size_t line,
                          steklov_error *error)
{
    if (text[0] == '#')
        words_append(pool, &table->comments, trim(text + 1));
    if (text[0] == '#' || text[0] == '\0')
        return EXIT_DONE;
    word_list cells = {0};
    if (!split_cells(pool, text, &cells))
        return fail_with(EXIT_BAD_USAGE, error, "%s:%zu: a quote is not closed where its cell ends",
                         table->path, line);
    if (table->columns.count == 0)
        return set_header(table, cells, error);
    if (cells.count != table->columns.count)
        return fail_with(EXIT_BAD_USAGE, error, "%s:%zu: %zu cells, but the header has %zu",
                         table->path, line, cells.count, table->columns.count);
    table->rows = pool_extend(pool, table->rows, table->row_count, sizeof *table->rows);
    table->rows[table->row_count++] = (table_row){cells.words, line};
    return EXIT_DONE;
}

static exit_code read_lines(memory_pool *pool, FILE *file, data_table *table, steklov_error *error)
{
    exit_code code = EXIT_DONE;
    char *text = NULL;
    size_t capacity = 0;
    for (size_t line = 1; code == EXIT_DONE; line++) {
        const ssize_t length = getline(&text, &capacity, file);
        if (length < 0)
            break;
        if (strlen(text) != (size_t)length)
            code = fail_with(EXIT_BAD_USAGE, error, "%s:%zu: not plain text", table->path, line);
        else
            code = add_line(pool, table, pool_format(pool, "%s", trim(text)), line, error);
    }
    if (code == EXIT_DONE && !feof(file))
        code = fail_on_file(error, "read", table->path);
    free(text);
    return code;
}

exit_code table_read(memory_pool *pool, const char *path, data_table *table, steklov_error *error)
{
    *table = (data_table){.path = pool_format(pool, "%s", path)};
    FILE *file = fopen(path, "r");
    if (!file)
        return fail_on_file(error, "read", path);
    const exit_code code = read_lines(pool, file, table, error);
    fclose(file);
    if (code == EXIT_DONE && table->row_count == 0)
        return fail_with(EXIT_BAD_USAGE, error, "%s has no rows", path);
    return code;
}

exit_code table_require(memory_pool *pool, const data_table *table, const char *column,
                        steklov_error *error)
{
    if (words_find(&table->columns, column) < table->columns.count)
        return EXIT_DONE;
    return fail_with(EXIT_BAD_USAGE, error, "%s has no column '%s', only: %s", table->path, column,
                     words_join(pool, &table->columns, ", "));
}

const char *table_cell(const data_table *table, size_t row, const char *column)
{
    const size_t k = words_find(&table->columns, column);
    return k < table->columns.count ? table->rows[row].cells[k] : NULL;
}

exit_code table_number(memory_pool *pool, const data_table *table, size_t row, const char *column,
                       double *value, steklov_error *error)
{
    const char *cell = table_cell(table, row, column);
    if (!cell)
        return table_require(pool, table, column, error);
    if (!parse_number(cell, value))
        return fail_with(EXIT_BAD_USAGE, error, "%s:%zu: %s is '%s', not a finite number",
                         table->path, table->rows[row].line, column, cell);
    return EXIT_DONE;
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
