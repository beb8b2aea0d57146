/* The user's own Runge-Kutta pair, from a CSV file with one entry a row: part, i, j and value. */
#include "problem/file/reader.h"

#include "support/parse.h"
#include "support/table.h"

#include <math.h>

enum { MOST_STAGES = STEKLOV_MOST_TABLEAU_STAGES };

enum { PART, ROW, COLUMN, VALUE, METHOD, COLUMNS };
static const char *const column_names[COLUMNS] = {"part", "i", "j", "value", "method"};

enum { A_IMPLICIT, A_EXPLICIT, B, B_EXPLICIT, B_EMBEDDED, C, PARTS };
static const char *const part_names[PARTS] = {"a_implicit", "a_explicit", "b",
                                              "b_explicit", "b_embedded", "c"};

typedef struct {
    double value;
    size_t line; /* 0 if the file does not list it */
} pair_entry;

typedef struct {
    problem_reader *reader;
    own_pair *pair;
    char separator;          /* 0 until the header has been seen */
    size_t cell_of[COLUMNS]; /* counted from 1; 0 if there is no such column */
    size_t cell_count;
    bool has_part[PARTS];
    pair_entry entries[PARTS][MOST_STAGES][MOST_STAGES];
} pair_reader;

/* Where the word is among the names, in any letter case; or their count. */
static size_t place_among(const char *const *names, size_t count, const char *word)
{
    size_t k = 0;
    while (k < count && !is_word(word, names[k]))
        k++;
    return k;
}

/* The line's cells; none if it is a comment or empty, as a spreadsheet may have saved those. */
static word_list cells_of(memory_pool *pool, const char *line, char separator)
{
    word_list cells = {0};
    if (!table_split_line(pool, pool_format(pool, "%s", line), separator, &cells))
        words_append(pool, &cells, line);
    const bool is_empty = !*words_join(pool, &cells, "");
    return is_empty || cells.words[0][0] == '#' || strncmp(line, "sep=", 4) == 0 ? (word_list){0}
                                                                                 : cells;
}

/* Takes the line as the header, with the separator that gives it the columns. */
static steklov_status read_header(pair_reader *p, source_place line, steklov_error *error)
{
    for (const char *separator = ",;\t"; *separator; separator++) {
        const word_list cells = cells_of(p->reader->pool, line.at, *separator);
        if (cells.count == 0)
            return STEKLOV_OK;
        for (size_t c = 0; c < COLUMNS; c++)
            p->cell_of[c] =
                (place_among(cells.words, cells.count, column_names[c]) + 1) % (cells.count + 1);
        if (p->cell_of[PART] && p->cell_of[ROW] && p->cell_of[COLUMN] && p->cell_of[VALUE]) {
            p->separator = *separator;
            p->cell_count = cells.count;
            return STEKLOV_OK;
        }
    }
    return fail_at(line, STEKLOV_CAUSE_SYNTAX, error,
                   "a pair's file starts with the header method,part,i,j,value");
}

/* *index = a cell that counts the stages from 1, less 1. */
static steklov_status read_index(source_place line, const char *name, const char *cell,
                                 size_t *index, steklov_error *error)
{
    double value = 0;
    if (!parse_number(cell, &value) || value != round(value) || value < 1 || value > MOST_STAGES)
        return fail_at(line, STEKLOV_CAUSE_VALUE, error,
                       "%s is '%.20s'; it counts the stages, from 1 to at most %d", name, cell,
                       MOST_STAGES);
    *index = (size_t)value - 1;
    return STEKLOV_OK;
}

/* *value = the cell: a number with either decimal mark, or a real formula such as 1 - sqrt(2)/2. */
static steklov_status read_value(problem_reader *r, source_place line, const char *cell,
                                 double *value, steklov_error *error)
{
    if (parse_number(text_replaced(r->pool, cell, ",", "."), value))
        return STEKLOV_OK;
    const source_place place = {line.origin, line.line, cell, cell};
    formula_list constants;
    TRY(read_constants(r, place, &constants, error));
    *value = creal(constants.items[0]->number);
    return constants.count == 1
               ? STEKLOV_OK
               : fail_at(place, STEKLOV_CAUSE_SYNTAX, error, "expected one number");
}

