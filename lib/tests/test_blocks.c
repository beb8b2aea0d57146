/* What only meshes of blocks have. The tests of all shapes hold them to the rest. */
#include "shapes.h"

enum { MOST = 9 };

/* Blocks around one vertex, which is number 0. Spokes and tips take turns on a circle. */
typedef struct {
    double x[2 * MOST + 1], y[2 * MOST + 1];
    size_t corners[4 * MOST], sides[4 * MOST];
    steklov_blocks blocks;
} fan;

/* Puts a block's corners in one of their eight orders. */
static void reorient(size_t *corners, unsigned how)
{
    size_t before[4];
    memcpy(before, corners, sizeof before);
    for (unsigned k = 0; k < 4; k++)
        corners[k] = before[(how & 4U ? k >> 1U | (k & 1U) << 1U : k) ^ (how & 3U)];
}

/* With a seed, each block is turned or mirrored at random. Block k's outer edges are side k. */
static void make_fan(fan *f, size_t count, uint64_t seed)
{
    *f =
        (fan){.blocks = {sizeof f->blocks, 2 * count + 1, f->x, f->y, count, f->corners, f->sides}};
    for (size_t k = 0; k < 2 * count; k++) {
        const double radius = k % 2 ? 1.2 : 1 - 0.02 * (double)k;
        f->x[k + 1] = radius * cos(M_PI * (double)k / (double)count);
        f->y[k + 1] = radius * sin(M_PI * (double)k / (double)count);
    }
    for (size_t k = 0; k < count; k++) {
        const size_t corners[4] = {0, 2 * k + 1, (2 * k + 2) % (2 * count) + 1, 2 * k + 2};
        for (size_t n = 0; n < 4; n++) {
            f->corners[4 * k + n] = corners[n];
            f->sides[4 * k + n] = k;
        }
        if (seed)
            reorient(f->corners + 4 * k, (unsigned)(4 * (1 + next_random(&seed))));
    }
}

static steklov_mesh_options options_of(const steklov_blocks *blocks, int leaves, int p)
{
    return (steklov_mesh_options){sizeof(steklov_mesh_options), .x.leaves = leaves, .p = p,
                                  .nodes = STEKLOV_LEGENDRE, .blocks = blocks};
}

static steklov_mesh *mesh_of(steklov_mesh_options options)
{
    steklov_mesh *mesh = NULL;
    assert_ok(steklov_mesh_create(&options, &mesh, &error));
    return mesh;
}

/* The solution of L u = 0, which the caller frees. */
static double *solved(const steklov_mesh *mesh, steklov_operator_options terms,
                      const steklov_function *boundary, steklov_solver_statistics *statistics)
{
    steklov_operator *op = NULL;
    steklov_solver *solver = NULL;
    double *u = new_array(steklov_mesh_node_count(mesh));
    terms.size = sizeof terms;
    assert_ok(steklov_operator_create(mesh, &terms, &op, &error));
    assert_ok(steklov_operator_load(op, NULL, boundary, 0, u, &error));
    assert_ok(steklov_solver_create(op, NULL, &solver, &error));
    assert_ok(steklov_solver_solve(solver, 1, u, u, NULL, &error));
    if (statistics) {
        statistics->size = sizeof *statistics;
        steklov_solver_get_statistics(solver, statistics);
    }
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    return u;
}

static const steklov_operator_options LAPLACE = {.c11.real = 1, .c22.real = 1};

/* exp(x) sin(y). With a user, it is u_n + *user u of that. */
static int harmonic(const steklov_points *at, double *values, void *user)
{
    for (size_t i = 0; i < at->count; i++) {
        const double u = exp(at->x[i]) * sin(at->y[i]), uy = exp(at->x[i]) * cos(at->y[i]);
        values[i] = user ? at->nx[i] * u + at->ny[i] * uy + *(const double *)user * u : u;
    }
    return 0;
}

