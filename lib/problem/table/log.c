/* A log as a table: each NAME = VALUE or NAME: VALUE is a cell, and a row ends where one of its
 * names comes again. */
#include "problem/table/sheet.h"

#include <string.h>

enum { MOST_NAMES = 256 };

typedef struct {
    size_t name, line;
    const char *value;
    bool parted; /* an empty line stands before it */
} log_entry;

typedef struct {
    memory_pool *pool;
    const word_list *wanted;
    size_t numeric; /* the first so many are the size, and any errors that were named */
    word_list names;
    size_t count;
    log_entry *entries;
} log_text;

/* The first of the signs that stands outside brackets; or the text's end. */
static const char *outside_brackets(const char *text, const char *signs)
{
    for (int depth = 0; *text && (depth > 0 || !strchr(signs, *text)); text++)
        depth += (strchr("([{", *text) != NULL) - (depth > 0 && strchr(")]}", *text));
    return text;
}

/* A value ends at a blank or a semicolon, and at a comma or a colon that no digit follows. */
static size_t value_length(const char *text)
{
    size_t length = strcspn(text, " \t;,:");
    while (text[length] && strchr(",:", text[length]) && text[length + 1] >= '0' &&
           text[length + 1] <= '9')
        length += 1 + strcspn(text + length + 1, " \t;,:");
    return length;
}

/* The wanted size, if the name ends in it as "solving for N" does; else the name. */
static const char *size_or_name(const log_text *log, const char *name)
{
    const char *space = strrchr(name, ' ');
    const bool is_size = space && log->numeric > 0 && same_text(space + 1, log->wanted->words[0]) &&
                         kind_of_name(space + 1) != NAMES_AN_ERROR &&
                         kind_of_name(name) != NAMES_AN_ERROR;
    return is_size ? space + 1 : name;
}

/* Adds the entry, whose name is the last clause of the text before its sign. */
static void add_entry(log_text *log, char *before, log_entry entry)
{
    for (const char *comma; *(comma = outside_brackets(before, ",;"));)
        before += comma - before + 1;
    char *clause = trim(before);
    while (*clause == '[' && strstr(clause, "] ")) /* a time, or a rank */
        clause = trim(strstr(clause, "] ") + 2);
    if (strncmp(clause, "| ", 2) == 0)
        clause = trim(clause + 2);
    const char *name = size_or_name(log, clause);
    entry.name = words_find(&log->names, name);
    const bool is_new = entry.name == log->names.count;

    if (!*name || (is_new && words_find(log->wanted, name) == log->wanted->count &&
                   (log->names.count >= MOST_NAMES || kind_of_name(name) == NAMES_A_RATE)))
        return;
    if (is_new)
        words_append(log->pool, &log->names, name);
    log->entries = pool_extend(log->pool, log->entries, log->count, sizeof entry);
    log->entries[log->count++] = entry;
}

/* Adds the line's entries. A colon without a number, as in "Run 3: N = 8", only ends a prefix. */
static void add_line(log_text *log, const char *at, size_t line, bool parted)
{
    for (const char *sign; *(sign = outside_brackets(at, "=:"));) {
        char *before = pool_format(log->pool, "%.*s", (int)(sign - at), at);
        at = sign + 1 + strspn(sign + 1, "= \t");
        const char *value = pool_format(log->pool, "%.*s", (int)value_length(at), at);
        if (*sign == ':' && !looks_numeric(log->pool, value) && *outside_brackets(at, "=:"))
            continue;
        if (*value)
            add_entry(log, before, (log_entry){0, line, value, parted});
        parted = false;
        at += strlen(value);
    }
}

typedef enum { OF_EACH_ROW, OF_A_STUDY, OF_NO_ROW } name_use;

/* There are as many rows as the commonest of the size and the errors has values. A name with half
 * as many or fewer holds for the rows after it. One with more, such as an iteration's residual, is
 * left out unless it is wanted. */
static name_use *uses_of_names(const log_text *log)
{
    size_t *counts = pool_array(log->pool, log->names.count, sizeof *counts), rows = 0, most = 0;
    for (size_t k = 0; k < log->count; k++)
        counts[log->entries[k].name]++;
    for (size_t n = 0; n < log->names.count; n++) {
        bool leads = log->numeric < 2 && kind_of_name(log->names.words[n]) == NAMES_AN_ERROR;
        for (size_t w = 0; w < log->numeric; w++)
            leads = leads || column_named(&log->names, log->wanted->words[w], 0) == n;
        rows = leads && counts[n] > rows ? counts[n] : rows;
        most = counts[n] > most ? counts[n] : most;
    }
    rows = rows > 0 ? rows : most;
    name_use *uses = pool_array(log->pool, log->names.count, sizeof *uses);
    for (size_t n = 0; n < log->names.count; n++)
        if (2 * counts[n] <= rows && kind_of_name(log->names.words[n]) != NAMES_AN_ERROR)
            uses[n] = OF_A_STUDY;
        else if (counts[n] > rows)
            uses[n] = OF_NO_ROW;
    for (size_t w = 0; w < log->wanted->count; w++) {
        name_use *use = &uses[column_named(&log->names, log->wanted->words[w], 0)];
        *use = *use == OF_NO_ROW ? OF_EACH_ROW : *use;
    }
    return uses;
}

/* Makes rows of the entries. */
static void gather_rows(const log_text *log, sheet *table)
{
    const size_t columns = log->names.count;
    const name_use *uses = uses_of_names(log);
    word_list *names = memcpy(pool_array(log->pool, 1, sizeof *names), &log->names, sizeof *names);
    const char **standing = pool_array(log->pool, columns, sizeof *standing), **cells = NULL;
    for (size_t c = 0; c < columns; c++)
        standing[c] = "";
    bool parted = false;
    for (const log_entry *e = log->entries; e < log->entries + log->count; e++) {
        parted = parted || e->parted;
        if (uses[e->name] == OF_A_STUDY)
            standing[e->name] = e->value;
        if (uses[e->name] != OF_EACH_ROW)
            continue;
        if (!cells || cells[e->name][0]) {
            cells = memcpy(pool_array(log->pool, columns, sizeof *cells), standing,
                           columns * sizeof *cells);
            table->rows = pool_extend(log->pool, table->rows, table->count, sizeof *table->rows);
            table->rows[table->count++] =
                (sheet_row){names, {cells, columns}, columns, e->line, {.parted = parted}};
        }
        cells[e->name] = e->value;
        parted = false;
    }
}

bool log_read(memory_pool *pool, const line_list *text, const word_list *wanted, size_t numeric,
              sheet *table)
{
    log_text log = {pool, wanted, numeric, {0}, 0, NULL};
    bool parted = false;
    for (size_t k = 0; k < text->count; k++) {
        const size_t before = log.count;
        if (text->lines[k][strspn(text->lines[k], " \t")] != '#')
            add_line(&log, text->lines[k], k + 1, parted);
        parted = log.count == before;
    }
    for (size_t w = 0; w < wanted->count; w++)
        if (column_named(&log.names, wanted->words[w], 0) == NO_COLUMN)
            return false;
    sheet found = {table->path, .has_header = true};
    if (log.count > 0)
        gather_rows(&log, &found);
    if (found.count < 2)
        return false;
    *table = found;
    return true;
}
