/* The rule by which runs count, and short races. No test looks at a measured time. */
#include "../entrant.h"
#include "../ladder.h"
#include "../race.h"
#include "support/table.h"
#include "support/tests/unit.h"

#include <math.h>
#include <stdlib.h>

static void a_run_counts_only_if_the_next_meets_the_target_too(void **state)
{
    (void)state;
    rung runs[] = {{"lucky", 1, 9e-7},   {"coarse", 2, 2e-6}, {"before a failure", 3, 9e-7},
                   {"failed", 0.5, NAN}, {"good", 5, 8e-7},   {"finer and faster", 4, 2e-7},
                   {"finest", 0.5, 1e-9}};
    const ladder all = {.count = COUNT(runs), .rungs = runs};
    assert_string_equal(ladder_best(&all, 1e-6)->settings, "finer and faster");
    assert_string_equal(ladder_best(&all, 1e-5)->settings, "lucky");
    assert_null(ladder_best(&all, 1e-7));
}

static data_table table_of(experiment *run, memory_pool *pool, const char *name)
{
    result_table *tables = run->results.tables;
    size_t k = 0;
    while (k + 1 < run->results.count && !same_text(tables[k].name, name))
        k++;
    data_table table;
    const char *text = results_text(&run->results, tables[k].stream);
    assert_int_equal(table_of_text(pool, name, text, &table, &run->error), STEKLOV_OK);
    return table;
}

static void short_races_have_the_expected_errors(void **state)
{
    (void)state;
    const double bounds[] = {1e-1, 1e-8, 1e-8, 3e-3, 1e-2, 1e-3,
#ifdef HAVE_FFTW
                             1e-4, 5e-3
#endif
    };
    memory_pool pool = {0};
    experiment run = {.name = "test", .results = {.name = "test"}};
    run_races(&run, RACE_FOLDER "/tests/ladders.csv", NULL);

    const data_table runs = table_of(&run, &pool, "test_race_runs.csv");
    assert_int_equal(runs.row_count, COUNT(bounds));
    for (size_t k = 0; k < COUNT(bounds); k++) {
        const double error = strtod(table_cell(&runs, k, "error"), NULL);
        assert_true(error > bounds[k] / 1000 && error < bounds[k]);
    }

    /* Only the sector's second run counts. */
    const data_table best = table_of(&run, &pool, "test_race.csv");
    assert_string_equal(words_join(&pool, &best.columns, ","),
                        "problem,target,solver,seconds,error");
    assert_int_equal(best.row_count, 1);
    assert_string_equal(table_cell(&best, 0, "error"), table_cell(&runs, 1, "error"));
    results_free(&run.results);
    pool_free(&pool);
}

#ifdef HAVE_FFTW

/* On a fixed grid, as the steps double, the changes in u(0.7, 0.4) fall by 2^4. */
static void the_splitting_has_order_four(void **state)
{
    (void)state;
    memory_pool pool = {0};
    experiment run = {.name = "test"};
    const double x = 0.7, y = 0.4;
    race_task task = {.run = &run, .pool = &pool, .end = 4, .count = 1, .x = &x, .y = &y};
    steklov_complex u[3];
    for (int k = 0; k < 3; k++) {
        const char *settings = pool_format(&pool, "--points=16 --steps=%d", 128 << k);
        task.settings = words_split(&pool, settings, " ");
        solve_with_split_step(&task, &u[k]);
    }
    pool_free(&pool);
    const double first = hypot(u[0].real - u[1].real, u[0].imag - u[1].imag);
    const double second = hypot(u[1].real - u[2].real, u[1].imag - u[2].imag);
    assert_true(fabs(log2(first / second) - 4) < 0.2);
}

#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_counts_only_if_the_next_meets_the_target_too),
        cmocka_unit_test(short_races_have_the_expected_errors),
#ifdef HAVE_FFTW
        cmocka_unit_test(the_splitting_has_order_four),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
