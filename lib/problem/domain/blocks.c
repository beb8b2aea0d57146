/* From elements to blocks. A triangle becomes three quadrilaterals, which halve its edges; beside
 * triangles, a quadrilateral must then become four. */
#include "problem/domain/elements.h"

#include <stdint.h>
#include <stdlib.h>

/* The part of an element that is one block. */
typedef struct {
    const element_shape *shape;
    double corners[4][2]; /* in the element's coordinates, in the order of steklov_blocks */
} element_part;

/* An edge of one element, or of two. */
typedef struct {
    size_t low, high; /* its ends */
    size_t elements;
    size_t side; /* SIZE_MAX between two elements */
    name_set *curves;
} element_edge;

typedef struct {
    memory_pool *pool;
    const element_mesh *mesh;
    block_domain *domain;
    size_t edge_count;
    element_edge *edges; /* by their ends */

    /* The vertices are the nodes, then the middles of the edges, and then those of the elements. */
    double *x, *y;
    size_t *corners, *sides;
    int *curved;
    element_part *parts;
} block_builder;

/* A steklov_block_map for a list of parts. */
static int map_part(size_t block, const steklov_points *at, double *x, double *y, void *parts)
{
    const element_part *part = (const element_part *)parts + block;
    for (size_t i = 0; i < at->count; i++) {
        const double r = (1 + at->x[i]) / 2, s = (1 + at->y[i]) / 2;
        double own[2], point[2];
        for (size_t d = 0; d < 2; d++) {
            const double(*c)[2] = part->corners;
            const double low = c[0][d] + r * (c[1][d] - c[0][d]);
            own[d] = low + s * (c[2][d] + r * (c[3][d] - c[2][d]) - low);
        }
        shape_position(part->shape, own[0], own[1], point);
        x[i] = point[0];
        y[i] = point[1];
    }
    return 0;
}

size_t tag_of_block(const block_domain *domain, size_t block)
{
    return ((const element_part *)domain->blocks.map_user)[block].shape->tag;
}

/* ---- Edges and sides ---- */

/* For qsort and bsearch: edges by their ends. */
static int by_ends(const void *first, const void *second)
{
    const element_edge *a = first, *b = second;
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    return (a->high > b->high) - (a->high < b->high);
}

/* The edge between two nodes, as yet without elements. */
static element_edge edge_between(size_t a, size_t b)
{
    return (element_edge){a < b ? a : b, a < b ? b : a, .side = SIZE_MAX};
}

/* The listed edge between two nodes, or NULL. */
static element_edge *find_edge(const block_builder *b, size_t from, size_t to)
{
    const element_edge key = edge_between(from, to);
    return bsearch(&key, b->edges, b->edge_count, sizeof key, by_ends);
}

/* Lists each edge once. */
static steklov_status list_edges(block_builder *b, memory_pool *scratch, steklov_error *error)
{
    const element_mesh *mesh = b->mesh;
    size_t count = 0;
    b->edges = pool_array(scratch, mesh->element_count, 4 * sizeof *b->edges);
    for (const mesh_element *e = mesh->elements; e < mesh->elements + mesh->element_count; e++)
        for (size_t k = 0; k < e->corners; k++)
            b->edges[count++] = edge_between(e->nodes[k], e->nodes[(k + 1) % e->corners]);
    qsort(b->edges, count, sizeof *b->edges, by_ends);
    for (size_t k = 0; k < count; k++) {
        if (b->edge_count == 0 || by_ends(&b->edges[b->edge_count - 1], &b->edges[k]) != 0)
            b->edges[b->edge_count++] = b->edges[k];
        element_edge *edge = &b->edges[b->edge_count - 1];
        if (++edge->elements > 2)
            return bad_input(STEKLOV_CAUSE_MESH, error,
                             "three elements share the edge from (%g, %g) to (%g, %g), so two "
                             "overlap",
                             mesh->x[edge->low], mesh->y[edge->low], mesh->x[edge->high],
                             mesh->y[edge->high]);
    }
    return STEKLOV_OK;
}

/* Gives each edge on the boundary its curves, and by those its side. */
static void name_sides(const block_builder *b)
{
    const element_mesh *mesh = b->mesh;
    block_domain *domain = b->domain;
    name_set *none = pool_array(b->pool, 1, sizeof *none);
    domain->strays = pool_array(b->pool, mesh->curves.count, sizeof(bool));
    for (size_t k = 0; k < b->edge_count; k++)
        b->edges[k].curves = none;
    for (const mesh_line *line = mesh->lines; line && line < mesh->lines + mesh->line_count;
         line++) {
        element_edge *edge = find_edge(b, line->ends[0], line->ends[1]);
        for (const name_set *set = line->curves; set->rest; set = set->rest)
            if (edge && edge->elements == 1)
                edge->curves = with_name(b->pool, edge->curves, set->name);
            else
                domain->strays[set->name] = true;
    }
    for (element_edge *edge = b->edges; edge < b->edges + b->edge_count; edge++) {
        if (edge->elements != 1)
            continue;
        edge->side = 0;
        while (edge->side < domain->side_count && domain->curves_of[edge->side] != edge->curves)
            edge->side++;
        if (edge->side < domain->side_count)
            continue;
        domain->curves_of =
            pool_extend(b->pool, domain->curves_of, domain->side_count, sizeof(const name_set *));
        domain->curves_of[domain->side_count++] = edge->curves;
    }
}

/* ---- Blocks ---- */

