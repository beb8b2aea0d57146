/* The linker sends calloc and free here, where they can fail on cue, or end at a page that faults.
 */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "base/base.h"
#include "flows.h"
#include "shapes.h"

#include <sys/mman.h>
#include <unistd.h>

void *system_calloc(size_t count, size_t size) __asm__("__real_calloc");
void system_free(void *memory) __asm__("__real_free");
void *watched_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void watched_free(void *memory) __asm__("__wrap_free");
void zgemv_(const char *, const int *, const int *, const double *, const double *, const int *,
            const double *, const int *, const double *, double *, const int *, size_t);

static long live, until_failure;
static bool guarded, failed;

/* Guarded blocks are few and small, and are left to the end of the test. */
static void *before_guard_page(size_t bytes)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), rounded = (bytes + 7) / 8 * 8;
    const size_t length = (rounded + page - 1) / page * page;
    char *start =
        mmap(NULL, length + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED || mprotect(start + length, page, PROT_NONE) != 0)
        abort();
    return start + length - rounded;
}

void *watched_calloc(size_t count, size_t size)
{
    if (until_failure > 0 && --until_failure == 0) {
        failed = true;
        return NULL;
    }
    live++;
    return guarded ? before_guard_page(count * size) : system_calloc(count, size);
}

void watched_free(void *memory)
{
    live -= memory != NULL;
    if (!guarded)
        system_free(memory);
}

/* Fails the call's first allocation, then its second, and so on until it gets through. */
#define each_allocation_fails(call, leaves_nothing)                                                \
    for (long turn = 1, before = live;; turn++) {                                                  \
        steklov_error error = {{0}};                                                               \
        failed = false;                                                                            \
        until_failure = turn;                                                                      \
        const steklov_status status = (call);                                                      \
        until_failure = 0;                                                                         \
        check_status(status, failed ? STEKLOV_NO_MEMORY : STEKLOV_OK, &error, "out of memory",     \
                     __FILE__, __LINE__);                                                          \
        assert_true(failed || turn > 1);                                                           \
        if (!failed)                                                                               \
            break;                                                                                 \
        assert_true(!(leaves_nothing) || live == before);                                          \
    }

static void fail_steady_calls(problem *p, const double *rhs, double *u)
{
    steklov_mesh *mesh = NULL;
    steklov_operator *op = NULL;
    steklov_solver *solver = NULL;
    const steklov_operator_options terms = {
        .size = sizeof terms, .c11.real = 1, .c22.real = 1, .c.real = -1};
    double *grid = new_array(3 * steklov_mesh_leaf_count(p->mesh));
    each_allocation_fails(steklov_mesh_create(&p->grid, &mesh, &error), true);
    each_allocation_fails(steklov_operator_create(mesh, &terms, &op, &error), true);
    each_allocation_fails(steklov_operator_apply(p->op, rhs, u, &error), true);
    each_allocation_fails(
        steklov_field_resample(mesh, STEKLOV_REAL, u, 1, &(double){0}, grid, grid, grid, &error),
        true);
    const double *x = steklov_mesh_x(mesh), *y = steklov_mesh_y(mesh);
    each_allocation_fails(steklov_field_evaluate(mesh, STEKLOV_REAL, rhs, 1, x, y, u, &error),
                          true);
    each_allocation_fails(steklov_field_transfer(mesh, STEKLOV_REAL, rhs, p->mesh, u, &error),
                          true);
    each_allocation_fails(steklov_field_integral(mesh, STEKLOV_REAL, rhs, u, &error), true);
    each_allocation_fails(steklov_field_derivative(mesh, STEKLOV_REAL, rhs, STEKLOV_X, u, &error),
                          true);
    each_allocation_fails(steklov_solver_create(p->op, NULL, &solver, &error), true);
    each_allocation_fails(steklov_solver_solve(solver, 1, rhs, u, NULL, &error), true);
    steklov_solver_destroy(solver);
    steklov_operator_destroy(op);
    steklov_mesh_destroy(mesh);
    free(grid);
}

