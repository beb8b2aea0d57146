/* From a block's own coordinates to physical ones, and back. */
#include "base/classes.h"
#include "mesh/blocks.h"

#include <math.h>

/* Straight blocks are alike if their edges agree to this many bits. Gmsh's even divisions of a
 * line agree to a few more. */
enum { ALIKE_BITS = 36 };

/* A point that was typed with five digits lies this far from its block at most, in own coordinates.
 */
static const double TYPED_SLACK = 1e-4;

/* Whether the caller's map gives the block's shape. */
static bool is_curved(const steklov_blocks *blocks, size_t block)
{
    return blocks->curved && blocks->curved[block];
}

/* The line through a at -1 and b at 1. It is exact there, and everywhere if a = b. */
static double between(double a, double b, double r)
{
    return r < 0 ? a + (b - a) * ((1 + r) / 2) : b - (b - a) * ((1 - r) / 2);
}

/* (x, y) = the physical positions of points of a block, which must be finite. */
static steklov_status map_points(const steklov_blocks *blocks, size_t block, steklov_points at,
                                 double *x, double *y, steklov_error *error)
{
    if (!is_curved(blocks, block)) {
        for (size_t d = 0; d < 2; d++) {
            double c[CORNERS];
            for (size_t k = 0; k < CORNERS; k++)
                c[k] = sk_corner_at(blocks, block, k, d);
            for (size_t i = 0; i < at.count; i++)
                (d ? y : x)[i] =
                    between(between(c[0], c[1], at.x[i]), between(c[2], c[3], at.x[i]), at.y[i]);
        }
        return STEKLOV_OK;
    }
    const int code = blocks->map(block, &at, x, y, blocks->map_user);
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MAP,
                       "the map of block %zu returned %d", block, code);
    for (size_t i = 0; i < at.count; i++)
        REQUIRE_OF(STEKLOV_CAUSE_MAP, isfinite(x[i]) && isfinite(y[i]),
                   "the map of block %zu is not finite at (%g, %g)", block, at.x[i], at.y[i]);
    return STEKLOV_OK;
}

/* ---- Shapes ---- */

/* One coordinate of a straight block is a constant + along[0] r + along[1] s + twist r s. */
typedef struct {
    double along[2], twist;
} bilinear;

/* Those of coordinate d. */
static bilinear bilinear_of(const steklov_blocks *blocks, size_t block, size_t d)
{
    double c[CORNERS];
    for (size_t k = 0; k < CORNERS; k++)
        c[k] = sk_corner_at(blocks, block, k, d);
    return (bilinear){{((c[1] - c[0]) + (c[3] - c[2])) / 4, ((c[2] - c[0]) + (c[3] - c[1])) / 4},
                      ((c[3] - c[2]) - (c[1] - c[0])) / 4};
}

/* Puts together the key of a block's shape. False if it is no parallelogram. */
static bool make_key(const steklov_blocks *blocks, size_t block, class_table *table)
{
    const bilinear x = bilinear_of(blocks, block, 0), y = bilinear_of(blocks, block, 1);
    const double area = fabs(x.along[0] * y.along[1] - x.along[1] * y.along[0]);
    const double height = area / fmax(hypot(x.along[0], y.along[0]), hypot(x.along[1], y.along[1]));
    if (is_curved(blocks, block) || !(height > 0 && isfinite(height)))
        return false;
    const double unit = ldexp(1, ilogb(1.3 * height) - ALIKE_BITS); /* even for powers of 2 */
    if (hypot(x.twist, y.twist) > unit)
        return false;
    const double key[] = {unit, round(x.along[0] / unit) + 0.0, round(x.along[1] / unit) + 0.0,
                          round(y.along[0] / unit) + 0.0, round(y.along[1] / unit) + 0.0};
    sk_extend_key(table, key, sizeof key);
    return true;
}

steklov_status sk_find_twins(const steklov_blocks *blocks, mesh_block *known, memory_pool *scratch,
                             steklov_error *error)
{
    class_table table = sk_class_table(scratch, blocks->count);
    size_t *first = NEW(scratch, size_t, blocks->count);
    REQUIRE_MEMORY(scratch);
    for (size_t block = 0; block < blocks->count; block++) {
        known[block].twin = NONE;
        if (!make_key(blocks, block, &table))
            continue;
        const size_t before = table.classes, shape = sk_classify(&table);
        if (shape == before)
            first[shape] = block;
        known[block].twin = first[shape];
    }
    return sk_pool_status(scratch, error);
}

