/* The elliptic solver, against LAPACK on the assembled system and against exact solutions. */
#include "assembled.h"
#include "base/crowding.h"
#include "mesh/mesh.h"
#include "shapes.h"
#include "solver/solver.h"

/* Two stable solves of one system differ by its condition number, up to 1e5 here, times 1e-16. */
static const double AGREEMENT = 1e-11;

/* The solver takes the right-hand side on a hanging face as zero. */
static void clear_hanging_rows(const problem *p, double *rhs)
{
    for (size_t face = 0; face < p->mesh->face_count; face++)
        if (p->mesh->faces[face].kind == FACE_HANGING)
            memset(rhs + p->reals * sk_face_start(p->mesh, face), 0,
                   p->reals * p->mesh->face_nodes * sizeof *rhs);
}

static void check_against_lapack(problem p)
{
    open_problem(&p);
    double *rhs = random_array(p.length, p.length), *u = solve_for(&p, false, 1, rhs, NULL);
    const assembled a = assemble(&p);
    clear_hanging_rows(&p, rhs);
    double complex *expected = new_complex_array(p.nodes);
    for (size_t i = 0; i < p.nodes; i++)
        expected[i] = get_value(p.reals, rhs, i);
    solve_assembled(&a, 0, 1, 1, expected);
    const double size = largest_difference(p.length, u, NULL);
    for (size_t i = 0; i < p.nodes; i++)
        assert_below(cabs(get_value(p.reals, u, i) - expected[i]), AGREEMENT * size);

    double *rows = new_array(p.length);
    assert_ok(steklov_operator_apply(p.op, u, rows, &error));
    assert_below(largest_difference(p.length, rows, rhs), 10 * AGREEMENT * size); /* rows ~ 1e3 u */
    free(rows), free(expected), free(a.entries), free(u), free(rhs);
    close_problem(&p);
}

/* Choice 0 to 8 is a pair of conditions, and 9 is periodic. */
static void set_conditions(problem *p, size_t direction, int choice)
{
    (direction ? &p->grid.y : &p->grid.x)->periodic = choice == 9;
    p->condition[2 * direction] = (steklov_condition)(choice % 3);
    p->condition[2 * direction + 1] = (steklov_condition)(choice / 3 % 3);
}

TEST(every_mix_of_conditions_agrees_with_a_dense_solve)
{
    const coefficient_family families[] = {CONSTANT, SEPARABLE, GENERAL};
    for (int mix = 0; mix < 100; mix++)
        for (int variant = 0; variant < 6; variant++) {
            problem p = {.grid = {.x = {0, 1.5, 1 + (mix + variant) % 3},
                                  .y = {-1, 0.2, 1 + (mix / 3 + variant / 3) % 3},
                                  .p = 5 + mix % 2},
                         .scalar = (steklov_scalar)(variant % 2),
                         .family = families[variant % 3]};
            set_conditions(&p, 0, mix % 10);
            set_conditions(&p, 1, mix / 10);
            check_against_lapack(p);
        }
}

TEST(one_dimension_agrees_with_a_dense_solve)
{
    for (int choice = 0; choice < 10; choice++)
        for (int leaves = 1; leaves <= 7; leaves++) {
            problem p = {.grid = {.x = {-1, 2, leaves}, .p = 3 + leaves},
                         .scalar = (steklov_scalar)(leaves % 2),
                         .family = choice % 2 ? GENERAL : CONSTANT};
            set_conditions(&p, 0, choice);
            check_against_lapack(p);
        }
}

TEST(every_shape_agrees_with_a_dense_solve)
{
    for (int k = 0; k < 8 * SHAPES; k++) {
        problem p = shaped((shape)(k / 8), 6, (steklov_node_family)(k % 2));
        p.scalar = (steklov_scalar)(k / 2 % 2);
        p.family = k / 4 % 2 ? GENERAL : LAPLACIAN;
        mix_conditions(&p);
        check_against_lapack(p);
    }
}

