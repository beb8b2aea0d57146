/* c11 div(K grad u) on a mapped mesh with Legendre nodes, in a form that is exactly symmetric. K is
 * constant, and for a Laplacian it is the identity.
 *
 * With the map's volume v and G = d(r, s)/d(x, y), that is c11 div(A grad u) / v for A = v G K G^T.
 * Split A on each leaf into the mean diagonal M and the rest P, and let sigma = P grad u at the
 * inner nodes:
 *
 *     div(A grad u) = M_r u_rr + M_s u_ss + div sigma,     flux = M u_outward + sigma . outward.
 *
 * sigma is differentiated and extrapolated through the inner nodes alone. Gauss quadrature then
 * sums by parts without error, and that is the symmetry. */
#include "algebra/vector.h"
#include "operator/forms.h"

#include <math.h>

enum { RR, SS, RS, METRIC_ENTRIES };

/* a . K b */
static double through(const double k[METRIC_ENTRIES], const double a[2], const double b[2])
{
    return k[RR] * a[0] * b[0] + k[SS] * a[1] * b[1] + k[RS] * (a[0] * b[1] + a[1] * b[0]);
}

/* Writes A to op->divergence.metric, and turns the terms without second derivatives to r and s. */
static void measure_node(steklov_operator *op, const double *k, size_t node)
{
    const size_t reals = op->reals;
    double g[2][2];
    sk_map_gradient(op->mesh, node, g);
    const double volume = 1 / fabs(g[0][0] * g[1][1] - g[0][1] * g[1][0]);
    const double complex c11 = sk_get(reals, op->term[TERM_XX], node);
    const double complex c1 = sk_get(reals, op->term[TERM_X], node);
    const double complex c2 = sk_get(reals, op->term[TERM_Y], node);
    double *metric = op->divergence.metric + METRIC_ENTRIES * node;
    for (size_t a = 0; a < 2; a++) {
        metric[a] = volume * through(k, g[a], g[a]);
        sk_put(reals, op->term[TERM_X + a], node, g[a][0] * c1 + g[a][1] * c2);
    }
    metric[RS] = volume * through(k, g[0], g[1]);
    sk_put(reals, op->divergence.factor, node, c11 / volume);
}

/* Takes M out of one direction of a leaf's A. On the boundary, u_n is the flux per length. */
static void split_mean(steklov_operator *op, size_t leaf, size_t a)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t n = mesh->face_nodes, first = leaf * mesh->leaf_nodes,
                 end = first + mesh->leaf_nodes;
    double mean = 0;
    for (size_t node = first; node < end; node++)
        mean += op->divergence.metric[METRIC_ENTRIES * node + a] / (double)mesh->leaf_nodes;
    for (size_t node = first; node < end; node++) {
        op->divergence.metric[METRIC_ENTRIES * node + a] -= mean;
        sk_put(op->reals, op->term[TERM_XX + a], node,
               mean * sk_get(op->reals, op->divergence.factor, node));
    }
    for (size_t at = (EDGES * leaf + 2 * a) * n; at < (EDGES * leaf + 2 * a + 2) * n; at++) {
        const bool boundary = mesh->faces[sk_face_of_edge(mesh, at / n)].kind == FACE_BOUNDARY;
        op->flux_weights[1][at] = boundary ? 1 / mesh->edge_length[at] : 1;
        op->flux_weights[0][at] = mean * op->flux_weights[1][at];
    }
}

/* With K, the flux per length on the boundary is (n . K n) u_n + (n . K t) u_t. Sets the slant
 * that takes the second part away, and the weights that divide by the factor of the first. */
static void slant_boundary(steklov_operator *op, const double *k, size_t leaf, double *work)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t n = mesh->face_nodes;
    double along[2][EDGE_DOUBLES / 2];
    for (size_t b = 0; b < 2; b++)
        sk_tangential_derivative(sk_leaf_shape(mesh, leaf, b), along[b], work);
    for (size_t i = 0, at = EDGES * leaf * n; i < EDGES * n; i++, at++) {
        if (mesh->faces[sk_face_of_edge(mesh, at / n)].kind != FACE_BOUNDARY)
            continue;
        const double normal[] = {mesh->edge_normal[0][at], mesh->edge_normal[1][at]};
        op->divergence.slant[at] =
            through(k, normal, (double[]){along[0][i], along[1][i]}) / mesh->edge_length[at];
        for (size_t w = 0; w < 2; w++)
            op->flux_weights[w][at] /= through(k, normal, normal);
    }
}