/* Coordinate d on a leaf of a straight block, less that of its centre: to rounding even on a tiny
 * leaf, and the same on all equal leaves of twins. */
static void shape_straight_leaf(const steklov_mesh *mesh, const steklov_blocks *blocks, size_t leaf,
                                size_t d)
{
    const mesh_leaf *l = &mesh->leaves[leaf];
    const size_t twin = mesh->blocks[l->cell->block].twin, q = mesh->basis.q;
    bilinear f = bilinear_of(blocks, twin != NONE ? twin : l->cell->block, d);
    f.twist = twin != NONE ? 0 : f.twist;
    const double half[2] = {l->width[0] / 2, l->width[1] / 2}, *nodes = mesh->basis.nodes + 1;
    const double a = half[0] * (f.along[0] + f.twist * l->centre[1]);
    const double b = half[1] * (f.along[1] + f.twist * l->centre[0]),
                 c = half[0] * half[1] * f.twist;
    double *inside = mesh->shape[d] + leaf * q * q, *edges = mesh->edge_shape[d] + EDGES * leaf * q;
    for (size_t j = 0; j < q; j++) {
        for (size_t i = 0; i < q; i++)
            inside[i + q * j] = a * nodes[i] + (b + c * nodes[i]) * nodes[j];
        for (size_t e = 0; e < EDGES; e++) {
            const double r = e / 2 == 0 ? sk_outward_sign(e) : nodes[j];
            const double s = e / 2 == 0 ? nodes[j] : sk_outward_sign(e);
            edges[e * q + j] = a * r + (b + c * r) * s;
        }
    }
}

/* The same on a curved block, less the position of a node near its centre. */
static void shape_curved_leaf(const steklov_mesh *mesh, size_t leaf, size_t d)
{
    const size_t q = mesh->basis.q, first = leaf * q * q;
    const double *position = d ? mesh->y : mesh->x, centre = position[first + q / 2 * (q + 1)];
    for (size_t i = first; i < first + q * q; i++)
        mesh->shape[d][i] = position[i] - centre;
    for (size_t i = EDGES * leaf * q; i < EDGES * (leaf + 1) * q; i++)
        mesh->edge_shape[d][i] = mesh->edge_x[d][i] - centre;
}

/* Sets the positions inside a leaf and on its edges. `own` is room for either. */
static steklov_status map_leaf(steklov_mesh *mesh, const steklov_blocks *blocks, size_t leaf,
                               double *const own[2], steklov_error *error)
{
    const forest_cell *cell = mesh->leaves[leaf].cell;
    const size_t n = mesh->face_nodes, inside = leaf * mesh->leaf_nodes, edges = EDGES * leaf * n;
    steklov_points at = {.count = mesh->leaf_nodes, .x = own[0], .y = own[1]};
    sk_place_inside(mesh, leaf, own[0], own[1]);
    TRY(map_points(blocks, cell->block, at, mesh->x + inside, mesh->y + inside, error));
    for (size_t e = 0; e < EDGES; e++) {
        sk_place_edge(mesh, EDGES * leaf + e, own[0] + e * n, own[1] + e * n);
        for (size_t k = 0; k < n && sk_on_border(&mesh->forest, cell, e); k++)
            own[e / 2][e * n + k] = sk_outward_sign(e); /* without rounding */
    }
    at.count = EDGES * n;
    return map_points(blocks, cell->block, at, mesh->edge_x[0] + edges, mesh->edge_x[1] + edges,
                      error);
}

steklov_status sk_map_blocks(steklov_mesh *mesh, const steklov_blocks *blocks, memory_pool *scratch,
                             steklov_error *error)
{
    const size_t n = mesh->face_nodes;
    double *own[2];
    for (size_t d = 0; d < 2; d++) {
        own[d] = sk_doubles(scratch, mesh->leaf_nodes + EDGES * n);
        mesh->shape[d] = sk_doubles(&mesh->pool, mesh->interior_nodes);
        mesh->edge_shape[d] = sk_doubles(&mesh->pool, EDGES * mesh->leaf_count * n);
    }
    REQUIRE_MEMORY(scratch);
    REQUIRE_MEMORY(&mesh->pool);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        TRY(map_leaf(mesh, blocks, leaf, own, error));
        for (size_t d = 0; d < 2; d++)
            if (is_curved(blocks, mesh->leaves[leaf].cell->block))
                shape_curved_leaf(mesh, leaf, d);
            else
                shape_straight_leaf(mesh, blocks, leaf, d);
    }
    for (size_t face = 0; face < mesh->face_count; face++)
        for (size_t k = 0, edge = mesh->faces[face].edges[0]; k < n; k++) {
            const size_t at = edge * n + sk_turned_node(mesh, edge / EDGES, edge % EDGES, k);
            mesh->x[sk_face_start(mesh, face) + k] = mesh->edge_x[0][at];
            mesh->y[sk_face_start(mesh, face) + k] = mesh->edge_x[1][at];
        }
    return STEKLOV_OK;
}

