/* The matrices are formed in long double, so that each entry is rounded only once. */
#include "mesh/basis.h"

#include <math.h>

typedef long double extended;

static const extended PI = 3.14159265358979323846264338327950288L;

/* Interpolation nodes with their barycentric weights. */
typedef struct {
    size_t count;
    extended x[MAX_P], weight[MAX_P];
} node_set;

typedef struct {
    size_t count;
    extended x[MAX_P], weight[MAX_P];
} gauss_rule;

/* values[k] = P_k(x), for k = 0, ..., degree. */
static void legendre(size_t degree, extended x, extended *values)
{
    values[0] = 1;
    values[1] = x;
    for (size_t k = 1; k < degree; k++)
        values[k + 1] = ((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1);
}

/* The n zeros of P_n, by Newton's method, and Gauss's weights. */
static gauss_rule gauss_legendre(size_t n)
{
    gauss_rule rule = {.count = n};
    for (size_t i = 0; i < n; i++) {
        extended x = -cosl(PI * (i + 0.75L) / (n + 0.5L)), slope = 1, values[MAX_P + 1] = {0};
        for (int newton = 0; newton < 6; newton++) {
            legendre(n, x, values);
            slope = n * (x * values[n] - values[n - 1]) / (x * x - 1);
            x -= values[n] / slope;
        }
        rule.x[i] = x;
        rule.weight[i] = 2 / ((1 - x * x) * slope * slope);
    }
    return rule;
}

/* weight_j = 1 / the product over k != j of (x_j - x_k). */
static node_set node_set_of(size_t count, const extended *x)
{
    node_set set = {.count = count};
    for (size_t j = 0; j < count; j++) {
        set.x[j] = x[j];
        set.weight[j] = 1;
        for (size_t k = 0; k < count; k++)
            set.weight[j] /= k == j ? 1 : x[j] - x[k];
    }
    return set;
}

/* The Lagrange polynomial of node j, at x. */
static extended lagrange(const node_set *set, size_t j, extended x)
{
    extended value = set->weight[j];
    for (size_t k = 0; k < set->count; k++)
        value *= k == j ? 1 : x - set->x[k];
    return value;
}

/* The first and second derivatives of every Lagrange polynomial at node i; each row sums to 0. */
static void derivative_rows(const node_set *set, size_t i, extended *first, extended *second)
{
    first[i] = second[i] = 0;
    for (size_t j = 0; j < set->count; j++)
        if (j != i) {
            first[j] = set->weight[j] / set->weight[i] / (set->x[i] - set->x[j]);
            first[i] -= first[j];
        }
    for (size_t j = 0; j < set->count; j++)
        if (j != i) {
            second[j] = 2 * first[j] * (first[i] - 1 / (set->x[i] - set->x[j]));
            second[i] -= second[j];
        }
}

/* That row of the stencil = sign times the entries, which run over all p nodes. */
static void set_stencil_row(line_stencil stencil, size_t row, int sign, const extended *entries)
{
    const size_t q = stencil.inner.columns;
    for (size_t j = 0; j < q; j++)
        *sk_line_entry(stencil.inner, row, j) = (double)(sign * entries[j + 1]);
    *sk_line_entry(stencil.ends, row, 0) = (double)(sign * entries[0]);
    *sk_line_entry(stencil.ends, row, 1) = (double)(sign * entries[q + 1]);
}

/* The derivatives and the quadrature of the polynomial through all p nodes. */
static void fill_from_all_nodes(line_basis *basis, const node_set *all, const gauss_rule *gauss)
{
    for (size_t i = 0; i < basis->p; i++) {
        extended first[MAX_P] = {0}, second[MAX_P] = {0}, integral = 0;
        derivative_rows(all, i, first, second);
        for (size_t j = 0; j < basis->p; j++)
            *sk_line_entry(basis->derivative, i, j) = (double)first[j];
        if (i == 0 || i == basis->p - 1) {
            set_stencil_row(basis->outward, i > 0, i > 0 ? 1 : -1, first);
        } else {
            set_stencil_row(basis->first, i - 1, 1, first);
            set_stencil_row(basis->second, i - 1, 1, second);
        }
        for (size_t g = 0; g < gauss->count; g++)
            integral += gauss->weight[g] * lagrange(all, i, gauss->x[g]);
        basis->nodes[i] = (double)all->x[i];
        basis->barycentric[i] = (double)all->weight[i];
        basis->quadrature[i] = (double)integral;
    }
}

/* The leading coefficient of u is the sum of weight_j u_j, and the next that of weight_j x_j u_j,
 * because the nodes sum to 0. T_n starts with 2^(n-1) x^n. */
static void fill_tail(line_basis *basis, const node_set *all)
{
    for (size_t row = 0; row < 2; row++) {
        extended entries[MAX_P] = {0};
        for (size_t j = 0; j < basis->p; j++)
            entries[j] = ldexpl(all->weight[j] * (row ? 2 * all->x[j] : 1), -(int)basis->q);
        set_stencil_row(basis->tail, row, 1, entries);
    }
}

/* entries[j] = the coefficient of P_k in the Lagrange polynomial of node j. */
static void legendre_row(const node_set *set, const gauss_rule *gauss, size_t k, extended *entries)
{
    for (size_t j = 0; j < set->count; j++)
        entries[j] = 0;
    for (size_t g = 0; g < gauss->count; g++) {
        extended values[MAX_P + 1] = {0};
        legendre(k, gauss->x[g], values);
        for (size_t j = 0; j < set->count; j++)
            entries[j] += (k + 0.5L) * gauss->weight[g] * values[k] * lagrange(set, j, gauss->x[g]);
    }
}

/* The coefficients that show how fast a series falls. */
static void fill_decay(line_basis *basis, const node_set *all, const node_set *inner,
                       const gauss_rule *gauss)
{
    for (size_t row = 0; row < 2; row++) {
        extended entries[MAX_P] = {0}, last[MAX_P] = {0};
        legendre_row(all, gauss, basis->p / 2 - row, entries);
        set_stencil_row(basis->middle, row, 1, entries);
        legendre_row(inner, gauss, basis->q / 2 - row, entries);
        legendre_row(inner, gauss, basis->q - 1 - row, last);
        for (size_t j = 0; j < basis->q; j++) {
            *sk_line_entry(basis->inner_middle, row, j) = (double)entries[j];
            *sk_line_entry(basis->inner_tail, row, j) = (double)last[j];
        }
    }
}

/* Column j: the Legendre series, cut at degree q - 1, of Lagrange polynomial j on one half. */
static void fill_projection(line_matrix projection, const node_set *inner, const gauss_rule *gauss,
                            extended centre)
{
    const size_t q = inner->count;
    for (size_t j = 0; j < q; j++) {
        extended series[MAX_P] = {0}, values[MAX_P + 1] = {0};
        for (size_t g = 0; g < gauss->count; g++) {
            const extended mass = gauss->weight[g] / 2 * lagrange(inner, j, gauss->x[g]);
            legendre(q, centre + gauss->x[g] / 2, values);
            for (size_t k = 0; k < q; k++)
                series[k] += (k + 0.5L) * mass * values[k];
        }
        for (size_t i = 0; i < q; i++) {
            extended sum = 0;
            legendre(q, inner->x[i], values);
            for (size_t k = 0; k < q; k++)
                sum += series[k] * values[k];
            *sk_line_entry(projection, i, j) = (double)sum;
        }
    }
}

/* The derivative, extrapolation and halves of the polynomial through the q inner nodes. */
static void fill_from_inner_nodes(line_basis *basis, const node_set *inner, const gauss_rule *gauss)
{
    for (size_t i = 0; i < basis->q; i++) {
        extended first[MAX_P] = {0}, second[MAX_P] = {0};
        derivative_rows(inner, i, first, second);
        for (size_t j = 0; j < basis->q; j++)
            *sk_line_entry(basis->inner_first, i, j) = (double)first[j];
    }
    for (size_t half = 0; half < 2; half++) {
        const extended end = half ? 1 : -1;
        for (size_t j = 0; j < basis->q; j++) {
            *sk_line_entry(basis->extrapolate, half, j) = (double)lagrange(inner, j, end);
            for (size_t i = 0; i < basis->q; i++)
                *sk_line_entry(basis->to_half[half], i, j) =
                    (double)lagrange(inner, j, (end + inner->x[i]) / 2);
        }
        fill_projection(basis->from_half[half], inner, gauss, end / 2);
    }
}

steklov_status sk_build_basis(memory_pool *pool, size_t p, steklov_node_family nodes,
                              line_basis *basis, steklov_error *error)
{
    const size_t q = p - 2;
    const struct {
        line_matrix *matrix;
        size_t rows, columns;
    } shapes[] = {
        {&basis->derivative, p, p},   {&basis->tail.inner, 2, q},    {&basis->tail.ends, 2, 2},
        {&basis->first.inner, q, q},  {&basis->first.ends, q, 2},    {&basis->second.inner, q, q},
        {&basis->second.ends, q, 2},  {&basis->outward.inner, 2, q}, {&basis->outward.ends, 2, 2},
        {&basis->inner_first, q, q},  {&basis->extrapolate, 2, q},   {&basis->to_half[0], q, q},
        {&basis->to_half[1], q, q},   {&basis->from_half[0], q, q},  {&basis->from_half[1], q, q},
        {&basis->middle.inner, 2, q}, {&basis->middle.ends, 2, 2},   {&basis->inner_tail, 2, q},
        {&basis->inner_middle, 2, q}};
    const size_t matrices = sizeof shapes / sizeof *shapes;
    for (size_t m = 0; m < matrices; m++)
        *shapes[m].matrix = sk_line_matrix(pool, 2, shapes[m].rows, shapes[m].columns);
    REQUIRE_MEMORY(pool);
    basis->p = p;
    basis->q = q;

    const gauss_rule gauss = gauss_legendre(q + 1), zeros = gauss_legendre(q);
    extended x[MAX_P] = {-1};
    x[p - 1] = 1;
    for (size_t i = 1; i <= q; i++)
        x[i] = nodes == STEKLOV_LEGENDRE ? zeros.x[i - 1]
                                         : sinl(PI * (2.0L * i - (p - 1)) / (2 * (p - 1)));
    for (size_t i = 0; i < q; i++) {
        basis->gauss_points[i] = (double)zeros.x[i];
        basis->gauss_weights[i] = (double)zeros.weight[i];
    }
    const node_set all = node_set_of(p, x), inner = node_set_of(q, x + 1);
    fill_from_all_nodes(basis, &all, &gauss);
    fill_tail(basis, &all);
    if (p >= MIN_P) /* a line in time may have fewer nodes */
        fill_decay(basis, &all, &inner, &gauss);
    fill_from_inner_nodes(basis, &inner, &gauss);
    for (size_t m = 0; m < matrices; m++)
        sk_finish_line_matrix(*shapes[m].matrix);
    return STEKLOV_OK;
}

/* weight_j times the products of x - node over the nodes below and above j: no division. */
void sk_lagrange(const line_basis *basis, double x, double *values)
{
    double below = 1, above = 1;
    for (size_t j = 0; j < basis->p; j++) {
        values[j] = basis->barycentric[j] * below;
        below *= x - basis->nodes[j];
    }
    for (size_t j = basis->p; j-- > 0;) {
        values[j] *= above;
        above *= x - basis->nodes[j];
    }
}
