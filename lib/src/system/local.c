#include "system/local.h"

#include "algebra/vector.h"

#include <string.h>

void sk_own_gradient(leaf_values u, const leaf_array slope[2])
{
    const steklov_mesh *mesh = u.mesh;
    const size_t n = mesh->face_nodes;
    double outward[EDGE_DOUBLES / 2];
    sk_outward_derivative(u, outward);
    for (size_t d = 0; d < mesh->dimension; d++) {
        sk_first_derivative(u, d, slope[d].inside);
        for (size_t i = 2 * d * n; i < (2 * d + 1) * n; i++) {
            slope[d].edges[i] = -outward[i];
            slope[d].edges[i + n] = outward[i + n];
        }
        if (mesh->dimension == 2)
            sk_extrapolate_to_edges(mesh, 1, 1 - d, slope[d].inside,
                                    slope[d].edges + 2 * (1 - d) * n);
    }
}

/* (ux, uy) = G^T (ux, uy), at `count` points from `first` on. */
static void to_physical(const steklov_system *system, size_t first, size_t count, double *ux,
                        double *uy)
{
    double *const(*g)[2] = system->gradient;
    if (system->mesh->dimension == 1) {
        sk_multiply(1, count, g[0][0] + first, ux, ux);
        return;
    }
    for (size_t i = 0, at = first; i < count; i++, at++) {
        const double ur = ux[i], us = uy[i];
        ux[i] = g[0][0][at] * ur + g[1][0][at] * us;
        uy[i] = g[0][1][at] * ur + g[1][1][at] * us;
    }
}

/* The symmetric A = v G G^T at a point, with which A (u_r, u_s) is grad u through the grid lines.
 */
static void metric_at(const steklov_system *system, size_t point, double a[2][2])
{
    double *const(*g)[2] = system->gradient;
    for (size_t i = 0; i < 2; i++)
        for (size_t j = i; j < 2; j++)
            a[i][j] = a[j][i] = system->volume[point] *
                                (g[i][0][point] * g[j][0][point] + g[i][1][point] * g[j][1][point]);
}

/* Sets (u_r, u_s) at both ends of a grid line along d, so that a Laplacian is symmetric as in
 * operator/divergence.c, and no wave grows. A (u_r, u_s) is extrapolated from the inner nodes, but
 * for the part that the mean of A makes of the derivative along d. */
static void balance_line(const steklov_system *system, size_t leaf, size_t d, size_t line,
                         const leaf_array slope[2])
{
    const size_t q = system->mesh->basis.q;
    double a[2][2], mean[2] = {0, 0}, through[2][2] = {{0}}, along[2] = {0, 0};
    for (size_t i = 0; i < q; i++) {
        const size_t k = d == STEKLOV_X ? i + q * line : line + q * i;
        metric_at(system, leaf * q * q + k, a);
        for (size_t end = 0; end < 2; end++) {
            const double weight = *sk_line_entry(system->mesh->basis.extrapolate, end, i);
            along[end] += weight * slope[d].inside[k];
            for (size_t b = 0; b < 2; b++)
                through[end][b] +=
                    weight * (a[b][0] * slope[0].inside[k] + a[b][1] * slope[1].inside[k]);
        }
        for (size_t b = 0; b < 2; b++)
            mean[b] += a[b][d] / (double)q;
    }
    for (size_t end = 0; end < 2; end++) {
        const size_t k = (2 * d + end) * q + line;
        double *f = through[end];
        for (size_t b = 0; b < 2; b++)
            f[b] += mean[b] * (slope[d].edges[k] - along[end]);
        metric_at(system, sk_first_edge_point(system, leaf) + k, a); /* whose determinant is 1 */
        slope[0].edges[k] = a[1][1] * f[0] - a[0][1] * f[1];
        slope[1].edges[k] = a[0][0] * f[1] - a[0][1] * f[0];
    }
}

