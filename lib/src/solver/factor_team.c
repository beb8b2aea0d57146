/* Shares the classes of a factorization among threads, and keeps count of their memory. */
#include "base/threads.h"
#include "solver/factor.h"

typedef struct {
    factor_team *team;
    size_t count;
    const size_t *indices;
    factor_work *work;
    void *context;
    first_failure failure;
} class_batch;

/* One thread's share of the batch. */
static void work_through(team_member *self, void *context)
{
    class_batch *batch = context;
    factor_team *team = batch->team;
    for (size_t k = 0; sk_next_item(self, batch->count, &k);) {
        factor_task task = {.index = batch->indices ? batch->indices[k] : k};
        steklov_error error = {{0}};
        const steklov_status status = batch->work(batch->context, &task, &error);
        sk_note_failure(self, &batch->failure, k, status, &error);
        sk_lock(self);
        team->held += task.kept_bytes;
        const size_t working = sk_min(batch->count, self->size) * task.scratch.bytes;
        team->peak = sk_max(team->peak, team->held + working);
        sk_unlock(self);
        sk_release(&task.scratch);
    }
}

steklov_status sk_for_classes(factor_team *team, size_t count, const size_t *indices,
                              factor_work *work, void *context, steklov_error *error)
{
    class_batch batch = {team, count, indices, work, .context = context};
    sk_run_team(team->threads, work_through, &batch);
    return sk_report_failure(&batch.failure, error);
}
