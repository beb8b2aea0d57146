/* Copies and checks the caller's laws. */
#include "system/system.h"

#include "base/threads.h"

#include <string.h>

#define ALLOWS(argument) (1U << (unsigned)(argument))

static const unsigned IN_SPACE = ALLOWS(STEKLOV_U) | ALLOWS(STEKLOV_UX) | ALLOWS(STEKLOV_UY);

double **sk_arrays(memory_pool *pool, size_t count, size_t length)
{
    double **arrays = NEW(pool, double *, count);
    double *values = sk_doubles(pool, sk_times(count, length));
    for (size_t k = 0; values && k < count; k++)
        arrays[k] = values + k * length;
    return arrays;
}

/* The system's own copy of a list. Failure shows in its pool. */
static void *copy_of(steklov_system *system, const void *list, size_t count, size_t size)
{
    void *copy = sk_allocate(&system->pool, count, size);
    return copy && count > 0 ? memcpy(copy, list, count * size) : copy;
}

/* Checks a law of that many outputs, copies its dependencies, and notes what they use. */
static steklov_status adopt_law(steklov_system *system, steklov_law *law, const char *name,
                                size_t outputs, unsigned allowed, steklov_error *error)
{
    const steklov_system_options *o = &system->options;
    REQUIRE(law->values || outputs == 0, "the law of %s has no callback for its values", name);
    REQUIRE(law->dependency_count == 0 || (law->dependencies && law->derivatives),
            "the law of %s lacks its dependencies, or the callback for their derivatives", name);
    law->dependencies =
        copy_of(system, law->dependencies, law->dependency_count, sizeof *law->dependencies);
    REQUIRE_MEMORY(&system->pool);
    if (system->mesh->dimension == 1)
        allowed &= ~ALLOWS(STEKLOV_UY);
    for (size_t d = 0; d < law->dependency_count; d++) {
        const steklov_dependency on = law->dependencies[d];
        const size_t count = on.argument == STEKLOV_INTEGRAL     ? o->integrand_count
                             : on.argument == STEKLOV_DIVERGENCE ? o->flux_count
                                                                 : system->components;
        REQUIRE((unsigned)on.argument < ARGUMENTS && allowed & ALLOWS(on.argument),
                "the law of %s cannot depend on the argument %d", name, (int)on.argument);
        REQUIRE(on.output < outputs && on.index < count,
                "dependency %zu of %s has an output or an index out of range", d, name);
        if (on.argument == STEKLOV_DIVERGENCE)
            system->is_differentiated[on.index] = true;
        else if (on.argument != STEKLOV_INTEGRAL)
            system->traits[on.index].used[on.argument] = true;
    }
    return STEKLOV_OK;
}

/* Whether that output of a law depends on a derivative in t. */
static bool has_rate(const steklov_law *law, size_t output)
{
    for (const steklov_dependency *on = law->dependencies;
         on < law->dependencies + law->dependency_count; on++)
        if (on->output == output && (on->argument == STEKLOV_UT || on->argument == STEKLOV_UTT))
            return true;
    return false;
}

/* Copies the fluxes, and notes which components have one. */
static steklov_status adopt_fluxes(steklov_system *system, steklov_error *error)
{
    steklov_system_options *o = &system->options;
    REQUIRE(o->fluxes || o->flux_count == 0, "the %zu fluxes are NULL", o->flux_count);
    o->fluxes = copy_of(system, o->fluxes, o->flux_count, sizeof *o->fluxes);
    REQUIRE_MEMORY(&system->pool);
    for (size_t j = 0; j < o->flux_count; j++) {
        const steklov_flux flux = o->fluxes[j];
        REQUIRE((size_t)flux.direction < system->mesh->dimension &&
                    (flux.unknown < system->components || flux.unknown == STEKLOV_NONE),
                "flux %zu has an unknown or a direction out of range", j);
        if (flux.unknown != STEKLOV_NONE)
            system->traits[flux.unknown].diffuses = true;
    }
    return adopt_law(system, &o->flux_law, "the fluxes", o->flux_count,
                     IN_SPACE | ALLOWS(STEKLOV_INTEGRAL), error);
}

