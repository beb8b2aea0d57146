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

/* How L and the flux are discretised. The paper needs the plain form alone: L term by term, and the
 * derivative out of the leaf along its grid line.  */
typedef struct {
    bool slanted; /* flux = flux_weights[0] (that derivative) + flux_weights[1] cross_flux */
    void (*cross_flux)(const steklov_operator *op, leaf_values u, double *out, double *work);
    void (*add_rows)(const steklov_operator *op, leaf_values u, double *out,
                     double *work); /* beyond the terms */
} operator_form;

extern const operator_form sk_plain_form, sk_conormal_form, sk_divergence_form;

/* Per interior node, in the divergence form. */
typedef struct {
    double *metric; /* the rr, ss and rs entries of P */
    double *factor; /* c11 / volume */
    double *slant;  /* per edge node, n . K t on the boundary; NULL if K is the identity */
} divergence_data;

/* An imaginary drift in skew form, which goes with any of the three forms. */
typedef struct {
    bool along[2];
    double *half[2]; /* per direction and interior node: i b / 2 */
} drift_data;

struct steklov_operator {
    memory_pool pool;
    const steklov_mesh *mesh;
    size_t reals;
    double *term[TERMS];          /* NULL if zero */
    size_t term_step[TERMS];      /* in doubles from one leaf to the next; 0 if constant */
    steklov_condition *condition; /* per side */
    double *robin;                /* the face part of a field: zero off the Robin sides */
    double *conductivity;         /* per edge, by which its flux counts; NULL for 1 */

    const operator_form *form;
    double *flux_weights[2]; /* per edge node, if the form is slanted */
    divergence_data divergence;
    drift_data drift;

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

static inline double sk_conductivity(const steklov_operator *op, size_t edge)
{
    return op->conductivity ? op->conductivity[edge] : 1;
}

/* The doubles in the face part of a field. */
static inline size_t sk_face_doubles(const steklov_operator *op)
{
    return op->reals * op->mesh->face_nodes * op->mesh->face_count;
}

/* The doubles in the fluxes of all edges of all leaves. */
static inline size_t sk_flux_doubles(const steklov_operator *op)
{
    return op->reals * op->mesh->face_nodes * EDGES * op->mesh->leaf_count;
}

bool sk_same_operator(const steklov_operator *a, const steklov_operator *b);

static inline bool sk_has_drift(const steklov_operator *op)
{
    return op->drift.along[STEKLOV_X] || op->drift.along[STEKLOV_Y];
}

/* ---- copies.c: these live in the pool, in which failure shows, and must not outlive `op` ---- */

/* The same operator for complex values; `op` itself if it is complex already. */
const steklov_operator *sk_as_complex(const steklov_operator *op, memory_pool *pool);

/* The operator with weight times `values` added to c. Those have `reals` doubles per interior node.
 */
const steklov_operator *sk_with_plain_term(const steklov_operator *op, double complex weight,
                                           size_t reals, const double *values, memory_pool *pool);

/* ---- rows.c ---- */

/* The doubles of scratch that these calls need as `work`. A thread's stack may be too small. */
static inline size_t sk_work_doubles(const steklov_operator *op)
{
    return 4 * op->reals * op->mesh->leaf_nodes;
}

/* out = L u at the leaf's inner nodes. */
void sk_leaf_rows(const steklov_operator *op, leaf_values u, double *out, double *work);

/* The flux out of each edge of the leaf. */
void sk_leaf_flux(const steklov_operator *op, leaf_values u, double *flux, double *work);

/* Weighs the leaf's fluxes by their conductivities, turns them to run like their faces, and
 * replaces that of each hanging edge by its projection on the whole face. */
void sk_project_flux(const steklov_operator *op, size_t leaf, double *flux);

/* out += sign times the projected fluxes that enter the face's row, each of `length` doubles. */
void sk_add_fluxes(const steklov_operator *op, size_t face, size_t length, const double *fluxes,
                   double sign, double *out);

/* Writes L u for one leaf to `inside`, and its projected fluxes to their place in `fluxes`. */
void sk_apply_leaf(const steklov_operator *op, size_t leaf, const double *u, double *inside,
                   double *fluxes, double *work);

/* The face part of the rows, from all leaves' fluxes and the face part of u. */
void sk_face_rows(const steklov_operator *op, const double *fluxes, const double *faces,
                  double *rows);

#endif
