/* Numbers the leaves, and finds the faces between them. */
#include "mesh/blocks.h"

#include <stdio.h>
#include <string.h>

/* Makes a leaf of each whole cell within this one, depth first. */
static void number_leaves(steklov_mesh *mesh, forest_cell *cell)
{
    if (cell->first_child) {
        for (size_t child = 0; child < sk_child_count(cell); child++)
            number_leaves(mesh, &mesh->forest.cells[cell->first_child + child]);
    } else if (!cell->removed) {
        cell->leaf = mesh->leaf_count++;
        mesh_leaf *leaf = &mesh->leaves[cell->leaf];
        *leaf = (mesh_leaf){.cell = cell, .face = {NONE, NONE, NONE, NONE}};
        for (size_t d = 0; d < 2; d++)
            sk_cell_extent(&mesh->forest, cell, d, &leaf->centre[d], &leaf->width[d]);
    }
}

/* Lets the edge's flux enter the face's row. */
static void add_edge(mesh_face *face, size_t edge)
{
    face->edges[face->edge_count++] = edge;
}

/* The face of an edge, made now if the edge has none. */
static size_t own_face(steklov_mesh *mesh, size_t edge)
{
    size_t *face = &mesh->leaves[edge / EDGES].face[edge % EDGES];
    if (*face == NONE) {
        *face = mesh->face_count++;
        add_edge(&mesh->faces[*face], edge);
    }
    return *face;
}

/* Gives edge e of the leaf its face: on the boundary, shared, or hanging. */
static void connect_edge(steklov_mesh *mesh, size_t leaf, size_t e)
{
    const cell_forest *forest = &mesh->forest;
    const forest_cell *cell = mesh->leaves[leaf].cell;
    const cell_neighbour across = sk_neighbour(forest, cell, e);
    const forest_cell *other = across.cell;
    const size_t index = own_face(mesh, EDGES * leaf + e);
    mesh_face *face = &mesh->faces[index];
    if (!other) {
        const block_link *link = &forest->links[EDGES * cell->block + e];
        const bool outer = sk_on_border(forest, cell, e) && link->block == NONE;
        face->kind = FACE_BOUNDARY;
        face->side = outer ? link->side : STEKLOV_CUT;
        mesh->side_count = sk_max(mesh->side_count, face->side + 1);
    } else if (sk_level_along(other, across.edge) == sk_level_along(cell, e) ||
               mesh->dimension == 1) {
        mesh->leaves[other->leaf].face[across.edge] = index;
        mesh->leaves[other->leaf].reversed |= (unsigned)across.reversed << across.edge;
        add_edge(face, EDGES * other->leaf + across.edge);
    } else if (sk_level_along(other, across.edge) < sk_level_along(cell, e)) {
        face->kind = FACE_HANGING;
        face->whole = own_face(mesh, EDGES * other->leaf + across.edge);
        face->half = across.half;
        mesh->leaves[leaf].reversed |= (unsigned)across.reversed << e;
        add_edge(&mesh->faces[face->whole], EDGES * leaf + e);
        mesh->hanging_count++;
    }
}

/* The basis, the cells, the leaves, the faces, and then the nodes. */
static steklov_status build_mesh(steklov_mesh *mesh, const steklov_mesh_options *options,
                                 steklov_error *error)
{
    REQUIRE(options->p >= MIN_P && options->p <= MAX_P, "p is %d; it must be from %d to %d",
            options->p, MIN_P, MAX_P);
    REQUIRE(options->nodes == STEKLOV_CHEBYSHEV || options->nodes == STEKLOV_LEGENDRE,
            "the nodes are %d, neither STEKLOV_CHEBYSHEV nor STEKLOV_LEGENDRE",
            (int)options->nodes);
    mesh->node_kind = options->nodes;
    TRY(sk_build_basis(&mesh->pool, (size_t)options->p, options->nodes, &mesh->basis, error));
    REQUIRE(options->refined || options->refined_count == 0, "the refinements are NULL");
    const size_t *order = &(size_t){0}; /* of the blocks */
    if (options->blocks)
        TRY(sk_build_blocks(mesh, options, &order, error));
    else
        TRY(sk_build_forest(&mesh->pool, options, &mesh->forest, error));
    mesh->side_count = mesh->blocks ? 0 : STEKLOV_SIDES;
    mesh->dimension = mesh->forest.dimension;
    mesh->edges_per_leaf = 2 * mesh->dimension;
    mesh->leaves = NEW(&mesh->pool, mesh_leaf, mesh->forest.count);
    mesh->faces = NEW(&mesh->pool, mesh_face, mesh->edges_per_leaf * mesh->forest.count);
    REQUIRE_MEMORY(&mesh->pool);

    const size_t roots = mesh->forest.roots[0] * mesh->forest.roots[1];
    for (size_t k = 0; k < mesh->forest.block_count; k++)
        for (size_t root = 0; root < roots; root++)
            number_leaves(mesh, &mesh->forest.cells[order[k] * roots + root]);
    REQUIRE_OF(STEKLOV_CAUSE_MESH, mesh->leaf_count > 0, "the removed boxes leave no leaf");
    for (size_t leaf = 0; leaf < mesh->leaf_count; leaf++)
        for (size_t e = 0; e < mesh->edges_per_leaf; e++)
            if (mesh->leaves[leaf].face[e] == NONE)
                connect_edge(mesh, leaf, e);

    mesh->face_nodes = mesh->dimension == 2 ? mesh->basis.q : 1;
    mesh->leaf_nodes = mesh->basis.q * mesh->face_nodes;
    mesh->interior_nodes = mesh->leaf_count * mesh->leaf_nodes;
    mesh->nodes = sk_face_start(mesh, mesh->face_count);
    return sk_place_nodes(mesh, options, error);
}

