/* The merge tree: a binary tree of boxes of leaves, and which faces each box eliminates. */
#ifndef STEKLOV_TREE_H
#define STEKLOV_TREE_H

#include "solver/mirror.h"

/* A box holds one leaf, or two boxes. Its *front* lists the faces that it eliminates, because it
 * holds every edge that meets them, and then those that it keeps for its ancestors. A face on the
 * boundary has one edge, so its leaf eliminates it. */
typedef struct {
    size_t child[2]; /* NONE at a leaf */
    size_t height;   /* 0 at a leaf */
    size_t eliminated, kept;
    size_t *faces;     /* the front */
    size_t *edges;     /* for each face of the front, an edge in this box to collect flux on */
    size_t *placement; /* where in the front both children's kept faces go, or a leaf's edges */
    size_t placement_count;
} tree_box;

typedef struct {
    size_t box_count; /* box l holds leaf l; the root comes last */
    tree_box *boxes;
} merge_tree;

/* Bisects the mesh again and again, down to its leaves. */
steklov_status sk_build_tree(const mesh_view *view, memory_pool *pool, merge_tree *tree,
                             steklov_error *error);

static inline size_t sk_root(const merge_tree *tree)
{
    return tree->box_count - 1;
}

#endif
