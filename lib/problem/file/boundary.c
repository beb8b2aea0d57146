/* [boundary] */
#include "problem/file/reader.h"

#include <strings.h>

const char *const side_names[STEKLOV_SIDES] = {"left", "right", "bottom", "top", "cut"};

/* The line that holds for one unknown on one side. A named side outranks `all`; among equals,
 * --set outranks the file. */
typedef struct {
    int rank; /* 0 if there is none */
    source_place place;
    const formula *balance; /* NULL if periodic */
    bool from_exact;
} side_line;

typedef side_line line_table[STEKLOV_SIDES];

/* Whether the mesh has that side. */
static bool side_exists(const problem_spec *spec, size_t side)
{
    return side == STEKLOV_CUT ? spec->mesh.removed_count > 0 : side < 2 * spec->dimension;
}

/* The first unknown in the formula. */
static size_t unknown_in(const formula *f)
{
    while (f->kind != SYMBOL)
        f = f->a->uses & USES_UNKNOWN ? f->a : f->b;
    return f->unknown;
}

/* Puts the line in the slot if it outranks the one there. Two of equal rank conflict. */
static steklov_status assign(problem_reader *r, side_line *slot, side_line line, size_t unknown,
                             size_t side, steklov_error *error)
{
    if (slot->rank == line.rank)
        return fail_at(line.place, STEKLOV_CAUSE_CONFLICT, error,
                       "a second condition for %s on the %s side; the first is on line %zu",
                       r->spec->names.words[unknown], side_names[side], slot->place.line);
    if (slot->rank < line.rank)
        *slot = line;
    return STEKLOV_OK;
}

/* *sides = the set of sides that the word names. */
static steklov_status read_side(problem_reader *r, source_place place, token word, unsigned *sides,
                                bool *all, steklov_error *error)
{
    const char *name = pool_format(r->pool, "%.*s", (int)(word.end - word.start), word.start);
    word_list known = {0};
    *all = strcasecmp(name, "all") == 0;
    *sides = 0;
    for (size_t side = 0; side < STEKLOV_SIDES; side++) {
        const bool named = strcasecmp(name, side_names[side]) == 0;
        if (named && !side_exists(r->spec, side))
            return fail_at(place, STEKLOV_CAUSE_NAME, error,
                           "there is no %s side, because [mesh] has no %s", name,
                           side == STEKLOV_CUT ? "remove" : "y");
        *sides |= (unsigned)(named || (*all && side_exists(r->spec, side))) << side;
        words_append(r->pool, &known, side_names[side]);
    }
    if (*sides)
        return STEKLOV_OK;
    const char *hint = words_suggest(r->pool, &known, name);
    return fail_at(place, STEKLOV_CAUSE_NAME, error, "unknown side '%.60s'%s", name,
                   *hint ? hint : "; there are: left, right, bottom, top, cut, all");
}

/* Reads "SIDES: CONDITION" into the slots of its sides and its unknown. */
static steklov_status read_line(problem_reader *r, const document_entry *entry, line_table *lines,
                                steklov_error *error)
{
    side_line line = {.place = entry->value};
    const unsigned symbols = USES(SYMBOL_U) | USES(SYMBOL_UN) | USES(SYMBOL_UX) | USES(SYMBOL_UY) |
                             USES(SYMBOL_NX) | USES(SYMBOL_NY);
    if (strcasecmp(entry->value.at, "periodic") != 0) {
        if (!strchr(entry->value.at, '='))
            return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error,
                           "expected 'periodic', or a condition such as u = 0 or u_n + 2*u = 1");
        TRY(read_balance(r, entry->value, rules_with(r, symbols, "in a boundary condition"),
                         &line.balance, &line.from_exact, error));
        if (!(line.balance->uses & USES_UNKNOWN))
            return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error,
                           "this condition holds no unknown");
    }
    source_place place = entry->start;
    for (token word = token_read(place.at); *word.start != ':'; word = token_read(word.end)) {
        unsigned sides = 0;
        bool all = false;
        place.at = word.start;
        if (word.kind != ',')
            TRY(read_side(r, place, word, &sides, &all, error));
        if (!line.balance && sides >> STEKLOV_CUT && !all)
            return fail_at(place, STEKLOV_CAUSE_UNSUPPORTED, error,
                           "the cut side cannot be periodic");
        line.rank = 1 + entry->overrides + 2 * !all;
        for (size_t k = 0; k < STEKLOV_SIDES * r->spec->names.count; k++) {
            const size_t unknown = k / STEKLOV_SIDES, side = k % STEKLOV_SIDES;
            if (sides >> side & 1U &&
                (line.balance ? unknown == unknown_in(line.balance) : side != STEKLOV_CUT))
                TRY(assign(r, &lines[unknown][side], line, unknown, side, error));
        }
    }
    return STEKLOV_OK;
}

/* Whether the slot holds the word `periodic`. */
static bool is_periodic(const side_line *line)
{
    return line->rank > 0 && !line->balance;
}

