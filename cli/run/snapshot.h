/* The solution at one time, on a grid in each leaf, and the files that it is written to. */
#ifndef RUN_SNAPSHOT_H
#define RUN_SNAPSHOT_H

#include "base/problem_file.h"

#include <stdio.h>

typedef struct {
    const steklov_problem_info *info;
    double t;
    size_t leaves, across, rows, points; /* a leaf has `rows` rows of `across` points */
    double *x, *y;
    word_list names; /* of its fields: the unknowns, or in a picture several modes of them */
    double **values; /* per field */
} snapshot;

/* With `across` = 0 the points are the leaf's own nodes and corners; else that many, evenly spaced.
 */
steklov_status snapshot_take(memory_pool *pool, const steklov_problem_info *info, size_t across,
                             snapshot *shot, steklov_error *error);

void snapshot_write_npy(memory_pool *pool, const snapshot *shot, FILE *out);
void snapshot_write_vtu(memory_pool *pool, const snapshot *shot, FILE *out);

enum { MOST_PANELS = 12 };

/* A picture of `last`: maps in 2D, and in 1D curves beside those of `first` (picture.c). */
steklov_status snapshot_draw(memory_pool *pool, const char *program, const snapshot *first,
                             const snapshot *last, const char *path, steklov_error *error);

/* A picture of their leaves (outline.c). */
steklov_status outline_draw(memory_pool *pool, const char *program, const snapshot *first,
                            const snapshot *last, const char *path, steklov_error *error);

/* range = the least and the largest of the values. */
void find_range(size_t count, const double *values, double range[2]);

/* How many points across a leaf make a smooth picture. */
size_t picture_points_across(const steklov_problem_info *info);

#endif
