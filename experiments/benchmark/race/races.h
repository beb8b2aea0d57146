/* The problems that are raced, and the values by which they are judged. */
#ifndef RACE_RACES_H
#define RACE_RACES_H

#include "experiment.h"

/* The true solution at the end, at the same points for every solver. */
typedef struct {
    size_t count;
    double *x, *y;
    steklov_complex *u;
} reference_values;

enum { MOST_TARGETS = 2 };

typedef struct race race;
struct race {
    const char *name, *file;
    double end;
    double targets[MOST_TARGETS]; /* for the largest error at those points; 0 ends the list */
    reference_values (*reference)(experiment *run, memory_pool *pool, const race *problem);
};

/* NULL if there is none. */
const race *race_named(const char *name);

#endif
