/* [time] and [output]: the span, the steps and the method. */
#include "problem/file/reader.h"

#include <math.h>

enum { MOST_STEPS = 1000000000, MOST_GRID_POINTS = 25000000 };
enum { MOST_SNAPSHOTS = 9999, DEFAULT_SNAPSHOTS = 10, DEFAULT_STAGES = 5 };

/* Reads the start, the end, and either the steps or the tolerance. */
static steklov_status read_span(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const source_place heading = r->doc->sections[TIME].heading;
    const document_entry *end = document_find(r->doc, TIME, "end");
    const document_entry *tolerance = document_find(r->doc, TIME, "tolerance");
    TRY(read_number(r, TIME, "start", &spec->start, error));
    TRY(read_number(r, TIME, "end", &spec->end, error));
    TRY(read_number(r, TIME, "tolerance", &spec->tolerance, error));
    TRY(read_integer(r, TIME, "steps", 1, MOST_STEPS, &spec->steps, error));
    if (!end)
        return fail_at(heading, STEKLOV_CAUSE_MISSING, error,
                       "the equation has a time derivative, so [time] needs an end");
    spec->start = users_time(spec, spec->start);
    spec->end = users_time(spec, spec->end);
    if (!(spec->end > spec->start) || !isfinite(spec->end - spec->start))
        return fail_at(end->value, STEKLOV_CAUSE_VALUE, error,
                       "the end must differ from the start, %g", users_time(spec, spec->start));
    if (!tolerance == !spec->steps && (tolerance || spec->accuracy == 0))
        return fail_at(tolerance ? tolerance->start : heading,
                       tolerance ? STEKLOV_CAUSE_CONFLICT : STEKLOV_CAUSE_MISSING, error,
                       "[time] needs either steps or a tolerance%s",
                       tolerance ? ", not both" : "; or give [solve] an accuracy");
    if (tolerance && !(spec->tolerance >= 1e-14 && spec->tolerance < 1))
        return fail_at(tolerance->value, STEKLOV_CAUSE_VALUE, error,
                       "the tolerance must be at least 1e-14, and below 1");
    if (spec->accuracy > 0) {
        spec->first_step = (spec->end - spec->start) / fmax(spec->steps, 1);
        spec->steps = 0;
        spec->tolerance = spec->accuracy;
    }
    return STEKLOV_OK;
}

/* Fails if a steady problem has lines in this section. */
static steklov_status refuse_if_steady(const problem_reader *r, section_kind kind,
                                       steklov_error *error)
{
    const document_section *section = &r->doc->sections[kind];
    if (section->count == 0)
        return STEKLOV_OK;
    return fail_at(section->entries[0].start, STEKLOV_CAUSE_CONFLICT, error,
                   "the equation has no time derivative, so it is steady and takes no [%s]",
                   section_names[kind]);
}

/* Sets the step. With a tolerance it divides the time between snapshots, so all are met exactly. */
static steklov_status read_step(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const document_entry *entry = document_find(r->doc, TIME, "largest_step");
    spec->step = (spec->end - spec->start) / (spec->steps ? spec->steps : spec->snapshots);
    if (!entry)
        return STEKLOV_OK;
    if (spec->steps)
        return fail_at(entry->start, STEKLOV_CAUSE_CONFLICT, error,
                       "largest_step goes with a tolerance, and these steps are fixed");
    double largest = 0;
    TRY(read_number(r, TIME, "largest_step", &largest, error));
    if (!(largest * MOST_STEPS >= spec->end - spec->start))
        return fail_at(entry->value, STEKLOV_CAUSE_VALUE, error,
                       "the largest step must be positive, and reach the end in %d steps",
                       MOST_STEPS);
    spec->step /= ceil(spec->step / largest * (1 - 1e-14)); /* 0.1 / 0.01 is 10, and no more */
    return STEKLOV_OK;
}

/* The entry for a key of [time], unless a method from --set has taken its meaning away. */
static const document_entry *beside_method(const problem_reader *r, const char *key)
{
    const document_entry *entry = document_find(r->doc, TIME, key);
    const document_entry *method = document_find(r->doc, TIME, "method");
    return entry && method && method->overrides && !entry->overrides ? NULL : entry;
}

/* Reads the stages of a Radau or Gauss method, which has no explicit table. */
static steklov_status read_collocation(problem_reader *r, steklov_error *error)
{
    time_method *method = &r->spec->method;
    method->stages = DEFAULT_STAGES;
    TRY(read_integer(r, TIME, "stages", 1, STEKLOV_MOST_COLLOCATION_STAGES, &method->stages,
                     error));
    method->order = 2 * method->stages - (method->family == STEKLOV_RADAU);
    return STEKLOV_OK;
}

