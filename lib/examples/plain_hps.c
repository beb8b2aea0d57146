/* The HPS solver with nothing else: dense leaves, a recursive merge, no sharing and no threads.
 * It solves u_xx + u_yy + c u = f on [-1, 1]^2, with u = g on the boundary.
 *
 * The nodes are the points (i, j) of one tensor grid, less the leaves' corners, and a vector holds
 * node (i, j) at i + SIDE j. Inside a leaf a node's row is the equation. Between two leaves it says
 * that their outward derivatives add up to zero. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

/* Nodes across a leaf, leaves a side, nodes a side, and a bound on the nodes of a front. */
enum { P = 15, LEAVES = 3, SIDE = LEAVES * (P - 1) + 1, MOST = P * P + 5 * SIDE };

typedef double function(double x, double y);

/* A rectangle of leaves. Its front is the s nodes that it eliminates, and then its border e. */
typedef struct box {
    const struct box *child[2]; /* NULL at a leaf */
    int s, n, node[MOST];       /* the front has n nodes in all */
    double T[MOST][MOST];       /* their rows and columns: [T_ss T_se; T_es T_ee] */
} box;

/* The position of grid line i: Chebyshev's points on each leaf. */
static double position(int i)
{
    const int leaf = i / (P - 1), k = i % (P - 1);
    return -1 + (2 * leaf + 1 - cos(M_PI * k / (P - 1))) / LEAVES;
}

/* Entry (k, m) of a leaf's differentiation matrix, whose rows sum to zero. */
static double D(int k, int m)
{
    const double weight_k = k % (P - 1) ? 1 : 0.5, weight_m = m % (P - 1) ? 1 : 0.5;
    if (k != m)
        return pow(-1, k + m) * weight_m / weight_k / (position(k) - position(m));
    double sum = 0;
    for (int other = 0; other < P; other++)
        sum += other == k ? 0 : D(k, other);
    return -sum;
}

/* Where the node is in the box's front. */
static int place(const box *b, int node)
{
    int k = 0;
    while (k < b->n - 1 && b->node[k] != node)
        k++;
    return k;
}

/* Adds to the front the nodes of the rectangle low..high that are on its border; or those within it
 * that no child has eliminated: all of a leaf's, and a parent's on the line `cut` across d. */
static void list_nodes(box *b, const int low[2], const int high[2], int d, int cut, bool border)
{
    for (int j = low[1]; j <= high[1]; j++)
        for (int i = low[0]; i <= high[0]; i++) {
            const bool is_corner = i % (P - 1) == 0 && j % (P - 1) == 0;
            const bool on_border = i == low[0] || i == high[0] || j == low[1] || j == high[1];
            const bool left_over = !b->child[0] || (d == 0 ? i : j) == cut;
            if (!is_corner && on_border == border && (border || left_over))
                b->node[b->n++] = i + SIDE * j;
        }
}

/* A leaf's rows: D^2 along x and along y, plus c, at an inner node; the outward D on an edge. */
static void collocate(box *b, const int low[2], function *c)
{
    for (int row = 0; row < b->n; row++) {
        const int node = b->node[row], at[2] = {node % SIDE, node / SIDE}, stride[2] = {1, SIDE};
        for (int d = 0; d < 2; d++) {
            const int k = at[d] - low[d]; /* the node is the k-th on its grid line along d */
            for (int m = 0; m < P; m++) {
                const int column = place(b, node + (m - k) * stride[d]);
                if (row < b->s)
                    for (int l = 0; l < P; l++)
                        b->T[row][column] += D(k, l) * D(l, m);
                else if (k == 0 || k == P - 1)
                    b->T[row][column] = k == 0 ? -D(k, m) : D(k, m);
            }
        }
        if (row < b->s)
            b->T[row][row] += c(position(at[0]), position(at[1]));
    }
}

/* T += the child's Dirichlet-to-Neumann matrix. */
static void add_child(box *b, const box *child)
{
    for (int i = child->s; i < child->n; i++)
        for (int j = child->s; j < child->n; j++)
            b->T[place(b, child->node[i])][place(b, child->node[j])] += child->T[i][j];
}

