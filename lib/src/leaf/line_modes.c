/* The eigenvectors along the grid lines of separable leaves. A column of leaves shares those in x,
 * and a row those in y, so that they stay in the cache. */
#include "algebra/dense.h"
#include "algebra/vector.h"
#include "leaf/separable.h"

#include <math.h>
#include <string.h>

/* Advection makes the eigenvectors lean together; past this the dense leaf is more accurate. */
static const double WORST_EIGENVECTORS = 500;

/* Lines whose plain terms agree to this share of max |c| are one: far above rounding, which differs
 * from leaf to leaf. Any true difference goes to the leaf's remainder. */
static const double PLAIN_GRAIN = 0x1p-36;

/* The class of a line: equal for equal B, with plain terms rounded to the grain. */
static size_t classify_line(class_table *table, size_t q, size_t d, const line_terms *terms,
                            double grain)
{
    sk_extend_key_by(table, d);
    sk_extend_key(table, &terms->stretch, sizeof terms->stretch);
    sk_extend_key(table, terms->second, q * sizeof *terms->second);
    sk_extend_key(table, terms->first, q * sizeof *terms->first);
    if (grain > 0)
        for (size_t i = 0; i < q; i++)
            sk_extend_key(table, &(double){round(terms->plain[i] / grain) + 0.0}, sizeof(double));
    return sk_classify(table);
}

/* Room for the eigenvectors of the leaf's line along d; NULL on failure. */
static line_modes *new_line(memory_pool *pool, const steklov_operator *op, size_t leaf, size_t d)
{
    const size_t q = op->mesh->basis.q, reals = d == STEKLOV_X ? op->reals : 1;
    line_modes *line = NEW(pool, line_modes, 1);
    double *vectors = sk_doubles(pool, 2 * q);
    if (pool->refused)
        return NULL;
    *line = (line_modes){.leaf = leaf,
                         .direction = d,
                         .plain = vectors,
                         .eigenvalues = vectors + q,
                         .to_modes = sk_line_matrix(pool, reals, q, q),
                         .from_modes = sk_line_matrix(pool, reals, q, q),
                         .ends_to_modes = sk_line_matrix(pool, reals, q, 2),
                         .modes_to_flux = sk_line_matrix(pool, reals, 2, q)};
    return line;
}

line_list sk_line_list(const steklov_operator *op, size_t leaves, memory_pool *scratch)
{
    line_list list = {.lines = NEW(scratch, line_modes *, 2 * leaves),
                      .table = sk_class_table(scratch, 2 * leaves)};
    if (op->term[TERM_U] && op->term_step[TERM_U])
        list.grain =
            PLAIN_GRAIN * sk_max_norm(op->reals, op->mesh->interior_nodes, op->term[TERM_U]);
    return list;
}

steklov_status sk_find_lines(const steklov_operator *op, size_t leaf, separable_leaf *solver,
                             line_list *lines, memory_pool *pool, steklov_error *error)
{
    line_terms terms[2];
    if (!sk_split_leaf(op, leaf, 0, &terms[0]) || !sk_split_leaf(op, leaf, 1, &terms[1]))
        return STEKLOV_OK;
    for (size_t d = 0; d < 2; d++) {
        const size_t k =
            classify_line(&lines->table, op->mesh->basis.q, d, &terms[d], lines->grain);
        REQUIRE_MEMORY(lines->table.pool);
        if (k == lines->count)
            lines->lines[lines->count++] = new_line(pool, op, leaf, d);
        REQUIRE_MEMORY(pool);
        solver->lines[d] = lines->lines[k];
    }
    return STEKLOV_OK;
}

/* The same entries, as BLAS takes them. */
static dense_matrix as_dense(line_matrix m)
{
    return (dense_matrix){1, m.rows, m.columns, m.entries};
}

/* B's columns for the inner nodes (`inner`) or for the two ends. */
static void assemble_line(const line_basis *basis, const line_terms *terms, bool inner,
                          dense_matrix b)
{
    const line_matrix second = inner ? basis->second.inner : basis->second.ends;
    const line_matrix first = inner ? basis->first.inner : basis->first.ends;
    const double stretch = terms->stretch;
    for (size_t j = 0; j < b.columns; j++)
        for (size_t i = 0; i < b.rows; i++)
            *sk_entry(b, i, j) =
                terms->second[i] * stretch * stretch * *sk_line_entry(second, i, j) +
                terms->first[i] * stretch * *sk_line_entry(first, i, j) +
                (inner && i == j ? terms->plain[i] : 0);
}

steklov_status sk_diagonalise_line(const steklov_operator *op, line_modes *line,
                                   memory_pool *scratch, steklov_error *error)
{
    const line_basis *basis = &op->mesh->basis;
    const size_t q = basis->q;
    const dense_matrix inner = sk_matrix(scratch, 1, q, q), ends = sk_matrix(scratch, 1, q, 2);
    const dense_matrix vectors = as_dense(line->from_modes), inverse = as_dense(line->to_modes);
    REQUIRE_MEMORY(scratch);
    line_terms terms;
    sk_split_leaf(op, line->leaf, line->direction, &terms);
    memcpy(line->plain, terms.plain, q * sizeof *line->plain);
    assemble_line(basis, &terms, true, inner);
    assemble_line(basis, &terms, false, ends);
    TRY(sk_eigenvectors(inner, line->eigenvalues, vectors, &line->usable, error));
    if (!line->usable)
        return STEKLOV_OK;

    double ones[MAX_Q], amplification = 0;
    for (size_t i = 0; i < q; i++)
        ones[i] = 1; /* LAPACK's eigenvectors have unit length */
    memcpy(inverse.entries, vectors.entries, q * q * sizeof *inverse.entries);
    TRY(sk_invert(inverse, ones, &amplification, error));
    line->usable = amplification < WORST_EIGENVECTORS;
    sk_gemm(1, inverse, ends, 0, as_dense(line->ends_to_modes));
    double sums[MAX_Q] = {0}; /* B takes the constant 1, ends included, to `plain` */
    for (size_t j = 0; j < q; j++)
        for (size_t i = 0; i < q; i++)
            sums[i] += *sk_entry(inverse, i, j) * (terms.plain[j] - line->eigenvalues[i]);
    sk_impose_row_sums(as_dense(line->ends_to_modes), sums);
    sk_gemm(terms.stretch, as_dense(basis->outward.inner), vectors, 0,
            as_dense(line->modes_to_flux));
    sk_finish_line_matrix(line->to_modes);
    sk_finish_line_matrix(line->from_modes);
    sk_finish_line_matrix(line->ends_to_modes);
    sk_finish_line_matrix(line->modes_to_flux);
    return STEKLOV_OK;
}
