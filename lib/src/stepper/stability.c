#include "stepper/stability.h"

#include "algebra/vector.h"

#include <float.h>
#include <math.h>

/* Whether short waves last in the equation, if its c11 / kappa is this. */
static bool is_dispersive(const steklov_equation *equation, double complex rate)
{
    return sk_is_wave(equation) || creal(rate) < 0.25 * fabs(cimag(rate));
}

/* What to call such an equation. */
static const char *kind_of(const steklov_equation *equation)
{
    return sk_is_wave(equation) ? "wave" : "Schrodinger";
}

/* Re(c11 / kappa) < 0 makes short waves grow without bound. So does too little of it, where the
 * spectrum strays from the real axis: by a tenth of its modulus in the worst case measured. */
steklov_status sk_check_stable(const steklov_equation *equation, steklov_error *error)
{
    const steklov_operator *op = equation->op;
    const steklov_mesh *mesh = op->mesh;
    const double complex turn = conj(sk_leading(equation));
    for (size_t d = 0; d < mesh->dimension; d++) {
        const size_t nodes = op->term_step[TERM_XX + d] ? mesh->interior_nodes : 1;
        for (size_t node = 0; node < nodes; node++) {
            const double complex rate = turn * sk_get(op->reals, op->term[TERM_XX + d], node);
            const char *name = d == STEKLOV_X ? "c11" : "c22";
            REQUIRE_OF(STEKLOV_CAUSE_BACKWARD_DIFFUSION,
                       !sk_is_wave(equation) || fabs(cimag(rate)) <= 1e-14 * creal(rate),
                       "the equation has no waves at (%g, %g), and is ill posed: %s over the "
                       "factor of u_tt is not positive",
                       mesh->x[node], mesh->y[node], name);
            REQUIRE_OF(
                STEKLOV_CAUSE_BACKWARD_DIFFUSION, creal(rate) >= -1e-14 * fabs(cimag(rate)),
                "the equation diffuses backward at (%g, %g), which is ill posed: the real part "
                "of %s / kappa is negative",
                mesh->x[node], mesh->y[node], name);
            const bool may_grow = !op->real_spectrum && is_dispersive(equation, rate);
            REQUIRE_OF(
                STEKLOV_CAUSE_GROWING_MODES, !may_grow || !mesh->blocks,
                "a %s equation would have growing modes here. On blocks it needs Legendre nodes, "
                "and constant real c22 / c11 and c12 / c11, which with a condition on u_n must be "
                "1 and 0. If c11 varies, c1 and c2 must be 0. If c1 / c11 or c2 / c22 is not real, "
                "it needs no local refinement",
                kind_of(equation));
            REQUIRE_OF(
                STEKLOV_CAUSE_GROWING_MODES, !may_grow,
                "a %s equation would have growing modes here. With c12, a map or local "
                "refinement it needs Legendre nodes and constant c11, c12 and c22; with a map also "
                "c11 = c22 and c12 = 0. If c1 / c11 or c2 / c22 is not real, it needs Legendre "
                "nodes, constant c11, c12 and c22, and no local refinement",
                kind_of(equation));
        }
    }
    return STEKLOV_OK;
}

/* The leaf beyond the upper edge in direction d, or the leaf itself if there is none. */
static size_t leaf_after(const steklov_mesh *mesh, size_t leaf, size_t d)
{
    const forest_cell *other = sk_neighbour(&mesh->forest, mesh->leaves[leaf].cell, 2 * d + 1).cell;
    return other ? other->leaf : leaf;
}

/* How far the term is from that of an L_x + L_y, on the rectangles from the first node of
 * corner[0] to any node of corner[3]. corner[1] lies in x from the first, and corner[2] in y. */
static double mixed_part(const steklov_operator *op, size_t term, const size_t corner[4])
{
    const size_t q = op->mesh->basis.q;
    const double complex first = sk_term_at(op, term, corner[0], 0);
    double largest = 0;
    for (size_t k = 0; k < q * q; k++) {
        const double complex in_x = sk_term_at(op, term, corner[1], k % q) - first;
        const double complex in_y = sk_term_at(op, term, corner[2], k - k % q) - first;
        double complex rest = sk_term_at(op, term, corner[3], k) - first;
        if (term != TERM_YY && term != TERM_Y)
            rest -= in_x;
        if (term != TERM_XX && term != TERM_X)
            rest -= in_y;
        largest = fmax(largest, cabs(rest));
    }
    return largest;
}

/* Whether a term that varies keeps L a sum L_x + L_y: within each leaf, and across its faces. */
static bool separates(const steklov_operator *op, size_t term)
{
    const steklov_mesh *mesh = op->mesh;
    const double rounding =
        64 * DBL_EPSILON * sk_max_norm(op->reals, mesh->interior_nodes, op->term[term]);
    for (size_t n = 0; n < 4 * mesh->leaf_count; n++) {
        const size_t leaf = n / 4;
        size_t corner[4] = {leaf, leaf, leaf, leaf};
        if (n & 1U)
            corner[1] = corner[3] = leaf_after(mesh, leaf, STEKLOV_X);
        if (n & 2U) {
            corner[2] = leaf_after(mesh, leaf, STEKLOV_Y);
            corner[3] = leaf_after(mesh, corner[1], STEKLOV_Y);
        }
        const bool rectangle =
            mesh->leaves[corner[3]].centre[STEKLOV_Y] == mesh->leaves[corner[2]].centre[STEKLOV_Y];
        if (rectangle && mixed_part(op, term, corner) > rounding)
            return false;
    }
    return true;
}

/* On Chebyshev nodes it is only the grid lines whose spectra are real. */
steklov_status sk_check_slow_growth(const steklov_equation *equation, steklov_error *error)
{
    const steklov_operator *op = equation->op;
    if (op->mesh->dimension == 1 || op->mesh->node_kind != STEKLOV_CHEBYSHEV ||
        !is_dispersive(equation, conj(sk_leading(equation)) * sk_term_at(op, TERM_XX, 0, 0)))
        return STEKLOV_OK;
    for (size_t term = 0; term < TERMS; term++)
        REQUIRE_OF(STEKLOV_CAUSE_GROWING_MODES,
                   !op->term[term] || op->term_step[term] == 0 || separates(op, term),
                   "on Chebyshev nodes, a %s equation whose %s has modes that grow "
                   "slowly. For a long run take Legendre nodes.",
                   kind_of(equation),
                   term == TERM_U ? "potential is no sum V(x) + W(y)"
                                  : "operator is no sum L_x + L_y");
    return STEKLOV_OK;
}
