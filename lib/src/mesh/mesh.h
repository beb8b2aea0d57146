/* Leaves, the faces between them, and where their nodes lie. */
#ifndef STEKLOV_MESH_H
#define STEKLOV_MESH_H

#include "mesh/basis.h"
#include "mesh/forest.h"

/* A leaf's edges are numbered like the sides: edge / 2 is the direction across the edge, and
 * edge % 2 tells the upper end. Over the whole mesh, edge e of leaf l is EDGES l + e. */
enum { EDGES = 4 };

/* The doubles that hold all edges of a leaf, at the largest p. */
enum { EDGE_DOUBLES = 2 * EDGES * MAX_Q };

typedef struct {
    const forest_cell *cell;
    double centre[2], width[2]; /* in the mesh's own coordinates */
    size_t face[EDGES];
} mesh_leaf;

typedef enum {
    FACE_SHARED,   /* the fluxes of its edges add up to zero */
    FACE_BOUNDARY, /* carries a boundary condition */
    FACE_HANGING   /* half of a coarser leaf's face, from which its values are interpolated */
} face_kind;

typedef struct {
    face_kind kind;
    steklov_side side;  /* of a boundary face */
    size_t whole, half; /* a hanging face is this half, 0 or 1, of that face */

    /* The edges whose fluxes meet here: its own first, then any that hang from it. */
    size_t edge_count, edges[3];
} mesh_face;

/* The nodes on one side of the domain. */
typedef struct {
    size_t count;
    size_t *nodes;
    double *x, *y, *nx, *ny;
} mesh_side;

struct steklov_mesh {
    memory_pool pool;
    line_basis basis;
    steklov_node_family node_kind;
    cell_forest forest;
    size_t dimension, edges_per_leaf;
    size_t leaf_count, face_count, hanging_count;
    size_t leaf_nodes, face_nodes; /* q^dimension and q^(dimension - 1) */
    size_t interior_nodes, nodes;
    mesh_leaf *leaves;
    mesh_face *faces;
    double *x, *y;
    mesh_side sides[STEKLOV_SIDES];

    /* Only with a map from the mesh's own coordinates (r, s): */
    bool mapped;
    double *gradient[2][2];    /* per interior node, [a][b] = d(r, s)[a] / d(x, y)[b] */
    double *edge_x[2];         /* per edge node, x and y */
    double *edge_normal[2];    /* per edge node, the outward unit normal */
    double *edge_length;       /* per edge node, physical length over length in r or s */
    double *normal_weights[2]; /* per edge node, u_n = [0] u_outward + [1] u_along in r and s */
};

static inline size_t sk_face_start(const steklov_mesh *mesh, size_t face)
{
    return mesh->interior_nodes + face * mesh->face_nodes;
}

static inline size_t sk_face_of_edge(const steklov_mesh *mesh, size_t edge)
{
    return mesh->leaves[edge / EDGES].face[edge % EDGES];
}

/* -1 on a lower edge, and 1 on an upper one. */
static inline double sk_outward_sign(size_t edge)
{
    return edge % 2 ? 1 : -1;
}

/* g = d(r, s) / d(x, y) at an interior node of a mapped mesh. */
static inline void sk_map_gradient(const steklov_mesh *mesh, size_t node, double g[2][2])
{
    for (size_t a = 0; a < 2; a++)
        for (size_t b = 0; b < 2; b++)
            g[a][b] = mesh->gradient[a][b][node];
}

/* Coordinates, sides and, with a map, its derivatives (geometry.c). */
steklov_status sk_place_nodes(steklov_mesh *mesh, const steklov_mesh_options *options,
                              steklov_error *error);

/* In the face part of a field, interpolates the values on a face if it is a hanging one. */
void sk_fill_hanging_face(const steklov_mesh *mesh, size_t reals, size_t face, double *faces);

/* The same on all faces of `count` whole fields. */
void sk_fill_hanging_faces(const steklov_mesh *mesh, size_t reals, size_t count, double *fields);

#endif