/* Reads the user's own pair. Its order is that of the tables which the problem needs. */
static steklov_status read_own_pair(problem_reader *r, const document_entry *entry,
                                    steklov_error *error)
{
    problem_spec *spec = r->spec;
    own_pair *pair = pool_array(r->pool, 1, sizeof *pair);
    TRY(read_pair(r, entry, pair, error));
    spec->method.pair = pair;
    spec->method.order = has_explicit_term(spec) ? pair->report.order : pair->report.implicit_order;
    if (spec->tolerance > 0 && !pair->tableau.b_embedded)
        return fail_at(entry->value, STEKLOV_CAUSE_TABLEAU, error,
                       "a tolerance needs embedded weights, and %s has no b_embedded; give steps",
                       pair->path);
    return STEKLOV_OK;
}

/* Whether the entry is there, with that word. */
static bool says(const document_entry *entry, const char *word)
{
    return entry && is_word(entry->value.at, word);
}

/* Whether the operators are Schrodinger's, and so damp next to nothing. */
static bool is_dispersive(const problem_spec *spec)
{
    bool all = spec->has_operators && !spec->steady;
    for (const unknown_spec *u = spec->unknowns; all && u < spec->unknowns + spec->names.count;
         u++) {
        const formula *c11 = u->factors[SYMBOL_UXX];
        const double complex rate = (c11->kind == NUMBER ? c11->number : 1) / u->kappa;
        all = fabs(creal(rate)) < 0.25 * fabs(cimag(rate));
    }
    return all;
}

/* The method if none is given. A pair takes what it can take as written, and what asks for one. */
static const char *default_method(const problem_reader *r)
{
    const document_entry *nonlinear = document_find(r->doc, TIME, "nonlinear");
    const bool wants_pair = (r->spec->accuracy == 0 &&
                             (!r->scope.is_general || document_find(r->doc, TIME, "order"))) ||
                            says(nonlinear, "explicit");
    if (r->spec->has_waves || (r->spec->accuracy > 0 && !wants_pair && is_dispersive(r->spec)))
        return "gauss";
    return r->spec->steady || (r->spec->has_operators && wants_pair && !says(nonlinear, "newton"))
               ? "ark"
               : "radau";
}

/* Sets the method, by its word or its file. */
static steklov_status choose_method(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const document_entry *entry = document_find(r->doc, TIME, "method");
    const document_entry *stages = beside_method(r, "stages");
    const char *name = entry ? entry->value.at : default_method(r);
    spec->method = (time_method){.order = 4};
    spec->has_free_stages = !stages;
    if (is_word(name, "radau") || is_word(name, "gauss")) {
        spec->method.family = is_word(name, "radau") ? STEKLOV_RADAU : STEKLOV_GAUSS;
        return read_collocation(r, error);
    }
    if (!entry || is_word(name, "ark"))
        TRY(read_integer(r, TIME, "order", 3, 5, &spec->method.order, error));
    else
        TRY(read_own_pair(r, entry, error));
    if (entry && spec->has_waves)
        return fail_at(entry->value, STEKLOV_CAUSE_UNSUPPORTED, error,
                       "an equation with a second time derivative needs the method gauss or radau");
    if (stages)
        return fail_at(stages->start, STEKLOV_CAUSE_CONFLICT, error,
                       "stages go with method = radau or gauss");
    return STEKLOV_OK;
}

/* *entry = that of `nonlinear`, which must have one of its three words; or NULL. */
static steklov_status find_nonlinear(const problem_reader *r, const document_entry **entry,
                                     steklov_error *error)
{
    *entry = document_find(r->doc, TIME, "nonlinear");
    if (!*entry)
        return STEKLOV_OK;
    const char *word = (*entry)->value.at;
    if (!is_word(word, "explicit") && !is_word(word, "iterated") && !is_word(word, "newton"))
        return fail_at((*entry)->value, STEKLOV_CAUSE_VALUE, error,
                       "nonlinear is explicit or iterated or newton, not '%.60s'", word);
    return STEKLOV_OK;
}

/* Decides when Newton's method takes the steps, and fails if the other entries do not allow that.
 */