steklov_status steklov_mesh_create(const steklov_mesh_options *options, steklov_mesh **mesh,
                                   steklov_error *error)
{
    REQUIRE_GIVEN(mesh);
    *mesh = NULL;
    steklov_mesh_options ours;
    steklov_blocks blocks;
    void *handle = NULL;
    TRY(sk_read_options(&ours, sizeof ours, options, "steklov_mesh_options", error));
    if (ours.blocks) {
        TRY(sk_read_options(&blocks, sizeof blocks, ours.blocks, "steklov_blocks", error));
        ours.blocks = &blocks;
    }
    TRY(sk_new_handle(sizeof **mesh, &handle, error));
    const steklov_status status = build_mesh(handle, &ours, error);
    if (status == STEKLOV_OK)
        *mesh = handle;
    else
        steklov_mesh_destroy(handle);
    return status;
}

void steklov_mesh_destroy(steklov_mesh *mesh)
{
    if (mesh)
        sk_release(&mesh->pool);
}

size_t steklov_mesh_node_count(const steklov_mesh *mesh)
{
    return mesh->nodes;
}

size_t steklov_mesh_interior_count(const steklov_mesh *mesh)
{
    return mesh->interior_nodes;
}

size_t steklov_mesh_leaf_count(const steklov_mesh *mesh)
{
    return mesh->leaf_count;
}

size_t steklov_mesh_side_count(const steklov_mesh *mesh)
{
    return mesh->side_count;
}

const double *steklov_mesh_x(const steklov_mesh *mesh)
{
    return mesh->x;
}

const double *steklov_mesh_y(const steklov_mesh *mesh)
{
    return mesh->y;
}

side_name sk_side_name(const steklov_mesh *mesh, size_t side)
{
    static const char *const names[STEKLOV_SIDES] = {"left", "right", "bottom", "top", "cut"};
    side_name name;
    if (mesh->blocks)
        (void)snprintf(name.text, sizeof name.text, "side %zu", side);
    else
        (void)snprintf(name.text, sizeof name.text, "the %s side", names[side]);
    return name;
}

void *sk_copy_per_side(const steklov_mesh *mesh, memory_pool *pool, const void *all,
                       const void *first, size_t size)
{
    void *copy = sk_allocate(pool, mesh->side_count, size);
    if (copy)
        memcpy(copy, all ? all : first,
               sk_min(mesh->side_count, all ? NONE : STEKLOV_SIDES) * size);
    return copy;
}

void sk_fill_hanging_face(const steklov_mesh *mesh, size_t reals, size_t face, double *faces)
{
    const mesh_face *hanging = &mesh->faces[face];
    if (hanging->kind == FACE_HANGING)
        sk_along((grid_lines){reals, STEKLOV_X, 1}, &mesh->basis.to_half[hanging->half], 1,
                 faces + reals * mesh->face_nodes * hanging->whole, ASSIGN,
                 faces + reals * mesh->face_nodes * face);
}

void sk_fill_hanging_faces(const steklov_mesh *mesh, size_t reals, size_t count, double *fields)
{
    for (size_t k = 0; k < count && mesh->hanging_count > 0; k++)
        for (size_t face = 0; face < mesh->face_count; face++)
            sk_fill_hanging_face(mesh, reals, face,
                                 fields + reals * (k * mesh->nodes + mesh->interior_nodes));
}
