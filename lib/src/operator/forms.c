/* Chooses the form of an operator from its mesh and its coefficients. */
#include "operator/forms.h"

#include <float.h>

const operator_form sk_plain_form = {.slanted = false, .add_rows = sk_add_no_rows};

void sk_add_no_rows(const steklov_operator *op, leaf_values u, double *out, double *work)
{
    (void)op, (void)u, (void)out, (void)work;
}

/* Whether the term has one value at all interior nodes. */
static bool is_constant(const steklov_operator *op, size_t term)
{
    if (!op->term[term] || op->term_step[term] == 0)
        return true;
    for (size_t i = 0; i < op->mesh->interior_nodes; i++)
        if (sk_get(op->reals, op->term[term], i) != sk_term_at(op, term, 0, 0))
            return false;
    return true;
}

bool sk_is_isotropic(const steklov_operator *op)
{
    for (size_t leaf = 0; leaf < op->mesh->leaf_count; leaf++)
        for (size_t k = 0; k < op->mesh->leaf_nodes; k++)
            if (sk_term_at(op, TERM_XX, leaf, k) != sk_term_at(op, TERM_YY, leaf, k) ||
                sk_term_at(op, TERM_XY, leaf, k) != 0)
                return false;
    return true;
}

/* Whether the term is 0 at all interior nodes. */
static bool vanishes(const steklov_operator *op, size_t term)
{
    return is_constant(op, term) && sk_term_at(op, term, 0, 0) == 0;
}

/* Whether c22 / c11 and c12 / c11 are real, and the same at all interior nodes. */
static bool has_fixed_ratios(const steklov_operator *op)
{
    static const size_t others[] = {TERM_YY, TERM_XY};
    for (size_t n = 0; n < 2; n++) {
        const double ratio = creal(sk_term_at(op, others[n], 0, 0) / sk_term_at(op, TERM_XX, 0, 0));
        for (size_t node = 0; node < op->mesh->interior_nodes; node++) {
            const double complex wanted = ratio * sk_get(op->reals, op->term[TERM_XX], node);
            const double complex miss = sk_get(op->reals, op->term[others[n]], node) - wanted;
            if (miss != 0 && cabs(miss) > 16 * DBL_EPSILON * cabs(wanted))
                return false;
        }
    }
    return true;
}

/* Whether every side is a Dirichlet one. */
static bool is_held_all_round(const steklov_operator *op)
{
    for (size_t side = 0; side < op->mesh->side_count; side++)
        if (op->condition[side] != STEKLOV_DIRICHLET)
            return false;
    return true;
}

/* On a tensor mesh a separable spectrum is made of those of the grid lines, which are real.
 * Elsewhere it takes symmetry, which Legendre nodes give to constant coefficients: collocation at
 * them is a Galerkin method. On blocks, a common factor of the second derivatives may vary: it is
 * a weight. A condition on u_n is symmetric only for a Laplacian. */
steklov_status sk_choose_form(steklov_operator *op, memory_pool *scratch, steklov_error *error)
{
    const steklov_mesh *mesh = op->mesh;
    const bool mixed = !vanishes(op, TERM_XY);
    const bool symmetric = mesh->node_kind == STEKLOV_LEGENDRE && is_constant(op, TERM_XX) &&
                           is_constant(op, TERM_YY) && is_constant(op, TERM_XY);
    const bool tensor = !mesh->mapped && mesh->hanging_count == 0 && !mixed;
    const bool laplacian =
        symmetric && !mixed && sk_term_at(op, TERM_XX, 0, 0) == sk_term_at(op, TERM_YY, 0, 0);
    const bool weighted =
        mesh->blocks && mesh->node_kind == STEKLOV_LEGENDRE && has_fixed_ratios(op);
    op->real_spectrum = mesh->dimension == 1 || tensor || (mesh->mapped ? laplacian : symmetric) ||
                        (weighted && vanishes(op, TERM_X) && vanishes(op, TERM_Y) &&
                         (sk_is_isotropic(op) || is_held_all_round(op)));
    if (weighted || (mesh->mapped && laplacian))
        TRY(sk_use_divergence_form(op, scratch, error));
    else if (mesh->mapped || mixed)
        TRY(sk_use_conormal_form(op, scratch, error));
    else
        op->form = &sk_plain_form;
    return sk_find_drift(op, symmetric, error);
}
