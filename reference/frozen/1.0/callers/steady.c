/* A program written for 1.0: meshes, fields, operators and solvers. */
#include "support.h"

/* Every mesh here resolves its function to 1e-10 or better, and differentiation amplifies rounding
 * by no more than that. A member that is misread costs 1e-3 or more. */
static const double RESOLVED = 1e-8;

/* A few roundings of a number near 1. */
static const double ROUNDING = 1e-13;

static double u[MOST_VALUES], v[MOST_VALUES], w[MOST_VALUES];

/* u = exp(a x + b y + t), for an operator whose coefficients are constant but for c = -2 - x. */
typedef struct {
    double complex a, b;
    steklov_operator_options options;
} problem;

typedef struct {
    const problem *of;
    int side;
} problem_side;

static double complex exact_at(const problem *p, double x, double y, double t)
{
    return cexp(p->a * x + p->b * y + t);
}

static double complex constant(steklov_function f)
{
    return f.real + I * f.imag;
}

static int exact(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    for (size_t i = 0; i < at->count; i++)
        put(p->options.scalar, values, i, exact_at(p, at->x[i], at->y[i], at->t));
    return 0;
}

static int potential(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    for (size_t i = 0; i < at->count; i++)
        put(p->options.scalar, values, i, -2 - at->x[i]);
    return 0;
}

static int forcing(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    const steklov_operator_options *o = &p->options;
    const double complex symbol =
        constant(o->c11) * p->a * p->a + 2 * constant(o->c12) * p->a * p->b +
        constant(o->c22) * p->b * p->b + constant(o->c1) * p->a + constant(o->c2) * p->b;
    for (size_t i = 0; i < at->count; i++)
        put(o->scalar, values, i, (symbol - 2 - at->x[i]) * exact_at(p, at->x[i], at->y[i], at->t));
    return 0;
}

static int boundary(const steklov_points *at, double *values, void *user)
{
    const problem_side *s = user;
    const problem *p = s->of;
    const steklov_condition kind = p->options.condition[s->side];
    const double complex robin = kind == STEKLOV_ROBIN ? constant(p->options.robin[s->side]) : 0;
    for (size_t i = 0; i < at->count; i++) {
        const double complex slope = p->a * at->nx[i] + p->b * at->ny[i];
        put(p->options.scalar, values, i,
            (kind == STEKLOV_DIRICHLET ? 1 : slope + robin) *
                exact_at(p, at->x[i], at->y[i], at->t));
    }
    return 0;
}

static int refuse(const steklov_points *at, double *values, void *user)
{
    (void)at, (void)values, (void)user;
    return 1;
}

/* w += the matrix times u. */
static int multiply(size_t row, size_t column, steklov_complex value, void *user)
{
    const steklov_scalar scalar = *(const steklov_scalar *)user;
    put(scalar, w, row,
        get(scalar, w, row) + (value.real + I * value.imag) * get(scalar, u, column));
    return 0;
}

/* Solves the problem on the mesh, which it then destroys. */
static void solve(steklov_mesh *mesh, problem p)
{
    const double t = 0.25;
    steklov_scalar scalar = p.options.scalar;
    const size_t doubles = steklov_mesh_node_count(mesh) * (scalar == STEKLOV_COMPLEX ? 2 : 1);
    problem_side sides[STEKLOV_SIDES];
    steklov_function g[STEKLOV_SIDES], f = {.callback = forcing, .user = &p};
    for (int side = 0; side < STEKLOV_SIDES; side++) {
        sides[side] = (problem_side){&p, side};
        g[side] = (steklov_function){0, 0, boundary, &sides[side]};
    }
    p.options.c = (steklov_function){.callback = potential, .user = &p};
    steklov_operator *op = make_operator(mesh, p.options);
    steklov_solver *solver = NULL;
    OK(steklov_solver_create(op, NULL, &solver, &error));
    OK(steklov_operator_load(op, &f, g, t, v, &error));
    OK(steklov_solver_solve(solver, 1, v, u, NULL, &error));
    NEAR(field_error(mesh, scalar, u, (steklov_function){0, 0, exact, &p}, t), 0, RESOLVED);

    /* The matrix gives the load back. Its entries reach 1e6, and amplify rounding as much. */
    OK(steklov_operator_apply(op, u, w, &error));
    NEAR(distance(v, w, doubles), 0, 1e-5);
    memset(w, 0, sizeof w);
    OK(steklov_operator_entries(op, multiply, &scalar, &error));
    NEAR(distance(v, w, doubles), 0, 1e-5);
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
}

