#include "show.h"

#include "support/parse.h"
#include "support/rate.h"
#include "support/table.h"

#include <math.h>
#include <string.h>

typedef struct {
    FILE *out;
    memory_pool *pool;
    data_table table;
    table_view view;
    int *widths; /* of each column */
} display;

/* Whole numbers and words stay as they are; other numbers lose the digits that nobody reads. */
static const char *shortened(memory_pool *pool, const char *cell)
{
    double value;
    if (!strpbrk(cell, ".e") || !parse_number(cell, &value))
        return cell;
    return strchr(cell, 'e') ? pool_format(pool, "%.3e", value) : pool_format(pool, "%.7g", value);
}

static void measure_columns(display *shown)
{
    const data_table *table = &shown->table;
    shown->widths = pool_array(shown->pool, table->columns.count, sizeof *shown->widths);
    for (size_t k = 0; k < table->columns.count; k++) {
        size_t width = strlen(table->columns.words[k]);
        for (size_t row = 0; row < table->row_count; row++) {
            const size_t length = strlen(shortened(shown->pool, table->rows[row].cells[k]));
            width = length > width ? length : width;
        }
        shown->widths[k] = (int)width;
    }
}

static void print_cells(const display *shown, const char **cells)
{
    for (size_t k = 0; k < shown->table.columns.count; k++)
        fprintf(shown->out, "  %*s", shown->widths[k], shortened(shown->pool, cells[k]));
}

static void print_rate(FILE *out, double rate)
{
    if (isfinite(rate))
        fprintf(out, " %6.2f", fabs(rate) < 0.005 ? 0 : rate); /* never -0.00 */
    else
        fprintf(out, " %6s", "-");
}

static bool same_series(const display *shown, size_t row, size_t other)
{
    for (size_t k = 0; k < MAX_SERIES_COLUMNS && shown->view.series[k]; k++) {
        const char *column = shown->view.series[k];
        if (!same_text(table_cell(&shown->table, row, column),
                       table_cell(&shown->table, other, column)))
            return false;
    }
    return true;
}

static bool starts_series(const display *shown, size_t row)
{
    for (size_t earlier = 0; earlier < row; earlier++)
        if (same_series(shown, earlier, row))
            return false;
    return true;
}

/* NaN where the cell holds no finite number. */
static double number_at(const display *shown, size_t row, const char *column)
{
    double value;
    return parse_number(table_cell(&shown->table, row, column), &value) ? value : NAN;
}

/* The rows of the series that starts at `first`. */
static void print_series(const display *shown, size_t first)
{
    rate_fit fit = {0};
    rate_sample pair[2] = {{0}};
    for (size_t row = first; row < shown->table.row_count; row++) {
        if (!same_series(shown, first, row))
            continue;
        print_cells(shown, shown->table.rows[row].cells);
        if (shown->view.step) {
            pair[0] = pair[1];
            pair[1] = (rate_sample){number_at(shown, row, shown->view.step),
                                    number_at(shown, row, shown->view.error)};
            rate_add(&fit, pair[1]);
            print_rate(shown->out, rate_fitted(pair, 2));
            print_rate(shown->out, rate_slope(&fit));
        }
        fputc('\n', shown->out);
    }
    fputc('\n', shown->out);
}

static steklov_status print_table(display *shown, const char *csv, steklov_error *error)
{
    TRY(table_of_text(shown->pool, "the table", csv, &shown->table, error));
    const table_view *view = &shown->view;
    const char *named[] = {view->step,      view->error,     view->series[0],
                           view->series[1], view->series[2], view->series[3]};
    for (size_t k = 0; k < COUNT(named); k++)
        if (named[k])
            TRY(table_require(shown->pool, &shown->table, named[k], error));

    measure_columns(shown);
    print_cells(shown, shown->table.columns.words);
    fputs(view->step ? "   rate fitted\n" : "\n", shown->out);
    for (size_t row = 0; row < shown->table.row_count; row++)
        if (starts_series(shown, row))
            print_series(shown, row);
    return STEKLOV_OK;
}

static steklov_status print_or_escape(display *shown, const char *csv, steklov_error *error)
{
    if (setjmp(*shown->pool->escape))
        return fail_with(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY, error,
                         "no memory to show a table");
    return print_table(shown, csv, error);
}

steklov_status show_text(FILE *out, const char *csv, table_view view, steklov_error *error)
{
    jmp_buf escape;
    memory_pool pool = {.escape = &escape};
    display shown = {.out = out, .pool = &pool, .view = view};
    const steklov_status status = print_or_escape(&shown, csv, error);
    pool_free(&pool);
    return status;
}

void show_table(experiment *run, FILE *table, table_view view)
{
    const char *csv = results_text(&run->results, table);
    if (!csv)
        experiment_fail(run, EXIT_RUN_FAILED, "no memory for a table");
    progress_clear(&run->progress);
    experiment_require(run, show_text(stdout, csv, view, &run->error));
    fflush(stdout);
}
