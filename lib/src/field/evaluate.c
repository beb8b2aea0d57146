/* A field's value at any point: find the leaf, then interpolate. */
#include "field/patch.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <steklov/leaves.h>

/* A curved side is known through its nodes alone, so a point on it may seem to lie outside by this
 * much of a leaf's half width. */
static const double CURVED_SLACK = 1e-3;

/* Within this it is on the edge. So at a vertex of blocks, rounding does not choose the leaf. */
static const double ON_EDGE = 1e-8;

typedef struct {
    size_t leaf;
    double at[2];   /* in the leaf's patch */
    double outside; /* how far that is beyond [-1, 1] */
} location;

/* Where a point lies that is given in a block's own coordinates; its leaf is NONE if outside. */
static location locate_in_block(const steklov_mesh *mesh, size_t block, const double point[2])
{
    const forest_cell *cell = sk_cell_at(&mesh->forest, block, point);
    if (!cell)
        return (location){.leaf = NONE};
    location found = {.leaf = cell->leaf};
    assert(mesh->dimension <= 2);
    for (size_t d = 0; d < mesh->dimension; d++) {
        const mesh_leaf *leaf = &mesh->leaves[cell->leaf];
        found.at[d] = 2 * (point[d] - leaf->centre[d]) / leaf->width[d];
    }
    return found;
}

/* Whether the point is in the leaf's frame. */
static bool is_near(const steklov_mesh *mesh, size_t leaf, const double point[2])
{
    const leaf_frame *frame = &mesh->frames[leaf];
    return point[0] >= frame->low[0] && point[0] <= frame->high[0] && point[1] >= frame->low[1] &&
           point[1] <= frame->high[1];
}

/* Newton's method for position(at) = point, from the nearest node: a leaf may be strongly bent. */
static location invert_map(const steklov_mesh *mesh, size_t leaf, const double point[2],
                           patch_geometry geometry)
{
    const size_t p = mesh->basis.p;
    sk_patch_geometry(mesh, leaf, &geometry);
    location found = {leaf, {0, 0}, INFINITY};
    double nearest = INFINITY;
    for (size_t k = 0; k < p * sk_patch_rows(mesh); k++) {
        const double dx = geometry.position[0].values[k] - point[0];
        const double dy = geometry.position[1].values[k] - point[1];
        if (dx * dx + dy * dy < nearest) {
            nearest = dx * dx + dy * dy;
            found.at[0] = mesh->basis.nodes[k % p];
            found.at[1] = mesh->dimension == 2 ? mesh->basis.nodes[k / p] : 0;
        }
    }
    const double rounding = 64 * DBL_EPSILON * (fabs(point[0]) + fabs(point[1]));
    for (int newton = 0; newton < 20; newton++) {
        double miss[2], j[2][2];
        for (size_t b = 0; b < 2; b++) {
            miss[b] = point[b] - sk_patch_value(mesh, &geometry.position[b], found.at);
            for (size_t a = 0; a < 2; a++)
                j[b][a] = sk_patch_value(mesh, &geometry.jacobian[b][a], found.at);
        }
        const double determinant = j[0][0] * j[1][1] - j[0][1] * j[1][0];
        const double dr = (j[1][1] * miss[0] - j[0][1] * miss[1]) / determinant;
        const double ds = (j[0][0] * miss[1] - j[1][0] * miss[0]) / determinant;
        found.at[0] += dr;
        found.at[1] += ds;
        const double reach = fmax(fabs(found.at[0]), fabs(found.at[1]));
        if (!(reach < 1.5))
            break;
        /* The next correction would be this one's square; or on a tiny leaf, more rounding. */
        if (fabs(dr) + fabs(ds) < 1e-7 || fabs(miss[0]) + fabs(miss[1]) < rounding)
            return (location){leaf, {found.at[0], found.at[1]}, reach - 1};
    }
    return found;
}

/* Tries the leaves in turn, from the one that held the last point. */
static location locate_through_map(const steklov_mesh *mesh, const double point[2], size_t hint,
                                   patch_geometry room)
{
    location best = {NONE, {0, 0}, CURVED_SLACK};
    const double enough = mesh->blocks ? ON_EDGE : 0;
    for (size_t k = 0; k < mesh->leaf_count && best.outside > enough; k++) {
        const size_t leaf = (hint + k) % mesh->leaf_count;
        if (is_near(mesh, leaf, point)) {
            const location found = invert_map(mesh, leaf, point, room);
            best = found.outside < best.outside ? found : best;
        }
    }
    return best;
}

/* Where a physical point lies. The last one was in that leaf, or NONE. */
static location locate(const steklov_mesh *mesh, const double point[2], size_t last,
                       patch_geometry room)
{
    return mesh->mapped ? locate_through_map(mesh, point, last == NONE ? 0 : last, room)
                        : locate_in_block(mesh, 0, point);
}

steklov_status steklov_mesh_locate(const steklov_mesh *mesh, size_t count, const double *x,
                                   const double *y, size_t *leaves, double *across,
                                   steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    REQUIRE(count == 0 || (x && leaves && across && (y || mesh->dimension == 1)),
            "steklov_mesh_locate: x, y, leaves or across is NULL");
    memory_pool scratch = {0};
    patch_geometry room;
    sk_new_geometry(mesh, &scratch, &room);
    TRY(sk_release_if_refused(&scratch, error));
    for (size_t i = 0; i < count; i++) {
        const double point[2] = {x[i], mesh->dimension == 2 ? y[i] : 0};
        const location found = locate(mesh, point, i > 0 ? leaves[i - 1] : NONE, room);
        leaves[i] = found.leaf;
        across[2 * i] = found.at[0];
        across[2 * i + 1] = found.at[1];
    }
    sk_release(&scratch);
    return STEKLOV_OK;
}

