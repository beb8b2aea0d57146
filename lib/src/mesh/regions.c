/* Meshes that follow a solution: cells are halved along the directions that their regions ask for.
 */
#include "mesh/mesh.h"

#include <steklov/adapt.h>

#include <float.h>
#include <math.h>
#include <string.h>

/* A cell may be this much wider than a region asks, so that rounding decides nothing. */
static const double ABOUT = 1.4;

/* A region overlaps a cell if it reaches this share of the narrower one into it. */
static const double OVERLAP = 1e-3;

typedef struct {
    double centre[2], width[2];
} cell_extent;

/* The cell in the mesh's own coordinates. */
static cell_extent extent_of(const cell_forest *forest, const forest_cell *cell)
{
    cell_extent extent;
    for (size_t d = 0; d < 2; d++)
        sk_cell_extent(forest, cell, d, &extent.centre[d], &extent.width[d]);
    return extent;
}

/* The directions, as bits, along which the region wants the cell halved. */
static unsigned wanted_by(const steklov_region *region, const cell_extent *cell, size_t dimension)
{
    const double low[2] = {region->box.x0, region->box.y0};
    const double high[2] = {region->box.x1, region->box.y1};
    unsigned wanted = 0;
    for (size_t d = 0; d < dimension && d < 2; d++) {
        const double span = high[d] - low[d], width = cell->width[d];
        const double reach = (span + width) / 2 - fabs((low[d] + high[d]) / 2 - cell->centre[d]);
        if (span > 0 ? reach < OVERLAP * fmin(span, width) : reach < -OVERLAP * width)
            return 0;
        wanted |= (unsigned)(width > ABOUT * region->width[d]) << d;
    }
    return wanted;
}

/* The directions along which the halves of the cell would still have distinct nodes. */
static unsigned allowed_for(const forest_cell *cell, const cell_extent *extent)
{
    unsigned allowed = 0;
    for (size_t d = 0; d < 2; d++)
        if (cell->level[d] < MAX_LEVEL &&
            extent->width[d] > 1e5 * DBL_EPSILON * fabs(extent->centre[d]))
            allowed |= 1U << d;
    return allowed;
}

/* Halves the cell and its children as the regions want, which it reorders. What all of them want
 * comes first, so that none imposes its direction on the others. */
static steklov_status follow(memory_pool *pool, cell_forest *forest, size_t index, size_t count,
                             const steklov_region **regions, steklov_error *error)
{
    const forest_cell cell = forest->cells[index];
    const cell_extent extent = extent_of(forest, &cell);
    const unsigned allowed = cell.removed ? 0 : allowed_for(&cell, &extent);
    unsigned by_all = allowed, by_any = 0;
    size_t active = 0;
    for (size_t k = 0; k < count; k++) {
        const steklov_region *region = regions[k];
        const unsigned wanted = region->block == cell.block
                                    ? wanted_by(region, &extent, forest->dimension) & allowed
                                    : 0;
        if (wanted) {
            by_all &= wanted;
            by_any |= wanted;
            regions[k] = regions[active];
            regions[active++] = region;
        }
    }
    if (active == 0)
        return STEKLOV_OK;
    if (!cell.first_child)
        TRY(sk_halve_cell(pool, forest, index, by_all ? by_all : by_any, error));
    for (size_t child = 0; child < sk_child_count(&forest->cells[index]); child++)
        TRY(follow(pool, forest, forest->cells[index].first_child + child, active, regions, error));
    return STEKLOV_OK;
}

/* The directions along which the neighbour lags too far behind the cell: by more than `lag` levels
 * along their edge, or by more than one across it. */
static unsigned lagging(const forest_cell *cell, size_t edge, cell_neighbour other, int lag)
{
    const size_t across = other.edge / 2;
    if (sk_level_along(other.cell, other.edge) < sk_level_along(cell, edge) - lag)
        return 1U << (1 - across);
    return other.cell->level[across] < cell->level[edge / 2] - 1 ? 1U << across : 0;
}

