/* The lines of [boundary], as they are written. rules.c and places.c decide what they come to. */
#include "problem/file/reader.h"

#include <math.h>
#include <strings.h>

steklov_status refuse_open_side(const problem_reader *r, size_t side, size_t k,
                                steklov_error *error)
{
    const document_section *section = &r->doc->sections[BOUNDARY];
    const char *name = r->spec->names.words[k];
    return fail_at(section->present ? section->heading : r->spec->unknowns[k].place,
                   STEKLOV_CAUSE_MISSING, error,
                   "%s has no boundary condition on %s; add a line such as '%s: %s = 0' "
                   "to [boundary]",
                   name, side_text(r, side), side_name(r, side), name);
}

/* Sets the line's owner: the first unknown whose derivative it holds, or else its first unknown. */
static steklov_status find_owner(const problem_reader *r, condition_line *line,
                                 steklov_error *error)
{
    const formula_set held = formula_arguments(r->store, line->balance);
    const formula *first = NULL;
    for (size_t n = 0; n < held.count; n++)
        if (!held.items[n]->inside &&
            (!first || (first->symbol == SYMBOL_U && held.items[n]->symbol != SYMBOL_U)))
            first = held.items[n];
    if (!first)
        return fail_at(line->place, STEKLOV_CAUSE_SYNTAX, error, "this condition holds no unknown");
    line->owner = first->unknown;
    return STEKLOV_OK;
}

/* Reads what follows the colon. */
static steklov_status read_condition(problem_reader *r, condition_line *line, steklov_error *error)
{
    const unsigned symbols = USES(SYMBOL_U) | USES(SYMBOL_UN) | USES(SYMBOL_UX) | USES(SYMBOL_UY) |
                             USES(SYMBOL_UT) | USES(SYMBOL_INTEGRAL) | USES(SYMBOL_NX) |
                             USES(SYMBOL_NY);
    if (strcasecmp(line->place.at, "periodic") == 0)
        return STEKLOV_OK;
    if (!strchr(line->place.at, '='))
        return fail_at(line->place, STEKLOV_CAUSE_SYNTAX, error,
                       "expected 'periodic', or a condition such as u = 0 or u_n + 2*u = 1");
    TRY(read_balance(r, line->place, rules_with(r, symbols, "in a boundary condition"),
                     &line->balance, &line->from_exact, error));
    return find_owner(r, line, error);
}

/* The first sign of a comparison before `end`, with in *length its bytes; or `end`. */
static const char *next_comparison(const char *text, const char *end, size_t *length)
{
    static const char *const signs[] = {"<=", ">=", "\u2264", "\u2265", "<", ">"};
    for (; text < end; text++)
        for (size_t k = 0; k < sizeof signs / sizeof *signs; k++) {
            *length = strlen(signs[k]);
            if (strncmp(text, signs[k], *length) == 0)
                return text;
        }
    return end;
}

/* How far rounding may move the difference of two formulas at a node. Within that they are equal,
 * so that x <= 0 holds on all of the side x = 0, and ny > 0 nowhere on it. */
static const formula *rounding_between(const problem_reader *r, const formula *a, const formula *b)
{
    formula_store *store = r->store;
    const problem_spec *spec = r->spec;
    const formula *gap = formula_binary(store, SUBTRACT, a, b);
    if (gap->uses & USES(SYMBOL_T))
        return formula_number(store, 0);
    const formula *x = formula_symbol(store, SYMBOL_X, 0), *y = formula_symbol(store, SYMBOL_Y, 0);
    const formula *sum = formula_from_rule(store, "abs(a) + abs(b)", a, b, NULL, NULL);
    const symbol_kind kinds[] = {SYMBOL_X, SYMBOL_Y, SYMBOL_NX, SYMBOL_NY};
    for (size_t k = 0; k < 4; k++) {
        const formula *slope = formula_partial(store, gap, formula_symbol(store, kinds[k], 0));
        const steklov_axis *axis = k == 0 ? &spec->mesh.x : &spec->mesh.y;
        const formula *size = /* a normal comes from derivatives, and has fewer digits */
            k >= 2         ? formula_number(store, 1e4)
            : spec->map[0] ? formula_from_rule(store, "abs(a) + abs(b)", x, y, NULL, NULL)
                           : formula_number(store, fmax(fabs(axis->from), fabs(axis->to)));
        if (slope->kind == NUMBER)
            sum = formula_from_rule(store, "a + abs(b)*da", sum, slope, size, NULL);
    }
    return formula_from_rule(store, "1e-13*a", sum, NULL, NULL, NULL);
}

/* Sets the line's `where`, which is positive where "A < B", or a chain such as "A < B <= C", holds.
 */
