/* [record]: "NAME = FORMULA". */
#include "problem/file/reader.h"
#include "problem/formula/curve.h"

#include <strings.h>

unsigned measurable_symbols(bool on_boundary)
{
    const unsigned inside = USES(SYMBOL_X) | USES(SYMBOL_Y) | USES(SYMBOL_T) | USES(SYMBOL_U) |
                            USES(SYMBOL_UX) | USES(SYMBOL_UY);
    return inside | (on_boundary ? USES(SYMBOL_NX) | USES(SYMBOL_NY) | USES(SYMBOL_UN) : 0);
}

/* Whether f may have an imaginary part. */
static bool may_be_complex(const problem_reader *r, const formula *f)
{
    return program_is_complex(program_compile(r->store, r->spec->reals, 1, &f));
}

/* Whether f is a sign, a modulus or a table of something that varies from place to place. */
static bool jumps_or_bends(const formula *f)
{
    return f->kind == CALL && f->a->uses & ~(USES(SYMBOL_T) | USES(SYMBOL_INTEGRAL)) &&
           (is_curve(f) || is_call_of(f, "sign") || is_call_of(f, "abs"));
}

/* A formula that is constant on each smooth piece of such a call, and differs between them. */
static const formula *piece_of(formula_store *store, const formula *call)
{
    if (!is_curve(call))
        return formula_from_rule(store, "sign(a)", call->a, NULL, NULL, NULL);
    const data_curve *pieces = call->function->curve->pieces;
    return pieces ? formula_call(store, &pieces->rule, call->a, NULL) : call;
}

/* A formula_replacer that writes u_n as nx u_x + ny u_y. */
static const formula *without_normal(formula_store *store, const formula *f, const void *context)
{
    (void)context;
    if (f->kind != SYMBOL || f->symbol != SYMBOL_UN)
        return NULL;
    return formula_from_rule(store, "a*da + b*db", formula_symbol(store, SYMBOL_NX, 0),
                             formula_symbol(store, SYMBOL_NY, 0),
                             formula_symbol(store, SYMBOL_UX, f->unknown),
                             formula_symbol(store, SYMBOL_UY, f->unknown));
}

solution_measure measure_of(const problem_reader *r, measure_kind kind, const formula *f,
                            const bool *sides)
{
    f = formula_rewrite(r->store, f, without_normal, NULL);
    const formula_set calls = formula_parts(r->store, f, jumps_or_bends);
    formula_set switches = {0};
    size_t table_points = 0;
    for (size_t k = 0; k < calls.count; k++) {
        const formula *call = calls.items[k];
        if (!may_be_complex(r, call->a))
            formula_append(r->pool, &switches, piece_of(r->store, call));
        table_points += is_curve(call) ? call->function->curve->count : 0;
    }
    return (solution_measure){
        kind,
        .f = f,
        .arguments = formula_arguments(r->store, f),
        .sides = sides,
        .program = program_compile(r->store, r->spec->reals, 1, &f),
        .switch_program = program_compile(r->store, r->spec->reals, switches.count, switches.items),
        .switch_count = switches.count,
        .table_points = table_points};
}

/* The symbol of a new measure, which is `like` but for its real formula. */
static const formula *add_measure(problem_reader *r, solution_measure like, const formula *f)
{
    record_spec *record = &r->spec->record;
    solution_measure measure = measure_of(r, like.kind, f, like.sides);
    record->switches_in_time |= (f->switches & USES(SYMBOL_T)) != 0;
    measure.place = like.place;
    memcpy(measure.point, like.point, sizeof like.point);
    record->measures =
        pool_extend(r->pool, record->measures, record->measure_count, sizeof measure);
    record->measures[record->measure_count] = measure;
    return formula_from_rule(r->store, "real(a)",
                             formula_symbol(r->store, SYMBOL_INTEGRAL, 2 * record->measure_count++),
                             NULL, NULL, NULL);
}

static const formula *measured(problem_reader *r, solution_measure like, const formula *f);

typedef struct {
    problem_reader *r;
    source_place place;
} line_reader;

/* A formula_replacer that makes a measure of each integral() that came with a parameter. */
static const formula *without_integral(formula_store *store, const formula *f, const void *context)
{
    const line_reader *line = context;
    (void)store;
    return f->inside
               ? measured(line->r, (solution_measure){INTEGRAL, .place = line->place}, f->inside)
               : NULL;
}

