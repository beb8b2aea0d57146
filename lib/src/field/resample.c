/* A field on a tensor grid in one leaf, or in each. */
#include "field/patch.h"

#include <math.h>
#include <steklov/leaves.h>

enum { MOST_ACROSS = 1 << 16 };

typedef struct {
    memory_pool pool;
    const steklov_mesh *mesh;
    size_t reals;
    line_matrix weights[2]; /* from a leaf's nodes to the grid, along one line */
    double *between, *grid;
    size_t points; /* of the grid */
    patch_geometry geometry;
    leaf_patch patch, slope[2];
} resampler;

/* Sets up *r for the grid's positions; NULL ones are the leaf's own nodes. On success the caller
 * releases r->pool. */
static steklov_status start_resampler(const steklov_mesh *mesh, steklov_scalar scalar,
                                      const steklov_leaf_grid *grid, resampler *r,
                                      steklov_error *error)
{
    const size_t p = mesh->basis.p;
    *r = (resampler){.mesh = mesh, .points = 1};
    TRY(sk_reals_in(scalar, &r->reals, error));
    for (size_t d = 0; d < mesh->dimension && d < 2; d++) {
        const size_t count = grid->count[d];
        REQUIRE(grid->across[d] || count == p, "a leaf has %zu nodes across, not %zu", p, count);
        REQUIRE(count > 0 && count <= MOST_ACROSS, "%zu points across a leaf; give 1 to %d", count,
                MOST_ACROSS);
        r->points *= count;
    }
    for (size_t d = 0; d < mesh->dimension && d < 2; d++)
        r->weights[d] = sk_line_matrix(&r->pool, 1, grid->count[d], p);
    r->between = sk_doubles(&r->pool, grid->count[0] * p);
    r->grid = sk_doubles(&r->pool, r->points);
    sk_new_geometry(mesh, &r->pool, &r->geometry);
    sk_new_patches(mesh, &r->pool, 1, &r->patch);
    sk_new_patches(mesh, &r->pool, 2, r->slope);
    TRY(sk_release_if_refused(&r->pool, error));
    for (size_t d = 0; d < mesh->dimension && d < 2; d++)
        for (size_t i = 0; i < grid->count[d]; i++) {
            double row[MAX_P];
            if (grid->across[d])
                sk_lagrange(&mesh->basis, grid->across[d][i], row);
            for (size_t j = 0; j < p; j++)
                *sk_line_entry(r->weights[d], i, j) = grid->across[d] ? row[j] : i == j;
        }
    return STEKLOV_OK;
}

/* Stores the patch's values on the grid at out[0], out[step], and so on. */
static void interpolate(const resampler *r, const leaf_patch *patch, size_t step, double *out)
{
    const bool flat = r->mesh->dimension == 1;
    sk_along((grid_lines){1, STEKLOV_X, sk_patch_rows(r->mesh)}, &r->weights[0], 1, patch->values,
             ASSIGN, flat ? r->grid : r->between);
    if (!flat)
        sk_along((grid_lines){1, STEKLOV_Y, r->weights[0].rows}, &r->weights[1], 1, r->between,
                 ASSIGN, r->grid);
    for (size_t k = 0; k < r->points; k++)
        out[step * k] = r->grid[k];
}

/* Fills those of the grid's arrays that are there. */
static void resample_leaf(resampler *r, const double *field, const steklov_leaf_grid *grid)
{
    double *const position[] = {grid->x, grid->y}, *const wanted[] = {grid->u, grid->ux, grid->uy};
    sk_patch_geometry(r->mesh, grid->leaf, &r->geometry);
    for (size_t b = 0; b < 2; b++) {
        if (position[b])
            interpolate(r, &r->geometry.position[b], 1, position[b]);
        for (size_t a = 0; a < 2; a++)
            if (grid->jacobian[b][a])
                interpolate(r, &r->geometry.jacobian[b][a], 1, grid->jacobian[b][a]);
    }
    for (size_t k = 0; k < 3; k++)
        for (size_t part = 0; wanted[k] && part < r->reals; part++) {
            double edges[EDGE_DOUBLES];
            sk_make_patch(sk_gather_leaf(r->mesh, r->reals, grid->leaf, field, edges), part,
                          &r->patch);
            if (k > 0)
                sk_physical_derivative(r->mesh, &r->geometry, k - 1, &r->patch, r->slope);
            interpolate(r, &r->patch, r->reals, wanted[k] + part);
        }
}

steklov_status steklov_field_in_leaf(const steklov_mesh *mesh, steklov_scalar scalar,
                                     const double *field, const steklov_leaf_grid *grid,
                                     steklov_error *error)
{
    steklov_leaf_grid own;
    REQUIRE_GIVEN(mesh);
    TRY(sk_read_options(&own, sizeof own, grid, "steklov_leaf_grid", error));
    REQUIRE(field || !(own.u || own.ux || own.uy), "steklov_field_in_leaf: field is NULL");
    REQUIRE(own.leaf < mesh->leaf_count, "the mesh has %zu leaves, so none has the index %zu",
            mesh->leaf_count, own.leaf);
    resampler r;
    TRY(start_resampler(mesh, scalar, &own, &r, error));
    resample_leaf(&r, field, &own);
    sk_release(&r.pool);
    return STEKLOV_OK;
}

steklov_status steklov_field_resample(const steklov_mesh *mesh, steklov_scalar scalar,
                                      const double *field, size_t count, const double *across,
                                      double *x, double *y, double *values, steklov_error *error)
{
    REQUIRE(mesh && field && x && y && values, "steklov_field_resample: an argument is NULL");
    for (size_t i = 0; across && i < count && count <= MOST_ACROSS; i++)
        REQUIRE(fabs(across[i]) <= 1, "the position %g is outside [-1, 1]", across[i]);
    steklov_leaf_grid grid = {.count = {count, count}, .across = {across, across}};
    resampler r;
    TRY(start_resampler(mesh, scalar, &grid, &r, error));
    for (; grid.leaf < mesh->leaf_count; grid.leaf++) {
        grid.x = x + grid.leaf * r.points;
        grid.y = y + grid.leaf * r.points;
        grid.u = values + r.reals * grid.leaf * r.points;
        resample_leaf(&r, field, &grid);
    }
    sk_release(&r.pool);
    return STEKLOV_OK;
}

size_t steklov_mesh_edge_side(const steklov_mesh *mesh, size_t leaf, steklov_side edge)
{
    if (leaf >= mesh->leaf_count || (size_t)edge >= mesh->edges_per_leaf)
        return STEKLOV_NONE;
    const mesh_face *face = &mesh->faces[mesh->leaves[leaf].face[edge]];
    return face->kind == FACE_BOUNDARY ? face->side : STEKLOV_NONE;
}

size_t steklov_mesh_gauss_rule(const steklov_mesh *mesh, const double **points,
                               const double **weights)
{
    *points = mesh->basis.gauss_points;
    *weights = mesh->basis.gauss_weights;
    return mesh->basis.q;
}
