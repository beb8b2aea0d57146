/* The pieces of adapt.h, and steps that go on from another mesh. */
#include "mesh/mesh.h"
#include "shapes.h"

#include <steklov/adapt.h>

static steklov_mesh *mesh_of(steklov_mesh_options options)
{
    steklov_mesh *mesh = NULL;
    options.size = sizeof options;
    assert_ok(steklov_mesh_create(&options, &mesh, &error));
    return mesh;
}

static steklov_mesh_options square(int p)
{
    return (steklov_mesh_options){sizeof(steklov_mesh_options),
                                  {.to = 1, .leaves = 2},
                                  {.to = 1, .leaves = 2},
                                  p,
                                  .nodes = STEKLOV_LEGENDRE};
}

/* The caller frees them. */
static steklov_region *regions_of(const steklov_mesh *mesh)
{
    steklov_region *regions = (steklov_region *)new_array(8 * mesh->leaf_count);
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        regions[leaf] = steklov_mesh_region(mesh, leaf);
    return regions;
}

/* A mesh in which a few leaves are halved along x or y at random, that many times over. */
static steklov_mesh *shuffled_mesh(steklov_mesh_options options, int rounds, uint64_t seed)
{
    options.size = sizeof options;
    steklov_mesh *mesh = mesh_of(options);
    for (int round = 0; round < rounds; round++) {
        int *halvings = (int *)new_array(mesh->leaf_count);
        for (int k = 0; k < 3; k++)
            halvings[(size_t)((1 + next_random(&seed)) * (double)mesh->leaf_count)] = 1;
        steklov_mesh *finer = NULL;
        assert_ok(steklov_mesh_adapt(mesh, &options, halvings, &finer, &error));
        steklov_mesh_destroy(mesh);
        free(halvings);
        mesh = finer;
    }
    return mesh;
}

TEST(leaves_halved_along_one_direction_keep_the_accuracy_on_every_shape)
{
    for (size_t n = 0; n < 2 * (size_t)SHAPES; n++) {
        problem p = shaped((shape)(n / 2), 14, (steklov_node_family)(n % 2));
        mix_conditions(&p);
        const double plain = steady_error(p);
        steklov_mesh *mesh = shuffled_mesh(p.grid, 3, n + 1);
        steklov_region *regions = regions_of(mesh);
        p.grid.regions = regions;
        p.grid.region_count = mesh->leaf_count;
        assert_below(steady_error(p), 10 * plain + 1e-10); /* finer leaves, or else rounding */
        steklov_mesh_destroy(mesh);
        free(regions);
    }
}

TEST(the_regions_of_a_mesh_give_its_leaves_again)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        steklov_mesh_options options = square(4);
        options.x.periodic = (int)(seed % 2);
        steklov_mesh *mesh = shuffled_mesh(options, 10, seed);
        steklov_region *regions = regions_of(mesh);
        options.regions = regions;
        options.region_count = mesh->leaf_count;
        steklov_mesh *again = mesh_of(options);
        assert_int_equal(again->leaf_count, mesh->leaf_count);
        assert_int_equal(again->nodes, mesh->nodes);
        assert_true(mesh->hanging_count > 0);
        options.conforming = 1;
        steklov_mesh *whole_rows = mesh_of(options);
        assert_int_equal(whole_rows->hanging_count, 0);
        steklov_mesh_destroy(whole_rows);
        steklov_mesh_destroy(again);
        steklov_mesh_destroy(mesh);
        free(regions);
    }
}

TEST(a_layer_takes_one_leaf_for_each_level_and_they_merge_again)
{
    steklov_mesh_options options = square(6);
    options.regions = &(steklov_region){.box = {1, 1, 0, 1}, .width = {0.5 / 1024, INFINITY}};
    options.region_count = 1;
    steklov_mesh *mesh = mesh_of(options), *coarser = NULL;
    assert_int_equal(mesh->leaf_count, 2 * (2 + 10));
    int halvings[2 * 24];
    for (size_t n = 0; n < COUNT(halvings); n++)
        halvings[n] = -10;
    assert_ok(steklov_mesh_adapt(mesh, &options, halvings, &coarser, &error));
    assert_int_equal(coarser->leaf_count, 4);
    steklov_mesh_destroy(coarser);
    steklov_mesh_destroy(mesh);
}

/* 3 T_7(x) (1 + y) + P_4(y) / 2. */
static int two_modes(const steklov_points *at, double *values, void *user)
{
    (void)user;
    for (size_t i = 0; i < at->count; i++) {
        const double y = at->y[i];
        values[i] = 3 * cos(7 * acos(at->x[i])) * (1 + y) + (35 * pow(y, 4) - 30 * y * y + 3) / 16;
    }
    return 0;
}

TEST(the_indicators_are_the_coefficients_along_each_direction)
{
    const steklov_axis one = {.from = -1, .to = 1, .leaves = 1};
    steklov_mesh *mesh =
        mesh_of((steklov_mesh_options){.x = one, .y = one, .p = 8, .nodes = STEKLOV_LEGENDRE});
    double *u = new_array(mesh->nodes);
    assert_ok(steklov_field_sample(mesh, STEKLOV_REAL, &(steklov_function){.callback = two_modes},
                                   0, u, &error));
    steklov_indicator found;
    assert_ok(steklov_field_indicators(mesh, STEKLOV_REAL, u, 0, &found, &error));
    const double outermost = 0.9324695142031521, central = 0.2386191860831969; /* zeros of P_6 */
    const double rounding = 1e-13;
    assert_near(found.tail[0], 3 * (1 + outermost), rounding);
    assert_near(found.worst[0], outermost, rounding);
    assert_near(found.central[0], 3 * (1 + central), rounding);
    assert_below(found.tail[1], rounding);
    assert_near(found.middle[1], 0.5, rounding);

    for (size_t i = 0; i < mesh->nodes; i++) /* a constant, with other values on the faces */
        u[i] = i < mesh->interior_nodes;
    assert_ok(steklov_field_indicators(mesh, STEKLOV_REAL, u, 1, &found, &error));
    assert_below(found.tail[0] + found.tail[1], rounding);
    assert_ok(steklov_field_indicators(mesh, STEKLOV_REAL, u, 0, &found, &error));
    assert_above(found.tail[0], 0.1);
    steklov_mesh_destroy(mesh);
    free(u);
}

