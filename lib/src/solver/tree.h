/* The merge tree: which faces each box eliminates, and which boxes share their matrices. */
#ifndef STEKLOV_TREE_H
#define STEKLOV_TREE_H

#include "leaf/leaf.h"

/* A box holds one leaf, or two boxes. Its front lists the faces that it eliminates, because it
 * holds every edge that meets them, and then those that it keeps for its ancestors. */
typedef struct {
    size_t child[2]; /* NONE at a leaf */
    size_t height;
    size_t eliminated, kept;
    size_t *faces;
    size_t *edges;     /* for each face of the front, an edge in this box to collect flux on */
    size_t *placement; /* where in the front both children's kept faces go, or a leaf's edges */
} tree_box;

typedef struct {
    size_t box_count; /* box l holds leaf l; the root comes last */
    tree_box *boxes;
    size_t *leaf_class, *box_class;
    bool *reversed; /* per face: fronts take its nodes in reverse order (see likeness.h) */
    class_list leaves_by_class, boxes_by_class, classes_by_height;
} merge_tree;

steklov_status sk_build_tree(const linear_system *system, memory_pool *pool, merge_tree *tree,
                             steklov_error *error);

#endif