/* A vertex of a block, and where it is in its element. */
typedef struct {
    size_t vertex;
    double own[2];
} part_corner;

/* Corner k of an element. */
static part_corner corner_of(const mesh_element *e, size_t k)
{
    k %= e->corners;
    return (part_corner){e->nodes[k], {k == 1 || (k == 2 && e->corners == 4), k >= 2}};
}

/* The edge from corner k of an element to the next. */
static const element_edge *edge_of(const block_builder *b, const mesh_element *e, size_t k)
{
    return find_edge(b, e->nodes[k % e->corners], e->nodes[(k + 1) % e->corners]);
}

/* The middle of that edge. */
static part_corner middle_of_edge(const block_builder *b, const mesh_element *e, size_t k)
{
    const part_corner from = corner_of(e, k), to = corner_of(e, k + 1);
    return (part_corner){b->mesh->node_count + (size_t)(edge_of(b, e, k) - b->edges),
                         {(from.own[0] + to.own[0]) / 2, (from.own[1] + to.own[1]) / 2}};
}

/* Appends a block, with its corners and sides in the order of steklov_blocks. */
static void add_block(const block_builder *b, const mesh_element *e, const element_shape *shape,
                      const part_corner corners[4], const size_t sides[4])
{
    const size_t block = b->domain->blocks.count++;
    b->parts[block].shape = shape;
    b->curved[block] = shape->order > 1;
    b->domain->surfaces_of[block] = e->surfaces;
    for (size_t k = 0; k < 4; k++) {
        const part_corner *c = &corners[k];
        double point[2];
        shape_position(shape, c->own[0], c->own[1], point);
        const bool is_node = c->vertex < b->mesh->node_count;
        b->x[c->vertex] = is_node ? b->mesh->x[c->vertex] : point[0];
        b->y[c->vertex] = is_node ? b->mesh->y[c->vertex] : point[1];
        b->corners[4 * block + k] = c->vertex;
        b->sides[4 * block + k] = sides[k];
        b->parts[block].corners[k][0] = c->own[0];
        b->parts[block].corners[k][1] = c->own[1];
    }
}

/* Appends the blocks of one element. */
static void add_element(const block_builder *b, size_t index, const element_shape *shape,
                        bool splits)
{
    const mesh_element *e = &b->mesh->elements[index];
    if (!splits) {
        const part_corner corners[] = {corner_of(e, 0), corner_of(e, 1), corner_of(e, 3),
                                       corner_of(e, 2)};
        const size_t sides[] = {edge_of(b, e, 3)->side, edge_of(b, e, 1)->side,
                                edge_of(b, e, 0)->side, edge_of(b, e, 2)->side};
        add_block(b, e, shape, corners, sides);
        return;
    }
    const double middle = e->corners == 3 ? 1.0 / 3 : 0.5;
    const part_corner centre = {b->mesh->node_count + b->edge_count + index, {middle, middle}};
    for (size_t k = 0; k < e->corners; k++) {
        const size_t before = k + e->corners - 1;
        const part_corner corners[] = {corner_of(e, k), middle_of_edge(b, e, k),
                                       middle_of_edge(b, e, before), centre};
        const size_t sides[] = {edge_of(b, e, before)->side, SIZE_MAX, edge_of(b, e, k)->side,
                                SIZE_MAX};
        add_block(b, e, shape, corners, sides);
    }
}

steklov_status domain_of_elements(memory_pool *pool, memory_pool *scratch, const element_mesh *mesh,
                                  block_domain **domain, steklov_error *error)
{
    block_builder b = {pool, mesh, .domain = pool_array(pool, 1, sizeof **domain)};
    TRY(list_edges(&b, scratch, error));
    name_sides(&b);
    size_t corners = 0, doubles = 0;
    for (const mesh_element *e = mesh->elements; e < mesh->elements + mesh->element_count; e++) {
        corners += e->corners;
        doubles += 2 * nodes_in(4, e->order);
    }
    const bool splits = corners < 4 * mesh->element_count;
    const size_t count = splits ? corners : mesh->element_count;
    const size_t vertices = mesh->node_count + (splits ? b.edge_count + mesh->element_count : 0);
    b.x = pool_array(pool, vertices, sizeof *b.x);
    b.y = pool_array(pool, vertices, sizeof *b.y);
    b.corners = pool_array(pool, count, 4 * sizeof *b.corners);
    b.sides = pool_array(pool, count, 4 * sizeof *b.sides);
    b.curved = pool_array(pool, count, sizeof *b.curved);
    b.parts = pool_array(pool, count, sizeof *b.parts);
    b.domain->surfaces_of = pool_array(pool, count, sizeof(const name_set *));
    b.domain->blocks = (steklov_blocks){sizeof(steklov_blocks),
                                        vertices,
                                        b.x,
                                        b.y,
                                        0,
                                        b.corners,
                                        b.sides,
                                        b.curved,
                                        map_part,
                                        b.parts};
    element_shape *shapes = pool_array(pool, mesh->element_count, sizeof *shapes);
    double *offsets = pool_array(pool, doubles, sizeof *offsets);
    for (size_t k = 0; k < mesh->element_count; k++) {
        shapes[k] = shape_of(mesh, &mesh->elements[k], offsets);
        offsets += 2 * nodes_in(4, shapes[k].order);
        add_element(&b, k, &shapes[k], splits);
    }
    b.domain->curves = mesh->curves;
    b.domain->surfaces = mesh->surfaces;
    domain_index(pool, b.domain);
    *domain = b.domain;
    return STEKLOV_OK;
}