static void fail_stepping_calls(problem *p, bool iterated, steklov_method method, double *u)
{
    const steklov_stepper_options options = {.size = sizeof options,
                                             .equations = &p->equation,
                                             .h = advection,
                                             .h_user = &(size_t){1},
                                             .iterated = iterated,
                                             .order = 3,
                                             .method = method,
                                             .stages = method == STEKLOV_ARK ? 0 : 2,
                                             .tolerance = 1e-2};
    steklov_stepper *stepper = NULL, *undisturbed = NULL;
    double *expected = new_array(p->length);
    assert_ok(steklov_stepper_create(&options, &undisturbed, &error));
    assert_ok(steklov_stepper_advance(undisturbed, 0, expected, &error));
    each_allocation_fails(steklov_stepper_create(&options, &stepper, &error), true);
    each_allocation_fails(steklov_stepper_restart(stepper, 0, expected, &error), true);
    each_allocation_fails(steklov_stepper_advance(stepper, 0.03, u, &error), false);
    assert_ok(steklov_stepper_advance(undisturbed, 0.03, expected, &error));
    assert_below(largest_difference(p->length, u, expected), 1e-13); /* the restart's rounding */
    steklov_stepper_destroy(undisturbed);
    steklov_stepper_destroy(stepper);
    free(expected);
}

TEST(any_allocation_may_fail_without_a_leak_or_a_broken_handle)
{
    const shape kinds[] = {HOLE, WARPED, TRIANGLE};
    for (size_t k = 0; k < COUNT(kinds); k++) {
        const long before = live;
        problem p = shaped(kinds[k], 6, k ? STEKLOV_LEGENDRE : STEKLOV_CHEBYSHEV);
        p.family = POTENTIAL;
        open_problem(&p);
        double *rhs = random_array(p.length, 1), *u = new_array(p.length);
        double *expected = solve_for(&p, false, 1, rhs, NULL);
        fail_steady_calls(&p, rhs, u);
        assert_memory_equal(u, expected, p.length * sizeof *u);
        fail_stepping_calls(&p, k > 0, STEKLOV_ARK, u);
        if (kinds[k] == HOLE)
            fail_stepping_calls(&p, true, STEKLOV_RADAU, u);
        free(expected), free(u), free(rhs);
        close_problem(&p);
        assert_int_equal(live, before);
    }
}

TEST(sizes_that_overflow_are_refused)
{
    memory_pool pool = {0};
    assert_null(sk_allocate(&pool, SIZE_MAX / 8 + 2, 8));
    assert_null(sk_doubles(&pool, 1)); /* the failure sticks */
    problem p = shaped(HOLE, 5, STEKLOV_CHEBYSHEV);
    open_problem(&p);
    steklov_solver *solver = NULL;
    steklov_stepper *stepper = NULL;
    double *u = new_array(p.length);
    const steklov_stepper_options many = {
        .size = sizeof many, .equations = &p.equation, .equation_count = SIZE_MAX / 4, .dt = 1};
    assert_ok(steklov_solver_create(p.op, NULL, &solver, &error));
    assert_fails(steklov_solver_solve(solver, SIZE_MAX / 2, u, u, NULL, &error), STEKLOV_BAD_INPUT,
                 "more than memory");
    assert_fails(steklov_stepper_create(&many, &stepper, &error), STEKLOV_NO_MEMORY,
                 "out of memory");
    steklov_solver_destroy(solver);
    free(u);
    close_problem(&p);
}

/* OpenBLAS before 0.3.24 reads one element past x in zgemv. Sanitizers do not see that; a guard
 * does. The vectors end at every offset within a cache line, so one of them has only the spare
 * bytes left. */
TEST(complex_buffers_survive_the_over_read_of_zgemv)
{
    guarded = true;
    for (int n = 1; n <= 32; n++)
        for (int rows = 1; rows <= 8; rows++) {
            memory_pool pool = {0};
            const size_t length = 2 * (size_t)n;
            double *a = sk_doubles(&pool, 8 * length), *x = sk_doubles(&pool, length + 1) + 1,
                   y[16];
            a[0] = x[0] = 3;
            zgemv_("N", &rows, &n, (double[]){1, 0}, a, &rows, x, &(int){1}, (double[]){0, 0}, y,
                   &(int){1}, 1);
            assert_near(y[0], 9, 0);
        }
    for (int p = 4; p <= 11; p++) {
        problem complex_problem = shaped(HANGING, p, STEKLOV_CHEBYSHEV);
        complex_problem.scalar = STEKLOV_COMPLEX;
        complex_problem.family = p % 2 ? GENERAL : POTENTIAL;
        assert_below(steady_error(complex_problem),
                     0.1); /* the error of p = 4; a fault ends the test */
    }
    guarded = false;
}

int main(void)
{
    steklov_set_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_allocation_may_fail_without_a_leak_or_a_broken_handle),
        cmocka_unit_test(sizes_that_overflow_are_refused),
        cmocka_unit_test(complex_buffers_survive_the_over_read_of_zgemv)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
