/* [check]: "error = BOUND", and "u(X, Y) = VALUE +- TOLERANCE" for u, u_x or u_y, or
 * the same for "lambda(INDEX)". */
#include "problem/file/reader.h"

#include <strings.h>

/* Reads the key "u(X, Y)" into the check's symbol and point. */
static steklov_status read_point(problem_reader *r, const document_entry *entry, value_check *check,
                                 steklov_error *error)
{
    const size_t length = strlen(entry->key);
    const char *open = memchr(entry->start.at, '(', length), *close = entry->start.at + length - 1;
    const formula_rules fields = {USES(SYMBOL_U) | USES(SYMBOL_UX) |
                                      (r->spec->dimension == 2 ? USES(SYMBOL_UY) : 0),
                                  "in a check"};
    formula_list point = {0};
    if (open && *close == ')') {
        TRY(read_formula(r, cut_at(r, entry->start, entry->start.at, open), fields, &check->symbol,
                         error));
        TRY(read_constants(r, cut_at(r, entry->start, open + 1, close), &point, error));
    }
    if (point.count != r->spec->dimension || !check->symbol || check->symbol->kind != SYMBOL)
        return fail_at(entry->start, STEKLOV_CAUSE_SYNTAX, error,
                       "a check is of 'error', or of a value such as %s",
                       r->spec->dimension == 1 ? "u(0.5) or u_x(0)" : "u(0.5, 0) or u_y(0, 1)");
    for (size_t d = 0; d < point.count; d++)
        check->point[d] = creal(point.items[d]->number);
    return STEKLOV_OK;
}

/* Reads the key "lambda(INDEX)". */
static steklov_status read_index(problem_reader *r, const document_entry *entry, value_check *check,
                                 steklov_error *error)
{
    const size_t length = strlen(entry->key);
    const char *open = memchr(entry->start.at, '(', length), *close = entry->start.at + length - 1;
    const formula *name = NULL;
    formula_list index = {0};
    if (open && *close == ')') {
        TRY(read_formula(r, cut_at(r, entry->start, entry->start.at, open),
                         (formula_rules){~0U, "in a check"}, &name, error));
        TRY(read_constants(r, cut_at(r, entry->start, open + 1, close), &index, error));
    }
    if (index.count != 1 || name != formula_symbol(r->store, SYMBOL_T, 0))
        return fail_at(entry->start, STEKLOV_CAUSE_SYNTAX, error,
                       "a check of an eigenvalue problem is of a value such as lambda(1)");
    return as_integer(&index, 0, "the index", 1, MOST_EIGENVALUES, &check->eigenvalue, error);
}

/* Reads one line of [check]. */
static steklov_status read_check(problem_reader *r, const document_entry *entry, value_check *check,
                                 steklov_error *error)
{
    const formula_rules constant = {0, "here, where a constant is needed"};
    source_place bound = entry->value;
    const formula *value = NULL;
    check->name = entry->key;
    if (r->spec->eigenvalues || strcasecmp(entry->key, "error") != 0) {
        const char *sign =
            strstr(bound.at, "+-") ? strstr(bound.at, "+-") : strstr(bound.at, "\u00b1");
        TRY((r->spec->eigenvalues ? read_index : read_point)(r, entry, check, error));
        if (!sign)
            return fail_at(bound, STEKLOV_CAUSE_SYNTAX, error, "expected VALUE +- TOLERANCE");
        TRY(read_formula(r, cut_at(r, bound, bound.at, sign), constant, &value, error));
        check->expected = value->number;
        bound.at = sign + 2; /* both spellings have two bytes */
    } else if (!r->spec->has_exact) {
        return fail_at(entry->start, STEKLOV_CAUSE_MISSING, error,
                       "the error needs [exact] or [manufactured]");
    }
    TRY(read_formula(r, bound, constant, &value, error));
    check->tolerance = creal(value->number);
    return check->tolerance > 0
               ? STEKLOV_OK
               : fail_at(bound, STEKLOV_CAUSE_VALUE, error, "a tolerance must be positive");
}

steklov_status read_checks(problem_reader *r, steklov_error *error)
{
    const document_section *section = &r->doc->sections[CHECK];
    r->spec->checks = pool_array(r->pool, section->count, sizeof *r->spec->checks);
    r->spec->check_count = section->count;
    for (size_t k = 0; k < section->count; k++)
        TRY(read_check(r, &section->entries[k], &r->spec->checks[k], error));
    return STEKLOV_OK;
}
