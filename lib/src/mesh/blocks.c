/* Joins blocks by their vertices, and refines them. */
#include "mesh/blocks.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_SIDES = 1 << 20 };

/* Two blocks agree on an edge within this share of its length. */
static const double SEAM_GAP = 1e-9;

/* An edge of a block, by its two vertices. */
typedef struct {
    size_t low, high, edge;
    bool descends; /* it runs from the higher number to the lower */
} edge_record;

/* For qsort: edges by their vertices, and then by their own numbers. */
static int by_vertices(const void *first, const void *second)
{
    const edge_record *a = first, *b = second;
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    if (a->high != b->high)
        return a->high < b->high ? -1 : 1;
    return (a->edge > b->edge) - (a->edge < b->edge);
}

/* Whether the two have the same ends. */
static bool is_same_edge(const edge_record *a, const edge_record *b)
{
    return a->low == b->low && a->high == b->high;
}

/* Fails unless the lists can be read, and each block has four different vertices. */
static steklov_status check_blocks(const steklov_mesh_options *options, steklov_error *error)
{
    const steklov_blocks *b = options->blocks;
    REQUIRE(!options->map && options->removed_count == 0 && !options->x.periodic &&
                !options->y.periodic && options->x.break_count + options->y.break_count == 0,
            "blocks go with no map, removed box, break point or periodic axis");
    REQUIRE(options->y.leaves == 0 || options->y.leaves == options->x.leaves,
            "blocks have the same number of leaves both ways, not %d and %d", options->x.leaves,
            options->y.leaves);
    REQUIRE(b->count > 0 && b->corners && b->x && b->y,
            "there are no blocks, or their corners or vertices are NULL");
    for (size_t n = 0; n < sk_times(CORNERS, b->count); n++) {
        const size_t block = n / CORNERS, vertex = b->corners[n];
        REQUIRE_OF(STEKLOV_CAUSE_MESH, vertex < b->vertex_count,
                   "block %zu has the vertex %zu, but there are %zu", block, vertex,
                   b->vertex_count);
        REQUIRE_OF(STEKLOV_CAUSE_MESH, isfinite(b->x[vertex]) && isfinite(b->y[vertex]),
                   "vertex %zu is not finite", vertex);
        for (size_t before = CORNERS * block; before < n; before++)
            REQUIRE_OF(STEKLOV_CAUSE_MESH, b->corners[before] != vertex,
                       "block %zu has the vertex %zu twice", block, vertex);
        REQUIRE(b->map || !b->curved || !b->curved[block], "block %zu is curved, but has no map",
                block);
    }
    return STEKLOV_OK;
}

/* The edges of all blocks, with equal ones side by side. Failure shows in the pool. */
static edge_record *sorted_edges(const steklov_blocks *blocks, memory_pool *scratch)
{
    static const size_t ends[EDGES][2] = {{0, 2}, {1, 3}, {0, 1}, {2, 3}};
    edge_record *records = NEW(scratch, edge_record, EDGES * blocks->count);
    if (!records)
        return NULL;
    for (size_t edge = 0; edge < EDGES * blocks->count; edge++) {
        const size_t *corners = blocks->corners + edge / EDGES * CORNERS;
        const size_t from = corners[ends[edge % EDGES][0]], to = corners[ends[edge % EDGES][1]];
        records[edge] = (edge_record){sk_min(from, to), sk_max(from, to), edge, from > to};
    }
    qsort(records, EDGES * blocks->count, sizeof *records, by_vertices);
    return records;
}

/* Sets the forest's links. */
static steklov_status link_blocks(const steklov_blocks *blocks, cell_forest *forest,
                                  memory_pool *scratch, steklov_error *error)
{
    const edge_record *a = sorted_edges(blocks, scratch);
    REQUIRE_MEMORY(scratch);
    for (const edge_record *end = a + EDGES * blocks->count; a < end; a++) {
        if (a + 1 == end || !is_same_edge(a, a + 1)) {
            const size_t side = blocks->sides ? blocks->sides[a->edge] : 0;
            REQUIRE_OF(STEKLOV_CAUSE_MESH, side < MOST_SIDES,
                       "block %zu is on side %zu; the sides count from 0, up to %d",
                       a->edge / EDGES, side, MOST_SIDES - 1);
            forest->links[a->edge] = (block_link){NONE, .side = side};
            continue;
        }
        const edge_record *b = a + 1;
        REQUIRE_OF(STEKLOV_CAUSE_MESH, b + 1 == end || !is_same_edge(b, b + 1),
                   "three blocks share the edge from (%g, %g) to (%g, %g)", blocks->x[a->low],
                   blocks->y[a->low], blocks->x[a->high], blocks->y[a->high]);
        const bool reversed = a->descends != b->descends;
        forest->links[a->edge] = (block_link){b->edge / EDGES, b->edge % EDGES, reversed, 0};
        forest->links[b->edge] = (block_link){a->edge / EDGES, a->edge % EDGES, reversed, 0};
        a = b;
    }
    return STEKLOV_OK;
}

