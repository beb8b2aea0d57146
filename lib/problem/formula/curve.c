#include "problem/formula/curve.h"

#include <float.h>
#include <math.h>

/* Two points within this share of the whole are meant as a jump. */
static const double JUMP_WIDTH = 1e-11;

/* The slope from point k to the next. */
static double slope_after(const double *x, const double *y, size_t k)
{
    return (y[k + 1] - y[k]) / (x[k + 1] - x[k]);
}

/* Makes a curve of arrays that last. */
static data_curve *curve_of(memory_pool *pool, const char *file, size_t count, const double *x,
                            const double *y)
{
    data_curve *curve = pool_array(pool, 1, sizeof *curve);
    *curve = (data_curve){count, x, y, .file = file,
                          .rule = {"table", 1, .gives_real = true, .curve = curve}};
    for (size_t k = 0; k + 1 < count; k++)
        curve->jumps |= x[k] == x[k + 1] && y[k] != y[k + 1];
    return curve;
}

/* A curve with a level piece for each of this one's: its slope, or else its number. */
static const data_curve *stairs_of(memory_pool *pool, const data_curve *curve, bool of_slopes)
{
    double *x = pool_array(pool, curve->count, 2 * sizeof *x);
    double *y = pool_array(pool, curve->count, 2 * sizeof *y);
    size_t count = 0;
    for (size_t k = 0; k + 1 < curve->count; k++)
        for (size_t end = 0; end < 2 && curve->x[k] < curve->x[k + 1]; end++) {
            x[count] = curve->x[k + end];
            y[count++] = of_slopes ? slope_after(curve->x, curve->y, k) : (double)k + 1;
        }
    return curve_of(pool, curve->file, count, x, y);
}

/* Whether the second of three points is on the line through the others, but for rounding. */
static bool is_straight(const double x[3], const double y[3])
{
    const double on_line = y[0] + (y[2] - y[0]) * ((x[1] - x[0]) / (x[2] - x[0]));
    return x[0] < x[1] && x[1] < x[2] && fabs(on_line - y[1]) <= 4 * DBL_EPSILON * fabs(y[1]);
}

const data_curve *curve_create(memory_pool *pool, const char *file, size_t count, const double *x,
                               const double *y)
{
    double *kept_x = pool_array(pool, count, sizeof *x),
           *kept_y = pool_array(pool, count, sizeof *y);
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        if (kept > 0 && k + 1 < count &&
            is_straight((double[]){kept_x[kept - 1], x[k], x[k + 1]},
                        (double[]){kept_y[kept - 1], y[k], y[k + 1]}))
            continue;
        const bool is_jump =
            kept > 0 && x[k] - kept_x[kept - 1] < JUMP_WIDTH * (x[count - 1] - x[0]);
        kept_x[kept] = is_jump && k + 1 < count ? kept_x[kept - 1] : x[k];
        kept_y[kept++] = y[k];
    }
    data_curve *curve = curve_of(pool, file, kept, kept_x, kept_y);
    curve->slope = stairs_of(pool, curve, true);
    curve->pieces = stairs_of(pool, curve, false);
    return curve;
}

size_t curve_piece(const data_curve *curve, double at)
{
    size_t low = 0, high = curve->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (curve->x[middle] < at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double curve_value(const data_curve *curve, double at)
{
    const size_t k = curve_piece(curve, at);
    if (isnan(at))
        return at;
    if (!curve->slope && (at < curve->x[0] || k == curve->count))
        return 0; /* the slope of a constant */
    if (k == 0 || k == curve->count)
        return curve->y[k == 0 ? 0 : k - 1];
    return curve->y[k] + slope_after(curve->x, curve->y, k - 1) * (at - curve->x[k]);
}

interval curve_bounds(const data_curve *curve, interval along)
{
    const double first = curve_value(curve, along.low), last = curve_value(curve, along.high);
    interval bounds = {fmin(first, last), fmax(first, last)};
    const size_t end = curve_piece(curve, along.high);
    for (size_t k = curve_piece(curve, along.low); k < end; k++)
        bounds = including(bounds, curve->y[k]);
    return bounds;
}
