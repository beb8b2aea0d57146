/* One panel per real unknown, and two per complex one: its modulus and its real part. */
#include "run/picture.h"

#include "base/buffer.h"
#include "base/plot.h"

#include <math.h>

/* Across a map, in a picture and in a film. */
enum { PIXELS = 500, FILM_PIXELS = 200 };

/* A series of no more rows than this shows each as a dot. */
enum { MOST_MARKED_ROWS = 60 };

size_t picture_points_across(const steklov_problem_info *info, size_t leaves, bool for_film)
{
    const double leaves_across = pow((double)leaves, 1.0 / (double)info->dimension);
    const double wanted =
        (info->dimension == 2 ? 0.8 : 3) * (for_film ? FILM_PIXELS : PIXELS) / leaves_across;
    return (size_t)fmin(fmax(wanted, 4),
                        4 * info->mesh_options->p * (info->dimension == 2 ? 1 : 4));
}

/* gnuplot cannot read a subnormal number. */
static double readable(double value)
{
    return fabs(value) < 1e-290 ? 0 : value;
}

static double panel_value(const snapshot *shot, size_t panel, size_t i)
{
    const size_t reals = reals_of(shot->info);
    const double *value = shot->values[panel / reals] + reals * i;
    return readable(reals == 2 && panel % 2 == 0 ? hypot(value[0], value[1]) : value[0]);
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
    int size;
    double *pixels;
} raster;

/* Interpolates linearly at the pixels' centres within the triangle of three points. */
static void paint_triangle(const raster *r, const size_t corner[3])
{
    double at[2][3], box[2][2];
    for (size_t d = 0; d < 2; d++) {
        for (size_t c = 0; c < 3; c++)
            at[d][c] = r->size * ((d ? r->shot->y : r->shot->x)[corner[c]] - r->range[d][0]) /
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
                r->pixels[i + r->size * j] =
                    (1 - a - b) * panel_value(r->shot, r->panel, corner[0]) +
                    a * panel_value(r->shot, r->panel, corner[1]) +
                    b * panel_value(r->shot, r->panel, corner[2]);
        }
}

/* The data: each panel's pixels in each shot, NaN outside the domain. The numbers: the pixels a
 * side, and the ranges of x and y. */
static void write_maps(memory_pool *pool, const picture *p, size_t panels, FILE *data,
                       FILE *numbers)
{
    raster r = {.size = p->is_film ? FILM_PIXELS : PIXELS};
    const size_t count = (size_t)r.size * (size_t)r.size;
    r.pixels = pool_array(pool, count, sizeof(double));
    for (r.shot = p->shots; r.shot < p->shots + p->count; r.shot++) {
        const size_t n = r.shot->across;
        find_range(r.shot->points, r.shot->x, r.range[0]);
        find_range(r.shot->points, r.shot->y, r.range[1]);
        for (r.panel = 0; r.panel < panels; r.panel++) {
            for (size_t i = 0; i < count; i++)
                r.pixels[i] = NAN;
            for (size_t i = 0; i < r.shot->points; i++)
                if (i % n + 1 < n && i / n % n + 1 < n) {
                    paint_triangle(&r, (size_t[]){i, i + 1, i + n + 1});
                    paint_triangle(&r, (size_t[]){i, i + n + 1, i + n});
                }
            fwrite(r.pixels, sizeof *r.pixels, count, data);
        }
    }
    fprintf(numbers, " %d %.17e %.17e %.17e %.17e", r.size, r.range[0][0], r.range[0][1],
            r.range[1][0], r.range[1][1]);
}

/* The data: a block per shot, with x and a column per panel. There is a break where leaves are
 * missing. */
static void write_curves(const picture *p, size_t panels, FILE *data)
{
    for (const snapshot *shot = p->shots; shot < p->shots + p->count; shot++) {
        fputs(shot == p->shots ? "x\n" : "\n\nx\n", data);
        for (size_t i = 0; i < shot->points; i++) {
            const bool gap = i > 0 && i % shot->across == 0 &&
                             fabs(shot->x[i] - shot->x[i - 1]) > fabs(shot->x[i + 1] - shot->x[i]);
            fprintf(data, "%s%.10g", gap ? "\n" : "", shot->x[i]);
            for (size_t panel = 0; panel < panels; panel++)
                fprintf(data, ",%.8g", panel_value(shot, panel, i));
            fputc('\n', data);
        }
    }
}