/* The solution is entire, so from p = 16 on only rounding is left: 1e-16 (p^2 leaves)^2 at most. */
/* Such leaves are assembled two columns at a time, and an odd p leaves one over. */
TEST(a_real_operator_in_a_complex_problem_agrees_with_a_dense_solve)
{
    for (int p = 5; p <= 8; p++) {
        problem mapped = shaped(WARPED, p, (steklov_node_family)(p / 7));
        mapped.scalar = STEKLOV_COMPLEX;
        mapped.family = POTENTIAL;
        check_against_lapack(mapped);
    }
}

TEST(any_number_of_leaves_and_any_p_meet_the_exact_solution)
{
    const int shapes[][3] = {{1, 1, 24},   {1, 5, 20}, {7, 3, 16},
                             {13, 11, 16}, {2, 2, 32}, {1, 2, 40}};
    for (size_t k = 0; k < 4 * COUNT(shapes); k++) {
        const int *shape = shapes[k / 4];
        const problem p = {.grid = {.x = {-1, 1, shape[0]}, .y = {0, 0.7, shape[1]}, .p = shape[2]},
                           .scalar = (steklov_scalar)(k % 2),
                           .family = k / 2 % 2 && shape[2] < 40 ? GENERAL : SEPARABLE,
                           .condition = {STEKLOV_NEUMANN, STEKLOV_DIRICHLET, STEKLOV_ROBIN}};
        assert_below(steady_error(p), 1e-10);
    }
    assert_below(steady_error((problem){.grid = {.x = {0, 2, 3}, .p = 64}, .family = GENERAL}),
                 1e-10);
}

TEST(periodic_sides_meet_the_exact_solution)
{
    const problem p = {.grid = {.x = {0, M_PI, 3, .periodic = 1}, .y = {0, 1, 2}, .p = 20},
                       .family = GENERAL,
                       .k = {2 * I, 0.5},
                       .condition = {[STEKLOV_TOP] = STEKLOV_NEUMANN}};
    assert_below(steady_error(p), 1e-10); /* rounding, as above */
}

static steklov_solver_statistics compare_with_dense_path(problem p)
{
    enum { LOADS = 11 }; /* more than share one pass */
    steklov_solver_statistics fast, dense;
    open_problem(&p);
    double *all_rhs = random_array(LOADS * p.length, 5);
    double *u = solve_for(&p, false, LOADS, all_rhs, &fast);
    double *oracle = solve_for(&p, true, LOADS, all_rhs, &dense);
    assert_below(largest_difference(LOADS * p.length, u, oracle),
                 AGREEMENT * largest_difference(LOADS * p.length, oracle, NULL));
    assert_int_equal(dense.leaf_classes, steklov_mesh_leaf_count(p.mesh));
    assert_int_equal(dense.merge_classes, steklov_mesh_leaf_count(p.mesh) - 1);
    assert_int_equal(dense.separable_classes, 0);
    assert_true(fast.peak_bytes >= fast.bytes && dense.peak_bytes > dense.bytes);
    free(oracle), free(u), free(all_rhs);
    close_problem(&p);
    return fast;
}

TEST(structure_is_found_and_the_fast_paths_agree_with_the_dense_one)
{
    for (steklov_scalar scalar = STEKLOV_REAL; scalar <= STEKLOV_COMPLEX; scalar++) {
        problem p = {.grid = {.x = {-1, 1, 12}, .y = {0, 1, 10}, .p = 9}, .scalar = scalar};
        p.family = CONSTANT;
        steklov_solver_statistics found = compare_with_dense_path(p);
        assert_int_equal(found.leaf_classes, 1);
        assert_int_equal(found.separable_classes, 1);
        assert_in_range(found.merge_classes, 1, 119 / 2);
        p.family = SEPARABLE;
        found = compare_with_dense_path(p);
        assert_int_equal(found.leaf_classes, 120);
        assert_int_equal(found.separable_classes, 120);
        p.family = POTENTIAL;
        assert_int_equal(compare_with_dense_path(p).separable_classes, 120);
        p.family = GENERAL;
        found = compare_with_dense_path(p);
        assert_int_equal(found.leaf_classes, 120);
        assert_int_equal(found.separable_classes, 0);
    }
}

/* The largest difference, relative to the solution, that the sweeps in single precision make. Sets
 * bit s of *counts for each leaf that takes s sweeps. */