void sk_point_gradient(const steklov_system *system, leaf_values u, const leaf_array slope[2])
{
    const size_t n = system->mesh->leaf_nodes;
    sk_own_gradient(u, slope);
    if (!system->mesh->mapped)
        return;
    if (system->mesh->blocks)
        for (size_t d = 0; d < 2; d++)
            for (size_t line = 0; line < system->mesh->face_nodes; line++)
                balance_line(system, u.leaf, d, line, slope);
    to_physical(system, u.leaf * n, n, slope[0].inside, slope[1].inside);
    to_physical(system, sk_first_edge_point(system, u.leaf), system->edge_points, slope[0].edges,
                slope[1].edges);
}

void sk_flux_derivative(const steklov_system *system, size_t leaf, size_t direction,
                        leaf_array flux, double *out, double *work)
{
    const steklov_mesh *mesh = system->mesh;
    if (!mesh->mapped) {
        sk_first_derivative((leaf_values){mesh, 1, leaf, flux.inside, flux.edges}, direction, out);
        return;
    }
    const size_t n = mesh->leaf_nodes;
    const leaf_array volume = sk_on_leaf(system, leaf, system->volume);
    double edges[EDGE_DOUBLES / 2], *inside = work, *derivative = work + n;
    memset(out, 0, n * sizeof *out);
    for (size_t a = 0; a < mesh->dimension; a++) {
        const leaf_array g = sk_on_leaf(system, leaf, system->gradient[a][direction]);
        for (size_t i = 0; i < n; i++)
            inside[i] = volume.inside[i] * g.inside[i] * flux.inside[i];
        for (size_t i = 0; i < system->edge_points; i++)
            edges[i] = volume.edges[i] * g.edges[i] * flux.edges[i];
        sk_first_derivative((leaf_values){mesh, 1, leaf, inside, edges}, a, derivative);
        for (size_t i = 0; i < n; i++)
            out[i] += derivative[i] / volume.inside[i];
    }
}

/* row = F . n on edge e, per length in the mesh's own coordinates. */
static void find_outflow(const steklov_system *system, const edge_values *values, size_t component,
                         size_t e, double *row)
{
    const size_t n = system->mesh->face_nodes;
    const size_t first = sk_first_edge_point(system, values->leaf) + e * n;
    const double sign = sk_outward_sign(e);
    memset(row, 0, n * sizeof *row);
    for (size_t j = 0; j < system->options.flux_count; j++) {
        const steklov_flux flux = system->options.fluxes[j];
        if (flux.unknown != component || !values->flux[j].edges)
            continue;
        const double *f = values->flux[j].edges + e * n,
                     *g = system->gradient[e / 2][flux.direction];
        if (system->mesh->mapped)
            for (size_t i = 0; i < n; i++)
                row[i] += sign * system->volume[first + i] * g[first + i] * f[i];
        else if (flux.direction == e / 2)
            for (size_t i = 0; i < n; i++)
                row[i] += sign * f[i];
    }
}

/* What does not diffuse has the mean of the leaves' extrapolations on a face. */
static void find_extrapolation_rows(const steklov_system *system, leaf_array u, double *rows)
{
    const steklov_mesh *mesh = system->mesh;
    if (!u.inside) {
        memset(rows, 0, system->edge_points * sizeof *rows);
        return;
    }
    for (size_t d = 0; d < mesh->dimension; d++)
        sk_extrapolate_to_edges(mesh, 1, d, u.inside, rows + 2 * d * mesh->face_nodes);
    sk_subtract_from(system->edge_points, u.edges, rows);
}

/* Whether edge e is on the boundary, and at that end has a condition that lacks the component. */
static bool is_unheld(const steklov_system *system, const edge_values *values, size_t component,
                      size_t e, size_t end)
{
    const steklov_mesh *mesh = system->mesh;
    const size_t edge = EDGES * values->leaf + e;
    if (mesh->faces[sk_face_of_edge(mesh, edge)].kind != FACE_BOUNDARY)
        return false;
    const size_t place = system->place_on_side[edge] + end * (mesh->face_nodes - 1);
    return system->is_unheld[values->condition[component][place]];
}