/* The numbers: the range of each panel, over all shots. */
static void write_ranges(const picture *p, size_t panels, FILE *numbers)
{
    for (size_t panel = 0; panel < panels; panel++) {
        double low = INFINITY, high = -INFINITY;
        for (const snapshot *shot = p->shots; shot < p->shots + p->count; shot++)
            for (size_t i = 0; i < shot->points; i++) {
                const double value = panel_value(shot, panel, i);
                low = value < low ? value : low;
                high = value > high ? value : high;
            }
        fprintf(numbers, " %.6e %.6e", low, high);
    }
}

/* The labels: the panels' names, and then the time of each shot, empty if the problem is steady.
 * The numbers start with the panels, the shots, and the first of those that gets a frame. */
steklov_status picture_draw(memory_pool *pool, const char *program, picture p, const char *path,
                            steklov_error *error)
{
    const snapshot *last = &p.shots[p.count - 1];
    const steklov_problem_info *info = last->info;
    const size_t all = reals_of(info) * last->names.count,
                 panels = all < MOST_PANELS ? all : MOST_PANELS;
    const int digits = fabs(last->t - p.shots[0].t) < 1e-3 * fabs(last->t) ? 15 : 6;
    if (!p.is_film && (info->dimension == 2 || info->steady))
        p = (picture){last, 1, false};
    plot_request plot = {.script = info->dimension == 2 ? "maps.gp" : "curves.gp"};
    for (size_t panel = 0; panel < panels; panel++) {
        const char *name = last->names.words[panel / reals_of(info)];
        words_append(pool, &plot.labels,
                     reals_of(info) == 1 ? name
                                         : pool_format(pool, panel % 2 ? "Re %s" : "|%s|", name));
    }
    for (size_t k = 0; k < p.count; k++)
        words_append(pool, &plot.labels,
                     info->steady ? "" : pool_format(pool, "t = %.*g", digits, p.shots[k].t));
    text_buffer data, numbers;
    buffer_open(pool, &data);
    buffer_open(pool, &numbers);
    fprintf(numbers.stream, "%zu %zu %zu", panels, p.count, p.is_film ? 1 : p.count);
    write_ranges(&p, panels, numbers.stream);
    if (info->dimension == 2)
        write_maps(pool, &p, panels, data.stream, numbers.stream);
    else
        write_curves(&p, panels, data.stream);
    plot.data = buffer_take(&data);
    plot.data_length = data.length;
    plot.numbers = buffer_take(&numbers);
    return plot_draw(pool, program, &plot, path, error);
}

/* The data: t, and a column per panel. The labels: their names. The numbers: the panels, whether
 * the rows are few, and the range of each panel. */
steklov_status series_draw(memory_pool *pool, const char *program, const steklov_problem_info *info,
                           const char *path, steklov_error *error)
{
    const size_t width = 1 + info->record_count;
    const size_t panels = info->record_count < MOST_PANELS ? info->record_count : MOST_PANELS;
    plot_request plot = {.script = "series.gp"};
    text_buffer data, numbers;
    buffer_open(pool, &data);
    buffer_open(pool, &numbers);
    fputs("t\n", data.stream);
    for (size_t n = 0; n < info->series_length * width; n++) {
        const double value = info->series[n];
        fprintf(data.stream, isfinite(value) ? "%.15g" : "NaN", readable(value));
        fputc((n + 1) % width ? ',' : '\n', data.stream);
    }
    fprintf(numbers.stream, "%zu %d", panels, info->series_length <= MOST_MARKED_ROWS);
    for (size_t panel = 0; panel < panels; panel++) {
        double low = NAN, high = NAN;
        for (size_t row = 0; row < info->series_length; row++) {
            const double value = readable(info->series[row * width + 1 + panel]);
            low = isfinite(value) ? fmin(low, value) : low;
            high = isfinite(value) ? fmax(high, value) : high;
        }
        words_append(pool, &plot.labels, info->record_names[panel]);
        fprintf(numbers.stream, " %.15e %.15e", isnan(low) ? 1 : low, isnan(low) ? 0 : high);
    }
    plot.data = buffer_take(&data);
    plot.data_length = data.length;
    plot.numbers = buffer_take(&numbers);
    return plot_draw(pool, program, &plot, path, error);
}