static double effect_of_singles(problem p, double size, uint64_t *counts)
{
    open_problem(&p);
    steklov_solver *solver = NULL;
    double *rhs = random_array(p.length, 3), *u = new_array(p.length), *v = new_array(p.length);
    for (size_t i = 0; i < p.length; i++)
        rhs[i] *= size;
    assert_ok(steklov_solver_create(p.op, NULL, &solver, &error));
    assert_ok(steklov_solver_solve(solver, 1, rhs, u, NULL, &error));
    for (size_t c = 0; c < solver->classes.leaves.count; c++) {
        separable_leaf *leaf = &solver->leaves[c].separable;
        if (solver->leaves[c].kind == LEAF_SEPARABLE)
            *counts |= (uint64_t)1 << leaf->sweeps;
        leaf->largest_reciprocal = 0; /* which rules them out */
    }
    assert_ok(steklov_solver_solve(solver, 1, rhs, v, NULL, &error));
    const double effect =
        largest_difference(p.length, u, v) / largest_difference(p.length, v, NULL);
    steklov_solver_destroy(solver);
    free(rhs), free(u), free(v);
    close_problem(&p);
    return effect;
}

/* The sizes reach beyond the range of floats, and beyond that of their squares in doubles. */
TEST(sweeps_in_single_precision_keep_all_digits_at_any_size)
{
    const double sizes[] = {1, 1e-60, 1e60, 1e-200, 1e200};
    const int orders[] = {10, 13, 16, 27};
    uint64_t counts = 0;
    for (size_t k = 0; k < COUNT(sizes); k++)
        for (size_t n = 0; n < COUNT(orders); n++)
            for (int length = 1; length <= 16; length *= 2) {
                const problem p = {
                    .grid = {.x = {0, length / 4.0, 2}, .y = {0, length / 8.0, 2}, .p = orders[n]},
                    .scalar = STEKLOV_COMPLEX,
                    .family = POTENTIAL};
                assert_below(effect_of_singles(p, sizes[k], &counts), 1e-14);
            }
    assert_true((counts & 0x3c) == 0x3c && counts >> 8U); /* 2 to 5 sweeps, and more than 7 */
}

/* The sweeps for c would need too many rounds on leaves this large. */
TEST(a_rough_potential_falls_back_to_dense_leaves)
{
    const problem p = {.grid = {.x = {0, 3, 2}, .y = {0, 2, 2}, .p = 8}, .family = POTENTIAL};
    assert_int_equal(compare_with_dense_path(p).separable_classes, 0);
}

/* With 8 leaves a side, the classes are a quarter's 15 merges, a half's and the root's. */
TEST(mirror_images_share_their_merges)
{
    for (int k = 0; k < 12; k++) {
        problem p = {
            .grid = {.x = {-1, 1, 8 - k / 4}, .y = {-0.5, 0.5, 8 - k / 4, k % 4 == 3}, .p = 7},
            .scalar = (steklov_scalar)(k % 2),
            .family = MIRRORED};
        if (k % 4 == 2)
            mix_conditions(&p);
        const size_t classes = compare_with_dense_path(p).merge_classes;
        if (k < 2)
            assert_int_equal(classes, 15 + 2);
        if (k == 2)
            assert_in_range(classes, 15 + 3, 63); /* the walls are not symmetric */
    }
}

TEST(strong_advection_falls_back_to_one_shared_dense_leaf)
{
    problem p = {.grid = {.x = {0, 300, 3}, .y = {0, 300, 3}, .p = 16}, .family = CONSTANT};
    const steklov_solver_statistics found = compare_with_dense_path(p);
    assert_int_equal(found.leaf_classes, 1);
    assert_int_equal(found.separable_classes, 0);
}

TEST(one_thread_and_two_give_the_same_bits)
{
    for (int variant = 0; variant < 4; variant++) {
        problem p = {.grid = {.x = {-1, 1, 11}, .y = {0, 1, 9, .periodic = 1}, .p = 14},
                     .scalar = (steklov_scalar)(variant % 2),
                     .family = variant / 2 ? GENERAL : CONSTANT};
        open_problem(&p);
        double *all_rhs = random_array(2 * p.length, 6), *u[2];
        for (int threads = 1; threads <= 2; threads++) {
            steklov_set_threads(threads);
            u[threads - 1] = solve_for(&p, false, 2, all_rhs, NULL);
        }
        assert_memory_equal(u[0], u[1], 2 * p.length * sizeof *all_rhs);
        free(u[0]), free(u[1]), free(all_rhs);
        close_problem(&p);
    }
}

