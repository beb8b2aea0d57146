#include "solver/tree.h"

/* A face as one part of a front brings it: through `touches` of its edges, of which this is one. */
typedef struct {
    size_t face, edge, touches;
} face_visit;

typedef struct {
    const mesh_view *view;
    const steklov_mesh *mesh;
    merge_tree *tree;
    memory_pool *pool, *scratch;
    size_t **touches; /* per box and kept face, the edges of that face in the box */

    /* Of the front that is being built: */
    face_visit *visits;
    size_t *seen, *place; /* per face: its edges in the box, and its place in the front */
} tree_builder;

/* Whether an allocation has failed. */
static bool is_out_of_memory(const tree_builder *b)
{
    return b->pool->refused || b->scratch->refused;
}

/* Whether the box that is being built holds every edge of the face. */
static bool is_complete(const tree_builder *b, size_t face)
{
    return b->seen[face] == b->mesh->faces[face].edge_count;
}

/* Sets `seen` from the visits, and counts the faces that the box eliminates and keeps. */
static void count_faces(tree_builder *b, tree_box *box)
{
    size_t distinct = 0;
    for (size_t k = 0; k < box->placement_count; k++) {
        const face_visit visit = b->visits[k];
        if (b->seen[visit.face] == 0)
            distinct++;
        b->seen[visit.face] += visit.touches;
        b->place[visit.face] = NONE;
        if (is_complete(b, visit.face))
            box->eliminated++;
    }
    box->kept = distinct - box->eliminated;
}

/* Builds a box's front from the visits, in order of first visit, so that translated boxes get equal
 * placements. */
static void arrange_front(tree_builder *b, size_t index)
{
    tree_box *box = &b->tree->boxes[index];
    count_faces(b, box);
    const size_t size = box->eliminated + box->kept;
    box->faces = NEW(b->pool, size_t, 2 * size + box->placement_count);
    b->touches[index] = NEW(b->scratch, size_t, box->kept);
    if (is_out_of_memory(b))
        return;
    box->edges = box->faces + size;
    box->placement = box->edges + size;

    size_t eliminated = 0, kept = 0;
    for (size_t k = 0; k < box->placement_count; k++) {
        const size_t face = b->visits[k].face;
        if (b->place[face] == NONE) {
            if (is_complete(b, face)) {
                b->place[face] = eliminated++;
            } else {
                b->touches[index][kept] = b->seen[face];
                b->place[face] = box->eliminated + kept++;
            }
            box->faces[b->place[face]] = face;
            box->edges[b->place[face]] = b->visits[k].edge;
            b->seen[face] = 0;
        }
        box->placement[k] = b->place[face];
    }
}

/* The box of one leaf, whose front is the faces of its edges. A hanging edge joins the whole face.
 */
static void add_leaf_box(tree_builder *b, size_t leaf)
{
    const steklov_mesh *mesh = b->mesh;
    b->tree->boxes[leaf] =
        (tree_box){.child = {NONE, NONE}, .placement_count = mesh->edges_per_leaf};
    for (size_t k = 0; k < mesh->edges_per_leaf; k++) {
        const size_t edge = EDGES * leaf + sk_seen_edge(b->view, leaf, k);
        size_t face = sk_face_of_edge(mesh, edge);
        if (mesh->faces[face].kind == FACE_HANGING)
            face = mesh->faces[face].whole;
        b->visits[k] = (face_visit){face, edge, 1};
    }
    arrange_front(b, leaf);
}

/* The parent of two boxes, whose front is the faces that they have kept. Returns its index. */
static size_t add_parent_box(tree_builder *b, size_t first, size_t second)
{
    merge_tree *tree = b->tree;
    const size_t index = tree->box_count++;
    tree_box *box = &tree->boxes[index];
    *box = (tree_box){.child = {first, second}};
    for (size_t c = 0; c < 2; c++) {
        const tree_box *child = &tree->boxes[box->child[c]];
        const size_t *faces = child->faces + child->eliminated,
                     *edges = child->edges + child->eliminated;
        box->height = sk_max(box->height, child->height + 1);
        for (size_t k = 0; k < child->kept; k++)
            b->visits[box->placement_count++] =
                (face_visit){faces[k], edges[k], b->touches[box->child[c]][k]};
    }
    arrange_front(b, index);
    return index;
}