static int bend(const steklov_points *at, double *x, double *y, void *user)
{
    for (size_t i = 0; i < at->count; i++) {
        x[i] = at->x[i];
        y[i] = at->y[i] + *(const double *)user * at->x[i] * at->x[i];
    }
    return 0;
}

static double area(const steklov_mesh *mesh)
{
    double integral = 0;
    OK(steklov_field_sample(mesh, STEKLOV_REAL, &(steklov_function){.real = 1}, 0, u, &error));
    OK(steklov_field_integral(mesh, STEKLOV_REAL, u, &integral, &error));
    return integral;
}

static void test_every_term_and_side(void)
{
    const double x_break = 0.5, y_break = 0.25;
    const steklov_box hole = {0.5, 1, 0.25, 1};
    const steklov_refinement corner = {-1, 1, 2};
    steklov_mesh_options grid = {.x = {-1, 1, 1, 0, &x_break, 1},
                                 .y = {0, 1, 2, 0, &y_break, 1},
                                 .p = 14,
                                 .removed = &hole,
                                 .removed_count = 1};
    problem p = {
        0.7, -0.4,
        .options = {.c11.real = 1.5,
                    .c12.real = 0.3,
                    .c22.real = 0.8,
                    .c1.real = 0.6,
                    .c2.real = -0.2,
                    .condition = {STEKLOV_DIRICHLET, STEKLOV_NEUMANN, STEKLOV_ROBIN,
                                  STEKLOV_DIRICHLET, STEKLOV_ROBIN},
                    .robin = {[STEKLOV_BOTTOM] = {.real = 2}, [STEKLOV_CUT] = {.real = 3}}}};
    steklov_mesh *mesh = make_mesh(grid);
    CHECK(steklov_mesh_leaf_count(mesh) == 6);
    NEAR(area(mesh), 2 - 0.5 * 0.75, ROUNDING);
    solve(mesh, p);

    grid.refined = &corner;
    grid.refined_count = 1;
    mesh = make_mesh(grid);
    CHECK(steklov_mesh_leaf_count(mesh) == 6 + 2 * 3);
    p.a += 0.5 * I;
    p.options.scalar = STEKLOV_COMPLEX;
    p.options.c1.imag = 0.4;
    p.options.robin[STEKLOV_CUT].imag = 1;
    solve(mesh, p);
}

static void test_periodic_and_mapped_meshes(void)
{
    const steklov_axis ring = {.from = 0, .to = 2 * PI, .leaves = 4, .periodic = 1};
    const steklov_axis unit = {.from = 0, .to = 1, .leaves = 2};
    problem p = {I, I, {.scalar = STEKLOV_COMPLEX, .c11.real = 1, .c22.real = 1}};
    steklov_mesh *mesh = make_mesh((steklov_mesh_options){.x = ring, .y = ring, .p = 16});
    /* On a torus each leaf owns two of its faces. */
    CHECK(steklov_mesh_node_count(mesh) == (size_t)16 * (14 * 14 + 2 * 14));
    solve(mesh, p);

    double curvature = 0.3, value = 0;
    mesh = make_mesh((steklov_mesh_options){.x = unit,
                                            .y = unit,
                                            .p = 14,
                                            .nodes = STEKLOV_LEGENDRE,
                                            .map = bend,
                                            .map_user = &curvature});
    OK(steklov_field_integral(mesh, STEKLOV_REAL, steklov_mesh_y(mesh), &value, &error));
    NEAR(value, 0.5 + curvature / 3, RESOLVED);
    p.options.condition[STEKLOV_TOP] = STEKLOV_NEUMANN;
    solve(mesh, p);

    p = (problem){0.7, 0, {.c11.real = 2, .c1.real = 1, .condition[1] = STEKLOV_NEUMANN}};
    solve(make_mesh((steklov_mesh_options){.x = unit, .p = 12}), p);
}

