#include "check/claims.h"

#include "base/data_folder.h"
#include "support/parse.h"

#include <string.h>

/* One row of claims.csv while it is being read. */
typedef struct {
    memory_pool *pool;
    const char *folder;
    const data_table *table;
    size_t row;
    steklov_error *error;
} claim_reader;

static const char required_columns[] =
    "name experiment size statement results measure rows expected tolerance source reason";
static const char optional_columns[] = "reference where";

static const char *cell(const claim_reader *reader, const char *column)
{
    return table_cell(reader->table, reader->row, column);
}

static steklov_status require_columns(memory_pool *pool, const data_table *table,
                                      const char *columns, steklov_error *error)
{
    const word_list names = words_split(pool, columns, " ");
    steklov_status status = STEKLOV_OK;
    for (size_t k = 0; k < names.count && status == STEKLOV_OK; k++)
        status = table_require(pool, table, names.words[k], error);
    return status;
}

static steklov_status require_filled(const claim_reader *reader)
{
    const word_list names = words_split(reader->pool, required_columns, " ");
    for (size_t k = 0; k < names.count; k++)
        if (same_text(cell(reader, names.words[k]), ""))
            return bad_input(STEKLOV_CAUSE_VALUE, reader->error, "'%s' is empty", names.words[k]);
    return STEKLOV_OK;
}

static steklov_status require_choice(const claim_reader *reader, const char *column,
                                     const char *choices)
{
    const word_list words = words_split(reader->pool, choices, ", ");
    if (words_find(&words, cell(reader, column)) < words.count)
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_VALUE, reader->error, "the %s '%s' is none of: %s", column,
                     cell(reader, column), choices);
}

/* Replaces *word, if it is $COLUMN, by that cell of the reference table. */
static steklov_status substitute(const claim_reader *reader, const data_table *reference,
                                 size_t row, const char **word)
{
    if (**word != '$')
        return STEKLOV_OK;
    if (!reference)
        return bad_input(STEKLOV_CAUSE_VALUE, reader->error, "'%s' needs a reference table", *word);
    const char *value = table_cell(reference, row, *word + 1);
    if (!value)
        return table_require(reader->pool, reference, *word + 1, reader->error);
    *word = value;
    return STEKLOV_OK;
}

static steklov_status fill_case(const claim_reader *reader, const data_table *reference,
                                claim_case *item)
{
    const size_t row = item->reference_row;
    steklov_status status =
        selection_parse(reader->pool, cell(reader, "rows"), &item->rows, reader->error);
    for (size_t k = 0; k < item->rows.count; k++) {
        word_list *values = &item->rows.conditions[k].values;
        for (size_t j = 0; j < values->count && status == STEKLOV_OK; j++)
            status = substitute(reader, reference, row, &values->words[j]);
    }
    item->expected_text = cell(reader, "expected");
    if (status == STEKLOV_OK)
        status = substitute(reader, reference, row, &item->expected_text);
    if (status == STEKLOV_OK && !parse_number(item->expected_text, &item->expected))
        return bad_input(STEKLOV_CAUSE_VALUE, reader->error,
                         "the expected value '%s' is not a finite number", item->expected_text);
    return status;
}

/* A rate is one case over all its rows. A value is a case for each of them. */
static steklov_status add_cases(const claim_reader *reader, claim_record *claim,
                                size_t reference_row)
{
    claim_case whole = {.reference_row = reference_row};
    const steklov_status status = fill_case(reader, claim->reference, &whole);
    if (status != STEKLOV_OK)
        return status;
    const bool each_row = claim->measure.kind == MEASURE_VALUE;
    const size_t count = each_row ? selection_combinations(&whole.rows) : 1;
    for (size_t k = 0; k < count; k++) {
        claim->cases = pool_extend(reader->pool, claim->cases, claim->case_count, sizeof whole);
        claim_case *item = &claim->cases[claim->case_count++];
        *item = whole;
        if (each_row)
            item->rows = selection_combination(reader->pool, &whole.rows, k);
    }
    return STEKLOV_OK;
}

/* Marks the rows that one alternative of `where` selects; there must be some. */
static steklov_status mark_matches(const claim_reader *reader, const char *text,
                                   const data_table *reference, bool *marked)
{
    row_selection selection = {0};
    steklov_status status = selection_parse(reader->pool, text, &selection, reader->error);
    if (status == STEKLOV_OK)
        status = selection_require(reader->pool, &selection, reference, reader->error);
    if (status != STEKLOV_OK)
        return status;
    bool any = false;
    for (size_t row = 0; row < reference->row_count; row++)
        if (selection_matches(&selection, reference, row))
            any = marked[row] = true;
    if (any)
        return STEKLOV_OK;
    return bad_input(STEKLOV_CAUSE_VALUE, reader->error, "'%s' selects no row of %s", text,
                     reference->path);
}

static steklov_status mark_reference_rows(const claim_reader *reader, const data_table *reference,
                                          bool *marked)
{
    static const char separator[] = " or ";
    char *text = pool_format(reader->pool, "%s", cell(reader, "where"));
    for (;;) {
        char *end = strstr(text, separator);
        if (end)
            *end = '\0';
        const steklov_status status = mark_matches(reader, text, reference, marked);
        if (status != STEKLOV_OK || !end)
            return status;
        text = end + strlen(separator);
    }
}

