/* L, sampled at the interior nodes, and the rows of the collocation system. */
#ifndef STEKLOV_OPERATOR_H
#define STEKLOV_OPERATOR_H

#include "mesh/calculus.h"

/* The factors of u_xx, u_yy, u_x, u_y, u_xy and u, in the mesh's own coordinates. */
enum { TERM_XX, TERM_YY, TERM_X, TERM_Y, TERM_XY, TERM_U, TERMS };

/* A weighted sum of many numbers, and of their moduli, by which a checkpoint knows its problem.
 * Saved files hold these sums, so what goes into them must never change. */
typedef struct {
    double sum, size;
    size_t count;
} fingerprint;

void sk_extend_fingerprint(fingerprint *print, size_t count, const double *values);

struct steklov_operator {
    memory_pool pool;
    const steklov_mesh *mesh;
    size_t reals;
    double *term[TERMS];     /* NULL if zero */
    size_t term_step[TERMS]; /* in doubles from one leaf to the next; 0 if constant */
    steklov_condition condition[STEKLOV_SIDES];
    double *robin; /* the face part of a field: zero off the Robin sides */

    /* Per edge node, flux = [0] u_outward + [1] u_along; NULL where it is u_outward everywhere. */
    double *flux_weights[2];

    /* Only in divergence form (divergence.c), where the outward sigma takes u_along's place: */
    double *metric;            /* per interior node: the rr, ss and rs entries of P */
    double *divergence_factor; /* per interior node: c11 / volume */

    double *drift[2]; /* per direction and interior node: i b / 2 of drift.c; NULL if unused */

    fingerprint print;  /* of the coefficients and conditions as given */
    bool real_spectrum; /* of the derivative terms: no mode of a Schrodinger equation grows */
};

static inline const double *sk_term(const steklov_operator *op, size_t term, size_t leaf)
{
    return op->term[term] ? op->term[term] + op->term_step[term] * leaf : NULL;
}

static inline double complex sk_term_at(const steklov_operator *op, size_t term, size_t leaf,
                                        size_t k)
{
    return op->term[term] ? sk_get(op->reals, sk_term(op, term, leaf), k) : 0;
}

static inline bool sk_is_dirichlet(const steklov_operator *op, size_t face)
{
    const mesh_face *f = &op->mesh->faces[face];
    return f->kind == FACE_BOUNDARY && op->condition[f->side] == STEKLOV_DIRICHLET;
}

/* The doubles in the fluxes of all edges of all leaves. */
static inline size_t sk_flux_doubles(const steklov_operator *op)
{
    return op->reals * op->mesh->face_nodes * EDGES * op->mesh->leaf_count;
}

bool sk_same_operator(const steklov_operator *a, const steklov_operator *b);

/* ---- conormal.c ---- */

/* Rewrites the terms from physical coordinates to those of a mapped mesh. */
void sk_pull_back_terms(steklov_operator *op);
steklov_status sk_weigh_fluxes(steklov_operator *op, steklov_error *error);

/* ---- divergence.c ---- */

/* Rewrites c11 (u_xx + u_yy), with a constant c11, from physical coordinates. */
steklov_status sk_use_divergence_form(steklov_operator *op, steklov_error *error);

/* out += div sigma c11 / volume, at the inner nodes; and out = sigma . outward, on the edges. */
void sk_add_divergence(const steklov_operator *op, leaf_values u, double *out);
void sk_outward_sigma(const steklov_operator *op, leaf_values u, double *out);

/* ---- drift.c ---- */

/* Needs the terms in the mesh's own coordinates. It helps only where the second-order part is
 * `symmetric`, and elsewhere clears real_spectrum. */
steklov_status sk_find_drift(steklov_operator *op, bool symmetric, steklov_error *error);

static inline bool sk_has_drift(const steklov_operator *op)
{
    return op->drift[0] || op->drift[1];
}

/* What one direction's drift adds to L u, and to the outward derivative on all edges. */
void sk_add_drift_rows(const steklov_operator *op, leaf_values u, size_t d, double *out);
void sk_add_drift_flux(const steklov_operator *op, leaf_values u, size_t d, double *flux);

/* ---- rows.c ---- */

/* out = L u at the leaf's inner nodes. */
void sk_leaf_rows(const steklov_operator *op, leaf_values u, double *out);

/* The flux out of each edge of the leaf. */
void sk_leaf_flux(const steklov_operator *op, leaf_values u, double *flux);

/* Replaces the flux of each hanging edge of the leaf by its projection on the whole face. */
void sk_project_flux(const steklov_operator *op, size_t leaf, double *flux);

/* out += sign times the projected fluxes that enter the face's row. */
void sk_add_fluxes(const steklov_operator *op, size_t face, const double *fluxes, double sign,
                   double *out);

/* Writes L u for one leaf to `inside`, and its projected fluxes to their place in `fluxes`. */
void sk_apply_leaf(const steklov_operator *op, size_t leaf, const double *u, double *inside,
                   double *fluxes);

/* The face part of the rows, from all leaves' fluxes and the face part of u. */
void sk_face_rows(const steklov_operator *op, const double *fluxes, const double *faces,
                  double *rows);

#endif
