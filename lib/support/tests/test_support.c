#include "support/parse.h"
#include "support/program.h"
#include "support/progress.h"
#include "support/provenance.h"
#include "support/tests/unit.h"

#include <string.h>

static void numbers_are_read_whole_or_refused(void **state)
{
    (void)state;
    double number = 0;
    assert_true(parse_number(" -1.5e-3 ", &number) && number == -1.5e-3);
    const char *bad[] = {"", " ", "1x", "1,5", "nan", "inf", "1e999", "0x10", "1 2", "--1"};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        assert_false(parse_number(bad[k], &number));
}

static void lists_are_read_whole_or_refused(void **state)
{
    (void)state;
    int values[3];
    assert_int_equal(parse_integers("4, 6,08", values, 3), 3);
    assert_int_equal(values[2], 8);
    const char *bad[] = {"", "4,", ",4", "4,,6", "4.5", "4;6", "1,2,3,4", "99999999999"};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        assert_int_equal(parse_integers(bad[k], values, 3), 0);
}

static void statuses_become_exit_codes(void **state)
{
    (void)state;
    assert_int_equal(exit_code_of_status(STEKLOV_OK), 0);
    assert_int_equal(exit_code_of_status(STEKLOV_BAD_INPUT), 2);
    assert_int_equal(exit_code_of_status(STEKLOV_DIVERGED), 3);
    assert_int_equal(exit_code_of_status(STEKLOV_NO_MEMORY), 3);
}

static void a_command_stays_on_one_line(void **state)
{
    (void)state;
    char text[2048] = "";
    char *argv[] = {"run", "--out", "it's\n`here`"};
    FILE *stream = fmemopen(text, sizeof text, "w");
    provenance_write(stream, 2, 3, argv);
    fclose(stream);
    assert_non_null(strstr(text, "# threads: 2\n# command: run --out 'it'\\''s?`here`'\n"));
}

static void a_log_gets_few_plain_lines(void **state)
{
    (void)state;
    char text[256] = "";
    FILE *stream = fmemopen(text, sizeof text, "w");
    progress_meter meter = progress_start(stream, "run", 100);
    progress_advance(&meter, 5); /* too early to be shown */
    meter.started -= 60;
    meter.due -= 60;
    progress_advance(&meter, 20);
    progress_advance(&meter, 1); /* too soon after the last */
    progress_clear(&meter);
    fclose(stream);
    assert_string_equal(text, "run: 25 %, about 3 min left\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_whole_or_refused),
        cmocka_unit_test(lists_are_read_whole_or_refused),
        cmocka_unit_test(statuses_become_exit_codes),
        cmocka_unit_test(a_command_stays_on_one_line),
        cmocka_unit_test(a_log_gets_few_plain_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