/* The leaves before the highest cut between blocks, in the order that the mesh has given them. */
static size_t part_blocks(const steklov_mesh *mesh, size_t count, const size_t *leaves)
{
    size_t below = 0, least = NONE;
    for (size_t k = 1; k < count; k++) {
        const size_t block = mesh->leaves[leaves[k]].cell->block;
        if (block != mesh->leaves[leaves[k - 1]].cell->block &&
            mesh->blocks[block].cut_depth < least) {
            least = mesh->blocks[block].cut_depth;
            below = k;
        }
    }
    return below;
}

/* Cuts the leaves' box across its longer side, unless a leaf spans that. Moves those before the cut
 * to the front, and counts them. The cut lies between roots, or halves a cell. */
static size_t bisect(const mesh_view *view, size_t count, size_t *leaves)
{
    const steklov_mesh *mesh = view->mesh;
    int64_t low[2] = {INT64_MAX, INT64_MAX}, high[2] = {0, 0}, widest[2] = {0, 0};
    for (size_t k = 0; k < count; k++) {
        const forest_cell *cell = mesh->leaves[leaves[k]].cell;
        for (size_t d = 0; d < 2; d++) {
            const int64_t span = sk_cell_span(cell, d), end = cell->corner[d] + span;
            widest[d] = span > widest[d] ? span : widest[d];
            low[d] = cell->corner[d] < low[d] ? cell->corner[d] : low[d];
            high[d] = end > high[d] ? end : high[d];
        }
    }
    const size_t longer = high[1] - low[1] > high[0] - low[0];
    const size_t d = widest[longer] < high[longer] - low[longer] ? longer : 1 - longer;
    const int64_t extent = high[d] - low[d], roots = extent >> MAX_LEVEL;
    const int64_t first_part = roots > 1 ? roots / 2 << MAX_LEVEL : extent / 2;
    const bool mirrored = sk_is_mirrored(view, d, low[d], high[d]);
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

/* Builds the boxes over these leaves, and returns the top one; after a failed allocation, anything.
 */
static size_t add_subtree(tree_builder *b, size_t count, size_t *leaves)
{
    if (count == 1) {
        add_leaf_box(b, leaves[0]);
        return leaves[0];
    }
    const mesh_leaf *first_leaf = &b->mesh->leaves[leaves[0]];
    const size_t below = first_leaf->cell->block == b->mesh->leaves[leaves[count - 1]].cell->block
                             ? bisect(b->view, count, leaves)
                             : part_blocks(b->mesh, count, leaves);
    const size_t first = add_subtree(b, below, leaves);
    if (is_out_of_memory(b))
        return 0;
    const size_t second = add_subtree(b, count - below, leaves + below);
    if (is_out_of_memory(b))
        return 0;
    return add_parent_box(b, first, second);
}

/* Builds the whole tree, with the builder's memory. */
static steklov_status grow_tree(tree_builder *b, steklov_error *error)
{
    const size_t leaves = b->mesh->leaf_count, boxes = 2 * leaves - 1;
    b->tree->box_count = leaves;
    b->tree->boxes = NEW(b->pool, tree_box, boxes);
    REQUIRE_MEMORY(b->pool);
    b->touches = NEW(b->scratch, size_t *, boxes);
    b->seen = NEW(b->scratch, size_t, b->mesh->face_count);
    b->place = NEW(b->scratch, size_t, b->mesh->face_count);
    b->visits = NEW(b->scratch, face_visit, EDGES * leaves);
    size_t *order = NEW(b->scratch, size_t, leaves);
    REQUIRE_MEMORY(b->scratch);
    for (size_t leaf = 0; leaf < leaves; leaf++)
        order[leaf] = leaf;
    add_subtree(b, leaves, order);
    REQUIRE_MEMORY(b->scratch);
    return sk_pool_status(b->pool, error);
}

steklov_status sk_build_tree(const mesh_view *view, memory_pool *pool, merge_tree *tree,
                             steklov_error *error)
{
    memory_pool scratch = {0};
    tree_builder builder = {view, view->mesh, tree, pool, .scratch = &scratch};
    const steklov_status status = grow_tree(&builder, error);
    sk_release(&scratch);
    return status;
}
