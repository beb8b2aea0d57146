/* The general form of a problem as a steklov_system: its formulas and their exact derivatives,
 * compiled. A complex unknown, flux or integral becomes two real ones. */
#include "problem/model/model.h"

#include <math.h>

/* The user pointer of a law. */
typedef struct {
    formula_set formulas[2];     /* its values, and its derivatives */
    pinned_program *programs[2]; /* the same, once there are points */
    formula_set divisors;        /* that must keep one sign, or else a solution has a pole */
    pinned_program *of_divisors;
} compiled_law;

typedef struct {
    problem_model *m;
    formula_store *store;
    size_t reals;
    formula_set brackets, integrals; /* in the order of the system's fluxes and integrands */
    bool jumps;
} law_builder;

/* A steklov_term for the values of a law. */
static int run_values(const steklov_state *state, double *const *out, void *law)
{
    return pinned_run(((const compiled_law *)law)->programs[0], state, out);
}

/* The same for equations with divisors. Newton's step could leap over a pole, as that of u / (K +
 * u), to values that solve the rows and mean nothing. So the rows have no value there. */
static int run_short_of_poles(const steklov_state *state, double *const *out, void *user)
{
    const compiled_law *law = user;
    bool has_pole = false;
    if (pinned_run(law->of_divisors, state, out) != 0)
        return 1;
    for (size_t i = 0; i < state->at->count; i++)
        has_pole |= out[0][i] * out[0][0] < 0;
    const int code = run_values(state, out, user);
    out[0][0] = has_pole ? NAN : out[0][0];
    return code;
}

/* Whether f is a call. */
static bool is_call(const formula *f)
{
    return f->kind == CALL;
}

/* Whether f is a quotient by a real sum in the unknowns' values alone. */
static bool may_have_pole(const formula *f)
{
    return f->kind == DIVIDE && (f->b->kind == ADD || f->b->kind == SUBTRACT) &&
           f->b->uses == USES(SYMBOL_U) && !f->b->is_complex;
}

/* Makes a real law watch its divisors. One with a call may vanish harmlessly, as in u / (1 -
 * exp(u)). */
static void watch_divisors(problem_model *m, steklov_law *law)
{
    formula_store *store = m->spec->store;
    compiled_law *compiled = law->user;
    const formula *product = formula_number(store, 1);
    for (size_t k = 0; k < compiled->formulas[0].count; k++) {
        const formula_set quotients =
            formula_parts(store, compiled->formulas[0].items[k], may_have_pole);
        for (size_t n = 0; n < quotients.count; n++) {
            const formula *divisor = quotients.items[n]->b;
            if (formula_parts(store, divisor, is_call).count > 0 ||
                formula_find(&compiled->divisors, divisor) < compiled->divisors.count)
                continue;
            formula_append(store->pool, &compiled->divisors, divisor);
            product = formula_from_rule(store, "a*sign(b)", product, divisor, NULL, NULL);
        }
    }
    if (compiled->divisors.count == 0)
        return;
    compiled->of_divisors = model_pin(m, 1, 1, &product, (steklov_points){0});
    law->values = run_short_of_poles;
}

/* A steklov_term for the derivatives of a law. */
static int run_derivatives(const steklov_state *state, double *const *out, void *law)
{
    return pinned_run(((const compiled_law *)law)->programs[1], state, out);
}

/* Lists the brackets and the integrals in f, and those within them. */
static void list_insides(law_builder *b, const formula *f)
{
    const formula_set held = formula_arguments(b->store, f);
    b->jumps |= f->jumps;
    for (size_t n = 0; n < held.count; n++) {
        const formula *symbol = held.items[n];
        formula_set *list = symbol->symbol == SYMBOL_BRACKET ? &b->brackets : &b->integrals;
        if (symbol->inside && formula_find(list, symbol) == list->count) {
            formula_append(b->store->pool, list, symbol);
            list_insides(b, symbol->inside);
        }
    }
}

/* A formula_replacer that numbers the brackets and the integrals, and parts complex symbols. */
static const formula *in_real_symbols(formula_store *store, const formula *f, const void *context)
{
    const law_builder *b = context;
    if (f->kind != SYMBOL || !(f->uses & USES_UNKNOWN))
        return f->uses & USES_UNKNOWN ? NULL : f;
    const size_t index =
        !f->inside ? f->unknown
                   : formula_find(f->symbol == SYMBOL_BRACKET ? &b->brackets : &b->integrals, f);
    const formula *real = formula_symbol(store, f->symbol, b->reals * index);
    if (b->reals == 1)
        return real;
    return formula_from_rule(store, "a + b*da", real, formula_number(store, I),
                             formula_symbol(store, f->symbol, 2 * index + 1), NULL);
}

