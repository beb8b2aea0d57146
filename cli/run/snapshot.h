/* The solution at one time, on a grid in each leaf, and the files that it is written to. */
#ifndef RUN_SNAPSHOT_H
#define RUN_SNAPSHOT_H

#include "base/problem_file.h"

#include <stdio.h>

typedef struct {
    const steklov_problem_info *info;
    double t;
    size_t leaves, across, rows, points; /* a leaf has `rows` rows of `across` points */
    bool is_grid;
    double *x, *y;
    word_list names; /* of its fields: the unknowns, or in a picture several modes of them */
    double **values; /* per field */
} snapshot;

/* A snapshot of the present time whose arrays are zero. */
snapshot snapshot_room(memory_pool *pool, const steklov_problem_info *info, size_t leaves,
                       size_t across, size_t rows);

/* With `across` = 0 the points are the leaf's own nodes and corners; else that many, evenly spaced.
 */
steklov_status snapshot_take(memory_pool *pool, const steklov_problem_info *info, size_t across,
                             snapshot *shot, steklov_error *error);

/* The same on the regular grid of [output], as one leaf. */
steklov_status snapshot_take_grid(memory_pool *pool, steklov_problem *problem, snapshot *shot,
                                  steklov_error *error);

/* Reads what snapshot_write_npy wrote of this problem's nodes (reload.c), and interpolates it to
 * enough points for a film. Sets all but the time. */
steklov_status snapshot_reload(memory_pool *pool, const steklov_problem_info *info,
                               const char *path, snapshot *shot, steklov_error *error);

void snapshot_write_npy(memory_pool *pool, const snapshot *shot, FILE *out);
void snapshot_write_vtu(memory_pool *pool, const snapshot *shot, FILE *out);

#endif
