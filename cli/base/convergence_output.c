/* A series of errors as a table and as a plot. */
#include "base/buffer.h"
#include "base/convergence.h"
#include "base/plot.h"
#include "support/text.h"

#include <math.h>

const char *row_remark(const convergence_row *row, const convergence_rules *rules)
{
    const char *const remarks[] = {[ROW_USED] = "",
                                   [ROW_EARLY] = "pre-asymptotic",
                                   [ROW_ROUNDING] = "rounding floor",
                                   [ROW_FLOOR] = rules->floor_name,
                                   [ROW_RISING] = "rises again"};
    return remarks[row->role];
}

static void print_findings(const convergence_series *series, const convergence_rules *rules,
                           const char *rate_name, FILE *out)
{
    if (series->used == 0)
        fprintf(out, "No %s: fewer than %zu rows are usable.\n", rate_name, rules->fewest);
    else
        fprintf(out, "Fitted %s %.2f over %zu rows; %.2f between the finest two.\n", rate_name,
                series->fitted, series->used, series->finest);
    if (series->stalls)
        fputs("The error stops falling at a level too high for rounding, so those rows count.\n",
              out);
    else if (!rules->unsettled && series->used > 2 &&
             fabs(series->finest - series->rows[series->first + series->used - 2].rate) >
                 rules->tolerance)
        fputs("The rate has not settled: refine further.\n", out);
    if (series->vanishes)
        fputs("Warning: the error vanishes far sooner than its rate says. That is right for a run "
              "compared with itself; otherwise check that the run was whole.\n",
              out);
    const char *said = "";
    for (const convergence_row *row = series->rows; row < series->rows + series->count; row++) {
        if (row->role <= ROW_EARLY || same_text(row_remark(row, rules), said))
            continue;
        said = row_remark(row, rules);
        if (row->role == ROW_RISING) {
            fprintf(out,
                    "At %s the error rises far above its floor, so the series does not "
                    "converge.\n",
                    row->label);
            return;
        }
        fprintf(out, "From %s on, the %s has taken over.\n", row->label, said);
    }
}

void convergence_print(memory_pool *pool, const convergence_series *series,
                       const convergence_rules *rules, const char *const headings[3], FILE *out)
{
    if (series->name[0])
        fprintf(out, "%s\n", text_printable(pool, series->name));
    fprintf(out, "%14s %12s %8s\n", text_printable(pool, headings[0]),
            text_printable(pool, headings[1]), headings[2]);
    for (const convergence_row *row = series->rows; row < series->rows + series->count; row++) {
        const bool rated = !isnan(row->rate) && row->role <= ROW_EARLY;
        fprintf(out, "%14s %12.3e %8s%s%s\n", row->label, row->error,
                rated ? pool_format(pool, "%.2f", row->rate) : "-",
                row->role == ROW_USED     ? ""
                : row->role == ROW_RISING ? "  "
                                          : "  set aside: ",
                row_remark(row, rules));
    }
    print_findings(series, rules, headings[2], out);
}

/* The data: series, position, error, and whether the row is used. The labels: the title, the axes,
 * and each series. The numbers: the series, whether the axis is linear, and the two ranges. */
steklov_status convergence_draw(memory_pool *pool, const char *program,
                                const convergence_series *series, size_t count,
                                convergence_axes axes, const char *path, steklov_error *error)
{
    plot_request plot = {.script = "convergence.gp"};
    words_append(pool, &plot.labels, axes.title);
    words_append(pool, &plot.labels, axes.step_name);
    words_append(pool, &plot.labels, axes.error_name);
    double low[2] = {INFINITY, INFINITY}, high[2] = {0, 0};
    text_buffer data;
    buffer_open(pool, &data);
    fputs("series,position,error,used\n", data.stream);
    for (const convergence_series *s = series; s < series + count; s++) {
        const char *rate =
            s->used ? pool_format(pool, axes.linear_axis ? "%.2f digits a node" : "order %.2f",
                                  s->fitted)
                    : "no rate";
        words_append(pool, &plot.labels,
                     pool_format(pool, "%s%s%s", s->name, s->name[0] ? ": " : "", rate));
        for (const convergence_row *row = s->rows; row < s->rows + s->count; row++) {
            const double point[2] = {axes.position(row->step), row->error};
            if (!(row->error > 0))
                continue;
            for (size_t d = 0; d < 2; d++) {
                low[d] = fmin(low[d], point[d]);
                high[d] = fmax(high[d], point[d]);
            }
            fprintf(data.stream, "%td,%.10g,%.10g,%d\n", s - series + 1, point[0], point[1],
                    row->role == ROW_USED);
        }
    }
    plot.data = buffer_take(&data);
    plot.data_length = data.length;
    if (high[1] == 0)
        return bad_usage(error, "every error is 0, so there is nothing to plot");
    plot.numbers = pool_format(pool, "%zu %d %e %e %e %e", count, axes.linear_axis, low[0], high[0],
                               low[1], high[1]);
    return plot_draw(pool, program, &plot, path, error);
}
