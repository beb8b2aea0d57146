/* What the face rows ask of a stage's increment d_i. With J the jump of the flux between leaves,
 * and B the boundary condition:
 *
 *     stage form   J d_i = -J u          B d_i = g(t_i) - B u
 *     slope form   J d_i = -c_i J u      B d_i = dt sum over j of a_ij g_t(t_j)
 *
 * The second line is the paper's penalty J k_j = -J u / dt and B k_j = g_t(t_j), summed over the
 * slopes. Where g_t is not at hand, it is the derivative of the polynomial of the method's order
 * through samples of g within the step. The weights b integrate that exactly, so the step ends on
 * g; from_polynomial has the formula. Radau and Gauss steps always take that polynomial. */
#ifndef STEKLOV_FACE_DATA_H
#define STEKLOV_FACE_DATA_H

#include "stepper/control.h"
#include "stepper/equations.h"
#include "stepper/tableau.h"

/* A Gauss method has twice as high an order as stages. */
enum { MAX_SAMPLES = 2 * STEKLOV_MOST_COLLOCATION_STAGES + 1 };

typedef struct {
    const pde_system *system;
    const runge_kutta *method;
    steklov_formulation formulation;
    bool no_penalty;
    bool ends_on_g; /* even a step that follows g_t */

    size_t boundary_doubles; /* on all sides, of one unknown */
    double *increments;      /* B d_i, per unknown, stage and boundary node */
    double *samples;         /* scratch */

    /* Without g_t: B d_i = the sum over m of sample_weights[i][m] g(t + sample_times[m] dt). */
    double sample_times[MAX_SAMPLES], sample_weights[MAX_STAGES][MAX_SAMPLES];
} face_data;

/* Set the first five members, and zero the rest. */
steklov_status sk_create_face_data(face_data *data, memory_pool *pool, steklov_error *error);

/* Finds B d_i for all stages of the step from t. `face_rows` holds J u and B u, unknown by unknown.
 */
steklov_status sk_sample_face_data(face_data *data, double t, double dt, time_window window,
                                   const double *face_rows, steklov_error *error);

/* Writes the face part of the right-hand side of one stage, for all unknowns. */
void sk_fill_face_rhs(const face_data *data, size_t stage, const double *face_rows, double *rhs);

#endif