static const double PROBE_X[] = {0, 0.31, -0.4, 0.1, -0.2}, PROBE_Y[] = {0, 0.2, 0.1, -0.5, -0.3};

/* values = the harmonic function as solved, at the probes. The three conditions take turns. */
static void solve_on_fan(size_t count, uint64_t seed, int p, steklov_node_family nodes,
                         double values[COUNT(PROBE_X)])
{
    static const double factors[] = {[STEKLOV_NEUMANN] = 0, [STEKLOV_ROBIN] = 2};
    steklov_condition conditions[MOST];
    steklov_function robins[MOST], data[MOST];
    for (size_t k = 0; k < count; k++) {
        conditions[k] = (steklov_condition)(k % 3);
        robins[k] = (steklov_function){.real = factors[k % 3]};
        data[k] = (steklov_function){.callback = harmonic, .user = k % 3 ? &robins[k].real : NULL};
    }
    fan f;
    make_fan(&f, count, seed);
    steklov_mesh_options options = options_of(&f.blocks, 1, p);
    options.nodes = nodes;
    options.refined = &(steklov_refinement){0.5, 0.01, 3}; /* hanging faces along a seam */
    options.refined_count = 1;
    steklov_mesh *mesh = mesh_of(options);
    assert_int_equal(steklov_mesh_side_count(mesh), count);
    steklov_operator_options terms = LAPLACE;
    terms.conditions = conditions;
    terms.robins = robins;
    double *u = solved(mesh, terms, data, NULL);
    assert_ok(steklov_field_evaluate(mesh, STEKLOV_REAL, u, COUNT(PROBE_X), PROBE_X, PROBE_Y,
                                     values, &error));
    steklov_mesh_destroy(mesh);
    free(u);
}

/* p = 16 resolves the function, and 1e-10 is the floor of the other shapes. */
TEST(any_number_of_blocks_meet_at_a_vertex_each_with_its_condition)
{
    double values[COUNT(PROBE_X)], exact[COUNT(PROBE_X)];
    harmonic(&(steklov_points){.count = COUNT(PROBE_X), .x = PROBE_X, .y = PROBE_Y}, exact, NULL);
    for (size_t count = 3; count <= MOST; count++) {
        solve_on_fan(count, count, 16, (steklov_node_family)(count % 2), values);
        assert_below(largest_difference(COUNT(exact), values, exact), 1e-10);
    }
}

/* With p = 6 the error is above 1e-5, so agreement to 1e-12 means the same discrete problem. The
 * first probe is left out: it is on all blocks, and their polynomials differ. */
TEST(the_orientation_of_blocks_changes_only_rounding)
{
    for (steklov_node_family nodes = STEKLOV_CHEBYSHEV; nodes <= STEKLOV_LEGENDRE; nodes++) {
        double plain[COUNT(PROBE_X)], turned[COUNT(PROBE_X)];
        solve_on_fan(5, 0, 6, nodes, plain);
        for (uint64_t seed = 1; seed <= 40; seed++) {
            solve_on_fan(5, seed, 6, nodes, turned);
            assert_below(largest_difference(COUNT(plain) - 1, plain + 1, turned + 1), 1e-12);
        }
    }
}

/* A row of three equal parallelograms, with a trapezoid at its end. */
static const steklov_blocks row = {
    .size = sizeof row,
    .vertex_count = 10,
    .x = (const double[]){0, 0.1, 0.3, 0.4, 0.6, 0.7, 0.9, 1, 1.5, 1.2},
    .y = (const double[]){0, 0.7, 0, 0.7, 0, 0.7, 0, 0.7, 0, 0.7},
    .count = 4,
    .corners = (const size_t[]){0, 2, 1, 3, 2, 4, 3, 5, 4, 6, 5, 7, 6, 8, 7, 9}};

