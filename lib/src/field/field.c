/* Derivatives, integrals and the resolution of whole fields. */
#include "field/patch.h"

#include <math.h>
#include <string.h>

/* One leaf's patch of the real or the imaginary part of a field. */
typedef struct {
    memory_pool pool;
    const steklov_mesh *mesh;
    size_t reals;
    const double *field;

    size_t next, leaf, part;
    patch_geometry geometry;
    leaf_patch patch, slope[2];
} patch_walk;

/* Sets the walk before its first patch. On success the caller releases walk->pool. */
static steklov_status start_walk(const steklov_mesh *mesh, steklov_scalar scalar,
                                 const double *field, patch_walk *walk, steklov_error *error)
{
    *walk = (patch_walk){.mesh = mesh, .field = field};
    TRY(sk_reals_in(scalar, &walk->reals, error));
    sk_new_geometry(mesh, &walk->pool, &walk->geometry);
    sk_new_patches(mesh, &walk->pool, 1, &walk->patch);
    sk_new_patches(mesh, &walk->pool, 2, walk->slope);
    return sk_release_if_refused(&walk->pool, error);
}

/* Moves on to the next patch; false after the last. */
static bool next_patch(patch_walk *walk)
{
    walk->leaf = walk->next / walk->reals;
    walk->part = walk->next++ % walk->reals;
    if (walk->leaf == walk->mesh->leaf_count)
        return false;
    double edges[EDGE_DOUBLES];
    if (walk->part == 0)
        sk_patch_geometry(walk->mesh, walk->leaf, &walk->geometry);
    sk_make_patch(sk_gather_leaf(walk->mesh, walk->reals, walk->leaf, walk->field, edges),
                  walk->part, &walk->patch);
    return true;
}

/* Stores the inner nodes of a patch in a field, and adds its share to the faces. */
static void spread_patch(const steklov_mesh *mesh, size_t reals, size_t leaf,
                         const leaf_patch *patch, double *field)
{
    for (size_t k = 0; k < mesh->leaf_nodes; k++)
        field[reals * (leaf * mesh->leaf_nodes + k)] = patch->values[sk_patch_inner_index(mesh, k)];
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const size_t face = mesh->leaves[leaf].face[e];
        const double share = mesh->faces[face].edge_count == 2 ? 0.5 : 1;
        for (size_t k = 0; k < mesh->face_nodes; k++)
            field[reals * (sk_face_start(mesh, face) + k)] +=
                share *
                patch->values[sk_patch_edge_index(mesh, e, sk_turned_node(mesh, leaf, e, k))];
    }
}

steklov_status steklov_field_derivative(const steklov_mesh *mesh, steklov_scalar scalar,
                                        const double *field, steklov_direction direction,
                                        double *derivative, steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    REQUIRE_GIVEN(field);
    REQUIRE_GIVEN(derivative);
    REQUIRE(field != derivative, "a field cannot be differentiated in place");
    REQUIRE((size_t)direction < mesh->dimension, "a mesh in %zuD has no direction %d",
            mesh->dimension, (int)direction);
    patch_walk at;
    TRY(start_walk(mesh, scalar, field, &at, error));
    memset(derivative, 0, at.reals * mesh->nodes * sizeof *derivative);
    while (next_patch(&at)) {
        sk_physical_derivative(mesh, &at.geometry, direction, &at.patch, at.slope);
        spread_patch(mesh, at.reals, at.leaf, &at.patch, derivative + at.part);
    }
    sk_release(&at.pool);
    return STEKLOV_OK;
}

steklov_status steklov_field_integral(const steklov_mesh *mesh, steklov_scalar scalar,
                                      const double *field, double *integral, steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    REQUIRE_GIVEN(field);
    REQUIRE_GIVEN(integral);
    patch_walk at;
    TRY(start_walk(mesh, scalar, field, &at, error));
    sk_put(at.reals, integral, 0, 0);
    while (next_patch(&at))
        integral[at.part] += sk_patch_integral(mesh, &at.geometry, &at.patch);
    sk_release(&at.pool);
    return STEKLOV_OK;
}

steklov_status steklov_field_tail(const steklov_mesh *mesh, steklov_scalar scalar,
                                  const double *field, double *tail, size_t *node,
                                  steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    REQUIRE_GIVEN(field);
    REQUIRE_GIVEN(tail);
    REQUIRE_GIVEN(node);
    size_t reals = 1;
    TRY(sk_reals_in(scalar, &reals, error));
    const size_t q = mesh->basis.q, lines = mesh->face_nodes;
    *tail = 0;
    *node = 0;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        double edges[EDGE_DOUBLES], coefficients[EDGE_DOUBLES / 2];
        const leaf_values u = sk_gather_leaf(mesh, reals, leaf, field, edges);
        for (size_t d = 0; d < mesh->dimension; d++) {
            sk_apply_stencil(u, d, &mesh->basis.tail, 1, coefficients);
            for (size_t k = 0; k < 2 * lines; k++) {
                const double size = cabs(sk_get(reals, coefficients, k));
                if (size > *tail || isnan(size)) {
                    *tail = size;
                    *node = leaf * q * lines +
                            (d == STEKLOV_X ? q / 2 + q * (k / 2) : k % q + q * (q / 2));
                }
            }
        }
    }
    return STEKLOV_OK;
}
