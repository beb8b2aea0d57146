#include "problem/estimate/difference.h"

#include "problem/estimate/decay.h"
#include "support/numbers.h"

/* "Around a probe" is its leaf, and this share of the domain to each side. */
static const double NEIGHBOURHOOD = 0.25;

/* The difference on one leaf. */
typedef struct {
    double area, sum[2], squares; /* the integrals of 1, of its two parts, and of its square */
    double largest;
    size_t largest_at;
} leaf_gap;

/* *values = a's unknown on b's grid of that size. The mesh's own coordinates spare us the map. */
static steklov_status on_grid_of(const problem_model *a, const problem_model *b, size_t unknown,
                                 const leaf_grid *grid, double **values, steklov_error *error)
{
    leaf_grid own = *grid;
    const steklov_mesh_options *ours = &a->spec->mesh, *theirs = &b->spec->mesh;
    const bool is_renumbered =
        a->spec->domain && (ours->x.leaves != theirs->x.leaves || ours->refined != theirs->refined);
    if (steklov_mesh_leaf_count(a->mesh) == grid->leaves && !is_renumbered) {
        TRY(grid_sample(a, model_own_mesh(a), model_field(a, unknown), grid->across, &own, error));
        *values = own.values;
        return STEKLOV_OK;
    }
    if (a->spec->domain) { /* b's leaves have more nodes, and so hold a's polynomials */
        double *moved = model_scratch_field(b);
        TRY(steklov_field_transfer(a->mesh, a->scalar, model_field(a, unknown), b->mesh, moved,
                                   error));
        TRY(grid_sample(b, b->mesh, moved, grid->across, &own, error));
        *values = own.values;
        return STEKLOV_OK;
    }
    if (b->unmapped)
        TRY(grid_sample(b, b->unmapped, model_field(b, unknown), grid->across, &own, error));
    *values = pool_array(a->spec->store->scratch, own.points, a->spec->reals * sizeof(double));
    return steklov_field_evaluate(model_own_mesh(a), a->scalar, model_field(a, unknown), own.points,
                                  own.x, own.y, *values, error);
}

/* By the trapezoidal rule, from the difference at the grid's points. */
static leaf_gap gap_on_leaf(const leaf_grid *grid, size_t reals, size_t leaf, const double *values)
{
    const size_t n = grid->across, first = leaf * n * grid->rows, up = grid->rows > 1 ? n : 0;
    leaf_gap gap = {.largest_at = first};
    for (size_t row = 0; row < (up ? n - 1 : 1); row++)
        for (size_t i = first + row * n; i + 1 < first + (row + 1) * n; i++) {
            const double area = cell_area(grid, i);
            gap.area += area;
            for (size_t part = 0; part < reals; part++) {
                const double *v = values + reals * i + part;
                const double a = v[0], b = v[reals], c = v[reals * up], d = v[reals * (up + 1)];
                gap.sum[part] += area * (a + b + c + d) / 4;
                gap.squares += area * (a * a + b * b + c * c + d * d) / 4;
            }
        }
    for (size_t i = first; i < first + n * grid->rows; i++) {
        const double *v = values + reals * i;
        const double square = v[0] * v[0] + (reals == 2 ? v[1] * v[1] : 0);
        if (square > gap.largest) {
            gap.largest = square;
            gap.largest_at = i;
        }
    }
    gap.largest = sqrt(gap.largest);
    return gap;
}

/* Whether the point is within `reach` of the frame, along each axis. */
static bool is_near(const leaf_frame *frame, const double point[2], const double reach[2])
{
    for (size_t d = 0; d < 2; d++)
        if (point[d] < frame->along[d].low - reach[d] || point[d] > frame->along[d].high + reach[d])
            return false;
    return true;
}

/* The difference around a point: the largest on its leaf, or that of the leaves' means nearby.
 * Their wiggles are left out, since those stay where they are. */
static double gap_around(const double point[2], size_t count, const leaf_frame *frames,
                         const leaf_gap *leaves)
{
    double touch[2], reach[2];
    for (size_t d = 0; d < 2; d++) {
        interval all = frames[0].along[d];
        for (size_t leaf = 1; leaf < count; leaf++)
            all = interval_union(all, frames[leaf].along[d]);
        reach[d] = NEIGHBOURHOOD * width_of(all);
        touch[d] = 1e-9 * width_of(all);
    }
    leaf_gap near = {0};
    for (size_t leaf = 0; leaf < count; leaf++) {
        if (is_near(&frames[leaf], point, reach)) {
            near.area += leaves[leaf].area;
            near.squares +=
                pow(hypot(leaves[leaf].sum[0], leaves[leaf].sum[1]), 2) / leaves[leaf].area;
        }
        if (is_near(&frames[leaf], point, touch))
            near.largest = fmax(near.largest, leaves[leaf].largest);
    }
    return fmax(near.largest, sqrt(near.squares / near.area));
}

