#include "problem/gate/order.h"

#include "problem/gate/studies.h"
#include "problem/gate/verdict.h"

#include <math.h>

/* Fails unless the options fit together. */
static steklov_status check_options(const steklov_order_options *o, steklov_error *error)
{
    if (!o->path || (o->step_column != NULL) + (o->count_column != NULL) + (o->ratio != 0) != 1)
        return bad_usage(error, "name the table, and one of --step, --count and --ratio");
    if (o->ratio != 0 && !(o->ratio > 1 && isfinite(o->ratio)))
        return bad_usage(error, "the ratio must be above 1: each row is finer than the one before");
    if (o->dimension < 0 || (o->dimension > 0 && o->step_column))
        return bad_usage(error, "a dimension goes with a count or a ratio of totals, not a step");
    if (!(o->tolerance >= 0 && o->floor >= 0 && o->scale >= 0))
        return bad_usage(error, "the tolerance, the floor and the scale cannot be negative");
    if (o->of_values && o->column_count == 0)
        return bad_usage(error, "name the column of values");
    for (size_t k = 0; k < o->column_count; k++)
        if (!o->columns || !o->columns[k])
            return bad_usage(error, "column %zu is NULL", k);
    return STEKLOV_OK;
}

/* Reads the table, and finds the columns to judge. */
static steklov_status read_table(finding_list *found, const steklov_order_options *o,
                                 const word_list *by, sheet *table, word_list *judged,
                                 steklov_error *error)
{
    memory_pool *pool = found->scratch;
    word_list wanted = {0}, others = {0};
    if (o->step_column || o->count_column)
        words_append(pool, &wanted, o->step_column ? o->step_column : o->count_column);
    const size_t first_judged = wanted.count;
    for (size_t k = 0; k < o->column_count; k++)
        words_append(pool, &wanted, o->columns[k]);
    const size_t numeric = wanted.count;
    for (size_t k = 0; k < by->count; k++)
        words_append(pool, &wanted, by->words[k]);
    if (o->expected_column)
        words_append(pool, &wanted, o->expected_column);
    TRY(sheet_read(pool, o->path, &wanted, numeric, table, error));

    for (size_t k = 0; k < wanted.count; k++)
        if (k >= first_judged && k < numeric)
            sheet_expand_name(pool, table, wanted.words[k], judged);
        else
            TRY(sheet_require_single(pool, table, wanted.words[k], error));
    if (o->column_count > 0)
        return STEKLOV_OK;
    sheet_find_errors(pool, table, &wanted, judged, &others);
    const char *left_out = text_printable(pool, words_join(pool, &others, ", "));
    if (judged->count == 0)
        return bad_input(STEKLOV_CAUSE_TABLE, error,
                         "no column of %s looks like errors; name one with --error%s%.200s",
                         o->path, others.count ? ", among: " : "", left_out);
    if (others.count > 0)
        remark_on(found, false, STEKLOV_CAUSE_TABLE, "not taken for errors: %s", left_out);
    return STEKLOV_OK;
}

/* Says how the sizes may have been meant, if the series suggests another way. */
static void doubt_sizes(finding_list *found, const steklov_order_options *o,
                        const convergence_series *s, double order)
{
    if (order < 0 && s->first == 0)
        say(found, "The error grows with refinement. %s?\n",
            o->step_column    ? "Should the column be given with --count"
            : o->count_column ? "Should the column be given with --step"
                              : "Do the rows run from fine to coarse");
    if (!o->count_column || o->dimension > 0 || s->count < 2)
        return;
    const double growth = s->rows[s->count - 1].resolution / s->rows[s->count - 2].resolution;
    const int dimension = (int)lround(log2(growth));
    if ((dimension == 2 || dimension == 3) && fabs(log2(growth) - dimension) < 0.3)
        say(found, "The counts grow %s. If they are totals in %dD, give --dimension %d%s.\n",
            dimension == 2 ? "fourfold" : "eightfold", dimension, dimension,
            isnan(order) ? "" : pool_format(found->scratch, ", for order %.2f", dimension * order));
}

steklov_status order_of_table(finding_list *found, const steklov_order_options *o,
                              steklov_error *error)
{
    memory_pool *pool = found->scratch;
    TRY(check_options(o, error));
    const word_list by = words_listed(pool, o->by);
    sheet table;
    word_list judged = {0};
    series_list list = {0};
    TRY(read_table(found, o, &by, &table, &judged, error));
    for (size_t k = 0; k < judged.count; k++)
        TRY(collect_series(pool, &table, o, judged.words[k], &by, &list, error));
    findings_note_all(found, STEKLOV_CAUSE_TABLE, &table.notes);

    const char *size_name = o->step_column    ? o->step_column
                            : o->count_column ? o->count_column
                                              : "refinement";
    found->shown->resolution_name = pool_format(found->kept, "%s", size_name);
    found->shown->error_name =
        pool_format(found->kept, "%s%s", judged.count == 1 ? judged.words[0] : "error",
                    o->of_values ? ": distance from the limit" : "");
    const convergence_rules rules = {.tolerance =
                                         o->tolerance > 0 ? o->tolerance : DEFAULT_TOLERANCE,
                                     .floor = o->floor,
                                     .floor_name = "given floor",
                                     .size = o->scale,
                                     .fewest = 3};
    for (table_series *item = list.items; item && item < list.items + list.count; item++) {
        convergence_series *s = &item->series;
        const char *const headings[] = {size_name, item->column, "order"};
        if (judged.count > 1)
            s->name = pool_format(pool, "%s%s%s", s->name, s->name[0] ? ": " : "", item->column);
        say(found, "%s", item > list.items ? "\n" : "");
        if (o->of_values) {
            judge_values(found, s, &rules, headings, item->expected);
            doubt_sizes(found, o, s, found->series[found->shown->series_count - 1]->order);
        } else {
            convergence_analyse(pool, s, &rules);
            tell_series(found, s, &rules, headings);
            doubt_sizes(found, o, s, s->fitted);
            judge_series(found, s, &rules, item->expected);
        }
    }
    return STEKLOV_OK;
}
