/* The library under what its platform may do to it. Each case runs in a process of its own, whose
 * environment lib/tests/CMakeLists.txt sets. A hang fails by the test's time limit. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "algebra/dense.h"
#include "algebra/kernels.h"
#include "shapes.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* This takes the place of algebra/kernels.c. The portable kernels leave all but the smallest
 * products to the BLAS, so these cases call it on any processor. */
const kernel_set *sk_kernels(void)
{
    return &sk_kernels_portable;
}

/* Each leaf is dense and its own, so that threads call the BLAS side by side. */
static problem dense_problem(int leaves, int p)
{
    return (problem){.grid = {.x = {0, 1, leaves}, .y = {0, 1, leaves}, .p = p}, .family = GENERAL};
}

/* A solve with that many threads; the caller frees it. */
static double *solved_with(const problem *p, int threads)
{
    steklov_set_threads(threads);
    double *rhs = random_array(p->length, 5), *u = solve_for(p, false, 1, rhs, NULL);
    free(rhs);
    return u;
}

static void assert_same_bits(problem p, int threads, int rounds)
{
    open_problem(&p);
    double *expected = solved_with(&p, 1);
    for (int round = 0; round < rounds; round++) {
        double *u = solved_with(&p, threads);
        assert_below(largest_difference(p.length, u, expected), 0);
        free(u);
    }
    free(expected);
    close_problem(&p);
}

/* Unguarded, OpenBLAS's serial build spoils from a seventh to nine tenths of such rounds. */
TEST(threads_factor_to_the_bits_of_one)
{
    assert_same_bits(dense_problem(16, 8), 2, 40);
}

/* This mesh is too small for a team, and its leaves large enough for the BLAS to start its own. */
TEST(a_small_mesh_has_the_same_bits_on_any_threads)
{
    assert_same_bits(dense_problem(2, 22), 2, 1);
}

/* The library's calls of dgemm come here. While `lingering`, each thread's first is slow, so that
 * all who may are inside at once. */
static atomic_int callers_inside, most_callers;
static bool lingering;

typedef void gemm_routine(void *, void *, void *, void *, void *, void *, void *, void *, void *,
                          void *, void *, void *, void *, size_t, size_t);
gemm_routine dgemm_;

void dgemm_(void *op_a, void *op_b, void *m, void *n, void *k, void *alpha, void *a, void *a_step,
            void *b, void *b_step, void *beta, void *c, void *c_step, size_t a_chars,
            size_t b_chars)
{
    static _Thread_local gemm_routine *system_dgemm;
    static _Thread_local int calls;
    if (!system_dgemm)
        *(void **)&system_dgemm = dlsym(RTLD_NEXT, "dgemm_");
    const int inside = ++callers_inside;
    if (inside > most_callers)
        most_callers = inside;
    if (calls++ == 0 && lingering)
        nanosleep(&(struct timespec){.tv_nsec = 400000000}, NULL);
    system_dgemm(op_a, op_b, m, n, k, alpha, a, a_step, b, b_step, beta, c, c_step, a_chars,
                 b_chars);
    callers_inside--;
}

static void *multiply_once(void *unused)
{
    enum { N = 16 };
    double factor[N * N] = {0}, product[N * N];
    const dense_matrix a = {1, N, N, factor};
    sk_gemm(1, a, a, 0, (dense_matrix){1, N, N, product});
    return unused;
}

/* First a team, whose threads each need the 2000 nodes of 20 leaves. It may shrink on few cores, so
 * then as many threads of the caller's own. */
TEST(no_more_threads_call_than_openblas_serves)
{
    const char *limit = strstr(steklov_blas(), "MAX_THREADS=");
    const int served = limit ? (int)strtol(strchr(limit, '=') + 1, NULL, 10) : 1;
    const int threads = served + 16;
    problem p = dense_problem((int)sqrt(20.0 * threads) + 1, 12);
    open_problem(&p);
    lingering = true;
    free(solved_with(&p, threads));
    pthread_t *callers = calloc((size_t)threads, sizeof *callers);
    for (int k = 0; k < threads; k++)
        assert_true(callers && pthread_create(&callers[k], NULL, multiply_once, NULL) == 0);
    for (int k = 0; k < threads; k++)
        assert_true(callers && pthread_join(callers[k], NULL) == 0);
    free(callers);
    assert_between(most_callers, 1, served);
    close_problem(&p);
}

typedef struct {
    const problem *p;
    const double *rhs, *expected;
    bool agrees;
} caller;

static void *factor_repeatedly(void *context)
{
    caller *c = context;
    double *u = new_array(c->p->length);
    c->agrees = true;
    for (int round = 0; round < 20; round++) {
        steklov_solver *solver = NULL;
        c->agrees &= !steklov_solver_create(c->p->op, NULL, &solver, NULL) &&
                     !steklov_solver_solve(solver, 1, c->rhs, u, NULL, NULL) &&
                     largest_difference(c->p->length, u, c->expected) == 0;
        steklov_solver_destroy(solver);
    }
    free(u);
    return NULL;
}

