#include "solver/tree.h"

#include "solver/likeness.h"

/* A face as one part of a front brings it: through `touches` of its edges, of which this is one. */
typedef struct {
    size_t face, edge, touches;
} face_visit;

typedef struct {
    const linear_system *system;
    merge_tree *tree;
    memory_pool *pool, *scratch;
    class_table box_classes;
    leaf_likeness likeness;
    size_t **touches;     /* per box and kept face, the edges of that face in the box */
    size_t *seen, *place; /* per face, for the front being built: edges seen, and its place */
    face_visit *visits;
} tree_builder;

/* Orders the front by first visit, so that translated boxes get equal placements. */
static void arrange_front(tree_builder *b, size_t index, size_t visit_count)
{
    const steklov_mesh *mesh = b->system->op->mesh;
    tree_box *box = &b->tree->boxes[index];
    size_t distinct = 0;
    for (const face_visit *v = b->visits; v < b->visits + visit_count; v++) {
        distinct += b->seen[v->face] == 0;
        b->seen[v->face] += v->touches;
        b->place[v->face] = NONE;
        box->eliminated += b->seen[v->face] == mesh->faces[v->face].edge_count;
    }
    box->kept = distinct - box->eliminated;
    box->faces = NEW(b->pool, size_t, 2 * distinct + visit_count);
    b->touches[index] = NEW(b->scratch, size_t, box->kept);
    if (b->pool->refused || b->scratch->refused)
        return;
    box->edges = box->faces + distinct;
    box->placement = box->edges + distinct;

    size_t next_eliminated = 0, next_kept = box->eliminated;
    for (size_t k = 0; k < visit_count; k++) {
        const size_t face = b->visits[k].face;
        if (b->place[face] == NONE) {
            const bool complete = b->seen[face] == mesh->faces[face].edge_count;
            const size_t place = b->place[face] = complete ? next_eliminated++ : next_kept++;
            box->faces[place] = face;
            box->edges[place] = b->visits[k].edge;
            if (!complete)
                b->touches[index][place - box->eliminated] = b->seen[face];
            b->seen[face] = 0;
        }
        box->placement[k] = b->place[face];
    }
    sk_extend_key_by(&b->box_classes, box->eliminated);
    sk_extend_key(&b->box_classes, box->placement, visit_count * sizeof *box->placement);
}

/* Visits the edges in the order of the leaf's mirror image, if it counts as one. */
static void add_leaf_box(tree_builder *b, size_t leaf)
{
    const steklov_operator *op = b->system->op;
    const steklov_mesh *mesh = op->mesh;
    const size_t n = mesh->face_nodes;
    class_table *key = &b->box_classes;
    tree_box *box = &b->tree->boxes[leaf];
    *box = (tree_box){.child = {NONE, NONE}};
    sk_extend_key_by(key, NONE);
    sk_extend_key_by(key, b->likeness.image_class[leaf]);
    for (size_t k = 0; k < mesh->edges_per_leaf; k++) {
        const size_t e = k ^ sk_leaf_is_mirrored(&b->likeness, leaf, k / 2);
        const size_t index = mesh->leaves[leaf].face[e];
        const mesh_face *face = &mesh->faces[index];
        const bool hanging = face->kind == FACE_HANGING;
        const bool reversed = b->tree->reversed[index] =
            sk_leaf_is_mirrored(&b->likeness, leaf, 1 - k / 2);
        b->visits[k] = (face_visit){hanging ? face->whole : index, EDGES * leaf + e, 1};
        sk_extend_key_by(key, 4 * (size_t)face->kind + 2 * face->half + sk_is_dirichlet(op, index));
        for (size_t i = 0; face->kind == FACE_BOUNDARY && i < n; i++)
            sk_extend_key(key, op->robin + op->reals * (index * n + (reversed ? n - 1 - i : i)),
                          op->reals * sizeof *op->robin);
    }
    arrange_front(b, leaf, mesh->edges_per_leaf);
    b->tree->box_class[leaf] = sk_classify(key);
    for (size_t d = 0; box->placement && d < mesh->dimension; d++)
        if (sk_leaf_is_mirrored(&b->likeness, leaf, d)) {
            const size_t upper = box->placement[2 * d];
            box->placement[2 * d] = box->placement[2 * d + 1];
            box->placement[2 * d + 1] = upper;
        }
}

static size_t add_merge_box(tree_builder *b, size_t first, size_t second)
{
    merge_tree *tree = b->tree;
    const size_t index = tree->box_count++;
    tree_box *box = &tree->boxes[index];
    *box = (tree_box){.child = {first, second}};
    size_t visit_count = 0;
    for (size_t c = 0; c < 2; c++) {
        const tree_box *child = &tree->boxes[box->child[c]];
        box->height = sk_max(box->height, child->height + 1);
        sk_extend_key_by(&b->box_classes, tree->box_class[box->child[c]]);
        for (size_t k = 0; k < child->kept; k++)
            b->visits[visit_count++] =
                (face_visit){child->faces[child->eliminated + k],
                             child->edges[child->eliminated + k], b->touches[box->child[c]][k]};
    }
    arrange_front(b, index, visit_count);
    tree->box_class[index] = sk_classify(&b->box_classes);
    return index;
}

