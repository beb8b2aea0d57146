/* Creates a stepper: checks the problem, finds what its unknowns share, and sets the state. */
#include "stepper/stepper.h"

#include "field/function.h"

#include <math.h>
#include <string.h>

static steklov_status read_options(steklov_stepper *s, const steklov_stepper_options *given,
                                   steklov_error *error)
{
    steklov_stepper_options *o = &s->options;
    TRY(sk_read_options(o, sizeof *o, given, "steklov_stepper_options", error));
    o->order = o->order ? o->order : 4;
    o->limit = o->limit != 0 ? o->limit : 1e100;
    o->cache_bytes = o->cache_bytes ? o->cache_bytes : (size_t)2 << 30U;
    o->iterated = o->iterated && o->h;
    s->unknowns = o->equation_count ? o->equation_count : 1;
    s->pair = sk_butcher_pair(o->order);
    REQUIRE(s->pair, "the order is %d; it must be 3, 4 or 5", o->order);
    REQUIRE(o->formulation == STEKLOV_SLOPE || o->formulation == STEKLOV_STAGE,
            "the formulation is %d, neither STEKLOV_SLOPE nor STEKLOV_STAGE", (int)o->formulation);
    REQUIRE(isfinite(o->dt) && o->dt >= 0, "dt is %g; it must be positive", o->dt);
    REQUIRE(o->tolerance == 0 || (o->tolerance >= 1e-14 && o->tolerance < 1),
            "the tolerance is %g; it must be at least 1e-14, and below 1", o->tolerance);
    REQUIRE(o->dt > 0 || o->tolerance > 0, "neither dt nor a tolerance is set");
    REQUIRE(o->limit > 0, "the limit is %g; it must be positive", o->limit);
    return STEKLOV_OK;
}

/* Re(c11 / kappa) < 0 makes short waves grow without bound. So does too little of it, where the
 * spectrum strays from the real axis: by a tenth of its modulus in the worst case measured. */
static steklov_status check_stable(const steklov_equation *equation, steklov_error *error)
{
    const steklov_operator *op = equation->op;
    const steklov_mesh *mesh = op->mesh;
    const double complex turn = conj(sk_kappa(equation));
    for (size_t d = 0; d < mesh->dimension; d++)
        for (size_t node = 0; node < (op->term_step[TERM_XX + d] ? mesh->interior_nodes : 1);
             node++) {
            const double complex rate = turn * sk_get(op->reals, op->term[TERM_XX + d], node);
            REQUIRE_OF(
                STEKLOV_CAUSE_BACKWARD_DIFFUSION, creal(rate) >= -1e-14 * fabs(cimag(rate)),
                "the equation diffuses backward at (%g, %g), which is ill posed: the real part "
                "of %s / kappa is negative",
                mesh->x[node], mesh->y[node], d == STEKLOV_X ? "c11" : "c22");
            REQUIRE_OF(
                STEKLOV_CAUSE_GROWING_MODES,
                op->real_spectrum || creal(rate) >= 0.25 * fabs(cimag(rate)),
                "a Schrodinger equation would have growing modes here. With c12, a map or local "
                "refinement it needs Legendre nodes and constant c11, c12 and c22; with a map also "
                "c11 = c22 and c12 = 0. If c1 / c11 or c2 / c22 is not real, it needs Legendre "
                "nodes, constant c11, c12 and c22, and no local refinement");
        }
    return STEKLOV_OK;
}

static steklov_status read_equation(steklov_stepper *s, size_t k, steklov_error *error)
{
    steklov_equation *equation = &s->equations[k];
    const char *given = (const char *)s->options.equations + k * s->options.equations->size;
    TRY(sk_read_options(equation, sizeof *equation, given, "steklov_equation", error));
    const steklov_operator *op = equation->op, *first = s->equations[0].op;
    REQUIRE(op, "equation %zu has no operator", k);
    REQUIRE(op->mesh == first->mesh && op->reals == first->reals,
            "equations 0 and %zu differ in their mesh, or in being real or complex", k);
    if (sk_kappa(equation) == 0)
        equation->kappa.real = 1;
    REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, isfinite(cabs(sk_kappa(equation))),
               "kappa is not finite in equation %zu", k);
    REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, op->reals == 2 || equation->kappa.imag == 0,
               "kappa has the imaginary part %g, but the operator of equation %zu is real",
               equation->kappa.imag, k);
    return check_stable(equation, error);
}

static steklov_status join_group(steklov_stepper *s, size_t k, steklov_error *error)
{
    const steklov_equation *equation = &s->equations[k];
    unknown_group *group = s->groups;
    while (group < s->groups + s->group_count &&
           !(group->kappa == sk_kappa(equation) && sk_same_operator(group->op, equation->op)))
        group++;
    if (group == s->groups + s->group_count) {
        s->group_count++;
        *group = (unknown_group){.op = equation->op, .kappa = sk_kappa(equation)};
        group->unknowns = NEW(&s->pool, size_t, s->unknowns);
        REQUIRE_MEMORY(&s->pool);
        TRY(sk_continuity_create(group->op, s->threads, &s->pool, &group->continuity, error));
    }
    group->unknowns[group->count++] = k;
    return STEKLOV_OK;
}

