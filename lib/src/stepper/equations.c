#include "stepper/equations.h"

#include "base/threads.h"
#include "field/function.h"
#include "stepper/stability.h"
#include "system/system.h"

#include <math.h>

/* Copies and checks the caller's equation k. Its structs may be shorter or longer than ours. */
static steklov_status read_equation(pde_system *system, const steklov_equation *all, size_t k,
                                    steklov_error *error)
{
    steklov_equation *equation = &system->equations[k];
    const char *given = (const char *)all + k * all->size;
    TRY(sk_read_options(equation, sizeof *equation, given, "steklov_equation", error));
    REQUIRE(isfinite(equation->least_range) && equation->least_range >= 0,
            "the least range of equation %zu is %g; it must not be negative", k,
            equation->least_range);
    const steklov_operator *op = equation->op, *first = system->equations[0].op;
    const steklov_system *general = system->general;
    if (general && !first) {
        const component_traits *parts = general->traits + k * general->reals;
        equation->inertia =
            parts[0].used[STEKLOV_UTT] || parts[general->reals - 1].used[STEKLOV_UTT];
        return STEKLOV_OK;
    }
    REQUIRE(op, "equation %zu has no operator", k);
    REQUIRE(op->mesh == first->mesh && op->reals == first->reals,
            "equations 0 and %zu differ in their mesh, or in being real or complex", k);
    REQUIRE(!general || (op->mesh == general->mesh && op->reals == general->reals),
            "the equations and the system differ in their mesh, or in being real or complex");
    if (sk_leading(equation) == 0)
        equation->kappa.real = 1;
    REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, isfinite(equation->inertia),
               "the inertia is not finite in equation %zu", k);
    REQUIRE(sk_is_wave(equation) ||
                (sk_is_zero(&equation->initial_velocity) && sk_is_zero(&equation->damping)),
            "equation %zu has an initial velocity or a damping, but no inertia", k);
    REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, isfinite(cabs(sk_kappa(equation))),
               "kappa is not finite in equation %zu", k);
    REQUIRE_OF(STEKLOV_CAUSE_COEFFICIENT, op->reals == 2 || equation->kappa.imag == 0,
               "kappa has the imaginary part %g, but the operator of equation %zu is real",
               equation->kappa.imag, k);
    return sk_check_stable(equation, error);
}

/* The group with this equation's operator, kappa and inertia, or NULL. A damping function needs a
 * group of its own. */
static unknown_group *find_group(const pde_system *system, const steklov_equation *equation)
{
    for (size_t g = 0; g < system->group_count; g++) {
        unknown_group *group = &system->groups[g];
        if (sk_kappa(group->equation) == sk_kappa(equation) &&
            group->equation->inertia == equation->inertia &&
            sk_is_zero(&group->equation->damping) && sk_is_zero(&equation->damping) &&
            sk_same_operator(group->op, equation->op))
            return group;
    }
    return NULL;
}

/* Adds unknown k to its group, which is made if it is the first. */
static steklov_status join_group(pde_system *system, size_t k, memory_pool *pool,
                                 steklov_error *error)
{
    const steklov_equation *equation = &system->equations[k];
    unknown_group *group = find_group(system, equation);
    if (!group) {
        group = &system->groups[system->group_count++];
        *group = (unknown_group){.op = equation->op, .equation = equation};
        group->unknowns = NEW(pool, size_t, system->unknowns);
        REQUIRE_MEMORY(pool);
        TRY(sk_continuity_create(group->op, system->threads, pool, &group->continuity, error));
    }
    group->unknowns[group->count++] = k;
    return STEKLOV_OK;
}

/* Samples the damping function of unknown k, if it has one. */
static steklov_status sample_damping(pde_system *system, size_t k, memory_pool *pool,
                                     steklov_error *error)
{
    const steklov_function *damping = &system->equations[k].damping;
    if (sk_is_zero(damping))
        return STEKLOV_OK;
    system->damping[k] = sk_doubles(pool, system->first_face);
    REQUIRE_MEMORY(pool);
    return sk_sample(damping, (function_role){STEKLOV_CAUSE_COEFFICIENT, "the damping"},
                     system->reals,
                     sk_node_points(system->mesh, 0, system->mesh->interior_nodes, 0),
                     system->damping[k], error);
}

/* Gives equation k its own lists of boundary data, in whichever way the caller gave those. */
static steklov_status copy_boundary(const pde_system *system, size_t k, memory_pool *pool,
                                    steklov_error *error)
{
    steklov_equation *e = &system->equations[k];
    e->boundaries =
        sk_copy_per_side(system->mesh, pool, e->boundaries, e->boundary, sizeof *e->boundary);
    e->boundary_rates = sk_copy_per_side(system->mesh, pool, e->boundary_rates, e->boundary_rate,
                                         sizeof *e->boundary);
    return sk_pool_status(pool, error);
}

/* Numbers the fields of a state. */
static void list_fields(pde_system *system)
{
    system->fields = system->unknowns;
    for (size_t k = 0; k < system->unknowns; k++) {
        system->unknown_of[k] = k;
        system->velocity_of[k] = NONE;
        if (sk_is_wave(&system->equations[k])) {
            system->velocity_of[k] = system->fields;
            system->unknown_of[system->fields++] = k;
        }
    }
}

steklov_status sk_create_system(const steklov_stepper_options *options, memory_pool *pool,
                                pde_system *system, steklov_error *error)
{
    REQUIRE(options->equations, "the stepper's equations are NULL");
    *system = (pde_system){.general = options->system,
                           .unknowns = options->equation_count ? options->equation_count : 1,
                           .h = options->h,
                           .h_user = options->h_user,
                           .h_ignores_gradient = options->h_ignores_gradient};
    REQUIRE(!system->general || system->general->options.unknown_count == system->unknowns,
            "there are %zu equations, but the system has %zu unknowns", system->unknowns,
            system->general->options.unknown_count);
    system->equations = NEW(pool, steklov_equation, system->unknowns);
    system->groups = NEW(pool, unknown_group, system->unknowns);
    system->unknown_of = NEW(pool, size_t, sk_times(2, system->unknowns));
    system->velocity_of = NEW(pool, size_t, system->unknowns);
    system->damping = NEW(pool, double *, system->unknowns);
    REQUIRE_MEMORY(pool);
    for (size_t k = 0; k < system->unknowns; k++)
        TRY(read_equation(system, options->equations, k, error));
    list_fields(system);
    const steklov_operator *op = system->equations[0].op;
    system->mesh = system->general ? system->general->mesh : op->mesh;
    system->reals = system->general ? system->general->reals : op->reals;
    system->field = system->reals * system->mesh->nodes;
    system->first_face = system->reals * system->mesh->interior_nodes;
    system->threads = sk_threads_for(system->mesh->nodes);
    for (size_t k = 0; k < system->unknowns; k++)
        TRY(copy_boundary(system, k, pool, error));
    for (size_t k = 0; k < system->unknowns && op; k++) {
        TRY(sample_damping(system, k, pool, error));
        TRY(join_group(system, k, pool, error));
    }
    return STEKLOV_OK;
}

void sk_destroy_system(pde_system *system)
{
    for (size_t g = 0; g < system->group_count; g++)
        sk_continuity_destroy(&system->groups[g].continuity);
}
