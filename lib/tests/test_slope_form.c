/* The stepper computes increments. Here the paper's slope form is written out, with a dense solve
 * for every slope and a continuity solve for every explicit one, and must give the same step. */
#include "assembled.h"
#include "mesh/calculus.h"
#include "shapes.h"
#include "stepper/tableau.h"

/* The literal form applies L, of size 1e3, in each stage, and a few dozen such roundings add up. */
static const double AGREEMENT = 1e-11;

static const double DT = 0.05, START = 0.3;

static double complex nonlinearity(double complex u, double complex ux, double x, double t)
{
    return -u * ux + cos(x + t) * u;
}

static int term(const steklov_state *state, double *const *h, void *user)
{
    const size_t w = *(const size_t *)user;
    for (size_t i = 0; i < state->at->count; i++)
        put_value(w, h[0], i,
                  nonlinearity(get_value(w, state->u[0], i), get_value(w, state->ux[0], i),
                               state->at->x[i], state->at->t));
    return 0;
}

/* k = (L v + f) / kappa + gamma dt L k / kappa inside, [[k]] = -[[u]] / dt, and g_t on the
 * boundary. */
static void implicit_slope(const problem *p, const assembled *a, const double complex *jumps,
                           const double complex *v, double t, double diagonal, double complex *k)
{
    double *data = new_array(p->length), *marks = new_array(p->length);
    const steklov_function one = {.real = 1}, ones[] = {one, one, one, one, one};
    assert_ok(steklov_operator_load(p->op, &p->equation.forcing, p->equation.boundary_rate, t, data,
                                    &error));
    assert_ok(steklov_operator_load(p->op, NULL, ones, t, marks, &error));
    multiply_assembled(a, v, k);
    for (size_t i = 0; i < a->size; i++)
        if (i < a->interior)
            k[i] = (k[i] + get_value(p->reals, data, i)) / p->kappa;
        else
            k[i] = marks[p->reals * i] != 0 ? get_value(p->reals, data, i) : -jumps[i] / DT;
    solve_assembled(a, 1, -diagonal * DT / p->kappa, 1, k);
    free(marks), free(data);
}

/* l = h / kappa inside, with no jump and zero boundary data. */
static void explicit_slope(const problem *p, const assembled *a, const double complex *stage,
                           double t, double complex *l)
{
    double *u = new_array(p->length), *ux = new_array(p->length);
    for (size_t i = 0; i < a->size; i++)
        put_value(p->reals, u, i, stage[i]);
    for (size_t leaf = 0; leaf < p->mesh->leaf_count; leaf++) {
        double edges[EDGE_DOUBLES], uy[2 * MAX_Q * MAX_Q];
        sk_gradient(sk_gather_leaf(p->mesh, p->reals, leaf, u, edges),
                    ux + p->reals * leaf * p->mesh->leaf_nodes, uy);
    }
    for (size_t i = 0; i < a->interior; i++)
        l[i] = nonlinearity(stage[i], get_value(p->reals, ux, i), steklov_mesh_x(p->mesh)[i], t) /
               p->kappa;
    solve_assembled(a, 1, 0, 1, l);
    free(ux), free(u);
}

static void literal_step(const problem *p, const runge_kutta *pair, double *state)
{
    const assembled a = assemble(p);
    const size_t n = a.size;
    double complex *u = new_complex_array((3 + 2 * pair->stages) * n);
    double complex *jumps = u + n, *stage = jumps + n, *k = stage + n, *l = k + pair->stages * n;
    for (size_t i = 0; i < n; i++)
        u[i] = get_value(p->reals, state, i);
    multiply_assembled(&a, u, jumps);
    for (size_t s = 0; s < pair->stages; s++) {
        memcpy(stage, u, n * sizeof *u);
        for (size_t i = 0; i < s * n; i++)
            stage[i % n] +=
                DT * (pair->implicit[s][i / n] * k[i] + pair->explicit[s][i / n] * l[i]);
        implicit_slope(p, &a, jumps, stage, START + pair->c[s] * DT, pair->implicit[s][s],
                       k + s * n);
        for (size_t i = 0; i < n; i++)
            stage[i] += DT * pair->implicit[s][s] * k[s * n + i];
        explicit_slope(p, &a, stage, START + pair->c[s] * DT, l + s * n);
    }
    for (size_t i = 0; i < pair->stages * n; i++)
        u[i % n] += DT * pair->b[i / n] * (k[i] + l[i]);
    for (size_t i = 0; i < n; i++)
        put_value(p->reals, state, i, u[i]);
    free(u), free(a.entries);
}

