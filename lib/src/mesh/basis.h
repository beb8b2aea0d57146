/* Polynomials on one grid line [-1, 1], through its two ends and q = p - 2 inner nodes. */
#ifndef STEKLOV_BASIS_H
#define STEKLOV_BASIS_H

#include "algebra/line.h"

enum { MIN_P = 4, MAX_P = 64, MAX_Q = MAX_P - 2 };

/* A matrix on all p nodes, split into its columns for the inner nodes and for the two ends. */
typedef struct {
    line_matrix inner, ends;
} line_stencil;

typedef struct {
    size_t p, q;
    double nodes[MAX_P], barycentric[MAX_P], quadrature[MAX_P];
    double gauss_points[MAX_Q], gauss_weights[MAX_Q]; /* the rule with q points */

    /* From the polynomial of degree p - 1 through all nodes: */
    line_matrix derivative;     /* u' at all nodes */
    line_stencil first, second; /* u' and u'' at the inner nodes */
    line_stencil tail;          /* the coefficients of T_(p-1) and T_(p-2) */
    line_stencil middle;        /* those of P_(p/2) and P_(p/2-1) */
    line_stencil outward;       /* -u'(-1) and u'(1) */

    /* From the polynomial of degree q - 1 through the inner nodes: */
    line_matrix inner_first;  /* u' at the inner nodes */
    line_matrix extrapolate;  /* u(-1) and u(1) */
    line_matrix inner_tail;   /* the coefficients of P_(q-1) and P_(q-2) */
    line_matrix inner_middle; /* those of P_(q/2) and P_(q/2-1) */
    line_matrix to_half[2];   /* u at the inner nodes of the lower and the upper half */
    line_matrix from_half[2]; /* the L2 projection of a polynomial on one half, 0 on the other */
} line_basis;

steklov_status sk_build_basis(memory_pool *pool, size_t p, steklov_node_family nodes,
                              line_basis *basis, steklov_error *error);

/* values[j] = the Lagrange polynomial of node j at x. */
void sk_lagrange(const line_basis *basis, double x, double *values);

#endif
