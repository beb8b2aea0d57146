/* What a run draws. */
#ifndef RUN_PICTURE_H
#define RUN_PICTURE_H

#include "run/snapshot.h"

enum { MOST_PANELS = 12, MOST_FRAMES = 101 };

/* The last shot, or in a film each in turn: as maps in 2D, and in 1D as curves beside the first. */
typedef struct {
    const snapshot *shots;
    size_t count;
    bool is_film;
} picture;

steklov_status picture_draw(memory_pool *pool, const char *program, picture p, const char *path,
                            steklov_error *error);

/* The columns of [record], over time. */
steklov_status series_draw(memory_pool *pool, const char *program, const steklov_problem_info *info,
                           const char *path, steklov_error *error);

/* The leaves of two shots (outline.c). */
steklov_status outline_draw(memory_pool *pool, const char *program, const snapshot *first,
                            const snapshot *last, const char *path, steklov_error *error);

/* range = the least and the largest of the values. */
void find_range(size_t count, const double *values, double range[2]);

/* How many points across each of so many leaves make a smooth picture. */
size_t picture_points_across(const steklov_problem_info *info, size_t leaves, bool for_film);

/* The present solution, with that many. */
static inline steklov_status picture_take(memory_pool *pool, const steklov_problem_info *info,
                                          snapshot *shot, steklov_error *error)
{
    const size_t across = picture_points_across(info, steklov_mesh_leaf_count(info->mesh), false);
    return snapshot_take(pool, info, across, shot, error);
}

#endif
