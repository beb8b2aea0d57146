/* Puts a stepper together, and sets its state. */
#include "stepper/stepper.h"

#include "field/function.h"
#include "stepper/implicit.h"
#include "stepper/stability.h"

#include <math.h>
#include <string.h>

/* *o = the caller's options, checked, and with their defaults. */
static steklov_status read_options(steklov_stepper_options *o, const steklov_stepper_options *given,
                                   steklov_error *error)
{
    TRY(sk_read_options(o, sizeof *o, given, "steklov_stepper_options", error));
    o->stages = o->stages == 0 && o->method != STEKLOV_ARK ? 5 : o->stages;
    o->limit = o->limit != 0 ? o->limit : 1e100;
    o->cache_bytes = o->cache_bytes ? o->cache_bytes : (size_t)2 << 30U;
    REQUIRE((unsigned)o->method <= STEKLOV_GAUSS,
            "the method is %d, none of STEKLOV_ARK, STEKLOV_RADAU and STEKLOV_GAUSS",
            (int)o->method);
    if (o->method == STEKLOV_ARK)
        REQUIRE(o->stages == 0,
                "the stages are set, but the method is not STEKLOV_RADAU or STEKLOV_GAUSS");
    else
        REQUIRE(o->stages >= 1 && o->stages <= STEKLOV_MOST_COLLOCATION_STAGES,
                "there are %d stages; there must be from 1 to %d", o->stages,
                STEKLOV_MOST_COLLOCATION_STAGES);
    REQUIRE(!o->tableau || o->method == STEKLOV_ARK, "a tableau needs the method STEKLOV_ARK");
    REQUIRE(o->formulation == STEKLOV_SLOPE || o->formulation == STEKLOV_STAGE,
            "the formulation is %d, neither STEKLOV_SLOPE nor STEKLOV_STAGE", (int)o->formulation);
    REQUIRE(isfinite(o->dt) && o->dt >= 0, "dt is %g; it must be positive", o->dt);
    REQUIRE(o->tolerance == 0 || (o->tolerance >= 1e-14 && o->tolerance < 1),
            "the tolerance is %g; it must be at least 1e-14, and below 1", o->tolerance);
    REQUIRE(o->dt > 0 || o->tolerance > 0, "neither dt nor a tolerance is set");
    REQUIRE(isfinite(o->soft_step) && o->soft_step >= 0,
            "the soft step is %g; it must not be negative", o->soft_step);
    REQUIRE(isfinite(o->first_step) && o->first_step >= 0,
            "the first step is %g; it must not be negative", o->first_step);
    REQUIRE(!o->state || o->now >= o->start, "the state's time %g lies before the start %g", o->now,
            o->start);
    REQUIRE(o->limit > 0, "the limit is %g; it must be positive", o->limit);
    REQUIRE(o->switches || o->switch_count == 0, "the %zu switches are NULL", o->switch_count);
    for (size_t k = 0; k < o->switch_count; k++)
        REQUIRE(isfinite(o->switches[k]) && (k == 0 || o->switches[k] >= o->switches[k - 1]),
                "the switches must be finite and ascend, but number %zu is %g", k, o->switches[k]);
    return STEKLOV_OK;
}

void sk_note_state(steklov_stepper *s)
{
    const pde_system *system = &s->system;
    if (s->options.by_range)
        for (size_t k = 0; k < system->unknowns; k++)
            sk_widen_extent(&s->extents[k], system->reals, system->mesh->nodes,
                            s->u + k * system->field);
}

/* Makes the candidate the state at time t, once its faces fit. */
static steklov_status start_from_candidate(steklov_stepper *s, double t, steklov_error *error)
{
    REQUIRE(isfinite(t), "the start time is %g", t);
    step_control control = s->control;
    sk_start_clock(&control, t);
    const time_window window = sk_plan_step(&control).window;
    const double first = sk_within(window, t);
    const double span = fmin(control.longest > 0 ? control.longest : 1, window.latest - first);
    if (s->scheme.implicit) {
        TRY(sk_settle(&s->scheme, first, span, s->candidate, error));
    } else {
        TRY(sk_meet_face_rows(&s->system, first, s->options.keep_kinks, s->candidate, error));
        TRY(sk_meet_velocity_rows(&s->system, first, span, s->candidate, error));
    }
    memcpy(s->u, s->candidate, sk_state_doubles(&s->system) * sizeof *s->u);
    s->control = control;
    s->data_changed = false;
    for (size_t k = 0; k < s->system.unknowns; k++)
        s->extents[k] = sk_empty_extent();
    sk_note_state(s);
    return STEKLOV_OK;
}

/* Samples one field of the initial data. Newton's method needs a guess on the faces too, where the
 * data may have no value. */
static steklov_status sample_initial(const steklov_stepper *s, const steklov_function *data,
                                     double *field, steklov_error *error)
{
    const pde_system *system = &s->system;
    const steklov_mesh *mesh = system->mesh;
    const size_t sampled = s->options.keep_kinks ? mesh->nodes : mesh->interior_nodes;
    const double t = s->options.start;
    TRY(sk_sample(data, AS_INITIAL_DATA, system->reals, sk_node_points(mesh, 0, sampled, t), field,
                  error));
    if (!s->scheme.implicit)
        return STEKLOV_OK;
    TRY(sk_call(data, AS_INITIAL_DATA, system->reals,
                sk_node_points(mesh, sampled, mesh->nodes - sampled, t),
                field + system->reals * sampled, error));
    for (size_t i = system->first_face; i < system->field; i++)
        field[i] = isfinite(field[i]) ? field[i] : 0;
    return STEKLOV_OK;
}

