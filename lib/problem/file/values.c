/* The right-hand sides of entries: formulas, lists, numbers and words. */
#include "problem/file/reader.h"

#include <math.h>
#include <strings.h>
#include <sys/stat.h>

static const formula_rules CONSTANT = {0, "here, where a constant is needed"};

formula_rules rules_with(const problem_reader *r, unsigned more, const char *where)
{
    const bool flat = r->spec->dimension == 1, steady = r->spec->steady;
    const unsigned all = USES(SYMBOL_X) | USES(SYMBOL_Y) |
                         (steady && !r->spec->eigenvalues ? 0 : USES(SYMBOL_T)) | more;
    return (formula_rules){
        flat ? all & ~USES_PLANAR : all,
        pool_format(r->pool, "%s of %s problem", where, steady ? "a steady" : "this")};
}

/* A call_reader for table(), and under [record] for the measures. */
static steklov_status read_call(formula_source *source, token name, const formula **result,
                                steklov_error *error)
{
    problem_reader *r = source->reader;
    if (is_word(pool_format(r->pool, "%.*s", (int)(name.end - name.start), name.start), "table") &&
        (!r->is_recording || token_read(source->place.at).kind == TOKEN_QUOTED))
        return read_table_call(r, source, result, error);
    return r->is_recording ? read_measure(r, source, name, result, error) : STEKLOV_OK;
}

/* The text at that place, for the parser. */
static formula_source source_at(problem_reader *r, source_place place, formula_rules rules)
{
    return (formula_source){&r->scope, place, rules.allowed, rules.where, read_call, r, 0};
}

source_place cut_at(problem_reader *r, source_place place, const char *at, const char *end)
{
    const char *copy = pool_format(r->pool, "%.*s", (int)(end - place.text), place.text);
    return (source_place){place.origin, place.line, copy, copy + (at - place.text)};
}

/* Fails at a comma that has no place, and says what it may have meant. */
static steklov_status refuse_comma(source_place comma, steklov_error *error)
{
    if (!is_between_digits(comma))
        return fail_at(comma, STEKLOV_CAUSE_SYNTAX, error,
                       "one value is expected here, not a list");
    return fail_at(comma, STEKLOV_CAUSE_SYNTAX, error,
                   "a comma between digits: write a decimal comma as a point, thousands without a "
                   "separator, and the items of a list with a space after each comma");
}

/* Fails unless the line ends here. */
static steklov_status require_end(source_place place, steklov_error *error)
{
    if (*place.at == ',')
        return refuse_comma(place, error);
    return *place.at ? fail_at(place, STEKLOV_CAUSE_SYNTAX, error, "one '=' too many") : STEKLOV_OK;
}

/* "0,1,5" is three items and "0, 1, 5" too, but in "0, 1,5" the last comma may be a decimal one. */
steklov_status read_list(problem_reader *r, source_place place, formula_rules rules,
                         formula_list *list, steklov_error *error)
{
    formula_source source = source_at(r, place, rules);
    source_place tight = {0};
    bool spaced = false;
    *list = (formula_list){0};
    for (;; source.place.at = token_read(source.place.at + 1).start) {
        list->items = pool_extend(r->pool, list->items, list->count, sizeof(const formula *));
        list->places = pool_extend(r->pool, list->places, list->count, sizeof *list->places);
        list->places[list->count] = source.place;
        TRY(formula_parse(&source, &list->items[list->count++], error));
        if (*source.place.at != ',')
            break;
        spaced = spaced || blank_length(source.place.at + 1) > 0;
        tight = !tight.at && is_between_digits(source.place) ? source.place : tight;
    }
    return spaced && tight.at ? refuse_comma(tight, error) : require_end(source.place, error);
}

steklov_status read_formula(problem_reader *r, source_place place, formula_rules rules,
                            const formula **result, steklov_error *error)
{
    formula_source source = source_at(r, place, rules);
    TRY(formula_parse(&source, result, error));
    return require_end(source.place, error);
}

bool is_word(const char *text, const char *word)
{
    const token first = token_read(text);
    return (size_t)(first.end - first.start) == strlen(word) &&
           strncasecmp(first.start, word, strlen(word)) == 0 &&
           token_read(first.end).kind == TOKEN_END;
}

