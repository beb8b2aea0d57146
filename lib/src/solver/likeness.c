#include "solver/likeness.h"

#include "base/classes.h"

/* A mirror reverses the nodes, and the sign of the first derivative across it. */
static void extend_key_by_term(class_table *table, const steklov_operator *op, size_t term,
                               size_t leaf, const bool mirrored[2], double *image)
{
    const size_t q = op->mesh->basis.q, rows = op->mesh->face_nodes, reals = op->reals;
    const bool odd = (term == TERM_X || term == TERM_Y) && mirrored[term - TERM_X];
    if (op->term_step[term] == 0) {
        sk_extend_key_by(table, odd);
        return;
    }

    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < q; i++) {
            const size_t k = (mirrored[0] ? q - 1 - i : i) + q * (mirrored[1] ? rows - 1 - j : j);
            const double complex value = sk_get(reals, sk_term(op, term, leaf), k);
            sk_put(reals, image, i + q * j, odd ? sk_complex(0, 0) - value : value);
        }
    sk_extend_key(table, image, op->term_step[term] * sizeof *image);
}

/* Its own pool, because the keys are as large as the coefficients. */
static steklov_status classify(const linear_system *system, const leaf_likeness *view,
                               size_t *class_of, size_t *classes, steklov_error *error)
{
    const steklov_operator *op = system->op;
    const steklov_mesh *mesh = op->mesh;
    const size_t edge_nodes = EDGES * mesh->face_nodes;
    const bool terms_matter = system->scale != 0 || sk_has_drift(op); /* which enters the flux */
    memory_pool keys = {0};
    class_table table = sk_class_table(&keys, mesh->leaf_count);
    double *image = sk_doubles(&keys, op->reals * mesh->leaf_nodes);
    TRY(sk_release_if_refused(&keys, error));
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        const bool mirrored[2] = {sk_leaf_is_mirrored(view, leaf, 0),
                                  sk_leaf_is_mirrored(view, leaf, 1)};
        const bool alone = system->dense || mesh->mapped; /* a map's rounding sets all apart */
        sk_extend_key_by(&table, alone ? leaf : 0);
        sk_extend_key(&table, mesh->leaves[leaf].width, sizeof mesh->leaves[leaf].width);
        for (size_t term = 0; term < TERMS && !alone && terms_matter; term++)
            if (op->term[term])
                extend_key_by_term(&table, op, term, leaf, mirrored, image);
        for (size_t k = 0; k < 2 && !alone && op->form->slanted; k++)
            sk_extend_key(&table, op->flux_weights[k] + leaf * edge_nodes,
                          edge_nodes * sizeof(double));
        class_of[leaf] = sk_classify(&table);
    }
    *classes = table.classes;
    const steklov_status status = sk_pool_status(&keys, error);
    sk_release(&keys);
    return status;
}

/* Mirrors are used unless they make more classes, as advection does. */
steklov_status sk_compare_leaves(const linear_system *system, memory_pool *scratch,
                                 size_t *leaf_class, leaf_likeness *likeness, steklov_error *error)
{
    const steklov_mesh *mesh = system->op->mesh;
    *likeness = (leaf_likeness){.mesh = mesh, .image_class = leaf_class};
    TRY(classify(system, likeness, leaf_class, &likeness->classes, error));
    if (system->dense || system->op->form->slanted || mesh->hanging_count > 0)
        return STEKLOV_OK;
    leaf_likeness mirrored = {mesh, true, likeness->classes,
                              NEW(scratch, size_t, mesh->leaf_count)};
    REQUIRE_MEMORY(scratch);
    size_t classes = 0;
    TRY(classify(system, &mirrored, mirrored.image_class, &classes, error));
    if (classes <= likeness->classes)
        *likeness = mirrored;
    return STEKLOV_OK;
}
