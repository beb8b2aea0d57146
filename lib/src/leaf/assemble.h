/* The matrices of a leaf's interior rows. */
#ifndef STEKLOV_ASSEMBLE_H
#define STEKLOV_ASSEMBLE_H

#include "algebra/dense.h"
#include "leaf/system.h"

/* inner = A_ii and edges = A_ie, which must be zero before. Column j is the interior rows applied
 * to unit vector j. */
steklov_status sk_assemble_leaf(const linear_system *system, size_t leaf, dense_matrix inner,
                                dense_matrix edges, memory_pool *scratch, steklov_error *error);

#endif
