/* What a problem file means. docs/problem-files.md gives the format. */
#ifndef PROBLEM_SPEC_H
#define PROBLEM_SPEC_H

#include "problem/domain/domain.h"
#include "problem/file/document.h"
#include "problem/file/general.h"
#include "problem/file/record.h"
#include "problem/formula/parse.h"

#include <steklov/problem.h>

enum { MOST_UNKNOWNS = 64, MOST_EIGENVALUES = 1000 };

typedef struct {
    steklov_condition condition;
    const formula *robin, *data;
    const formula *misfit; /* the data less what the exact solution gives, if there is one */
} side_rule;

/* inertia u_tt + kappa u_t = the sum of factors[s] times symbol s of u, + forcing + rest. Steady if
 * both are 0. A problem without operators has zeros there, and insulated sides. */
typedef struct {
    source_place place;
    const formula *balance; /* its line as written, left side less right */
    bool is_wave;           /* the line has u_tt */
    double inertia;
    double complex kappa;
    const formula *factors[SYMBOLS], *forcing, *rest;
    const formula *manufactured_forcing;       /* comes on top of the forcing */
    const formula *initial, *velocity, *exact; /* NULL if there is none */
    const formula *conductivity[2];            /* of layers; else NULL */
    side_rule *sides;
    bool is_judged; /* by the accuracy */

    /* For eigenvalues: the line is balance + lambda eigen_term, and L holds lambda eigen_weight u.
     */
    const formula *eigen_term, *eigen_weight;
} unknown_spec;

/* A line of [check]: |measured - expected| <= tolerance, for the error, for a point value or for
 * an eigenvalue. */
typedef struct {
    const char *name;
    const formula *symbol; /* u, u_x or u_y; NULL for the error */
    double point[2];
    int eigenvalue; /* its index, from 1; else 0 */
    double complex expected;
    double tolerance;
} value_check;

/* A pair that a file of its own holds. */
typedef struct {
    const char *name, *path;
    const char *digits; /* all its entries, by which it differs from any other */
    steklov_tableau tableau;
    steklov_tableau_report report;
} own_pair;

typedef struct {
    steklov_method family;
    int order;
    int stages;           /* of a Radau or Gauss method */
    const own_pair *pair; /* NULL for Kennedy and Carpenter's */
} time_method;

/* When Newton's method takes the problem: the second, once the iteration for h has failed. */
typedef enum { NEWTON_NEVER, NEWTON_IF_NEEDED, NEWTON_ALWAYS } newton_use;

typedef struct {
    const char *name; /* the origin, without folder and ending */
    const char *essence;
    formula_store *store;
    word_list notes, warnings;

    size_t dimension, reals; /* reals is 2 for a complex problem, else 1 */
    steklov_mesh_options mesh;
    source_place mesh_place, initial_place, boundary_place;
    const formula *map[2]; /* NULL if there is none */
    size_t side_count;

    /* NULL for a mesh with axes. Else those axes only span the domain, and count a block's leaves.
     */
    const block_domain *domain;

    word_list names;
    unknown_spec *unknowns;
    bool steady, has_waves, has_exact;

    newton_use use_of_newton;
    bool has_operators;          /* unless that is NEWTON_ALWAYS */
    const general_form *general; /* unless it is NEWTON_NEVER */

    /* Then all here is in the time -t, so that the start comes before the end. */
    bool backward;
    double start, end, tolerance;
    double step;                  /* the fixed one, or with a tolerance the longest */
    double first_step, soft_step; /* 0 unless there is an accuracy */
    int steps, snapshots;
    const double *listed_times; /* of the snapshots, if an earlier run has taken some; else NULL */
    time_method method;
    steklov_formulation formulation;
    bool iterated;

    /* Unless that is 0, the problem is to find as many eigenvalues, nearest to `near`. Its formulas
     * then hold lambda as the symbol t. */
    size_t eigenvalues;
    double complex near;

    /* Unless the accuracy is 0, the mesh is only the coarsest one, and the steps are to be chosen.
     */
    double accuracy, most_work;
    bool has_free_stages; /* the file does not give them */

    size_t grid[2]; /* points in x and in y; 0 if there is no grid */
    record_spec record;
    table_reach *reaches;
    size_t reach_count;

    value_check *checks;
    size_t check_count;
} problem_spec;

/* Reads the text and the settings of the options. The spec lives in `pool`, and keeps both pools
 * for the formulas that are made later. */
steklov_status problem_read(memory_pool *pool, memory_pool *scratch,
                            const steklov_problem_options *options, problem_spec *spec,
                            steklov_error *error);

/* Fails if the formulas, or derivatives taken since, have exhausted their store. */
steklov_status problem_check_size(const problem_spec *spec, steklov_error *error);

/* Says how each equation was split, and how it is stepped (describe.c). */
const char *problem_describe(memory_pool *pool, const problem_spec *spec);

/* Whether the mesh has that side, and it is not periodic. */
bool takes_conditions(const problem_spec *spec, size_t side);

/* Whether some side fixes the unknown's value. */
bool has_dirichlet_side(const problem_spec *spec, const unknown_spec *u);

/* Whether the leaves' grid lines need not follow x and y. */
static inline bool is_mapped(const problem_spec *spec)
{
    return spec->map[0] || spec->domain;
}

/* The user's time for one of ours, and the other way round. */
static inline double users_time(const problem_spec *spec, double t)
{
    return spec->backward ? 0 - t : t;
}

/* Times that differ by less than this are one. */
static inline double time_rounding(const problem_spec *spec)
{
    return 1e-12 * (fabs(spec->start) + fabs(spec->end));
}

/* The forcing of an unknown's equation, with what makes its solution the manufactured one. */
static inline const formula *whole_forcing(formula_store *store, const unknown_spec *u)
{
    return formula_binary(store, ADD, u->forcing, u->manufactured_forcing);
}

/* Whether any equation has a term beside its operator and its forcing; and one that is explicit. */
bool has_term_h(const problem_spec *spec);
bool has_explicit_term(const problem_spec *spec);

/* About how far a source of size 1 moves the unknown in this time, if L does not hold it back. */
double reach_in(const unknown_spec *u, double time);

/* The time of snapshot k, from 0 at the start to spec->snapshots at the end. */
double snapshot_time(const problem_spec *spec, size_t k);

#endif