/* Gauss-Jordan steps on the first s nodes, here without pivoting. They turn T into
 *     [ inv(T_ss)         -inv(T_ss) T_se            ]
 *     [ T_es inv(T_ss)    T_ee - T_es inv(T_ss) T_se ],
 * whose last block, the Schur complement, is the box's Dirichlet-to-Neumann matrix. */
static void eliminate(box *b)
{
    for (int k = 0; k < b->s; k++) {
        const double pivot = b->T[k][k];
        for (int j = 0; j < b->n; j++)
            b->T[k][j] = (j == k ? 1 : -b->T[k][j]) / pivot;
        for (int i = 0; i < b->n; i++) {
            if (i == k)
                continue;
            const double weight = b->T[i][k];
            b->T[i][k] = 0;
            for (int j = 0; j < b->n; j++)
                b->T[i][j] += weight * b->T[k][j];
        }
    }
}

/* Factors the rectangle low..high, as a leaf or by cutting its longer side. Each box takes the next
 * of the zeroed ones at *room. */
static const box *factor(const int low[2], const int high[2], function *c, box **room)
{
    box *b = (*room)++;
    const int d = high[1] - low[1] > high[0] - low[0];
    const int leaves = (high[d] - low[d]) / (P - 1), cut = low[d] + leaves / 2 * (P - 1);
    if (leaves > 1) {
        b->child[0] = factor(low, (int[]){d ? high[0] : cut, d ? cut : high[1]}, c, room);
        b->child[1] = factor((int[]){d ? low[0] : cut, d ? cut : low[1]}, high, c, room);
    }
    list_nodes(b, low, high, d, cut, false);
    b->s = b->n;
    list_nodes(b, low, high, d, cut, true);
    if (leaves == 1)
        collocate(b, low, c);
    else
        for (int k = 0; k < 2; k++)
            add_child(b, b->child[k]);
    eliminate(b);
    return b;
}

/* Upward: u_s = inv(T_ss) r_s, as if u_e were zero; and r_e -= T_es inv(T_ss) r_s, its flux. */
static void solve_up(const box *b, double *r, double *u)
{
    if (!b)
        return;
    solve_up(b->child[0], r, u);
    solve_up(b->child[1], r, u);
    for (int i = 0; i < b->n; i++) {
        double sum = 0;
        for (int j = 0; j < b->s; j++)
            sum += b->T[i][j] * r[b->node[j]];
        if (i < b->s)
            u[b->node[i]] = sum;
        else
            r[b->node[i]] -= sum;
    }
}

/* Downward: u_s -= inv(T_ss) T_se u_e, now that u_e is known. */
static void solve_down(const box *b, double *u)
{
    if (!b)
        return;
    for (int i = 0; i < b->s; i++)
        for (int j = b->s; j < b->n; j++)
            u[b->node[i]] += b->T[i][j] * u[b->node[j]];
    solve_down(b->child[0], u);
    solve_down(b->child[1], u);
}

/* u = the solution. One factorization serves any f and g. */
static void solve(const box *root, function *f, function *g, double *u)
{
    double r[SIDE * SIDE];
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++)
            r[i + SIDE * j] = i % (P - 1) && j % (P - 1) ? f(position(i), position(j)) : 0;
    solve_up(root, r, u);
    for (int k = root->s; k < root->n; k++)
        u[root->node[k]] = g(position(root->node[k] % SIDE), position(root->node[k] / SIDE));
    solve_down(root, u);
}

/* The solution to be found, which also serves as c. */
static double wave(double x, double y)
{
    return sin(x + 2 * y);
}

/* f = wave_xx + wave_yy + wave^2 */
static double source(double x, double y)
{
    return (wave(x, y) - 5) * wave(x, y);
}

int main(void)
{
    static box boxes[2 * LEAVES * LEAVES];
    static double u[SIDE * SIDE];
    solve(factor((int[]){0, 0}, (int[]){SIDE - 1, SIDE - 1}, wave, &(box *){boxes}), source, wave,
          u);
    printf("u(2/3, 0) is %.10f\n", u[SIDE * SIDE / 2 + P - 1]);
    return 0;
}
