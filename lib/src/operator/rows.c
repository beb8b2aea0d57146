/* The rows of the collocation system, applied to a field. Every matrix is built from these. */
#include "algebra/vector.h"
#include "operator/forms.h"

#include <string.h>

/* out = the terms of L u that hold derivatives. */
static void derivative_terms(const steklov_operator *op, leaf_values u, double *out, double *work)
{
    double *derivative = work;
    for (size_t term = 0; term < TERM_U; term++) {
        if (!op->term[term])
            continue;
        if (term == TERM_XY)
            sk_mixed_derivative(u, derivative, work + op->reals * op->mesh->leaf_nodes);
        else if (term >= TERM_X)
            sk_first_derivative(u, term - TERM_X, derivative);
        else
            sk_second_derivative(u, term - TERM_XX, derivative);
        const double *factor = sk_term(op, term, u.leaf);
        if (term == TERM_XX)
            sk_multiply(op->reals, op->mesh->leaf_nodes, factor, derivative, out);
        else
            sk_multiply_add(op->reals, op->mesh->leaf_nodes, factor, derivative, out);
    }
    op->form->add_rows(op, u, out, work);
    if (sk_has_drift(op))
        sk_add_drift_rows(op, u, out, work);
}

/* out += c u. */
static void add_plain_term(const steklov_operator *op, leaf_values u, double *out)
{
    if (op->term[TERM_U] && u.inside)
        sk_multiply_add(op->reals, op->mesh->leaf_nodes, sk_term(op, TERM_U, u.leaf), u.inside,
                        out);
}

void sk_leaf_rows(const steklov_operator *op, leaf_values u, double *out, double *work)
{
    derivative_terms(op, u, out, work);
    add_plain_term(op, u, out);
}

void sk_leaf_flux(const steklov_operator *op, leaf_values u, double *flux, double *work)
{
    const steklov_mesh *mesh = op->mesh;
    sk_outward_derivative(u, flux);
    if (sk_has_drift(op))
        sk_add_drift_flux(op, u, flux, work);
    if (!op->form->slanted)
        return;
    double cross[EDGE_DOUBLES];
    op->form->cross_flux(op, u, cross, work);
    for (size_t i = 0; i < op->reals * mesh->edges_per_leaf * mesh->face_nodes; i++) {
        const size_t at = EDGES * u.leaf * mesh->face_nodes + i / op->reals;
        flux[i] = op->flux_weights[0][at] * flux[i] + op->flux_weights[1][at] * cross[i];
    }
}

void sk_project_flux(const steklov_operator *op, size_t leaf, double *flux)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t length = op->reals * mesh->face_nodes;
    if (op->conductivity)
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            sk_scale(1, length, op->conductivity[EDGES * leaf + e], flux + e * length,
                     flux + e * length);
    sk_turn_edges(mesh, op->reals, leaf, flux);
    if (mesh->hanging_count == 0)
        return;
    for (size_t e = 0; e < EDGES; e++) {
        const mesh_face *face = &mesh->faces[mesh->leaves[leaf].face[e]];
        if (face->kind == FACE_HANGING) {
            double projected[EDGE_DOUBLES / EDGES];
            sk_along((grid_lines){op->reals, STEKLOV_X, 1}, &mesh->basis.from_half[face->half], 1,
                     flux + e * length, ASSIGN, projected);
            memcpy(flux + e * length, projected, length * sizeof *flux);
        }
    }
}

void sk_add_fluxes(const steklov_operator *op, size_t face, size_t length, const double *fluxes,
                   double sign, double *out)
{
    const mesh_face *f = &op->mesh->faces[face];
    if (f->kind == FACE_HANGING || sk_is_dirichlet(op, face))
        return;
    for (size_t e = 0; e < f->edge_count; e++) {
        const double *flux = fluxes + f->edges[e] * length;
        for (size_t i = 0; i < length; i++)
            out[i] += sign * flux[i];
    }
}

void sk_apply_leaf(const steklov_operator *op, size_t leaf, const double *u, double *inside,
                   double *fluxes, double *work)
{
    double edges[EDGE_DOUBLES], *level_inside = work;
    work += op->reals * op->mesh->leaf_nodes;
    const leaf_values values = sk_gather_leaf(op->mesh, op->reals, leaf, u, edges);
    const leaf_values level = sk_level_leaf(values, level_inside, edges);
    double *flux = fluxes + EDGES * leaf * op->reals * op->mesh->face_nodes;
    derivative_terms(op, level, inside, work);
    add_plain_term(op, values, inside);
    sk_leaf_flux(op, level, flux, work);
    sk_project_flux(op, leaf, flux);
}

void sk_face_rows(const steklov_operator *op, const double *fluxes, const double *faces,
                  double *rows)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t length = op->reals * mesh->face_nodes;
    for (size_t face = 0; face < mesh->face_count; face++) {
        const mesh_face *f = &mesh->faces[face];
        const size_t at = face * length;
        if (f->kind == FACE_HANGING || sk_is_dirichlet(op, face))
            memcpy(rows + at, faces + at, length * sizeof *rows);
        else
            sk_multiply(op->reals, mesh->face_nodes, op->robin + at, faces + at, rows + at);
        if (f->kind == FACE_HANGING)
            sk_along((grid_lines){op->reals, STEKLOV_X, 1}, &mesh->basis.to_half[f->half], -1,
                     faces + f->whole * length, ADD, rows + at);
        sk_add_fluxes(op, face, length, fluxes, 1, rows + at);
    }
}

steklov_status steklov_operator_apply(const steklov_operator *op, const double *u, double *rows,
                                      steklov_error *error)
{
    REQUIRE_GIVEN(op);
    REQUIRE_GIVEN(u);
    REQUIRE_GIVEN(rows);
    REQUIRE(u != rows, "an operator cannot be applied in place");
    const steklov_mesh *mesh = op->mesh;
    const size_t faces = op->reals * mesh->interior_nodes;
    memory_pool scratch = {0};
    double *fluxes = sk_doubles(&scratch, sk_flux_doubles(op) + sk_work_doubles(op));
    REQUIRE_MEMORY(&scratch);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        sk_apply_leaf(op, leaf, u, rows + op->reals * leaf * mesh->leaf_nodes, fluxes,
                      fluxes + sk_flux_doubles(op));
    sk_face_rows(op, fluxes, u + faces, rows + faces);
    sk_release(&scratch);
    return STEKLOV_OK;
}
