/* The picture of a mesh: in 2D the outlines of its leaves, and in 1D their widths. */
#include "base/buffer.h"
#include "base/plot.h"
#include "run/picture.h"

#include <math.h>

/* One row of the data, in which the other panel has no value. */
static void write_point(size_t panel, double x, double y, FILE *data)
{
    fprintf(data, panel ? "%.10g,NaN,%.10g\n" : "%.10g,%.10g,NaN\n", x, y);
}

/* Each leaf is one line: once around it, or in 1D along it at the height of its width. */
static void write_leaves(const snapshot *shot, size_t panel, FILE *data)
{
    const size_t n = shot->across, last = n - 1;
    for (size_t leaf = 0; leaf < shot->leaves; leaf++) {
        const double *x = shot->x + leaf * n * shot->rows, *y = shot->y + leaf * n * shot->rows;
        for (size_t k = 0; k < 2 && shot->rows == 1; k++)
            write_point(panel, x[k * last], fabs(x[last] - x[0]), data);
        for (size_t k = 0; k <= 4 * last && shot->rows > 1; k++) {
            const size_t i = k % last;
            const size_t around[] = {i, last + n * i, n * n - 1 - i, n * (last - i)};
            write_point(panel, x[around[k / last % 4]], y[around[k / last % 4]], data);
        }
        fputc('\n', data);
    }
}

/* The labels: the titles of the two panels. The numbers: the first panel to draw, the dimension,
 * and the ranges of x and y. */
steklov_status outline_draw(memory_pool *pool, const char *program, const snapshot *first,
                            const snapshot *last, const char *path, steklov_error *error)
{
    const steklov_problem_info *info = last->info;
    plot_request plot = {.script = "leaves.gp"};
    text_buffer data;
    buffer_open(pool, &data);
    fputs("x\n", data.stream);
    for (size_t panel = 0; panel < 2; panel++) {
        const snapshot *shot = panel ? last : first;
        words_add(pool, &plot.labels, "%zu lea%s with p = %d%s", shot->leaves,
                  shot->leaves == 1 ? "f" : "ves", info->mesh_options->p,
                  info->steady ? "" : pool_format(pool, " at t = %.6g", shot->t));
        if (panel || !info->steady)
            write_leaves(shot, panel, data.stream);
    }
    double x[2], y[2];
    find_range(last->points, last->x, x);
    find_range(last->points, last->y, y);
    plot.data = buffer_take(&data);
    plot.data_length = data.length;
    plot.numbers = pool_format(pool, "%d %d %.17e %.17e %.17e %.17e", info->steady ? 2 : 1,
                               info->dimension, x[0], x[1], y[0], y[1]);
    return plot_draw(pool, program, &plot, path, error);
}