/* Reads one line after the header. */
static steklov_status read_row(pair_reader *p, source_place line, steklov_error *error)
{
    const word_list cells = cells_of(p->reader->pool, line.at, p->separator);
    if (cells.count == 0)
        return STEKLOV_OK;
    if (cells.count != p->cell_count)
        return fail_at(line, STEKLOV_CAUSE_SYNTAX, error, "%zu cells, but the header has %zu",
                       cells.count, p->cell_count);
    const char *cell[COLUMNS];
    for (size_t c = 0; c < COLUMNS; c++)
        cell[c] = p->cell_of[c] ? cells.words[p->cell_of[c] - 1] : "";
    if (*p->pair->name && *cell[METHOD] && !same_text(p->pair->name, cell[METHOD]))
        return fail_at(
            line, STEKLOV_CAUSE_CONFLICT, error,
            "'%.60s' follows '%.60s', but a file holds one pair: delete the others' rows",
            cell[METHOD], p->pair->name);
    p->pair->name = *cell[METHOD] ? cell[METHOD] : p->pair->name;

    const size_t part = place_among(part_names, PARTS, cell[PART]);
    size_t i = 0, j = 0;
    if (part == PARTS)
        return fail_at(
            line, STEKLOV_CAUSE_NAME, error,
            "unknown part '%.60s'; there are: a_implicit, a_explicit, b, b_explicit, b_embedded, c",
            cell[PART]);
    TRY(read_index(line, "i", cell[ROW], &i, error));
    if (part <= A_EXPLICIT)
        TRY(read_index(line, "j", cell[COLUMN], &j, error));
    else if (*cell[COLUMN])
        return fail_at(line, STEKLOV_CAUSE_SYNTAX, error, "%s has one index, so leave j empty",
                       part_names[part]);
    pair_entry *entry = &p->entries[part][i][j];
    if (entry->line)
        return fail_at(line, STEKLOV_CAUSE_CONFLICT, error,
                       "this entry is given twice, first on line %zu", entry->line);
    entry->line = line.line;
    p->has_part[part] = true;
    steklov_tableau *tableau = &p->pair->tableau;
    tableau->stages =
        tableau->stages > i && tableau->stages > j ? tableau->stages : 1 + (i > j ? i : j);
    return read_value(p->reader, line, cell[VALUE], &entry->value, error);
}

/* One part as the solver library takes it, or NULL; its numbers are also added to `digits`. */
static const double *part_array(const pair_reader *p, size_t part, word_list *digits)
{
    memory_pool *pool = p->reader->pool;
    const size_t rows = p->pair->tableau.stages, columns = part <= A_EXPLICIT ? rows : 1;
    if (!p->has_part[part])
        return NULL;
    double *values = pool_array(pool, rows * columns, sizeof *values);
    words_append(pool, digits, part_names[part]);
    for (size_t k = 0; k < rows * columns; k++) {
        values[k] = p->entries[part][k / columns][k % columns].value;
        words_add(pool, digits, "%.17g", values[k]);
    }
    return values;
}

/* Makes the pair's tableau from the entries, and checks it. */
static steklov_status check_entries(const pair_reader *p, steklov_error *error)
{
    own_pair *pair = p->pair;
    steklov_tableau *tableau = &pair->tableau;
    const double **parts[PARTS] = {&tableau->a_implicit, &tableau->a_explicit, &tableau->b,
                                   &tableau->b_explicit, &tableau->b_embedded, &tableau->c};
    word_list digits = {0};
    for (size_t part = 0; part < PARTS; part++)
        *parts[part] = part_array(p, part, &digits);
    pair->digits = words_join(p->reader->pool, &digits, " ");
    const steklov_status status = steklov_tableau_check(tableau, &pair->report, error);
    if (status != STEKLOV_OK)
        explain(error, steklov_error_cause(error), "%s: %s", pair->path, error->message);
    return status;
}

steklov_status read_pair(problem_reader *r, const document_entry *entry, own_pair *pair,
                         steklov_error *error)
{
    const char *path = path_in(r, entry);
    *pair = (own_pair){.name = "",
                       .path = text_printable(r->pool, path),
                       .tableau.size = sizeof pair->tableau,
                       .report.size = sizeof pair->report};
    if (!is_plain_file(path))
        return fail_at(entry->value, STEKLOV_CAUSE_FILE, error,
                       "method is ark, radau, gauss or a CSV file that holds a pair, and there is "
                       "no file '%.200s'",
                       pair->path);
    line_list text;
    TRY(text_read(r->pool, path, MOST_FILE_BYTES, &text, error));
    pair_reader *p = pool_array(r->pool, 1, sizeof *p);
    p->reader = r;
    p->pair = pair;
    for (size_t k = 0; k < text.count; k++) {
        const source_place line = {pair->path, k + 1, text.lines[k], text.lines[k]};
        TRY(p->separator ? read_row(p, line, error) : read_header(p, line, error));
    }
    pair->name = text_printable(r->pool, pair->name);
    return check_entries(p, error);
}
