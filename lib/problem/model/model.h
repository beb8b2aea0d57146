/* A problem in the hands of the solver library: its mesh, operators, stepper and solution. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "problem/formula/pinned.h"
#include "problem/model/remarks.h"
#include "problem/survey/survey.h"

#include <steklov/system.h>

/* A part of the boundary, in a list. */
typedef struct side_part {
    const formula *where;
    const formula_program *program;
    bool is_met; /* it holds at some node, or changes in time */
    struct side_part *next;
} side_part;

/* Set the members before the mesh, and zero the rest. */
typedef struct problem_model problem_model;
struct problem_model {
    const problem_spec *spec;
    const data_survey *survey;
    remark_list *remarks;
    steklov_monitor monitor;
    void *monitor_user;
    bool estimates_steps;       /* even fixed ones */
    const problem_model *guide; /* NULL, or one whose steady solution is our first guess */

    steklov_mesh *mesh;
    steklov_mesh *unmapped; /* the same without its map; NULL if it has none */
    steklov_operator *operators[MOST_UNKNOWNS];
    steklov_system *system; /* NULL unless Newton's method may be used */
    side_part *parts;
    steklov_function exact[MOST_UNKNOWNS]; /* of the unknowns that have a formula */
    steklov_stepper *stepper;              /* NULL if the problem is steady */
    pinned_program **pinned;               /* what the stepper calls */
    size_t pinned_count;
    pinned_program *rest; /* the one of them that gives h, for each of the model's steppers */
    steklov_scalar scalar;
    size_t nodes, length;        /* of one field; the length counts doubles */
    steklov_equation *equations; /* and what it was made from */
    double soft_step;            /* 0, unless it has failed without one */
    double t, *u;                /* all unknowns and velocities, where the last advance ended */
    double least_range[MOST_UNKNOWNS]; /* that the data are sure to give each unknown */
    bool has_least_ranges;
    const double *leaf_weights;               /* for the steps; or NULL */
    double rounding[MOST_UNKNOWNS];           /* of a steady one: its last correction */
    double response[MOST_UNKNOWNS];           /* of a steady one: max |L \ 1| */
    double imbalance[MOST_UNKNOWNS];          /* of a steady one that floats */
    double harmless_imbalance[MOST_UNKNOWNS]; /* the largest that balance.c has let pass */
    problem_model *second;                    /* open only while it does so */
    steklov_stepper_statistics steady_work;   /* of Newton's method; its steps are in pseudo-time */
};

/* Leaves the initial data in u, or a steady problem's solution. Close it even after a failure. */
steklov_status model_open(problem_model *m, steklov_error *error);

/* Its first part alone: the mesh, and u = 0. And the same with the operators or the system. */
steklov_status model_open_mesh(problem_model *m, steklov_error *error);
steklov_status model_open_equations(problem_model *m, steklov_error *error);

/* Starts the steps of a model with equations: from these fields at time t, or with NULL from the
 * initial data. */
steklov_status model_start_steps(problem_model *m, double t, const double *fields,
                                 steklov_error *error);

/* Solves a steady model with equations. */
steklov_status model_solve_steady(problem_model *m, steklov_error *error);

steklov_status model_advance(problem_model *m, double t, steklov_error *error);

/* The steps and solves so far; all zero for a steady problem with operators. */
steklov_stepper_statistics model_statistics(const problem_model *m);

/* The range and the size of an unknown over the run, and the error of its last step. */
steklov_unknown_statistics model_unknown_statistics(const problem_model *m, size_t unknown);

/* Leaves the model as it was before it was opened. */
void model_close(problem_model *m);

static inline const double *model_field(const problem_model *m, size_t unknown)
{
    return m->u + unknown * m->length;
}

/* The unknowns, and then the velocities of the waves. */
size_t field_count(const problem_spec *spec);

/* What the solver library needs for the operator of unknown k. */
steklov_operator_options operator_options(const problem_model *m, size_t k);

/* Room for one field, until the present call of the library ends or the pool is rewound. */
static inline double *model_scratch_field(const problem_model *m)
{
    return pool_array(m->spec->store->scratch, m->length, sizeof(double));
}

/* Room for one function per side, which lasts as long as the problem. */
static inline steklov_function *side_functions(const problem_model *m)
{
    return pool_array(m->spec->store->pool, m->spec->side_count, sizeof(steklov_function));
}

/* The mesh in the coordinates of the survey, on which the same fields live. */
static inline const steklov_mesh *model_own_mesh(const problem_model *m)
{
    return m->unmapped ? m->unmapped : m->mesh;
}

/* ---- steady.c ---- */

/* Unknown k = the solution of L u = the equation's forcing. */
steklov_status solve_steady(problem_model *m, size_t k, const steklov_equation *equation,
                            steklov_error *error);

/* ---- laws.c, guess.c, balance.c and growth.c: a problem in general form ---- */

/* Makes m->system. */
steklov_status create_system(problem_model *m, steklov_error *error);

/* u = a steady solution of it. */
steklov_status solve_general_steady(problem_model *m, steklov_error *error);

/* Fails if an unknown floats, and its source does not allow a solution. */
steklov_status require_balance(problem_model *m, steklov_error *error);

/* Fails if it is a wave or Schrodinger equation on blocks whose modes could grow. */
steklov_status refuse_growing_modes(const problem_model *m, steklov_error *error);

/* ---- stepped_data.c ---- */

/* The formulas as one program for these nodes, which the model keeps until it is closed. */
pinned_program *model_pin(problem_model *m, size_t reals, size_t count,
                          const formula *const *formulas, steklov_points nodes);

/* Sets the forcing and the boundary data in the equation of unknown k, which has its operator. */
steklov_status set_stepped_data(problem_model *m, size_t k, steklov_equation *equation,
                                steklov_error *error);

/* Sets h in the options, if the problem has one. */
void set_rest(problem_model *m, steklov_stepper_options *options);

/* ---- least_range.c ---- */

/* Sets each unknown's least range, from how its data change in time. */
steklov_status find_least_ranges(problem_model *m, steklov_error *error);

/* The same without operators, from a rough run of a stepper with these options. */
void try_least_ranges(problem_model *m, steklov_stepper_options options);

/* ---- work.c: in nodes times solves ---- */

/* The solves of a problem with that many nodes, and all of Newton's method. */
double solve_work(const problem_spec *spec, double nodes, steklov_stepper_statistics counts);

/* Any other factorizations. */
double factor_work(const problem_spec *spec, double nodes, steklov_stepper_statistics counts);

/* ---- size.c ---- */

/* Refuses a problem whose fields and factorizations would not fit in memory, with the estimate. */
steklov_status require_room(const problem_spec *spec, steklov_error *error);

/* Whether Newton's method could take over from the operators. */
bool is_room_for_newton(const problem_spec *spec);

/* About how many bytes its fields and factorizations take. */
double estimated_bytes(const problem_spec *spec);

/* About how many nodes its mesh has. */
double estimated_nodes(const problem_spec *spec);

#endif
