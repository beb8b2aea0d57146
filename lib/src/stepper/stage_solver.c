#include "stepper/stage_solver.h"

/* The factorizations in an entry. */
static size_t solver_count(const stage_solver *solver)
{
    return solver->shift_count * solver->system->group_count;
}

steklov_status sk_create_stage_solver(stage_solver *solver, memory_pool *pool, steklov_error *error)
{
    const pde_system *system = solver->system;
    solver->rhs = NEW(pool, const double *, system->unknowns);
    solver->solutions = NEW(pool, double *, system->unknowns);
    solver->complex_ops = NEW(pool, const steklov_operator *, system->group_count);
    for (size_t k = 0; k < CACHE_ENTRIES; k++)
        solver->entries[k].solvers = NEW(pool, steklov_solver *, solver_count(solver));
    REQUIRE_MEMORY(pool);
    if (solver->shift_count > 1 || cimag(solver->shifts[0]) != 0)
        for (size_t g = 0; g < system->group_count; g++)
            solver->complex_ops[g] = sk_as_complex(system->groups[g].op, pool);
    return sk_pool_status(pool, error);
}

/* Frees an entry's factorizations. */
static void drop(stage_solver *solver, cache_entry *entry)
{
    if (!entry->solvers)
        return;
    for (size_t g = 0; g < solver_count(solver); g++) {
        steklov_solver_destroy(entry->solvers[g]);
        entry->solvers[g] = NULL;
    }
    sk_release(&entry->operators);
    solver->bytes -= entry->bytes;
    *entry = (cache_entry){.solvers = entry->solvers};
}

void sk_destroy_stage_solver(stage_solver *solver)
{
    for (size_t k = 0; k < CACHE_ENTRIES; k++)
        drop(solver, &solver->entries[k]);
    sk_release(&solver->workspace_pool);
}

/* Frees an entry, and room for one more as large as the largest. A landing step hardly recurs, so
 * it goes first; then the step that has gone unused for longest. */
static cache_entry *make_room(stage_solver *solver)
{
    size_t expected = 0;
    for (size_t k = 0; k < CACHE_ENTRIES; k++) {
        expected = sk_max(expected, solver->entries[k].bytes);
        if (solver->entries[k].landing)
            drop(solver, &solver->entries[k]);
    }
    for (;;) {
        cache_entry *vacant = NULL, *oldest = NULL;
        for (size_t k = 0; k < CACHE_ENTRIES; k++) {
            cache_entry *entry = &solver->entries[k];
            if (entry->dt == 0)
                vacant = entry;
            else if (!oldest || entry->last_use < oldest->last_use)
                oldest = entry;
        }
        if (!oldest || (vacant && solver->bytes + expected <= solver->budget))
            return vacant;
        drop(solver, oldest);
        solver->evictions++;
    }
}

/* Makes the workspace at least this long. After a failure the old one stays. */
static steklov_status reserve_workspace(stage_solver *solver, size_t doubles, steklov_error *error)
{
    if (solver->workspace_pool.bytes >= doubles * sizeof(double))
        return STEKLOV_OK;
    memory_pool larger = {0};
    double *workspace = sk_doubles(&larger, doubles);
    REQUIRE_MEMORY(&larger);
    sk_release(&solver->workspace_pool);
    solver->workspace_pool = larger;
    solver->workspace = workspace;
    return STEKLOV_OK;
}

/* The system of group g, for one shift and the entry's step. A damping that varies joins L, as the
 * term -damping / tau. Failure shows in the entry's pool. */
static linear_system shifted_system(const stage_solver *solver, size_t shift, size_t g,
                                    cache_entry *entry)
{
    const pde_system *system = solver->system;
    const unknown_group *group = &system->groups[g];
    const double *damping = system->damping[group->unknowns[0]];
    const double complex tau = solver->shifts[shift] * entry->dt;
    const double complex power = sk_is_wave(group->equation) ? tau * tau : tau;
    const steklov_operator *op = cimag(tau) != 0 ? solver->complex_ops[g] : group->op;
    if (damping)
        op = sk_with_plain_term(op, -1 / tau, system->reals, damping, &entry->operators);
    return (linear_system){.op = op,
                           .shift = 1 + sk_damping(group->equation) * tau,
                           .scale = -power / sk_leading(group->equation),
                           .dense = solver->dense};
}

/* Factors the system of each shift and group, at the entry's dt. */
static steklov_status fill(stage_solver *solver, cache_entry *entry, steklov_error *error)
{
    const pde_system *system = solver->system;
    for (size_t n = 0; n < solver_count(solver); n++) {
        const size_t g = n % system->group_count;
        const linear_system stage = shifted_system(solver, n / system->group_count, g, entry);
        REQUIRE_MEMORY(&entry->operators);
        TRY(sk_solver_create(&stage, system->threads, &entry->solvers[n], error));
        const size_t bytes = sk_solver_bytes(entry->solvers[n]);
        entry->bytes += bytes;
        solver->bytes += bytes;
        solver->factorizations++;
        TRY(reserve_workspace(
            solver, sk_workspace_doubles(entry->solvers[n], system->groups[g].count), error));
    }
    return STEKLOV_OK;
}

/* The entry for this step, or NULL. */
static cache_entry *find_entry(stage_solver *solver, double dt)
{
    for (size_t k = 0; k < CACHE_ENTRIES; k++)
        if (solver->entries[k].dt == dt)
            return &solver->entries[k];
    return NULL;
}

steklov_status sk_use_step_size(stage_solver *solver, double dt, bool landing, steklov_error *error)
{
    cache_entry *entry = find_entry(solver, dt);
    if (!entry) {
        entry = make_room(solver);
        entry->dt = dt;
        entry->landing = landing;
        const steklov_status status = fill(solver, entry, error);
        if (status != STEKLOV_OK) {
            drop(solver, entry);
            return status;
        }
    }
    entry->landing = entry->landing && landing;
    entry->last_use = ++solver->uses;
    solver->current = entry;
    return STEKLOV_OK;
}

void sk_solve_stage(stage_solver *solver, size_t shift, const double *rhs, double *increment)
{
    const pde_system *system = solver->system;
    const size_t field = sk_shift_reals(solver, shift) * system->mesh->nodes;
    steklov_solver *const *solvers = solver->current->solvers + shift * system->group_count;
    for (size_t g = 0; g < system->group_count; g++) {
        const unknown_group *group = &system->groups[g];
        for (size_t m = 0; m < group->count; m++) {
            solver->rhs[m] = rhs + group->unknowns[m] * field;
            solver->solutions[m] = increment + group->unknowns[m] * field;
        }
        sk_solve(solvers[g], group->count, solver->rhs, solver->solutions, solver->workspace);
    }
    solver->solves += system->unknowns;
}