/* Halves cells until none lags behind a neighbour. */
static steklov_status grade(memory_pool *pool, cell_forest *forest, int lag, steklov_error *error)
{
    for (size_t before = 0; before != forest->count;) {
        before = forest->count;
        for (size_t n = 0; n < EDGES * forest->count; n++) {
            const forest_cell *cell = &forest->cells[n / EDGES];
            if (cell->first_child || cell->removed || n % EDGES >= 2 * forest->dimension)
                continue;
            const cell_neighbour other = sk_neighbour(forest, cell, n % EDGES);
            const unsigned directions = other.cell ? lagging(cell, n % EDGES, other, lag) : 0;
            if (directions)
                TRY(sk_halve_cell(pool, forest, (size_t)(other.cell - forest->cells), directions,
                                  error));
        }
    }
    return STEKLOV_OK;
}

/* Fails unless the region can be followed. */
static steklov_status check_region(const cell_forest *forest, const steklov_region *r, size_t k,
                                   steklov_error *error)
{
    const bool is_flat = forest->dimension == 1;
    REQUIRE_OF(STEKLOV_CAUSE_MESH, r->block < forest->block_count,
               "region %zu is in block %zu, but there are %zu", k, r->block, forest->block_count);
    REQUIRE_OF(STEKLOV_CAUSE_MESH,
               isfinite(r->box.x1 - r->box.x0) && r->box.x0 <= r->box.x1 &&
                   (is_flat || (isfinite(r->box.y1 - r->box.y0) && r->box.y0 <= r->box.y1)),
               "the box of region %zu must be finite, and run from low to high", k);
    REQUIRE_OF(STEKLOV_CAUSE_MESH, r->width[0] > 0 && (is_flat || r->width[1] > 0),
               "the widths of region %zu must be positive; INFINITY asks for nothing", k);
    return STEKLOV_OK;
}

steklov_status sk_refine_regions(memory_pool *pool, const steklov_mesh_options *options,
                                 cell_forest *forest, steklov_error *error)
{
    if (options->region_count == 0 && !options->conforming)
        return STEKLOV_OK;
    REQUIRE(options->regions || options->region_count == 0, "the regions are NULL");
    const steklov_region **regions = NEW(pool, const steklov_region *, options->region_count + 1);
    REQUIRE_MEMORY(pool);
    for (size_t k = 0; k < options->region_count; k++) {
        regions[k] = &options->regions[k];
        TRY(check_region(forest, regions[k], k, error));
    }
    for (size_t root = 0; root < forest->roots[0] * forest->roots[1] * forest->block_count; root++)
        TRY(follow(pool, forest, root, options->region_count, regions, error));
    return grade(pool, forest, options->conforming ? 0 : 1, error);
}

steklov_region steklov_mesh_region(const steklov_mesh *mesh, size_t leaf)
{
    const double *centre = mesh->leaves[leaf].centre, *width = mesh->leaves[leaf].width;
    return (steklov_region){mesh->leaves[leaf].cell->block,
                            {centre[0] - width[0] / 2, centre[0] + width[0] / 2,
                             centre[1] - width[1] / 2, centre[1] + width[1] / 2},
                            {width[0], width[1]}};
}

steklov_status steklov_mesh_adapt(const steklov_mesh *mesh, const steklov_mesh_options *options,
                                  const int *halvings, steklov_mesh **adapted, steklov_error *error)
{
    REQUIRE_GIVEN(adapted);
    *adapted = NULL;
    REQUIRE_GIVEN(mesh);
    REQUIRE_GIVEN(halvings);
    steklov_mesh_options ours;
    TRY(sk_read_options(&ours, sizeof ours, options, "steklov_mesh_options", error));
    for (size_t n = 0; n < 2 * mesh->leaf_count; n++)
        REQUIRE(halvings[n] >= -MAX_LEVEL && halvings[n] <= MAX_LEVEL,
                "leaf %zu is to be halved %d times; the limit is %d either way", n / 2, halvings[n],
                MAX_LEVEL);
    memory_pool scratch = {0};
    steklov_region *regions = NEW(&scratch, steklov_region, mesh->leaf_count);
    REQUIRE_MEMORY(&scratch);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        regions[leaf] = steklov_mesh_region(mesh, leaf);
        for (size_t d = 0; d < 2; d++)
            regions[leaf].width[d] = ldexp(regions[leaf].width[d], -halvings[2 * leaf + d]);
    }
    ours.size = sizeof ours;
    ours.regions = regions;
    ours.region_count = mesh->leaf_count;
    const steklov_status status = steklov_mesh_create(&ours, adapted, error);
    sk_release(&scratch);
    return status;
}