/* One parallelogram has nine kinds of leaf, by the sides that they touch. */
TEST(equal_straight_blocks_share_their_matrices)
{
    steklov_blocks blocks = row;
    for (blocks.count = 1; blocks.count <= 4; blocks.count++) {
        steklov_mesh *mesh = mesh_of(options_of(&blocks, 4, 8));
        steklov_solver_statistics statistics;
        free(solved(mesh, LAPLACE, &(steklov_function){.callback = harmonic}, &statistics));
        assert_int_equal(statistics.leaf_classes, blocks.count < 4 ? 9 : 6 + 16);
        steklov_mesh_destroy(mesh);
    }
}

/* 7 x - y is the same along the first seams. k is 1 before the second one, and 100 beyond it. */
static int layer(const steklov_points *at, double *values, void *is_solution)
{
    for (size_t i = 0; i < at->count; i++) {
        const double across = 7 * at->x[i] - at->y[i] - 4.2, k = across > 0 ? 100 : 1;
        values[i] = is_solution ? across / k + at->x[i] + 7 * at->y[i] : k;
    }
    return 0;
}

/* The solution is linear in each layer, so only rounding is left, times the contrast. */
TEST(the_physical_flux_is_continuous_between_materials)
{
    steklov_mesh *mesh = mesh_of(options_of(&row, 2, 6));
    const steklov_function k = {.callback = layer}, exact = {.callback = layer, .user = mesh};
    double *u = solved(mesh, (steklov_operator_options){.c11 = k, .c22 = k, .conductivity = {k, k}},
                       &exact, NULL);
    double *expected = new_array(steklov_mesh_node_count(mesh));
    assert_ok(steklov_field_sample(mesh, STEKLOV_REAL, &exact, 0, expected, &error));
    assert_below(largest_difference(steklov_mesh_node_count(mesh), u, expected), 1e-11);
    steklov_mesh_destroy(mesh);
    free(expected), free(u);
}

/* p = 16 resolves the function to rounding. */
TEST(a_field_moves_to_other_leaves)
{
    fan f;
    make_fan(&f, 5, 3);
    steklov_mesh_options options = options_of(&f.blocks, 1, 16);
    steklov_mesh *mesh = mesh_of(options);
    options = options_of(&f.blocks, 3, 5);
    options.refined = &(steklov_refinement){0, 0, 2};
    options.refined_count = 1;
    steklov_mesh *other = mesh_of(options);
    const size_t nodes = steklov_mesh_node_count(other);
    const steklov_function exact = {.callback = harmonic};
    double *u = new_array(steklov_mesh_node_count(mesh)), *both = new_array(2 * nodes);
    assert_ok(steklov_field_sample(mesh, STEKLOV_REAL, &exact, 0, u, &error));
    assert_ok(steklov_field_sample(other, STEKLOV_REAL, &exact, 0, both + nodes, &error));
    assert_ok(steklov_field_transfer(mesh, STEKLOV_REAL, u, other, both, &error));
    assert_below(largest_difference(nodes, both, both + nodes), 1e-11);
    steklov_mesh_destroy(other), steklov_mesh_destroy(mesh);
    free(both), free(u);
}

/* The leaves there are 3e-10 wide, so a position in them has six digits. */
TEST(a_probe_finds_the_vertex_of_deep_refinement)
{
    steklov_mesh_options options = options_of(&row, 1, 10);
    options.refined = &(steklov_refinement){1.2, 0.7, 30};
    options.refined_count = 1;
    steklov_mesh *mesh = mesh_of(options);
    double *u = new_array(steklov_mesh_node_count(mesh)), value = 0;
    assert_ok(steklov_field_sample(mesh, STEKLOV_REAL, &(steklov_function){.callback = harmonic}, 0,
                                   u, &error));
    assert_ok(steklov_field_evaluate(mesh, STEKLOV_REAL, u, 1, &options.refined->x,
                                     &options.refined->y, &value, &error));
    assert_near(value, exp(1.2) * sin(0.7), 1e-12);
    steklov_mesh_destroy(mesh);
    free(u);
}

