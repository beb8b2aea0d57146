/* One panel per real unknown, and two per complex one: its modulus and its real part. */
#include "base/buffer.h"
#include "base/plot.h"
#include "run/snapshot.h"

#include <math.h>

enum { PIXELS = 500 };

size_t picture_points_across(const steklov_problem_info *info)
{
    const double leaves_across =
        pow((double)steklov_mesh_leaf_count(info->mesh), 1.0 / (double)info->dimension);
    const double wanted = (info->dimension == 2 ? 0.8 : 3) * PIXELS / leaves_across;
    return (size_t)fmin(fmax(wanted, 4),
                        4 * info->mesh_options->p * (info->dimension == 2 ? 1 : 4));
}

static double panel_value(const snapshot *shot, size_t panel, size_t i)
{
    const size_t reals = reals_of(shot->info);
    const double *value = shot->values[panel / reals] + reals * i;
    const double shown = reals == 2 && panel % 2 == 0 ? hypot(value[0], value[1]) : value[0];
    return fabs(shown) < 1e-290 ? 0 : shown; /* gnuplot cannot read a subnormal number */
}

void find_range(size_t count, const double *values, double range[2])
{
    range[0] = range[1] = values[0];
    for (size_t i = 1; i < count; i++) {
        range[0] = fmin(range[0], values[i]);
        range[1] = fmax(range[1], values[i]);
    }
}

typedef struct {
    const snapshot *shot;
    double range[2][2]; /* of x and of y */
    size_t panel;
    double *pixels;
} raster;

/* Interpolates linearly at the pixels' centres within the triangle of three points. */
static void paint_triangle(const raster *r, const size_t corner[3])
{
    double at[2][3], box[2][2];
    for (size_t d = 0; d < 2; d++) {
        for (size_t c = 0; c < 3; c++)
            at[d][c] = PIXELS * ((d ? r->shot->y : r->shot->x)[corner[c]] - r->range[d][0]) /
                           (r->range[d][1] - r->range[d][0]) -
                       0.5;
        find_range(3, at[d], box[d]);
    }
    const double ax = at[0][1] - at[0][0], ay = at[1][1] - at[1][0], bx = at[0][2] - at[0][0],
                 by = at[1][2] - at[1][0];
    const double area = ax * by - ay * bx, slack = -0.02; /* closes the gaps beside hanging faces */
    for (int j = (int)ceil(box[1][0]); j <= (int)floor(box[1][1]); j++)
        for (int i = (int)ceil(box[0][0]); i <= (int)floor(box[0][1]); i++) {
            const double dx = i - at[0][0], dy = j - at[1][0];
            const double a = (dx * by - dy * bx) / area, b = (ax * dy - ay * dx) / area;
            if (a >= slack && b >= slack && 1 - a - b >= slack)
                r->pixels[i + PIXELS * j] =
                    (1 - a - b) * panel_value(r->shot, r->panel, corner[0]) +
                    a * panel_value(r->shot, r->panel, corner[1]) +
                    b * panel_value(r->shot, r->panel, corner[2]);
        }
}

/* The data: each panel's pixels, NaN outside the domain. The numbers: the panels, the pixels a
 * side, the ranges of x and y, and that of each panel. */
static void write_maps(const snapshot *shot, size_t panels, FILE *data, FILE *numbers,
                       memory_pool *pool)
{
    const size_t n = shot->across, count = (size_t)PIXELS * PIXELS;
    raster r = {.shot = shot, .pixels = pool_array(pool, count, sizeof(double))};
    double *values = pool_array(pool, shot->points, sizeof *values), range[2];
    find_range(shot->points, shot->x, r.range[0]);
    find_range(shot->points, shot->y, r.range[1]);
    fprintf(numbers, " %d %.17e %.17e %.17e %.17e", PIXELS, r.range[0][0], r.range[0][1],
            r.range[1][0], r.range[1][1]);
    for (; r.panel < panels; r.panel++) {
        for (size_t i = 0; i < count; i++)
            r.pixels[i] = NAN;
        for (size_t i = 0; i < shot->points; i++) {
            values[i] = panel_value(shot, r.panel, i);
            if (i % n + 1 < n && i / n % n + 1 < n) {
                paint_triangle(&r, (size_t[]){i, i + 1, i + n + 1});
                paint_triangle(&r, (size_t[]){i, i + n + 1, i + n});
            }
        }
        fwrite(r.pixels, sizeof *r.pixels, count, data);
        find_range(shot->points, values, range);
        fprintf(numbers, " %.6e %.6e", range[0], range[1]);
    }
}

