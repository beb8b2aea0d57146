/* Leaves on which L = phase (B_x + B_y) + constant, with real matrices B along each direction. In
 * the eigenvectors of the two the operator is diagonal: p^3 work and p^2 storage.
 *
 * If only c fails to be such a sum, the remainder is small on a leaf: h^2 c_xy, times dt in a
 * stage. A fixed number of sweeps u <- inv(separable part) (f - remainder u) then reaches rounding,
 * and costs less than reading a dense inverse from memory. */
#include "kernels.h"
#include "leaf.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Samples of a separable formula differ from a sum by a few roundings of its terms. */
static const double SAMPLE_ROUNDING = 16 * DBL_EPSILON;

/* Advection makes the eigenvectors lean together; past this the dense leaf is more accurate. */
static const double WORST_EIGENVECTORS = 500;

/* B = second u'' + first u' + plain u, on one grid line. */
typedef struct {
    double second[MAX_Q], first[MAX_Q], plain[MAX_Q];
} line_terms;

typedef struct {
    double complex phase, constant;
    line_terms line[2];
} split_operator;

/* Reads the terms off the leaf's middle row and column of nodes. */
static void split_terms(const steklov_operator *op, size_t leaf, split_operator *split)
{
    const size_t q = op->mesh->basis.q, middle = q / 2;
    const double complex leading = sk_term_at(op, TERM_XX, leaf, 0);
    split->phase = leading / cabs(leading);
    split->constant = sk_term_at(op, TERM_U, leaf, middle + q * middle);
    for (size_t d = 0; d < 2; d++)
        for (size_t i = 0; i < q; i++) {
            const size_t k = d == STEKLOV_X ? i + q * middle : middle + q * i;
            const double complex turn = conj(split->phase);
            line_terms *line = &split->line[d];
            line->second[i] = creal(turn * sk_term_at(op, TERM_XX + d, leaf, k));
            line->first[i] = creal(turn * sk_term_at(op, TERM_X + d, leaf, k));
            line->plain[i] = creal(turn * (sk_term_at(op, TERM_U, leaf, k) - split->constant));
        }
}

static double complex split_term(const split_operator *split, size_t term, size_t i, size_t j)
{
    const line_terms *x = &split->line[0], *y = &split->line[1];
    const double values[TERMS] = {
        x->second[i], y->second[j], x->first[i], y->first[j], 0, x->plain[i] + y->plain[j]};
    return split->phase * values[term] + (term == TERM_U ? split->constant : 0);
}

/* Whether the split leaves more than rounding of one term; `remainder` is what it leaves. */
static bool leaves_remainder(const steklov_operator *op, size_t leaf, const split_operator *split,
                             size_t term, double *remainder)
{
    const size_t q = op->mesh->basis.q;
    if (!op->term[term])
        return false;
    for (size_t j = 0; j < q; j++)
        for (size_t i = 0; i < q; i++)
            sk_put(op->width, remainder, i + q * j,
                   sk_term_at(op, term, leaf, i + q * j) - split_term(split, term, i, j));
    const double size = sk_kernels()->largest(op->width, q * q, sk_term(op, term, leaf));
    return !(sk_kernels()->largest(op->width, q * q, remainder) / size <= SAMPLE_ROUNDING) &&
           size != 0;
}

static dense_matrix as_dense(line_matrix m)
{
    return (dense_matrix){1, m.rows, m.columns, m.entries};
}

/* B's columns for the inner nodes (`inner`) or for the two ends. */
static void assemble_line(const line_basis *basis, const line_terms *terms, double stretch,
                          bool inner, dense_matrix b)
{
    const line_matrix second = inner ? basis->second.inner : basis->second.ends;
    const line_matrix first = inner ? basis->first.inner : basis->first.ends;
    for (size_t j = 0; j < b.columns; j++)
        for (size_t i = 0; i < b.rows; i++)
            *sk_entry(b, i, j) =
                terms->second[i] * stretch * stretch * *sk_line_entry(second, i, j) +
                terms->first[i] * stretch * *sk_line_entry(first, i, j) +
                (inner && i == j ? terms->plain[i] : 0);
}

static steklov_status diagonalise(const line_basis *basis, const line_terms *terms, double stretch,
                                  line_modes *modes, double *eigenvalues, bool *usable,
                                  memory_pool *scratch, steklov_error *error)
{
    const size_t q = basis->q;
    const dense_matrix inner = sk_matrix(scratch, 1, q, q), ends = sk_matrix(scratch, 1, q, 2);
    const dense_matrix vectors = as_dense(modes->from_modes), inverse = as_dense(modes->to_modes);
    REQUIRE_MEMORY(scratch);
    assemble_line(basis, terms, stretch, true, inner);
    assemble_line(basis, terms, stretch, false, ends);
    TRY(sk_eigenvectors(inner, eigenvalues, vectors, usable, error));
    if (!*usable)
        return STEKLOV_OK;

    double ones[MAX_Q], amplification = 0;
    for (size_t i = 0; i < q; i++)
        ones[i] = 1; /* LAPACK's eigenvectors have unit length */
    memcpy(inverse.entries, vectors.entries, q * q * sizeof *inverse.entries);
    TRY(sk_invert(inverse, ones, &amplification, error));
    *usable = amplification < WORST_EIGENVECTORS;
    sk_gemm(1, inverse, ends, 0, as_dense(modes->ends_to_modes));
    sk_gemm(stretch, as_dense(basis->outward.inner), vectors, 0, as_dense(modes->modes_to_flux));
    sk_finish_line_matrix(modes->to_modes);
    sk_finish_line_matrix(modes->from_modes);
    sk_finish_line_matrix(modes->ends_to_modes);
    sk_finish_line_matrix(modes->modes_to_flux);
    return STEKLOV_OK;
}