static steklov_status read_part(problem_reader *r, source_place place, condition_line *line,
                                steklov_error *error)
{
    const formula_rules rules = rules_with(r, USES(SYMBOL_NX) | USES(SYMBOL_NY), "after 'where'");
    const char *end = strchr(place.at, ':');
    const formula *left = NULL, *right = NULL;
    size_t length = 0;
    const char *sign = next_comparison(place.at, end, &length);
    if (sign == end)
        return fail_at(place, STEKLOV_CAUSE_SYNTAX, error,
                       "'where' needs a comparison, such as x < 0 or 0 < y < 1");
    TRY(read_formula(r, cut_at(r, place, place.at, sign), rules, &left, error));
    for (line->where = line->where_rounded = formula_number(r->store, 1); sign < end;
         left = right) {
        const bool is_less = *sign == '<' || strncmp(sign, "\u2264", 3) == 0,
                   is_strict = length == 1;
        const char *start = sign + length;
        sign = next_comparison(start, end, &length);
        TRY(read_formula(r, cut_at(r, place, start, sign), rules, &right, error));
        const formula *excess =
            formula_binary(r->store, SUBTRACT, is_less ? right : left, is_less ? left : right);
        if (excess->is_complex)
            return fail_at(place, STEKLOV_CAUSE_VALUE, error, "only real values can be compared");
        const char *rule = is_strict ? "a*sign(b)*(1 + sign(b))" : "a*(1 + sign(b))";
        const formula *rounded = formula_binary(r->store, is_strict ? SUBTRACT : ADD, excess,
                                                rounding_between(r, left, right));
        line->where = formula_from_rule(r->store, rule, line->where, excess, NULL, NULL);
        line->where_rounded =
            formula_from_rule(r->store, rule, line->where_rounded, rounded, NULL, NULL);
    }
    return STEKLOV_OK;
}

/* The first token of the line's sides that is `where` or the colon. */
static token end_of_sides(const char *text)
{
    token word = token_read(text);
    while (*word.start != ':' &&
           !(word.end - word.start == 5 && strncasecmp(word.start, "where", 5) == 0))
        word = token_read(word.end);
    return word;
}

/* Reads "SIDES: CONDITION" or "SIDES where PART: CONDITION", as one line for each side. */
static steklov_status read_line(problem_reader *r, const document_entry *entry,
                                steklov_error *error)
{
    condition_line line = {.place = entry->value};
    source_place place = entry->start;
    const token end = end_of_sides(place.at);
    TRY(read_condition(r, &line, error));
    if (*end.start != ':') {
        if (end.start == place.at || !line.balance)
            return fail_at(
                place, STEKLOV_CAUSE_SYNTAX, error,
                "'where' stands between sides and a condition, as in 'bottom where x < 0: u = 0'");
        TRY(read_part(r, (source_place){place.origin, place.line, place.text, end.end}, &line,
                      error));
    }
    side_naming *named = pool_array(r->pool, r->spec->side_count, sizeof *named);
    TRY(read_sides(r, place, end.start, named, error));
    if (!line.balance && (r->spec->domain || named[STEKLOV_CUT] == BY_NAME))
        return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       r->spec->domain ? "only a mesh with x and y can be periodic"
                                       : "the cut side cannot be periodic");
    for (line.side = 0; line.side < (line.balance ? r->spec->side_count : STEKLOV_CUT); line.side++)
        if (named[line.side] != NOT_NAMED) {
            line.rank = 1 + entry->overrides + 2 * (named[line.side] == BY_NAME);
            r->conditions = pool_extend(r->pool, r->conditions, r->condition_count, sizeof line);
            r->conditions[r->condition_count++] = line;
        }
    return STEKLOV_OK;
}

/* *periodic = the line that makes the side so, or NULL. It must outrank the conditions of all
 * unknowns, or of none. */
static steklov_status find_periodic(const problem_reader *r, size_t side,
                                    const condition_line **periodic, steklov_error *error)
{
    const condition_line *lines = r->conditions, *end = lines + r->condition_count, *rival = NULL;
    bool is_outranked[MOST_UNKNOWNS] = {false};
    size_t outranked = 0;
    for (const condition_line *line = lines; line < end; line++)
        if (line->side == side && !line->balance && (!*periodic || line->rank > (*periodic)->rank))
            *periodic = line;
    for (const condition_line *line = lines; line < end && *periodic; line++) {
        if (line->side != side || !line->balance || line->rank < (*periodic)->rank)
            continue;
        rival = line;
        if (line->rank > (*periodic)->rank && !line->where) {
            outranked += !is_outranked[line->owner];
            is_outranked[line->owner] = true;
        }
    }
    if (rival && (outranked == r->spec->names.count || (outranked > 0 && r->scope.is_general)))
        *periodic = NULL;
    else if (rival)
        return fail_at(rival->place, STEKLOV_CAUSE_CONFLICT, error,
                       "a second condition for %s on %s, which line %zu makes periodic",
                       r->spec->names.words[rival->owner], side_text(r, side),
                       (*periodic)->place.line);
    return STEKLOV_OK;
}

steklov_status read_boundary(problem_reader *r, steklov_error *error)
{
    const document_section *section = &r->doc->sections[BOUNDARY];
    const condition_line *periodic[STEKLOV_CUT] = {NULL};
    for (size_t k = 0; k < section->count; k++)
        TRY(read_line(r, &section->entries[k], error));
    for (size_t side = 0; side < STEKLOV_CUT; side++)
        TRY(find_periodic(r, side, &periodic[side], error));
    for (size_t side = 0; side < STEKLOV_CUT; side++) {
        if (!periodic[side])
            continue;
        if (!periodic[side ^ 1U])
            return fail_at(periodic[side]->place, STEKLOV_CAUSE_CONFLICT, error,
                           "the %s side is periodic, so the %s side must be too, for every unknown",
                           side_name(r, side), side_name(r, side ^ 1U));
        (side / 2 ? &r->spec->mesh.y : &r->spec->mesh.x)->periodic = 1;
    }
    return STEKLOV_OK;
}
