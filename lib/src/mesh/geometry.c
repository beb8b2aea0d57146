/* Where the nodes lie. A map is differentiated like any field, so the discrete derivatives of the
 * physical x and y are exact. */
#include "mesh/blocks.h"
#include "mesh/calculus.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Coordinate d of the leaf's i-th grid line, in the mesh's own coordinates. */
static double node_position(const steklov_mesh *mesh, const mesh_leaf *leaf, size_t d, size_t i)
{
    if (d >= mesh->dimension)
        return 0;
    return leaf->centre[d] + leaf->width[d] / 2 * mesh->basis.nodes[i];
}

void sk_place_inside(const steklov_mesh *mesh, size_t leaf, double *x, double *y)
{
    for (size_t j = 1, node = 0; j <= mesh->face_nodes; j++)
        for (size_t i = 1; i <= mesh->basis.q; i++, node++) {
            x[node] = node_position(mesh, &mesh->leaves[leaf], 0, i);
            y[node] = node_position(mesh, &mesh->leaves[leaf], 1, j);
        }
}

void sk_place_edge(const steklov_mesh *mesh, size_t edge, double *x, double *y)
{
    const mesh_leaf *leaf = &mesh->leaves[edge / EDGES];
    const size_t end = edge % 2 ? mesh->basis.p - 1 : 0;
    const bool across_x = edge % EDGES / 2 == STEKLOV_X;
    for (size_t k = 0; k < mesh->face_nodes; k++) {
        x[k] = node_position(mesh, leaf, 0, across_x ? end : k + 1);
        y[k] = node_position(mesh, leaf, 1, across_x ? k + 1 : end);
    }
}

/* (x, y) = all nodes, in the mesh's own coordinates. */
static void place_unmapped(const steklov_mesh *mesh, double *x, double *y)
{
    for (size_t l = 0; l < mesh->leaf_count; l++)
        sk_place_inside(mesh, l, x + l * mesh->leaf_nodes, y + l * mesh->leaf_nodes);
    for (size_t f = 0; f < mesh->face_count; f++)
        sk_place_edge(mesh, mesh->faces[f].edges[0], x + sk_face_start(mesh, f),
                      y + sk_face_start(mesh, f));
}

/* (x, y) = map(at), which must be finite. */
static steklov_status call_map(const steklov_mesh_options *options, steklov_points at, double *x,
                               double *y, steklov_error *error)
{
    assert(options->map);
    const int code = options->map(&at, x, y, options->map_user);
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_MAP, "the map returned %d", code);
    for (size_t i = 0; i < at.count; i++)
        REQUIRE_OF(STEKLOV_CAUSE_MAP, isfinite(x[i]) && isfinite(y[i]),
                   "the map is not finite at (%g, %g)", at.x[i], at.y[i]);
    return STEKLOV_OK;
}

/* The two sides of a periodic face lie apart, so each edge is mapped for itself. */
static steklov_status map_edges(steklov_mesh *mesh, const steklov_mesh_options *options,
                                memory_pool *scratch, steklov_error *error)
{
    const size_t count = EDGES * mesh->leaf_count * mesh->face_nodes;
    double *r = sk_doubles(scratch, count), *s = sk_doubles(scratch, count);
    REQUIRE_MEMORY(scratch);
    for (size_t edge = 0; edge < EDGES * mesh->leaf_count; edge++)
        sk_place_edge(mesh, edge - edge % EDGES + edge % mesh->edges_per_leaf,
                      r + edge * mesh->face_nodes, s + edge * mesh->face_nodes);
    return call_map(options, (steklov_points){.count = count, .x = r, .y = s}, mesh->edge_x[0],
                    mesh->edge_x[1], error);
}

/* Sets the physical position of every node, and of every edge's nodes. */
static steklov_status map_nodes(steklov_mesh *mesh, const steklov_mesh_options *options,
                                memory_pool *scratch, steklov_error *error)
{
    double *r = sk_doubles(scratch, mesh->nodes), *s = sk_doubles(scratch, mesh->nodes);
    REQUIRE_MEMORY(scratch);
    place_unmapped(mesh, r, s);
    TRY(call_map(options, (steklov_points){.count = mesh->nodes, .x = r, .y = s}, mesh->x, mesh->y,
                 error));
    if (mesh->dimension == 1)
        memset(mesh->y, 0, mesh->nodes * sizeof *mesh->y);
    for (size_t b = 0; b < 2; b++) {
        mesh->shape[b] = b ? mesh->y : mesh->x;
        mesh->edge_shape[b] = mesh->edge_x[b];
    }
    return map_edges(mesh, options, scratch, error);
}

