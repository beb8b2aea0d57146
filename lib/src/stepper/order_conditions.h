/* The order of an additive pair. It has one condition for each rooted tree whose nodes are coloured
 * implicit or explicit. */
#ifndef STEKLOV_ORDER_CONDITIONS_H
#define STEKLOV_ORDER_CONDITIONS_H

#include "stepper/tableau.h"

/* A condition holds if it is met to this. Published tables have 12 digits or more. */
#define CONDITION_TOLERANCE 1e-10

typedef struct {
    int order;
    double miss; /* the most by which a condition of the next order fails */
} order_found;

/* The order of the implicit table with the weights b; or unless explicit_b is NULL, of both. */
steklov_status sk_find_order(const runge_kutta *pair, const double *b, const double *explicit_b,
                             order_found *found, steklov_error *error);

/* The highest k for which each implicit stage integrates t^(k - 1) exactly. */
int sk_stage_order(const runge_kutta *pair);

#endif
