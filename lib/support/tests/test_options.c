#include "support/options.h"
#include "support/tests/unit.h"

#include <string.h>

typedef struct {
    integer_list p;
    point_list probes;
    double end;
    const char *size;
    bool end_given;
    steklov_error error;
} settings;

/* `line` is split at its spaces. */
static steklov_status parse(const char *line, settings *read)
{
    static char words[128];
    const char *argv[16] = {"program"};
    int argc = 1;
    snprintf(words, sizeof words, "%s", line);
    for (char *word = strtok(words, " "); word; word = strtok(NULL, " "))
        argv[argc++] = word;
    *read = (settings){0};
    option options[] = {
        {"p", "", "N,...", .list = &read->p, .min = 4, .max = 64},
        {"probe", "", "X,Y", .points = &read->probes, .min = -1, .max = 1},
        {"end", "", "T", .number = &read->end, .min = 0.1, .max = 10},
        {"size", "", "quick|paper", .text = &read->size},
        {0},
    };
    const steklov_status status = options_parse(options, argv + 1, NULL, NULL, &read->error);
    read->end_given = options_given(options, "end");
    return status;
}

static void values_reach_their_places(void **state)
{
    (void)state;
    settings read;
    assert_int_equal(parse("--p 4,64 --probe -1,0.5 --probe=0,1 --size=paper", &read), STEKLOV_OK);
    assert_true(read.p.count == 2 && read.p.values[1] == 64);
    assert_true(read.probes.count == 2 && read.probes.x[0] == -1 && read.probes.y[1] == 1);
    assert_string_equal(read.size, "paper");
    assert_false(read.end_given);
    assert_int_equal(parse("--end 2", &read), STEKLOV_OK);
    assert_true(read.end_given && read.end == 2);
}

static void mistakes_are_named(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {"--q 4", "'--q'"},
        {"4", "'4'"},
        {"--p", "needs a value"},
        {"--p --end 1", "needs a value"},
        {"--p 3", "'3'"},
        {"--p 4,4", "different"},
        {"--p 4 --p 6", "twice"},
        {"--end nan", "'nan'"},
        {"--probe 0,2", "domain"},
        {"--probe 0", "X,Y"},
        {"--size pap", "quick|paper"},
        {"--size quick|paper", "not"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        settings read;
        assert_int_equal(parse(cases[k][0], &read), STEKLOV_BAD_INPUT);
        assert_non_null(strstr(read.error.message, cases[k][1]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_reach_their_places),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
