/* A faster leaf solver, for operators that are nearly L_x + L_y on a leaf. */
#ifndef STEKLOV_SEPARABLE_H
#define STEKLOV_SEPARABLE_H

#include "algebra/kernels.h"
#include "base/classes.h"
#include "leaf/system.h"

/* One direction of a separable leaf: B u = second u'' + first u' + plain u on a grid line. */
typedef struct {
    double stretch; /* 2 / width */
    double second[MAX_Q], first[MAX_Q], plain[MAX_Q];
} line_terms;

/* B = V diag(eigenvalues) inv(V). */
typedef struct {
    size_t leaf, direction; /* where its terms come from */
    bool usable;            /* V is real and well conditioned */
    double *plain, *eigenvalues;
    line_matrix to_modes, from_modes; /* inv(V) and V */
    line_matrix ends_to_modes;        /* inv(V) times B's columns for the two ends */
    line_matrix modes_to_flux;        /* the outward derivative times V */
} line_modes;

typedef struct {
    size_t count;
    line_modes **lines;
    class_table table;
    double grain; /* plain terms that agree to this are one */
} line_list;

/* The interior rows are factor (B_x + B_y) + constant + remainder. */
typedef struct {
    memory_pool pool;
    const line_modes *lines[2]; /* NULL if the derivative terms do not separate */
    double complex factor;
    double *reciprocals; /* of the eigenvalues without the remainder */
    double *remainder;   /* per node, if there are sweeps */
    size_t sweeps;
    double largest_reciprocal; /* a scale for single_sweeps.c */
} separable_leaf;

/* ---- line_modes.c ---- */

/* An empty list for the distinct lines of that many leaves. Failure shows in the pool. */
line_list sk_line_list(const steklov_operator *op, size_t leaves, memory_pool *scratch);

/* Points the solver to the leaf's two lines, if it separates, and lists those that are new. */
steklov_status sk_find_lines(const steklov_operator *op, size_t leaf, separable_leaf *solver,
                             line_list *lines, memory_pool *pool, steklov_error *error);

/* Finds the line's V and eigenvalues. */
steklov_status sk_diagonalise_line(const steklov_operator *op, line_modes *line,
                                   memory_pool *scratch, steklov_error *error);

/* ---- separable.c ---- */

/* Reads one direction's terms off the leaf. False if its derivative terms vary across the lines. */
bool sk_split_leaf(const steklov_operator *op, size_t leaf, size_t d, line_terms *line);

/* *usable tells whether the leaf has usable lines and a small remainder, and so is now factored. */
steklov_status sk_factor_separable(const linear_system *system, size_t leaf, separable_leaf *solver,
                                   bool *usable, memory_pool *scratch, steklov_error *error);

/* ---- separable_solve.c ---- */

/* One sweep for the remainder; `rhs` and `solved` are coefficients of the eigenvectors. */
void sk_sweep_modes(const steklov_operator *op, const separable_leaf *solver, const double *rhs,
                    double *solved, double *scratch);
void sk_separable_up(const steklov_operator *op, const separable_leaf *solver, size_t count,
                     const leaf_task *tasks, double *scratch);
void sk_separable_down(const steklov_operator *op, const separable_leaf *solver, size_t count,
                       const leaf_task *tasks, double *scratch);

/* ---- single_sweeps.c, which only saves time ---- */

static inline bool sk_suits_singles(const steklov_operator *op)
{
    return op->reals == 2 && op->mesh->basis.q >= WIDEST_VECTOR;
}

/* Does all the sweeps, with scratch for 11 doubles per node. False, with nothing done, if that
 * would save no time, or if the values are too large or small. */
bool sk_sweep_in_singles(const steklov_operator *op, const separable_leaf *solver,
                         const double *rhs, double *solved, double *scratch);

#endif
