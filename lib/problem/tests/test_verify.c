/* The calls of verify.h, as a program or a binding makes them. */
#include "public_calls.h"

#include <locale.h>
#include <math.h>
#include <steklov/verify.h>
#include <sys/wait.h>

static const steklov_problem_options LINE = {
    sizeof LINE, .text = "[mesh]\nx=0,2\np=4\n[equation]\nu_xx=0\n[manufactured]\nu=x/2\n"};

/* u = x/2 with the error 1/n^2. */
static const char SOLVER[] = "cp {n}.csv {out}";
static const int SIZES[] = {1, 2, 4};

/* A few operations on numbers near 1. */
static const double ROUNDING = 1e-14;

static void write_tables(void)
{
    write_file("1.csv", "x,u\n0,1\n1,1.5\n2,2\n");
    write_file("2.csv", "x,u\n0,0.25\n1,0.75\n2,1.25\n");
    write_file("4.csv", "x,u\n0,0.0625\n1,0.5625\n2,1.0625\n");
    write_file("errors.csv", "n,err,value\n1,1,4\n2,0.25,3.25\n4,0.0625,3.0625\n");
}

static steklov_study_options solver_study(void)
{
    static const double two = 2;
    return (steklov_study_options){sizeof(steklov_study_options),
                                   &LINE,
                                   &two,
                                   .solver = SOLVER,
                                   .values = SIZES,
                                   .value_count = 3};
}

/* CMakeLists.txt makes the locale, whose decimal mark is a comma. */
static void findings_hold_the_figures_in_any_locale(void **state)
{
    (void)state;
    write_tables();
    setlocale(LC_NUMERIC, "comma");
    steklov_findings *found = NULL;
    const char *column = "value";
    const steklov_order_options values = {sizeof values,       "errors.csv",
                                          .count_column = "n", .columns = &column,
                                          .column_count = 1,   .of_values = 1};
    assert_done(steklov_order(&values, &found, &error));
    const steklov_series *series = found->series[0];
    assert_true(found->verdict == STEKLOV_MEASURED && series->trend == STEKLOV_CONVERGES);
    assert_true(fabs(series->order - 2) + fabs(series->limit - 3) < ROUNDING);
    assert_true(fabs(series->convergence_index - 1.25 * 0.0625 / 3.0625) < ROUNDING);
    steklov_findings_destroy(found);

    const steklov_compare_options table = {sizeof table, &LINE, "2.csv", .within = 0.2};
    assert_done(steklov_compare(&table, &found, &error));
    assert_true(found->verdict == STEKLOV_FAIL && found->differences[0]->rms == 0.25);
    assert_contains(found->text, "u,3,2.500000e-01,");
    steklov_findings_destroy(found);

    const steklov_study_options study = solver_study();
    assert_done(steklov_study(&study, &found, &error));
    assert_true(found->verdict == STEKLOV_PASS && found->series[0]->rows[2]->error == 0.0625);
    steklov_findings_destroy(found);

    assert_done(steklov_export(&LINE, "c", &found, &error));
    assert_contains(found->text, "return 0.5;");
    steklov_findings_destroy(found);
    setlocale(LC_NUMERIC, "C");
}

static int stop_at_once(double done, const steklov_remark *remark, void *user)
{
    (void)done, (void)remark, (void)user;
    return 1;
}

static void assert_no_child(void)
{
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
}

static void bad_options_and_a_monitor_end_a_call(void **state)
{
    (void)state;
    steklov_findings *found = NULL;
    assert_refused(steklov_order(NULL, &found, &error), STEKLOV_BAD_INPUT, STEKLOV_CAUSE_ARGUMENT);
    assert_int_equal(steklov_export(&LINE, "c", NULL, NULL), STEKLOV_BAD_INPUT);
    steklov_study_options study = {sizeof study, &LINE, .refine = "leaves", .jobs = 2};
    assert_refused(steklov_study(&study, &found, &error), STEKLOV_BAD_INPUT,
                   STEKLOV_CAUSE_ARGUMENT);
    assert_contains(error.message, "needs a worker");
    study = solver_study();
    assert_refused(steklov_study(&study, &found, &error), STEKLOV_CALLBACK_FAILED,
                   STEKLOV_CAUSE_JOB);
    study.solver = "sh -c 'sleep 600' {n} {out}";
    study.monitor = stop_at_once;
    assert_refused(steklov_study(&study, &found, &error), STEKLOV_CALLBACK_FAILED,
                   STEKLOV_CAUSE_MONITOR);
    assert_null(found);
    assert_no_child();
}

enum { EXPORT, ORDER, OWN_STUDY, SOLVER_STUDY, CALLS };

static steklov_status make_call(int call, steklov_findings **found)
{
    const steklov_order_options table = {sizeof table, "errors.csv", .count_column = "n"};
    const steklov_study_options own = {sizeof own, &LINE, .refine = "leaves", .levels = 3};
    steklov_study_options other = solver_study();
    other.jobs = 3;
    other.folder = "jobs";
    if (call == EXPORT)
        return steklov_export(&LINE, "fortran", found, &error);
    if (call == ORDER)
        return steklov_order(&table, found, &error);
    return steklov_study(call == OWN_STUDY ? &own : &other, found, &error);
}

static void any_allocation_may_fail_without_a_leak_or_an_orphan(void **state)
{
    (void)state;
    write_tables();
    for (int call = 0; call < CALLS; call++) {
        const long before = live;
        long turn = 0;
        for (bool failed = true; failed;) {
            until_failure = turn += call < OWN_STUDY ? 1 : 13; /* a study repeats itself */
            steklov_findings *found = NULL;
            const steklov_status status = make_call(call, &found);
            failed = until_failure == 0;
            until_failure = 0;
            if (status != STEKLOV_OK && (!failed || status != STEKLOV_NO_MEMORY))
                fail_msg("call %d, allocation %ld: status %d, %s", call, turn, (int)status,
                         error.message);
            steklov_findings_destroy(found);
            assert_int_equal(live, before);
            assert_no_child();
        }
        assert_true(turn > 100);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(findings_hold_the_figures_in_any_locale),
        scratch_test(bad_options_and_a_monitor_end_a_call),
        scratch_test(any_allocation_may_fail_without_a_leak_or_an_orphan)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
