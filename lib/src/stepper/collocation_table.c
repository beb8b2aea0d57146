/* All is formed in long double, so that each weight is rounded only once. */
#include "stepper/collocation_table.h"

#include <math.h>

typedef long double extended;
typedef long double complex extended_complex;

typedef struct {
    size_t degree;
    extended term[MAX_MODES + 1]; /* the factor of each power */
} polynomial;

typedef struct {
    size_t count;
    extended c[MAX_MODES];
} stage_nodes;

typedef struct {
    extended_complex entry[MAX_MODES][MAX_MODES];
} small_matrix;

/* ---- Polynomials ---- */

/* p(z), by Horner's rule. */
static extended_complex value_at(const polynomial *p, extended_complex z)
{
    extended_complex value = 0;
    for (size_t k = p->degree + 1; k-- > 0;)
        value = value * z + p->term[k];
    return value;
}

/* The zeros of p, which are simple and within the unit circle, by Weierstrass's iteration. */
static void find_zeros(const polynomial *p, extended_complex *zeros)
{
    enum { ROUNDS = 100 };
    for (size_t k = 0; k < p->degree; k++)
        zeros[k] = k == 0 ? 1 : zeros[k - 1] * sk_complex(0.4, 0.9);
    extended change = 1;
    for (size_t round = 0; round < ROUNDS && change > 1e-12L;
         round++) { /* the error is its square */
        change = 0;
        for (size_t k = 0; k < p->degree; k++) {
            extended_complex others = p->term[p->degree];
            for (size_t j = 0; j < p->degree; j++)
                others *= j == k ? 1 : zeros[k] - zeros[j];
            const extended_complex correction = value_at(p, zeros[k]) / others;
            zeros[k] -= correction;
            change = fmaxl(change, cabsl(correction));
        }
    }
}

/* Sorts the values by a key, ascending. */
static void sort_by(extended (*key)(extended_complex), size_t count, extended_complex *values)
{
    for (size_t k = 1; k < count; k++)
        for (size_t j = k; j > 0 && key(values[j]) < key(values[j - 1]); j--) {
            const extended_complex earlier = values[j - 1];
            values[j - 1] = values[j];
            values[j] = earlier;
        }
}

/* The product of x - c_k over all k but `left_out`, in powers of x - centre. */
static polynomial node_product(const stage_nodes *nodes, size_t left_out, extended centre)
{
    polynomial p = {.term = {1}};
    for (size_t k = 0; k < nodes->count; k++) {
        if (k == left_out)
            continue;
        for (size_t n = ++p.degree; n > 0; n--)
            p.term[n] = p.term[n - 1] + (centre - nodes->c[k]) * p.term[n];
        p.term[0] *= centre - nodes->c[k];
    }
    return p;
}

/* The Lagrange polynomial of node j, at x. */
static extended lagrange(const stage_nodes *nodes, size_t j, extended x)
{
    return node_product(nodes, j, x).term[0] / node_product(nodes, j, nodes->c[j]).term[0];
}

/* Its integral from 0 to x. About the midpoint, the odd powers drop out. */
static extended lagrange_integral(const stage_nodes *nodes, size_t j, extended x)
{
    const polynomial p = node_product(nodes, j, x / 2);
    extended integral = 0, power = x;
    for (size_t k = 0; k <= p.degree; k += 2) {
        integral += p.term[k] * power / (k + 1);
        power *= x * x / 4;
    }
    return integral / node_product(nodes, j, nodes->c[j]).term[0];
}

/* ---- The method ---- */

/* The zeros of Legendre's P_s for Gauss, or of P_s - P_(s-1) for Radau, moved to [0, 1]. */
static stage_nodes find_nodes(steklov_method family, size_t stages)
{
    polynomial before = {0}, p = {.term = {1}};
    for (size_t n = 0; n < stages; n++) { /* (n + 1) P_(n+1) = (2 n + 1) x P_n - n P_(n-1) */
        polynomial next = {.degree = n + 1};
        for (size_t k = 0; k <= n + 1; k++)
            next.term[k] =
                ((2 * n + 1) * (k > 0 ? p.term[k - 1] : 0) - n * before.term[k]) / (n + 1);
        before = p;
        p = next;
    }
    if (family == STEKLOV_RADAU)
        for (size_t k = 0; k < stages; k++)
            p.term[k] -= before.term[k];
    extended_complex zeros[MAX_MODES];
    find_zeros(&p, zeros);
    sort_by(creall, stages, zeros);
    stage_nodes nodes = {.count = stages};
    for (size_t j = 0; j < stages; j++)
        nodes.c[j] = (1 + creall(zeros[j])) / 2;
    if (family == STEKLOV_RADAU)
        nodes.c[stages - 1] = 1;
    return nodes;
}

/* a_ij and b_j integrate the Lagrange polynomial of node j, up to c_i and up to 1. */
static void fill_method(steklov_method family, const stage_nodes *nodes, runge_kutta *method)
{
    const bool is_radau = family == STEKLOV_RADAU;
    *method = (runge_kutta){.name = is_radau ? "this Radau IIA method" : "this Gauss method",
                            .family = family,
                            .order = 2 * (int)nodes->count - is_radau,
                            .stages = nodes->count,
                            .stiffly_accurate = is_radau,
                            .estimate_power = (int)nodes->count + 1,
                            .implicit_caution = 1};
    for (size_t j = 0; j < nodes->count; j++) {
        method->c[j] = (double)nodes->c[j];
        method->b[j] = (double)lagrange_integral(nodes, j, 1);
        for (size_t i = 0; i < nodes->count; i++)
            method->implicit[i][j] = (double)lagrange_integral(nodes, j, nodes->c[i]);
    }
}

