#include "solver/continuity.h"

#include <math.h>

/* Adds to a link the flux out of one end (0 or 1) of a leaf, in terms of the leaf's two faces. */
static void add_leaf_end(const steklov_operator *op, size_t leaf, size_t d, size_t end,
                         chain_link *link)
{
    const steklov_mesh *mesh = op->mesh;
    const double stretch =
        2 / mesh->leaves[leaf].width[d] * sk_conductivity(op, EDGES * leaf + 2 * d + end);
    link->face = mesh->leaves[leaf].face[2 * d + end];
    link->diagonal += stretch * *sk_line_entry(mesh->basis.outward.ends, end, end);
    const double from_other_end = stretch * *sk_line_entry(mesh->basis.outward.ends, end, 1 - end);
    if (end == 1)
        link->lower = from_other_end;
    else
        link->upper = from_other_end;
}

/* The leaf across a leaf's upper edge, or NONE. */
static size_t next_leaf(const steklov_mesh *mesh, size_t leaf, size_t d)
{
    const forest_cell *cell = sk_neighbour(&mesh->forest, mesh->leaves[leaf].cell, 2 * d + 1).cell;
    return cell ? cell->leaf : NONE;
}

/* Links the faces across direction d, from the leaf `start` to the boundary or once around. */
static void follow_chain(continuity_solver *c, size_t start, size_t d, bool cyclic, bool *visited,
                         size_t *link_count)
{
    const steklov_mesh *mesh = c->op->mesh;
    face_chain *chain = &c->chains[c->chain_count++];
    *chain = (face_chain){.first_link = *link_count, .cyclic = cyclic};
    if (!cyclic)
        add_leaf_end(c->op, start, d, 0, &c->links[(*link_count)++]);
    for (size_t leaf = start; leaf != NONE && !visited[2 * leaf + d];) {
        visited[2 * leaf + d] = true;
        chain_link *link = &c->links[(*link_count)++];
        add_leaf_end(c->op, leaf, d, 1, link);
        leaf = next_leaf(mesh, leaf, d);
        if (leaf != NONE)
            add_leaf_end(c->op, leaf, d, 0, link);
    }
    chain->link_count = *link_count - chain->first_link;
    for (chain_link *link = c->links + chain->first_link; link < c->links + *link_count; link++)
        if (sk_is_dirichlet(c->op, link->face))
            *link = (chain_link){.face = link->face, .diagonal = 1};
}

/* A cyclic chain is an open one, bordered by its last face. */
static size_t open_links(const face_chain *chain)
{
    return chain->link_count - chain->cyclic;
}

/* Thomas's algorithm on the open part, with value(link, node) at x[node + stride place(link)]. */
static void sweep(const continuity_solver *c, const face_chain *chain, size_t reals, size_t nodes,
                  bool by_face, double *x)
{
    const size_t n = c->op->mesh->face_nodes, end = chain->first_link + open_links(chain);
#define AT(l) (by_face ? c->links[l].face * n : (l))
    for (size_t l = chain->first_link; l < end; l++)
        for (size_t k = 0; k < nodes; k++) {
            double complex value = sk_get(reals, x, AT(l) + k);
            if (l > chain->first_link)
                value -= c->links[l].lower * sk_get(reals, x, AT(l - 1) + k);
            sk_put(reals, x, AT(l) + k, value * c->pivots[l * n + k]);
        }
    for (size_t l = end; l-- > chain->first_link + 1;)
        for (size_t k = 0; k < nodes; k++)
            sk_add(reals, x, AT(l - 1) + k,
                   -c->links[l - 1].upper * c->pivots[(l - 1) * n + k] *
                       sk_get(reals, x, AT(l) + k));
#undef AT
}

