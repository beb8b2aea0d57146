/* Numbers as tables spell them: 1.0D-05, 0,25, 1/64, 2^-6, 1.3(-4), 1,024. */
#include "order/sheet.h"
#include "support/tokens.h"

#include <math.h>
#include <steklov/problem.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The cell as a formula of constants: `group` goes, a comma becomes a point, and so on. */
static const char *as_formula(memory_pool *pool, const char *cell, char group)
{
    char *text = pool_array(pool, strlen(cell) + 1, sizeof "/100"), *end = text;
    for (const char *at = cell + (*cell == '\''); *at; at++) {
        const size_t spacer = *at == '\'' || *at == '_'       ? 1
                              : strncmp(at, "\u2019", 3) == 0 ? 3
                                                              : blank_length(at);
        const bool after_digit = at > cell && is_digit(at[-1]);
        if (spacer && after_digit && strspn(at + spacer, DIGITS) == 3) {
            at += spacer - 1;
        } else if (*at == '%') {
            end = stpcpy(end, "/100");
        } else if (*at == '(' && after_digit && at[strlen(at) - 1] == ')' &&
                   !is_digit(at[1])) { /* 1.3(-4) */
            *end++ = 'e';
            *stpcpy(end, at + 1) = '\0';
            end[strlen(end) - 1] = '\0';
            break;
        } else if (*at != group) {
            const bool bare_exponent = after_digit && (*at == '-' || *at == '+') &&
                                       strlen(at + 1) == 3 && strspn(at + 1, DIGITS) == 3 &&
                                       strchr(cell, '.'); /* Fortran's 0.1-100 */
            end = stpcpy(end, bare_exponent ? "e" : "");
            *end++ = (char)(*at == ',' ? '.' : *at == 'x' || *at == 'X' ? '*' : *at);
        }
    }
    return text;
}

/* Only products, quotients and powers: 2024-01-05 and 10-3 are no numbers. */
static bool has_sum(const char *text)
{
    bool after_value = false;
    for (token word = token_read(text); word.kind != TOKEN_END; word = token_read(word.end)) {
        if (after_value && (word.kind == '+' || word.kind == '-'))
            return true;
        after_value = word.kind == TOKEN_NUMBER || word.kind == TOKEN_NAME || word.kind == ')';
    }
    return false;
}

/* The cells along one side of a grid, written as 16x16 or 16x16x16, or as 16 to the power
 * `as_power`. NaN if the sides differ, and 0 if the text is no grid. */
static double grid_side(const char *text, double as_power)
{
    const token side = token_read(text);
    token sign = token_read(side.end), next = token_read(sign.end);
    if (side.kind != TOKEN_NUMBER)
        return 0;
    if (sign.kind == TOKEN_RAISED || sign.kind == '^') {
        const token power = sign.kind == '^' ? next : sign;
        return as_power > 0 && power.value == as_power && !*power.end ? side.value : 0;
    }
    bool equal = true;
    for (; sign.kind == '*' && next.kind == TOKEN_NUMBER; next = token_read(sign.end)) {
        equal = equal && next.value == side.value;
        sign = token_read(next.end);
        if (sign.kind == TOKEN_END)
            return equal ? side.value : NAN;
    }
    return 0;
}

/* *value = the number that the cell spells, or NaN. False if it spells none. */
static bool read_cell(memory_pool *pool, const char *cell, char group, double *value)
{
    const pool_mark mark = pool_here(pool);
    *value = NAN;
    const char *text = as_formula(pool, cell, group);
    const bool read = !has_sum(text) && steklov_constant(text, value, NULL) == STEKLOV_OK;
    pool_rewind(pool, mark);
    return read;
}

bool looks_numeric(memory_pool *pool, const char *cell)
{
    const char *word = cell + strspn(cell, "+-");
    double value = 0;
    return !strncmp(word, "**", 2) || !strncmp(word, "##", 2) || !strncasecmp(word, "nan", 3) ||
           !strcasecmp(word, "inf") || !strcasecmp(word, "infinity") ||
           read_cell(pool, cell, '\0', &value) || read_cell(pool, cell, ',', &value) ||
           read_cell(pool, cell, '.', &value);
}

/* Whether the mark could separate thousands here: 1,024 or 12,345,678.5, but not 0,125 or 1,5. */
static bool could_group(const char *cell, char mark)
{
    const size_t leading = strspn(cell, DIGITS);
    const char *at = cell + leading;
    while (*at == mark && strspn(at + 1, DIGITS) == 3)
        at += 4;
    return leading >= 1 && leading <= 3 && cell[0] != '0' && at > cell + leading &&
           (!*at || (*at == '.' + ',' - mark));
}

/* *group = the mark that separates thousands in the column, or 0. A column in which it could as
 * well be the decimal mark is refused, unless both readings give the same ratios. */
static steklov_status find_grouping(const data_table *table, size_t column, bool whole, char *group,
                                    steklov_error *error)
{
    *group = '\0';
    for (const char *mark = ",."; *mark; mark++) {
        size_t holding = 0, grouped = 0, example = 0;
        bool certain = whole, other_mark = false;
        for (size_t row = 0; row < table->row_count; row++) {
            const char *cell = table->rows[row].cells[column];
            const bool has_other = strchr(cell, '.' + ',' - *mark) != NULL;
            holding += strchr(cell, *mark) != NULL;
            other_mark = other_mark || has_other;
            if (could_group(cell, *mark)) {
                grouped++;
                example = row;
                certain = certain || has_other || strchr(cell, *mark) != strrchr(cell, *mark);
            }
        }
        if (grouped == 0 || grouped < holding)
            continue;
        if (certain)
            *group = *mark;
        else if (grouped < table->row_count && (*mark == ',' || other_mark))
            return bad_usage(error,
                             "%s:%zu: in '%s' the '%c' may be a decimal mark or separate "
                             "thousands; write the number without it",
                             table->path, table->rows[example].line,
                             table->rows[example].cells[column], *mark);
    }
    return STEKLOV_OK;
}

/* 2 or 3 if every cell is a number to that power; else 0, as for 2^2, 2^3, 2^4. */
static double common_power(memory_pool *pool, const data_table *table, size_t column)
{
    for (int power = 2; power <= 3; power++) {
        size_t row = 0;
        while (row < table->row_count &&
               grid_side(as_formula(pool, table->rows[row].cells[column], '\0'), power) > 0)
            row++;
        if (row == table->row_count)
            return power;
    }
    return 0;
}

steklov_status column_numbers(memory_pool *pool, const data_table *table, size_t column, bool whole,
                              double *values, steklov_error *error)
{
    char group = '\0';
    TRY(find_grouping(table, column, whole, &group, error));
    const double power = whole ? common_power(pool, table, column) : 0;
    for (size_t row = 0; row < table->row_count; row++) {
        const char *cell = table->rows[row].cells[column];
        values[row] = grid_side(as_formula(pool, cell, group), power);
        if (values[row] != 0 && !(whole && values[row] > 0))
            return bad_usage(error,
                             "%s:%zu: %s is '%.60s', a grid; --count takes one whose sides are "
                             "equal, or else give the cells along one side",
                             table->path, table->rows[row].line, table->columns.words[column],
                             cell);
        if (values[row] == 0 && !read_cell(pool, cell, group, &values[row]))
            return bad_usage(
                error,
                "%s:%zu: %s is '%.60s', not a finite number; mend the row, or put # before it",
                table->path, table->rows[row].line, table->columns.words[column], cell);
    }
    return STEKLOV_OK;
}