static void test_nodes(void)
{
    /* A binding may stop after `nodes`. */
    steklov_mesh_options grid = {
        .size = offsetof(steklov_mesh_options, removed), .x = {-1, 3, 2}, .y = {-1, 1, 1}, .p = 4};
    for (int legendre = 0; legendre < 2; legendre++) {
        grid.nodes = legendre ? STEKLOV_LEGENDRE : STEKLOV_CHEBYSHEV;
        const double inner = legendre ? 1 / sqrt(3) : 0.5;
        steklov_mesh *mesh = make_mesh(grid);
        CHECK(steklov_mesh_interior_count(mesh) == 8 && steklov_mesh_node_count(mesh) == 8 + 14);
        for (int i = 0; i < 8; i++) {
            NEAR(steklov_mesh_x(mesh)[i], (i < 4 ? 0 : 2) + (i % 2 ? inner : -inner), ROUNDING);
            NEAR(steklov_mesh_y(mesh)[i], i % 4 < 2 ? -inner : inner, ROUNDING);
        }
        steklov_mesh_destroy(mesh);
    }
}

static void test_fields(steklov_scalar scalar)
{
    problem p = {scalar == STEKLOV_COMPLEX ? 0.7 + I : 0.7, -0.4, {.scalar = scalar}};
    steklov_mesh *mesh = make_mesh((steklov_mesh_options){.x = {0, 1, 2}, .y = {0, 2, 3}, .p = 14});
    const double x[] = {0.3, 1, 7}, y[] = {1.1, 0, 7}, across[] = {-1, 0.5, 1};
    double values[6];
    OK(steklov_field_sample(mesh, scalar, &(steklov_function){0, 0, exact, &p}, 0, u, &error));
    OK(steklov_field_evaluate(mesh, scalar, u, 2, x, y, values, &error));
    for (size_t k = 0; k < 2; k++)
        NEAR(get(scalar, values, k), exact_at(&p, x[k], y[k], 0), RESOLVED);
    OK(steklov_field_integral(mesh, scalar, u, values, &error));
    NEAR(get(scalar, values, 0), (cexp(p.a) - 1) / p.a * (cexp(2 * p.b) - 1) / p.b, RESOLVED);
    OK(steklov_field_derivative(mesh, scalar, u, STEKLOV_X, v, &error));
    OK(steklov_field_derivative(mesh, scalar, u, STEKLOV_Y, w, &error));
    for (size_t i = 0; i < steklov_mesh_node_count(mesh); i++) {
        NEAR(get(scalar, v, i), p.a * get(scalar, u, i), RESOLVED);
        NEAR(get(scalar, w, i), p.b * get(scalar, u, i), RESOLVED);
    }

    static double at_x[6 * 14 * 14], at_y[6 * 14 * 14];
    for (int own = 0; own < 2; own++) {
        const size_t count = own ? 14 : 3;
        OK(steklov_field_resample(mesh, scalar, u, count, own ? NULL : across, at_x, at_y, v,
                                  &error));
        NEAR(at_x[1], 0.25 + 0.25 * (own ? -cos(PI / 13) : across[1]), ROUNDING);
        for (size_t i = 0; i < 6 * count * count; i++)
            NEAR(get(scalar, v, i), exact_at(&p, at_x[i], at_y[i], 0), RESOLVED);
    }

    /* A point outside the domain, and a callback that gives up. */
    error.message[0] = '\0';
    CHECK(steklov_field_evaluate(mesh, scalar, u, 3, x, y, values, &error) == STEKLOV_BAD_INPUT);
    CHECK(error.message[0] != '\0');
    CHECK(steklov_field_sample(mesh, scalar, &(steklov_function){.callback = refuse}, 0, u, NULL) ==
          STEKLOV_CALLBACK_FAILED);
    steklov_mesh_destroy(mesh);
}

