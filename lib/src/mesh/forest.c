#include "mesh/forest.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* With MAX_P nodes across each, the nodes of this many leaves still count in 64 bits. */
static const size_t MAX_ROOTS = (size_t)1 << 30U;

static const char *const AXIS_NAMES[] = {"x", "y"};

/* Point i of from, breaks..., to. */
static double break_point(const steklov_axis *axis, size_t i)
{
    if (i == 0)
        return axis->from;
    return i <= axis->break_count ? axis->breaks[i - 1] : axis->to;
}

/* Fails unless the axis gives leaves whose nodes double precision can tell apart. */
static steklov_status check_axis(const steklov_axis *axis, const char *name, steklov_error *error)
{
    REQUIRE_OF(STEKLOV_CAUSE_MESH, axis->leaves > 0,
               "the mesh has %d leaves in %s; it needs at least 1", axis->leaves, name);
    REQUIRE(axis->breaks || axis->break_count == 0, "the %zu break points in %s are NULL",
            axis->break_count, name);
    for (size_t i = 0; i <= axis->break_count; i++) {
        const double low = break_point(axis, i), high = break_point(axis, i + 1);
        REQUIRE_OF(STEKLOV_CAUSE_MESH, isfinite(high - low) && low < high,
                   "the ends and break points in %s must be finite and ascend, but %g follows %g",
                   name, high, low);
        REQUIRE_OF(STEKLOV_CAUSE_MESH,
                   (high - low) / axis->leaves > 1e4 * DBL_EPSILON * fmax(fabs(low), fabs(high)),
                   "%d leaves between %s = %.17g and %.17g are too narrow for double precision",
                   axis->leaves, name, low, high);
    }
    return STEKLOV_OK;
}

/* The centre and the width of each root along the axis. */
static void divide_axis(const steklov_axis *axis, double *centre, double *width)
{
    size_t root = 0;
    for (size_t i = 0; i <= axis->break_count; i++) {
        const double low = break_point(axis, i), high = break_point(axis, i + 1);
        for (int k = 0; k < axis->leaves; k++, root++) {
            width[root] = (high - low) / axis->leaves;
            centre[root] = (low + high) / 2 + (k - (axis->leaves - 1) / 2.0) * width[root];
        }
    }
}

steklov_status sk_plant_roots(memory_pool *pool, const steklov_axis *const axes[2],
                              cell_forest *forest, steklov_error *error)
{
    for (size_t d = 0; d < 2; d++) {
        TRY(check_axis(axes[d], AXIS_NAMES[d], error));
        forest->roots[d] = sk_times(axes[d]->break_count + 1, (size_t)axes[d]->leaves);
    }
    const size_t per_block = sk_times(forest->roots[0], forest->roots[1]);
    forest->count = forest->capacity = sk_times(per_block, forest->block_count);
    REQUIRE_OF(STEKLOV_CAUSE_MESH, forest->count <= MAX_ROOTS,
               "%zu x %zu leaves%s are more than the limit of %zu", forest->roots[0],
               forest->roots[1], forest->block_count > 1 ? " in each block" : "", MAX_ROOTS);
    forest->cells = NEW(pool, forest_cell, forest->count);
    forest->links = NEW(pool, block_link, EDGES * forest->block_count);
    for (size_t d = 0; d < 2; d++) {
        forest->centre[d] = sk_doubles(pool, forest->roots[d]);
        forest->width[d] = sk_doubles(pool, forest->roots[d]);
        REQUIRE_MEMORY(pool);
        divide_axis(axes[d], forest->centre[d], forest->width[d]);
    }
    forest_cell *root = forest->cells;
    for (size_t block = 0; block < forest->block_count; block++)
        for (int64_t row = 0; row < (int64_t)forest->roots[1]; row++)
            for (int64_t column = 0; column < (int64_t)forest->roots[0]; column++)
                *root++ = (forest_cell){block, .corner = {column << MAX_LEVEL, row << MAX_LEVEL}};
    return STEKLOV_OK;
}

void sk_cell_extent(const cell_forest *forest, const forest_cell *cell, size_t direction,
                    double *centre, double *width)
{
    const int64_t root = cell->corner[direction] >> MAX_LEVEL;
    const int64_t twice =
        2 * (cell->corner[direction] - (root << MAX_LEVEL)) + sk_cell_span(cell, direction);
    const double offset = (ldexp((double)twice, -MAX_LEVEL) - 1) / 2;
    *centre = forest->centre[direction][root] + offset * forest->width[direction][root];
    *width = ldexp(forest->width[direction][root], -cell->level[direction]);
}