/* The rows of one time: x, then two columns for each panel, of which one is for the other time.
 * There is a break where leaves are missing. */
static void write_curve(const snapshot *shot, bool is_last, size_t panels, FILE *data)
{
    for (size_t i = 0; i < shot->points; i++) {
        const bool gap = i > 0 && i % shot->across == 0 &&
                         fabs(shot->x[i] - shot->x[i - 1]) > fabs(shot->x[i + 1] - shot->x[i]);
        fprintf(data, "%s%.10g", gap ? "\n" : "", shot->x[i]);
        for (size_t panel = 0; panel < panels; panel++)
            fprintf(data, is_last ? ",NaN,%.8g" : ",%.8g,NaN", panel_value(shot, panel, i));
        fputc('\n', data);
    }
}

/* The data: the curves of the first and the last time. The numbers: the range of each panel. */
static void write_curves(const snapshot *first, const snapshot *last, size_t panels, FILE *data,
                         FILE *numbers, memory_pool *pool)
{
    const size_t count = first->points + last->points;
    double *values = pool_array(pool, count, sizeof *values), range[2];
    fputs("x\n", data);
    write_curve(first, false, panels, data);
    write_curve(last, true, panels, data);
    for (size_t panel = 0; panel < panels; panel++) {
        for (size_t i = 0; i < count; i++)
            values[i] = i < first->points ? panel_value(first, panel, i)
                                          : panel_value(last, panel, i - first->points);
        find_range(count, values, range);
        fprintf(numbers, " %.6e %.6e", range[0], range[1]);
    }
}

/* The labels: the first and the last time, empty if the problem is steady, then the panels' names.
 */
steklov_status snapshot_draw(memory_pool *pool, const char *program, const snapshot *first,
                             const snapshot *last, const char *path, steklov_error *error)
{
    const steklov_problem_info *info = last->info;
    const size_t all = reals_of(info) * last->names.count,
                 panels = all < MOST_PANELS ? all : MOST_PANELS;
    plot_request plot = {.script = info->dimension == 2 ? "maps.gp" : "curves.gp"};
    const int digits = fabs(last->t - first->t) < 1e-3 * fabs(last->t) ? 15 : 6;
    for (size_t k = 0; k < 2; k++)
        words_append(pool, &plot.labels,
                     info->steady ? ""
                                  : pool_format(pool, "t = %.*g", digits, (k ? last : first)->t));
    for (size_t panel = 0; panel < panels; panel++) {
        const char *name = last->names.words[panel / reals_of(info)];
        words_append(pool, &plot.labels,
                     reals_of(info) == 1 ? name
                                         : pool_format(pool, panel % 2 ? "Re %s" : "|%s|", name));
    }
    text_buffer data, numbers;
    buffer_open(pool, &data);
    buffer_open(pool, &numbers);
    fprintf(numbers.stream, "%zu", panels);
    if (info->dimension == 2)
        write_maps(last, panels, data.stream, numbers.stream, pool);
    else
        write_curves(first, last, panels, data.stream, numbers.stream, pool);
    plot.data = buffer_take(&data);
    plot.data_length = data.length;
    plot.numbers = buffer_take(&numbers);
    return plot_draw(pool, program, &plot, path, error);
}
