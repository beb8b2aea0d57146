#include "check/measure.h"

#include "support/parse.h"
#include "support/rate.h"

#include <math.h>
#include <string.h>

static bool parse_rule(memory_pool *pool, measure_rule *rule)
{
    const word_list list = words_split(pool, rule->text, "( )");
    const char **words = list.words;
    if (list.count == 2 && same_text(words[0], "value"))
        rule->kind = MEASURE_VALUE;
    else if (list.count == 3 && same_text(words[0], "fitted_rate"))
        rule->kind = MEASURE_FITTED_RATE;
    else if (list.count == 4 && same_text(words[0], "finest_rate"))
        rule->kind = MEASURE_FINEST_RATE;
    else
        return false;
    rule->column = words[1];
    if (list.count > 2) {
        rule->step_is_count = strncmp(words[2], "1/", 2) == 0;
        rule->step_column = rule->step_is_count ? words[2] + 2 : words[2];
    }
    return list.count < 4 || parse_number(words[3], &rule->rounding_floor);
}

steklov_status measure_parse(memory_pool *pool, const char *text, measure_rule *rule,
                             steklov_error *error)
{
    *rule = (measure_rule){.text = text};
    if (parse_rule(pool, rule))
        return STEKLOV_OK;
    return bad_usage(error,
                     "'%s' is none of value(COLUMN), fitted_rate(COLUMN STEP) and "
                     "finest_rate(COLUMN STEP FLOOR)",
                     text);
}

static steklov_status read_sample(memory_pool *pool, const measure_rule *rule,
                                  const row_selection *key, const data_table *table,
                                  rate_sample *sample, steklov_error *error)
{
    size_t row = 0;
    steklov_status status = selection_only_row(pool, key, table, &row, error);
    if (status == STEKLOV_OK)
        status = table_number(pool, table, row, rule->column, &sample->error, error);
    if (status == STEKLOV_OK && rule->step_column)
        status = table_number(pool, table, row, rule->step_column, &sample->step, error);
    if (status == STEKLOV_OK && rule->step_is_count)
        sample->step = 1 / sample->step;
    return status;
}

steklov_status measure_take(memory_pool *pool, const measure_rule *rule, const row_selection *rows,
                            const data_table *table, double *value, steklov_error *error)
{
    const size_t count = selection_combinations(rows);
    rate_sample *samples = pool_array(pool, count, sizeof *samples);
    for (size_t k = 0; k < count; k++) {
        const row_selection key = selection_combination(pool, rows, k);
        const steklov_status status = read_sample(pool, rule, &key, table, &samples[k], error);
        if (status != STEKLOV_OK)
            return status;
    }
    if (rule->kind == MEASURE_VALUE)
        *value = samples[0].error;
    else if (rule->kind == MEASURE_FITTED_RATE)
        *value = rate_fitted(samples, count);
    else
        *value = rate_of_finest_pair(samples, count, rule->rounding_floor);
    if (isfinite(*value))
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_VALUE, error,
                     "no rate: it takes two different positive steps with errors above %g, no "
                     "negative error, and none that rises to ten times that floor again",
                     rule->rounding_floor);
}
