/* One step of an IMEX Runge-Kutta pair, for the increments d_i = U_i - u of the stages over the
 * state.
 *
 * With K_j = dt (L U_j + f_j) / kappa and H_j = dt h(U_j) / kappa at the interior nodes,
 *
 *     r_i = sum over j < i of (a_ij K_j + ahat_ij H_j),
 *     (I - gamma dt L / kappa) d_i = r_i + gamma dt (L u + f_i) / kappa,
 *     K_i = (d_i - r_i) / gamma,
 *
 * and with s for the last stage, next = u + d_s + sum over j of (b_j - ahat_sj) H_j. A table that
 * is not stiffly accurate adds the sum of (b_j - a_sj) K_j.
 *
 * The slope and the stage form differ only in the data of the face rows (face_data.h). So a step
 * applies L once, needs no slope on any face, and has rounding errors in proportion to the change.
 */
#ifndef STEKLOV_STEP_H
#define STEKLOV_STEP_H

#include "stepper/scheme.h"

/* The fields in the formulas above, one per unknown each. */
typedef struct step_fields {
    double *known;                      /* r_i */
    double *rhs, *increment;            /* of stage i: the right-hand side, and d_i */
    double *implicit_slope[MAX_STAGES]; /* K_j */
    double *explicit_slope[MAX_STAGES]; /* H_j, if h is explicit */
    double *iterated_slope;             /* the latest H, if h is iterated; K_j then includes it */
} step_fields;

/* Makes the scheme's fields, and tells its solver the shift gamma. */
steklov_status sk_create_imex(time_scheme *scheme, memory_pool *pool, steklov_error *error);

/* Computes step->next, and notes its norms. */
steklov_status sk_imex_step(time_step *step, steklov_error *error);

#endif
