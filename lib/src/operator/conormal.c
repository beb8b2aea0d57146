/* What a map and a mixed derivative change: the operator's terms, and the direction of the flux. */
#include "operator/operator.h"

/* With G = d(r, s)/d(x, y), the second-order part becomes G C G^T. The first-order part follows
 * from L x = c1 and L y = c2, so it is G (c - that second-order part applied to x and y). */
static void pull_back_node(steklov_operator *op, size_t leaf, size_t k, double curvature[2][3])
{
    const steklov_mesh *mesh = op->mesh;
    const double complex c12 = sk_term_at(op, TERM_XY, leaf, k) / 2;
    const double complex c[2][2] = {{sk_term_at(op, TERM_XX, leaf, k), c12},
                                    {c12, sk_term_at(op, TERM_YY, leaf, k)}};
    double g[2][2];
    for (size_t i = 0; i < 4; i++)
        g[i / 2][i % 2] = mesh->gradient[i / 2][i % 2][leaf * mesh->leaf_nodes + k];

    double complex terms[TERMS] = {0};
    for (size_t i = 0; i < 2; i++)
        for (size_t j = 0; j < 2; j++) {
            terms[TERM_XX] += g[0][i] * c[i][j] * g[0][j];
            terms[TERM_YY] += g[1][i] * c[i][j] * g[1][j];
            terms[TERM_XY] += 2 * g[0][i] * c[i][j] * g[1][j];
        }
    for (size_t b = 0; b < mesh->dimension; b++) {
        const double complex rest =
            sk_term_at(op, TERM_X + b, leaf, k) - terms[TERM_XX] * curvature[b][0] -
            terms[TERM_YY] * curvature[b][1] - terms[TERM_XY] * curvature[b][2];
        terms[TERM_X] += g[0][b] * rest;
        terms[TERM_Y] += g[1][b] * rest;
    }
    for (size_t term = 0; term < TERM_U; term++)
        if (op->term[term])
            sk_put(op->reals, op->term[term] + op->term_step[term] * leaf, k, terms[term]);
}

void sk_pull_back_terms(steklov_operator *op)
{
    const steklov_mesh *mesh = op->mesh;
    double second[2][3][LEAF_DOUBLES / 2] = {0}; /* the rr, ss and rs derivatives of x and y */
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        for (size_t b = 0; b < mesh->dimension; b++) {
            const leaf_values position = sk_leaf_position(mesh, leaf, b);
            for (size_t a = 0; a < mesh->dimension; a++)
                sk_second_derivative(position, a, second[b][a]);
            if (mesh->dimension == 2)
                sk_mixed_derivative(position, second[b][2]);
        }
        for (size_t k = 0; k < mesh->leaf_nodes; k++) {
            double curvature[2][3];
            for (size_t i = 0; i < 6; i++)
                curvature[i / 3][i % 3] = second[i / 3][i % 3][k];
            pull_back_node(op, leaf, k, curvature);
        }
    }
}

/* A map may stretch the two sides of a periodic seam differently, so there, as on the boundary, the
 * flux starts from the true normal derivative. */
static bool takes_true_normal(const steklov_mesh *mesh, size_t edge)
{
    return mesh->mapped &&
           (mesh->faces[sk_face_of_edge(mesh, edge)].kind == FACE_BOUNDARY ||
            sk_on_border(&mesh->forest, mesh->leaves[edge / EDGES].cell, edge % EDGES));
}

/* skew = c12 / c11 on a face across x, and c12 / c22 across y: one value for both sides. Where the
 * true normal is taken, it is what that lacks of the conormal. */
static void find_skew(const steklov_operator *op, double *skew)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t n = mesh->face_nodes;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t d = 0; d < 2; d++) {
            double ratio[LEAF_DOUBLES / 2], ends[EDGE_DOUBLES / 4];
            for (size_t k = 0; k < mesh->leaf_nodes; k++)
                ratio[k] = creal(sk_term_at(op, TERM_XY, leaf, k) /
                                 (2 * sk_term_at(op, TERM_XX + d, leaf, k)));
            sk_extrapolate_to_edges(mesh, 1, d, ratio, ends);
            for (size_t k = 0; k < 2 * n; k++) {
                const size_t edge = EDGES * leaf + 2 * d + k / n, at = edge * n + k % n;
                const size_t face = sk_face_of_edge(mesh, edge);
                if (takes_true_normal(mesh, edge))
                    ends[k] = mesh->normal_weights[0][at] * ends[k] -
                              (edge % 2 ? 1 : -1) * mesh->normal_weights[1][at];
                skew[face * n + k % n] += (mesh->faces[face].edge_count == 2 ? 0.5 : 1) * ends[k];
            }
        }
    for (size_t face = 0; face < mesh->face_count; face++)
        sk_fill_hanging_face(mesh, 1, face, skew);
}

/* Between leaves the flux is the conormal derivative u_x + (c12 / c11) u_y. A smooth solution
 * keeps any such combination continuous, but this one matches sk_mixed_derivative, so that the
 * scheme conserves and keeps the order p - 2. On the boundary it is the normal derivative. */
static void weigh_edge(steklov_operator *op, size_t edge, const double *skew)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t n = mesh->face_nodes, face = sk_face_of_edge(mesh, edge);
    const bool boundary = mesh->faces[face].kind == FACE_BOUNDARY;
    const bool true_normal = takes_true_normal(mesh, edge);
    for (size_t k = 0, at = edge * n; k < n; k++, at++) {
        op->flux_weights[0][at] = true_normal ? mesh->normal_weights[0][at] : 1;
        op->flux_weights[1][at] = (true_normal ? mesh->normal_weights[1][at] : 0) +
                                  (boundary ? 0 : (edge % 2 ? 1 : -1) * skew[face * n + k]);
    }
}

steklov_status sk_weigh_fluxes(steklov_operator *op, steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    if (!mesh->mapped && !op->term[TERM_XY])
        return STEKLOV_OK;
    for (size_t k = 0; k < 2; k++)
        op->flux_weights[k] = sk_doubles(&op->pool, EDGES * mesh->leaf_count * mesh->face_nodes);
    double *skew = sk_doubles(&op->pool, mesh->face_count * mesh->face_nodes);
    REQUIRE_MEMORY(&op->pool);
    if (op->term[TERM_XY])
        find_skew(op, skew);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            weigh_edge(op, EDGES * leaf + e, skew);
    return STEKLOV_OK;
}