/* False near a resonance, which the dense leaf then judges. */
static bool invert_eigenvalues(const linear_system *system, const split_operator *split,
                               double eigenvalues[2][MAX_Q], leaf_solver *solver)
{
    const size_t q = system->op->mesh->basis.q;
    const double complex constant = system->shift + system->scale * split->constant;
    const double scale = cabs(solver->factor), offset = cabs(constant);
    for (size_t b = 0; b < q; b++)
        for (size_t a = 0; a < q; a++) {
            const double complex value =
                solver->factor * (eigenvalues[0][a] + eigenvalues[1][b]) + constant;
            const double size =
                scale * (fabs(eigenvalues[0][a]) + fabs(eigenvalues[1][b])) + offset;
            if (fabs(creal(value)) + fabs(cimag(value)) < 1e-6 * size)
                return false;
            sk_put(system->op->width, solver->reciprocals, a + q * b, 1 / value);
        }
    return true;
}

/* Sweeps a load that excites every mode alike, until one more sweep changes nothing. False if that
 * takes so many that the dense leaf is faster. */
static bool count_sweeps(const steklov_operator *op, leaf_solver *solver, double *work)
{
    const size_t w = op->width, n = op->mesh->leaf_nodes;
    double *load = work, *solved = load + w * n, *before = solved + w * n;
    for (size_t k = 0; k < n; k++) {
        sk_put(w, load, k, 1 / sk_get(w, solver->reciprocals, k));
        sk_put(w, solved, k, 1);
    }
    for (solver->sweeps = 0; solver->sweeps <= op->mesh->basis.q / 2; solver->sweeps++) {
        memcpy(before, solved, w * n * sizeof *before);
        sk_sweep_modes(op, solver, load, solved, before + w * n);
        sk_kernels()->scale(w, n, -1, solved, true, before);
        if (sk_kernels()->largest(w, n, before) <= 4 * DBL_EPSILON)
            return true;
    }
    return false;
}

static steklov_status factor_lines(const linear_system *system, size_t leaf,
                                   const split_operator *split, leaf_solver *solver, bool *usable,
                                   memory_pool *scratch, steklov_error *error)
{
    const steklov_mesh *mesh = system->op->mesh;
    const size_t q = mesh->basis.q;
    memory_pool *pool = &solver->pool;
    double eigenvalues[2][MAX_Q] = {0};
    solver->factor = system->scale * split->phase;
    solver->reciprocals = sk_doubles(pool, system->op->width * q * q);
    for (size_t d = 0; d < 2 && *usable; d++) {
        const size_t w = d == STEKLOV_X ? system->op->width : 1;
        solver->modes[d] =
            (line_modes){sk_line_matrix(pool, w, q, q), sk_line_matrix(pool, w, q, q),
                         sk_line_matrix(pool, w, q, 2), sk_line_matrix(pool, w, 2, q)};
        REQUIRE_MEMORY(pool);
        TRY(diagonalise(&mesh->basis, &split->line[d], 2 / mesh->leaves[leaf].width[d],
                        &solver->modes[d], eigenvalues[d], usable, scratch, error));
    }
    *usable = *usable && invert_eigenvalues(system, split, eigenvalues, solver);
    return STEKLOV_OK;
}

steklov_status sk_try_separable(const linear_system *system, size_t leaf, leaf_solver *solver,
                                memory_pool *scratch, steklov_error *error)
{
    const steklov_operator *op = system->op;
    const size_t q = op->mesh->basis.q, length = op->width * q * q;
    if (op->mesh->dimension == 1 || op->flux_weights[0])
        return STEKLOV_OK;
    double *work = sk_doubles(scratch, 5 * length);
    REQUIRE_MEMORY(scratch);
    split_operator split;
    split_terms(op, leaf, &split);
    for (size_t term = 0; term < TERM_U; term++)
        if (leaves_remainder(op, leaf, &split, term, work))
            return STEKLOV_OK;

    bool usable = true;
    TRY(factor_lines(system, leaf, &split, solver, &usable, scratch, error));
    if (usable && leaves_remainder(op, leaf, &split, TERM_U, work)) {
        solver->remainder = sk_doubles(&solver->pool, length);
        REQUIRE_MEMORY(&solver->pool);
        sk_kernels()->scale(op->width, q * q, system->scale, work, false, solver->remainder);
        usable = count_sweeps(op, solver, work);
    }
    if (usable) {
        solver->kind = LEAF_SEPARABLE;
        solver->flops = (double)(length * (8 * q + 34 + solver->sweeps * (16 * q + 10)));
    } else {
        sk_release(&solver->pool);
    }
    return STEKLOV_OK;
}
