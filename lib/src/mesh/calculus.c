#include "mesh/calculus.h"

#include <string.h>

leaf_values sk_gather_leaf(const steklov_mesh *mesh, size_t reals, size_t leaf, const double *field,
                           double *edges)
{
    const size_t length = reals * mesh->face_nodes;
    for (size_t e = 0; e < mesh->edges_per_leaf; e++)
        memcpy(edges + e * length, field + reals * sk_face_start(mesh, mesh->leaves[leaf].face[e]),
               length * sizeof *edges);
    sk_turn_edges(mesh, reals, leaf, edges);
    return (leaf_values){mesh, reals, leaf, field + reals * leaf * mesh->leaf_nodes, edges};
}

/* to = from - (even, odd, even, odd, ...). */
static void subtract_pairs(size_t length, const double *from, double even, double odd, double *to)
{
    size_t i = 0;
    for (; i + 1 < length; i += 2) {
        to[i] = from[i] - even;
        to[i + 1] = from[i + 1] - odd;
    }
    if (i < length)
        to[i] = from[i] - even;
}

leaf_values sk_level_leaf(leaf_values u, double *inside, double *edges)
{
    const steklov_mesh *mesh = u.mesh;
    const size_t q = mesh->basis.q, middle = q / 2 + q * (mesh->face_nodes / 2), reals = u.reals;
    const double even = u.inside[reals * middle], odd = u.inside[reals * middle + reals - 1];
    subtract_pairs(reals * mesh->leaf_nodes, u.inside, even, odd, inside);
    subtract_pairs(reals * mesh->edges_per_leaf * mesh->face_nodes, u.edges, even, odd, edges);
    return (leaf_values){mesh, reals, u.leaf, inside, edges};
}

/* to(j, i) = from(i, j), for an array of rows x columns scalars. */
static void transpose(size_t reals, size_t rows, size_t columns, const double *from, double *to)
{
    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i < rows; i++)
            sk_put(reals, to, j + columns * i, sk_get(reals, from, i + rows * j));
}

const double *sk_edges_as_grid(grid_lines lines, const double *from, double *to)
{
    if (lines.direction == STEKLOV_Y)
        return from;
    transpose(lines.reals, lines.count, 2, from, to);
    return to;
}

void sk_grid_as_edges(grid_lines lines, const double *from, double *to)
{
    if (lines.direction == STEKLOV_Y)
        memcpy(to, from, 2 * lines.reals * lines.count * sizeof *to);
    else
        transpose(lines.reals, 2, lines.count, from, to);
}

/* d/dx = (2 / width) d/dxi, for xi in [-1, 1]. */
static double stretch(leaf_values u, size_t direction)
{
    return 2 / u.mesh->leaves[u.leaf].width[direction];
}

void sk_apply_stencil(leaf_values u, size_t direction, const line_stencil *stencil, double scale,
                      double *out)
{
    const grid_lines lines = sk_leaf_lines(u.mesh, u.reals, direction);
    if (u.inside)
        sk_along(lines, &stencil->inner, scale, u.inside, ASSIGN, out);
    if (u.edges) {
        double grid[EDGE_DOUBLES / 2];
        const double *ends = u.edges + 2 * direction * u.reals * lines.count;
        sk_along(lines, &stencil->ends, scale, sk_edges_as_grid(lines, ends, grid),
                 u.inside != NULL ? ADD : ASSIGN, out);
    }
}

void sk_first_derivative(leaf_values u, size_t direction, double *out)
{
    sk_apply_stencil(u, direction, &u.mesh->basis.first, stretch(u, direction), out);
}

void sk_second_derivative(leaf_values u, size_t direction, double *out)
{
    const double scale = stretch(u, direction);
    sk_apply_stencil(u, direction, &u.mesh->basis.second, scale * scale, out);
}

void sk_mixed_derivative(leaf_values u, double *out, double *work)
{
    double *first = work;
    for (size_t d = 0; d < 2; d++) {
        sk_first_derivative(u, d, first);
        sk_along(sk_leaf_lines(u.mesh, u.reals, 1 - d), &u.mesh->basis.inner_first,
                 stretch(u, 1 - d) / 2, first, d > 0 ? ADD : ASSIGN, out);
    }
}

void sk_gradient(leaf_values u, double *ux, double *uy)
{
    const steklov_mesh *mesh = u.mesh;
    const bool flat = mesh->dimension == 1;
    sk_first_derivative(u, STEKLOV_X, ux);
    if (!flat)
        sk_first_derivative(u, STEKLOV_Y, uy);
    if (!mesh->mapped)
        return;
    for (size_t i = 0; i < u.reals * mesh->leaf_nodes; i++) {
        const size_t node = u.leaf * mesh->leaf_nodes + i / u.reals;
        const double ur = ux[i], us = flat ? 0 : uy[i];
        ux[i] = mesh->gradient[0][0][node] * ur + mesh->gradient[1][0][node] * us;
        if (!flat)
            uy[i] = mesh->gradient[0][1][node] * ur + mesh->gradient[1][1][node] * us;
    }
}

void sk_outward_derivative(leaf_values u, double *out)
{
    double grid[EDGE_DOUBLES / 2];
    for (size_t d = 0; d < u.mesh->dimension; d++) {
        const grid_lines lines = sk_leaf_lines(u.mesh, u.reals, d);
        sk_apply_stencil(u, d, &u.mesh->basis.outward, stretch(u, d), grid);
        sk_grid_as_edges(lines, grid, out + 2 * d * u.reals * lines.count);
    }
}

void sk_extrapolate_to_edges(const steklov_mesh *mesh, size_t reals, size_t direction,
                             const double *inside, double *two_edges)
{
    double grid[EDGE_DOUBLES / 2];
    const grid_lines lines = sk_leaf_lines(mesh, reals, direction);
    sk_along(lines, &mesh->basis.extrapolate, 1, inside, ASSIGN, grid);
    sk_grid_as_edges(lines, grid, two_edges);
}

void sk_tangential_derivative(leaf_values u, double *out, double *work)
{
    const size_t two_edges = 2 * u.reals * u.mesh->face_nodes;
    if (u.mesh->dimension == 1) {
        memset(out, 0, two_edges * sizeof *out);
        return;
    }
    double *along = work;
    for (size_t d = 0; d < 2; d++) {
        sk_first_derivative(u, 1 - d, along);
        sk_extrapolate_to_edges(u.mesh, u.reals, d, along, out + d * two_edges);
    }
}
