/* Time stepping on every kind of mesh: decay and growth. */
#include "assembled.h"
#include "shapes.h"

static int bump(const steklov_points *at, double *values, void *user)
{
    const problem *p = user;
    const size_t middle = steklov_mesh_interior_count(p->mesh) / 2 + (size_t)p->grid.p;
    for (size_t i = 0; i < at->count; i++) {
        const double dx = at->x[i] - steklov_mesh_x(p->mesh)[middle];
        const double dy = at->y[i] - steklov_mesh_y(p->mesh)[middle];
        put_value(p->reals, values, i, p->grid.y.periodic ? 1 : exp(-dx * dx - dy * dy));
    }
    return 0;
}

/* kappa u_t = L u with zero boundary data. */
static steklov_stepper *free_evolution(problem *p, steklov_stepper_options options)
{
    const steklov_equation equation = {.size = sizeof equation,
                                       .op = p->op,
                                       .kappa = p->equation.kappa,
                                       .initial = {.callback = bump, .user = p}};
    steklov_stepper *stepper = NULL;
    options.size = sizeof options;
    options.equations = &equation;
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    return stepper;
}

static double norm_at(const problem *p, steklov_stepper *stepper, double t)
{
    double *u = new_array(p->length), *density = new_array(p->nodes), integral = 0;
    assert_ok(steklov_stepper_advance(stepper, t, u, &error));
    for (size_t i = 0; i < p->nodes; i++)
        density[i] = pow(cabs(get_value(p->reals, u, i)), 2);
    assert_ok(steklov_field_integral(p->mesh, STEKLOV_REAL, density, &integral, &error));
    free(density), free(u);
    return sqrt(integral);
}

/* The square of the first root of J_n(k) Y_n(2 k) - J_n(2 k) Y_n(k), by bisection. */
static double ring_eigenvalue(int n)
{
    double low = 3, high = 4;
    while (high - low > 1e-14) {
        const double k = (low + high) / 2;
        *(jn(n, k) * yn(n, 2 * k) > jn(n, 2 * k) * yn(n, k) ? &low : &high) = k;
    }
    return low * low;
}

/* The rightmost eigenvalue of the assembled matrix, and the largest imaginary part of any. */
static double rightmost_eigenvalue(const problem *p, double *imaginary)
{
    const assembled a = assemble(p);
    double complex *values = spectrum(&a);
    double rightmost = -INFINITY;
    *imaginary = 0;
    for (size_t i = 0; i < a.interior; i++) {
        rightmost = fmax(rightmost, creal(values[i]));
        *imaginary = fmax(*imaginary, fabs(cimag(values[i])) / cabs(values[i]));
    }
    free(values), free(a.entries);
    return rightmost;
}

/* Sources: theory; for the L-shape, Fox, Henrici and Moler; with no closed form, LAPACK on the
 * assembled matrix. By t = 100 / lambda the second mode, at least 9 % faster, has died out of the
 * norm to 2e-8, and the error in time, about 1e-4 (lambda dt)^5, is smaller. */
TEST(heat_decays_at_the_rate_of_the_lowest_eigenvalue)
{
    const double square = 2 * M_PI * M_PI;
    const double known[SHAPES] = {
        [GRADED] = square, [L_SHAPE] = 9.6397238440219,   [HANGING] = square,
        [WARPED] = square, [SECTOR] = ring_eigenvalue(2), [ANNULUS] = ring_eigenvalue(0)};
    for (int k = 0; k < 2 * SHAPES; k++) {
        const shape kind = (shape)(k / 2);
        problem p = shaped(kind, known[kind] > 0 ? 12 : 7, (steklov_node_family)(k % 2));
        if (kind == L_SHAPE) {
            static const steklov_refinement corner = {0, 0, 14};
            p.grid.refined = &corner;
            p.grid.refined_count = 1;
        }
        open_problem(&p);
        double imaginary = 0;
        const double lambda = known[kind] > 0 ? known[kind] : -rightmost_eigenvalue(&p, &imaginary);
        steklov_stepper *stepper =
            free_evolution(&p, (steklov_stepper_options){.order = 5, .dt = 0.125 / lambda});
        const double before = norm_at(&p, stepper, 100 / lambda);
        assert_near(log(before / norm_at(&p, stepper, 101 / lambda)), 1, 1e-7);
        steklov_stepper_destroy(stepper);
        close_problem(&p);
    }
}

/* Rounding moves a simple eigenvalue by 1e-16 times the largest, which is 1e4 times the smallest.
 */
TEST(legendre_nodes_give_a_real_spectrum_where_chebyshev_nodes_do_not)
{
    for (int k = 0; k < 2 * SHAPES; k++) {
        const shape kind = (shape)(k / 2);
        problem p = shaped(kind, 8, (steklov_node_family)(k % 2));
        p.condition[STEKLOV_LEFT] = kind == MIXED ? STEKLOV_DIRICHLET : STEKLOV_ROBIN;
        open_problem(&p);
        double imaginary = 0;
        assert_below(rightmost_eigenvalue(&p, &imaginary), 0);
        if (k % 2 || (kind >= GRADED && kind <= HOLE))
            assert_below(imaginary, 1e-11);
        else if (kind < SECTOR)
            assert_between(imaginary, 1e-4, 0.125); /* the stepper asks for twice this damping */
        close_problem(&p);
    }
}

/* The shear keeps the operator self-adjoint and negative. A seam that matched u_n instead of the
 * conormal derivative would give it growing modes. */
