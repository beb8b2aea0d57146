/* The steep places of the data that a model's own nodes and steps are too far apart to see. */
#ifndef ESTIMATE_HIDDEN_H
#define ESTIMATE_HIDDEN_H

#include "problem/model/model.h"

typedef struct {
    stretch_list along[2];      /* x and y, in the mesh's own coordinates */
    stretch_list to_resolve[2]; /* those, and what only a refinement shows */
    box_list unseen;            /* the boxes themselves */
    const space_time_box *spot; /* a box that is hidden in both, or NULL */
    bool moves;                 /* some hidden box is brief too */
    const steep_stretch *pulse; /* the shortest in time, or NULL */
    const sliver *sliver;       /* one that is far thinner than the nodes are apart, or NULL */
} hidden_data;

/* The lists live in the scratch pool. */
steklov_status find_hidden(const problem_model *m, hidden_data *hidden, steklov_error *error);

static inline bool is_hidden_in_space(const hidden_data *hidden)
{
    return hidden->along[0].count + hidden->along[1].count > 0;
}

/* Whether the stretch is far longer than it is sharp: a slanted or curved edge, or a moving one. */
static inline bool is_ragged(const steep_stretch *stretch)
{
    return stretch->scale > 0 && width_of(stretch->span) > 32 * stretch->scale;
}

/* Whether a hidden edge is one that no break points can follow. */
bool has_ragged_edge(const hidden_data *hidden);

static inline bool has_moving_edge(const hidden_data *hidden)
{
    return hidden->moves && has_ragged_edge(hidden);
}

#endif
