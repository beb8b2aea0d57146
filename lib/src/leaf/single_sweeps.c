/* The sweeps of a complex separable leaf, most of them in single precision at half the cost.
 *
 * A sweep is u <- u_0 + K u, where K = -inv(separable part) remainder is small. If one sweep has
 * changed u by d, the next m add (K + ... + K^m) d, and that needs only a few digits. So runs of
 * sweeps in single precision alternate with one in double precision, which finds what u still
 * lacks, their rounding included. This is iterative refinement, and the result has all its digits.
 */
#include "algebra/vector.h"
#include "leaf/separable.h"

#include <string.h>

/* The sweeps in a row in single precision. Longer runs would show their rounding in the result. */
enum { LONGEST_RUN = 3 };

/* Arrays of q x q pairs. They are rounded anew for each solve, which costs no more than reading
 * them from memory would. */
typedef struct {
    size_t q;
    single_pair *to_modes[2], *from_modes[2]; /* each real entry twice */
    single_pair *remainder, *reciprocals;     /* with K's sign, and scaled to suit floats */
    single_pair *start, *sum, *between;
} single_leaf;

/* The next `count` pairs of the scratch, which moves on. */
static single_pair *take_pairs(double **scratch, size_t count)
{
    single_pair *pairs = (single_pair *)*scratch;
    *scratch += count;
    return pairs;
}

/* The leaf in single precision. Its `start` and `sum` come first in the scratch. */
static single_leaf round_leaf(const separable_leaf *solver, size_t q, double *scratch)
{
    const kernel_set *kernels = sk_kernels();
    const size_t n = q * q;
    single_leaf leaf = {.q = q};
    leaf.start = take_pairs(&scratch, n);
    leaf.sum = take_pairs(&scratch, n);
    leaf.between = take_pairs(&scratch, n);
    for (size_t d = 0; d < 2; d++) {
        leaf.to_modes[d] = take_pairs(&scratch, n);
        leaf.from_modes[d] = take_pairs(&scratch, n);
        kernels->to_singles(1, n, 1, solver->lines[d]->to_modes.entries, leaf.to_modes[d]);
        kernels->to_singles(1, n, 1, solver->lines[d]->from_modes.entries, leaf.from_modes[d]);
    }
    leaf.remainder = take_pairs(&scratch, n);
    leaf.reciprocals = take_pairs(&scratch, n);
    kernels->to_singles(2, n, -solver->largest_reciprocal, solver->remainder, leaf.remainder);
    kernels->to_singles(2, n, 1 / solver->largest_reciprocal, solver->reciprocals,
                        leaf.reciprocals);
    return leaf;
}

/* c = a b, or a b^T, for q x q pairs. */
static void product(size_t q, const single_pair *a, const single_pair *b, bool transposed,
                    single_pair *c)
{
    matrix_product p; /* set one by one, as in sk_along */
    p.rows = p.depth = p.columns = p.a_column_step = p.c_column_step = q;
    p.a = &a->both;
    p.b = &b->both;
    p.c = &c->both;
    p.b_row_step = transposed ? q : 1;
    p.b_column_step = transposed ? 1 : q;
    p.scale = 1;
    p.add = p.streams = p.pairs = false;
    p.singles = true;
    sk_product(&p);
}

/* leaf->sum = K in + addend, which may be NULL. */
static void single_sweep(const single_leaf *leaf, const single_pair *in, const single_pair *addend)
{
    const size_t q = leaf->q;
    single_pair *sum = leaf->sum, *between = leaf->between;
    product(q, leaf->from_modes[STEKLOV_X], in, false, between);
    product(q, between, leaf->from_modes[STEKLOV_Y], true, sum);
    sk_kernels()->multiply_singles(q * q, leaf->remainder, sum, NULL, between);
    product(q, leaf->to_modes[STEKLOV_X], between, false, sum);
    product(q, sum, leaf->to_modes[STEKLOV_Y], true, between);
    sk_kernels()->multiply_singles(q * q, leaf->reciprocals, between, addend, sum);
}

/* solved += (K + ... + K^m) change, by Horner's rule. `size` brings the change into the range of
 * floats, and change may be solved. */
static void add_powers(const single_leaf *leaf, size_t m, const double *change, double size,
                       double *solved)
{
    const size_t n = leaf->q * leaf->q;
    if (m == 0)
        return;
    sk_kernels()->to_singles(2, n, 1 / size, change, leaf->start);
    for (size_t k = 1; k <= m; k++)
        single_sweep(leaf, k == 1 ? leaf->start : leaf->sum, k < m ? leaf->start : NULL);
    sk_kernels()->add_singles(n, size, leaf->sum, solved);
}

/* Whether a size and its reciprocal are safe factors. */
static bool is_moderate(double size)
{
    return size > 1e-100 && size < 1e100;
}

bool sk_sweep_in_singles(const steklov_operator *op, const separable_leaf *solver,
                         const double *rhs, double *solved, double *scratch)
{
    const size_t q = op->mesh->basis.q, length = 2 * q * q;
    if (!sk_suits_singles(op) || solver->sweeps < 3 || !is_moderate(solver->largest_reciprocal))
        return false;
    const double size = sk_max_norm(2, q * q, solved);
    if (!is_moderate(size))
        return false;
    double *change = scratch, *work = scratch + length;
    const single_leaf leaf = round_leaf(solver, q, work);
    size_t run = sk_min((solver->sweeps - 1) / 2, LONGEST_RUN);
    add_powers(&leaf, run, solved, size, solved);
    for (size_t left = solver->sweeps - run; left > 0; left -= 1 + run) {
        memcpy(change, solved, length * sizeof *change);
        sk_sweep_modes(op, solver, rhs, solved, work); /* overwrites only `start` and `sum` */
        sk_combine_two(length, 1, solved, -1, change, change);
        run = sk_min(left - 1, LONGEST_RUN);
        add_powers(&leaf, run, change, size, solved);
    }
    return true;
}