steklov_status sk_use_divergence_form(steklov_operator *op, memory_pool *scratch,
                                      steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    const double complex c11 = sk_term_at(op, TERM_XX, 0, 0);
    const bool is_isotropic = sk_is_isotropic(op);
    const double k[METRIC_ENTRIES] = {1,
                                      is_isotropic ? 1 : creal(sk_term_at(op, TERM_YY, 0, 0) / c11),
                                      creal(sk_term_at(op, TERM_XY, 0, 0) / c11) / 2};
    double *work = sk_doubles(scratch, mesh->leaf_nodes);
    REQUIRE_MEMORY(scratch);
    if (!is_isotropic)
        op->divergence.slant = sk_doubles(&op->pool, EDGES * mesh->leaf_count * mesh->face_nodes);
    op->divergence.metric = sk_doubles(&op->pool, METRIC_ENTRIES * mesh->interior_nodes);
    op->divergence.factor = sk_doubles(&op->pool, op->reals * mesh->interior_nodes);
    for (size_t w = 0; w < 2; w++)
        op->flux_weights[w] = sk_doubles(&op->pool, EDGES * mesh->leaf_count * mesh->face_nodes);
    REQUIRE_MEMORY(&op->pool);
    op->form = &sk_divergence_form;
    op->term[TERM_XY] = NULL;
    for (size_t node = 0; node < mesh->interior_nodes; node++)
        measure_node(op, k, node);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t a = 0; a < 2; a++)
            split_mean(op, leaf, a);
    for (size_t leaf = 0; leaf < mesh->leaf_count && !is_isotropic; leaf++)
        slant_boundary(op, k, leaf, work);
    return STEKLOV_OK;
}

/* sigma = P grad u, at the inner nodes. */
static void find_sigma(const steklov_operator *op, leaf_values u, double *const sigma[2])
{
    const size_t n = op->mesh->leaf_nodes;
    for (size_t a = 0; a < 2; a++)
        sk_first_derivative(u, a, sigma[a]);
    for (size_t k = 0; k < n; k++) {
        const double *p = op->divergence.metric + METRIC_ENTRIES * (u.leaf * n + k);
        for (size_t i = op->reals * k; i < op->reals * (k + 1); i++) {
            const double ur = sigma[0][i], us = sigma[1][i];
            sigma[0][i] = p[RR] * ur + p[RS] * us;
            sigma[1][i] = p[RS] * ur + p[SS] * us;
        }
    }
}

/* out += div sigma c11 / volume, at the inner nodes. */
static void add_divergence(const steklov_operator *op, leaf_values u, double *out, double *work)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t length = op->reals * mesh->leaf_nodes;
    double *sigma[2] = {work, work + length}, *divergence = work + 2 * length;
    find_sigma(op, u, sigma);
    for (size_t a = 0; a < 2; a++)
        sk_along(sk_leaf_lines(mesh, op->reals, a), &mesh->basis.inner_first,
                 2 / mesh->leaves[u.leaf].width[a], sigma[a], a > 0 ? ADD : ASSIGN, divergence);
    sk_multiply_add(op->reals, mesh->leaf_nodes,
                    op->divergence.factor + op->reals * u.leaf * mesh->leaf_nodes, divergence, out);
}

/* out = sigma . outward on the edges, less the slant times the derivative along them. */
static void outward_sigma(const steklov_operator *op, leaf_values u, double *out, double *work)
{
    const size_t length = op->reals * op->mesh->face_nodes;
    double *sigma[2] = {work, work + op->reals * op->mesh->leaf_nodes};
    find_sigma(op, u, sigma);
    for (size_t a = 0; a < 2; a++) {
        double *lower_edge = out + 2 * a * length;
        sk_extrapolate_to_edges(op->mesh, op->reals, a, sigma[a], lower_edge);
        sk_scale(1, length, -1, lower_edge, lower_edge);
    }
    if (!op->divergence.slant)
        return;
    double along[EDGE_DOUBLES];
    const double *slant = op->divergence.slant + EDGES * u.leaf * op->mesh->face_nodes;
    sk_tangential_derivative(u, along, work);
    for (size_t i = 0; i < EDGES * length; i++)
        out[i] -= slant[i / op->reals] * along[i];
}

const operator_form sk_divergence_form = {
    .slanted = true, .cross_flux = outward_sigma, .add_rows = add_divergence};
