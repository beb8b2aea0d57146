#include "problem/model/model.h"

#include "support/numbers.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* Each soft step is this many times as long as the time that the last try survived. */
static const double SOFTENING = 8;

/* With an accuracy, enough soft steps follow each other to damp all that they do not resolve. */
enum { SOFT_STEPS = 16 };

/* What the solver library's words stand for in a problem file. */
static const char *gloss_on(const problem_spec *spec, steklov_cause cause)
{
    const bool is_of_steps = cause >= STEKLOV_CAUSE_BLOW_UP && cause <= STEKLOV_CAUSE_STEP_SIZE;
    if (spec->backward && (is_of_steps || cause == STEKLOV_CAUSE_BACKWARD_DIFFUSION))
        return "\n    (this run goes from its start back to its end, and counts the time as -t)";
    if (spec->accuracy > 0 && is_of_steps && !spec->steady)
        return "";
    if (!spec->has_operators && spec->steady)
        return cause == STEKLOV_CAUSE_BACKWARD_DIFFUSION
                   ? ""
                   : "\n    A first guess can be given under [initial].";
    if (!spec->has_operators && (is_of_steps || cause == STEKLOV_CAUSE_BACKWARD_DIFFUSION))
        return "\n    If the true solution is sound, the mesh may not resolve a front, and "
               "overshoot to where a "
               "conductivity is negative or a root has no value. Add leaves there, or bound the "
               "argument with max().";
    if (!spec->has_operators)
        return "";
    switch (cause) {
    case STEKLOV_CAUSE_COEFFICIENT:
    case STEKLOV_CAUSE_NOT_ELLIPTIC:
    case STEKLOV_CAUSE_BACKWARD_DIFFUSION:
    case STEKLOV_CAUSE_GROWING_MODES:
        return "\n    (c11, 2 c12, c22, c1, c2, c and kappa are the factors of u_xx, u_xy, u_yy, "
               "u_x, u_y, u and u_t)";
    case STEKLOV_CAUSE_ROBIN_COEFFICIENT:
        return "\n    (that is the factor of u over that of u_n in [boundary]; the second must not "
               "vanish on a part of a side)";
    case STEKLOV_CAUSE_INITIAL_DATA:
    case STEKLOV_CAUSE_BOUNDARY_DATA:
    case STEKLOV_CAUSE_FORCING:
        return spec->has_exact ? "\n    (a derivative of the solution may overflow there, or be "
                                 "0/0; a front is safer with tanh than with exp)"
                               : "";
    case STEKLOV_CAUSE_BLOW_UP:
    case STEKLOV_CAUSE_ITERATION:
    case STEKLOV_CAUSE_STEP_SIZE:
        return "\n    The keys for that are steps, tolerance and nonlinear in [time], and leaves "
               "and p in [mesh].";
    default:
        return "";
    }
}

/* Passes on a status of the solver library, with a failure told as one of the problem file: at
 * `place`, unless its cause has a better one. */
static steklov_status blame(const problem_model *m, source_place place, steklov_status status,
                            steklov_error *error)
{
    if (status == STEKLOV_OK)
        return STEKLOV_OK;
    const steklov_cause cause = steklov_error_cause(error);
    if (status == STEKLOV_CALLBACK_FAILED) /* a formula fails only for want of memory */
        return cause == STEKLOV_CAUSE_MONITOR ? status : out_of_memory(error);
    if (cause == STEKLOV_CAUSE_INITIAL_DATA && m->spec->has_operators)
        place = m->spec->initial_place;
    if (cause == STEKLOV_CAUSE_BOUNDARY_DATA || cause == STEKLOV_CAUSE_ROBIN_COEFFICIENT)
        place = m->spec->boundary_place;
    explain(error, cause, "%s%s", error->message, gloss_on(m->spec, cause));
    if (status != STEKLOV_DIVERGED && status != STEKLOV_NOT_CONVERGED)
        add_place(place, error);
    return status;
}

/* The formula, as the solver library takes it. */
static steklov_function function_of(const problem_model *m, const formula *f)
{
    return formula_as_function(m->spec->store, m->spec->reals, f);
}

/* A steklov_map that runs a program of two formulas. */
static int map_points(const steklov_points *at, double *x, double *y, void *program)
{
    return program_run(program, &(steklov_state){.at = at}, (double *[]){x, y});
}

size_t field_count(const problem_spec *spec)
{
    size_t count = spec->names.count;
    for (size_t k = 0; k < spec->names.count; k++)
        count += spec->unknowns[k].is_wave;
    return count;
}