/* The pivots of a chain's tridiagonal system, and the border of a cyclic one. */
static steklov_status factor_chain(continuity_solver *c, const face_chain *chain,
                                   steklov_error *error)
{
    const steklov_operator *op = c->op;
    const size_t n = op->mesh->face_nodes, first = chain->first_link;
    const size_t end = first + open_links(chain);
    for (size_t l = first; l < end; l++)
        for (size_t k = 0; k < n; k++) {
            const chain_link *link = &c->links[l];
            double complex pivot =
                link->diagonal + sk_get(op->reals, op->robin, link->face * n + k);
            if (l > first)
                pivot -= link->lower * link[-1].upper * c->pivots[(l - 1) * n + k];
            if (cabs(pivot) * SINGULAR_AMPLIFICATION < link->diagonal)
                return FAILURE(STEKLOV_SINGULAR, STEKLOV_CAUSE_ROBIN_COEFFICIENT,
                               "a Robin coefficient cancels the normal derivative "
                               "on this mesh; refine it");
            c->pivots[l * n + k] = 1 / pivot;
        }
    if (!chain->cyclic)
        return STEKLOV_OK;
    const chain_link *last = &c->links[end];
    double pivot = last->diagonal + last->lower + last->upper;
    if (end > first) {
        c->border[first] -= c->links[first].lower;
        c->border[end - 1] -= c->links[end - 1].upper;
        sweep(c, chain, 1, 1, false, c->border);
        pivot = last->diagonal + last->lower * c->border[end - 1] + last->upper * c->border[first];
    }
    c->border[end] = 1 / pivot;
    return STEKLOV_OK;
}

/* faces = T \ faces, for the tridiagonal or cyclic matrix T of one chain. */
static void solve_chain(const continuity_solver *c, const face_chain *chain, double *faces)
{
    const size_t length = c->op->reals * c->op->mesh->face_nodes, first = chain->first_link;
    const size_t end = first + open_links(chain);
    sweep(c, chain, c->op->reals, c->op->mesh->face_nodes, true, faces);
    if (!chain->cyclic)
        return;
    for (size_t i = 0; i < length; i++) {
        const chain_link *last = &c->links[end];
        double *value = faces + last->face * length + i;
        if (end > first)
            *value -= last->lower * faces[last[-1].face * length + i] +
                      last->upper * faces[c->links[first].face * length + i];
        *value *= c->border[end];
        for (size_t l = first; l < end; l++)
            faces[c->links[l].face * length + i] += c->border[l] * *value;
    }
}

/* Finds and factors all chains: each face is in exactly one. */
static steklov_status create_chains(continuity_solver *c, memory_pool *pool, steklov_error *error)
{
    const steklov_mesh *mesh = c->op->mesh;
    c->chains = NEW(pool, face_chain, mesh->dimension * mesh->leaf_count);
    c->links = NEW(pool, chain_link, mesh->face_count);
    c->pivots = NEW(pool, double complex, mesh->face_count * mesh->face_nodes);
    c->border = sk_doubles(pool, mesh->face_count);
    bool *visited = NEW(pool, bool, 2 * mesh->leaf_count);
    REQUIRE_MEMORY(pool);
    size_t link_count = 0;
    for (size_t cyclic = 0; cyclic < 2; cyclic++) /* what no open chain reaches is cyclic */
        for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
            for (size_t d = 0; d < mesh->dimension; d++) {
                const bool at_wall =
                    mesh->faces[mesh->leaves[leaf].face[2 * d]].kind == FACE_BOUNDARY;
                if (!visited[2 * leaf + d] && (cyclic || at_wall))
                    follow_chain(c, leaf, d, cyclic, visited, &link_count);
            }
    for (size_t k = 0; k < c->chain_count; k++)
        TRY(factor_chain(c, &c->chains[k], error));
    return STEKLOV_OK;
}

steklov_status sk_continuity_create(const steklov_operator *op, int threads, memory_pool *pool,
                                    continuity_solver *continuity, steklov_error *error)
{
    *continuity = (continuity_solver){.op = op};
    if (op->mesh->hanging_count == 0 && !op->form->slanted && !sk_has_drift(op))
        return create_chains(continuity, pool, error);
    TRY(sk_solver_create(&(linear_system){.op = op}, threads, &continuity->solver, error));
    continuity->workspace = sk_doubles(pool, sk_workspace_doubles(continuity->solver, 1));
    return sk_pool_status(pool, error);
}

void sk_continuity_destroy(continuity_solver *continuity)
{
    steklov_solver_destroy(continuity->solver);
}

void sk_continuity_solve(const continuity_solver *continuity, double *field)
{
    const steklov_operator *op = continuity->op;
    const double *rhs = field;
    if (continuity->solver)
        sk_solve(continuity->solver, 1, &rhs, &field, continuity->workspace);
    for (size_t k = 0; k < continuity->chain_count; k++)
        solve_chain(continuity, &continuity->chains[k],
                    field + op->reals * op->mesh->interior_nodes);
}
