/* How far a measured value may be from the expected one. */
#ifndef CHECK_TOLERANCE_H
#define CHECK_TOLERANCE_H

#include "support/pool.h"

typedef enum {
    TOLERANCE_WITHIN,  /* "within 0.3", "within 2%", "within 1% or 5e-11": the larger counts */
    TOLERANCE_FACTOR,  /* "factor 1.5", either way */
    TOLERANCE_AT_MOST, /* "at most", "at most 1.5 times": from 0 to that */
    TOLERANCE_NONE     /* "none": shown without a verdict */
} tolerance_kind;

typedef struct {
    const char *text;
    tolerance_kind kind;
    double absolute, relative, factor;
} tolerance_rule;

/* Keeps `text`. */
steklov_status tolerance_parse(memory_pool *pool, const char *text, tolerance_rule *rule,
                               steklov_error *error);

/* The share of the tolerance that the value takes up: it holds if this is at most 1. Never NaN. */
double tolerance_used(const tolerance_rule *rule, double expected, double measured);

#endif