steklov_status model_open_mesh(problem_model *m, steklov_error *error)
{
    steklov_mesh_options options = m->spec->mesh;
    if (m->spec->map[0]) {
        options.map = map_points;
        options.map_user = program_compile(m->spec->store, 1, 2, m->spec->map);
        if (program_is_complex(options.map_user))
            return fail_at(m->spec->mesh_place, STEKLOV_CAUSE_MAP, error,
                           "the map must be real; use real() and imag()");
    }
    TRY(blame(m, m->spec->mesh_place, steklov_mesh_create(&options, &m->mesh, error), error));
    if (m->spec->map[0])
        TRY(steklov_mesh_create(&m->spec->mesh, &m->unmapped, error));
    m->scalar = scalar_of(m->spec->reals);
    m->nodes = steklov_mesh_node_count(m->mesh);
    m->length = m->spec->reals * m->nodes;
    for (size_t k = 0; k < m->spec->names.count; k++)
        if (m->spec->unknowns[k].exact)
            m->exact[k] = function_of(m, m->spec->unknowns[k].exact);
    assert(m->spec->names.count > 0);
    m->u = calloc(field_count(m->spec), m->length * sizeof *m->u);
    return m->u ? STEKLOV_OK
                : fail_with(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY, error,
                            "no memory for the solution");
}

steklov_operator_options operator_options(const problem_model *m, size_t k)
{
    const unknown_spec *u = &m->spec->unknowns[k];
    formula_store *store = m->spec->store;
    const formula *half_mixed =
        formula_binary(store, DIVIDE, u->factors[SYMBOL_UXY], formula_number(store, 2));
    steklov_operator_options options = {.size = sizeof options,
                                        .scalar = m->scalar,
                                        .c11 = function_of(m, u->factors[SYMBOL_UXX]),
                                        .c12 = function_of(m, half_mixed),
                                        .c22 = function_of(m, u->factors[SYMBOL_UYY]),
                                        .c1 = function_of(m, u->factors[SYMBOL_UX]),
                                        .c2 = function_of(m, u->factors[SYMBOL_UY]),
                                        .c = function_of(m, u->factors[SYMBOL_U])};
    steklov_condition *conditions =
        pool_array(store->pool, m->spec->side_count, sizeof *conditions);
    steklov_function *robins = side_functions(m);
    for (size_t side = 0; side < m->spec->side_count; side++) {
        conditions[side] = u->sides[side].condition;
        robins[side] = function_of(m, u->sides[side].robin);
    }
    options.conditions = conditions;
    options.robins = robins;
    for (size_t d = 0; d < 2 && u->conductivity[d]; d++)
        options.conductivity[d] = function_of(m, u->conductivity[d]);
    return options;
}

/* Makes the operator of unknown k, and adds it and its data to *equation. */
static steklov_status add_operator(problem_model *m, size_t k, steklov_equation *equation,
                                   steklov_error *error)
{
    const unknown_spec *u = &m->spec->unknowns[k];
    formula_store *store = m->spec->store;
    const steklov_operator_options options = operator_options(m, k);
    equation->kappa = (steklov_complex){creal(u->kappa), cimag(u->kappa)};
    equation->inertia = u->inertia;
    TRY(problem_check_size(m->spec, error));
    TRY(blame(m, u->place, steklov_operator_create(m->mesh, &options, &m->operators[k], error),
              error));
    equation->op = m->operators[k];
    if (m->spec->steady) {
        const formula *forcing = whole_forcing(store, u);
        equation->forcing = function_of(m, formula_negate(store, forcing));
        steklov_function *data = side_functions(m);
        for (size_t side = 0; side < m->spec->side_count; side++)
            data[side] = function_of(m, u->sides[side].data);
        equation->boundaries = data;
    } else {
        if (u->is_wave)
            equation->damping = function_of(m, formula_negate(store, u->factors[SYMBOL_UT]));
        TRY(set_stepped_data(m, k, equation, error));
    }
    return problem_check_size(m->spec, error);
}

/* Steps end where the data jump or bend. With a tolerance one also ends in each short pulse, which
 * the controller then cannot pass unseen. The user's pair may have no stage at the end of a step,
 * so its steps close in on the pulse by halves. The trials of an accuracy that has been taken on
 * must also meet the snapshots of the earlier run. */
