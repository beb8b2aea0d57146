#include "stepper/chunks.h"

#include "base/threads.h"

/* Enough to hide a callback's overhead, and few enough to stay in the second-level cache. */
enum { CHUNK_NODES = 2048 };

/* Whether work on a chunk may call any of the caller's functions. */
static bool calls_back(const pde_system *system)
{
    for (size_t k = 0; k < system->unknowns; k++)
        if (system->equations[k].forcing.callback)
            return true;
    return system->h != NULL;
}

steklov_status sk_create_chunks(const pde_system *system, bool concurrent, memory_pool *pool,
                                chunk_runner *runner, steklov_error *error)
{
    const steklov_mesh *mesh = system->mesh;
    runner->system = system;
    runner->leaves = sk_min(mesh->leaf_count, sk_max(1, CHUNK_NODES / mesh->leaf_nodes));
    runner->threads = concurrent || !calls_back(system) ? system->threads : 1;
    runner->scratch = NEW(pool, chunk_scratch, (size_t)runner->threads);
    const size_t n = system->unknowns, length = system->reals * runner->leaves * mesh->leaf_nodes;
    for (size_t thread = 0; thread < (size_t)runner->threads; thread++) {
        double **arrays = NEW(pool, double *, 3 * n + system->fields);
        const double **velocities = NEW(pool, const double *, n);
        REQUIRE_MEMORY(pool);
        for (size_t k = 0; k < 3 * n + system->fields; k++)
            arrays[k] = sk_doubles(pool, length);
        for (size_t field = n; field < system->fields; field++)
            velocities[system->unknown_of[field]] = arrays[3 * n + field];
        runner->scratch[thread] =
            (chunk_scratch){.ux = arrays,
                            .uy = arrays + n,
                            .h = arrays + 2 * n,
                            .u = arrays + 3 * n,
                            .ut = velocities,
                            .spare = sk_doubles(pool, length),
                            .work = sk_doubles(pool, sk_work_doubles(system->equations[0].op))};
    }
    return sk_pool_status(pool, error);
}

/* Chunk number k, for this thread. */
static leaf_chunk chunk_at(const chunk_runner *runner, size_t k, size_t thread)
{
    const pde_system *system = runner->system;
    const size_t leaf = k * runner->leaves, nodes = system->mesh->leaf_nodes;
    const size_t count = sk_min(runner->leaves, system->mesh->leaf_count - leaf);
    return (leaf_chunk){.system = system,
                        .first_leaf = leaf,
                        .leaf_count = count,
                        .first_node = leaf * nodes,
                        .node_count = count * nodes,
                        .start = system->reals * leaf * nodes,
                        .length = system->reals * count * nodes,
                        .thread = thread,
                        .scratch = &runner->scratch[thread]};
}

typedef struct {
    const chunk_runner *runner;
    chunk_work *work;
    void *context;
    first_failure failure;
} chunk_pass;

/* One thread's share of a pass. It skips the chunks after one that has failed. */
static void work_through(team_member *self, void *context)
{
    chunk_pass *pass = context;
    const chunk_runner *runner = pass->runner;
    const size_t chunks = (runner->system->mesh->leaf_count + runner->leaves - 1) / runner->leaves;
    size_t failed = NONE;
    for (size_t k = 0; sk_next_item(self, chunks, &k);) {
        if (k > failed)
            continue;
        steklov_error error;
        const leaf_chunk chunk = chunk_at(runner, k, self->index);
        const steklov_status status = pass->work(pass->context, &chunk, &error);
        if (status != STEKLOV_OK)
            failed = k;
        sk_note_failure(self, &pass->failure, k, status, &error);
    }
}

steklov_status sk_for_chunks(const chunk_runner *runner, chunk_work *work, void *context,
                             steklov_error *error)
{
    chunk_pass pass = {.runner = runner, .work = work, .context = context};
    sk_run_team(runner->threads, work_through, &pass);
    return sk_report_failure(&pass.failure, error);
}