/* Makes the mesh periodic where a side is. The opposite side must then be too. */
static steklov_status find_periodic_axes(problem_reader *r, line_table *lines, steklov_error *error)
{
    problem_spec *spec = r->spec;
    for (size_t k = 0; k < spec->names.count * STEKLOV_CUT; k++) {
        const size_t side = k % STEKLOV_CUT;
        if (!is_periodic(&lines[k / STEKLOV_CUT][side]))
            continue;
        (side / 2 ? &spec->mesh.y : &spec->mesh.x)->periodic = 1;
        for (size_t other = 0; other < spec->names.count; other++)
            if (!is_periodic(&lines[other][side ^ 1U]))
                return fail_at(
                    lines[k / STEKLOV_CUT][side].place, STEKLOV_CAUSE_CONFLICT, error,
                    "the %s side is periodic, so the %s side must be too, for every unknown",
                    side_names[side], side_names[side ^ 1U]);
    }
    return STEKLOV_OK;
}

/* On a straight side, the derivative across it is plus or minus u_n. */
static steklov_status use_normal_derivative(problem_reader *r, size_t side, source_place place,
                                            linear_form *form, steklov_error *error)
{
    for (size_t d = 0; d < 2; d++) {
        const formula *factor = form->factors[SYMBOL_UX + d];
        if (!formula_is(factor, 0) && (side / 2 != d || r->spec->map[0]))
            return fail_at(
                place, STEKLOV_CAUSE_UNSUPPORTED, error,
                "on the %s side, write the condition with the outward normal derivative u_n",
                side_names[side]);
        form->factors[SYMBOL_UN] =
            formula_binary(r->store, side % 2 ? ADD : SUBTRACT, form->factors[SYMBOL_UN], factor);
    }
    return STEKLOV_OK;
}

/* a u + b u_n + c = 0 becomes u = -c/a, or u_n + (a/b) u = -c/b. */
static steklov_status make_rule(problem_reader *r, size_t k, size_t side, const side_line *line,
                                steklov_error *error)
{
    formula_store *store = r->store;
    unknown_spec *u = &r->spec->unknowns[k];
    linear_form form = linear_form_of(store, line->balance, k, 0);
    if (!formula_is(form.rest, 0))
        return fail_at(line->place, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "a boundary condition must be linear in one unknown, but this one has %s",
                       formula_text(r->pool, form.rest, &r->spec->names, 100));
    TRY(use_normal_derivative(r, side, line->place, &form, error));
    const formula *a = form.factors[SYMBOL_U], *b = form.factors[SYMBOL_UN],
                  *zero = formula_number(store, 0);
    const bool dirichlet = formula_is(b, 0);
    if (dirichlet && formula_is(a, 0))
        return fail_at(line->place, STEKLOV_CAUSE_VALUE, error,
                       "the unknown cancels out of this condition");
    side_rule *rule = &u->sides[side];
    rule->condition = dirichlet          ? STEKLOV_DIRICHLET
                      : formula_is(a, 0) ? STEKLOV_NEUMANN
                                         : STEKLOV_ROBIN;
    rule->robin = dirichlet ? zero : formula_binary(store, DIVIDE, a, b);
    rule->data =
        formula_negate(store, formula_binary(store, DIVIDE, form.known, dirichlet ? a : b));
    if (rule->robin->uses & USES(SYMBOL_T))
        return fail_at(
            line->place, STEKLOV_CAUSE_UNSUPPORTED, error,
            "a Robin coefficient cannot change in time: it is part of the one factorization");
    if (!u->exact)
        return line->from_exact ? fail_at(line->place, STEKLOV_CAUSE_MISSING, error,
                                          "'exact' needs a formula in [exact] or [manufactured]")
                                : STEKLOV_OK;
    const formula *slope =
        formula_substitute(store, formula_symbol(store, SYMBOL_UN, 0), &u->exact);
    const formula *exact =
        dirichlet ? u->exact
                  : formula_from_rule(store, "a*b + da", rule->robin, u->exact, slope, NULL);
    rule->data = line->from_exact ? exact : rule->data;
    rule->misfit = formula_binary(store, SUBTRACT, rule->data, exact);
    return STEKLOV_OK;
}

steklov_status read_boundary(problem_reader *r, steklov_error *error)
{
    const document_section *section = &r->doc->sections[BOUNDARY];
    const problem_spec *spec = r->spec;
    const formula *zero = formula_number(r->store, 0);
    line_table *lines = pool_array(r->pool, spec->names.count, sizeof *lines);
    for (size_t k = 0; k < section->count; k++)
        TRY(read_line(r, &section->entries[k], lines, error));
    TRY(find_periodic_axes(r, lines, error));
    for (size_t n = 0; n < STEKLOV_SIDES * spec->names.count; n++) {
        const size_t k = n / STEKLOV_SIDES, side = n % STEKLOV_SIDES;
        unknown_spec *u = &spec->unknowns[k];
        u->sides[side] = (side_rule){STEKLOV_DIRICHLET, zero, u->exact ? u->exact : zero, zero};
        if (lines[k][side].balance)
            TRY(make_rule(r, k, side, &lines[k][side], error));
        else if (lines[k][side].rank == 0 && side_exists(spec, side) && !u->exact)
            return fail_at(
                section->present ? section->heading : u->place, STEKLOV_CAUSE_MISSING, error,
                "%s has no boundary condition on the %s side; add a line such as '%s: "
                "%s = 0' to [boundary]",
                spec->names.words[k], side_names[side], side_names[side], spec->names.words[k]);
    }
    return STEKLOV_OK;
}