/* What stands for that measure of f. Of a complex f, each part is measured. */
static const formula *measured(problem_reader *r, solution_measure like, const formula *f)
{
    formula_store *store = r->store;
    f = formula_rewrite(store, f, without_integral, &(line_reader){r, like.place});
    if (!may_be_complex(r, f))
        return add_measure(r, like, f);
    const formula *real = add_measure(r, like, formula_from_rule(store, "real(a)", f, f, f, f));
    const formula *imag = add_measure(r, like, formula_from_rule(store, "imag(a)", f, f, f, f));
    return formula_from_rule(store, "a + da*b", real, imag, formula_number(store, I), NULL);
}

/* Reads a formula that is to be measured. Only a wave's state holds its u_t. */
static steklov_status read_inside(problem_reader *r, formula_source *source, bool may_be_on_side,
                                  const formula **f, steklov_error *error)
{
    const source_place start = source->place;
    const unsigned more = USES(SYMBOL_UT) | USES(SYMBOL_INTEGRAL);
    const formula_rules rules =
        rules_with(r, (measurable_symbols(may_be_on_side) & ~USES(SYMBOL_T)) | more, "in [record]");
    source->allowed = rules.allowed;
    source->where = rules.where;
    TRY(formula_parse(source, f, error));
    for (size_t k = 0; k < r->spec->names.count; k++)
        if (!r->spec->unknowns[k].is_wave && formula_holds(r->store, *f, SYMBOL_UT, k))
            return fail_at(start, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "%s_t can be recorded only for a wave; record what it equals",
                           r->spec->names.words[k]);
    return STEKLOV_OK;
}

/* Reads the sides that follow the comma at the source's place. */
static steklov_status read_measured_sides(problem_reader *r, formula_source *source,
                                          const bool **sides, steklov_error *error)
{
    const problem_spec *spec = r->spec;
    source_place place = source->place;
    place.at = token_read(place.at + 1).start;
    source->place.at = place.at + strcspn(place.at, ")");
    side_naming *named = pool_array(r->pool, spec->side_count, sizeof *named);
    bool *taken = pool_array(r->pool, spec->side_count, sizeof *taken), any = false;
    TRY(read_sides(r, place, source->place.at, named, error));
    for (size_t side = 0; side < spec->side_count; side++) {
        if (named[side] == BY_NAME && !takes_conditions(spec, side))
            return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "%s is periodic, and so no part of the boundary", side_text(r, side));
        any |= taken[side] = named[side] != NOT_NAMED && takes_conditions(spec, side);
    }
    *sides = taken;
    return any ? STEKLOV_OK
               : fail_at(place, STEKLOV_CAUSE_MISSING, error, "this names no part of the boundary");
}

/* Reads F or F, SIDES. The minimum is minus the maximum of -F. */
static steklov_status read_whole(problem_reader *r, formula_source *source, const char *name,
                                 const formula **result, steklov_error *error)
{
    solution_measure like = {is_word(name, "integral") ? INTEGRAL : MAXIMUM,
                             .place = source->place};
    const formula *f = NULL;
    TRY(read_inside(r, source, true, &f, error));
    if (*source->place.at == ',')
        TRY(read_measured_sides(r, source, &like.sides, error));
    else if (f->uses & measurable_symbols(true) & ~measurable_symbols(false))
        return fail_at(like.place, STEKLOV_CAUSE_NAME, error,
                       "a normal needs a side, as in %s(F, all)", name);
    if (like.kind == MAXIMUM && may_be_complex(r, f))
        return fail_at(like.place, STEKLOV_CAUSE_VALUE, error,
                       "complex values have no %s; take abs(), real() or imag() of them", name);
    const formula *sign = formula_number(r->store, is_word(name, "minimum") ? -1 : 1);
    *result = formula_binary(r->store, MULTIPLY, sign,
                             measured(r, like, formula_binary(r->store, MULTIPLY, sign, f)));
    return STEKLOV_OK;
}

