/* `steklov check` on sound results, and on doctored ones that it must reject. */
#include "subcommand.h"
#include "support/program.h"
#include "support/tests/scratch.h"

static const char claims[] =
    "name,experiment,size,statement,results,measure,rows,reference,where,expected,tolerance,source,"
    "reason\n"
    "rate,heat,both,Order 2,heat,finest_rate(error 1/n 1e-9),n=10|20|40,,,2,within 0.3,theory,Why\n"
    "errors,heat,both,Sizes,heat,value(error),n=$n,table.csv,n<40,$printed,within 2%,paper,Why\n"
    "finest,heat,paper,Finest,heat,value(error),n=$n,table.csv,n=40,$printed,factor 2,paper,Why\n"
    "slope,heat,both,Fit,heat,fitted_rate(error 1/n),n=10|20,,,2,none,theory,Why\n"
    "point,heat,quick,Point,heat_points,value(u),t=0.3,,,1,within 1e-6,independent,Why\n";
static const char table[] = "# title: Table 9\n# down: order\n# across: n\norder,n,printed\n"
                            "2,10,1.60e-3\n2,20,4.00e-4\n2,40,1.00e-4\n";
static const char sound[] = "# size: quick\nn,error\n10,1.61e-3\n20,4e-4\n40,1e-4\n";
static const char points[] = "# size: quick\nt,u\n0.30000000000000004,1\n";

static void write_files(const char *results)
{
    write_file("claims.csv", claims);
    write_file("table.csv", table);
    write_file("heat.csv", results);
    write_file("heat_points.csv", points);
}

/* Runs the check, with --only unless that is NULL. */
static void expect_only(const char *only, exit_code expected, const char *message)
{
    const char *arguments[] = {".", "--reference=.", only ? "--only" : NULL, only, NULL};
    char *printed = NULL;
    size_t size = 0;
    steklov_error error = {{0}};
    const invocation call = {"steklov", 0, NULL, arguments, open_memstream(&printed, &size), &pool};
    bool holds = true;
    const steklov_status status = check_subcommand.run(&call, &holds, &error);
    const exit_code code = holds ? exit_code_of_status(status) : EXIT_CHECK_FAILED;
    fclose(call.out);
    const char *output = pool_format(&pool, "%s%s", printed, error.message);
    free(printed);
    assert_contains(output, message);
    assert_int_equal(code, expected);
}

static void expect_pass(const char *results, const char *message)
{
    write_files(results);
    expect_only(NULL, EXIT_DONE, message);
}

static void expect_failure(const char *results, const char *message)
{
    write_files(results);
    expect_only(NULL, EXIT_CHECK_FAILED, message);
}

static void sound_results_pass(void **state)
{
    (void)state;
    expect_pass(sound, "PASS: 3 of 3 claims hold, with 4 values in tolerance; 1 skipped");
    expect_pass(replaced(sound, "1.61e-3", "1.59e-3"), "PASS: 3 of 3");
    expect_pass(sound, "no verdict on 2.008989\n");
    expect_pass(sound, "  order=2 paper   1.60e-3   4.00e-4   1.00e-4\n"
                       "          ours    1.61e-3   4.00e-4         -\n"
                       "                       ok        ok   skipped\n");
}

static void rates_fail_from_both_sides(void **state)
{
    (void)state;
    expect_failure(replaced(sound, "40,1e-4", "40,2e-4"), "expected 2 (within 0.3), measured 1\n");
    expect_failure(replaced(sound, "40,1e-4", "40,5e-5"), "expected 2 (within 0.3), measured 3\n");
}

static void right_rate_with_large_errors_fails(void **state)
{
    (void)state;
    const char *large = "# size: quick\nn,error\n10,0.16\n20,0.04\n40,0.01\n";
    expect_failure(large, "n=20: expected 4.00e-4 (within 2%), measured 0.04\n");
    expect_failure(large, "FAIL      FAIL   skipped\n");
    expect_only("rate", EXIT_DONE, "PASS: 1 of 1");
}

static void cells_that_are_not_numbers_fail(void **state)
{
    (void)state;
    const char *const cells[] = {"nan", "-nan", "inf", "1e999", "", "4e-4x"};
    for (size_t k = 0; k < sizeof cells / sizeof *cells; k++)
        expect_failure(replaced(sound, "4e-4", cells[k]),
                       pool_format(&pool, "heat.csv:4: error is '%s', not a finite", cells[k]));
    expect_only("slope", EXIT_CHECK_FAILED, "FAIL slope");
}

static void errors_of_zero_give_no_rate(void **state)
{
    (void)state;
    expect_failure("# size: quick\nn,error\n10,0\n20,0\n40,0\n", "but no rate");
}