/* ---- Its modes ----
 *
 * An eigenvector holds the values of a polynomial v at the nodes. The integral of v, less lambda v,
 * vanishes there, and so is a multiple of their product omega. Hence v is the sum of lambda^k times
 * the derivative k + 1 of omega; and at 0 the same sum, of the derivatives k, must vanish. */

/* As a polynomial in lambda: the sum of lambda^k times the derivative k + first of omega, at x. */
static polynomial derivative_series(const stage_nodes *nodes, size_t first, extended x)
{
    const polynomial omega = node_product(nodes, NONE, x);
    polynomial series = {.degree = omega.degree - first};
    extended factorial = 1;
    for (size_t k = first; k <= omega.degree; k++) {
        series.term[k - first] = factorial * omega.term[k];
        factorial *= k + 1;
    }
    return series;
}

/* Im z, for sorting. */
static extended height(extended_complex z)
{
    return cimagl(z);
}

/* The eigenvalues: the real one first if there is one, and each of the others before its conjugate.
 */
static void find_eigenvalues(const stage_nodes *nodes, extended_complex *lambda)
{
    const size_t s = nodes->count;
    const polynomial characteristic = derivative_series(nodes, 0, 0);
    extended_complex zeros[MAX_MODES];
    find_zeros(&characteristic, zeros);
    sort_by(height, s, zeros);
    if (s % 2)
        lambda[0] = creall(zeros[s / 2]);
    for (size_t m = s % 2, upper = (s + 1) / 2; m < s; m += 2, upper++) {
        lambda[m] = zeros[upper];
        lambda[m + 1] = conjl(zeros[upper]);
    }
}

/* inv(a), by Gauss and Jordan's elimination in place. The leading minors of T need no pivoting. */
static small_matrix inverse_of(size_t n, small_matrix a)
{
    for (size_t k = 0; k < n; k++) {
        const extended_complex pivot = a.entry[k][k];
        a.entry[k][k] = 1;
        for (size_t j = 0; j < n; j++)
            a.entry[k][j] /= pivot;
        for (size_t i = 0; i < n; i++) {
            if (i == k)
                continue;
            const extended_complex factor = a.entry[i][k];
            a.entry[i][k] = 0;
            for (size_t j = 0; j < n; j++)
                a.entry[i][j] -= factor * a.entry[k][j];
        }
    }
    return a;
}

/* vectors = T and inverse = inv(T), for these eigenvalues. */
static void find_eigenvectors(const stage_nodes *nodes, const extended_complex *lambda,
                              small_matrix *vectors, small_matrix *inverse)
{
    const size_t s = nodes->count;
    for (size_t j = 0; j < s; j++) {
        const polynomial series = derivative_series(nodes, 1, nodes->c[j]);
        for (size_t m = 0; m < s; m++)
            vectors->entry[j][m] = value_at(&series, lambda[m]);
    }
    *inverse = inverse_of(s, *vectors);
    for (size_t m = 0; m < s; m++) {
        extended_complex row_sum = 0;
        for (size_t j = 0; j < s; j++)
            row_sum += inverse->entry[m][j];
        for (size_t j = 0; j < s; j++) {
            inverse->entry[m][j] /= row_sum;
            vectors->entry[j][m] *= row_sum;
        }
    }
}

/* The weights of factor P(x) / x, for the columns of `vectors` as modes. */
static stage_weights weights_at(const stage_nodes *nodes, const small_matrix *vectors, extended x,
                                extended factor)
{
    stage_weights weights = {.on_line = (double)factor};
    extended_complex on_modes[MAX_MODES] = {0};
    for (size_t j = 0; j < nodes->count; j++) {
        const extended weight = factor / nodes->c[j] * lagrange(nodes, j, x);
        weights.on_stages[j] = (double)weight;
        for (size_t m = 0; m < nodes->count; m++)
            on_modes[m] += weight * vectors->entry[j][m];
    }
    for (size_t m = 0; m < nodes->count; m++)
        weights.on_modes[m] = (double complex)on_modes[m];
    return weights;
}

void sk_collocation_table(steklov_method family, size_t stages, size_t reals, runge_kutta *method,
                          stage_modes *modes)
{
    const stage_nodes nodes = find_nodes(family, stages);
    fill_method(family, &nodes, method);
    extended_complex lambda[MAX_MODES];
    small_matrix vectors = {{{0}}}, inverse, kept = {{{0}}};
    find_eigenvalues(&nodes, lambda);
    find_eigenvectors(&nodes, lambda, &vectors, &inverse);

    *modes = (stage_modes){0};
    for (size_t m = 0; m < stages; m++) {
        const bool stands_for_two = reals == 1 && cimagl(lambda[m]) != 0;
        if (stands_for_two && cimagl(lambda[m]) < 0)
            continue;
        const size_t mode = modes->count++;
        modes->lambda[mode] = (double complex)lambda[m];
        for (size_t j = 0; j < stages; j++) {
            modes->of_stages[mode][j] = (double complex)inverse.entry[m][j];
            kept.entry[j][mode] = (stands_for_two ? 2 : 1) * vectors.entry[j][m];
        }
    }
    for (size_t j = 0; j < stages; j++)
        modes->stage[j] = weights_at(&nodes, &kept, nodes.c[j], nodes.c[j]);
    modes->end = weights_at(&nodes, &kept, 1, 1);
    modes->first_slope = weights_at(&nodes, &kept, 0, 1);
}
