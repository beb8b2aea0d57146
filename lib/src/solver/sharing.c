#include "solver/sharing.h"

/* Adds a term as the tree sees it. A mirror reverses the nodes, and the sign of the first
 * derivative across it. */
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

/* Adds all that decides the leaf's own matrices: its size, its terms and the weights of its flux.
 */
static void extend_key_by_leaf(class_table *table, const linear_system *system,
                               const mesh_view *view, size_t leaf, double *image)
{
    const steklov_operator *op = system->op;
    const steklov_mesh *mesh = op->mesh;
    const size_t edge_nodes = EDGES * mesh->face_nodes;
    const bool mirrored[2] = {sk_leaf_is_mirrored(view, leaf, 0),
                              sk_leaf_is_mirrored(view, leaf, 1)};
    sk_extend_key(table, mesh->leaves[leaf].width, sizeof mesh->leaves[leaf].width);
    if (mesh->blocks)
        sk_extend_key_by(table, mesh->blocks[mesh->leaves[leaf].cell->block].twin);
    if (system->scale != 0 || sk_has_drift(op)) /* which enters the flux */
        for (size_t term = 0; term < TERMS; term++)
            if (op->term[term])
                extend_key_by_term(table, op, term, leaf, mirrored, image);
    if (op->form->slanted)
        for (size_t k = 0; k < 2; k++)
            sk_extend_key(table, op->flux_weights[k] + leaf * edge_nodes,
                          edge_nodes * sizeof(double));
}

/* Whether the leaf's shape is like no other. A map's rounding sets all apart. */
static bool is_unique(const steklov_mesh *mesh, size_t leaf)
{
    return mesh->blocks ? mesh->blocks[mesh->leaves[leaf].cell->block].twin == NONE : mesh->mapped;
}

/* class_of = the class of each leaf in that view, of *count. The keys are as large as the
 * coefficients, so they get a pool of their own. */
static steklov_status sort_leaves(const linear_system *system, const mesh_view *view,
                                  size_t *class_of, size_t *count, steklov_error *error)
{
    const steklov_mesh *mesh = view->mesh;
    memory_pool keys = {0};
    class_table table = sk_class_table(&keys, mesh->leaf_count);
    double *image = sk_doubles(&keys, system->op->reals * mesh->leaf_nodes);
    TRY(sk_release_if_refused(&keys, error));
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++) {
        if (system->dense || is_unique(mesh, leaf))
            sk_extend_key_by(&table, leaf);
        else
            extend_key_by_leaf(&table, system, view, leaf, image);
        class_of[leaf] = sk_classify(&table);
    }
    *count = table.classes;
    const steklov_status status = sk_pool_status(&keys, error);
    sk_release(&keys);
    return status;
}

/* Mirrors are used unless they make more classes, as advection does. */
steklov_status sk_classify_leaves(const linear_system *system, memory_pool *pool,
                                  shared_classes *classes, steklov_error *error)
{
    const steklov_mesh *mesh = system->op->mesh;
    size_t count = 0, mirrored_count = 0;
    classes->view = (mesh_view){.mesh = mesh};
    classes->leaf_class = classes->image_class = NEW(pool, size_t, mesh->leaf_count);
    REQUIRE_MEMORY(pool);
    TRY(sort_leaves(system, &classes->view, classes->leaf_class, &count, error));
    classes->leaves = sk_list_classes(pool, count, mesh->leaf_count, classes->leaf_class);
    if (system->dense || system->op->form->slanted || mesh->hanging_count > 0)
        return sk_pool_status(pool, error);

    const mesh_view mirrored = sk_mirrored_view(mesh, pool);
    size_t *image_class = NEW(pool, size_t, mesh->leaf_count);
    REQUIRE_MEMORY(pool);
    TRY(sort_leaves(system, &mirrored, image_class, &mirrored_count, error));
    if (mirrored_count <= count) {
        classes->view = mirrored;
        classes->image_class = image_class;
    }
    return STEKLOV_OK;
}

/* Adds what the box of a leaf has beyond the leaf: the kinds of its faces, and their conditions. */
static void extend_key_by_faces(class_table *table, const steklov_operator *op,
                                const mesh_view *view, size_t leaf)
{
    const steklov_mesh *mesh = op->mesh;
    const size_t length = op->reals * mesh->face_nodes;
    sk_extend_key_by(table, mesh->leaves[leaf].reversed);
    for (size_t k = 0; k < mesh->edges_per_leaf; k++) {
        const size_t e = sk_seen_edge(view, leaf, k), index = mesh->leaves[leaf].face[e];
        const mesh_face *face = &mesh->faces[index];
        sk_extend_key_by(table,
                         4 * (size_t)face->kind + 2 * face->half + sk_is_dirichlet(op, index));
        if (op->conductivity)
            sk_extend_key(table, &op->conductivity[EDGES * leaf + e], sizeof(double));
        if (face->kind == FACE_BOUNDARY) {
            double robin[EDGE_DOUBLES / EDGES];
            sk_copy_edge(view, op->reals, leaf, e, op->robin + index * length, robin);
            sk_extend_key(table, robin, length * sizeof *robin);
        }
    }
}

/* Classifies a subtree from the bottom up: two boxes are equal if their parts and their fronts are.
 */
static void sort_subtree(class_table *table, const steklov_operator *op, const merge_tree *tree,
                         size_t index, shared_classes *classes)
{
    const tree_box *box = &tree->boxes[index];
    if (box->height == 0) {
        sk_extend_key_by(table, NONE);
        sk_extend_key_by(table, classes->image_class[index]);
        extend_key_by_faces(table, op, &classes->view, index);
    } else {
        for (size_t c = 0; c < 2; c++)
            sort_subtree(table, op, tree, box->child[c], classes);
        for (size_t c = 0; c < 2; c++)
            sk_extend_key_by(table, classes->box_class[box->child[c]]);
    }
    sk_extend_key_by(table, box->eliminated);
    sk_extend_key(table, box->placement, box->placement_count * sizeof *box->placement);
    classes->box_class[index] = sk_classify(table);
}

steklov_status sk_classify_boxes(const steklov_operator *op, const merge_tree *tree,
                                 memory_pool *pool, shared_classes *classes, steklov_error *error)
{
    classes->box_class = NEW(pool, size_t, tree->box_count);
    REQUIRE_MEMORY(pool);
    memory_pool scratch = {0};
    class_table table = sk_class_table(&scratch, tree->box_count);
    sort_subtree(&table, op, tree, sk_root(tree), classes);
    size_t *heights = NEW(&scratch, size_t, table.classes);
    TRY(sk_release_if_refused(&scratch, error));
    for (size_t box = 0; box < tree->box_count; box++)
        heights[classes->box_class[box]] = tree->boxes[box].height;
    classes->boxes = sk_list_classes(pool, table.classes, tree->box_count, classes->box_class);
    classes->by_height =
        sk_list_classes(pool, tree->boxes[sk_root(tree)].height + 1, table.classes, heights);
    sk_release(&scratch);
    return sk_pool_status(pool, error);
}
