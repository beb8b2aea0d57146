/* Problems with the manufactured solution u = exp(k_x x + k_y y + rate t), or its real part. */
#ifndef STEKLOV_TEST_PROBLEM_H
#define STEKLOV_TEST_PROBLEM_H

#include "checks.h"

typedef enum {
    LAPLACIAN, /* c11 = c22 = 1, and nothing else but c12 */
    CONSTANT,  /* every term, each constant */
    SEPARABLE, /* L_x + L_y, with every term varying */
    POTENTIAL, /* the Laplacian, and a c that is no sum */
    MIRRORED,  /* every term varying, and unchanged by the mirrors x = 0 and y = 0 */
    GENERAL,   /* every term varying in x and y, and complex in a complex problem */
    MAGNETIC   /* the Laplacian and an imaginary drift, together self-adjoint */
} coefficient_family;

typedef struct problem problem;

typedef struct {
    const problem *owner;
    int index;
} problem_part;

struct problem {
    steklov_mesh_options grid; /* its size is filled in */
    steklov_scalar scalar;
    coefficient_family family;
    double c12;
    steklov_condition condition[STEKLOV_SIDES];
    double complex k[2], rate, kappa; /* defaults for k and kappa if 0; rate = 0 is steady */
    double inertia;                   /* of a wave, in which kappa has no default */

    /* From open_problem on; the problem must then stay where it is. */
    steklov_mesh *mesh;
    steklov_operator *op;
    size_t reals, nodes, length; /* length counts the doubles in a field */
    problem_part parts[2 * STEKLOV_SIDES];
    steklov_equation equation;   /* its forcing is inertia u_tt + kappa u_t - L u */
    steklov_function exact, rhs; /* u, and L u */
};

void open_problem(problem *p);
void close_problem(problem *p);

/* The largest difference between a field and the solution at time t. */
double error_of(const problem *p, const double *u, double t);

/* Opens the problem, solves L u = f, closes it and returns the error. */
double steady_error(problem p);

/* The same for a run to `end`; the options need neither size nor equations. */
double evolved_error(problem p, steklov_stepper_options options, double end);

/* Solves for `count` right-hand sides with a solver of its own; the caller frees the result. */
double *solve_for(const problem *p, bool dense, size_t count, const double *all_rhs,
                  steklov_solver_statistics *statistics);

steklov_stepper_statistics statistics_of(const steklov_stepper *stepper);

static inline void put_value(size_t reals, double *values, size_t i, double complex value)
{
    values[reals * i] = creal(value);
    if (reals == 2)
        values[2 * i + 1] = cimag(value);
}

static inline double complex get_value(size_t reals, const double *values, size_t i)
{
    return reals == 1 ? values[i] : values[2 * i] + I * values[2 * i + 1];
}

#endif