static steklov_status allocate_fields(steklov_stepper *s, steklov_error *error)
{
    memory_pool *pool = &s->pool;
    const size_t doubles = sk_times(s->unknowns, s->field);
    const size_t explicit_slopes = !s->options.h ? 0 : s->options.iterated ? 1 : s->pair->stages;
    s->u = sk_doubles(pool, doubles);
    s->next = sk_doubles(pool, doubles);
    s->rows = sk_doubles(pool, doubles);
    s->increment = sk_doubles(pool, doubles);
    bool forced = s->options.iterated;
    for (size_t k = 0; k < s->unknowns; k++)
        forced = forced || !sk_is_zero(&s->equations[k].forcing);
    for (size_t i = 0; i < s->pair->stages; i++) /* without forcing, K_0 is dt L u / kappa */
        s->implicit_slope[i] = i > 0 || forced ? NEW(pool, double, doubles) : s->rows;
    for (size_t i = 0; i < explicit_slopes; i++)
        s->explicit_slope[i] = sk_doubles(pool, doubles);
    s->fluxes = sk_doubles(pool, sk_times(s->unknowns, sk_flux_doubles(s->equations[0].op)));
    s->rhs = NEW(pool, const double *, s->unknowns);
    s->solutions = NEW(pool, double *, s->unknowns);
    for (size_t k = 0; k < CACHE_ENTRIES; k++)
        s->cache[k].solvers = NEW(pool, steklov_solver *, s->group_count);
    return sk_pool_status(pool, error);
}

/* Corrects the face values of stepper->next, so that it meets the face rows at time t. The slope
 * form sees only g_t, and would never notice a state that contradicts g. */
static steklov_status meet_face_rows(steklov_stepper *s, const unknown_group *group, size_t unknown,
                                     double t, steklov_error *error)
{
    const steklov_mesh *mesh = s->mesh;
    const size_t face_length = s->reals * mesh->face_nodes;
    double *u = s->next + unknown * s->field, *correction = s->increment;
    for (size_t face = 0; face < mesh->face_count; face++)
        sk_fill_hanging_face(mesh, s->reals, face, u + s->first_face);
    TRY(steklov_operator_apply(group->op, u, s->rows, error));
    TRY(steklov_operator_load(group->op, NULL, s->equations[unknown].boundary, t, correction,
                              error));
    for (size_t i = s->first_face; i < s->field; i++)
        if (!s->options.keep_kinks ||
            mesh->faces[(i - s->first_face) / face_length].kind == FACE_BOUNDARY)
            correction[i] -= s->rows[i];
    sk_continuity_solve(&group->continuity, correction);
    for (size_t i = s->first_face; i < s->field; i++)
        u[i] += correction[i];
    return STEKLOV_OK;
}

/* Makes stepper->next the state at time t. */
static steklov_status start_from_next(steklov_stepper *s, double t, steklov_error *error)
{
    REQUIRE(isfinite(t), "the start time is %g", t);
    for (const unknown_group *group = s->groups; group < s->groups + s->group_count; group++)
        for (size_t k = 0; k < group->count; k++)
            TRY(meet_face_rows(s, group, group->unknowns[k], t, error));
    memcpy(s->u, s->next, s->unknowns * s->field * sizeof *s->u);
    s->clock = (step_clock){.origin = t, .dt = s->options.tolerance > 0 ? 0 : s->options.dt};
    return STEKLOV_OK;
}

static steklov_status build_stepper(steklov_stepper *s, const steklov_stepper_options *options,
                                    steklov_error *error)
{
    TRY(read_options(s, options, error));
    REQUIRE(s->options.equations, "the stepper's equations are NULL");
    s->equations = NEW(&s->pool, steklov_equation, s->unknowns);
    s->groups = NEW(&s->pool, unknown_group, s->unknowns);
    REQUIRE_MEMORY(&s->pool);
    for (size_t k = 0; k < s->unknowns; k++)
        TRY(read_equation(s, k, error));
    s->mesh = s->equations[0].op->mesh;
    s->reals = s->equations[0].op->reals;
    s->field = s->reals * s->mesh->nodes;
    s->first_face = s->reals * s->mesh->interior_nodes;
    s->threads = sk_threads_for(s->mesh->nodes);
    for (size_t k = 0; k < s->unknowns; k++)
        TRY(join_group(s, k, error));
    TRY(allocate_fields(s, error));
    TRY(sk_create_chunks(s, error));
    TRY(sk_create_face_data(s, error));
    if (s->options.iterated)
        TRY(sk_create_iteration(s, error));

    const size_t sampled = s->options.keep_kinks ? s->mesh->nodes : s->mesh->interior_nodes;
    for (size_t k = 0; k < s->unknowns; k++)
        TRY(sk_sample(&s->equations[k].initial, AS_INITIAL_DATA, s->reals,
                      sk_node_points(s->mesh, 0, sampled, s->options.start), s->next + k * s->field,
                      error));
    return start_from_next(s, s->options.start, error);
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
    sk_clear_cache(stepper);
    for (size_t g = 0; g < stepper->group_count; g++)
        sk_continuity_destroy(&stepper->groups[g].continuity);
    sk_release(&stepper->workspace_pool);
    sk_release(&stepper->pool);
}

steklov_status steklov_stepper_restart(steklov_stepper *stepper, double t, const double *u,
                                       steklov_error *error)
{
    REQUIRE_GIVEN(stepper);
    REQUIRE_GIVEN(u);
    for (size_t i = 0; i < stepper->unknowns * stepper->field; i++) {
        REQUIRE_OF(STEKLOV_CAUSE_INITIAL_DATA, isfinite(u[i]),
                   "the state is not finite: entry %zu is %g", i, u[i]);
        stepper->next[i] = u[i];
    }
    return start_from_next(stepper, t, error);
}

void steklov_stepper_get_statistics(const steklov_stepper *stepper,
                                    steklov_stepper_statistics *statistics)
{
    steklov_stepper_statistics ours = stepper->statistics;
    ours.t = sk_now(stepper);
    ours.dt = stepper->clock.dt;
    sk_write_statistics(statistics, &ours, sizeof ours);
}