/* Refines each block that holds the physical point. */
static steklov_status refine_blocks(steklov_mesh *mesh, const steklov_blocks *blocks,
                                    steklov_refinement toward, steklov_error *error)
{
    bool is_inside = false;
    for (size_t block = 0; block < blocks->count; block++) {
        double own[2];
        bool found = false;
        TRY(sk_locate_in_block(blocks, block, (double[]){toward.x, toward.y}, own, &found, error));
        if (found)
            TRY(sk_refine_block(&mesh->pool, &mesh->forest, block,
                                (steklov_refinement){own[0], own[1], toward.levels}, error));
        is_inside |= found;
    }
    REQUIRE_OF(STEKLOV_CAUSE_MESH, is_inside,
               "the point of refinement (%g, %g) is outside the mesh", toward.x, toward.y);
    return STEKLOV_OK;
}

/* sk_build_blocks, once the roots are there. */
static steklov_status join_and_refine(steklov_mesh *mesh, const steklov_mesh_options *options,
                                      size_t *order, memory_pool *scratch, steklov_error *error)
{
    TRY(link_blocks(options->blocks, &mesh->forest, scratch, error));
    TRY(sk_find_twins(options->blocks, mesh->blocks, scratch, error));
    for (size_t i = 0; i < options->refined_count; i++)
        TRY(refine_blocks(mesh, options->blocks, options->refined[i], error));
    TRY(sk_refine_regions(&mesh->pool, options, &mesh->forest, error));
    return sk_dissect(&mesh->forest, options->blocks, order, mesh->blocks, scratch, error);
}

steklov_status sk_build_blocks(steklov_mesh *mesh, const steklov_mesh_options *options,
                               const size_t **order, steklov_error *error)
{
    TRY(check_blocks(options, error));
    const steklov_axis own = {.from = -1, .to = 1, .leaves = options->x.leaves};
    mesh->forest = (cell_forest){.dimension = 2, .block_count = options->blocks->count};
    TRY(sk_plant_roots(&mesh->pool, (const steklov_axis *[]){&own, &own}, &mesh->forest, error));
    size_t *sorted = NEW(&mesh->pool, size_t, options->blocks->count);
    mesh->blocks = NEW(&mesh->pool, mesh_block, options->blocks->count);
    REQUIRE_MEMORY(&mesh->pool);
    *order = sorted;
    memory_pool scratch = {0};
    const steklov_status status = join_and_refine(mesh, options, sorted, &scratch, error);
    sk_release(&scratch);
    return status;
}

/* Checks one face between two blocks. Where finer leaves hang from it, it has other nodes than
 * theirs, and only the normals near its ends are compared. */
static steklov_status check_seam(const steklov_mesh *mesh, const mesh_face *face,
                                 steklov_error *error)
{
    const size_t n = mesh->face_nodes, own = face->edges[0], other = face->edges[1];
    const size_t leaf = own / EDGES;
    const bool is_whole = face->edge_count == 2;
    const double size = mesh->edge_length[own * n] *
                        ldexp(mesh->leaves[leaf].width[0], mesh->leaves[leaf].cell->level[0]);
    for (size_t k = 0; k < n; k++) {
        if (!is_whole && k != (n - 1) * mesh->faces[sk_face_of_edge(mesh, other)].half)
            continue;
        const size_t a = own * n + k;
        const size_t b = other * n + sk_turned_node(mesh, other / EDGES, other % EDGES, k);
        const double x = mesh->edge_x[0][a], y = mesh->edge_x[1][a];
        const double gap = hypot(x - mesh->edge_x[0][b], y - mesh->edge_x[1][b]);
        REQUIRE_OF(STEKLOV_CAUSE_MESH,
                   !is_whole || gap <= SEAM_GAP * size + 1e3 * DBL_EPSILON * hypot(x, y),
                   "the mesh does not conform near (%g, %g): two blocks share the ends of an edge, "
                   "but its points between are %.1e apart",
                   x, y, gap);
        REQUIRE_OF(STEKLOV_CAUSE_MESH,
                   mesh->edge_normal[0][a] * mesh->edge_normal[0][b] +
                           mesh->edge_normal[1][a] * mesh->edge_normal[1][b] <
                       0,
                   "the mesh is tangled near (%g, %g): two blocks lie on the same side of their "
                   "edge",
                   x, y);
    }
    return STEKLOV_OK;
}

steklov_status sk_check_seams(const steklov_mesh *mesh, steklov_error *error)
{
    for (const mesh_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        if (face->edge_count > 1 &&
            sk_on_border(&mesh->forest, mesh->leaves[face->edges[0] / EDGES].cell,
                         face->edges[0] % EDGES))
            TRY(check_seam(mesh, face, error));
    return STEKLOV_OK;
}
