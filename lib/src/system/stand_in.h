/* A cheap stand-in for the Jacobian of one real unknown that diffuses alike in x and y. A first
 * reader can skip it.
 *
 * Let its equation be M u_t + a div F + ... = 0, with k for the derivative of F in the gradient.
 * For short waves, a change du then changes F by the gradient of z = k du. So the rows over -a are
 * about
 *
 *     (sigma mu + rho) z - Laplacian z,
 *
 * with constants for M / (-a k) and for the reaction. That has separable leaves which all share
 * their matrices, and each stage of a step can bring its own k. */
#ifndef STEKLOV_STAND_IN_H
#define STEKLOV_STAND_IN_H

#include "system/factor.h"

/* Whether a system has such a form, and is too large for its exact Jacobian to be as cheap. It must
 * also be held on some side, since only the exact Jacobian conserves in each round. */
bool sk_has_stand_in(const steklov_system *system);

/* As sk_factor_system. Their solves take scaled rows, and give z. */
steklov_status sk_factor_stand_in(const system_jacobian *jacobian, const matrix_choice *choice,
                                  system_factors *factors, steklov_error *error);

/* Scales the rows for that solve, and sets k at all nodes. */
void sk_scale_rows(const system_jacobian *jacobian, double *rows, double *k);

#endif