/* The whole cell that holds a point of the block's lattice; NULL if it is outside or removed. */
static forest_cell *cell_on_lattice(const cell_forest *forest, size_t block, const int64_t point[2])
{
    const size_t column = (size_t)(point[0] >> MAX_LEVEL), row = (size_t)(point[1] >> MAX_LEVEL);
    if (point[0] < 0 || point[1] < 0 || column >= forest->roots[0] || row >= forest->roots[1])
        return NULL;
    forest_cell *cell =
        &forest->cells[column + forest->roots[0] * (row + forest->roots[1] * block)];
    while (cell->first_child) {
        size_t child = 0;
        for (size_t d = 2; d-- > 0;)
            if (cell->halved >> d & 1U)
                child = 2 * child + (point[d] - cell->corner[d] >= sk_cell_span(cell, d) / 2);
        cell = &forest->cells[cell->first_child + child];
    }
    return cell->removed ? NULL : cell;
}

/* The length of a block's lattice in direction d. */
static int64_t extent_of(const cell_forest *forest, size_t d)
{
    return (int64_t)forest->roots[d] << MAX_LEVEL;
}

bool sk_on_border(const cell_forest *forest, const forest_cell *cell, size_t edge)
{
    const size_t d = edge / 2;
    return edge % 2 ? cell->corner[d] + sk_cell_span(cell, d) == extent_of(forest, d)
                    : cell->corner[d] == 0;
}

cell_neighbour sk_neighbour(const cell_forest *forest, const forest_cell *cell, size_t edge)
{
    const size_t d = edge / 2;
    block_link link = {cell->block, .edge = edge ^ 1U};
    int64_t across = cell->corner[d] + (edge % 2 ? sk_cell_span(cell, d) : -1);
    int64_t along = cell->corner[1 - d];
    if (sk_on_border(forest, cell, edge)) {
        link = forest->links[EDGES * cell->block + edge];
        if (link.block == NONE)
            return (cell_neighbour){0};
        across = link.edge % 2 ? extent_of(forest, link.edge / 2) - 1 : 0;
        along = link.reversed ? extent_of(forest, 1 - d) - 1 - along : along;
    }
    const size_t other_d = link.edge / 2;
    const int64_t point[2] = {other_d == 0 ? across : along, other_d == 0 ? along : across};
    const forest_cell *other = cell_on_lattice(forest, link.block, point);
    const bool upper =
        other && along - other->corner[1 - other_d] >= sk_cell_span(other, 1 - other_d) / 2;
    return (cell_neighbour){other, link.edge, link.reversed, upper};
}

/* The lattice point at or below the coordinate; outside the grid, the one just outside. */
static int64_t to_lattice(const cell_forest *forest, size_t direction, double coordinate)
{
    const double *centre = forest->centre[direction], *width = forest->width[direction];
    size_t low = 0, high = forest->roots[direction];
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (coordinate < centre[middle] - width[middle] / 2)
            high = middle;
        else
            low = middle;
    }
    const double fraction = fmax((coordinate - centre[low]) / width[low] + 0.5, low > 0 ? 0 : -1);
    return ((int64_t)low << MAX_LEVEL) + (int64_t)floor(ldexp(fmin(fraction, 2), MAX_LEVEL));
}

/* The lattice points around a point, one of four; on an edge they lie in different cells. */
static forest_cell *cell_near(const cell_forest *forest, size_t block, const double point[2],
                              size_t quadrant)
{
    assert(forest->dimension <= 2);
    int64_t near[2] = {0, 0};
    for (size_t d = 0; d < forest->dimension; d++) {
        const size_t last = forest->roots[d] - 1;
        const double reach = fmax(fabs(forest->centre[d][0]) + forest->width[d][0],
                                  fabs(forest->centre[d][last]) + forest->width[d][last]);
        const double slack = 64 * DBL_EPSILON * reach;
        near[d] = to_lattice(forest, d, point[d] + ((quadrant >> d) % 2 ? -slack : slack));
    }
    return cell_on_lattice(forest, block, near);
}

const forest_cell *sk_cell_at(const cell_forest *forest, size_t block, const double point[2])
{
    const forest_cell *cell = NULL;
    if (isnan(point[0]) || isnan(point[1]))
        return NULL;
    for (size_t quadrant = 0; quadrant < 4 && !cell; quadrant++)
        cell = cell_near(forest, block, point, quadrant);
    return cell;
}