/* Reads the point at which an unknown, a derivative or a parameter is taken. */
static steklov_status read_at_point(problem_reader *r, formula_source *source, token name,
                                    const formula **result, steklov_error *error)
{
    formula_source of_name = *source;
    of_name.place = cut_at(r, source->place, name.start, name.end);
    solution_measure like = {AT_POINT, .place = source->place};
    const formula *f = NULL;
    const char *end = source->place.at;
    TRY(read_inside(r, &of_name, false, &f, error));
    for (size_t open = 0; *end && (*end != ')' || open > 0); end++)
        open = *end == '(' ? open + 1 : open - (*end == ')');
    formula_list point = {0};
    r->is_recording = false;
    TRY(read_constants(r, cut_at(r, source->place, source->place.at, end), &point, error));
    r->is_recording = true;
    if (point.count != r->spec->dimension)
        return fail_at(like.place, STEKLOV_CAUSE_SYNTAX, error, "a point of this problem has %s",
                       r->spec->dimension == 1 ? "one coordinate" : "two coordinates");
    for (size_t d = 0; d < point.count; d++)
        like.point[d] = creal(point.items[d]->number);
    source->place.at = end;
    *result = measured(r, like, f);
    return STEKLOV_OK;
}

steklov_status read_measure(problem_reader *r, formula_source *source, token name,
                            const formula **result, steklov_error *error)
{
    const char *word = pool_format(r->pool, "%.*s", (int)(name.end - name.start), name.start);
    const word_list *names = &r->scope.names;
    const char *suffix = strrchr(word, '_');
    const char *base = suffix && !suffix[1 + strspn(suffix + 1, "xy")]
                           ? pool_format(r->pool, "%.*s", (int)(suffix - word), word)
                           : word;
    bool is_field = false;
    for (size_t k = 0; k < names->count; k++)
        is_field |= (strcasecmp(names->words[k], word) == 0 || same_text(names->words[k], base)) &&
                    r->scope.meanings[k]->uses & ~(USES(SYMBOL_T) | USES(SYMBOL_INTEGRAL));
    if (is_field)
        return read_at_point(r, source, name, result, error);
    if (is_word(word, "integral") || is_word(word, "maximum") || is_word(word, "minimum"))
        return read_whole(r, source, word, result, error);
    return STEKLOV_OK;
}

/* Reads one line. Those below may use its name, unless that has a meaning already. */
static steklov_status read_line(problem_reader *r, const document_entry *entry, const formula **f,
                                steklov_error *error)
{
    const token name = token_read(entry->key);
    if (name.kind != TOKEN_NAME || *name.end || same_text(entry->key, "t"))
        return fail_at(entry->start, STEKLOV_CAUSE_SYNTAX, error,
                       "'%.60s' cannot name a column; write a line such as mass = integral(u)",
                       entry->key);
    const formula_rules rules = {
        (r->spec->steady ? 0 : USES(SYMBOL_T)) | USES(SYMBOL_INTEGRAL),
        "here: a record is one number, so take it at a point, or in integral(), maximum() or "
        "minimum()"};
    TRY(read_formula(r, entry->value, rules, f, error));
    *f = formula_rewrite(r->store, *f, without_integral, &(line_reader){r, entry->value});
    if (may_be_complex(r, *f))
        return fail_at(entry->value, STEKLOV_CAUSE_VALUE, error,
                       "a record is a real number; take real(), imag() or abs() of this");
    if (words_find(&r->scope.names, entry->key) == r->scope.names.count)
        scope_define(&r->scope, entry->key, *f);
    r->spec->record.switches_in_time |= ((*f)->switches & USES(SYMBOL_T)) != 0;
    words_append(r->pool, &r->spec->record.names, entry->key);
    return STEKLOV_OK;
}

steklov_status read_record(problem_reader *r, steklov_error *error)
{
    const document_section *section = &r->doc->sections[RECORD];
    if (section->count == 0)
        return STEKLOV_OK;
    if (r->spec->eigenvalues)
        return fail_at(section->heading, STEKLOV_CAUSE_CONFLICT, error,
                       "an eigenvalue problem takes no [record]");
    const formula **columns = pool_array(r->pool, section->count, sizeof(const formula *));
    r->is_recording = true;
    for (size_t k = 0; k < section->count; k++)
        TRY(read_line(r, &section->entries[k], &columns[k], error));
    r->is_recording = false;
    r->spec->record.columns = (formula_set){section->count, columns};
    r->spec->record.program = program_compile(r->store, 1, section->count, columns);
    return STEKLOV_OK;
}
