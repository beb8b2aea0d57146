/* The forcing f and the term h, on a chunk of interior nodes. */
#include "algebra/vector.h"
#include "field/function.h"
#include "stepper/chunks.h"

steklov_status sk_add_forcing(const leaf_chunk *chunk, size_t k, double t, double weight,
                              double *out, steklov_error *error)
{
    const pde_system *system = chunk->system;
    const steklov_equation *equation = &system->equations[k];
    if (sk_is_zero(&equation->forcing))
        return STEKLOV_OK;
    const steklov_points at = sk_node_points(system->mesh, chunk->first_node, chunk->node_count, t);
    double *f = chunk->scratch->spare;
    TRY(sk_sample(&equation->forcing, AS_FORCING, system->reals, at, f, error));
    sk_axpy(system->reals, chunk->node_count, weight / sk_leading(equation), f, out);
    return STEKLOV_OK;
}

/* The scratch's u[k] = the sum of `terms` fields; of an unknown, ux[k] and uy[k] = its gradient. */
static void form_stage(const leaf_chunk *chunk, size_t k, size_t terms,
                       const double *const fields[2])
{
    const steklov_mesh *mesh = chunk->system->mesh;
    const chunk_scratch *scratch = chunk->scratch;
    const size_t reals = chunk->system->reals;
    const double ones[2] = {1, 1}, *parts[2] = {NULL, NULL};
    for (size_t t = 0; t < terms; t++)
        parts[t] = fields[t] + chunk->start;
    sk_combine(chunk->length, terms, ones, parts, scratch->u[k]);
    if (chunk->system->h_ignores_gradient || k >= chunk->system->unknowns)
        return;
    for (size_t l = 0; l < chunk->leaf_count; l++) {
        const size_t leaf = chunk->first_leaf + l, at = l * reals * mesh->leaf_nodes;
        double edges[2][EDGE_DOUBLES];
        for (size_t t = 0; t < terms; t++)
            parts[t] = sk_gather_leaf(mesh, reals, leaf, fields[t], edges[t]).edges;
        sk_combine(mesh->edges_per_leaf * reals * mesh->face_nodes, terms, ones, parts, edges[0]);
        sk_gradient((leaf_values){mesh, reals, leaf, scratch->u[k] + at, edges[0]},
                    scratch->ux[k] + at, scratch->uy[k] + at);
    }
}

steklov_status sk_evaluate_h(const leaf_chunk *chunk, double t, double dt, const double *u,
                             const double *increment, double *out, steklov_error *error)
{
    const pde_system *system = chunk->system;
    const chunk_scratch *scratch = chunk->scratch;
    for (size_t k = 0; k < system->fields; k++) {
        const size_t start = k * system->field;
        const double *fields[2] = {u + start, increment ? increment + start : NULL};
        form_stage(chunk, k, increment ? 2 : 1, fields);
    }
    const steklov_points at = sk_node_points(system->mesh, chunk->first_node, chunk->node_count, t);
    steklov_state state = {.at = &at, .u = (const double *const *)scratch->u, .ut = scratch->ut};
    if (!system->h_ignores_gradient) {
        state.ux = (const double *const *)scratch->ux;
        state.uy = (const double *const *)scratch->uy;
    }
    const int code = system->h(&state, scratch->h, system->h_user);
    if (code != 0)
        return FAILURE(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_H,
                       "the callback for h returned %d at t = %g", code, t);
    for (size_t k = 0; k < system->unknowns; k++)
        sk_scale(system->reals, chunk->node_count, dt / sk_leading(&system->equations[k]),
                 scratch->h[k], out + sk_offset(chunk, k));
    return STEKLOV_OK;
}
