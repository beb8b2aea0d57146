/* What maps, the mixed derivative and imaginary drifts add to the paper's operator. */
#ifndef STEKLOV_FORMS_H
#define STEKLOV_FORMS_H

#include "operator/operator.h"

/* Sets op->form, op->drift and op->real_spectrum, and rewrites the terms of a mapped mesh from
 * physical coordinates to its own. */
steklov_status sk_choose_form(steklov_operator *op, memory_pool *scratch, steklov_error *error);

/* Whether c11 = c22 and c12 = 0 at all nodes, while the terms are still the physical ones. */
bool sk_is_isotropic(const steklov_operator *op);

/* The add_rows of a form whose terms are all of L. */
void sk_add_no_rows(const steklov_operator *op, leaf_values u, double *out, double *work);

steklov_status sk_use_conormal_form(steklov_operator *op, memory_pool *scratch,
                                    steklov_error *error);

/* For a mapped mesh, where c22 / c11 and c12 / c11 are real constants. */
steklov_status sk_use_divergence_form(steklov_operator *op, memory_pool *scratch,
                                      steklov_error *error);

/* Needs the terms in the mesh's own coordinates. It helps only where the second-order part is
 * `symmetric`, and elsewhere clears real_spectrum. */
steklov_status sk_find_drift(steklov_operator *op, bool symmetric, steklov_error *error);

/* What the drift adds to L u, and to the outward derivative on all edges. */
void sk_add_drift_rows(const steklov_operator *op, leaf_values u, double *out, double *work);
void sk_add_drift_flux(const steklov_operator *op, leaf_values u, double *flux, double *work);

#endif
