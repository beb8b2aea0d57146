/* A problem in the hands of the library, at one resolution. */
#ifndef PROBLEM_MODEL_H
#define PROBLEM_MODEL_H

#include "problem/file/spec.h"
#include "problem/formula/program.h"
#include "support/progress.h"

/* Set `spec` and `pool`, and perhaps the next three; zero the rest. It must not move while open. */
typedef struct {
    problem_spec spec;
    memory_pool *pool;
    progress_meter *progress; /* advances by `work` over the whole run */
    double work;
    int (*after_step)(void *user); /* stops the run unless it returns 0 */
    void *user;

    steklov_mesh *mesh;
    steklov_operator *operators[MOST_UNKNOWNS];
    steklov_stepper *stepper; /* NULL if the problem is steady */
    steklov_scalar scalar;
    size_t nodes, length; /* of one field; the length counts doubles */
    double t, *u;         /* all unknowns, where the last advance ended */
    double stepped;       /* how far the progress meter has been told */
} problem_model;

/* Leaves the initial data in u, or the solution of a steady problem. Close it even after a failure.
 */
exit_code model_open(problem_model *m, steklov_error *error);
exit_code model_advance(problem_model *m, double t, steklov_error *error);
void model_close(problem_model *m);

static inline const double *model_field(const problem_model *m, size_t unknown)
{
    return m->u + unknown * m->length;
}

static inline double complex model_value(const problem_model *m, const double *values, size_t i)
{
    return m->spec.reals == 1 ? values[i] : complex_of(values[2 * i], values[2 * i + 1]);
}

/* ---- steady.c ---- */

/* Solves L u = the equation's forcing, for a field of `length` doubles. */
steklov_status solve_steady(const steklov_equation *equation, size_t length, double *u,
                            steklov_error *error);

/* ---- size.c ---- */

/* Refuses a problem whose fields and factorizations would not fit in memory, with the estimate. */
exit_code require_room(const problem_spec *spec, steklov_error *error);

/* About how many nodes its mesh has. */
double estimated_nodes(const problem_spec *spec);

/* ---- inspect.c ---- */

/* With a tail this large, the error in space shows in the fourth digit or earlier. */
static const double UNRESOLVED_TAIL = 1e-4;

typedef struct {
    double largest; /* |u| */
    double error;   /* NaN without an exact solution, or if that has no value at the start */
    double tail;    /* the highest Chebyshev coefficients, over `largest` */
    double tail_at[2];
} field_summary;

exit_code model_summarise(const problem_model *m, size_t unknown, field_summary *summary,
                          steklov_error *error);

const char *model_point_text(const problem_model *m, const double at[2]);

/* The largest error of the unknowns that have an exact solution. */
exit_code model_error(const problem_model *m, double *largest, steklov_error *error);

/* The largest modulus; and the largest difference between two solutions of one problem, over the
 * nodes of the first. If some unknowns have an exact solution, both leave out the others. */
double model_size(const problem_model *m);
exit_code model_distance(const problem_model *coarse, const problem_model *fine, double *largest,
                         steklov_error *error);

/* The value at a point of u, u_x or u_y. */
exit_code model_probe(const problem_model *m, size_t unknown, symbol_kind symbol,
                      const double point[2], double complex *value, steklov_error *error);

/* Warns where the given boundary or initial data are not those of the exact solution, and where the
 * mesh does not resolve the factor of a second derivative. */
void model_warn_of_data(const problem_model *m);

#endif
