/* Steady problems with c12, and on graded, cut, refined and mapped meshes. */
#include "shapes.h"

/* The rule of the suite: a rate holds if it is within this of the expected one. */
static const double RATE = 0.3;

/* Each shape, real and complex, with the Laplacian and with every term varying, on both nodes. */
static problem variant(shape kind, int k, int p)
{
    problem result = shaped(kind, p, (steklov_node_family)(k / 4));
    result.scalar = (steklov_scalar)(k % 2);
    result.family = k / 2 % 2 ? GENERAL : LAPLACIAN;
    if (result.family == GENERAL && kind >= HANGING && kind <= WARPED)
        result.c12 = -0.5;
    mix_conditions(&result);
    return result;
}

/* A hundredfold for four more nodes is no fixed power of p: from 10 to 14 it would be p^-14. */
TEST(errors_fall_exponentially_in_p_to_1e_10)
{
    for (shape kind = 0; kind < SHAPES; kind++)
        for (int k = 0; k < 8; k++) {
            double previous = INFINITY;
            for (int p = 6; previous > 1e-10; p += 4) {
                const double error = steady_error(variant(kind, k, p));
                if (!(error < fmax(previous / 100, 1e-10)) || p > 18)
                    fail_msg("%s, variant %d: the error is %.2e at p = %d, after %.2e",
                             shape_names[kind], k, error, p, previous);
                previous = error;
            }
        }
}

/* The waves are short, so that p = 7 stays above rounding on meshes fine enough to show its order.
 */
static double error_on(problem p, int leaves, bool hanging)
{
    steklov_refinement column[64];
    p.grid.x.leaves = leaves;
    p.grid.y.leaves = p.grid.y.periodic ? 4 * leaves : leaves;
    for (int i = 0; hanging && i < leaves; i++)
        column[i] = (steklov_refinement){0.5 + 0.5 / leaves, (i + 0.5) / leaves, 1};
    p.grid.refined = column;
    p.grid.refined_count = hanging ? (size_t)leaves : 0;
    p.k[0] = 1 + 9 * I;
    p.k[1] = -1 + 7 * I;
    return steady_error(p);
}

/* For odd p, symmetry can cancel the leading error, so p - 2 is only a floor. */
TEST(the_order_in_h_is_p_minus_2_with_c12_maps_and_hanging_faces)
{
    const struct {
        shape kind;
        bool hanging;
    } cases[] = {{MIXED, false},   {MIXED, true},  {HANGING, true}, {L_SHAPE, false},
                 {SHEARED, false}, {WARPED, true}, {SECTOR, false}, {ANNULUS, false}};
    for (size_t c = 0; c < COUNT(cases); c++)
        for (int p = 4; p <= 7; p++) {
            problem base = shaped(cases[c].kind, p, STEKLOV_CHEBYSHEV);
            base.family = base.c12 != 0 ? GENERAL : LAPLACIAN;
            base.condition[STEKLOV_LEFT] = STEKLOV_NEUMANN;
            const int leaves = p == 4 ? 32 : 16; /* until then, an h^3 term shows on the sector */
            const double order = log2(error_on(base, leaves, cases[c].hanging) /
                                      error_on(base, 2 * leaves, cases[c].hanging));
            print_message("%s%s, p = %d: order %.2f\n", shape_names[cases[c].kind],
                          cases[c].hanging ? " with a refined column" : "", p, order);
            assert_between(order, p - 2 - RATE, p % 2 ? INFINITY : p - 2 + RATE);
        }
}

TEST(the_order_in_h_is_p_minus_2_with_an_imaginary_drift)
{
    for (int k = 0; k < 8; k++) {
        const int p = 4 + k / 2;
        problem base = shaped(k % 2 ? WARPED : HANGING, p, STEKLOV_LEGENDRE);
        base.family = MAGNETIC;
        base.scalar = STEKLOV_COMPLEX;
        mix_conditions(&base);
        const double order = log2(error_on(base, 16, false) / error_on(base, 32, false));
        print_message("%s, p = %d: order %.2f\n", k % 2 ? "warped" : "plain", p, order);
        assert_between(order, p - 2 - RATE, INFINITY);
    }
}

/* Solves the problem's operator for other data, and evaluates the result. */
static void solve_at(const problem *p, const steklov_operator *op, steklov_function f,
                     steklov_function g, size_t count, const double *x, const double *y,
                     double *values)
{
    const steklov_function boundary[STEKLOV_SIDES] = {g, g, g, g, g};
    steklov_solver *solver = NULL;
    double *u = new_array(p->length);
    assert_ok(steklov_operator_load(op, &f, boundary, 0, u, &error));
    assert_ok(steklov_solver_create(op, NULL, &solver, &error));
    assert_ok(steklov_solver_solve(solver, 1, u, u, NULL, &error));
    assert_ok(steklov_field_evaluate(p->mesh, STEKLOV_REAL, u, count, x, y, values, &error));
    steklov_solver_destroy(solver);
    free(u);
}