static void list_switches(const problem_model *m, steklov_stepper_options *options)
{
    enum { HALVINGS = 8 };
    const stretch_list *steep = &m->survey->in_time;
    const own_pair *pair = m->spec->method.pair;
    const int rings = pair && !pair->report.stiffly_accurate ? HALVINGS : 0;
    const size_t listed =
        m->spec->listed_times && m->spec->accuracy > 0 ? (size_t)m->spec->snapshots : 0;
    double *times = pool_array(m->spec->store->scratch, steep->count * (1 + 2 * HALVINGS) + listed,
                               sizeof *times);
    for (size_t k = 1; k <= listed; k++)
        times[options->switch_count++] = m->spec->listed_times[k];
    for (const steep_stretch *s = steep->items; s < steep->items + steep->count; s++) {
        const bool is_pulse = m->spec->tolerance > 0 && is_short_pulse(s, m->spec->step);
        if (s->scale == 0 || is_pulse)
            times[options->switch_count++] = s->at;
        for (int ring = 0; is_pulse && ring < rings; ring++) {
            const double distance = ldexp(4 * width_of(s->span), -ring);
            times[options->switch_count++] = s->at - distance;
            times[options->switch_count++] = s->at + distance;
        }
    }
    qsort(times, options->switch_count, sizeof *times, by_value);
    options->switches = times;
}

/* Makes the stepper, with a state at time t or from the initial data. It replaces any other. */
static steklov_status create_stepper(problem_model *m, double t, const double *state,
                                     steklov_error *error)
{
    steklov_equation *equations = m->equations;
    const problem_spec *spec = m->spec;
    const time_method *method = &spec->method;
    steklov_stepper_options options = {.size = sizeof options,
                                       .equations = equations,
                                       .equation_count = spec->names.count,
                                       .concurrent = 1,
                                       .iterated = spec->iterated,
                                       .method = method->family,
                                       .stages = method->stages,
                                       .tableau = method->pair ? &method->pair->tableau : NULL,
                                       .order = method->pair ? 0 : method->order,
                                       .formulation = spec->formulation,
                                       .start = spec->start,
                                       .dt = spec->step,
                                       .tolerance = spec->tolerance,
                                       .monitor = m->monitor,
                                       .monitor_user = m->monitor_user,
                                       .by_range = 1,
                                       .estimate_steps = m->estimates_steps,
                                       .system = m->system,
                                       .soft_step = fmax(m->soft_step, spec->soft_step),
                                       .soft_steps = spec->soft_step > 0 ? SOFT_STEPS : 1,
                                       .leaf_weights = m->leaf_weights,
                                       .first_step = spec->first_step,
                                       .state = state,
                                       .now = t};
    if (!m->has_least_ranges && spec->has_operators)
        TRY(find_least_ranges(m, error));
    else if (!m->has_least_ranges)
        try_least_ranges(m, options);
    m->has_least_ranges = true;
    list_switches(m, &options);
    set_rest(m, &options);
    for (size_t k = 0; k < spec->names.count; k++)
        equations[k].least_range = m->least_range[k];
    steklov_stepper *stepper = NULL;
    TRY(blame(m, spec->unknowns[0].place, steklov_stepper_create(&options, &stepper, error),
              error));
    steklov_stepper_destroy(m->stepper);
    m->stepper = stepper;
    return STEKLOV_OK;
}

steklov_status model_open_equations(problem_model *m, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    steklov_equation *equations = m->equations =
        pool_array(spec->store->pool, spec->names.count, sizeof *equations);
    TRY(model_open_mesh(m, error));
    for (size_t k = 0; k < spec->names.count; k++) {
        const unknown_spec *u = &spec->unknowns[k];
        equations[k].size = sizeof *equations;
        if (u->initial)
            equations[k].initial = function_of(m, u->initial);
        if (u->velocity)
            equations[k].initial_velocity = function_of(m, u->velocity);
        if (spec->has_operators)
            TRY(add_operator(m, k, &equations[k], error));
    }
    if (!spec->has_operators || (spec->general && is_room_for_newton(spec)))
        TRY(create_system(m, error));
    return STEKLOV_OK;
}

steklov_status model_solve_steady(problem_model *m, steklov_error *error)
{
    const problem_spec *spec = m->spec;
    for (size_t k = 0; k < spec->names.count && spec->has_operators; k++)
        TRY(blame(m, spec->unknowns[k].place, solve_steady(m, k, &m->equations[k], error), error));
    return m->system ? blame(m, spec->unknowns[0].place, solve_general_steady(m, error), error)
                     : STEKLOV_OK;
}

steklov_status model_start_steps(problem_model *m, double t, const double *fields,
                                 steklov_error *error)
{
    TRY(refuse_growing_modes(m, error));
    TRY(create_stepper(m, t, fields, error));
    return model_advance(m, t, error);
}

