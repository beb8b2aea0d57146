/* Why the rows of a box's faces came out singular. */
#ifndef STEKLOV_SINGULAR_H
#define STEKLOV_SINGULAR_H

#include "leaf/system.h"
#include "solver/tree.h"

/* Fails with the cause: a null space at the root, a resonance below it, or else rounding. */
steklov_status sk_report_singular(const linear_system *system, const tree_box *box,
                                  steklov_error *error);

#endif