TEST(two_callers_factor_at_once)
{
    problem p = dense_problem(16, 8);
    open_problem(&p);
    double *expected = solved_with(&p, 1), *rhs = random_array(p.length, 5);
    caller callers[2] = {{&p, rhs, expected}, {&p, rhs, expected}};
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, factor_repeatedly, &callers[1]), 0);
    factor_repeatedly(&callers[0]);
    assert_true(pthread_join(other, NULL) == 0 && callers[0].agrees && callers[1].agrees);
    free(expected), free(rhs);
    close_problem(&p);
}

TEST(the_child_of_a_fork_solves)
{
    problem p = dense_problem(16, 8);
    open_problem(&p);
    double *expected = solved_with(&p, 2);
    const pid_t child = fork();
    if (child == 0) {
        alarm(30);
        _exit(largest_difference(p.length, solved_with(&p, 2), expected) != 0);
    }
    int status = -1;
    assert_true(waitpid(child, &status, 0) == child && status == 0);
    free(expected);
    close_problem(&p);
}

/* With OMP_THREAD_LIMIT=1, or a stack that is too small, or too large to be had. */
TEST(one_thread_serves_where_no_other_can)
{
    assert_int_equal(steklov_set_threads(2), 1);
    assert_same_bits(dense_problem(16, 8), 2, 1);
}

/* A map, a drift and a gradient make the deepest calls, and separable leaves call dgeev. */
static void *use_everything(void *largest_error)
{
    problem mapped = shaped(SECTOR, 16, STEKLOV_LEGENDRE), plain = dense_problem(6, 16);
    mapped.grid.x.leaves = mapped.grid.y.leaves = 5;
    mapped.family = MAGNETIC;
    mapped.scalar = STEKLOV_COMPLEX;
    plain.family = POTENTIAL;
    steklov_set_threads(2);
    double error =
        evolved_error(mapped, (steklov_stepper_options){.dt = 0.1, .concurrent = 1}, 0.1);
    error = fmax(error, fmax(steady_error(plain), steady_error(dense_problem(6, 16))));
    open_problem(&mapped);
    double *u = new_array(mapped.length), *out = new_array(mapped.length);
    if (steklov_field_derivative(mapped.mesh, mapped.scalar, u, STEKLOV_X, out, NULL) ||
        steklov_field_evaluate(mapped.mesh, mapped.scalar, u, 1, &(double){1}, &(double){1}, out,
                               NULL))
        error = INFINITY;
    free(u), free(out);
    close_problem(&mapped);
    *(double *)largest_error = error;
    return NULL;
}

/* With OMP_STACKSIZE=128K for the other thread. The solutions stand still, so 1e-9 is rounding. */
TEST(a_stack_of_128_kb_is_enough)
{
    pthread_attr_t small;
    pthread_t thread;
    double largest_error = INFINITY;
    assert_true(!pthread_attr_init(&small) && !pthread_attr_setstacksize(&small, 128 << 10));
    assert_true(!pthread_create(&thread, &small, use_everything, &largest_error) &&
                !pthread_join(thread, NULL));
    assert_below(largest_error, 1e-9);
}

/* Leaves the process this many megabytes of address space beyond what it has. */
static void limit_address_space(rlim_t megabytes)
{
    char line[128] = "";
    FILE *statm = fopen("/proc/self/statm", "r");
    assert_true(statm && fgets(line, sizeof line, statm) && fclose(statm) == 0);
    struct rlimit limit;
    assert_int_equal(getrlimit(RLIMIT_AS, &limit), 0);
    limit.rlim_cur = strtoul(line, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + (megabytes << 20U);
    assert_int_equal(setrlimit(RLIMIT_AS, &limit), 0);
}

/* OpenBLAS needs 128 MB for each thread that calls it. */
TEST(a_limit_on_the_address_space_never_hangs)
{
    problem p = dense_problem(16, 8);
    open_problem(&p);
    steklov_solver *solver = NULL;
    limit_address_space(100);
    assert_fails(steklov_solver_create(p.op, NULL, &solver, &error), STEKLOV_NO_MEMORY, "ulimit");
    close_problem(&p);
    limit_address_space(250);
    assert_same_bits(dense_problem(16, 8), 2, 3);
}

/* With such a library loaded in place of the one that was linked. */
TEST(a_blas_with_long_integers_is_refused)
{
    problem p = dense_problem(2, 8);
    open_problem(&p);
    steklov_solver *solver = NULL;
    assert_cause(steklov_solver_create(p.op, NULL, &solver, &error), STEKLOV_CAUSE_BLAS);
    close_problem(&p);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_factor_to_the_bits_of_one),
        cmocka_unit_test(a_small_mesh_has_the_same_bits_on_any_threads),
        cmocka_unit_test(no_more_threads_call_than_openblas_serves),
        cmocka_unit_test(two_callers_factor_at_once),
        cmocka_unit_test(the_child_of_a_fork_solves),
        cmocka_unit_test(one_thread_serves_where_no_other_can),
        cmocka_unit_test(a_stack_of_128_kb_is_enough),
        cmocka_unit_test(a_limit_on_the_address_space_never_hangs),
        cmocka_unit_test(a_blas_with_long_integers_is_refused)};
    for (size_t k = 0; k < COUNT(tests); k++)
        if (argc == 2 && strcmp(argv[1], tests[k].name) == 0)
            return _cmocka_run_group_tests("platform", &tests[k], 1, NULL, NULL);
    fputs("Usage: test_platform CASE\n", stderr);
    return 2;
}
