/* steklov order */
#include "base/findings.h"
#include "base/plot.h"
#include "subcommand.h"
#include "support/options.h"
#include "support/parse.h"

static const char help[] =
    "Usage: steklov order TABLE (--step COLUMN | --count COLUMN | --ratio R) [--dimension D]\n"
    "                     [--error COLUMN | --value COLUMN]... [--by COLUMN,...] [--expect Q]\n"
    "                     [--tolerance T] [--floor E] [--scale S] [--plot FILE]\n"
    "\n"
    "Prints the observed order of convergence in any solver's table or log. Rows before the rate\n"
    "settles, and rows on a floor, are set aside and named.\n"
    "\n"
    "  --step COLUMN    the size of a step or a cell; a column is a name, or a position from 1\n"
    "  --count COLUMN   instead, the number of steps, or of cells along one side\n"
    "  --ratio R        instead, each row is R times finer than the one before\n"
    "  --dimension D    the count or the ratio is of all cells or unknowns, in D dimensions\n"
    "  --error COLUMN   an error [every column of errors]\n"
    "  --value COLUMN   instead, a quantity with no exact value: prints its order, its\n"
    "                   extrapolated value and its grid convergence index\n"
    "  --by COLUMN,...  one series for each combination of values in these columns\n"
    "  --expect Q       fail unless each series has order Q: a number, or a column\n"
    "  --tolerance T    how far the order may be from Q [0.3]\n"
    "  --floor E        an error from another source, such as an iteration's tolerance\n"
    "  --scale S        the size of the solution, which tells what rounding is [1, or more]\n"
    "  --plot FILE      draw the errors, as PNG or PDF\n"
    "\n"
    "Exit code: 0 done, and each order is as expected; 1 one is not; 2 bad usage or input, or\n"
    "fewer than three usable rows in a series.\n";

static steklov_status present(const invocation *call, const steklov_findings *findings,
                              const char *plot, bool *holds, steklov_error *error)
{
    findings_print(findings, call->out);
    if (plot)
        TRY(findings_draw(call->pool, call->program, findings, false, plot, error));
    const size_t unusable = findings_count(findings, STEKLOV_NO_VERDICT);
    const size_t failures = findings_count(findings, STEKLOV_FAIL);
    if (unusable)
        return bad_usage(
            error, "too few usable rows in %zu of %zu series: an order needs three above any floor",
            unusable, findings->series_count);
    *holds = failures == 0;
    if (failures)
        explain(error, STEKLOV_CAUSE_VALUE, "%zu of %zu series miss the expected order", failures,
                findings->series_count);
    return STEKLOV_OK;
}

static steklov_status run(const invocation *call, bool *holds, steklov_error *error)
{
    steklov_order_options o = {.size = sizeof o};
    word_list errors = {0}, values = {0};
    const char *expect = NULL, *plot = NULL;
    option rules[] = {{.name = "step", .text = &o.step_column},
                      {.name = "count", .text = &o.count_column},
                      {.name = "ratio", .number = &o.ratio, .min = 1, .max = 1e6},
                      {.name = "dimension", .integer = &o.dimension, .min = 1, .max = 10},
                      {.name = "error", .texts = &errors},
                      {.name = "value", .texts = &values},
                      {.name = "by", .text = &o.by},
                      {.name = "expect", .text = &expect},
                      {.name = "tolerance", .number = &o.tolerance, .min = 1e-6, .max = 100},
                      {.name = "floor", .number = &o.floor, .max = 1e300},
                      {.name = "scale", .number = &o.scale, .min = 1e-300, .max = 1e300},
                      {.name = "plot", .text = &plot},
                      {0}};
    TRY(options_parse(rules, call->arguments, &o.path, call->pool, error));
    if (errors.count > 0 && values.count > 0)
        return bad_usage(error, "give --error or --value, not both");
    if (plot && (!plot_format(plot) || same_text(plot_format(plot), "gif")))
        return bad_usage(error, "--plot is '%s', but must end in .png or .pdf", plot);
    o.of_values = values.count > 0;
    o.columns = o.of_values ? values.words : errors.words;
    o.column_count = errors.count + values.count;
    double expected = 0;
    if (expect && parse_number(expect, &expected))
        o.expected = &expected;
    else
        o.expected_column = expect;

    steklov_findings *findings = NULL;
    TRY(steklov_order(&o, &findings, error));
    const steklov_status status = present(call, findings, plot, holds, error);
    steklov_findings_destroy(findings);
    return status;
}

const subcommand order_subcommand = {
    "order", "find the order of convergence in any table of errors or values", help, run};