static void missing_and_repeated_rows_fail(void **state)
{
    (void)state;
    expect_failure(replaced(sound, "40,1e-4\n", ""), "has no row with n=40");
    expect_failure(replaced(sound, "20,4e-4\n", "20,4e-4\n20,4e-4\n"), "has 2 rows with n=20");
}

static void broken_tables_fail(void **state)
{
    (void)state;
    expect_failure("", "heat.csv has no rows");
    expect_failure("# size: quick\nn,error\n", "heat.csv has no rows");
    expect_failure(replaced(sound, "error", "err"), "no column 'error'");
    expect_failure(replaced(sound, "n,", "m,"), "no column 'n'");
    expect_failure(replaced(sound, "quick", "tiny"), "has no line '# size: quick'");
}

static void missing_files_fail(void **state)
{
    (void)state;
    write_files(sound);
    remove("heat_points.csv");
    expect_only(NULL, EXIT_CHECK_FAILED, "cannot read './heat_points.csv'");
    remove("heat.csv");
    expect_only(NULL, EXIT_CHECK_FAILED, "FAIL: 0 of 5 claims hold");
}

/* Sound results of heat, and claims on a second experiment that has left no file. */
static void write_claims_on_wave(const char *note)
{
    write_files(sound);
    write_file(
        "claims.csv",
        pool_format(
            &pool, "%s%s%s", note, claims,
            "crest,wave,both,Crest,wave_points,value(u),t=0.3,,,1,within 1e-6,theory,Why\n"));
}

static void only_a_listed_experiment_may_be_absent(void **state)
{
    (void)state;
    write_claims_on_wave("");
    expect_only(NULL, EXIT_CHECK_FAILED, "cannot read './wave.csv'");
    write_claims_on_wave("# may be absent: waves heat\n");
    expect_only(NULL, EXIT_CHECK_FAILED, "cannot read './wave.csv'");
    write_claims_on_wave("# may be absent: heat wave\n");
    expect_only(NULL, EXIT_DONE, "1 skipped at this size; 1 not run.");
    remove("heat.csv");
    remove("heat_points.csv");
    expect_only(NULL, EXIT_CHECK_FAILED, "no claim could be judged");
}

static void an_experiment_that_was_asked_for_may_not_be_absent(void **state)
{
    (void)state;
    write_claims_on_wave("# may be absent: wave\n");
    expect_only("wave", EXIT_CHECK_FAILED, "cannot read './wave.csv'");
    expect_only("crest", EXIT_CHECK_FAILED, "cannot read './wave.csv'");
    const char *const traces[] = {"wave.started", "wave.csv", "wave_points.csv"};
    for (size_t k = 0; k < sizeof traces / sizeof *traces; k++) {
        write_file(traces[k], points);
        expect_only(NULL, EXIT_CHECK_FAILED, "cannot read './wave");
        remove(traces[k]);
    }
    write_file("wave.csv", points);
    write_file("wave_points.csv", points);
    expect_only(NULL, EXIT_DONE, "PASS: 4 of 4");
}

static void file_of_another_run_fails(void **state)
{
    (void)state;
    expect_failure(replaced(sound, "n,", "# commit: abc\nn,"), "its commit differs");
}

static void size_decides_which_claims_apply(void **state)
{
    (void)state;
    const char *paper = replaced(sound, "quick", "paper");
    expect_pass(paper, "ok        ok        ok\n");
    expect_failure(replaced(paper, "40,1e-4", "40,3e-4"), "FAIL finest");
}

static void judging_nothing_is_no_pass(void **state)
{
    (void)state;
    write_files(sound);
    expect_only("finest", EXIT_CHECK_FAILED, "no claim could be judged");
    expect_only("slope", EXIT_CHECK_FAILED, "no claim could be judged");
    expect_only("wave", EXIT_BAD_USAGE, "no claim or experiment is named 'wave'");
    expect_only("heat", EXIT_DONE, "PASS: 3 of 3");
}

static void custom_runs_are_named(void **state)
{
    (void)state;
    expect_pass(replaced(sound, "n,", "# custom: --p 8\nn,"), "run with --p 8");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(sound_results_pass),
        scratch_test(rates_fail_from_both_sides),
        scratch_test(right_rate_with_large_errors_fails),
        scratch_test(cells_that_are_not_numbers_fail),
        scratch_test(errors_of_zero_give_no_rate),
        scratch_test(missing_and_repeated_rows_fail),
        scratch_test(broken_tables_fail),
        scratch_test(missing_files_fail),
        scratch_test(only_a_listed_experiment_may_be_absent),
        scratch_test(an_experiment_that_was_asked_for_may_not_be_absent),
        scratch_test(file_of_another_run_fails),
        scratch_test(size_decides_which_claims_apply),
        scratch_test(judging_nothing_is_no_pass),
        scratch_test(custom_runs_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
