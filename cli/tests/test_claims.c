/* Claims are spelt out into the right cases, and a faulty one is refused with its line. */
#include "check/claims.h"
#include "support/tests/scratch.h"

static const char header[] = "name,experiment,size,statement,results,measure,rows,reference,where,"
                             "expected,tolerance,source,reason\n";
static const char sound[] = "sizes,heat,both,Text,heat,value(error),p=$p n=1|2,table.csv,p<6 or "
                            "p>=8,$e,factor 2,paper,Why\n";

static steklov_status load(const char *rows, claim_list *list, steklov_error *error)
{
    write_file("table.csv", "p,e\n4,0.4\n6,0.6\n8,0.8\n");
    write_file("claims.csv", pool_format(&pool, "%s%s", header, rows));
    return claims_load(&pool, ".", list, error);
}

static void expect_cases(const char *rows, const char *expected)
{
    claim_list list = {0};
    steklov_error error = {{0}};
    assert_int_equal(load(rows, &list, &error), STEKLOV_OK);
    const char *text = "";
    for (size_t k = 0; k < list.claims[0].case_count; k++) {
        const claim_case *item = &list.claims[0].cases[k];
        text = pool_format(&pool, "%s%s: %g; ", text, selection_text(&pool, &item->rows),
                           item->expected);
    }
    assert_string_equal(text, expected);
}

static void expect_refusal(const char *old, const char *replacement, const char *message)
{
    claim_list list = {0};
    steklov_error error = {{0}};
    assert_int_equal(load(replaced(sound, old, replacement), &list, &error), STEKLOV_BAD_INPUT);
    assert_contains(error.message, message);
}

static void a_value_has_a_case_per_row(void **state)
{
    (void)state;
    expect_cases(sound, "p=4 n=1: 0.4; p=4 n=2: 0.4; p=8 n=1: 0.8; p=8 n=2: 0.8; ");
}

static void a_rate_has_a_case_per_series(void **state)
{
    (void)state;
    expect_cases(replaced(sound, "value(error)", "fitted_rate(error h)"),
                 "p=4 n=1|2: 0.4; p=8 n=1|2: 0.8; ");
}

static void a_claim_that_selects_nothing_is_refused(void **state)
{
    (void)state;
    expect_refusal("p<6 or p>=8", "p=5", "claims.csv:2: 'p=5' selects no row");
    expect_refusal("p>=8", "p>8", "'p>8' selects no row");
    expect_refusal(sound, "", "claims.csv has no rows");
}

static void faulty_claims_are_refused(void **state)
{
    (void)state;
    expect_refusal("both", "all", "the size 'all'");
    expect_refusal("paper", "hearsay", "the source 'hearsay'");
    expect_refusal("Why", "", "'reason' is empty");
    expect_refusal("value(error)", "mean(error)", "'mean(error)' is none of");
    expect_refusal("factor 2", "roughly", "'roughly' is not a tolerance");
    expect_refusal("n=1|2", "n", "'n' is not a condition");
    expect_refusal("p<6", "p<six", "'p<six' is not a condition");
    expect_refusal("p<6", "q<6", "no column 'q'");
    expect_refusal("$e", "$f", "no column 'f'");
    expect_refusal("$e", "nan", "'nan' is not a finite number");
    expect_refusal("table.csv", "other.csv", "cannot read './other.csv'");
    expect_refusal("table.csv", "", "'where' needs a reference table");
    expect_refusal("table.csv,p<6 or p>=8", ",", "'$p' needs a reference table");
    expect_refusal("\n", pool_format(&pool, "\n%s", sound), ":3: the name 'sizes' is used twice");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_value_has_a_case_per_row),
        scratch_test(a_rate_has_a_case_per_series),
        scratch_test(a_claim_that_selects_nothing_is_refused),
        scratch_test(faulty_claims_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
