/* libFuzzer's entry: any bytes as a table, in each way of picking its columns. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <steklov/verify.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *file = tmpfile();
    if (!file || fwrite(data, 1, size, file) != size || fflush(file) != 0)
        abort();
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    const char *const by_name = "err", *const by_position = "2";
    const steklov_order_options ways[] = {
        {.ratio = 2},
        {.count_column = "N", .dimension = 2},
        {.count_column = "N", .columns = &by_name, .column_count = 1, .expected = &(double){2}},
        {.step_column = "1", .columns = &by_position, .column_count = 1, .by = "3"},
        {.step_column = "1", .columns = &by_position, .column_count = 1, .of_values = 1}};
    for (size_t k = 0; k < sizeof ways / sizeof *ways; k++) {
        steklov_order_options options = ways[k];
        options.size = sizeof options;
        options.path = path;
        steklov_findings *findings = NULL;
        if (steklov_order(&options, &findings, NULL) == STEKLOV_OK)
            steklov_findings_destroy(findings);
    }
    fclose(file);
    return 0;
}