steklov_status read_balance(problem_reader *r, source_place place, formula_rules rules,
                            const formula **difference, bool *exact, steklov_error *error)
{
    formula_source source = source_at(r, place, rules);
    TRY(formula_parse(&source, difference, error));
    if (*source.place.at != '=')
        return *source.place.at ? refuse_comma(source.place, error)
                                : fail_at(source.place, STEKLOV_CAUSE_SYNTAX, error,
                                          "'=' and a right-hand side are missing");
    source.place.at++;
    if (exact && (*exact = is_word(source.place.at, "exact")))
        return STEKLOV_OK;
    const formula *right = NULL;
    TRY(read_formula(r, source.place, rules, &right, error));
    *difference = formula_binary(r->store, SUBTRACT, *difference, right);
    return STEKLOV_OK;
}

/* Fails if the constant has an imaginary part. */
static steklov_status require_real(const formula *f, source_place place, steklov_error *error)
{
    return cimag(f->number) == 0
               ? STEKLOV_OK
               : fail_at(place, STEKLOV_CAUSE_VALUE, error, "this must be a real number");
}

steklov_status read_constants(problem_reader *r, source_place place, formula_list *list,
                              steklov_error *error)
{
    TRY(read_list(r, place, CONSTANT, list, error));
    for (size_t k = 0; k < list->count; k++)
        TRY(require_real(list->items[k], list->places[k], error));
    return STEKLOV_OK;
}

/* A quotient such as 0.3/0.1 misses its whole number by a rounding. */
static steklov_status whole_number(double number, source_place place, const char *name, int least,
                                   int most, int *value, steklov_error *error)
{
    const double whole = round(number);
    if (fabs(number - whole) > 1e-13 * whole || whole < least || whole > most)
        return fail_at(place, STEKLOV_CAUSE_VALUE, error,
                       "%s must be a whole number from %d to %d, not %.15g", name, least, most,
                       number);
    *value = (int)whole;
    return STEKLOV_OK;
}

steklov_status as_integer(const formula_list *list, size_t k, const char *name, int least, int most,
                          int *value, steklov_error *error)
{
    return whole_number(creal(list->items[k]->number), list->places[k], name, least, most, value,
                        error);
}

steklov_status read_number(problem_reader *r, section_kind section, const char *key, double *value,
                           steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, section, key);
    const formula *f = NULL;
    if (!entry)
        return STEKLOV_OK;
    TRY(read_formula(r, entry->value, CONSTANT, &f, error));
    *value = creal(f->number);
    return require_real(f, entry->value, error);
}

/* "1.000" is one to us, and a thousand in much of Europe. */
steklov_status read_integer(problem_reader *r, section_kind section, const char *key, int least,
                            int most, int *value, steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, section, key);
    double number = 0;
    if (!entry)
        return STEKLOV_OK;
    const char *point = entry->value.at + strspn(entry->value.at, "0123456789");
    if (strcmp(point, ".000") == 0)
        return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error,
                       "write %s without a point, which may separate thousands", key);
    TRY(read_number(r, section, key, &number, error));
    return whole_number(number, entry->value, key, least, most, value, error);
}

steklov_status read_choice(problem_reader *r, section_kind section, const char *key,
                           const char *first, const char *second, bool *value, steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, section, key);
    if (!entry)
        return STEKLOV_OK;
    *value = is_word(entry->value.at, second);
    if (*value || is_word(entry->value.at, first))
        return STEKLOV_OK;
    return fail_at(entry->value, STEKLOV_CAUSE_VALUE, error, "%s is %s or %s, not '%.60s'", key,
                   first, second, entry->value.at);
}

bool is_plain_file(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode);
}

const char *unquoted(memory_pool *pool, token text)
{
    const size_t mark = quote_length(text.start);
    return pool_format(pool, "%.*s", (int)(text.end - text.start) - 2 * (int)mark,
                       text.start + mark);
}

const char *path_in(const problem_reader *r, const document_entry *entry)
{
    const token first = token_read(entry->value.at);
    const bool is_quoted = first.kind == TOKEN_QUOTED && !*first.end;
    return path_of(r, entry->value, is_quoted ? unquoted(r->pool, first) : entry->value.at);
}

const char *path_of(const problem_reader *r, source_place place, const char *name)
{
    const char *origin = r->doc->sections[EQUATION].heading.origin, *slash = strrchr(origin, '/');
    if (!slash || name[0] == '/' || (place.origin != origin && is_plain_file(name)))
        return name;
    return pool_format(r->pool, "%.*s/%s", (int)(slash - origin), origin, name);
}
