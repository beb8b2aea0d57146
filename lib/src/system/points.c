/* Where a system's points lie, and what a map does there. */
#include "system/local.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* A jump this share of the coordinates from an edge is on it. */
static const double ON_EDGE = 2e-12;

/* Sets the gradient and the volume at one point, from slope[b][a] = d(x, y)[b] / d(r, s)[a], which
 * the gradient holds so far. */
static void invert_map(steklov_system *system, size_t point)
{
    double *const(*g)[2] = (double *const(*)[2])system->gradient;
    const double xr = g[0][0][point], xs = g[0][1][point], yr = g[1][0][point];
    const double ys = system->mesh->dimension == 2 ? g[1][1][point] : 1;
    const double determinant = xr * ys - xs * yr;
    g[0][0][point] = ys / determinant;
    g[0][1][point] = -xs / determinant;
    g[1][0][point] = -yr / determinant;
    g[1][1][point] = xr / determinant;
    system->volume[point] = fabs(determinant);
}

/* Differentiates the map at all points. */
static steklov_status differentiate_map(steklov_system *system, steklov_error *error)
{
    const steklov_mesh *mesh = system->mesh;
    for (size_t k = 0; k < 4; k++)
        system->gradient[k / 2][k % 2] = sk_doubles(&system->pool, system->points);
    system->volume = sk_doubles(&system->pool, system->points);
    REQUIRE_MEMORY(&system->pool);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t b = 0; b < mesh->dimension; b++)
            sk_own_gradient(sk_leaf_shape(mesh, leaf, b),
                            (leaf_array[]){sk_on_leaf(system, leaf, system->gradient[b][0]),
                                           sk_on_leaf(system, leaf, system->gradient[b][1])});
    for (size_t point = 0; point < system->points; point++)
        invert_map(system, point);
    return STEKLOV_OK;
}

/* The physical position of node k of an edge, and its outward normal. Across a periodic boundary,
 * that is not the position of the face. */
static void locate(const steklov_mesh *mesh, size_t edge, size_t k, double at[2], double normal[2])
{
    const mesh_leaf *leaf = &mesh->leaves[edge / EDGES];
    for (size_t d = 0; d < 2; d++) {
        normal[d] = d == edge % EDGES / 2 ? sk_outward_sign(edge) : 0;
        const double share = normal[d] != 0 ? normal[d] : mesh->basis.nodes[k + 1];
        at[d] = leaf->centre[d] + leaf->width[d] / 2 * share;
        if (mesh->mapped) {
            at[d] = mesh->edge_x[d][edge * mesh->face_nodes + k];
            normal[d] = mesh->edge_normal[d][edge * mesh->face_nodes + k];
        }
    }
    at[1] = mesh->dimension == 2 ? at[1] : 0;
}

/* Places the points of one edge, moved inside the leaf by up to `inset`, and lists them on its
 * side. `columns` are each side's x, y, nx and ny, and its own x and y. */
static void place_edge(steklov_system *system, size_t edge, const double inset[2],
                       double **const *columns)
{
    const steklov_mesh *mesh = system->mesh;
    const mesh_face *face = &mesh->faces[sk_face_of_edge(mesh, edge)];
    const size_t leaf = edge / EDGES, inner = leaf * mesh->leaf_nodes + mesh->leaf_nodes / 2;
    for (size_t k = 0; k < mesh->face_nodes; k++) {
        const size_t point =
            sk_first_edge_point(system, leaf) + edge % EDGES * mesh->face_nodes + k;
        double at[2], normal[2];
        locate(mesh, edge, k, at, normal);
        const double depth =
            fabs((at[0] - mesh->x[inner]) * normal[0] + (at[1] - mesh->y[inner]) * normal[1]);
        const double shift =
            fmin(fabs(inset[0] * normal[0]) + fabs(inset[1] * normal[1]), depth / 1e4);
        system->x[point] = at[0] - shift * normal[0];
        system->y[point] = at[1] - shift * normal[1];
        if (face->kind != FACE_BOUNDARY)
            continue;
        side_points *side = &system->sides[face->side];
        if (k == 0)
            system->place_on_side[edge] = side->first + side->at.count;
        const double row[] = {
            system->x[point], system->y[point], normal[0], normal[1], at[0], at[1]};
        for (size_t column = 0; column < 6; column++)
            columns[face->side][column][side->at.count] = row[column];
        side->points[side->at.count++] = point;
    }
}

/* Sets the weights, from the rule that is exact for the polynomials through the inner nodes. */
static void find_weights(steklov_system *system)
{
    const steklov_mesh *mesh = system->mesh;
    const line_basis *basis = &mesh->basis;
    double rule[MAX_Q] = {0}, total = 0;
    assert(basis->q > 0);
    for (size_t i = 0; i < basis->q; i++)
        rule[i] = basis->quadrature[i + 1] +
                  basis->quadrature[0] * (*sk_line_entry(basis->extrapolate, 0, i) +
                                          *sk_line_entry(basis->extrapolate, 1, i));
    for (size_t node = 0; node < mesh->interior_nodes; node++) {
        const double *width = mesh->leaves[node / mesh->leaf_nodes].width;
        const size_t k = node % mesh->leaf_nodes;
        double weight = rule[k % basis->q] * width[0] / 2;
        if (mesh->dimension == 2)
            weight *= rule[k / basis->q] * width[1] / 2;
        system->weights[node] = mesh->mapped ? weight * system->volume[node] : weight;
        total += system->weights[node];
    }
    system->diameter = mesh->dimension == 2 ? sqrt(total) : total;
}

steklov_status sk_place_points(steklov_system *system, steklov_error *error)
{
    const steklov_mesh *mesh = system->mesh;
    memory_pool *pool = &system->pool;
    system->edge_points = mesh->edges_per_leaf * mesh->face_nodes;
    system->leaf_points = mesh->leaf_nodes + system->edge_points;
    system->points = mesh->leaf_count * system->leaf_points;
    system->x = sk_doubles(pool, system->points);
    system->y = sk_doubles(pool, system->points);
    system->weights = sk_doubles(pool, mesh->interior_nodes);
    system->place_on_side = NEW(pool, size_t, EDGES * mesh->leaf_count);
    system->sides = NEW(pool, side_points, mesh->side_count);
    double ***columns = NEW(pool, double **, mesh->side_count);
    REQUIRE_MEMORY(pool);
    for (size_t s = 0; s < mesh->side_count; s++) {
        double **c = columns[s] = sk_arrays(pool, 6, mesh->sides[s].count);
        size_t *points = NEW(pool, size_t, mesh->sides[s].count);
        REQUIRE_MEMORY(pool);
        system->sides[s] = (side_points){
            {0, 0, c[0], c[1], c[2], c[3]}, {c[4], c[5]}, points, system->boundary_points};
        system->boundary_points += mesh->sides[s].count;
    }
    if (mesh->mapped)
        TRY(differentiate_map(system, error));
    memcpy(system->x, mesh->x, mesh->interior_nodes * sizeof(double));
    memcpy(system->y, mesh->y, mesh->interior_nodes * sizeof(double));
    double inset[2] = {0, 0};
    for (size_t node = 0; node < mesh->nodes && system->options.may_jump; node++) {
        inset[0] = fmax(inset[0], ON_EDGE * fabs(mesh->x[node]));
        inset[1] = fmax(inset[1], ON_EDGE * fabs(mesh->y[node]));
    }
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            place_edge(system, EDGES * leaf + e, inset, columns);
    find_weights(system);
    return STEKLOV_OK;
}
