#include "problem/table/numbers.h"

#include "problem/formula/parse.h"
#include "support/parse.h"
#include "support/text.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";

/* In any locale. */
static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

bool split_complex(memory_pool *pool, const char *cell, const char *parts[2])
{
    if (!strpbrk(cell, "ij("))
        return false;
    const char *text = text_replaced(pool, cell + (*cell == '('), " ", "");
    char *middle = NULL, *end = NULL;
    (void)strtod(text, &middle);
    const bool is_pair = *cell == '(' && *middle == ',';
    const char *second = *middle == 'i' || *middle == 'j' ? text : middle + is_pair;
    (void)strtod(second, &end);
    const char *rest = end + !is_pair;
    if (middle == text || end == second || (!is_pair && *end != 'i' && *end != 'j') ||
        rest[strspn(rest, "m)")])
        return false;
    parts[0] = second == text ? "0" : pool_format(pool, "%.*s", (int)(middle - text), text);
    parts[1] = pool_format(pool, "%.*s", (int)(end - second), second);
    return true;
}

/* The cell without an imaginary part of 0, and without a rate in brackets as in 6.1e-2 (1.98). */
static const char *number_in(memory_pool *pool, const char *cell)
{
    const char *parts[2], *bracket = strrchr(cell, '(');
    double imaginary = 1;
    if (split_complex(pool, cell, parts) && parse_number(parts[1], &imaginary) && imaginary == 0)
        return parts[0];
    const bool has_rate = bracket && bracket > cell && strchr("0123456789 ", bracket[-1]) &&
                          (strchr(bracket, '.') || is_placeholder(bracket)) &&
                          same_text(bracket + 1 + strspn(bracket + 1, "0123456789.-"), ")");
    return has_rate ? trim(pool_format(pool, "%.*s", (int)(bracket - cell), cell)) : cell;
}

/* The cell as a formula of constants: `group` goes, a comma becomes a point, and so on. */
static const char *as_formula(memory_pool *pool, const char *cell, char group)
{
    cell = number_in(pool, cell);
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

/* Whether the text has only numbers, pi and calls, in products, quotients and powers: 2024-01-05
 * and 10-3 are no numbers. That also spares most words the parser. */
static bool could_be_number(const char *text)
{
    bool after_value = false;
    for (token word = token_read(text); word.kind != TOKEN_END; word = token_read(word.end)) {
        const bool is_pi = word.end - word.start == 2 &&
                           (!strncasecmp(word.start, "pi", 2) || !strncmp(word.start, "\u03c0", 2));
        const bool is_value = word.kind == TOKEN_NUMBER || word.kind == TOKEN_NAME;
        if (word.kind == TOKEN_STRAY ||
            (word.kind == TOKEN_NAME && !is_pi && token_read(word.end).kind != '(') ||
            (after_value && (is_value || word.kind == '+' || word.kind == '-')))
            return false;
        after_value = is_value || word.kind == ')';
    }
    return after_value || strpbrk(text, DIGITS);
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
    if (group != '.' && parse_number(cell, value))
        return true;
    const pool_mark mark = pool_here(pool);
    steklov_error unread;
    *value = NAN;
    const char *text = as_formula(pool, cell, group);
    const bool read =
        could_be_number(text) && formula_constant(pool, text, value, &unread) == STEKLOV_OK;
    pool_rewind(pool, mark);
    return read;
}

bool is_not_finite(const char *cell)
{
    const char *word = cell + strspn(cell, "+-");
    return !strncmp(word, "**", 2) || !strncmp(word, "##", 2) || !strncasecmp(word, "nan", 3) ||
           !strcasecmp(word, "inf") || !strcasecmp(word, "infinity");
}

bool looks_numeric(memory_pool *pool, const char *cell)
{
    double value = 0;
    return is_not_finite(cell) || read_cell(pool, cell, '\0', &value) ||
           (strchr(cell, ',') && read_cell(pool, cell, ',', &value)) ||
           (strchr(cell, '.') && read_cell(pool, cell, '.', &value));
}

bool is_placeholder(const char *cell)
{
    return cell[strspn(cell, "(-)")] == '\0' || same_text(cell, "\u2013") ||
           same_text(cell, "\u2014");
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

/* Sets the number's digits from its text, unless that is a fraction or a power, which is exact. */
static void count_digits(const char *text, printed_number *number)
{
    const char *first = text + strcspn(text, ".0123456789");
    const size_t whole = strspn(first, DIGITS), point = first[whole] == '.';
    const size_t decimals = point ? strspn(first + whole + 1, DIGITS) : 0;
    const char *rest = first + whole + point + decimals, *leading = first + strspn(first, "0.");
    if (*rest == '^' || (*rest == '/' && !same_text(rest, "/100")))
        return;
    if (number->value == 0) {
        number->place = *rest ? 0 : pow(10, -(double)decimals);
        return;
    }
    number->digits = (int)(rest - leading) - (point && leading <= first + whole);
    number->place = pow(10, floor(log10(fabs(number->value)) + 1e-12) - number->digits + 1);
}

steklov_status column_numbers(memory_pool *pool, const data_table *table, size_t column,
                              column_content content, printed_number *numbers, steklov_error *error)
{
    char group = '\0';
    const bool counts = content == COUNTS_A_SIDE || content == TOTALS;
    TRY(find_grouping(table, column, counts, &group, error));
    const double power = content == COUNTS_A_SIDE ? common_power(pool, table, column) : 0;
    for (size_t row = 0; row < table->row_count; row++) {
        const pool_mark mark = pool_here(pool);
        const char *cell = table->rows[row].cells[column], *text = as_formula(pool, cell, group);
        printed_number *number = &numbers[row];
        *number = (printed_number){content == TOTALS ? 0 : grid_side(text, power), 0, 0};
        if (number->value != 0 && !(content == COUNTS_A_SIDE && number->value > 0))
            return bad_usage(error,
                             "%s:%zu: %s is '%.60s', a grid; --count takes one whose sides are "
                             "equal, or with --dimension any",
                             table->path, table->rows[row].line, table->columns.words[column],
                             cell);
        if (number->value == 0 && !read_cell(pool, cell, group, &number->value))
            return bad_input(STEKLOV_CAUSE_VALUE, error,
                             "%s:%zu: %s is '%.60s', not a finite number", table->path,
                             table->rows[row].line, table->columns.words[column], cell);
        if (content == SIGNED_VALUES && *text == '(' &&
            strchr(text, ')') == text + strlen(text) - 1)
            return bad_input(STEKLOV_CAUSE_VALUE, error,
                             "%s:%zu: %s is '%.60s', which may be negative; write it with its sign",
                             table->path, table->rows[row].line, table->columns.words[column],
                             cell);
        if (!counts)
            count_digits(text, number);
        pool_rewind(pool, mark);
    }
    return STEKLOV_OK;
}

void find_rounding_units(size_t count, printed_number *numbers)
{
    double least_place = INFINITY;
    int most_digits = 0;
    for (const printed_number *n = numbers; n < numbers + count; n++) {
        least_place = n->place > 0 ? fmin(least_place, n->place) : least_place;
        most_digits = n->digits > most_digits ? n->digits : most_digits;
    }
    for (printed_number *n = numbers; n < numbers + count; n++)
        if (n->place > 0)
            n->place =
                fmax(least_place, n->digits ? n->place * pow(10, n->digits - most_digits) : 0);
}