/* Cuts the leaves' box across its longer side, moves those before the cut to the front, and counts
 * them. The cut lies between roots, or halves a cell, so it crosses no leaf. */
static size_t bisect(const leaf_likeness *likeness, size_t count, size_t *leaves)
{
    const steklov_mesh *mesh = likeness->mesh;
    int64_t low[2] = {INT64_MAX, INT64_MAX}, high[2] = {0, 0};
    for (size_t k = 0; k < count; k++) {
        const forest_cell *cell = mesh->leaves[leaves[k]].cell;
        for (size_t d = 0; d < 2; d++) {
            const int64_t end = cell->corner[d] + sk_cell_span(cell);
            low[d] = cell->corner[d] < low[d] ? cell->corner[d] : low[d];
            high[d] = end > high[d] ? end : high[d];
        }
    }
    const size_t d = mesh->dimension == 2 && high[1] - low[1] > high[0] - low[0];
    const int64_t extent = high[d] - low[d], roots = extent >> MAX_LEVEL;
    const int64_t first_part = roots > 1 ? roots / 2 << MAX_LEVEL : extent / 2;
    const bool mirrored = sk_is_mirrored(likeness, d, low[d], high[d]);
    const int64_t cut = mirrored ? high[d] - first_part : low[d] + first_part;
    size_t below = 0;
    for (size_t k = 0; k < count; k++)
        if ((mesh->leaves[leaves[k]].cell->corner[d] < cut) != mirrored) {
            const size_t leaf = leaves[k];
            leaves[k] = leaves[below];
            leaves[below++] = leaf;
        }
    return below;
}

/* Returns the subtree's root; after a refused allocation, anything. */
static size_t add_subtree(tree_builder *b, size_t count, size_t *leaves)
{
    if (count == 1) {
        add_leaf_box(b, leaves[0]);
        return leaves[0];
    }
    const size_t sizes[2] = {bisect(&b->likeness, count, leaves), count};
    size_t child[2];
    for (size_t c = 0, start = 0; c < 2; start = sizes[c++]) {
        child[c] = add_subtree(b, sizes[c] - start, leaves + start);
        if (b->pool->refused || b->scratch->refused)
            return 0;
    }
    return add_merge_box(b, child[0], child[1]);
}

static steklov_status list_classes(tree_builder *b, steklov_error *error)
{
    merge_tree *tree = b->tree;
    const size_t classes = b->box_classes.classes;
    size_t *heights = NEW(b->scratch, size_t, classes);
    REQUIRE_MEMORY(b->scratch);
    REQUIRE_MEMORY(b->pool);
    for (size_t n = 0; n < tree->box_count; n++)
        heights[tree->box_class[n]] = tree->boxes[n].height;
    tree->leaves_by_class = sk_list_classes(b->pool, b->likeness.classes,
                                            b->system->op->mesh->leaf_count, tree->leaf_class);
    tree->boxes_by_class = sk_list_classes(b->pool, classes, tree->box_count, tree->box_class);
    tree->classes_by_height =
        sk_list_classes(b->pool, tree->boxes[tree->box_count - 1].height + 1, classes, heights);
    return sk_pool_status(b->pool, error);
}

static steklov_status grow_tree(tree_builder *b, steklov_error *error)
{
    const steklov_mesh *mesh = b->system->op->mesh;
    const size_t leaves = mesh->leaf_count, boxes = 2 * leaves - 1;
    merge_tree *tree = b->tree;
    tree->box_count = leaves;
    tree->boxes = NEW(b->pool, tree_box, boxes);
    tree->leaf_class = NEW(b->pool, size_t, leaves);
    tree->box_class = NEW(b->pool, size_t, boxes);
    tree->reversed = NEW(b->pool, bool, mesh->face_count);
    REQUIRE_MEMORY(b->pool);
    b->box_classes = sk_class_table(b->scratch, boxes);
    b->touches = NEW(b->scratch, size_t *, boxes);
    b->seen = NEW(b->scratch, size_t, mesh->face_count);
    b->place = NEW(b->scratch, size_t, mesh->face_count);
    b->visits = NEW(b->scratch, face_visit, EDGES * leaves);
    size_t *order = NEW(b->scratch, size_t, leaves);
    REQUIRE_MEMORY(b->scratch);

    TRY(sk_compare_leaves(b->system, b->scratch, tree->leaf_class, &b->likeness, error));
    for (size_t leaf = 0; leaf < leaves; leaf++)
        order[leaf] = leaf;
    add_subtree(b, leaves, order);
    return list_classes(b, error);
}

steklov_status sk_build_tree(const linear_system *system, memory_pool *pool, merge_tree *tree,
                             steklov_error *error)
{
    memory_pool scratch = {0};
    tree_builder builder = {.system = system, .tree = tree, .pool = pool, .scratch = &scratch};
    const steklov_status status = grow_tree(&builder, error);
    sk_release(&scratch);
    return status;
}