/* The made-up time for 20,000 regions of 0.2 ms of work each. Until `crowded_until`, a region with
 * more than `free_cores` threads waits 4 ms for one of them. */
static double time_of_regions(crowding *seen, int threads, int free_cores, double crowded_until)
{
    const double work = 2e-4;
    double now = 1;
    for (int k = 0; k < 20000; k++) {
        const int team = sk_uncrowded_team(seen, threads, now);
        const double wait = team > free_cores && now - 1 < crowded_until ? 4e-3 : 0;
        const double end = now + work / team + wait;
        if (team > 1)
            sk_note_region(seen, (region_times){team, now, end, work, work / team});
        now = end;
    }
    return now - 1;
}

TEST(a_crowded_team_shrinks_and_grows_again)
{
    assert_near(time_of_regions(&(crowding){0}, 2, 2, INFINITY), 2, 1e-6);
    assert_between(time_of_regions(&(crowding){0}, 2, 1, INFINITY), 4, 4.2);
    assert_between(time_of_regions(&(crowding){0}, 16, 4, INFINITY), 1, 1.2);

    crowding seen = {0};
    assert_between(time_of_regions(&seen, 2, 1, 0.5), 2.25, 2.7);
    assert_true(sk_is_calm(&seen) && seen.pause == 0);
    sk_note_region(&seen, (region_times){2, 10, 10.02, 0, 0}); /* one passing disturbance */
    assert_false(sk_is_calm(&seen));
    assert_int_equal(sk_uncrowded_team(&seen, 2, 10.02), 2);
}

TEST(a_solve_may_overwrite_its_load_and_reuse_its_workspace)
{
    problem p = {.grid = {.x = {0, 1, 5}, .y = {0, 1, 3}, .p = 8}, .family = SEPARABLE};
    open_problem(&p);
    double *all_rhs = random_array(3 * p.length, 7),
           *together = solve_for(&p, false, 3, all_rhs, NULL);
    steklov_solver *solver = NULL;
    assert_ok(steklov_solver_create(p.op, NULL, &solver, &error));
    double *workspace =
        random_array(steklov_solver_workspace_bytes(solver, 1) / sizeof *all_rhs, 8);
    for (double *rhs = all_rhs; rhs < all_rhs + 3 * p.length; rhs += p.length)
        assert_ok(steklov_solver_solve(solver, 1, rhs, rhs, workspace, &error));
    assert_memory_equal(all_rhs, together, 3 * p.length * sizeof *all_rhs);
    steklov_solver_destroy(solver);
    free(workspace), free(together), free(all_rhs);
    close_problem(&p);
}

int main(void)
{
    steklov_set_threads(0);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mix_of_conditions_agrees_with_a_dense_solve),
        cmocka_unit_test(one_dimension_agrees_with_a_dense_solve),
        cmocka_unit_test(every_shape_agrees_with_a_dense_solve),
        cmocka_unit_test(a_real_operator_in_a_complex_problem_agrees_with_a_dense_solve),
        cmocka_unit_test(any_number_of_leaves_and_any_p_meet_the_exact_solution),
        cmocka_unit_test(periodic_sides_meet_the_exact_solution),
        cmocka_unit_test(structure_is_found_and_the_fast_paths_agree_with_the_dense_one),
        cmocka_unit_test(sweeps_in_single_precision_keep_all_digits_at_any_size),
        cmocka_unit_test(a_rough_potential_falls_back_to_dense_leaves),
        cmocka_unit_test(mirror_images_share_their_merges),
        cmocka_unit_test(strong_advection_falls_back_to_one_shared_dense_leaf),
        cmocka_unit_test(one_thread_and_two_give_the_same_bits),
        cmocka_unit_test(a_crowded_team_shrinks_and_grows_again),
        cmocka_unit_test(a_solve_may_overwrite_its_load_and_reuse_its_workspace)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
