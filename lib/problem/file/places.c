/* [boundary] in the general form. Each side needs one condition per unknown that diffuses, and each
 * gets the *place* of one: that of its own unknown if that is free. */
#include "problem/file/reader.h"

/* The conditions of one side, or of one part of it. */
typedef struct {
    size_t count;
    condition_line lines[MOST_UNKNOWNS + 1]; /* one too many is enough to refuse them */
} condition_group;

/* Adds a line to the group, if there is room. */
static void join(condition_group *group, condition_line line)
{
    if (group->count <= MOST_UNKNOWNS)
        group->lines[group->count++] = line;
}

/* The lines for that part of the side which no other on the same unknown outranks. */
static void gather_group(const problem_reader *r, size_t side, const formula *where,
                         condition_group *group)
{
    int best[MOST_UNKNOWNS] = {0};
    group->count = 0;
    for (int pass = 0; pass < 2; pass++)
        for (const condition_line *line = r->conditions; line < r->conditions + r->condition_count;
             line++) {
            if (line->side != side || line->where != where || !line->balance ||
                line->rank < best[line->owner])
                continue;
            best[line->owner] = line->rank;
            if (pass == 1)
                join(group, *line);
        }
}

/* A formula_replacer that writes u_n with the gradient, in the dimension at `context`. */
static const formula *with_gradient(formula_store *store, const formula *f, const void *context)
{
    if (f->kind != SYMBOL || f->symbol != SYMBOL_UN)
        return NULL;
    const formula *sum = formula_number(store, 0);
    for (size_t d = 0; d < *(const size_t *)context; d++)
        sum = formula_from_rule(
            store, "a + b*da", sum, formula_symbol(store, (symbol_kind)(SYMBOL_NX + d), 0),
            formula_symbol(store, (symbol_kind)(SYMBOL_UX + d), f->unknown), NULL);
    return sum;
}

/* The condition over the factor of its unknown's outward derivative, if that is a known one. */
static const formula *normalised(const problem_reader *r, const formula *balance, size_t owner)
{
    formula_store *store = r->store;
    const formula *factor = formula_number(store, 0);
    for (size_t d = 0; d < r->spec->dimension; d++)
        factor = formula_from_rule(
            store, "a + b*da", factor, formula_symbol(store, (symbol_kind)(SYMBOL_NX + d), 0),
            formula_partial(store, balance,
                            formula_symbol(store, (symbol_kind)(SYMBOL_UX + d), owner)),
            NULL);
    return formula_is(factor, 0) || factor->uses & USES_UNKNOWN
               ? balance
               : formula_binary(store, DIVIDE, balance, factor);
}

/* Appends the line to the form, in the place of unknown k. */
static steklov_status add_condition(const problem_reader *r, const condition_line *line, size_t k,
                                    general_form *form, steklov_error *error)
{
    const formula *balance =
        formula_rewrite(r->store, line->balance, with_gradient, &r->spec->dimension);
    if (line->from_exact) {
        const formula_set held = formula_arguments(r->store, balance);
        for (size_t n = 0; n < r->spec->names.count; n++)
            for (size_t i = 0; i < held.count; i++)
                if (!r->spec->unknowns[n].exact &&
                    (held.items[i]->inside || held.items[i]->unknown == n))
                    return fail_at(line->place, STEKLOV_CAUSE_MISSING, error,
                                   "'exact' needs a formula in [exact] or [manufactured]");
        balance = formula_binary(r->store, SUBTRACT, balance, with_exact_solution(r, balance));
    }
    bool holds_place = false;
    for (symbol_kind symbol = SYMBOL_U; symbol <= SYMBOL_UY; symbol++)
        holds_place |= formula_holds(r->store, balance, symbol, k);
    if (!holds_place)
        balance = normalised(r, balance, line->owner);
    form->conditions =
        pool_extend(r->pool, form->conditions, form->condition_count, sizeof *form->conditions);
    form->conditions[form->condition_count++] =
        (general_condition){line->side, k, balance, line->where, line->where_rounded};
    return STEKLOV_OK;
}

/* Fails with the line that found no place. */
static steklov_status refuse_surplus(const problem_reader *r, const general_form *form,
                                     const condition_group *group, const condition_line *surplus,
                                     steklov_error *error)
{
    const char *name = r->spec->names.words[surplus->owner], *side = side_text(r, surplus->side);
    if (!form->rows[surplus->owner].flux[0])
        return fail_at(surplus->place, STEKLOV_CAUSE_CONFLICT, error,
                       "%s does not diffuse, so it takes no boundary condition: its own equation "
                       "holds up to %s",
                       name, side);
    const condition_line *first = group->lines;
    for (const condition_line *line = first; line < group->lines + group->count; line++)
        if (line != surplus && line->owner == surplus->owner)
            first = line;
    return fail_at(surplus->place, STEKLOV_CAUSE_CONFLICT, error,
                   "a second condition for %s on %s; another is on line %zu. A side takes "
                   "as many conditions as there are unknowns that diffuse",
                   name, side, first->place.line);
}

