/* steklov order */
#include "base/convergence.h"
#include "base/plot.h"
#include "order/sheet.h"
#include "subcommand.h"
#include "support/options.h"
#include "support/parse.h"
#include "support/text.h"

#include <math.h>

static const char help[] =
    "Usage: steklov order TABLE (--step COLUMN | --count COLUMN) --error COLUMN\n"
    "                     [--by COLUMN,...] [--expect Q] [--tolerance T] [--floor E]\n"
    "                     [--scale S] [--plot FILE]\n"
    "\n"
    "Prints the observed order of convergence in any solver's table of errors. Rows before the\n"
    "rate settles, and rows on the rounding floor, are set aside and named.\n"
    "\n"
    "  --step COLUMN    the size of a step or a cell; a column is a name, or a position from 1\n"
    "  --count COLUMN   instead, the number of steps, or of cells along one side\n"
    "  --error COLUMN   the error\n"
    "  --by COLUMN,...  one series for each combination of values in these columns\n"
    "  --expect Q       fail unless each series has order Q: a number, or a column\n"
    "  --tolerance T    how far the order may be from Q [0.3]\n"
    "  --floor E        an error from another source, such as an iteration's tolerance\n"
    "  --scale S        the size of the solution, which tells what rounding is [1, or more]\n"
    "  --plot FILE      draw the errors, as PNG or PDF\n"
    "\n"
    "Exit code: 0 done, and each order is as expected; 1 one is not; 2 bad usage or input, or\n"
    "fewer than three usable rows in a series.\n";

enum { STEP, ERROR, FIRST_GROUP };

typedef struct {
    const char *file, *step, *count, *error, *by, *expect, *plot;
} order_options;

typedef struct {
    order_options options;
    convergence_rules rules;
    double expected;    /* if --expect is a number */
    size_t group_count; /* of the columns from FIRST_GROUP on; one of --expect follows them */
    data_table table;
    convergence_series *series;
    double *expected_of; /* per series */
    size_t count;
} order_study;

static steklov_status read_options(const invocation *call, order_study *study, word_list *wanted,
                                   steklov_error *error)
{
    order_options *o = &study->options;
    study->rules = (convergence_rules){.tolerance = 0.3, .floor_name = "given floor", .fewest = 3};
    option rules[] = {
        {.name = "step", .text = &o->step},
        {.name = "count", .text = &o->count},
        {.name = "error", .text = &o->error},
        {.name = "by", .text = &o->by},
        {.name = "expect", .text = &o->expect},
        {.name = "tolerance", .number = &study->rules.tolerance, .min = 1e-6, .max = 100},
        {.name = "floor", .number = &study->rules.floor, .max = 1e300},
        {.name = "scale", .number = &study->rules.size, .min = 1e-300, .max = 1e300},
        {.name = "plot", .text = &o->plot},
        {0}};
    TRY(options_parse(rules, call->arguments, &o->file, call->pool, error));
    if (!o->file || !o->error || !o->step == !o->count)
        return bad_usage(error,
                         "name the table, --error, and either --step or --count; try --help");
    if (o->plot && !plot_format(o->plot))
        return bad_usage(error, "--plot is '%s', but must end in .png or .pdf", o->plot);
    const word_list groups = words_split(call->pool, o->by ? o->by : "", ",");
    study->group_count = groups.count;
    words_append(call->pool, wanted, o->step ? o->step : o->count);
    words_append(call->pool, wanted, o->error);
    for (size_t k = 0; k < groups.count; k++)
        words_append(call->pool, wanted, trim(pool_format(call->pool, "%s", groups.words[k])));
    if (o->expect && !parse_number(o->expect, &study->expected))
        words_append(call->pool, wanted, o->expect);
    return STEKLOV_OK;
}

/* The series of a row, begun now if it is the first of its group. */
static convergence_series *series_of(memory_pool *pool, order_study *study, size_t row,
                                     double expected)
{
    word_list parts = {0};
    for (size_t c = FIRST_GROUP; c < FIRST_GROUP + study->group_count; c++)
        words_append(pool, &parts,
                     pool_format(pool, "%s = %s", study->table.columns.words[c],
                                 study->table.rows[row].cells[c]));
    const char *name = words_join(pool, &parts, ", ");
    size_t k = 0;
    while (k < study->count && !same_text(study->series[k].name, name))
        k++;
    if (k == study->count) {
        study->series[study->count++].name = name;
        study->expected_of[k] = expected;
    }
    return &study->series[k];
}

