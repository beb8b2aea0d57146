#include "shapes.h"

const char *const shape_names[SHAPES] = {"mixed",   "graded", "L-shape", "hole",   "hanging",
                                         "sheared", "warped", "sector",  "annulus"};

static int shear(const steklov_points *at, double *x, double *y, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        x[i] = at->x[i] + 0.7 * at->y[i];
        y[i] = at->y[i];
    }
    return 0;
}

static int warp(const steklov_points *at, double *x, double *y, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double r = at->x[i], s = at->y[i];
        x[i] = r + 0.5 * r * (1 - r) * sin(2 * s - 0.5);
        y[i] = s + 0.4 * s * (1 - s) * cos(2 * r);
    }
    return 0;
}

static int polar(const steklov_points *at, double *x, double *y, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        x[i] = at->x[i] * cos(at->y[i]);
        y[i] = at->x[i] * sin(at->y[i]);
    }
    return 0;
}

problem shaped(shape kind, int p, steklov_node_family nodes)
{
    static const double breaks[] = {0.1, 0.35};
    static const steklov_box quarter = {0, 1, -1, 0}, ninth = {1.0 / 3, 2.0 / 3, 1.0 / 3, 2.0 / 3};
    static const steklov_refinement twice = {0.3, 0.4, 2}, once = {0.3, 0.4, 1};
    const steklov_axis halves = {0, 1, 2}, thirds = {0, 1, 3}, wide = {-1, 1, 2};
    const steklov_mesh_options grids[SHAPES] = {
        [MIXED] = {.x = thirds, .y = halves},
        [GRADED] = {.x = {0, 1, 1, 0, breaks, 2}, .y = {0, 1, 1, 0, breaks + 1, 1}},
        [L_SHAPE] = {.x = wide, .y = wide, .removed = &quarter, .removed_count = 1},
        [HOLE] = {.x = thirds, .y = thirds, .removed = &ninth, .removed_count = 1},
        [HANGING] = {.x = halves, .y = halves, .refined = &twice, .refined_count = 1},
        [SHEARED] = {.x = halves, .y = thirds, .map = shear},
        [WARPED] = {.x = halves, .y = halves, .refined = &once, .refined_count = 1, .map = warp},
        [SECTOR] = {.x = {1, 2, 2}, .y = {0, M_PI / 2, 3}, .map = polar},
        [ANNULUS] = {.x = {1, 2, 1}, .y = {0, 2 * M_PI, 12, .periodic = 1}, .map = polar}};
    problem result = {.grid = grids[kind], .c12 = kind == MIXED ? 0.9 : 0};
    result.grid.p = p;
    result.grid.nodes = nodes;
    return result;
}

void mix_conditions(problem *p)
{
    p->condition[STEKLOV_LEFT] = STEKLOV_NEUMANN;
    p->condition[STEKLOV_RIGHT] = p->condition[STEKLOV_TOP] = STEKLOV_ROBIN;
    p->condition[STEKLOV_CUT] = STEKLOV_ROBIN;
}
