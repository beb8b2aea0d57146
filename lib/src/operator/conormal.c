/* What a map and a mixed derivative change: the operator's terms, and the direction of the flux. */
#include "operator/forms.h"

/* With G = d(r, s)/d(x, y), the second-order part becomes G C G^T. The first-order part follows
 * from L x = c1 and L y = c2, so it is G (c - that second-order part applied to x and y). */
static void pull_back_node(steklov_operator *op, size_t leaf, size_t k, double curvature[2][3])
{
    const steklov_mesh *mesh = op->mesh;
    const double complex c12 = sk_term_at(op, TERM_XY, leaf, k) / 2;
    const double complex c[2][2] = {{sk_term_at(op, TERM_XX, leaf, k), c12},
                                    {c12, sk_term_at(op, TERM_YY, leaf, k)}};
    double g[2][2];
    sk_map_gradient(mesh, leaf * mesh->leaf_nodes + k, g);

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

/* Rewrites the terms from physical coordinates to those of the mapped mesh. */
static steklov_status pull_back_terms(steklov_operator *op, memory_pool *scratch,
                                      steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    double *second[2][3]; /* the rr, ss and rs derivatives of x and y */
    for (size_t b = 0; b < 2; b++)
        for (size_t kind = 0; kind < 3; kind++)
            second[b][kind] = sk_doubles(scratch, mesh->leaf_nodes);
    double *work = sk_doubles(scratch, mesh->leaf_nodes);
    REQUIRE_MEMORY(scratch);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        for (size_t b = 0; b < mesh->dimension; b++) {
            const leaf_values position = sk_leaf_shape(mesh, leaf, b);
            for (size_t a = 0; a < mesh->dimension; a++)
                sk_second_derivative(position, a, second[b][a]);
            if (mesh->dimension == 2)
                sk_mixed_derivative(position, second[b][2], work);
        }
        for (size_t k = 0; k < mesh->leaf_nodes; k++) {
            double curvature[2][3] = {{second[0][0][k], second[0][1][k], second[0][2][k]},
                                      {second[1][0][k], second[1][1][k], second[1][2][k]}};
            pull_back_node(op, leaf, k, curvature);
        }
    }
    return STEKLOV_OK;
}

/* The two sides of a seam, between blocks or across a period, may be stretched differently. So
 * there, as on the boundary, the flux starts from the true normal derivative. */
static bool takes_true_normal(const steklov_mesh *mesh, size_t edge)
{
    return mesh->mapped &&
           (mesh->faces[sk_face_of_edge(mesh, edge)].kind == FACE_BOUNDARY ||
            sk_on_border(&mesh->forest, mesh->leaves[edge / EDGES].cell, edge % EDGES));
}

/* The sign with which a face's skew enters the flux of an edge, times the derivative along that
 * edge. The two sides cancel. */
static double polarity_of(const steklov_mesh *mesh, size_t edge)
{
    const mesh_face *face = &mesh->faces[sk_face_of_edge(mesh, edge)];
    const size_t first = (face->kind == FACE_HANGING ? &mesh->faces[face->whole] : face)->edges[0];
    const bool like_first = edge == first || sk_is_reversed(mesh, edge / EDGES, edge % EDGES);
    return like_first ? sk_outward_sign(first) : -sk_outward_sign(first);
}

/* Adds one edge's share of `ratio`, its values of c12 / c11 or c12 / c22, to the skew of its face.
 * Where the true normal is taken, the skew is what that lacks of the conormal. */
static void add_edge_skew(const steklov_mesh *mesh, size_t edge, const double *ratio, double *skew)
{
    const size_t n = mesh->face_nodes, face = sk_face_of_edge(mesh, edge);
    const double share = (mesh->faces[face].edge_count == 2 ? 0.5 : 1) * sk_outward_sign(edge) *
                         polarity_of(mesh, edge);
    for (size_t k = 0; k < n; k++) {
        const size_t at = edge * n + k;
        double value = ratio[k];
        if (takes_true_normal(mesh, edge))
            value = mesh->normal_weights[0][at] * value -
                    sk_outward_sign(edge) * mesh->normal_weights[1][at];
        skew[face * n + sk_turned_node(mesh, edge / EDGES, edge % EDGES, k)] += share * value;
    }
}

/* skew = c12 / c11 on a face across x, and c12 / c22 across y: one value for both sides. */
static void find_skew(const steklov_operator *op, double *skew, double *ratio)
{
    const steklov_mesh *mesh = op->mesh;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t d = 0; d < 2; d++) {
            double ends[EDGE_DOUBLES / 4];
            for (size_t k = 0; k < mesh->leaf_nodes; k++)
                ratio[k] = creal(sk_term_at(op, TERM_XY, leaf, k) /
                                 (2 * sk_term_at(op, TERM_XX + d, leaf, k)));
            sk_extrapolate_to_edges(mesh, 1, d, ratio, ends);
            add_edge_skew(mesh, EDGES * leaf + 2 * d, ends, skew);
            add_edge_skew(mesh, EDGES * leaf + 2 * d + 1, ends + mesh->face_nodes, skew);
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
        const size_t on_face = face * n + sk_turned_node(mesh, edge / EDGES, edge % EDGES, k);
        op->flux_weights[0][at] = true_normal ? mesh->normal_weights[0][at] : 1;
        op->flux_weights[1][at] = (true_normal ? mesh->normal_weights[1][at] : 0) +
                                  (boundary ? 0 : polarity_of(mesh, edge) * skew[on_face]);
    }
}

/* out = the derivative of u along each edge. */
static void along_edges(const steklov_operator *op, leaf_values u, double *out, double *work)
{
    (void)op;
    sk_tangential_derivative(u, out, work);
}

const operator_form sk_conormal_form = {
    .slanted = true, .cross_flux = along_edges, .add_rows = sk_add_no_rows};

steklov_status sk_use_conormal_form(steklov_operator *op, memory_pool *scratch,
                                    steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    op->form = &sk_conormal_form;
    if (mesh->mapped)
        TRY(pull_back_terms(op, scratch, error));
    for (size_t k = 0; k < 2; k++)
        op->flux_weights[k] = sk_doubles(&op->pool, EDGES * mesh->leaf_count * mesh->face_nodes);
    REQUIRE_MEMORY(&op->pool);
    double *skew = sk_doubles(scratch, mesh->face_count * mesh->face_nodes);
    double *ratio = sk_doubles(scratch, mesh->leaf_nodes);
    REQUIRE_MEMORY(scratch);
    if (op->term[TERM_XY])
        find_skew(op, skew, ratio);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            weigh_edge(op, EDGES * leaf + e, skew);
    return STEKLOV_OK;
}