static int corner_singularity(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double theta = atan2(at->y[i], at->x[i]);
        values[i] = cbrt(at->x[i] * at->x[i] + at->y[i] * at->y[i]) *
                    sin(2 * (theta < -1 ? theta + 2 * M_PI : theta) / 3);
    }
    return 0;
}

static double singular_error(int levels, size_t *leaf_classes)
{
    enum { POINTS = 28 };
    double x[POINTS], y[POINTS], values[POINTS], exact[POINTS];
    for (int i = 0; i < POINTS; i++) {
        x[i] = 0.1 * cos((i + 0.5) / POINTS * 1.5 * M_PI);
        y[i] = 0.1 * sin((i + 0.5) / POINTS * 1.5 * M_PI);
    }
    problem p = shaped(L_SHAPE, 14, STEKLOV_CHEBYSHEV);
    p.grid.refined = &(steklov_refinement){0, 0, levels};
    p.grid.refined_count = 1;
    open_problem(&p);
    solve_at(&p, p.op, (steklov_function){0}, (steklov_function){.callback = corner_singularity},
             POINTS, x, y, values);
    corner_singularity(&(steklov_points){.count = POINTS, .x = x, .y = y}, exact, NULL);
    steklov_solver_statistics statistics;
    free(solve_for(&p, false, 0, values, &statistics));
    *leaf_classes = statistics.leaf_classes;
    close_problem(&p);
    return largest_difference(POINTS, values, exact);
}

/* Theory: the corner pollutes the rest like h^(4/3). */
TEST(refinement_resolves_the_corner_of_the_l_shape)
{
    size_t classes = 0;
    assert_near(log2(singular_error(6, &classes) / singular_error(9, &classes)) / 3, 4.0 / 3, 0.05);
    assert_below(singular_error(16, &classes), 1e-8);
    assert_int_equal(classes, 16); /* one per size of leaf */
}

static int ultrasem_potential(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = sin(at->x[i]) + cos(M_PI * at->y[i]);
    return 0;
}

static int ultrasem_load(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++)
        values[i] = -exp(-10 * (at->x[i] * at->x[i] + (at->y[i] - 0.5) * (at->y[i] - 0.5)));
    return 0;
}

/* Published values, from the tests of ultraSEM (Fortunato, Hale and Townsend). */
TEST(two_published_point_values)
{
    problem p = {.grid = {.x = {-1, 1, 6}, .y = {-1, 1, 6}, .p = 20}};
    open_problem(&p);
    const steklov_function one = {.real = 1}, zero = {0};
    const steklov_operator_options operators[] = {
        {.size = sizeof *operators, .c11 = one, .c22 = one, .c = one},
        {.size = sizeof *operators,
         .c11 = one,
         .c22 = one,
         .c1 = one,
         .c.callback = ultrasem_potential}};
    const steklov_function all_rhs[] = {{.real = -1}, {.callback = ultrasem_load}};
    const double published[] = {0.376530496242783, 0.040581289036653}, origin = 0;
    for (size_t k = 0; k < 2; k++) {
        steklov_operator *op = NULL;
        double value = 0;
        assert_ok(steklov_operator_create(p.mesh, &operators[k], &op, &error));
        solve_at(&p, op, all_rhs[k], zero, 1, &origin, &origin, &value);
        assert_near(value, published[k], 1e-10);
        steklov_operator_destroy(op);
    }
    close_problem(&p);
}

/* p = 18 resolves every shape to rounding, which a derivative amplifies by about 1e4. */
TEST(fields_are_differentiated_integrated_and_evaluated_in_physical_space)
{
    const double areas[SHAPES] = {1, 1, 3, 8.0 / 9, 1, 1, 1, 0.75 * M_PI, 3 * M_PI, 0.52};
    for (shape kind = 0; kind < SHAPES; kind++) {
        problem p = shaped(kind, 18, (steklov_node_family)(kind % 2));
        p.scalar = STEKLOV_COMPLEX;
        open_problem(&p);
        const double *x = steklov_mesh_x(p.mesh), *y = steklov_mesh_y(p.mesh);
        double *u = new_array(p.length), *other = new_array(p.length), area[2];
        assert_ok(steklov_field_sample(p.mesh, p.scalar, &p.exact, 0, u, &error));
        for (steklov_direction d = STEKLOV_X; d <= STEKLOV_Y; d++) {
            assert_ok(steklov_field_derivative(p.mesh, p.scalar, u, d, other, &error));
            for (size_t i = 0; i < p.nodes; i++)
                assert_below(cabs(get_value(2, other, i) - p.k[d] * get_value(2, u, i)), 1e-10);
        }
        assert_ok(steklov_field_evaluate(p.mesh, p.scalar, u, p.nodes, x, y, other, &error));
        assert_below(largest_difference(p.length, other, u), 1e-12);
        for (size_t i = 0; i + 1 < steklov_mesh_interior_count(p.mesh); i += 16 * 16 + 16) {
            const double between[2] = {(x[i] + x[i + 1]) / 2, (y[i] + y[i + 1]) / 2};
            assert_ok(steklov_field_evaluate(p.mesh, p.scalar, u, 1, between, between + 1, other,
                                             &error));
            assert_below(
                cabs(get_value(2, other, 0) - cexp(p.k[0] * between[0] + p.k[1] * between[1])),
                1e-12);
        }
        const double outside[2] = {0.5, kind == L_SHAPE                                     ? -0.5
                                        : kind == HOLE || kind == SECTOR || kind == ANNULUS ? 0.5
                                                                                            : 1.01};
        assert_fails(
            steklov_field_evaluate(p.mesh, p.scalar, u, 1, outside, outside + 1, other, &error),
            STEKLOV_BAD_INPUT, "outside");
        assert_ok(
            steklov_field_sample(p.mesh, p.scalar, &(steklov_function){.real = 1}, 0, u, &error));
        assert_ok(steklov_field_integral(p.mesh, p.scalar, u, area, &error));
        assert_near(area[0], areas[kind], 1e-12);
        free(other), free(u);
        close_problem(&p);
    }
}

