/* Equal leaves and equal boxes share their matrices. They are sorted into classes, and the first
 * member of each class is factored for all. A first reader may take each to be a class of its own,
 * as the option `dense` makes it. */
#ifndef STEKLOV_SHARING_H
#define STEKLOV_SHARING_H

#include "base/classes.h"
#include "leaf/system.h"
#include "solver/tree.h"

typedef struct {
    mesh_view view;
    size_t *leaf_class;  /* per leaf, as it stands */
    size_t *image_class; /* per leaf, as the tree sees it */
    size_t *box_class;   /* per box */
    class_list leaves, boxes;
    class_list by_height; /* its members are the classes of boxes */
} shared_classes;

/* Sorts the leaves, and chooses the view in which the tree is to be built. */
steklov_status sk_classify_leaves(const linear_system *system, memory_pool *pool,
                                  shared_classes *classes, steklov_error *error);

/* Sorts the boxes of that tree. */
steklov_status sk_classify_boxes(const steklov_operator *op, const merge_tree *tree,
                                 memory_pool *pool, shared_classes *classes, steklov_error *error);

#endif
