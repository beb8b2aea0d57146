#include "solver/mirror.h"

mesh_view sk_mirrored_view(const steklov_mesh *mesh, memory_pool *pool)
{
    const mesh_view view = {mesh, true, NEW(pool, unsigned char, mesh->leaf_count)};
    if (pool->refused)
        return view;
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        const forest_cell *cell = mesh->leaves[leaf].cell;
        for (size_t d = 0; d < 2; d++)
            if (sk_is_mirrored(&view, d, cell->corner[d], cell->corner[d] + sk_cell_span(cell, d)))
                view.leaves[leaf] |= (unsigned char)(1U << d);
    }
    return view;
}

dense_matrix sk_seen_matrix(const mesh_view *view, size_t leaf, dense_matrix a,
                            memory_pool *scratch)
{
    if (!view->mirrors)
        return a;
    const size_t n = view->mesh->face_nodes;
    const dense_matrix seen = sk_matrix(scratch, a.reals, a.rows, a.columns);
    if (scratch->refused)
        return seen;
    size_t source[EDGES * MAX_Q] = {0};
    for (size_t i = 0; i < a.rows; i++) {
        const size_t e = sk_seen_edge(view, leaf, i / n), node = i % n;
        source[i] = e * n + (sk_leaf_is_mirrored(view, leaf, 1 - e / 2) ? n - 1 - node : node);
    }
    for (size_t j = 0; j < a.rows; j++)
        for (size_t i = 0; i < a.rows; i++)
            sk_put(a.reals, sk_entry(seen, i, j), 0,
                   sk_get(a.reals, sk_entry(a, source[i], source[j]), 0));
    return seen;
}
