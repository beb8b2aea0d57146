/* The reader of tables. */
#include "support/table.h"
#include "support/tests/scratch.h"

static void expect_refusal(const char *text, const char *message)
{
    data_table table = {0};
    steklov_error error = {{0}};
    write_file("t.csv", text);
    assert_int_equal(table_read(&pool, "t.csv", &table, &error), STEKLOV_BAD_INPUT);
    assert_contains(error.message, message);
}

static void reads_cells_and_notes(void **state)
{
    (void)state;
    data_table table = {0};
    steklov_error error = {{0}};
    write_file("t.csv", "# sizes: no\n# size: quick\r\na, b\r\n\r\n1 , \"x, \"\"y\"\"\" \r\n\"\",");
    assert_int_equal(table_read(&pool, "t.csv", &table, &error), STEKLOV_OK);
    assert_int_equal(table.row_count, 2);
    assert_int_equal(table.rows[0].line, 5);
    assert_string_equal(table_cell(&table, 0, "a"), "1");
    assert_string_equal(table_cell(&table, 0, "b"), "x, \"y\"");
    assert_string_equal(table_cell(&table, 1, "a"), "");
    assert_string_equal(table_cell(&table, 1, "b"), "");
    assert_null(table_cell(&table, 0, "c"));
    assert_string_equal(table_note(&table, "size"), "quick");
    assert_null(table_note(&table, "commit"));
}

static void refuses_malformed_tables(void **state)
{
    (void)state;
    expect_refusal("a,b\n1\n", "t.csv:2: 1 cells, but the header has 2");
    expect_refusal("a,b\n1,2,3\n", "t.csv:2: 3 cells");
    expect_refusal("a,a\n1,2\n", "two columns named 'a'");
    expect_refusal("a\n\"1\n", "t.csv:2: a quote");
    expect_refusal("a\n\"1\"2\n", "t.csv:2: a quote");
    expect_refusal("# only a comment\n", "has no rows");
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(reads_cells_and_notes),
                                       scratch_test(refuses_malformed_tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