/* The state starts with kinks, so that the penalty has work to do. */
static void compare_steps(problem p, int order)
{
    open_problem(&p);
    const steklov_stepper_options options = {.size = sizeof options,
                                             .equations = &p.equation,
                                             .h = term,
                                             .h_user = &p.reals,
                                             .order = order,
                                             .dt = DT,
                                             .keep_kinks = 1};
    steklov_stepper *stepper = NULL;
    double *literal = random_array(p.length, 9), *ours = new_array(p.length);
    assert_ok(steklov_field_sample(p.mesh, p.scalar, &p.exact, START, ours, &error));
    for (size_t i = 0; i < p.length; i++)
        literal[i] = ours[i] + 0.01 * literal[i];
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_restart(stepper, START, literal, &error));
    assert_ok(steklov_stepper_advance(stepper, START, literal, &error));
    assert_ok(steklov_stepper_advance(stepper, START + DT, ours, &error));
    runge_kutta pair;
    assert_ok(sk_published_pair(order, &pair, &error));
    literal_step(&p, &pair, literal);
    assert_below(largest_difference(p.length, ours, literal), AGREEMENT);
    steklov_stepper_destroy(stepper);
    free(ours), free(literal);
    close_problem(&p);
}

TEST(walls_of_every_kind)
{
    for (int k = 0; k < 6; k++)
        compare_steps((problem){.grid = {.x = {0, 2, 3}, .y = {0, 1, 2}, .p = 6},
                                .scalar = (steklov_scalar)(k % 2),
                                .family = k % 2 ? POTENTIAL : GENERAL,
                                .kappa = k % 2 ? -I : 2,
                                .rate = -0.5 + 2 * I,
                                .condition = {STEKLOV_ROBIN, STEKLOV_DIRICHLET, STEKLOV_NEUMANN,
                                              STEKLOV_ROBIN}},
                      3 + k / 2);
}

TEST(cyclic_grid_lines_of_one_two_and_more_leaves)
{
    for (int leaves = 1; leaves <= 4; leaves++)
        compare_steps((problem){.grid = {.x = {0, M_PI, leaves, .periodic = 1},
                                         .y = {0, M_PI, 5 - leaves, .periodic = leaves % 2},
                                         .p = 6},
                                .scalar = (steklov_scalar)(leaves / 3),
                                .family = CONSTANT,
                                .k = {2 * I, 2 * I},
                                .rate = I},
                      4);
}

TEST(one_dimension)
{
    for (int periodic = 0; periodic < 2; periodic++)
        compare_steps((problem){.grid = {.x = {0, M_PI, 5, periodic}, .p = 7},
                                .family = GENERAL,
                                .k = {2 * I},
                                .rate = I,
                                .condition = {STEKLOV_DIRICHLET, STEKLOV_ROBIN}},
                      5);
}

TEST(meshes_whose_grid_lines_end_early_or_do_not_separate)
{
    for (int k = 0; k < 2 * SHAPES; k++) {
        problem p = shaped((shape)(k / 2), 6, (steklov_node_family)(k % 2));
        p.scalar = (steklov_scalar)(k % 2);
        p.rate = 2 * I;
        mix_conditions(&p);
        compare_steps(p, 3);
    }
}

int main(void)
{
    steklov_set_threads(0);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(walls_of_every_kind),
        cmocka_unit_test(cyclic_grid_lines_of_one_two_and_more_leaves),
        cmocka_unit_test(one_dimension),
        cmocka_unit_test(meshes_whose_grid_lines_end_early_or_do_not_separate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
