/* Leaves, the faces between them, and where their nodes lie. */
#ifndef STEKLOV_MESH_H
#define STEKLOV_MESH_H

#include "mesh/basis.h"
#include "mesh/forest.h"

/* The doubles that hold all edges of a leaf, at the largest p. */
enum { EDGE_DOUBLES = 2 * EDGES * MAX_Q };

/* Over the whole mesh, edge e of leaf l is EDGES l + e. */
typedef struct {
    const forest_cell *cell;
    double centre[2], width[2]; /* in the mesh's own coordinates */
    size_t face[EDGES];
    unsigned reversed; /* bit e: that edge runs against its face, as it may between two blocks */
} mesh_leaf;

typedef enum {
    FACE_SHARED,   /* the fluxes of its edges add up to zero */
    FACE_BOUNDARY, /* carries a boundary condition */
    FACE_HANGING   /* half of a coarser leaf's face, from which its values are interpolated */
} face_kind;

typedef struct {
    face_kind kind;
    size_t side;        /* of a boundary face */
    size_t whole, half; /* a hanging face is this half, 0 or 1, of that face, and runs like it */

    /* The edges whose fluxes meet here: its own first, then any that hang from it. */
    size_t edge_count, edges[3];
} mesh_face;

/* The nodes on one side of the domain. */
typedef struct {
    size_t count;
    size_t *nodes;
    double *x, *y, *nx, *ny;
} mesh_side;

/* What a mesh of steklov_blocks knows of each. */
typedef struct {
    size_t twin;      /* the first block of the same shape, if that is a parallelogram; else NONE */
    size_t cut_depth; /* in the dissection, of the cut between its leaves and those before them */
} mesh_block;

/* A box that holds a leaf, with room to spare. */
typedef struct {
    double low[2], high[2];
} leaf_frame;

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
    size_t side_count;
    mesh_side *sides;
    mesh_block *blocks; /* NULL for a mesh with axes; else the mesh is mapped */

    /* Only with a map from the mesh's own coordinates (r, s): */
    bool mapped;
    double *gradient[2][2];    /* per interior node, [a][b] = d(r, s)[a] / d(x, y)[b] */
    double *edge_x[2];         /* per edge node, x and y */
    double *edge_normal[2];    /* per edge node, the outward unit normal */
    double *edge_length;       /* per edge node, physical length over length in r or s */
    double *normal_weights[2]; /* per edge node, u_n = [0] u_outward + [1] u_along in r and s */
    leaf_frame *frames;        /* per leaf */

    /* The positions at the interior and the edge nodes, up to a constant on each leaf. It is these
     * that are differentiated, and twins have the same bits here. */
    double *shape[2], *edge_shape[2];
};

static inline size_t sk_face_start(const steklov_mesh *mesh, size_t face)
{
    return mesh->interior_nodes + face * mesh->face_nodes;
}

static inline size_t sk_face_of_edge(const steklov_mesh *mesh, size_t edge)
{
    return mesh->leaves[edge / EDGES].face[edge % EDGES];
}

static inline bool sk_is_reversed(const steklov_mesh *mesh, size_t leaf, size_t e)
{
    return mesh->leaves[leaf].reversed >> e & 1U;
}

/* Where node k of a leaf's edge e is on its face, and the other way round. */
static inline size_t sk_turned_node(const steklov_mesh *mesh, size_t leaf, size_t e, size_t k)
{
    return sk_is_reversed(mesh, leaf, e) ? mesh->face_nodes - 1 - k : k;
}

/* Takes the values on all edges of a leaf from the order of their faces to its own, or back. */
static inline void sk_turn_edges(const steklov_mesh *mesh, size_t reals, size_t leaf, double *edges)
{
    const size_t n = mesh->face_nodes;
    for (size_t e = 0; mesh->leaves[leaf].reversed >> e; e++)
        for (size_t k = 0; sk_is_reversed(mesh, leaf, e) && k < n / 2; k++) {
            const double complex value = sk_get(reals, edges, e * n + k);
            sk_put(reals, edges, e * n + k, sk_get(reals, edges, e * n + n - 1 - k));
            sk_put(reals, edges, e * n + n - 1 - k, value);
        }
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

/* ---- geometry.c ---- */

/* Coordinates, sides and, with a map, its derivatives. */
steklov_status sk_place_nodes(steklov_mesh *mesh, const steklov_mesh_options *options,
                              steklov_error *error);

/* (x, y) = the nodes inside a leaf, or on one edge, in the mesh's own coordinates. */
void sk_place_inside(const steklov_mesh *mesh, size_t leaf, double *x, double *y);
void sk_place_edge(const steklov_mesh *mesh, size_t edge, double *x, double *y);

/* ---- mesh.c ---- */

typedef struct {
    char text[40];
} side_name;

/* "the left side", or for blocks "side 7". */
side_name sk_side_name(const steklov_mesh *mesh, size_t side);

/* One entry of `size` bytes per side: the caller's `all`, or else its STEKLOV_SIDES `first` ones
 * and then zeros. Failure shows in the pool. */
void *sk_copy_per_side(const steklov_mesh *mesh, memory_pool *pool, const void *all,
                       const void *first, size_t size);

/* In the face part of a field, interpolates the values on a face if it is a hanging one. */
void sk_fill_hanging_face(const steklov_mesh *mesh, size_t reals, size_t face, double *faces);

/* The same on all faces of `count` whole fields. */
void sk_fill_hanging_faces(const steklov_mesh *mesh, size_t reals, size_t count, double *fields);

#endif
