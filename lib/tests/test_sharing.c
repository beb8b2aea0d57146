/* Threads of the application share one factorization. */
#include "problem.h"

#include <pthread.h>

enum { CALLERS = 2, ROUNDS = 30 };

typedef struct {
    const steklov_solver *solver;
    size_t length;
    const double *rhs, *expected;
    bool agrees;
} caller;

static void *solve_repeatedly(void *context)
{
    caller *c = context;
    double *u = new_array(c->length);
    void *workspace = new_array(steklov_solver_workspace_bytes(c->solver, 1) / sizeof *u);
    c->agrees = true;
    for (int round = 0; round < ROUNDS; round++)
        c->agrees &= steklov_solver_solve(c->solver, 1, c->rhs, u, round % 2 ? workspace : NULL,
                                          NULL) == STEKLOV_OK &&
                     largest_difference(c->length, u, c->expected) == 0;
    free(workspace), free(u);
    return NULL;
}

TEST(two_callers_get_the_bits_of_one)
{
    for (int k = 0; k < 2; k++) {
        problem p = {.grid = {.x = {0, 1, 9}, .y = {0, 1, 8}, .p = 12},
                     .scalar = (steklov_scalar)k,
                     .family = k ? POTENTIAL : GENERAL};
        open_problem(&p);
        double *all_rhs = random_array(CALLERS * p.length, 3),
               *expected = solve_for(&p, false, CALLERS, all_rhs, NULL);
        steklov_solver *solver = NULL;
        assert_ok(steklov_solver_create(p.op, NULL, &solver, &error));
        caller callers[CALLERS];
        pthread_t threads[CALLERS];
        for (size_t t = 0; t < CALLERS; t++) {
            callers[t] =
                (caller){solver, p.length, all_rhs + t * p.length, expected + t * p.length, false};
            assert_int_equal(pthread_create(&threads[t], NULL, solve_repeatedly, &callers[t]), 0);
        }
        for (size_t t = 0; t < CALLERS; t++)
            assert_true(pthread_join(threads[t], NULL) == 0 && callers[t].agrees);
        steklov_solver_destroy(solver);
        free(expected), free(all_rhs);
        close_problem(&p);
    }
}

/* Without steklov_set_threads, so OpenBLAS keeps its own threads: results must be right all the
 * same. */
int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(two_callers_get_the_bits_of_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
