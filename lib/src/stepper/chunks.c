/* Runs pointwise work and the caller's term h over the interior nodes, a few leaves at a time. */
#include "algebra/vector.h"
#include "field/function.h"
#include "stepper/stepper.h"

/* Enough to hide a callback's overhead, and few enough to stay in the second-level cache. */
enum { CHUNK_NODES = 2048 };

steklov_status sk_create_chunks(steklov_stepper *stepper, steklov_error *error)
{
    memory_pool *pool = &stepper->pool;
    const steklov_mesh *mesh = stepper->mesh;
    stepper->chunk_leaves = sk_min(mesh->leaf_count, sk_max(1, CHUNK_NODES / mesh->leaf_nodes));
    const size_t length = stepper->reals * stepper->chunk_leaves * mesh->leaf_nodes;
    const size_t n = stepper->unknowns;
    stepper->scratch = NEW(pool, chunk_scratch, (size_t)stepper->threads);
    for (size_t thread = 0; thread < (size_t)stepper->threads; thread++) {
        double **arrays = NEW(pool, double *, 4 * n), *spare = sk_doubles(pool, length);
        REQUIRE_MEMORY(pool);
        for (size_t k = 0; k < 4 * n; k++)
            arrays[k] = sk_doubles(pool, length);
        stepper->scratch[thread] =
            (chunk_scratch){.u = arrays,
                            .ux = arrays + n,
                            .uy = arrays + 2 * n,
                            .h = arrays + 3 * n,
                            .spare = spare,
                            .work = sk_doubles(pool, sk_work_doubles(stepper->equations[0].op))};
    }
    return sk_pool_status(pool, error);
}

static bool may_share_work(const steklov_stepper *s)
{
    bool calls_back = s->options.h != NULL;
    for (size_t k = 0; k < s->unknowns; k++)
        calls_back = calls_back || s->equations[k].forcing.callback;
    return s->options.concurrent || !calls_back;
}

typedef struct {
    const step_attempt *step;
    chunk_work *work;
    first_failure failure;
} chunk_pass;

static void work_through(team_member *self, void *context)
{
    chunk_pass *pass = context;
    const steklov_stepper *s = pass->step->stepper;
    const size_t leaves = s->mesh->leaf_count, nodes = s->mesh->leaf_nodes;
    steklov_error error;
    size_t failed = NONE;
    for (size_t k = 0; sk_next_item(self, (leaves + s->chunk_leaves - 1) / s->chunk_leaves, &k);) {
        const size_t leaf = k * s->chunk_leaves, count = sk_min(s->chunk_leaves, leaves - leaf);
        const leaf_chunk chunk = {.first_leaf = leaf,
                                  .leaf_count = count,
                                  .first_node = leaf * nodes,
                                  .node_count = count * nodes,
                                  .start = s->reals * leaf * nodes,
                                  .length = s->reals * count * nodes,
                                  .scratch = &s->scratch[self->index]};
        if (k < failed) {
            const steklov_status status = pass->work(pass->step, &chunk, &error);
            failed = status == STEKLOV_OK ? failed : k;
            sk_note_failure(self, &pass->failure, k, status, &error);
        }
    }
}

steklov_status sk_for_chunks(const step_attempt *step, chunk_work *work, steklov_error *error)
{
    chunk_pass pass = {.step = step, .work = work};
    sk_run_team(may_share_work(step->stepper) ? step->stepper->threads : 1, work_through, &pass);
    return sk_report_failure(&pass.failure, error);
}

/* The stage value of one unknown, and its gradient, into the chunk's scratch. */
static void form_stage(const steklov_stepper *s, const leaf_chunk *chunk, size_t k,
                       const double *increment)
{
    const steklov_mesh *mesh = s->mesh;
    const double ones[2] = {1, 1}, *fields[2] = {s->u + k * s->field, increment};
    const size_t terms = increment ? 2 : 1, face_length = s->reals * mesh->face_nodes;
    const double *parts[2] = {NULL, NULL};
    for (size_t t = 0; t < terms; t++)
        parts[t] = fields[t] + chunk->start;
    sk_combine(chunk->length, terms, ones, parts, chunk->scratch->u[k]);
    for (size_t l = 0; !s->options.h_ignores_gradient && l < chunk->leaf_count; l++) {
        const size_t leaf = chunk->first_leaf + l, at = l * s->reals * mesh->leaf_nodes;
        double edges[2][EDGE_DOUBLES];
        for (size_t t = 0; t < terms; t++)
            parts[t] = sk_gather_leaf(mesh, s->reals, leaf, fields[t], edges[t]).edges;
        sk_combine(mesh->edges_per_leaf * face_length, terms, ones, parts, edges[0]);
        sk_gradient((leaf_values){mesh, s->reals, leaf, chunk->scratch->u[k] + at, edges[0]},
                    chunk->scratch->ux[k] + at, chunk->scratch->uy[k] + at);
    }
}

steklov_status sk_evaluate_h(const step_attempt *step, const leaf_chunk *chunk, double *increment,
                             double *out, steklov_error *error)
{
    const steklov_stepper *s = step->stepper;
    const chunk_scratch *scratch = chunk->scratch;
    for (size_t k = 0; k < s->unknowns; k++)
        form_stage(s, chunk, k, increment ? increment + k * s->field : NULL);
    const steklov_points at = sk_node_points(s->mesh, chunk->first_node, chunk->node_count,
                                             step->t + s->pair->c[step->stage] * step->dt);
    steklov_state state = {.at = &at, .u = (const double *const *)scratch->u};
    if (!s->options.h_ignores_gradient) {
        state.ux = (const double *const *)scratch->ux;
        state.uy = (const double *const *)scratch->uy;
    }
    const int code = s->options.h(&state, scratch->h, s->options.h_user);
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_H,
                       "the callback for h returned %d at t = %g", code, at.t);
    for (size_t k = 0; k < s->unknowns; k++)
        sk_scale(s->reals, chunk->node_count, step->dt / sk_kappa(&s->equations[k]), scratch->h[k],
                 sk_part(s, out, k, chunk));
    return STEKLOV_OK;
}