/* sizes = |a - b| at the probes themselves. Under a map that holds the error of their positions. */
static steklov_status gaps_at_probes(const problem_model *a, const problem_model *b, size_t unknown,
                                     probe_points probes, double *sizes, steklov_error *error)
{
    for (size_t n = 0; n < probes.count; n++) {
        const double *y = probes.y ? &probes.y[n] : NULL;
        double ours[2], theirs[2];
        TRY(steklov_field_evaluate(a->mesh, a->scalar, model_field(a, unknown), 1, &probes.x[n], y,
                                   ours, error));
        const steklov_status status = steklov_field_evaluate(
            b->mesh, b->scalar, model_field(b, unknown), 1, &probes.x[n], y, theirs, error);
        if (status == STEKLOV_OK) /* a curved side is not quite the same on other nodes */
            sizes[n] = largest_distance(a->spec->reals, 1, ours, theirs);
        else if (steklov_error_cause(error) != STEKLOV_CAUSE_OUTSIDE)
            return status;
    }
    return STEKLOV_OK;
}

/* find_gaps, for one unknown. */
static steklov_status find_gap(const problem_model *a, const problem_model *b, size_t unknown,
                               probe_points probes, double caution, solution_gap *gap,
                               steklov_error *error)
{
    memory_pool *scratch = a->spec->store->scratch;
    const size_t reals = a->spec->reals;
    const int p = a->spec->mesh.p > b->spec->mesh.p ? a->spec->mesh.p : b->spec->mesh.p;
    leaf_grid grid;
    double *difference = NULL;
    TRY(grid_sample(b, b->mesh, model_field(b, unknown), (size_t)p + 1, &grid, error));
    TRY(on_grid_of(a, b, unknown, &grid, &difference, error));
    for (size_t i = 0; i < reals * grid.points; i++)
        difference[i] -= grid.values[i];
    leaf_gap *leaves = pool_array(scratch, grid.leaves, sizeof *leaves);
    const leaf_gap *worst = leaves;
    const double *cosines = cosine_table(scratch, grid.across);
    double area = 0, squares = 0, suggested = 0;
    for (size_t leaf = 0; leaf < grid.leaves; leaf++) {
        leaves[leaf] = gap_on_leaf(&grid, reals, leaf, difference);
        suggested = fmax(suggested, error_from_decay(&grid, cosines, reals, leaves[leaf].largest_at,
                                                     b->spec->mesh.p, leaves[leaf].largest));
        area += leaves[leaf].area;
        squares += leaves[leaf].squares;
        worst = leaves[leaf].largest > worst->largest ? &leaves[leaf] : worst;
    }
    *gap = (solution_gap){gap->sizes,
                          worst->largest,
                          {grid.x[worst->largest_at], grid.y[worst->largest_at]},
                          suggested > 0 ? suggested / worst->largest : 0};
    gap->sizes[0] = sqrt(squares / area);
    TRY(gaps_at_probes(a, b, unknown, probes, gap->sizes + 1, error));
    const leaf_frame *frames = probes.count > 0 ? grid_frames(scratch, &grid) : NULL;
    for (size_t n = 0; n < probes.count; n++) {
        const double point[2] = {probes.x[n], a->spec->dimension == 2 ? probes.y[n] : 0};
        gap->sizes[1 + n] =
            fmax(gap->sizes[1 + n], caution * gap_around(point, grid.leaves, frames, leaves));
    }
    return STEKLOV_OK;
}

steklov_status find_gaps(const problem_model *a, const problem_model *b, probe_points probes,
                         double caution, solution_gap *gaps, steklov_error *error)
{
    memory_pool *scratch = a->spec->store->scratch;
    for (size_t k = 0; k < a->spec->names.count; k++) {
        gaps[k] = (solution_gap){.sizes = pool_array(scratch, 1 + probes.count, sizeof(double))};
        const pool_mark mark = pool_here(scratch);
        TRY(find_gap(a, b, k, probes, caution, &gaps[k], error));
        pool_rewind(scratch, mark);
    }
    return STEKLOV_OK;
}
