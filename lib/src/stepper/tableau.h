/* A Runge-Kutta method as a row of data. tableau.c has the additive pairs of Kennedy and Carpenter,
 * "Additive Runge-Kutta schemes for convection-diffusion-reaction equations" (2003). */
#ifndef STEKLOV_TABLEAU_H
#define STEKLOV_TABLEAU_H

#include "base/base.h"

enum { MAX_STAGES = STEKLOV_MOST_TABLEAU_STAGES };

/* In an IMEX pair the implicit table is an ESDIRK method: its first stage is explicit. In a Radau
 * or Gauss method it is full, and there is no other. */
typedef struct {
    const char *name;
    steklov_method family;
    int order;
    size_t stages;
    double c[MAX_STAGES], b[MAX_STAGES];
    double implicit[MAX_STAGES][MAX_STAGES];
    bool stiffly_accurate; /* b is its last row, so the last stage ends the step */
    int estimate_power;    /* of dt in a step's error estimate; 0 if it has none */

    /* Of a pair: */
    double gamma; /* the diagonal of the implicit table, from its second row on */
    bool has_explicit;
    double explicit[MAX_STAGES][MAX_STAGES], explicit_b[MAX_STAGES];
    double embedded[MAX_STAGES]; /* the weights of a lower order */

    /* On u' = lambda u the fifth-order pair's embedded weights reach order 5 with the implicit
     * table, and their estimate is 9.7 times below the true error. With this factor it is three
     * times above, like the other pairs' at |lambda dt| = 0.1.
     */
    double implicit_caution;
} runge_kutta;

/* *pair = Kennedy and Carpenter's of that order. */
steklov_status sk_published_pair(int order, runge_kutta *pair, steklov_error *error);

/* *pair = the caller's, with the order that it has if h is explicit, or not (own_pair.c). */
steklov_status sk_own_pair(const steklov_tableau *tableau, bool h_is_explicit, runge_kutta *pair,
                           steklov_error *error);

/* The first stage that needs a solve. Stage 0 of a pair is the state itself. */
static inline size_t sk_first_solved(const runge_kutta *method)
{
    return method->family == STEKLOV_ARK;
}

#endif