/* Gives each line of the group a place among those that are open, and closes it. Of an unknown's
 * lines, one without a derivative has the first right to its place. */
static steklov_status fill_places(const problem_reader *r, const condition_group *group,
                                  bool *is_open, size_t *owners, general_form *form,
                                  steklov_error *error)
{
    const unsigned derivatives = USES(SYMBOL_UX) | USES(SYMBOL_UY) | USES(SYMBOL_UN);
    bool is_placed[MOST_UNKNOWNS + 1] = {false};
    for (int pass = 0; pass < 3; pass++)
        for (size_t n = 0; n < group->count; n++) {
            const condition_line *line = &group->lines[n];
            size_t k = pass < 2 ? line->owner : 0;
            while (pass == 2 && k < r->spec->names.count && !is_open[k])
                k++;
            if (is_placed[n] || (pass < 2 && !is_open[k]) ||
                (pass == 0 && line->balance->uses & derivatives))
                continue;
            if (k == r->spec->names.count)
                return refuse_surplus(r, form, group, line, error);
            TRY(add_condition(r, line, k, form, error));
            is_placed[n] = true;
            is_open[k] = false;
            owners[k] = line->owner;
        }
    return STEKLOV_OK;
}

/* Places the lines of one part. They must fill just the places that the whole side has given to
 * their unknowns, and may take those that it has left open, which are then `is_covered`. */
static steklov_status place_part(const problem_reader *r, const condition_group *part,
                                 const size_t *owners, bool *is_covered, general_form *form,
                                 steklov_error *error)
{
    const size_t count = r->spec->names.count;
    bool is_open[MOST_UNKNOWNS] = {false};
    size_t new_owners[MOST_UNKNOWNS];
    for (size_t k = 0; k < count; k++) {
        is_open[k] = form->rows[k].flux[0] && owners[k] == count;
        for (size_t n = 0; n < part->count; n++)
            is_open[k] |= owners[k] == part->lines[n].owner;
    }
    TRY(fill_places(r, part, is_open, new_owners, form, error));
    for (size_t k = 0; k < count; k++) {
        if (is_open[k] && owners[k] != count)
            return fail_at(part->lines[0].place, STEKLOV_CAUSE_MISSING, error,
                           "on this part, the lines replace all of the side's conditions on %s, "
                           "but they are fewer",
                           r->spec->names.words[owners[k]]);
        is_covered[k] |= !is_open[k];
    }
    return STEKLOV_OK;
}

/* Places the conditions of one side: its own, an exact solution's values, and those of its parts.
 */
static steklov_status place_side(const problem_reader *r, size_t side, condition_group *group,
                                 general_form *form, steklov_error *error)
{
    const problem_spec *spec = r->spec;
    const size_t count = spec->names.count;
    bool is_open[MOST_UNKNOWNS] = {false}, is_covered[MOST_UNKNOWNS] = {false};
    size_t owners[MOST_UNKNOWNS];
    for (size_t k = 0; k < count; k++) {
        is_open[k] = form->rows[k].flux[0] != NULL;
        owners[k] = count;
    }
    gather_group(r, side, NULL, group);
    TRY(fill_places(r, group, is_open, owners, form, error));
    for (size_t k = 0; k < count; k++) {
        const condition_line values = {.side = side,
                                       .owner = k,
                                       .from_exact = true,
                                       .balance = formula_symbol(r->store, SYMBOL_U, k)};
        if (is_open[k] && spec->unknowns[k].exact) {
            TRY(add_condition(r, &values, k, form, error));
            owners[k] = k;
        }
    }
    formula_set parts = {0};
    for (const condition_line *line = r->conditions; line < r->conditions + r->condition_count;
         line++)
        if (line->side == side && line->where && formula_find(&parts, line->where) == parts.count) {
            formula_append(r->pool, &parts, line->where);
            gather_group(r, side, line->where, group);
            TRY(place_part(r, group, owners, is_covered, form, error));
        }
    for (size_t k = 0; k < count; k++)
        if (form->rows[k].flux[0] && owners[k] == count && !is_covered[k])
            return refuse_open_side(r, side, k, error);
    return STEKLOV_OK;
}

steklov_status place_conditions(const problem_reader *r, general_form *form, steklov_error *error)
{
    condition_group *group = pool_array(r->pool, 1, sizeof *group);
    for (size_t side = 0; side < r->spec->side_count; side++)
        if (takes_conditions(r->spec, side))
            TRY(place_side(r, side, group, form, error));
    return STEKLOV_OK;
}
