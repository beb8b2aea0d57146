/* Leaves on which L = phase (B_x + B_y) + constant, with real matrices B along each direction. In
 * the eigenvectors of the two the operator is diagonal: p^3 work and p^2 storage.
 *
 * If only c fails to be such a sum, the remainder is small on a leaf: width^2 c_xy, times dt in
 * a stage. A fixed number of sweeps u <- inv(separable part) (f - remainder u) then reaches
 * rounding, and costs less than reading a dense inverse from memory. */
#include "leaf/separable.h"
#include "algebra/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Samples of a formula in x alone differ along y by a few roundings at most. */
static const double SAMPLE_ROUNDING = 16 * DBL_EPSILON;

/* c11 / |c11| at the leaf's first node. */
static double complex leaf_phase(const steklov_operator *op, size_t leaf)
{
    const double complex leading = sk_term_at(op, TERM_XX, leaf, 0);
    return leading / cabs(leading);
}

/* The term at node i of the leaf's middle row or column. */
static double complex on_middle_line(const steklov_operator *op, size_t term, size_t leaf, size_t d,
                                     size_t i)
{
    const size_t q = op->mesh->basis.q;
    return sk_term_at(op, term, leaf, d == STEKLOV_X ? i + q * (q / 2) : q / 2 + q * i);
}

/* c at the leaf's middle node. */
static double complex leaf_constant(const steklov_operator *op, size_t leaf)
{
    return on_middle_line(op, TERM_U, leaf, STEKLOV_X, op->mesh->basis.q / 2);
}

/* Whether the term is phase times `line` along direction d, on every grid line. */
static bool follows_line(const steklov_operator *op, size_t term, size_t leaf, size_t d,
                         double complex phase, const double *line)
{
    const size_t q = op->mesh->basis.q, count = op->term_step[term] ? q * q : 1;
    const double slack = SAMPLE_ROUNDING * sk_max_norm(1, q, line);
    for (size_t k = 0; k < count; k++) {
        const double complex miss =
            sk_term_at(op, term, leaf, k) - phase * line[d == STEKLOV_X ? k % q : k / q];
        if (!isfinite(slack) || fabs(creal(miss)) + fabs(cimag(miss)) > slack)
            return false;
    }
    return true;
}

bool sk_split_leaf(const steklov_operator *op, size_t leaf, size_t d, line_terms *line)
{
    const double complex phase = leaf_phase(op, leaf), constant = leaf_constant(op, leaf);
    line->stretch = 2 / op->mesh->leaves[leaf].width[d];
    for (size_t i = 0; i < op->mesh->basis.q; i++) {
        line->second[i] = creal(conj(phase) * on_middle_line(op, TERM_XX + d, leaf, d, i));
        line->first[i] = creal(conj(phase) * on_middle_line(op, TERM_X + d, leaf, d, i)) + 0.0;
        line->plain[i] = creal(conj(phase) * (on_middle_line(op, TERM_U, leaf, d, i) - constant));
    }
    return follows_line(op, TERM_XX + d, leaf, d, phase, line->second) &&
           follows_line(op, TERM_X + d, leaf, d, phase, line->first);
}

/* False near a resonance, which the dense leaf then judges. */
static bool invert_eigenvalues(const linear_system *system, size_t leaf, separable_leaf *solver)
{
    const size_t q = system->op->mesh->basis.q;
    const double *x = solver->lines[0]->eigenvalues, *y = solver->lines[1]->eigenvalues;
    const double complex constant = system->shift + system->scale * leaf_constant(system->op, leaf);
    const double scale = cabs(solver->factor), offset = cabs(constant);
    for (size_t b = 0; b < q; b++)
        for (size_t a = 0; a < q; a++) {
            const double complex value = solver->factor * (x[a] + y[b]) + constant;
            const double size = scale * (fabs(x[a]) + fabs(y[b])) + offset;
            if (fabs(creal(value)) + fabs(cimag(value)) < 1e-6 * size)
                return false;
            sk_put(system->op->reals, solver->reciprocals, a + q * b, 1 / value);
        }
    return true;
}

/* remainder = scale (c - constant - phase (plain_x + plain_y)). */
static void find_remainder(const linear_system *system, size_t leaf, separable_leaf *solver)
{
    const steklov_operator *op = system->op;
    const size_t q = op->mesh->basis.q;
    const double *x = solver->lines[0]->plain, *y = solver->lines[1]->plain;
    const double complex phase = leaf_phase(op, leaf), constant = leaf_constant(op, leaf);
    for (size_t j = 0; j < q; j++)
        for (size_t i = 0; i < q; i++) {
            const double complex c = sk_term_at(op, TERM_U, leaf, i + q * j);
            sk_put(op->reals, solver->remainder, i + q * j,
                   system->scale * (c - constant - phase * (x[i] + y[j])));
        }
}

/* Sweeps a right-hand side that excites every mode alike, until one more sweep changes nothing.
 * False if that takes so many that the dense leaf is faster. */
static bool count_sweeps(const steklov_operator *op, separable_leaf *solver, double *work)
{
    const size_t reals = op->reals, n = op->mesh->leaf_nodes;
    double *rhs = work, *solved = rhs + reals * n, *before = solved + reals * n;
    for (size_t k = 0; k < n; k++) {
        sk_put(reals, rhs, k, 1 / sk_get(reals, solver->reciprocals, k));
        sk_put(reals, solved, k, 1);
    }
    const size_t q = op->mesh->basis.q, few = q < 6 ? 0 : q / 2;
    const size_t most = sk_suits_singles(op) ? q : few;
    for (solver->sweeps = 0; solver->sweeps <= most; solver->sweeps++) {
        memcpy(before, solved, reals * n * sizeof *before);
        sk_sweep_modes(op, solver, rhs, solved, before + reals * n);
        sk_axpy(reals, n, -1, solved, before);
        if (sk_max_norm(reals, n, before) <= SAMPLE_ROUNDING) {
            if (solver->sweeps > few) /* other right-hand sides may converge more slowly */
                solver->sweeps++;
            return true;
        }
    }
    return false;
}

steklov_status sk_factor_separable(const linear_system *system, size_t leaf, separable_leaf *solver,
                                   bool *usable, memory_pool *scratch, steklov_error *error)
{
    const steklov_operator *op = system->op;
    const size_t q = op->mesh->basis.q, length = op->reals * q * q;
    *usable = false;
    if (!solver->lines[0] || !solver->lines[0]->usable || !solver->lines[1]->usable)
        return STEKLOV_OK;
    double *work = sk_doubles(scratch, 6 * length);
    REQUIRE_MEMORY(scratch);
    solver->factor = system->scale * leaf_phase(op, leaf);
    solver->reciprocals = work;
    solver->remainder = work + length;
    find_remainder(system, leaf, solver);
    if (!invert_eigenvalues(system, leaf, solver) || !count_sweeps(op, solver, work + 2 * length))
        return STEKLOV_OK;

    const size_t kept = solver->sweeps > 0 ? 2 * length : length;
    solver->reciprocals = sk_doubles(&solver->pool, kept);
    REQUIRE_MEMORY(&solver->pool);
    memcpy(solver->reciprocals, work, kept * sizeof *work);
    solver->remainder = solver->sweeps > 0 ? solver->reciprocals + length : NULL;
    solver->largest_reciprocal = sk_max_norm(op->reals, q * q, solver->reciprocals);
    *usable = true;
    return STEKLOV_OK;
}
