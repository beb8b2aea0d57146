/* The factorizations of I - gamma dt L / kappa, kept by dt within the memory budget. */
#include "stepper/stepper.h"

static void drop(steklov_stepper *s, cached_step *entry)
{
    for (size_t g = 0; entry->solvers && g < s->group_count; g++) {
        steklov_solver_destroy(entry->solvers[g]);
        entry->solvers[g] = NULL;
    }
    s->statistics.bytes -= entry->bytes;
    *entry = (cached_step){.solvers = entry->solvers};
}

void sk_clear_cache(steklov_stepper *stepper)
{
    for (size_t k = 0; k < CACHE_ENTRIES; k++)
        drop(stepper, &stepper->cache[k]);
}

/* Frees an entry, and room for one more as large as the largest. A landing step hardly recurs, so
 * it goes first; then the step that has gone unused for longest. */
static cached_step *make_room(steklov_stepper *s)
{
    size_t expected = 0;
    for (cached_step *entry = s->cache; entry < s->cache + CACHE_ENTRIES; entry++) {
        expected = sk_max(expected, entry->bytes);
        if (entry->landing)
            drop(s, entry);
    }
    for (;;) {
        cached_step *vacant = NULL, *oldest = NULL;
        for (cached_step *entry = s->cache; entry < s->cache + CACHE_ENTRIES; entry++)
            if (entry->dt == 0)
                vacant = entry;
            else if (!oldest || entry->last_use < oldest->last_use)
                oldest = entry;
        if (!oldest || (vacant && s->statistics.bytes + expected <= s->options.cache_bytes))
            return vacant;
        drop(s, oldest);
        s->statistics.evictions++;
    }
}

static steklov_status reserve_workspace(steklov_stepper *s, size_t doubles, steklov_error *error)
{
    if (s->workspace_pool.bytes >= doubles * sizeof(double))
        return STEKLOV_OK;
    memory_pool larger = {0};
    double *workspace = sk_doubles(&larger, doubles);
    REQUIRE_MEMORY(&larger);
    sk_release(&s->workspace_pool);
    s->workspace_pool = larger;
    s->workspace = workspace;
    return STEKLOV_OK;
}

static steklov_status fill(steklov_stepper *s, cached_step *entry, steklov_error *error)
{
    for (size_t g = 0; g < s->group_count; g++) {
        const unknown_group *group = &s->groups[g];
        const linear_system system = {group->op, 1, -s->pair->gamma * entry->dt / group->kappa,
                                      s->options.dense};
        TRY(sk_solver_create(&system, s->threads, &entry->solvers[g], error));
        const size_t bytes = sk_solver_bytes(entry->solvers[g]);
        entry->bytes += bytes;
        s->statistics.bytes += bytes;
        s->statistics.factorizations++;
        TRY(reserve_workspace(s, sk_workspace_doubles(entry->solvers[g], group->count), error));
    }
    return STEKLOV_OK;
}

steklov_status sk_cached_solvers(steklov_stepper *stepper, double dt, bool landing,
                                 steklov_solver *const **solvers, steklov_error *error)
{
    cached_step *entry = stepper->cache;
    while (entry < stepper->cache + CACHE_ENTRIES && entry->dt != dt)
        entry++;
    if (entry == stepper->cache + CACHE_ENTRIES) {
        entry = make_room(stepper);
        entry->dt = dt;
        entry->landing = landing;
        const steklov_status status = fill(stepper, entry, error);
        if (status != STEKLOV_OK) {
            drop(stepper, entry);
            return status;
        }
    }
    entry->landing = entry->landing && landing;
    entry->last_use = ++stepper->cache_uses;
    *solvers = entry->solvers;
    return STEKLOV_OK;
}