/* r . u is the difference between the extrapolations of u to a corner, along its two edges. */
typedef struct {
    double r[EDGE_DOUBLES / 2];
    size_t pivot; /* the edge point that is nearest to the corner */
    double difference;
} corner_rule;

/* *rule = that of a corner, for the component's values u. */
static void find_corner_rule(const steklov_system *system, size_t corner, leaf_array u,
                             corner_rule *rule)
{
    const size_t n = system->mesh->face_nodes, ends[2] = {corner / 2, corner % 2};
    const size_t first[2] = {corner % 2 * n, (2 + corner / 2) * n};
    *rule = (corner_rule){.pivot = first[0] + ends[0] * (n - 1)};
    for (size_t k = 0; k < 2; k++)
        for (size_t i = first[k]; i < first[k] + n; i++) {
            rule->r[i] = (k ? -1 : 1) *
                         *sk_line_entry(system->mesh->basis.extrapolate, ends[k], i - first[k]);
            rule->difference += u.edges ? rule->r[i] * u.edges[i] : 0;
        }
}

/* Where two such edges meet, the rows have a null vector. So they become rows + mu r = 0 and r . u
 * = 0. The pivot's row gives the new unknown mu, and so makes room for the new row. */
static void close_corners(const steklov_system *system, const edge_values *values, size_t component,
                          double *rows)
{
    corner_rule rules[4];
    size_t count = 0;
    for (size_t corner = 0; corner < 4; corner++)
        if (is_unheld(system, values, component, corner % 2, corner / 2) &&
            is_unheld(system, values, component, 2 + corner / 2, corner % 2))
            find_corner_rule(system, corner, values->u[component], &rules[count++]);
    for (size_t k = 0; k < count; k++) {
        const double *r = rules[k].r;
        const size_t pivot = rules[k].pivot;
        sk_axpy(1, system->edge_points, -rows[pivot] / r[pivot], r, rows);
        for (size_t later = k + 1; later < count; later++)
            sk_axpy(1, system->edge_points, -rules[later].r[pivot] / r[pivot], r, rules[later].r);
    }
    for (size_t k = 0; k < count; k++)
        rows[rules[k].pivot] = rules[k].difference;
}

void sk_edge_rows(const steklov_system *system, const edge_values *values, size_t component,
                  double *rows)
{
    const steklov_mesh *mesh = system->mesh;
    const size_t n = mesh->face_nodes;
    const bool diffuses = system->traits[component].diffuses;
    if (!diffuses)
        find_extrapolation_rows(system, values->u[component], rows);
    for (size_t e = 0; e < mesh->edges_per_leaf && diffuses; e++)
        if (mesh->faces[mesh->leaves[values->leaf].face[e]].kind != FACE_BOUNDARY)
            find_outflow(system, values, component, e, rows + e * n);
    sk_turn_edges(mesh, 1, values->leaf, rows);
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const mesh_face *face = &mesh->faces[mesh->leaves[values->leaf].face[e]];
        if (face->kind == FACE_HANGING) {
            double projected[MAX_Q];
            sk_along((grid_lines){1, STEKLOV_X, 1}, &mesh->basis.from_half[face->half], 1,
                     rows + e * n, ASSIGN, projected);
            memcpy(rows + e * n, projected, n * sizeof *rows);
        }
    }
    if (diffuses && mesh->dimension == 2)
        close_corners(system, values, component, rows);
}

void sk_add_leaf_rows(const steklov_system *system, size_t leaf, size_t component, leaf_array rows,
                      double *vector)
{
    const steklov_mesh *mesh = system->mesh;
    double *field = vector + sk_position(system, component, 0);
    for (size_t i = 0; i < mesh->leaf_nodes; i++)
        field[system->reals * (leaf * mesh->leaf_nodes + i)] += rows.inside[i];
    for (size_t e = 0; e < mesh->edges_per_leaf; e++) {
        const size_t first = sk_face_start(mesh, sk_whole_face(mesh, leaf, e));
        for (size_t i = 0; i < mesh->face_nodes; i++)
            field[system->reals * (first + i)] += rows.edges[e * mesh->face_nodes + i];
    }
}
