#include "check/selection.h"

#include "support/parse.h"

#include <math.h>
#include <string.h>

/* Keys such as t = 12 * 0.005 carry rounding errors. */
static const double key_accuracy = 1e-9;

static bool parse_condition(memory_pool *pool, const char *text, row_condition *condition)
{
    const size_t name_length = strcspn(text, "<=>");
    const char *relation = text + name_length;
    if (name_length == 0 || *relation == '\0')
        return false;
    const int relation_length = *relation != '=' && relation[1] == '=' ? 2 : 1;
    const char *values = relation + relation_length;
    *condition = (row_condition){pool_format(pool, "%.*s", (int)name_length, text),
                                 pool_format(pool, "%.*s", relation_length, relation),
                                 words_split(pool, values, "|")};
    double bound = 0;
    return *relation == '=' ? condition->values.count > 0 : parse_number(values, &bound);
}

steklov_status selection_parse(memory_pool *pool, const char *text, row_selection *selection,
                               steklov_error *error)
{
    const word_list words = words_split(pool, text, " ");
    selection->count = words.count;
    selection->conditions = pool_array(pool, words.count, sizeof *selection->conditions);
    for (size_t k = 0; k < words.count; k++)
        if (!parse_condition(pool, words.words[k], &selection->conditions[k]))
            return bad_usage(error, "'%s' is not a condition such as p=8, p=8|10 or p<16",
                             words.words[k]);
    return STEKLOV_OK;
}

const char *selection_text(memory_pool *pool, const row_selection *selection)
{
    word_list words = {0};
    for (size_t k = 0; k < selection->count; k++) {
        const row_condition *condition = &selection->conditions[k];
        words_append(pool, &words,
                     pool_format(pool, "%s%s%s", condition->column, condition->relation,
                                 words_join(pool, &condition->values, "|")));
    }
    return words_join(pool, &words, " ");
}

steklov_status selection_require(memory_pool *pool, const row_selection *selection,
                                 const data_table *table, steklov_error *error)
{
    steklov_status status = STEKLOV_OK;
    for (size_t k = 0; k < selection->count && status == STEKLOV_OK; k++)
        status = table_require(pool, table, selection->conditions[k].column, error);
    return status;
}

static bool relation_holds(const char *cell, const char *relation, const char *value)
{
    double a = 0, b = 0;
    if (!cell || !parse_number(cell, &a) || !parse_number(value, &b))
        return relation[0] == '=' && same_text(cell, value);
    if (fabs(a - b) <= key_accuracy * fabs(b))
        return strchr(relation, '=') != NULL;
    return relation[0] == (a < b ? '<' : '>');
}

static bool condition_holds(const row_condition *condition, const char *cell)
{
    for (size_t k = 0; k < condition->values.count; k++)
        if (relation_holds(cell, condition->relation, condition->values.words[k]))
            return true;
    return false;
}

bool selection_matches(const row_selection *selection, const data_table *table, size_t row)
{
    for (size_t k = 0; k < selection->count; k++) {
        const row_condition *condition = &selection->conditions[k];
        if (!condition_holds(condition, table_cell(table, row, condition->column)))
            return false;
    }
    return true;
}

size_t selection_combinations(const row_selection *selection)
{
    size_t count = 1;
    for (size_t k = 0; k < selection->count; k++)
        count *= selection->conditions[k].values.count;
    return count;
}

row_selection selection_combination(memory_pool *pool, const row_selection *selection, size_t index)
{
    row_condition *conditions = pool_array(pool, selection->count, sizeof *conditions);
    for (size_t k = selection->count; k-- > 0;) {
        const word_list *values = &selection->conditions[k].values;
        conditions[k] = selection->conditions[k];
        conditions[k].values = (word_list){values->words + index % values->count, 1};
        index /= values->count;
    }
    return (row_selection){conditions, selection->count};
}

steklov_status selection_only_row(memory_pool *pool, const row_selection *selection,
                                  const data_table *table, size_t *row, steklov_error *error)
{
    const steklov_status status = selection_require(pool, selection, table, error);
    if (status != STEKLOV_OK)
        return status;
    size_t matches = 0;
    for (size_t k = 0; k < table->row_count; k++)
        if (selection_matches(selection, table, k)) {
            *row = k;
            matches++;
        }
    if (matches == 1)
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_VALUE, error, "%s has %s with %s", table->path,
                     matches ? pool_format(pool, "%zu rows", matches) : "no row",
                     selection_text(pool, selection));
}
