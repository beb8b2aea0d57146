/* Imaginary drift on Legendre nodes: the term i b u_x beside u_xx, as a magnetic field or a moving
 * frame gives it. Plain collocation of it is not Hermitian, and a Schrodinger equation would grow.
 *
 * So half of it is taken as (b u)_x - b_x u, differentiated through the inner nodes alone, and the
 * flux gains i/2 times b u as extrapolated from them, less b u on the face. Gauss quadrature then
 * sums by parts without error. For a smooth u both changes are as small as the error in space.
 * Across a hanging face the terms b u of the two sides would not cancel, so there it is not tried.
 */
#include "algebra/vector.h"
#include "operator/forms.h"

#include <math.h>

/* A real ratio of two complex numbers keeps an imaginary part of a few roundings. */
static const double RATIO_ROUNDING = 1e-14;

/* b = Im(c1 / c11) at an interior node, or the same in y. */
static double drift_at(const steklov_operator *op, size_t d, size_t node)
{
    const size_t leaf = node / op->mesh->leaf_nodes, k = node % op->mesh->leaf_nodes;
    const double complex ratio =
        sk_term_at(op, TERM_X + d, leaf, k) / sk_term_at(op, TERM_XX + d, leaf, k);
    return fabs(cimag(ratio)) > RATIO_ROUNDING * fabs(creal(ratio)) ? cimag(ratio) : 0;
}

/* Whether b is other than 0 anywhere. */
static bool drifts(const steklov_operator *op, size_t d)
{
    if (op->reals == 1 || !op->term[TERM_X + d])
        return false;
    for (size_t node = 0; node < op->mesh->interior_nodes; node++)
        if (drift_at(op, d, node) != 0)
            return true;
    return false;
}

steklov_status sk_find_drift(steklov_operator *op, bool symmetric, steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    for (size_t d = 0; d < mesh->dimension; d++) {
        if (!drifts(op, d))
            continue;
        if (!symmetric || mesh->hanging_count > 0) {
            op->real_spectrum = false;
            break;
        }
        op->drift.along[d] = true;
        op->drift.half[d] = sk_doubles(&op->pool, 2 * mesh->interior_nodes);
        REQUIRE_MEMORY(&op->pool);
        for (size_t node = 0; node < mesh->interior_nodes; node++)
            op->drift.half[d][2 * node + 1] = drift_at(op, d, node) / 2;
    }
    return STEKLOV_OK;
}

/* a = i b / 2 on one leaf. */
static const double *leaf_drift(const steklov_operator *op, size_t d, size_t leaf)
{
    return op->drift.half[d] + 2 * leaf * op->mesh->leaf_nodes;
}

/* out += c11 ((a u)_x - a_x u - a u_x). */
static void add_rows_along(const steklov_operator *op, leaf_values u, size_t d, double *out,
                           double *work)
{
    const steklov_mesh *mesh = op->mesh;
    const grid_lines lines = sk_leaf_lines(mesh, 2, d);
    const size_t n = mesh->leaf_nodes;
    const double *a = leaf_drift(op, d, u.leaf), stretch = 2 / mesh->leaves[u.leaf].width[d];
    double *excess = work, *part = work + 2 * n;
    sk_first_derivative(u, d, excess);
    sk_multiply(2, n, a, excess, excess);
    if (u.inside) {
        sk_along(lines, &mesh->basis.inner_first, stretch, a, ASSIGN, part);
        sk_multiply_add(2, n, part, u.inside, excess);
        sk_multiply(2, n, a, u.inside, part);
        sk_along(lines, &mesh->basis.inner_first, -stretch, part, ADD, excess);
    }
    sk_scale(2, n, -1, excess, excess);
    sk_multiply_add(2, n, sk_term(op, TERM_XX + d, u.leaf), excess, out);
}

/* flux += +-(a u, as extrapolated from the inner nodes, less a u on the face). */
static void add_flux_along(const steklov_operator *op, leaf_values u, size_t d, double *flux,
                           double *product)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t n = mesh->face_nodes, first = 2 * d * n;
    const double *a = leaf_drift(op, d, u.leaf);
    double a_ends[EDGE_DOUBLES / 2], ends[EDGE_DOUBLES / 2] = {0};
    if (u.inside) {
        sk_multiply(2, mesh->leaf_nodes, a, u.inside, product);
        sk_extrapolate_to_edges(mesh, 2, d, product, ends);
    }
    sk_extrapolate_to_edges(mesh, 2, d, a, a_ends);
    for (size_t k = 0; k < 2 * n; k++) {
        const double complex on_face = u.edges ? sk_get(2, u.edges, first + k) : 0;
        const double complex gain = sk_get(2, ends, k) - sk_get(2, a_ends, k) * on_face;
        sk_add(2, flux, first + k, k < n ? -gain : gain);
    }
}

void sk_add_drift_rows(const steklov_operator *op, leaf_values u, double *out, double *work)
{
    for (size_t d = 0; d < 2; d++)
        if (op->drift.along[d])
            add_rows_along(op, u, d, out, work);
}

void sk_add_drift_flux(const steklov_operator *op, leaf_values u, double *flux, double *work)
{
    for (size_t d = 0; d < 2; d++)
        if (op->drift.along[d])
            add_flux_along(op, u, d, flux, work);
}
