/* The additive pairs of Kennedy and Carpenter, "Additive Runge-Kutta schemes for
 * convection-diffusion-reaction equations" (2003). */
#ifndef STEKLOV_TABLEAU_H
#define STEKLOV_TABLEAU_H

#include <stddef.h>

enum { MAX_STAGES = 8 };

/* An IMEX pair. The implicit table is an ESDIRK method: its first stage is explicit. It is stiffly
 * accurate, so its last row is b, which both tables share. */
typedef struct {
    const char *name; /* Kennedy and Carpenter's */
    int order;
    size_t stages;
    double gamma; /* the diagonal of the implicit table, from its second row on */
    double c[MAX_STAGES];
    double implicit[MAX_STAGES][MAX_STAGES], explicit[MAX_STAGES][MAX_STAGES];
    double embedded[MAX_STAGES]; /* the weights of order - 1 */

    /* On u' = lambda u the fifth-order pair's embedded weights reach order 5 with the implicit
     * table, and their estimate is 9.7 times below the true error. With this factor it is three
     * times above, like the other pairs' at |lambda dt| = 0.1.
     */
    double implicit_caution;
} butcher_pair;

/* NULL if there is no pair of that order. */
const butcher_pair *sk_butcher_pair(int order);

/* b */
static inline const double *sk_weights(const butcher_pair *pair)
{
    return pair->implicit[pair->stages - 1];
}

#endif