/* Copies the conditions, and notes those that lack their own component. */
static steklov_status adopt_conditions(steklov_system *system, steklov_error *error)
{
    steklov_system_options *o = &system->options;
    REQUIRE(o->conditions || o->condition_count == 0, "the %zu conditions are NULL",
            o->condition_count);
    steklov_side_condition *all = copy_of(system, o->conditions, o->condition_count, sizeof *all);
    system->is_unheld = NEW(&system->pool, bool, o->condition_count);
    REQUIRE_MEMORY(&system->pool);
    o->conditions = all;
    for (size_t n = 0; n < o->condition_count; n++) {
        steklov_law *law = &all[n].law;
        REQUIRE(all[n].side < system->mesh->side_count && all[n].unknown < system->components,
                "condition %zu has a side or an unknown out of range", n);
        REQUIRE(system->traits[all[n].unknown].diffuses,
                "condition %zu is in the place of an unknown without a flux", n);
        TRY(adopt_law(system, law, "a condition", 1,
                      IN_SPACE | ALLOWS(STEKLOV_UT) | ALLOWS(STEKLOV_INTEGRAL), error));
        system->traits[all[n].unknown].has_rate[1] |= has_rate(law, 0);
        system->is_unheld[n] = true;
        for (size_t d = 0; d < law->dependency_count; d++)
            if (law->dependencies[d].argument != STEKLOV_INTEGRAL &&
                law->dependencies[d].index / system->reals == all[n].unknown / system->reals)
                system->is_unheld[n] = false;
    }
    return STEKLOV_OK;
}

/* The laws, what they say of each component, and then the points. */
static steklov_status build_system(steklov_system *system, const steklov_system_options *given,
                                   steklov_error *error)
{
    steklov_system_options *o = &system->options;
    TRY(sk_read_options(o, sizeof *o, given, "steklov_system_options", error));
    REQUIRE(o->mesh, "the system has no mesh");
    TRY(sk_reals_in(o->scalar, &system->reals, error));
    o->unknown_count = sk_max(o->unknown_count, 1);
    system->mesh = o->mesh;
    system->components = sk_times(system->reals, o->unknown_count);
    system->traits = NEW(&system->pool, component_traits, system->components);
    system->is_differentiated = NEW(&system->pool, bool, o->flux_count);
    REQUIRE_MEMORY(&system->pool);
    TRY(adopt_fluxes(system, error));
    TRY(adopt_law(system, &o->equations, "the equations", system->components, ~0U, error));
    TRY(adopt_law(system, &o->integrands, "the integrands", o->integrand_count, IN_SPACE, error));
    TRY(adopt_conditions(system, error));
    for (size_t c = 0; c < system->components; c++) {
        const bool *used = system->traits[c].used;
        system->traits[c].has_rate[0] = has_rate(&o->equations, c);
        system->traits[c].moves = used[STEKLOV_UT] || used[STEKLOV_UTT];
        system->traits[c].floats =
            system->traits[c].diffuses && !used[STEKLOV_U] && !system->traits[c].moves;
    }
    system->doubles = sk_times(system->components, system->mesh->nodes);
    system->length = system->doubles + system->components;
    system->threads = sk_threads_for(system->doubles);
    return sk_place_points(system, error);
}

steklov_status steklov_system_create(const steklov_system_options *options, steklov_system **system,
                                     steklov_error *error)
{
    REQUIRE_GIVEN(system);
    *system = NULL;
    void *handle = NULL;
    TRY(sk_new_handle(sizeof **system, &handle, error));
    const steklov_status status = build_system(handle, options, error);
    if (status == STEKLOV_OK)
        *system = handle;
    else
        steklov_system_destroy(handle);
    return status;
}

void steklov_system_destroy(steklov_system *system)
{
    if (system)
        sk_release(&system->pool);
}

steklov_points steklov_system_points(const steklov_system *system)
{
    return (steklov_points){.count = system->points, .x = system->x, .y = system->y};
}