/* jacobian[b][a] = d(x, y)[b] / d(r, s)[a]. Returns its determinant, and writes its inverse. */
static double invert_jacobian(size_t dimension, double jacobian[2][2], double inverse[2][2])
{
    if (dimension == 1) {
        jacobian[0][1] = jacobian[1][0] = 0;
        jacobian[1][1] = 1;
    }
    const double determinant = jacobian[0][0] * jacobian[1][1] - jacobian[0][1] * jacobian[1][0];
    inverse[0][0] = jacobian[1][1] / determinant;
    inverse[0][1] = -jacobian[0][1] / determinant;
    inverse[1][0] = -jacobian[1][0] / determinant;
    inverse[1][1] = jacobian[0][0] / determinant;
    return determinant;
}

/* A map folds where its determinant changes sign; *orientation is the first one seen. */
static steklov_status check_fold(double jacobian[2][2], double determinant, double *orientation,
                                 double x, double y, steklov_error *error)
{
    const double size =
        hypot(jacobian[0][0], jacobian[1][0]) * hypot(jacobian[0][1], jacobian[1][1]);
    if (*orientation == 0)
        *orientation = copysign(1, determinant);
    REQUIRE_OF(STEKLOV_CAUSE_MAP, *orientation * determinant > 1e-10 * size,
               "the map folds or degenerates near the physical point (%g, %g): its Jacobian "
               "determinant is %.3g there, and %s elsewhere",
               x, y, determinant, *orientation > 0 ? "positive" : "negative");
    return STEKLOV_OK;
}

/* gradient = inv(d(x, y)/d(r, s)) at the leaf's inner nodes. */
static steklov_status differentiate_inside(steklov_mesh *mesh, size_t leaf, double *orientation,
                                           steklov_error *error)
{
    const size_t first = leaf * mesh->leaf_nodes;
    for (size_t b = 0; b < 2; b++)
        for (size_t a = 0; a < mesh->dimension; a++)
            sk_first_derivative(sk_leaf_shape(mesh, leaf, b), a, mesh->gradient[b][a] + first);
    for (size_t node = first; node < first + mesh->leaf_nodes; node++) {
        double jacobian[2][2], inverse[2][2];
        sk_map_gradient(mesh, node, jacobian); /* which still holds its inverse */
        const double determinant = invert_jacobian(mesh->dimension, jacobian, inverse);
        TRY(check_fold(jacobian, determinant, orientation, mesh->x[node], mesh->y[node], error));
        for (size_t a = 0; a < 2; a++)
            for (size_t b = 0; b < 2; b++)
                mesh->gradient[a][b][node] = inverse[a][b];
    }
    return STEKLOV_OK;
}

/* On an edge across r, n = +-grad r / |grad r| and u_n = |grad r| (+-u_r) + (n . grad s) u_s. */
static steklov_status differentiate_edges(steklov_mesh *mesh, size_t leaf, double *orientation,
                                          double *work, steklov_error *error)
{
    double outward[2][EDGE_DOUBLES / 2], along[2][EDGE_DOUBLES / 2];
    for (size_t b = 0; b < 2; b++) {
        sk_outward_derivative(sk_leaf_shape(mesh, leaf, b), outward[b]);
        sk_tangential_derivative(sk_leaf_shape(mesh, leaf, b), along[b], work);
    }
    for (size_t k = 0; k < mesh->edges_per_leaf * mesh->face_nodes; k++) {
        const size_t e = k / mesh->face_nodes, d = e / 2, at = EDGES * leaf * mesh->face_nodes + k;
        const double sign = sk_outward_sign(e);
        double jacobian[2][2], inverse[2][2];
        for (size_t b = 0; b < 2; b++) {
            jacobian[b][d] = sign * outward[b][k];
            jacobian[b][1 - d] = along[b][k];
        }
        const double determinant = invert_jacobian(mesh->dimension, jacobian, inverse);
        TRY(check_fold(jacobian, determinant, orientation, mesh->edge_x[0][at], mesh->edge_x[1][at],
                       error));
        const double length = hypot(inverse[d][0], inverse[d][1]);
        for (size_t b = 0; b < 2; b++)
            mesh->edge_normal[b][at] = sign * inverse[d][b] / length;
        mesh->edge_length[at] = length * fabs(determinant);
        mesh->normal_weights[0][at] = length;
        mesh->normal_weights[1][at] = mesh->edge_normal[0][at] * inverse[1 - d][0] +
                                      mesh->edge_normal[1][at] * inverse[1 - d][1];
    }
    return STEKLOV_OK;
}

/* The box around the leaf's edge nodes, made twice as large to hold its corners too. */
static leaf_frame frame_of(const steklov_mesh *mesh, size_t leaf)
{
    leaf_frame frame;
    for (size_t b = 0; b < 2; b++) {
        const double *edges = sk_leaf_position(mesh, leaf, b).edges;
        double low = INFINITY, high = -INFINITY;
        for (size_t k = 0; k < mesh->edges_per_leaf * mesh->face_nodes; k++) {
            low = edges[k] < low ? edges[k] : low;
            high = edges[k] > high ? edges[k] : high;
        }
        const double room = b < mesh->dimension ? (high - low) / 2 : INFINITY;
        frame.low[b] = low - room;
        frame.high[b] = high + room;
    }
    return frame;
}