/* Marks the roots inside the box as removed. It must cut none. */
static steklov_status remove_box(cell_forest *forest, steklov_box box, steklov_error *error)
{
    assert(forest->dimension <= 2);
    const double low[2] = {box.x0, box.y0}, high[2] = {box.x1, box.y1};
    size_t inside = 0;
    for (size_t c = 0; c < forest->count; c++) {
        double least = 1; /* of the shares of its width and height that the box covers */
        for (size_t d = 0; d < forest->dimension; d++) {
            double centre, width;
            REQUIRE_OF(STEKLOV_CAUSE_MESH, low[d] < high[d],
                       "a removed box runs from %s = %g to %g", AXIS_NAMES[d], low[d], high[d]);
            sk_cell_extent(forest, &forest->cells[c], d, &centre, &width);
            const double share =
                (fmin(high[d], centre + width / 2) - fmax(low[d], centre - width / 2)) / width;
            least = fmin(least, share);
        }
        const double rounding = 1e-6;
        REQUIRE_OF(
            STEKLOV_CAUSE_MESH, least < rounding || least > 1 - rounding,
            "the removed box [%g, %g] x [%g, %g] cuts through a leaf; add break points along "
            "its sides",
            box.x0, box.x1, box.y0, box.y1);
        forest->cells[c].removed |= least > rounding;
        inside += least > rounding;
    }
    REQUIRE_OF(STEKLOV_CAUSE_MESH, inside > 0, "the removed box [%g, %g] x [%g, %g] holds no leaf",
               box.x0, box.x1, box.y0, box.y1);
    return STEKLOV_OK;
}

steklov_status sk_halve_cell(memory_pool *pool, cell_forest *forest, size_t index,
                             unsigned directions, steklov_error *error)
{
    if (forest->count + 4 > forest->capacity) {
        forest->capacity = 2 * (forest->count + 4);
        forest_cell *larger = NEW(pool, forest_cell, forest->capacity);
        REQUIRE_MEMORY(pool);
        forest->cells = memcpy(larger, forest->cells, forest->count * sizeof *larger);
    }
    forest_cell *parent = &forest->cells[index];
    for (unsigned upper = 0; upper < 4; upper++) { /* bit d: the upper half along d */
        if (upper & ~directions)
            continue;
        forest_cell child = *parent;
        for (size_t d = 0; d < 2; d++) {
            child.level[d] += (int)(directions >> d & 1U);
            child.corner[d] += upper >> d & 1U ? sk_cell_span(&child, d) : 0;
        }
        forest->cells[forest->count++] = child;
    }
    parent->halved = directions;
    parent->first_child = forest->count - sk_child_count(parent);
    return STEKLOV_OK;
}

/* Halves a cell along all directions, and first those of its neighbours that would be left two
 * levels behind. In 1D a face is a point, and cannot hang. */
static steklov_status halve(memory_pool *pool, cell_forest *forest, size_t index,
                            steklov_error *error)
{
    const forest_cell parent = forest->cells[index];
    if (forest->dimension == 1)
        return sk_halve_cell(pool, forest, index, 1, error);
    for (size_t edge = 0; edge < EDGES; edge++) {
        const forest_cell *other = sk_neighbour(forest, &parent, edge).cell;
        if (other && other->level[0] < parent.level[0])
            TRY(halve(pool, forest, (size_t)(other - forest->cells), error));
    }
    return sk_halve_cell(pool, forest, index, 3, error);
}

steklov_status sk_refine_block(memory_pool *pool, cell_forest *forest, size_t block,
                               steklov_refinement toward, steklov_error *error)
{
    const double point[2] = {toward.x, toward.y};
    REQUIRE_OF(STEKLOV_CAUSE_MESH, toward.levels >= 0 && toward.levels <= MAX_LEVEL,
               "a refinement has %d levels; it can have 0 to %d", toward.levels, MAX_LEVEL);
    REQUIRE_OF(STEKLOV_CAUSE_MESH, sk_cell_at(forest, block, point),
               "the point of refinement (%g, %g) is outside the mesh", toward.x, toward.y);
    for (size_t quadrant = 0; quadrant < 4; quadrant++) {
        const forest_cell *cell = cell_near(forest, block, point, quadrant);
        while (cell && cell->level[0] < toward.levels) {
            TRY(halve(pool, forest, (size_t)(cell - forest->cells), error));
            cell = cell_near(forest, block, point, quadrant);
        }
    }
    return STEKLOV_OK;
}

steklov_status sk_build_forest(memory_pool *pool, const steklov_mesh_options *options,
                               cell_forest *forest, steklov_error *error)
{
    REQUIRE(options->removed || options->removed_count == 0, "the removed boxes are NULL");
    const steklov_axis unit = {.to = 1, .leaves = 1}, *y = &options->y;
    forest->dimension = y->leaves != 0 || y->from != 0 || y->to != 0 ? 2 : 1;
    forest->block_count = 1;
    const steklov_axis *axes[] = {&options->x, forest->dimension == 2 ? y : &unit};
    TRY(sk_plant_roots(pool, axes, forest, error));
    for (size_t e = 0; e < EDGES; e++)
        forest->links[e] = (block_link){axes[e / 2]->periodic ? 0 : NONE, e ^ 1U, .side = e};
    for (size_t i = 0; i < options->removed_count; i++)
        TRY(remove_box(forest, options->removed[i], error));
    for (size_t i = 0; i < options->refined_count; i++)
        TRY(sk_refine_block(pool, forest, 0, options->refined[i], error));
    return sk_refine_regions(pool, options, forest, error);
}
