#include "check/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/parse.h"

static bool has_layout(const data_table *table)
{
    return table && table_note(table, "title") && table_note(table, "down") &&
           table_cell(table, 0, table_note(table, "across")) && table_cell(table, 0, "printed");
}

/* Such as "p=8 error": a number needs its column's name, and a word does not. */
static const char *row_label(memory_pool *pool, const data_table *table, size_t row)
{
    const word_list keys = words_split(pool, table_note(table, "down"), " ");
    word_list parts = {0};
    for (size_t k = 0; k < keys.count; k++) {
        const char *value = table_cell(table, row, keys.words[k]);
        double number = 0;
        if (value && parse_number(value, &number))
            value = pool_format(pool, "%s=%s", keys.words[k], value);
        words_append(pool, &parts, value ? value : "?");
    }
    return words_join(pool, &parts, " ");
}

/* Of several verdicts on one row, a failure counts most and a skipped one least. */
static const case_verdict *verdict_on_row(const judgement *verdicts, const data_table *table,
                                          size_t row)
{
    const case_verdict *found = NULL;
    for (size_t k = 0; k < verdicts->count; k++) {
        const claim_record *claim = verdicts->claims[k].claim;
        if (!claim->reference || !same_text(claim->reference->path, table->path))
            continue;
        for (size_t j = 0; j < claim->case_count; j++) {
            const case_verdict *verdict = &verdicts->claims[k].cases[j];
            if (verdict->item->reference_row == row &&
                (!found || found->kind == VERDICT_SKIPPED || verdict->kind == VERDICT_FAILS))
                found = verdict;
        }
    }
    return found;
}

static comparison_table lay_out(memory_pool *pool, const judgement *verdicts,
                                const data_table *table)
{
    comparison_table grid = {.title = table_note(table, "title"),
                             .note = table_note(table, "note"),
                             .across = table_note(table, "across")};
    for (size_t row = 0; row < table->row_count; row++) {
        words_include(pool, &grid.row_labels, row_label(pool, table, row));
        words_include(pool, &grid.column_labels, table_cell(table, row, grid.across));
    }
    const size_t width = grid.column_labels.count;
    grid.cells = pool_array(pool, grid.row_labels.count * width, sizeof *grid.cells);
    for (size_t row = 0; row < table->row_count; row++) {
        const size_t i = words_find(&grid.row_labels, row_label(pool, table, row));
        const size_t j = words_find(&grid.column_labels, table_cell(table, row, grid.across));
        grid.cells[i * width + j] = (comparison_cell){table_cell(table, row, "printed"),
                                                      verdict_on_row(verdicts, table, row)};
    }
    return grid;
}

comparison_list comparisons_of(memory_pool *pool, const judgement *verdicts)
{
    comparison_list list = {pool_array(pool, verdicts->count, sizeof *list.tables), 0};
    word_list done = {0};
    for (size_t k = 0; k < verdicts->count; k++) {
        const data_table *table = verdicts->claims[k].claim->reference;
        if (has_layout(table) && words_find(&done, table->path) == done.count) {
            words_append(pool, &done, table->path);
            list.tables[list.count++] = lay_out(pool, verdicts, table);
        }
    }
    return list;
}

/* Our finite value with the printed one's digits and notation. */
static const char *like_printed(memory_pool *pool, const char *printed, double value)
{
    const char *point = strchr(printed, '.');
    const int decimals = point ? (int)strspn(point + 1, "0123456789") : 0;
    if (!strchr(printed, 'e'))
        return pool_format(pool, "%.*f", decimals, value);
    const word_list parts = words_split(pool, pool_format(pool, "%.*e", decimals, value), "e");
    return pool_format(pool, "%se%ld", parts.words[0], strtol(parts.words[1], NULL, 10));
}

const char *comparison_ours(memory_pool *pool, const comparison_cell *cell)
{
    const bool measured = cell->printed && cell->verdict && !isnan(cell->verdict->measured);
    return measured ? like_printed(pool, cell->printed, cell->verdict->measured) : "-";
}