/* A field, with its polynomial on the leaf that held the last point. */
typedef struct {
    const steklov_mesh *mesh;
    size_t reals;
    const double *field;
    size_t leaf; /* NONE at first */
    leaf_patch parts[2];
    patch_geometry geometry; /* room for inverting a map */
} interpolant;

/* Sets up *u. On success the caller releases the pool. */
static steklov_status start_interpolant(const steklov_mesh *mesh, steklov_scalar scalar,
                                        const double *field, memory_pool *pool, interpolant *u,
                                        steklov_error *error)
{
    *u = (interpolant){.mesh = mesh, .field = field, .leaf = NONE};
    TRY(sk_reals_in(scalar, &u->reals, error));
    sk_new_patches(mesh, pool, u->reals, u->parts);
    if (mesh->mapped)
        sk_new_geometry(mesh, pool, &u->geometry);
    return sk_release_if_refused(pool, error);
}

/* value = the field at the point, which was found there. */
static steklov_status interpolate(interpolant *u, const double point[2], location found,
                                  double *value, steklov_error *error)
{
    const steklov_mesh *mesh = u->mesh;
    REQUIRE_OF(STEKLOV_CAUSE_OUTSIDE, found.leaf != NONE,
               "the point (%g, %g) is outside the domain", point[0], point[1]);
    for (size_t part = 0; part < u->reals; part++) {
        double edges[EDGE_DOUBLES];
        if (found.leaf != u->leaf)
            sk_make_patch(sk_gather_leaf(mesh, u->reals, found.leaf, u->field, edges), part,
                          &u->parts[part]);
        value[part] = sk_patch_value(mesh, &u->parts[part], found.at);
    }
    u->leaf = found.leaf;
    return STEKLOV_OK;
}

steklov_status steklov_field_evaluate(const steklov_mesh *mesh, steklov_scalar scalar,
                                      const double *field, size_t count, const double *x,
                                      const double *y, double *values, steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    REQUIRE_GIVEN(field);
    REQUIRE(count == 0 || (x && values && (y || mesh->dimension == 1)),
            "steklov_field_evaluate: x, y or values is NULL");
    memory_pool scratch = {0};
    interpolant u;
    TRY(start_interpolant(mesh, scalar, field, &scratch, &u, error));
    steklov_status status = STEKLOV_OK;
    for (size_t i = 0; i < count && status == STEKLOV_OK; i++) {
        const double point[2] = {x[i], mesh->dimension == 2 ? y[i] : 0};
        const location found = locate(mesh, point, u.leaf, u.geometry);
        status = interpolate(&u, point, found, values + u.reals * i, error);
    }
    sk_release(&scratch);
    return status;
}

/* Sets the values inside leaf k of the other mesh, or past its leaves those on a face. */
static steklov_status transfer_part(interpolant *u, const steklov_mesh *other, size_t k,
                                    double *const own[2], double *values, steklov_error *error)
{
    const bool is_leaf = k < other->leaf_count;
    const size_t face = k - other->leaf_count;
    const size_t edge = is_leaf ? EDGES * k : other->faces[face].edges[0], leaf = edge / EDGES;
    if (is_leaf)
        sk_place_inside(other, leaf, own[0], own[1]);
    else
        sk_place_edge(other, edge, own[0], own[1]);
    for (size_t i = 0; i < (is_leaf ? other->leaf_nodes : other->face_nodes); i++) {
        const size_t node =
            is_leaf ? leaf * other->leaf_nodes + i
                    : sk_face_start(other, face) + sk_turned_node(other, leaf, edge % EDGES, i);
        const double point[2] = {own[0][i], own[1][i]};
        const location found = locate_in_block(u->mesh, other->leaves[leaf].cell->block, point);
        TRY(interpolate(u, point, found, values + u->reals * node, error));
    }
    return STEKLOV_OK;
}

steklov_status steklov_field_transfer(const steklov_mesh *mesh, steklov_scalar scalar,
                                      const double *field, const steklov_mesh *other,
                                      double *values, steklov_error *error)
{
    REQUIRE(mesh && field && other && values, "steklov_field_transfer: an argument is NULL");
    REQUIRE(field != values, "a field cannot be transferred in place");
    REQUIRE_OF(
        STEKLOV_CAUSE_MESH,
        mesh->dimension == other->dimension && !mesh->blocks == !other->blocks &&
            mesh->forest.block_count == other->forest.block_count,
        "a field cannot be transferred to a mesh with other blocks, or of another dimension");
    memory_pool scratch = {0};
    double *own[] = {sk_doubles(&scratch, other->leaf_nodes),
                     sk_doubles(&scratch, other->leaf_nodes)};
    interpolant u;
    steklov_status status = start_interpolant(mesh, scalar, field, &scratch, &u, error);
    for (size_t k = 0; k < other->leaf_count + other->face_count && status == STEKLOV_OK; k++)
        status = transfer_part(&u, other, k, own, values, error);
    sk_release(&scratch);
    return status;
}