static steklov_status add_row(memory_pool *pool, order_study *study, size_t row,
                              const double values[3], steklov_error *error)
{
    const data_table *table = &study->table;
    const table_row *cells = &table->rows[row];
    const double step = study->options.count ? 1 / values[STEP] : values[STEP];
    convergence_series *series = series_of(pool, study, row, values[2]);
    if (!(values[STEP] > 0 && isfinite(step)))
        return bad_usage(error, "%s:%zu: %s is %s, but must be positive", table->path, cells->line,
                         table->columns.words[STEP], cells->cells[STEP]);
    for (size_t k = 0; k < series->count; k++)
        if (fabs(series->rows[k].step - step) <= 1e-12 * step)
            return bad_usage(
                error, "%s:%zu: a second row with %s = %s; tell the series apart with --by",
                table->path, cells->line, table->columns.words[STEP], cells->cells[STEP]);
    if (study->expected_of[series - study->series] != values[2])
        return bad_usage(
            error, "%s:%zu: the expected order changes within a series; add its column to --by",
            table->path, cells->line);
    series->rows = pool_extend(pool, series->rows, series->count, sizeof *series->rows);
    series->rows[series->count++] = (convergence_row){pool_format(pool, "%.10g", values[STEP]),
                                                      .step = step, .error = fabs(values[ERROR])};
    return STEKLOV_OK;
}

static steklov_status collect_series(memory_pool *pool, order_study *study, steklov_error *error)
{
    const data_table *table = &study->table;
    const size_t rows = table->row_count,
                 columns[3] = {STEP, ERROR, FIRST_GROUP + study->group_count};
    double *values = pool_array(pool, rows, 3 * sizeof *values);
    for (size_t c = 0; c < 3 && columns[c] < table->columns.count; c++)
        TRY(column_numbers(pool, table, columns[c], c == STEP && study->options.count,
                           values + c * rows, error));
    study->series = pool_array(pool, rows, sizeof *study->series);
    study->expected_of = pool_array(pool, rows, sizeof *study->expected_of);
    for (size_t row = 0; row < rows; row++) {
        const double expected =
            columns[2] < table->columns.count ? values[2 * rows + row] : study->expected;
        TRY(add_row(pool, study, row, (double[]){values[row], values[rows + row], expected},
                    error));
    }
    return STEKLOV_OK;
}

static double step_itself(double step)
{
    return step;
}

static double count_of_step(double step)
{
    return 1 / step;
}

static steklov_status judge(const invocation *call, order_study *study, bool *all_hold,
                            steklov_error *error)
{
    const order_options *o = &study->options;
    const char *const headings[] = {study->table.columns.words[STEP], o->error, "order"};
    size_t unusable = 0, failures = 0;
    for (size_t k = 0; k < study->count; k++) {
        convergence_series *series = &study->series[k];
        convergence_analyse(series, &study->rules);
        fputs(k ? "\n" : "", call->out);
        convergence_print(call->pool, series, &study->rules, headings, call->out);
        if (series->fitted < 0 && series->first == 0)
            fprintf(call->out,
                    "The error grows with refinement. Should the column be given with %s?\n",
                    o->step ? "--count" : "--step");
        const bool holds = convergence_meets(series, study->expected_of[k], study->rules.tolerance);
        unusable += series->used == 0;
        failures += o->expect && !holds;
        if (o->expect)
            fprintf(call->out, "%s: expected order %g, within %g.\n", holds ? "PASS" : "FAIL",
                    study->expected_of[k], study->rules.tolerance);
    }
    if (o->plot)
        TRY(convergence_draw(call->pool, call->program, study->series, study->count,
                             (convergence_axes){"", headings[0], o->error,
                                                o->step ? step_itself : count_of_step, false},
                             o->plot, error));
    if (unusable)
        return bad_usage(
            error, "too few usable rows in %zu of %zu series: an order needs three above any floor",
            unusable, study->count);
    *all_hold = failures == 0;
    if (failures)
        explain(error, STEKLOV_CAUSE_VALUE, "%zu of %zu series miss the expected order", failures,
                study->count);
    return STEKLOV_OK;
}

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    order_study study = {0};
    word_list wanted = {0};
    TRY(read_options(call, &study, &wanted, error));
    TRY(sheet_read(call->pool, study.options.file, &wanted, &study.table, error));
    TRY(collect_series(call->pool, &study, error));
    return judge(call, &study, holds, error);
}

const subcommand order_subcommand = {
    "order", "find the order of convergence in any table of errors", help, run};
