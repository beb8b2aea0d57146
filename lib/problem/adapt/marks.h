/* What a solution says of each leaf, and the wishes for the next mesh that follow. */
#ifndef ADAPT_MARKS_H
#define ADAPT_MARKS_H

#include "problem/adapt/leaves.h"
#include "problem/estimate/difference.h"

/* Along x and y. An *excess* is a tail over the allowed one. */
typedef struct {
    double weight;      /* of its tails: 1, or less for a small leaf without a probe */
    double excess[2];   /* the largest so far */
    double if_wider[2]; /* the same that a leaf twice as wide would have */
    double corner[2];   /* -1 or 1 for each, if the largest comes from a singular corner; else 0 */
    double levels;      /* that such a corner asks for */
    bool is_spent;      /* it is not to be halved any more */
} leaf_mark;

/* One per leaf of an open model, in the scratch pool. */
typedef struct {
    const problem_model *m;
    region_list leaves;
    leaf_mark *marks;
    steklov_indicator *indicators; /* room */
} mesh_marks;

/* The weight of a small leaf falls like its width to this power. Its own share of a root mean
 * square would allow 1, but what a singular corner spreads over the domain falls more slowly. */
static const double WEIGHT_POWER = 0.75;

/* A leaf whose width is the share h of the domain gets the weight (8 h)^power. One that is too
 * small to hold an error of this tolerance is spent. */
mesh_marks marks_begin(const problem_model *m, probe_points probes, double power, double tolerance);

/* Forgets all fields. */
void marks_clear(mesh_marks *marks);

typedef struct {
    double allowed; /* the tail of a leaf of weight 1 */
    double noise;   /* what rounding alone leaves of one */
    bool may_jump;
} tail_limit;

steklov_status marks_add_field(mesh_marks *marks, steklov_scalar scalar, const double *field,
                               tail_limit limit, steklov_error *error);

/* The largest excess of a leaf that is not spent. */
double worst_excess(const mesh_marks *marks);

/* Notes that the leaves with an excess above 1 are spent. */
void marks_give_up(mesh_marks *marks);

/* Wishes that halve the leaves with more than this excess, and with `may_merge` let those merge
 * that are far below 1. They live in the scratch pool. */
region_list wishes_of(const mesh_marks *marks, double threshold, bool may_merge);

/* Wishes for two more levels at each singular corner, where a higher p gains next to nothing. */
region_list deeper_corners(const mesh_marks *marks);

/* Wishes that halve all leaves. */
region_list all_halved(memory_pool *pool, region_list leaves);

/* Sets *is_torn if unknown k jumps across a whole leaf. However small that is, it may have cut the
 * rest off from a side's value. */
steklov_status find_tear(const problem_model *m, size_t k, double range, double tolerance,
                         bool *is_torn, steklov_error *error);

#endif
