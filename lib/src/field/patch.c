#include "field/patch.h"

#include <math.h>

void sk_new_patches(const steklov_mesh *mesh, memory_pool *pool, size_t count, leaf_patch *patches)
{
    for (size_t k = 0; k < count; k++)
        patches[k].values = sk_doubles(pool, mesh->basis.p * sk_patch_rows(mesh));
}

void sk_new_geometry(const steklov_mesh *mesh, memory_pool *pool, patch_geometry *geometry)
{
    sk_new_patches(mesh, pool, 2, geometry->position);
    sk_new_patches(mesh, pool, 2, geometry->jacobian[0]);
    sk_new_patches(mesh, pool, 2, geometry->jacobian[1]);
}

size_t sk_patch_inner_index(const steklov_mesh *mesh, size_t k)
{
    const size_t q = mesh->basis.q;
    return 1 + k % q + (mesh->dimension == 2 ? mesh->basis.p * (1 + k / q) : 0);
}

size_t sk_patch_edge_index(const steklov_mesh *mesh, size_t edge, size_t k)
{
    const size_t p = mesh->basis.p, end = edge % 2 ? p - 1 : 0;
    if (mesh->dimension == 1)
        return end;
    return edge / 2 == STEKLOV_X ? end + p * (k + 1) : k + 1 + p * end;
}

/* With E the extrapolation from the inner nodes, (I - E_x)(I - E_y) u = 0 at each corner. */
static void fill_corners(const line_basis *basis, double *values)
{
    const size_t p = basis->p;
    for (size_t corner = 0; corner < 4; corner++) {
        const size_t column = corner % 2 ? p - 1 : 0, row = corner / 2 ? p - 1 : 0;
        double sum = 0;
        for (size_t j = 0; j < p; j++) {
            if ((j == 0 || j == p - 1) && j != row)
                continue;
            double extrapolated = 0;
            for (size_t i = 0; i < basis->q; i++)
                extrapolated +=
                    *sk_line_entry(basis->extrapolate, corner % 2, i) * values[i + 1 + p * j];
            sum += j == row ? extrapolated
                            : *sk_line_entry(basis->extrapolate, corner / 2, j - 1) *
                                  (values[column + p * j] - extrapolated);
        }
        values[column + p * row] = sum;
    }
}

void sk_make_patch(leaf_values u, size_t part, leaf_patch *patch)
{
    const steklov_mesh *mesh = u.mesh;
    const size_t q = mesh->basis.q;
    for (size_t j = 0; j < mesh->face_nodes; j++) {
        double *row = patch->values + sk_patch_inner_index(mesh, q * j);
        for (size_t i = 0; i < q; i++)
            row[i] = u.inside[u.reals * (i + q * j) + part];
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            patch->values[sk_patch_edge_index(mesh, e, j)] =
                u.edges[u.reals * (e * mesh->face_nodes + j) + part];
    }
    if (mesh->dimension == 2)
        fill_corners(&mesh->basis, patch->values);
}

/* The derivative along one of the patch's own coordinates. */
static void own_derivative(const steklov_mesh *mesh, const leaf_patch *patch, size_t direction,
                           leaf_patch *derivative)
{
    if (direction < mesh->dimension)
        sk_along((grid_lines){1, direction, sk_patch_rows(mesh)}, &mesh->basis.derivative, 1,
                 patch->values, ASSIGN, derivative->values);
    else
        for (size_t i = 0; i < mesh->basis.p; i++)
            derivative->values[i] = 0;
}

double sk_patch_value(const steklov_mesh *mesh, const leaf_patch *patch, const double at[2])
{
    const size_t p = mesh->basis.p;
    double in_x[MAX_P], in_y[MAX_P] = {1}, row[MAX_P], value = 0;
    sk_lagrange(&mesh->basis, at[0], in_x);
    if (mesh->dimension == 2)
        sk_lagrange(&mesh->basis, at[1], in_y);
    const line_matrix weights = {1, sk_patch_rows(mesh), in_y, NULL};
    sk_along((grid_lines){1, STEKLOV_Y, p}, &weights, 1, patch->values, ASSIGN, row);
    for (size_t i = 0; i < p; i++)
        value += in_x[i] * row[i];
    return value;
}

void sk_patch_geometry(const steklov_mesh *mesh, size_t leaf, patch_geometry *geometry)
{
    const mesh_leaf *box = &mesh->leaves[leaf];
    const size_t p = mesh->basis.p;
    for (size_t b = 0; b < 2; b++) {
        if (mesh->mapped && b < mesh->dimension) {
            sk_make_patch(sk_leaf_shape(mesh, leaf, b), 0, &geometry->position[b]);
            for (size_t a = 0; a < 2; a++)
                own_derivative(mesh, &geometry->position[b], a, &geometry->jacobian[b][a]);
            if (mesh->blocks) /* else the shape is the position */
                sk_make_patch(sk_leaf_position(mesh, leaf, b), 0, &geometry->position[b]);
            continue;
        }
        const bool present = b < mesh->dimension;
        for (size_t k = 0; k < p * sk_patch_rows(mesh); k++) {
            const double share = mesh->basis.nodes[b == STEKLOV_X ? k % p : k / p] / 2;
            geometry->position[b].values[k] = present ? box->centre[b] + share * box->width[b] : 0;
            geometry->jacobian[b][b].values[k] = present ? box->width[b] / 2 : 1;
            geometry->jacobian[b][1 - b].values[k] = 0;
        }
    }
}

double sk_patch_integral(const steklov_mesh *mesh, const patch_geometry *geometry,
                         const leaf_patch *patch)
{
    const size_t p = mesh->basis.p;
    const double *weight = mesh->basis.quadrature;
    double sum = 0;
    for (size_t k = 0; k < p * sk_patch_rows(mesh); k++)
        sum += weight[k % p] * (mesh->dimension == 2 ? weight[k / p] : 1) *
               fabs(sk_determinant(geometry, k)) * patch->values[k];
    return sum;
}

/* By Cramer's rule, u_x = (y_s u_r - y_r u_s) / det and u_y = (x_r u_s - x_s u_r) / det. */
void sk_physical_derivative(const steklov_mesh *mesh, const patch_geometry *geometry,
                            size_t direction, leaf_patch *u, leaf_patch slope[2])
{
    const size_t other = 1 - direction;
    for (size_t a = 0; a < 2; a++)
        own_derivative(mesh, u, a, &slope[a]);
    for (size_t k = 0; k < mesh->basis.p * sk_patch_rows(mesh); k++)
        u->values[k] = (geometry->jacobian[other][other].values[k] * slope[direction].values[k] -
                        geometry->jacobian[other][direction].values[k] * slope[other].values[k]) /
                       sk_determinant(geometry, k);
}