/* Fills all that a mapped mesh has beyond a plain one. */
static steklov_status apply_map(steklov_mesh *mesh, const steklov_mesh_options *options,
                                memory_pool *scratch, steklov_error *error)
{
    const size_t edge_nodes = EDGES * mesh->leaf_count * mesh->face_nodes;
    for (size_t a = 0; a < 2; a++) {
        mesh->gradient[a][0] = sk_doubles(&mesh->pool, mesh->interior_nodes);
        mesh->gradient[a][1] = sk_doubles(&mesh->pool, mesh->interior_nodes);
        mesh->edge_x[a] = sk_doubles(&mesh->pool, edge_nodes);
        mesh->edge_normal[a] = sk_doubles(&mesh->pool, edge_nodes);
        mesh->normal_weights[a] = sk_doubles(&mesh->pool, edge_nodes);
    }
    mesh->edge_length = sk_doubles(&mesh->pool, edge_nodes);
    mesh->frames = NEW(&mesh->pool, leaf_frame, mesh->leaf_count);
    REQUIRE_MEMORY(&mesh->pool);
    if (mesh->blocks)
        TRY(sk_map_blocks(mesh, options->blocks, scratch, error));
    else
        TRY(map_nodes(mesh, options, scratch, error));
    double *work = sk_doubles(scratch, mesh->leaf_nodes);
    REQUIRE_MEMORY(scratch);
    double orientation = 0;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        if (leaf > 0 && mesh->leaves[leaf].cell->block != mesh->leaves[leaf - 1].cell->block)
            orientation = 0; /* each block has its own */
        mesh->frames[leaf] = frame_of(mesh, leaf);
        TRY(differentiate_inside(mesh, leaf, &orientation, error));
        TRY(differentiate_edges(mesh, leaf, &orientation, work, error));
    }
    return mesh->blocks ? sk_check_seams(mesh, error) : STEKLOV_OK;
}

/* Adds a boundary face's nodes and outward normals to its side. */
static void append_face(const steklov_mesh *mesh, size_t face, mesh_side *side)
{
    const size_t edge = mesh->faces[face].edges[0], across = edge % EDGES / 2;
    const double sign = sk_outward_sign(edge);
    for (size_t k = 0; k < mesh->face_nodes; k++) {
        const size_t i = side->count++, at = edge * mesh->face_nodes + k;
        side->nodes[i] = sk_face_start(mesh, face) + k;
        side->x[i] = mesh->x[side->nodes[i]];
        side->y[i] = mesh->y[side->nodes[i]];
        side->nx[i] = mesh->mapped ? mesh->edge_normal[0][at] : sign * (across == STEKLOV_X);
        side->ny[i] = mesh->mapped ? mesh->edge_normal[1][at] : sign * (across == STEKLOV_Y);
    }
}

/* Fills mesh->sides from the boundary faces. */
static steklov_status list_sides(steklov_mesh *mesh, steklov_error *error)
{
    mesh->sides = NEW(&mesh->pool, mesh_side, mesh->side_count);
    REQUIRE_MEMORY(&mesh->pool);
    for (size_t f = 0; f < mesh->face_count; f++)
        if (mesh->faces[f].kind == FACE_BOUNDARY)
            mesh->sides[mesh->faces[f].side].count += mesh->face_nodes;
    for (size_t s = 0; s < mesh->side_count; s++) {
        const size_t n = mesh->sides[s].count;
        size_t *nodes = NEW(&mesh->pool, size_t, n);
        double *columns = sk_doubles(&mesh->pool, 4 * n);
        REQUIRE_MEMORY(&mesh->pool);
        mesh->sides[s] =
            (mesh_side){0, nodes, columns, columns + n, columns + 2 * n, columns + 3 * n};
    }
    for (size_t f = 0; f < mesh->face_count; f++)
        if (mesh->faces[f].kind == FACE_BOUNDARY)
            append_face(mesh, f, &mesh->sides[mesh->faces[f].side]);
    return STEKLOV_OK;
}

steklov_status sk_place_nodes(steklov_mesh *mesh, const steklov_mesh_options *options,
                              steklov_error *error)
{
    mesh->x = sk_doubles(&mesh->pool, mesh->nodes);
    mesh->y = sk_doubles(&mesh->pool, mesh->nodes);
    REQUIRE_MEMORY(&mesh->pool);
    mesh->mapped = options->map || mesh->blocks;
    if (mesh->mapped) {
        memory_pool scratch = {0};
        const steklov_status status = apply_map(mesh, options, &scratch, error);
        sk_release(&scratch);
        TRY(status);
    } else {
        place_unmapped(mesh, mesh->x, mesh->y);
    }
    return list_sides(mesh, error);
}