/* The first block of the row, with its right edge bent, which its neighbour's is not. */
static int bent_seam(size_t block, const steklov_points *at, double *x, double *y, void *user)
{
    (void)block, (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double r = (1 + at->x[i]) / 2, s = (1 + at->y[i]) / 2;
        x[i] = 0.3 * r + 0.1 * s + 0.1 * r * s * (1 - s);
        y[i] = 0.7 * s;
    }
    return 0;
}

static void assert_refused(steklov_blocks blocks, const char *words)
{
    const steklov_mesh_options options = options_of(&blocks, 1, 6);
    steklov_mesh *mesh = NULL;
    assert_fails(steklov_mesh_create(&options, &mesh, &error), STEKLOV_BAD_INPUT, words);
}

/* The row's vertices, with other blocks. */
static steklov_blocks with_corners(size_t count, const size_t *corners)
{
    return (steklov_blocks){sizeof row, row.vertex_count, row.x, row.y, count, corners};
}

TEST(blocks_that_are_no_mesh_are_refused)
{
    assert_refused(with_corners(0, row.corners), "no blocks");
    assert_refused(with_corners(1, (size_t[]){0, 2, 1, 10}), "has the vertex 10, but there are 10");
    assert_refused(with_corners(1, (size_t[]){0, 2, 1, 1}), "the vertex 1 twice");
    assert_refused(with_corners(1, (size_t[]){0, 2, 3, 1}), "folds");
    assert_refused(with_corners(3, (size_t[]){0, 2, 1, 3, 2, 4, 3, 5, 2, 6, 3, 7}), "three blocks");
    assert_refused(with_corners(2, (size_t[]){2, 4, 3, 5, 2, 6, 3, 7}),
                   "on the same side of their edge");
    steklov_blocks blocks = row;
    blocks.curved = (const int[]){1, 0, 0, 0};
    assert_refused(blocks, "has no map");
    blocks.map = bent_seam;
    assert_refused(blocks, "does not conform near (0.3");

    steklov_mesh_options options = options_of(&row, 1, 6);
    steklov_mesh *mesh = NULL;
    options.refined = &(steklov_refinement){0, 0.7, 1};
    options.refined_count = 1;
    assert_cause(steklov_mesh_create(&options, &mesh, &error), STEKLOV_CAUSE_MESH);
    options.x.periodic = 1;
    assert_fails(steklov_mesh_create(&options, &mesh, &error), STEKLOV_BAD_INPUT, "periodic");
}

TEST(a_schrodinger_equation_that_could_grow_is_refused)
{
    for (int k = 0; k < 3; k++) {
        problem p = shaped(TRIANGLE, 6, k ? STEKLOV_LEGENDRE : STEKLOV_CHEBYSHEV);
        p.scalar = STEKLOV_COMPLEX;
        p.kappa = I;
        p.family = k == 1 ? SEPARABLE : LAPLACIAN;
        p.c12 = k == 2 ? 0.5 : 0;
        mix_conditions(&p);
        open_problem(&p);
        const steklov_stepper_options options = {
            .size = sizeof options, .equations = &p.equation, .dt = 0.1};
        steklov_stepper *stepper = NULL;
        assert_cause(steklov_stepper_create(&options, &stepper, &error),
                     STEKLOV_CAUSE_GROWING_MODES);
        close_problem(&p);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_blocks_meet_at_a_vertex_each_with_its_condition),
        cmocka_unit_test(the_orientation_of_blocks_changes_only_rounding),
        cmocka_unit_test(equal_straight_blocks_share_their_matrices),
        cmocka_unit_test(the_physical_flux_is_continuous_between_materials),
        cmocka_unit_test(a_field_moves_to_other_leaves),
        cmocka_unit_test(a_probe_finds_the_vertex_of_deep_refinement),
        cmocka_unit_test(blocks_that_are_no_mesh_are_refused),
        cmocka_unit_test(a_schrodinger_equation_that_could_grow_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