TEST(a_mapped_periodic_seam_has_no_growing_mode)
{
    problem p = shaped(SHEARED, 10, STEKLOV_CHEBYSHEV);
    p.grid.x.periodic = 1;
    p.c12 = -0.99;
    open_problem(&p);
    double imaginary = 0;
    assert_near(rightmost_eigenvalue(&p, &imaginary), -M_PI * M_PI, 1e-8); /* sin(pi y), resolved */
    close_problem(&p);
}

static problem magnetic(shape kind, int p, steklov_node_family nodes)
{
    problem result = shaped(kind, p, nodes);
    result.grid.refined_count = 0;
    result.family = MAGNETIC;
    result.scalar = STEKLOV_COMPLEX;
    result.kappa = I;
    return result;
}

static double imaginary_share(problem p)
{
    double imaginary = 0;
    open_problem(&p);
    rightmost_eigenvalue(&p, &imaginary);
    close_problem(&p);
    return imaginary;
}

/* Rounding as above. Under a curved map the drift is no polynomial, so the operator is Hermitian
 * only to the error in space, which falls a hundredfold for four more nodes. */
TEST(an_imaginary_drift_keeps_the_spectrum_real_on_legendre_nodes)
{
    assert_between(imaginary_share(magnetic(GRADED, 8, STEKLOV_CHEBYSHEV)), 1e-4, 0.125);
    for (shape kind = 0; kind <= SHEARED; kind++)
        assert_below(imaginary_share(magnetic(kind, 8, STEKLOV_LEGENDRE)), 1e-11);
    for (shape kind = WARPED; kind <= SECTOR; kind++)
        assert_below(imaginary_share(magnetic(kind, 10, STEKLOV_LEGENDRE)),
                     imaginary_share(magnetic(kind, 6, STEKLOV_LEGENDRE)) / 100);
}

/* The solution stands still, so only the error in space is left, which test_geometry.c
 * holds to 1e-10 for steady solves; a stage has ten times that room.
 * The face values at the start come from a continuity solve, whose fluxes hold the drift. */
TEST(an_imaginary_drift_is_stepped_accurately_on_every_shape)
{
    for (shape kind = 0; kind < SHAPES; kind++) {
        const problem p = magnetic(kind, 16, STEKLOV_LEGENDRE);
        for (int steps = 0; steps <= 10; steps += 10)
            assert_below(evolved_error(p, (steklov_stepper_options){.dt = 1e-3}, steps * 1e-3),
                         1e-9);
    }
}

/* The step resolves most of the mesh's modes, so the method's damping cannot hide a growing one.
 * On Legendre nodes the norm is conserved to the rounding of 10,000 steps; on Chebyshev nodes the
 * conserved norm differs from the integral's by the error in space. */
TEST(schrodinger_does_not_grow_in_10000_steps)
{
    for (shape kind = 0; kind < SHAPES; kind++) {
        const bool tensor = kind >= GRADED && kind <= HOLE;
        problem p = shaped(kind, tensor ? 12 : 7, tensor ? STEKLOV_CHEBYSHEV : STEKLOV_LEGENDRE);
        p.scalar = STEKLOV_COMPLEX;
        p.kappa = I;
        open_problem(&p);
        double *u = new_array(p.length);
        steklov_stepper *stepper = free_evolution(&p, (steklov_stepper_options){.dt = 1e-4});

        /* The problem's own operator, applied inversely, makes smooth data that meet the walls. */
        assert_ok(steklov_operator_load(p.op, &p.exact, NULL, 0, u, &error));
        for (int pass = 0; pass < 3; pass++) {
            double *smoother = solve_for(&p, false, 1, u, NULL);
            memcpy(u, smoother, 2 * steklov_mesh_interior_count(p.mesh) * sizeof *u);
            free(smoother);
        }
        assert_ok(steklov_stepper_restart(stepper, 0, u, &error));
        const double start = norm_at(&p, stepper, 0);
        for (int tenth = 1; tenth <= 10; tenth++)
            assert_near(norm_at(&p, stepper, tenth / 10.0) / start, 1, tensor ? 1e-6 : 1e-12);
        assert_int_equal(statistics_of(stepper).steps, 10000);
        steklov_stepper_destroy(stepper);
        free(u);
        close_problem(&p);
    }
}

TEST(schrodinger_is_refused_where_modes_could_grow)
{
    const shape kinds[] = {MIXED, MIXED, HANGING, HANGING, WARPED, WARPED, GRADED, HANGING};
    for (size_t k = 0; k < COUNT(kinds); k++) {
        problem p = shaped(kinds[k], 6, (steklov_node_family)(k % 2));
        p.family = k >= 6 ? MAGNETIC : k % 2 ? SEPARABLE : LAPLACIAN;
        p.scalar = STEKLOV_COMPLEX;
        p.kappa = I;
        open_problem(&p);
        const steklov_stepper_options options = {
            .size = sizeof options, .equations = &p.equation, .dt = 0.1};
        steklov_stepper *stepper = NULL;
        assert_fails(steklov_stepper_create(&options, &stepper, &error), STEKLOV_BAD_INPUT,
                     "growing modes");
        close_problem(&p);
    }
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(heat_decays_at_the_rate_of_the_lowest_eigenvalue),
        cmocka_unit_test(legendre_nodes_give_a_real_spectrum_where_chebyshev_nodes_do_not),
        cmocka_unit_test(an_imaginary_drift_keeps_the_spectrum_real_on_legendre_nodes),
        cmocka_unit_test(an_imaginary_drift_is_stepped_accurately_on_every_shape),
        cmocka_unit_test(a_mapped_periodic_seam_has_no_growing_mode),
        cmocka_unit_test(schrodinger_does_not_grow_in_10000_steps),
        cmocka_unit_test(schrodinger_is_refused_where_modes_could_grow)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