/* Part 0 or 1 of f, in real symbols. */
static const formula *part_of(const law_builder *b, const formula *f, size_t part)
{
    f = formula_rewrite(b->store, f, in_real_symbols, b);
    return b->reals == 1
               ? f
               : formula_from_rule(b->store, part ? "imag(a)" : "real(a)", f, NULL, NULL, NULL);
}

/* The library's name for a symbol. */
static steklov_argument argument_of(symbol_kind symbol)
{
    static const steklov_argument arguments[SYMBOLS] = {[SYMBOL_U] = STEKLOV_U,
                                                        [SYMBOL_UX] = STEKLOV_UX,
                                                        [SYMBOL_UY] = STEKLOV_UY,
                                                        [SYMBOL_UT] = STEKLOV_UT,
                                                        [SYMBOL_UTT] = STEKLOV_UTT,
                                                        [SYMBOL_BRACKET] = STEKLOV_DIVERGENCE,
                                                        [SYMBOL_INTEGRAL] = STEKLOV_INTEGRAL};
    return arguments[symbol];
}

/* The law whose outputs are the parts of these formulas, from `first_part` to before `end_part`. */
static steklov_law law_of(const law_builder *b, const formula_set *formulas, size_t first_part,
                          size_t end_part)
{
    memory_pool *pool = b->store->pool;
    compiled_law *law = pool_array(pool, 1, sizeof *law);
    steklov_dependency *dependencies = NULL;
    for (size_t k = 0; k < formulas->count; k++)
        for (size_t part = first_part; part < end_part; part++) {
            const formula *f = part_of(b, formulas->items[k], part);
            const formula_set held = formula_arguments(b->store, f);
            for (size_t n = 0; n < held.count; n++) {
                const size_t d = law->formulas[1].count;
                dependencies = pool_extend(pool, dependencies, d, sizeof *dependencies);
                dependencies[d] =
                    (steklov_dependency){law->formulas[0].count, argument_of(held.items[n]->symbol),
                                         held.items[n]->unknown};
                formula_append(pool, &law->formulas[1],
                               formula_partial(b->store, f, held.items[n]));
            }
            formula_append(pool, &law->formulas[0], f);
        }
    return (steklov_law){formulas->count > 0 ? run_values : NULL, run_derivatives, law,
                         dependencies, law->formulas[1].count};
}

/* Compiles a law, with its costly parts stored for these points. */
static void compile(problem_model *m, const steklov_law *law, steklov_points points)
{
    compiled_law *compiled = law->user;
    for (size_t k = 0; k < 2; k++)
        if (compiled->formulas[k].count > 0)
            compiled->programs[k] =
                model_pin(m, 1, compiled->formulas[k].count, compiled->formulas[k].items, points);
}

/* Sets the fluxes: the brackets, and each row's flux unless that is one of them that no other has.
 */
static void set_fluxes(const law_builder *b, steklov_system_options *options)
{
    const problem_spec *spec = b->m->spec;
    memory_pool *pool = b->store->pool;
    steklov_flux *fluxes =
        pool_array(pool, b->brackets.count + 2 * spec->names.count, b->reals * sizeof *fluxes);
    formula_set formulas = {0};
    for (size_t j = 0; j < b->brackets.count; j++) {
        formula_append(pool, &formulas, b->brackets.items[j]->inside);
        for (size_t part = 0; part < b->reals; part++)
            fluxes[b->reals * j + part] =
                (steklov_flux){STEKLOV_NONE, (steklov_direction)direction_of(b->brackets.items[j])};
    }
    for (size_t n = 0; n < 2 * spec->names.count; n++) {
        const size_t k = n / 2, d = n % 2;
        const general_row *row = &spec->general->rows[k];
        if (!row->flux[d])
            continue;
        const formula *flux = formula_binary(b->store, SUBTRACT, row->flux[d], row->exact_flux[d]);
        size_t j = formula_find(&b->brackets, formula_bracket(b->store, flux, (symbol_kind)d));
        if (j == b->brackets.count || fluxes[b->reals * j].unknown != STEKLOV_NONE) {
            j = formulas.count;
            formula_append(pool, &formulas, flux);
        }
        for (size_t part = 0; part < b->reals; part++)
            fluxes[b->reals * j + part] = (steklov_flux){b->reals * k + part, (steklov_direction)d};
    }
    options->fluxes = fluxes;
    options->flux_count = b->reals * formulas.count;
    options->flux_law = law_of(b, &formulas, 0, b->reals);
}

