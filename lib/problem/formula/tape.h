/* Bounds on whole formulas in x, y and t. */
#ifndef FORMULA_TAPE_H
#define FORMULA_TAPE_H

#include "problem/formula/interval.h"

typedef struct {
    const formula *operation;
    size_t a, b; /* the places of its arguments */
    int picks;   /* -1 if it is min(a, b), and 1 for max */
} tape_step;

/* Formulas in an order in which each follows its parts. Starts as {0}. */
typedef struct {
    size_t count;
    tape_step *steps;
    enclosure *values;
} formula_tape;

/* Puts the formulas on an empty tape, and their places in `results`. `place_of` is zeros, one per
 * formula of the store, and is left so. */
void tape_record(memory_pool *pool, size_t *place_of, size_t count, const formula *const *formulas,
                 formula_tape *tape, size_t *results);

/* tape->values = bounds on each formula, where x, y and t are within the three intervals. */
void tape_run(const formula_tape *tape, const interval *variables);

#endif
