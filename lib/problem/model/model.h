/* A problem in the hands of the solver library: its mesh, operators, stepper and solution. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "problem/file/spec.h"
#include "problem/formula/program.h"
#include "problem/model/remarks.h"

/* Set the first four members, and zero the rest. */
typedef struct {
    const problem_spec *spec;
    remark_list *remarks;
    steklov_monitor monitor;
    void *monitor_user;

    steklov_mesh *mesh;
    steklov_operator *operators[MOST_UNKNOWNS];
    steklov_function exact[MOST_UNKNOWNS]; /* of the unknowns that have a formula */
    steklov_stepper *stepper;              /* NULL if the problem is steady */
    steklov_scalar scalar;
    size_t nodes, length; /* of one field; the length counts doubles */
    double t, *u;         /* all unknowns, where the last advance ended */
} problem_model;

/* Leaves the initial data in u, or the solution of a steady problem. Close it even after a failure.
 */
steklov_status model_open(problem_model *m, steklov_error *error);
steklov_status model_advance(problem_model *m, double t, steklov_error *error);

/* Leaves the model as it was before it was opened. */
void model_close(problem_model *m);

static inline const double *model_field(const problem_model *m, size_t unknown)
{
    return m->u + unknown * m->length;
}

/* Room for one field, until the present call of the library ends or the pool is rewound. */
static inline double *model_scratch_field(const problem_model *m)
{
    return pool_array(m->spec->store->scratch, m->length, sizeof(double));
}

/* ---- steady.c ---- */

/* u = the solution of L u = the equation's forcing. */
steklov_status solve_steady(const problem_model *m, const steklov_equation *equation, double *u,
                            steklov_error *error);

/* ---- size.c ---- */

/* Refuses a problem whose fields and factorizations would not fit in memory, with the estimate. */
steklov_status require_room(const problem_spec *spec, steklov_error *error);

/* About how many nodes its mesh has. */
double estimated_nodes(const problem_spec *spec);

#endif