steklov_status model_open(problem_model *m, steklov_error *error)
{
    TRY(model_open_equations(m, error));
    return m->spec->steady ? model_solve_steady(m, error)
                           : model_start_steps(m, m->spec->start, NULL, error);
}

/* The soft step with which a run that has just failed might get past a jump; 0 if there is none. It
 * ends well after the failure, which must have come soon after the start or a switch. */
static double next_soft_step(const problem_model *m, steklov_cause cause)
{
    const problem_spec *spec = m->spec;
    const stretch_list *steep = &m->survey->in_time;
    const steklov_stepper_statistics work = model_statistics(m);
    double since = work.t - spec->start;
    for (size_t k = 0; k < steep->count; k++)
        if (steep->items[k].scale == 0 && steep->items[k].at <= work.t)
            since = fmin(since, work.t - steep->items[k].at);
    const double step = fmax(SOFTENING * fmax(since, m->soft_step), 1e-12 * spec->step);
    const bool may_help = cause == STEKLOV_CAUSE_BACKWARD_DIFFUSION ||
                          cause == STEKLOV_CAUSE_STEP_SIZE || cause == STEKLOV_CAUSE_ITERATION ||
                          cause == STEKLOV_CAUSE_NOT_ELLIPTIC;
    return !spec->has_operators && spec->tolerance > 0 && spec->accuracy == 0 && may_help &&
                   step <= spec->step / SOFTENING
               ? step
               : 0;
}

steklov_status model_advance(problem_model *m, double t, steklov_error *error)
{
    if (m->spec->steady)
        return STEKLOV_OK;
    const steklov_status first = steklov_stepper_advance(m->stepper, t, m->u, error);
    steklov_status status = first;
    for (steklov_error latest = *error; status != STEKLOV_OK;) {
        const double step = next_soft_step(m, steklov_error_cause(&latest));
        if (step == 0) {
            const bool is_new = steklov_error_cause(&latest) == STEKLOV_CAUSE_MONITOR ||
                                status == STEKLOV_NO_MEMORY;
            *error = is_new ? latest : *error;
            return blame(m, m->spec->unknowns[0].place, is_new ? status : first, error);
        }
        m->soft_step = step;
        TRY(create_stepper(m, m->spec->start, NULL, error));
        status = steklov_stepper_advance(m->stepper, t, m->u, &latest);
    }
    if (first != STEKLOV_OK)
        remarks_add(
            m->remarks, false, STEKLOV_CAUSE_UNRESOLVED_DATA,
            pool_format(
                m->remarks->pool,
                "the mesh does not resolve a jump in the data, so the run began again, "
                "and passed over it in one step of about %.0e that the tolerance does not hold",
                m->soft_step));
    m->t = t;
    return STEKLOV_OK;
}

steklov_stepper_statistics model_statistics(const problem_model *m)
{
    steklov_stepper_statistics work = m->steady_work;
    work.size = sizeof work;
    if (m->stepper)
        steklov_stepper_get_statistics(m->stepper, &work);
    return work;
}

steklov_unknown_statistics model_unknown_statistics(const problem_model *m, size_t unknown)
{
    steklov_unknown_statistics statistics = {.size = sizeof statistics};
    if (m->stepper) {
        steklov_stepper_get_unknown_statistics(m->stepper, unknown, &statistics);
        return statistics;
    }
    const double *u = model_field(m, unknown);
    statistics.imbalance = m->imbalance[unknown];
    for (size_t part = 0; part < m->spec->reals; part++) {
        interval values = {u[part], u[part]};
        for (size_t i = part; i < m->length; i += m->spec->reals) {
            values.low = u[i] < values.low ? u[i] : values.low;
            values.high = u[i] > values.high ? u[i] : values.high;
        }
        statistics.range = fmax(statistics.range, width_of(values));
        statistics.largest = fmax(statistics.largest, fmax(-values.low, values.high));
    }
    return statistics;
}

void model_close(problem_model *m)
{
    if (m->second)
        model_close(m->second);
    steklov_stepper_destroy(m->stepper);
    steklov_system_destroy(m->system);
    for (size_t k = 0; k < MOST_UNKNOWNS; k++)
        steklov_operator_destroy(m->operators[k]);
    for (size_t k = 0; k < m->pinned_count; k++)
        pinned_release(m->pinned[k]);
    steklov_mesh_destroy(m->mesh);
    steklov_mesh_destroy(m->unmapped);
    free(m->u);
    *m = (problem_model){m->spec,         m->survey,          m->remarks,       m->monitor,
                         m->monitor_user, m->estimates_steps, .guide = m->guide};
}
