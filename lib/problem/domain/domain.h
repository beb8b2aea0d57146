/* A domain that is no rectangle, as the blocks that the solver library takes: a disc, a polygon or
 * the elements of a mesh file. All of it lives in the pool that it was made in. */
#ifndef DOMAIN_DOMAIN_H
#define DOMAIN_DOMAIN_H

#include "problem/formula/interval.h"

/* The text as a formula can hold it: "inner wall" and "inner-wall" become inner_wall. It
 * may be empty. */
const char *as_name(memory_pool *pool, const char *text);

/* A set of names, by their numbers: `name` and those of `rest`. The empty set has no rest. */
typedef struct name_set name_set;
struct name_set {
    size_t name;
    const name_set *rest;
    name_set *larger, *sibling; /* the sets that have this one as their rest, in a list */
};

/* The set with that name too. The same steps give the same pointer. */
name_set *with_name(memory_pool *pool, name_set *set, size_t name);
bool has_name(const name_set *set, size_t name);

typedef struct {
    interval along[2];
} plane_box;

/* A tree of boxes around the blocks. */
typedef struct box_tree box_tree;

typedef struct {
    steklov_blocks blocks; /* whose map serves the straight ones too */
    plane_box bounds;
    const box_tree *tree;
    bool is_regular; /* its blocks are rectangles, whose leaves share their matrices */

    /* Boundary edges with the same curves' names are one side. */
    word_list curves, surfaces;
    size_t side_count;
    const name_set **curves_of;   /* per side */
    const name_set **surfaces_of; /* per block; NULL if there are no names */
    bool *strays;                 /* per curve: a part of it is not on the boundary */

    const char *print; /* NULL, or a sum of the file's bytes */
} block_domain;

block_domain *domain_of_disc(memory_pool *pool, double x, double y, double radius);

/* The vertices are x, y, x, y and so on. A message of these two has no place in the problem file.
 */
steklov_status domain_of_polygon(memory_pool *pool, size_t count, const double *vertices,
                                 block_domain **domain, steklov_error *error);
steklov_status domain_of_gmsh(memory_pool *pool, memory_pool *scratch, const char *path,
                              const char *bytes, size_t length, block_domain **domain,
                              steklov_error *error);

/* ---- locate.c ---- */

/* Sets the bounds and the tree, once the blocks are there. */
void domain_index(memory_pool *pool, block_domain *domain);

/* point = the position of (r, s) in a block. */
void block_position(const block_domain *domain, size_t block, double r, double s, double point[2]);

plane_box block_bounds(const block_domain *domain, size_t block);

typedef struct {
    size_t block;
    double own[2];
    double miss; /* in those coordinates: 0 inside, and infinite if no block is near */
} block_place;

/* The block that holds the point, or else misses it least. `other_than` is left out. */
block_place domain_locate(const block_domain *domain, const double point[2], size_t other_than);

/* Whether the point is inside, or on the boundary but for rounding. */
bool domain_holds(const block_domain *domain, const double point[2]);

/* Whether the box plainly lies outside; and whether the boundary may pass through it or close by.
 */
bool domain_misses(const block_domain *domain, plane_box box);
bool is_near_boundary(const block_domain *domain, plane_box box);

/* Bounds on the function that is 1 in a surface and 0 elsewhere. At a point they are equal. */
interval surface_share(const block_domain *domain, size_t surface, plane_box box);

#endif