/* A steklov_callback for a part of a side, which notes whether it has held anywhere. Only the first
 * call, which no other thread shares, can write that. */
static int sample_part(const steklov_points *at, double *values, void *user)
{
    side_part *part = user;
    const int code = program_run(part->program, &(steklov_state){.at = at}, &values);
    for (size_t i = 0; i < at->count && code == 0 && !part->is_met; i++)
        if (values[i] > 0)
            part->is_met = true;
    return code;
}

/* The model's part with this formula, made now if it has none. */
static side_part *part_where(problem_model *m, const formula *where)
{
    side_part **part = &m->parts;
    while (*part && (*part)->where != where)
        part = &(*part)->next;
    if (!*part) {
        *part = pool_array(m->spec->store->pool, 1, sizeof **part);
        **part = (side_part){where, program_compile(m->spec->store, 1, 1, &where),
                             .is_met = where->uses & USES(SYMBOL_T)};
    }
    return *part;
}

/* Sets the conditions, and compiles them. */
static void set_conditions(const law_builder *b, steklov_system_options *options)
{
    const general_form *form = b->m->spec->general;
    steklov_side_condition *conditions =
        pool_array(b->store->pool, form->condition_count, b->reals * sizeof *conditions);
    for (size_t n = 0; n < b->reals * form->condition_count; n++) {
        general_condition given = form->conditions[n / b->reals];
        const size_t part = n % b->reals;
        conditions[n] = (steklov_side_condition){
            given.side, b->reals * given.unknown + part,
            .law = law_of(b, &(formula_set){1, &given.balance}, part, part + 1)};
        if (given.where)
            conditions[n].where = (steklov_function){.callback = sample_part,
                                                     .user = part_where(b->m, given.where_rounded)};
        compile(b->m, &conditions[n].law, (steklov_points){0});
    }
    options->conditions = conditions;
    options->condition_count = b->reals * form->condition_count;
}

steklov_status create_system(problem_model *m, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    law_builder b = {m, spec->store, .reals = spec->reals};
    formula_set equations = {0}, integrands = {0};
    for (const general_row *row = spec->general->rows;
         row < spec->general->rows + spec->names.count; row++) {
        formula_append(b.store->pool, &equations,
                       formula_binary(b.store, SUBTRACT, row->balance, row->forcing));
        list_insides(&b, equations.items[equations.count - 1]);
        for (size_t d = 0; d < 2 && row->flux[d]; d++)
            list_insides(&b, formula_binary(b.store, SUBTRACT, row->flux[d], row->exact_flux[d]));
    }
    for (size_t n = 0; n < spec->general->condition_count; n++)
        list_insides(&b, spec->general->conditions[n].balance);
    for (size_t j = 0; j < b.integrals.count; j++)
        formula_append(b.store->pool, &integrands, b.integrals.items[j]->inside);

    steklov_system_options options = {.size = sizeof options,
                                      .mesh = m->mesh,
                                      .scalar = m->scalar,
                                      .unknown_count = spec->names.count,
                                      .equations = law_of(&b, &equations, 0, b.reals),
                                      .integrands = law_of(&b, &integrands, 0, b.reals),
                                      .integrand_count = b.reals * integrands.count,
                                      .may_jump = b.jumps,
                                      .concurrent = 1};
    if (spec->steady && spec->reals == 1)
        watch_divisors(m, &options.equations);
    set_fluxes(&b, &options);
    set_conditions(&b, &options);
    TRY(steklov_system_create(&options, &m->system, error));
    steklov_points points = steklov_system_points(m->system);
    compile(m, &options.flux_law, points);
    points.count = steklov_mesh_interior_count(m->mesh);
    compile(m, &options.equations, points);
    compile(m, &options.integrands, points);
    return problem_check_size(spec, error);
}
