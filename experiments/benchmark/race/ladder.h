/* A ladder is one solver's runs of one problem, with ever finer settings. */
#ifndef RACE_LADDER_H
#define RACE_LADDER_H

#include "support/words.h"

typedef struct {
    const char *settings;
    double seconds, error; /* once it has run */
} rung;

typedef struct {
    const char *problem, *solver;
    size_t count;
    rung *rungs;
} ladder;

typedef struct {
    size_t count;
    ladder *ladders;
} ladder_list;

/* From a table with the columns problem, solver and settings. Neighbouring rows of the same problem
 * and solver make a ladder. */
steklov_status ladders_read(memory_pool *pool, const char *path, ladder_list *list,
                            steklov_error *error);

/* The fastest run that counts, or NULL. A run counts if it meets the target and the next finer one
 * does too, since errors can cancel by luck. */
const rung *ladder_best(const ladder *runs, double target);

#endif