/* Starts from the caller's state, or else from the initial data. */
static steklov_status start_as_given(steklov_stepper *s, steklov_error *error)
{
    const steklov_stepper_options *options = &s->options;
    const pde_system *system = &s->system;
    if (options->state)
        return steklov_stepper_restart(s, options->now, options->state, error);
    for (size_t k = 0; k < system->fields; k++) {
        const steklov_equation *equation = &system->equations[system->unknown_of[k]];
        TRY(sample_initial(s,
                           k < system->unknowns ? &equation->initial : &equation->initial_velocity,
                           s->candidate + k * system->field, error));
    }
    return start_from_candidate(s, options->start, error);
}

/* Makes the parts, and sets the state and the clock. */
static steklov_status build_stepper(steklov_stepper *s, const steklov_stepper_options *given,
                                    steklov_error *error)
{
    const steklov_stepper_options *options = &s->options;
    const pde_system *system = &s->system;
    TRY(read_options(&s->options, given, error));
    TRY(sk_create_system(options, &s->pool, &s->system, error));
    TRY(sk_create_scheme(system, options, &s->pool, &s->scheme, error));
    double *switches = sk_doubles(&s->pool, options->switch_count);
    s->extents = NEW(&s->pool, unknown_extent, system->unknowns);
    s->step_errors = sk_doubles(&s->pool, system->unknowns);
    s->u = sk_doubles(&s->pool, sk_state_doubles(system));
    s->candidate = sk_doubles(&s->pool, sk_state_doubles(system));
    if (system->unknowns > 1 && system->h && system->group_count > 0 &&
        (s->scheme.h == H_ITERATED || options->by_range))
        s->noise_scratch = sk_doubles(&s->pool, sk_times(3, sk_state_doubles(system)));
    REQUIRE_MEMORY(&s->pool);
    for (size_t k = 0; k < options->switch_count; k++)
        switches[k] = options->switches[k];
    s->control = (step_control){.longest = options->dt,
                                .tolerance = options->tolerance,
                                .order = s->scheme.method.estimate_power,
                                .switches = switches,
                                .switch_count = options->switch_count,
                                .soft_step = options->soft_step,
                                .soft_steps = options->soft_steps > 1 ? options->soft_steps : 1};
    TRY(start_as_given(s, error));
    if (options->first_step > 0 || (options->state && options->dt > 0))
        sk_join_clock(&s->control, options->start,
                      options->first_step > 0 ? options->first_step : options->dt);
    return STEKLOV_OK;
}

steklov_status steklov_stepper_create(const steklov_stepper_options *options,
                                      steklov_stepper **stepper, steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    *stepper = NULL;
    void *handle = NULL;
    TRY(sk_new_handle(sizeof **stepper, &handle, error));
    const steklov_status status = build_stepper(handle, options, error);
    if (status == STEKLOV_OK)
        *stepper = handle;
    else
        steklov_stepper_destroy(handle);
    return status;
}

void steklov_stepper_destroy(steklov_stepper *stepper)
{
    if (!stepper)
        return;
    sk_destroy_scheme(&stepper->scheme);
    sk_destroy_system(&stepper->system);
    sk_release(&stepper->pool);
}

steklov_status steklov_stepper_restart(steklov_stepper *stepper, double t, const double *u,
                                       steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(u);
    for (size_t i = 0; i < sk_state_doubles(&stepper->system); i++) {
        REQUIRE_OF(STEKLOV_CAUSE_INITIAL_DATA, isfinite(u[i]),
                   "the state is not finite: entry %zu is %g", i, u[i]);
        stepper->candidate[i] = u[i];
    }
    return start_from_candidate(stepper, t, error);
}

void steklov_stepper_get_statistics(const steklov_stepper *stepper,
                                    steklov_stepper_statistics *statistics)
{
    const stage_solver *solver = &stepper->scheme.solver;
    const implicit_steps *implicit = stepper->scheme.implicit;
    const steklov_stepper_statistics ours = {
        .t = sk_now(&stepper->control),
        .dt = stepper->control.clock.dt,
        .steps = stepper->steps,
        .rejections = stepper->rejections,
        .landings = stepper->landings,
        .solves = solver->solves,
        .factorizations = solver->factorizations,
        .evictions = solver->evictions,
        .bytes = implicit ? sk_factors_bytes(&implicit->whole) : solver->bytes,
        .jacobians = implicit ? (size_t)implicit->memory->jacobians : 0};
    sk_write_statistics(statistics, &ours, sizeof ours);
}

void steklov_stepper_get_unknown_statistics(const steklov_stepper *stepper, size_t unknown,
                                            steklov_unknown_statistics *statistics)
{
    steklov_unknown_statistics ours = {0};
    if (unknown < stepper->system.unknowns) {
        const unknown_extent *extent = &stepper->extents[unknown];
        ours = (steklov_unknown_statistics){.range = sk_range(extent),
                                            .largest = sk_size(extent),
                                            .step_error = stepper->step_errors[unknown],
                                            .noise = extent->noise};
        if (stepper->scheme.implicit && stepper->control.clock.dt > 0)
            ours.noise = stepper->scheme.noise[unknown] /
                         fmax(stepper->control.clock.dt, stepper->control.longest);
        if (stepper->scheme.implicit)
            ours.imbalance = stepper->scheme.implicit->memory->arrays[unknown];
    }
    sk_write_statistics(statistics, &ours, sizeof ours);
}

steklov_cause steklov_stepper_warning(const steklov_stepper *stepper, steklov_error *explanation)
{
    steklov_error unread;
    steklov_error *error = explanation ? explanation : &unread;
    for (size_t k = 0; k < stepper->system.unknowns && stepper->system.group_count > 0; k++)
        if (sk_check_slow_growth(&stepper->system.equations[k], error) != STEKLOV_OK)
            return steklov_error_cause(error);
    return STEKLOV_CAUSE_NONE;
}
