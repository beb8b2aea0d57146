/* A mesh of triangles and quadrilaterals, as a file lists it or a polygon is cut into it. */
#ifndef DOMAIN_ELEMENTS_H
#define DOMAIN_ELEMENTS_H

#include "problem/domain/domain.h"

enum { MOST_ORDER = 10 };

typedef struct {
    size_t corners, order;
    const size_t *nodes; /* in Gmsh's order, which starts with the corners, once around */
    name_set *surfaces;
    size_t tag; /* its number in the file */
} mesh_element;

/* An edge that belongs to named curves. */
typedef struct {
    size_t ends[2];
    const name_set *curves;
} mesh_line;

/* Starts as {0}. */
typedef struct {
    size_t node_count, element_count, line_count;
    double *x, *y;
    mesh_element *elements;
    mesh_line *lines;
    word_list curves, surfaces;
} element_mesh;

/* The nodes of a complete element. */
static inline size_t nodes_in(size_t corners, size_t order)
{
    return corners == 3 ? (order + 1) * (order + 2) / 2 : (order + 1) * (order + 1);
}

/* ---- shape.c ---- */

/* The polynomial through an element's nodes, on the unit square or its lower triangle. */
typedef struct {
    size_t corners, order; /* the order is 1 if the nodes lie as if it were */
    size_t tag;
    double base[2];
    double *offsets; /* x and y less the base, of node (i, j) at 2 (i + (order + 1) j) */
} element_shape;

/* `offsets` is room for 2 (order + 1)^2 values. */
element_shape shape_of(const element_mesh *mesh, const mesh_element *element, double *offsets);

void shape_position(const element_shape *shape, double a, double b, double point[2]);

/* ---- blocks.c ---- */

/* One block per quadrilateral; or if there is any triangle, one per corner of each element. Fails
 * if three elements share an edge. */
steklov_status domain_of_elements(memory_pool *pool, memory_pool *scratch, const element_mesh *mesh,
                                  block_domain **domain, steklov_error *error);

/* The tag of the element that a block is a part of. */
size_t tag_of_block(const block_domain *domain, size_t block);

/* ---- soundness.c ---- */

/* Fails if an element is tangled, or if elements touch or overlap that are not joined. */
steklov_status require_sound_elements(const block_domain *domain, steklov_error *error);

/* ---- triangles.c ---- */

/* Cuts the polygon of the mesh's nodes into triangles without small angles, and adds nodes for
 * that. False if it finds no way. */
bool triangulate(memory_pool *pool, element_mesh *mesh);

/* Twice the area of the triangle of three nodes; negative if they run clockwise. */
double twice_area(const element_mesh *mesh, size_t a, size_t b, size_t c);

double node_distance(const element_mesh *mesh, size_t a, size_t b);

/* The angle at node b, from 0 to pi. */
double angle_at(const element_mesh *mesh, size_t a, size_t b, size_t c);

/* Returns the new node. */
size_t append_node(memory_pool *pool, element_mesh *mesh, double x, double y);

/* Appends a straight element. */
void append_element(memory_pool *pool, element_mesh *mesh, size_t corners, const size_t *nodes);

#endif