static int stretch(const steklov_points *at, double *x, double *y, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        x[i] = M_PI * at->x[i] * (2 + at->x[i]) / 3;
        y[i] = -at->y[i];
    }
    return 0;
}

/* The map also mirrors the plane. 1e-10 is rounding, as above. */
TEST(a_periodic_seam_may_be_refined_and_stretched_unequally)
{
    for (int k = 0; k < 4; k++) {
        const problem p = {.grid = {.x = {0, 1, 3, .periodic = 1},
                                    .y = {0, k % 2, 2 * (k % 2)},
                                    .p = 20,
                                    .nodes = (steklov_node_family)(k / 2),
                                    .refined = &(steklov_refinement){0.01, 0.2, 2},
                                    .refined_count = 1,
                                    .map = stretch},
                           .family = k == 3 ? POTENTIAL : CONSTANT,
                           .k = {2 * I, 0.5 * (k % 2)}};
        assert_below(steady_error(p), 1e-10);
    }
}

typedef struct {
    const problem *owner;
    size_t points;
    double largest_miss;
} gradient_watch;

/* h = 0. At the start it holds the gradient that it is given against k exp(k . x). */
static int watch_gradient(const steklov_state *state, double *const *h, void *user)
{
    gradient_watch *watch = user;
    const problem *p = watch->owner;
    const steklov_points *at = state->at;
    const double *gradient[2] = {state->ux[0], state->uy[0]};
    const size_t dimension = p->grid.y.leaves > 0 ? 2 : 1;
    memset(h[0], 0, p->reals * at->count * sizeof **h);
    if (at->t > 0)
        return 0;
    watch->points += at->count;
    for (size_t i = 0; i < at->count; i++)
        for (size_t d = 0; d < dimension; d++) {
            const double complex exact = p->k[d] * cexp(p->k[0] * at->x[i] + p->k[1] * at->y[i]);
            const double miss =
                cabs(get_value(p->reals, gradient[d], i) - (p->reals == 1 ? creal(exact) : exact));
            if (!(miss <= watch->largest_miss))
                watch->largest_miss = miss;
        }
    return 0;
}

static double gradient_error(problem p)
{
    open_problem(&p);
    gradient_watch watch = {.owner = &p};
    const steklov_stepper_options options = {.size = sizeof options,
                                             .equations = &p.equation,
                                             .h = watch_gradient,
                                             .h_user = &watch,
                                             .dt = 0.01};
    steklov_stepper *stepper = NULL;
    double *u = new_array(p.length);
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, options.dt, u, &error));
    assert_int_equal(watch.points, steklov_mesh_interior_count(p.mesh));
    steklov_stepper_destroy(stepper);
    free(u);
    close_problem(&p);
    return watch.largest_miss;
}

/* p = 18 resolves the field to rounding, of which a derivative loses p^2 / width: below 1e-9. */
TEST(h_sees_the_physical_gradient_on_every_shape)
{
    for (steklov_scalar scalar = STEKLOV_REAL; scalar <= STEKLOV_COMPLEX; scalar++) {
        for (shape kind = 0; kind < SHAPES; kind++) {
            problem p = shaped(kind, 18, STEKLOV_CHEBYSHEV);
            p.scalar = scalar;
            assert_below(gradient_error(p), 1e-9);
        }
        const problem line = {.grid = {.x = {0, 1, 3}, .p = 18, .map = stretch}, .scalar = scalar};
        assert_below(gradient_error(line), 1e-9);
    }
}

int main(void)
{
    steklov_set_threads(0);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_fall_exponentially_in_p_to_1e_10),
        cmocka_unit_test(the_order_in_h_is_p_minus_2_with_c12_maps_and_hanging_faces),
        cmocka_unit_test(the_order_in_h_is_p_minus_2_with_an_imaginary_drift),
        cmocka_unit_test(refinement_resolves_the_corner_of_the_l_shape),
        cmocka_unit_test(two_published_point_values),
        cmocka_unit_test(fields_are_differentiated_integrated_and_evaluated_in_physical_space),
        cmocka_unit_test(a_periodic_seam_may_be_refined_and_stretched_unequally),
        cmocka_unit_test(h_sees_the_physical_gradient_on_every_shape)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
