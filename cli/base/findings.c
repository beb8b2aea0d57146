#include "base/findings.h"

#include "base/buffer.h"
#include "base/plot.h"
#include "base/problem_file.h"

#include <math.h>

void findings_print(const steklov_findings *findings, FILE *out)
{
    for (size_t k = 0; k < findings->remark_count; k++)
        print_remark(findings->remarks[k]);
    fputs(findings->text, out);
    fflush(out);
}

size_t findings_count(const steklov_findings *findings, steklov_verdict verdict)
{
    size_t count = 0;
    for (size_t k = 0; k < findings->series_count; k++)
        count += findings->series[k]->verdict == verdict;
    return count;
}

static const char *legend_of(memory_pool *pool, const steklov_series *s, bool by_p)
{
    const char *rate = isnan(s->order) ? "no rate"
                       : by_p          ? pool_format(pool, "%.2f digits a node", s->order)
                                       : pool_format(pool, "order %.2f", s->order);
    return pool_format(pool, "%s%s%s", s->name, s->name[0] ? ": " : "", rate);
}

/* The data: series, position, error, and whether the row is used. The labels: the title, the axes,
 * and each series. The numbers: the series, whether the axis is linear, and the two ranges. */
steklov_status findings_draw(memory_pool *pool, const char *program,
                             const steklov_findings *findings, bool by_p, const char *path,
                             steklov_error *error)
{
    plot_request plot = {.script = "convergence.gp"};
    words_append(pool, &plot.labels, findings->name);
    words_append(pool, &plot.labels, findings->resolution_name);
    words_append(pool, &plot.labels, findings->error_name);
    double low[2] = {INFINITY, INFINITY}, high[2] = {0, 0};
    text_buffer data;
    buffer_open(pool, &data);
    fputs("series,position,error,used\n", data.stream);
    for (size_t k = 0; k < findings->series_count; k++) {
        const steklov_series *s = findings->series[k];
        words_append(pool, &plot.labels, legend_of(pool, s, by_p));
        for (size_t n = 0; n < s->row_count; n++) {
            const double point[2] = {s->rows[n]->resolution, s->rows[n]->error};
            if (!(point[1] > 0))
                continue;
            for (size_t d = 0; d < 2; d++) {
                low[d] = fmin(low[d], point[d]);
                high[d] = fmax(high[d], point[d]);
            }
            fprintf(data.stream, "%zu,%.10g,%.10g,%d\n", k + 1, point[0], point[1],
                    !s->rows[n]->set_aside[0]);
        }
    }
    plot.data = buffer_take(&data);
    plot.data_length = data.length;
    if (high[1] == 0)
        return bad_usage(error, "every error is 0, so there is nothing to plot");
    plot.numbers = pool_format(pool, "%zu %d %e %e %e %e", findings->series_count, by_p, low[0],
                               high[0], low[1], high[1]);
    return plot_draw(pool, program, &plot, path, error);
}
