/* probe_columns is the method. The rest are shortcuts to the same matrices. */
#include "leaf/assemble.h"

#include "algebra/vector.h"

#include <math.h>
#include <string.h>

typedef struct {
    const linear_system *system;
    size_t leaf, reals;
    dense_matrix inner, edges;
    double *probe; /* zero between uses */
    double *response, *work;
} assembly;

/* out = L u, where u is the probe at the inner nodes or on the edges, and else zero. */
static void apply_rows(const assembly *a, bool on_edges, double *out)
{
    const steklov_operator *op = a->system->op;
    const leaf_values u = {op->mesh, a->reals, a->leaf, on_edges ? NULL : a->probe,
                           on_edges ? a->probe : NULL};
    sk_leaf_rows(op, u, out, a->work);
}

/* Fills A_ie or A_ii, without the shift, one column at a time. */
static void probe_columns(const assembly *a, bool on_edges)
{
    const dense_matrix matrix = on_edges ? a->edges : a->inner;
    for (size_t j = 0; j < matrix.columns; j++) {
        a->probe[a->reals * j] = 1;
        apply_rows(a, on_edges, a->response);
        a->probe[a->reals * j] = 0;
        sk_scale(a->reals, matrix.rows, a->system->scale, a->response, sk_entry(matrix, 0, j));
    }
}

/* ---- Where L is real and only the system is complex, the probe
 * e_j + i e_(j+1) gives two columns. ---- */

/* Whether L takes a real probe without any pattern to real values. */
static bool has_real_rows(const assembly *a)
{
    const size_t n = a->inner.rows;
    for (size_t k = 0; k < n; k++)
        a->probe[2 * k] = sqrt((double)k + 2);
    apply_rows(a, false, a->response);
    memset(a->probe, 0, 2 * n * sizeof *a->probe);
    for (size_t k = 0; k < n; k++)
        if (a->response[2 * k + 1] != 0)
            return false;
    return true;
}

/* Fills A_ie or A_ii, without the shift, two columns at a time. */
static void probe_pairs(const assembly *a, bool on_edges)
{
    const dense_matrix matrix = on_edges ? a->edges : a->inner;
    const double complex scale = a->system->scale;
    for (size_t first = 0; first < matrix.columns; first += 2) {
        const size_t j = sk_min(first, matrix.columns - 2); /* the last pair may overlap */
        a->probe[2 * j] = a->probe[2 * j + 3] = 1;
        apply_rows(a, on_edges, a->response);
        a->probe[2 * j] = a->probe[2 * j + 3] = 0;
        for (size_t i = 0; i < matrix.rows; i++) {
            sk_put(2, sk_entry(matrix, 0, j), i, scale * a->response[2 * i]);
            sk_put(2, sk_entry(matrix, 0, j + 1), i, scale * a->response[2 * i + 1]);
        }
    }
}

/* ---- Without a map or a mixed derivative, a node's row holds only the nodes of its two
 * grid lines. So q unit vectors can be applied at once, and told apart by the rows that they reach:
 * 3q + 4 probes serve for q^2 + 4q. ---- */

/* Node i of grid line `line` along direction d. */
static size_t node_on_line(size_t q, size_t d, size_t line, size_t i)
{
    return d == STEKLOV_X ? i + q * line : line + q * i;
}

/* response = the sum of these q columns of A_ie or A_ii. */
static void sum_columns(const assembly *a, bool on_edges, size_t q, const size_t *columns)
{
    for (size_t line = 0; line < q; line++)
        a->probe[a->reals * columns[line]] = 1;
    apply_rows(a, on_edges, a->response);
    for (size_t line = 0; line < q; line++)
        a->probe[a->reals * columns[line]] = 0;
    sk_scale(a->reals, a->inner.rows, a->system->scale, a->response, a->response);
}

/* Takes one entry of a matrix from the response. */
static void take_entry(const assembly *a, dense_matrix matrix, size_t row, size_t column)
{
    sk_put(a->reals, sk_entry(matrix, row, column), 0, sk_get(a->reals, a->response, row));
}

/* Given one column on each grid line along d, fills each in the rows of its line. Those on the
 * diagonal come out wrong, since their rows hold the other columns too. */
static void probe_lines(const assembly *a, bool on_edges, size_t q, size_t d, const size_t *columns)
{
    sum_columns(a, on_edges, q, columns);
    const dense_matrix matrix = on_edges ? a->edges : a->inner;
    for (size_t line = 0; line < q; line++)
        for (size_t i = 0; i < q; i++)
            take_entry(a, matrix, node_on_line(q, d, line, i), columns[line]);
}

/* Fills both matrices, without the shift. */
static void probe_in_bulk(const assembly *a, size_t q)
{
    size_t columns[MAX_Q] = {0};
    for (size_t e = 0; e < EDGES; e++) {
        for (size_t line = 0; line < q; line++)
            columns[line] = e * q + line;
        probe_lines(a, true, q, e / 2, columns);
    }
    for (size_t d = 0; d < 2; d++)
        for (size_t i = 0; i < q; i++) {
            for (size_t line = 0; line < q; line++)
                columns[line] = node_on_line(q, d, line, i);
            probe_lines(a, false, q, d, columns);
        }
    for (size_t i = 0; i < q; i++) { /* the diagonal, from nodes that share no line */
        for (size_t line = 0; line < q; line++)
            columns[line] = node_on_line(q, STEKLOV_X, line, (i + line) % q);
        sum_columns(a, false, q, columns);
        for (size_t line = 0; line < q; line++)
            take_entry(a, a->inner, columns[line], columns[line]);
    }
}

steklov_status sk_assemble_leaf(const linear_system *system, size_t leaf, dense_matrix inner,
                                dense_matrix edges, memory_pool *scratch, steklov_error *error)
{
    const steklov_operator *op = system->op;
    assembly a = {
        .system = system, .leaf = leaf, .reals = op->reals, .inner = inner, .edges = edges};
    a.probe = sk_doubles(scratch, op->reals * sk_max(inner.columns, edges.columns));
    a.response = sk_doubles(scratch, op->reals * inner.rows);
    a.work = sk_doubles(scratch, sk_work_doubles(op));
    REQUIRE_MEMORY(scratch);
    if (op->mesh->dimension == 2 && !op->form->slanted) {
        probe_in_bulk(&a, op->mesh->basis.q);
    } else if (op->reals == 2 && has_real_rows(&a)) {
        probe_pairs(&a, false);
        probe_pairs(&a, true);
    } else {
        probe_columns(&a, false);
        probe_columns(&a, true);
    }
    for (size_t k = 0; k < inner.rows; k++)
        sk_add(op->reals, sk_entry(inner, k, k), 0, system->shift);
    return STEKLOV_OK;
}