static steklov_status choose_newton(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const document_entry *nonlinear = beside_method(r, "nonlinear"),
                         *method = document_find(r->doc, TIME, "method");
    const document_entry *formulation = document_find(r->doc, TIME, "formulation");
    const bool collocates = spec->method.family != STEKLOV_ARK;
    if (spec->has_operators && !says(nonlinear, "newton")) {
        if (collocates && !nonlinear && has_term_h(spec))
            spec->use_of_newton = NEWTON_IF_NEEDED;
        return STEKLOV_OK;
    }
    spec->use_of_newton = NEWTON_ALWAYS;
    spec->iterated = true;
    spec->formulation = STEKLOV_STAGE;
    if (nonlinear && !says(nonlinear, "newton"))
        return fail_at(nonlinear->value, STEKLOV_CAUSE_CONFLICT, error,
                       "this problem needs nonlinear = newton, since no operator fits it. %.200s",
                       r->misfit.message);
    if (method && !collocates)
        return fail_at(method->value, STEKLOV_CAUSE_CONFLICT, error,
                       "Newton's method takes the steps of method = radau or gauss%s%.200s",
                       spec->has_operators ? "" : ", and no operator fits this problem. ",
                       r->misfit.message);
    if (says(formulation, "slope"))
        words_add(r->pool, &r->scope.notes,
                  "formulation = slope has no effect: Newton's method takes the stage form");
    return STEKLOV_OK;
}

/* Reads the method, and which of its tables takes the nonlinear terms. */
static steklov_status read_method(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    const time_method *method = &spec->method;
    const document_entry *nonlinear = NULL;
    TRY(find_nonlinear(r, &nonlinear, error));
    spec->iterated = says(nonlinear, "iterated");
    TRY(choose_method(r, error));
    if (method->family != STEKLOV_ARK && spec->accuracy > 0 && beside_method(r, "order"))
        words_add(r->pool, &r->scope.notes,
                  "the key order has no effect: with an accuracy, it needs method = ark");
    else if ((method->family != STEKLOV_ARK || method->pair) && beside_method(r, "order"))
        words_add(r->pool, &r->scope.notes,
                  "the key order is for method = ark, and has no effect: this method has order %d",
                  method->order);
    TRY(choose_newton(r, error));
    if (method->family == STEKLOV_ARK && (!method->pair || method->pair->tableau.a_explicit))
        return STEKLOV_OK;
    if (says(beside_method(r, "nonlinear"), "explicit") && has_term_h(spec))
        return fail_at(nonlinear->value, STEKLOV_CAUSE_CONFLICT, error,
                       "this method has no explicit table, so it iterates the nonlinear terms");
    spec->iterated = has_term_h(spec) || spec->iterated;
    return STEKLOV_OK;
}

/* Reads the points of the regular grid. One number serves both axes. */
static steklov_status read_grid(problem_reader *r, steklov_error *error)
{
    const document_entry *entry = document_find(r->doc, OUTPUT, "grid");
    formula_list counts = {0};
    if (!entry)
        return STEKLOV_OK;
    TRY(read_constants(r, entry->value, &counts, error));
    if (counts.count > r->spec->dimension)
        return fail_at(entry->value, STEKLOV_CAUSE_SYNTAX, error, "the grid takes %s",
                       r->spec->dimension == 1 ? "one number in 1D" : "NX, NY");
    int points[2] = {1, 1};
    for (size_t d = 0; d < r->spec->dimension && d < 2; d++)
        TRY(as_integer(&counts, d % counts.count, "the grid's points along an axis", 2,
                       MOST_GRID_POINTS, &points[d], error));
    if ((double)points[0] * points[1] > MOST_GRID_POINTS)
        return fail_at(entry->value, STEKLOV_CAUSE_LIMIT, error,
                       "a grid may have at most %d points", MOST_GRID_POINTS);
    r->spec->grid[0] = (size_t)points[0];
    r->spec->grid[1] = (size_t)points[1];
    return STEKLOV_OK;
}

steklov_status read_time(problem_reader *r, steklov_error *error)
{
    problem_spec *spec = r->spec;
    if (spec->steady && !r->scope.is_general) /* else it is the first guess */
        TRY(refuse_if_steady(r, INITIAL, error));
    if (spec->steady)
        TRY(refuse_if_steady(r, TIME, error));
    spec->snapshots = DEFAULT_SNAPSHOTS;
    bool stage = false;
    if (!spec->steady)
        TRY(read_span(r, error));
    TRY(read_choice(r, TIME, "formulation", "slope", "stage", &stage, error));
    spec->formulation = stage ? STEKLOV_STAGE : STEKLOV_SLOPE;
    TRY(read_method(r, error));
    TRY(read_integer(r, OUTPUT, "snapshots", 1, MOST_SNAPSHOTS, &spec->snapshots, error));
    TRY(read_grid(r, error));
    if (spec->steady || (spec->steps > 0 && spec->steps < spec->snapshots))
        spec->snapshots = spec->steps;
    return spec->steady ? STEKLOV_OK : read_step(r, error);
}