/* 1 on the first leaf, and 1 + (T_5 + 1)/4 on the second. */
static void test_tail(void)
{
    steklov_mesh *mesh = make_mesh((steklov_mesh_options){.x = {-3, 1, 2}, .p = 6});
    const double *x = steklov_mesh_x(mesh);
    for (size_t i = 0; i < steklov_mesh_node_count(mesh); i++)
        u[i] = x[i] <= -1 ? 1 : 1 + (cos(5 * acos(fmin(x[i], 1))) + 1) / 4;
    double tail = 0;
    size_t node = 0;
    OK(steklov_field_tail(mesh, STEKLOV_REAL, u, &tail, &node, &error));
    NEAR(tail, 0.25, ROUNDING);
    CHECK(node < steklov_mesh_node_count(mesh) && x[node] >= -1);
    steklov_mesh_destroy(mesh);
}

/* Solves u_xx + u_yy - u = -1 with u = 1 on the boundary, and the same times 2, in place. */
static steklov_solver_statistics solve_two_loads(int dense)
{
    steklov_mesh *mesh = make_mesh((steklov_mesh_options){.x = {0, 1, 4}, .y = {0, 1, 4}, .p = 8});
    steklov_operator *op =
        make_operator(mesh, (steklov_operator_options){.c11.real = 1, .c22.real = 1, .c.real = -1});
    const size_t n = steklov_mesh_node_count(mesh);
    steklov_solver *solver = NULL;
    steklov_solver_options options = {.size = sizeof options, .dense = dense};
    void *copy = with_canary(&options, sizeof options);
    soil(copy, offsetof(steklov_solver_options, dense) + sizeof(int), 2 * sizeof(size_t));
    OK(steklov_solver_create(op, copy, &solver, &error));
    check_canary_and_free(copy, sizeof options);

    const steklov_function g[STEKLOV_SIDES] = {{.real = 1}, {.real = 1}, {.real = 1}, {.real = 1}};
    OK(steklov_operator_load(op, &(steklov_function){.real = -1}, NULL, 0, v, &error));
    OK(steklov_operator_load(op, NULL, g, 0, w, &error));
    for (size_t i = 0; i < n; i++) {
        u[i] = v[i] + w[i];
        u[n + i] = 2 * u[i];
    }
    const size_t bytes = steklov_solver_workspace_bytes(solver, 2);
    char *workspace = malloc(bytes + CANARY_BYTES);
    CHECK(workspace);
    soil(workspace, 0, bytes + CANARY_BYTES);
    OK(steklov_solver_solve(solver, 2, u, u, workspace, &error));
    check_canary_and_free(workspace, bytes);
    for (size_t i = 0; i < 2 * n; i++)
        NEAR(u[i], i < n ? 1 : 2, RESOLVED);

    steklov_solver_statistics statistics = {.size = sizeof statistics};
    copy = with_canary(&statistics, sizeof statistics);
    steklov_solver_get_statistics(solver, copy);
    memcpy(&statistics, copy, sizeof statistics);
    check_canary_and_free(copy, sizeof statistics);
    CHECK(statistics.size == sizeof statistics && statistics.flops > 0);
    CHECK(statistics.bytes > 0 && statistics.peak_bytes >= statistics.bytes);
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    return statistics;
}

static void test_solver_options(void)
{
    const steklov_solver_statistics usual = solve_two_loads(0), dense = solve_two_loads(1);
    CHECK(dense.leaf_classes == 16 && dense.separable_classes == 0 && dense.merge_classes > 0);
    CHECK(usual.leaf_classes < 16 && usual.bytes < dense.bytes);
}

static void test_set_up(void)
{
    char *end = NULL;
    CHECK(strtol(steklov_version(), &end, 10) >= 1 && *end == '.');
    CHECK(strtol(end + 1, &end, 10) >= 0 && *end == '.');
    CHECK(strlen(steklov_blas()) > 0);
    CHECK(steklov_set_threads(1) == 1 && steklov_set_threads(0) >= 1);
    steklov_mesh_destroy(NULL);
    steklov_operator_destroy(NULL);
    steklov_solver_destroy(NULL);
    steklov_stepper_destroy(NULL);
}

int main(void)
{
    test_set_up();
    test_nodes();
    test_fields(STEKLOV_REAL);
    test_fields(STEKLOV_COMPLEX);
    test_tail();
    test_every_term_and_side();
    test_periodic_and_mapped_meshes();
    test_solver_options();
    return 0;
}