TEST(a_remap_keeps_the_integral_of_any_field_on_every_shape)
{
    for (size_t n = 0; n < 2 * (size_t)SHAPES; n++) {
        steklov_mesh_options options = shaped((shape)(n / 2), 7, (steklov_node_family)(n % 2)).grid;
        steklov_mesh *mesh = shuffled_mesh(options, 3, n + 1);
        options.p = 6;
        steklov_mesh *other = shuffled_mesh(options, 3, n + 100);
        double *u = random_array(2 * mesh->nodes, n), *moved = new_array(2 * other->nodes);
        double before[2], after[2];
        assert_ok(steklov_field_integral(mesh, STEKLOV_COMPLEX, u, before, &error));
        assert_ok(steklov_field_transfer(mesh, STEKLOV_COMPLEX, u, other, moved, &error));
        assert_ok(steklov_field_integral(other, STEKLOV_COMPLEX, moved, after, &error));
        assert_above(largest_difference(2, before, after), 1e-5); /* so there is work to do */
        assert_ok(steklov_field_remap(mesh, STEKLOV_COMPLEX, u, other, moved, &error));
        assert_ok(steklov_field_integral(other, STEKLOV_COMPLEX, moved, after, &error));
        assert_below(largest_difference(2, before, after), 1e-13); /* rounding */
        steklov_mesh_destroy(mesh);
        steklov_mesh_destroy(other);
        free(u);
        free(moved);
    }
}

TEST(steps_go_on_from_another_mesh_and_meet_the_same_output_times)
{
    problem first = {.grid = square(14), .rate = -1}, second = first;
    second.grid.regions = &(steklov_region){.box = {0, 0.3, 0, 0.3}, .width = {0.1, 0.25}};
    second.grid.region_count = 1;
    open_problem(&first);
    open_problem(&second);
    steklov_stepper_options options = {sizeof options, &first.equation, .dt = 0.25,
                                       .tolerance = 1e-7, .method = STEKLOV_RADAU};
    steklov_stepper *stepper = NULL;
    double *u = new_array(first.length), *moved = new_array(second.length);
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, 0.3, u, &error));
    steklov_stepper_destroy(stepper);

    assert_ok(steklov_field_remap(first.mesh, STEKLOV_REAL, u, second.mesh, moved, &error));
    options.equations = &second.equation;
    options.state = moved;
    options.now = 0.3;
    options.first_step = 0.3;
    assert_ok(steklov_stepper_create(&options, &stepper, &error));
    assert_ok(steklov_stepper_advance(stepper, 1, moved, &error));
    assert_below(error_of(&second, moved, 1), options.tolerance);
    assert_int_equal(statistics_of(stepper).steps, 3); /* to 0.5, 0.75 and 1 */
    assert_int_equal(statistics_of(stepper).landings, 0);
    steklov_stepper_destroy(stepper);
    close_problem(&first);
    close_problem(&second);
    free(u);
    free(moved);
}

TEST(bad_regions_and_other_axes_are_refused)
{
    steklov_mesh_options options = square(6);
    steklov_mesh *mesh = mesh_of(options), *other = NULL;
    const steklov_region bad[] = {{1, {0, 1, 0, 1}, {1, 1}},
                                  {0, {1, 0, 0, 1}, {1, 1}},
                                  {0, {0, NAN, 0, 1}, {1, 1}},
                                  {0, {0, 1, 0, 1}, {1, 0}}};
    options.region_count = 1;
    for (size_t k = 0; k < COUNT(bad); k++) {
        options.regions = &bad[k];
        assert_fails(steklov_mesh_create(&options, &other, &error), STEKLOV_BAD_INPUT, "region 0");
    }
    assert_fails(steklov_mesh_adapt(mesh, &options, (int[8]){[3] = 31}, &other, &error),
                 STEKLOV_BAD_INPUT, "leaf 1 is to be halved 31 times");
    options = square(6);
    options.x.leaves = 3;
    other = mesh_of(options);
    double *u = new_array(mesh->nodes), *moved = new_array(other->nodes);
    assert_fails(steklov_field_remap(mesh, STEKLOV_REAL, u, other, moved, &error),
                 STEKLOV_BAD_INPUT, "the same axes");
    steklov_mesh_destroy(mesh);
    steklov_mesh_destroy(other);
    free(u);
    free(moved);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(leaves_halved_along_one_direction_keep_the_accuracy_on_every_shape),
        cmocka_unit_test(the_regions_of_a_mesh_give_its_leaves_again),
        cmocka_unit_test(a_layer_takes_one_leaf_for_each_level_and_they_merge_again),
        cmocka_unit_test(the_indicators_are_the_coefficients_along_each_direction),
        cmocka_unit_test(a_remap_keeps_the_integral_of_any_field_on_every_shape),
        cmocka_unit_test(steps_go_on_from_another_mesh_and_meet_the_same_output_times),
        cmocka_unit_test(bad_regions_and_other_axes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