static steklov_status add_reference_cases(const claim_reader *reader, claim_record *claim)
{
    const char *path =
        pool_format(reader->pool, "%s/%s", reader->folder, cell(reader, "reference"));
    data_table *reference = pool_array(reader->pool, 1, sizeof *reference);
    steklov_status status = table_read(reader->pool, path, reference, reader->error);
    if (status != STEKLOV_OK)
        return status;
    claim->reference = reference;
    bool *marked = pool_array(reader->pool, reference->row_count, sizeof *marked);
    status = mark_reference_rows(reader, reference, marked);
    for (size_t row = 0; row < reference->row_count && status == STEKLOV_OK; row++)
        if (marked[row])
            status = add_cases(reader, claim, row);
    return status;
}

/* True if the line "# may be absent: NAME ..." lists the claim's experiment. */
static bool may_be_absent(const claim_reader *reader)
{
    const char *note = table_note(reader->table, "may be absent");
    const word_list names = words_split(reader->pool, note ? note : "", " ");
    return words_find(&names, cell(reader, "experiment")) < names.count;
}

static steklov_status read_claim(const claim_reader *reader, claim_record *claim)
{
    *claim = (claim_record){.name = cell(reader, "name"),
                            .experiment = cell(reader, "experiment"),
                            .statement = cell(reader, "statement"),
                            .source = cell(reader, "source"),
                            .reason = cell(reader, "reason"),
                            .size = cell(reader, "size"),
                            .results = cell(reader, "results"),
                            .may_be_absent = may_be_absent(reader)};
    memory_pool *pool = reader->pool;
    steklov_status status = require_filled(reader);
    if (status == STEKLOV_OK)
        status = require_choice(reader, "size", "quick, paper, both");
    if (status == STEKLOV_OK)
        status = require_choice(reader, "source", "paper, theory, independent");
    if (status == STEKLOV_OK)
        status = measure_parse(pool, cell(reader, "measure"), &claim->measure, reader->error);
    if (status == STEKLOV_OK)
        status = tolerance_parse(pool, cell(reader, "tolerance"), &claim->tolerance, reader->error);
    if (status != STEKLOV_OK)
        return status;
    if (!same_text(cell(reader, "reference"), ""))
        return add_reference_cases(reader, claim);
    if (!same_text(cell(reader, "where"), ""))
        return bad_input(STEKLOV_CAUSE_VALUE, reader->error, "'where' needs a reference table");
    return add_cases(reader, claim, 0);
}

steklov_status claims_load(memory_pool *pool, const char *folder, claim_list *list,
                           steklov_error *error)
{
    data_table table = {0};
    steklov_status status =
        table_read(pool, pool_format(pool, "%s/claims.csv", folder), &table, error);
    if (status == STEKLOV_OK)
        status = require_columns(pool, &table, required_columns, error);
    if (status == STEKLOV_OK)
        status = require_columns(pool, &table, optional_columns, error);
    if (status != STEKLOV_OK)
        return status;
    *list = (claim_list){pool_array(pool, table.row_count, sizeof *list->claims), table.row_count};
    word_list names = {0};
    for (size_t row = 0; row < table.row_count; row++) {
        steklov_error cause = {{0}};
        const claim_reader reader = {pool, folder, &table, row, &cause};
        claim_record *claim = &list->claims[row];
        status = read_claim(&reader, claim);
        if (status == STEKLOV_OK && words_find(&names, claim->name) < names.count)
            status =
                bad_input(STEKLOV_CAUSE_VALUE, &cause, "the name '%s' is used twice", claim->name);
        if (status != STEKLOV_OK)
            return fail_with(status, steklov_error_cause(&cause), error, "%s:%zu: %s", table.path,
                             table.rows[row].line, cause.message);
        words_append(pool, &names, claim->name);
    }
    return STEKLOV_OK;
}

/* Keeps the claim with this name, or those of the experiment with this name, and requires them. */
static steklov_status claims_keep_only(memory_pool *pool, claim_list *list, const char *name,
                                       steklov_error *error)
{
    const word_list experiments = claims_experiments(pool, list);
    size_t kept = 0;
    for (size_t k = 0; k < list->count; k++)
        if (same_text(list->claims[k].name, name) || same_text(list->claims[k].experiment, name))
            list->claims[kept++] = list->claims[k];
    list->count = kept;
    for (size_t k = 0; k < kept; k++)
        list->claims[k].may_be_absent = false;
    if (kept > 0)
        return STEKLOV_OK;
    return bad_usage(error, "no claim or experiment is named '%s'; the experiments are: %s", name,
                     words_join(pool, &experiments, ", "));
}

word_list claims_experiments(memory_pool *pool, const claim_list *list)
{
    word_list experiments = {0};
    for (size_t k = 0; k < list->count; k++)
        words_include(pool, &experiments, list->claims[k].experiment);
    return experiments;
}

steklov_status claims_select(memory_pool *pool, const char *program, const char **folder,
                             const char *only, claim_list *list, steklov_error *error)
{
    if (!*folder)
        TRY(data_folder_find(pool, program, "reference", folder, error));
    TRY(claims_load(pool, *folder, list, error));
    return only ? claims_keep_only(pool, list, only, error) : STEKLOV_OK;
}
