#include "shapes.h"

const char *const shape_names[SHAPES] = {"mixed",   "graded", "L-shape", "hole",    "hanging",
                                         "sheared", "warped", "sector",  "annulus", "triangle"};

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

/* The first block of the triangle, whose lower edge sags by 0.06. */
static int sagging_block(size_t block, const steklov_points *at, double *x, double *y, void *user)
{
    (void)block, (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double r = (1 + at->x[i]) / 2, s = (1 + at->y[i]) / 2;
        x[i] = 0.5 * r - 0.1 * r * s;
        y[i] = 0.5 * s - 0.2 * r * s - 0.24 * r * (1 - r) * (1 - s);
    }
    return 0;
}

/* Its corners, the middles of its sides, and where the blocks meet. */
static const steklov_blocks triangle = {
    .size = sizeof triangle,
    .vertex_count = 7,
    .x = (const double[]){0, 1, 0, 0.5, 0.5, 0, 0.4},
    .y = (const double[]){0, 0, 1, 0, 0.5, 0.5, 0.3},
    .count = 3,
    .corners = (const size_t[]){0, 3, 5, 6, 4, 6, 1, 3, 4, 6, 2, 5},
    .sides = (const size_t[]){STEKLOV_LEFT, 0, STEKLOV_BOTTOM, 0, STEKLOV_RIGHT, 0, 0, STEKLOV_CUT,
                              STEKLOV_TOP, 0, 0, STEKLOV_LEFT},
    .curved = (const int[]){1, 0, 0},
    .map = sagging_block};

problem shaped(shape kind, int p, steklov_node_family nodes)
{
    static const double breaks[] = {0.1, 0.35};
    static const steklov_box quarter = {0, 1, -1, 0}, ninth = {1.0 / 3, 2.0 / 3, 1.0 / 3, 2.0 / 3};
    static const steklov_refinement twice = {0.3, 0.4, 2}, once = {0.3, 0.4, 1},
                                    right = {0.7, 0.1, 1};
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
        [ANNULUS] = {.x = {1, 2, 1}, .y = {0, 2 * M_PI, 12, .periodic = 1}, .map = polar},
        [TRIANGLE] = {.x.leaves = 1,
                      .y.leaves = 1,
                      .refined = &right,
                      .refined_count = 1,
                      .blocks = &triangle}};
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