/* ---- The inverse ---- */

/* own = the nearest point of a coarse grid in the block. *is_near is false if the point lies well
 * outside the box around that grid. */
static steklov_status start_near(const steklov_blocks *blocks, size_t block, const double point[2],
                                 double own[2], bool *is_near, steklov_error *error)
{
    enum { ACROSS = 5, POINTS = ACROSS * ACROSS };
    double r[POINTS], s[POINTS], at[2][POINTS], least = INFINITY;
    for (size_t j = 0; j < ACROSS; j++)
        for (size_t i = 0; i < ACROSS; i++) {
            r[i + ACROSS * j] = 2 * (double)i / (ACROSS - 1) - 1;
            s[i + ACROSS * j] = 2 * (double)j / (ACROSS - 1) - 1;
        }
    TRY(map_points(blocks, block, (steklov_points){.count = POINTS, .x = r, .y = s}, at[0], at[1],
                   error));
    double span = 0;
    for (size_t k = 0; k < POINTS; k++) {
        const double dx = at[0][k] - point[0], dy = at[1][k] - point[1];
        span = fmax(span, fabs(at[0][k] - at[0][0]) + fabs(at[1][k] - at[1][0]));
        if (dx * dx + dy * dy < least) {
            least = dx * dx + dy * dy;
            own[0] = r[k];
            own[1] = s[k];
        }
    }
    *is_near = sqrt(least) < span / 2;
    return STEKLOV_OK;
}

/* Newton's method, kept within the block. Its differences point inward, since the map may end. */
steklov_status steklov_block_locate(const steklov_blocks *blocks, size_t block,
                                    const double point[2], double own[2], double *miss,
                                    steklov_error *error)
{
    REQUIRE(blocks && point && own && miss, "steklov_block_locate: an argument is NULL");
    REQUIRE(block < blocks->count, "there is no block %zu", block);
    const double h = 1e-6;
    double moved = 1;
    for (int newton = 0; newton < 30 && moved > 1e-10; newton++) {
        const double dr = copysign(h, -own[0]), ds = copysign(h, -own[1]);
        const double r[] = {own[0], own[0] + dr, own[0]}, s[] = {own[1], own[1], own[1] + ds};
        double x[3], y[3];
        TRY(map_points(blocks, block, (steklov_points){.count = 3, .x = r, .y = s}, x, y, error));
        const double xr = (x[1] - x[0]) / dr, xs = (x[2] - x[0]) / ds, dx = point[0] - x[0];
        const double yr = (y[1] - y[0]) / dr, ys = (y[2] - y[0]) / ds, dy = point[1] - y[0];
        const double determinant = xr * ys - xs * yr;
        const double step[2] = {(ys * dx - xs * dy) / determinant,
                                (xr * dy - yr * dx) / determinant};
        *miss = dx == 0 && dy == 0 ? 0 : INFINITY;
        if (*miss == 0 || !isfinite(step[0] + step[1])) /* the map may be singular at a corner */
            return STEKLOV_OK;
        moved = *miss = 0;
        for (size_t d = 0; d < 2; d++) {
            const double wanted = own[d] + step[d], allowed = fmin(fmax(wanted, -1), 1);
            moved += fabs(allowed - own[d]);
            *miss += fabs(wanted - allowed);
            own[d] = allowed;
        }
    }
    *miss += moved > 1e-6 ? moved : 0; /* below that, it is rounding that keeps it moving */
    return STEKLOV_OK;
}

steklov_status sk_locate_in_block(const steklov_blocks *blocks, size_t block, const double point[2],
                                  double own[2], bool *found, steklov_error *error)
{
    double miss = INFINITY;
    TRY(start_near(blocks, block, point, own, found, error));
    if (*found)
        TRY(steklov_block_locate(blocks, block, point, own, &miss, error));
    *found = miss < TYPED_SLACK;
    return STEKLOV_OK;
}
