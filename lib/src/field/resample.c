/* A field on a tensor grid in each leaf. */
#include "field/patch.h"

typedef struct {
    const steklov_mesh *mesh;
    line_matrix weights; /* from a leaf's nodes to the grid, along one line */
    double *between, *grid;
    size_t points; /* of the grid */
    patch_geometry geometry;
    leaf_patch patch;
} resampler;

/* Stores the patch's values on the grid at out[0], out[step], and so on. */
static void interpolate(const resampler *r, const leaf_patch *patch, size_t step, double *out)
{
    const bool flat = r->mesh->dimension == 1;
    sk_along((grid_lines){1, STEKLOV_X, sk_patch_rows(r->mesh)}, &r->weights, 1, patch->values,
             ASSIGN, flat ? r->grid : r->between);
    if (!flat)
        sk_along((grid_lines){1, STEKLOV_Y, r->weights.rows}, &r->weights, 1, r->between, ASSIGN,
                 r->grid);
    for (size_t k = 0; k < r->points; k++)
        out[step * k] = r->grid[k];
}

/* Writes one leaf's part of the positions and of the values. */
static void resample_leaf(resampler *r, size_t reals, size_t leaf, const double *field,
                          double *const position[2], double *values)
{
    sk_patch_geometry(r->mesh, leaf, &r->geometry);
    for (size_t b = 0; b < 2; b++)
        interpolate(r, &r->geometry.position[b], 1, position[b] + leaf * r->points);
    for (size_t part = 0; part < reals; part++) {
        double edges[EDGE_DOUBLES];
        sk_make_patch(sk_gather_leaf(r->mesh, reals, leaf, field, edges), part, &r->patch);
        interpolate(r, &r->patch, reals, values + reals * leaf * r->points + part);
    }
}

steklov_status steklov_field_resample(const steklov_mesh *mesh, steklov_scalar scalar,
                                      const double *field, size_t count, const double *across,
                                      double *x, double *y, double *values, steklov_error *error)
{
    REQUIRE(mesh && field && x && y && values, "steklov_field_resample: an argument is NULL");
    const size_t p = mesh->basis.p;
    REQUIRE(across || count == p, "a leaf has %zu nodes across, not %zu", p, count);
    REQUIRE(count > 0 && count <= 1U << 16U, "%zu points across a leaf; give 1 to 65536", count);
    if (across)
        for (size_t i = 0; i < count; i++)
            REQUIRE(across[i] >= -1 && across[i] <= 1, "the position %g is outside [-1, 1]",
                    across[i]);
    size_t reals = 1;
    TRY(sk_reals_in(scalar, &reals, error));
    memory_pool scratch = {0};
    resampler r = {.mesh = mesh, .points = mesh->dimension == 2 ? count * count : count};
    r.weights = sk_line_matrix(&scratch, 1, count, p);
    r.between = sk_doubles(&scratch, count * p);
    r.grid = sk_doubles(&scratch, r.points);
    sk_new_geometry(mesh, &scratch, &r.geometry);
    sk_new_patches(mesh, &scratch, 1, &r.patch);
    TRY(sk_release_if_refused(&scratch, error));
    for (size_t i = 0; i < count; i++) {
        double row[MAX_P];
        if (across)
            sk_lagrange(&mesh->basis, across[i], row);
        for (size_t j = 0; j < p; j++)
            *sk_line_entry(r.weights, i, j) = across ? row[j] : i == j;
    }
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        resample_leaf(&r, reals, leaf, field, (double *[]){x, y}, values);
    sk_release(&scratch);
    return STEKLOV_OK;
}
