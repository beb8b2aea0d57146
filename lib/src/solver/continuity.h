/* Solves the face rows for the face values, with the interior values held at zero. */
#ifndef STEKLOV_CONTINUITY_H
#define STEKLOV_CONTINUITY_H

#include "solver/solver.h"

/* One face on a line of leaves. Its row is lower u_before + diagonal u + upper u_after. */
typedef struct {
    size_t face;
    double lower, diagonal, upper;
} chain_link;

/* A line of faces, from boundary to boundary or around a period. */
typedef struct {
    size_t first_link, link_count;
    bool cyclic;
} face_chain;

typedef struct {
    const steklov_operator *op;

    /* Where the grid lines separate, one tridiagonal system per line: */
    size_t chain_count;
    face_chain *chains;
    chain_link *links;
    double complex *pivots; /* per link and node: reciprocals */
    double *border;         /* per link of a cyclic chain: its response to the last face */

    /* With hanging faces or slanted fluxes they do not, and the merge tree takes over: */
    steklov_solver *solver;
    double *workspace;
} continuity_solver;

steklov_status sk_continuity_create(const steklov_operator *op, int threads, memory_pool *pool,
                                    continuity_solver *continuity, steklov_error *error);
void sk_continuity_destroy(continuity_solver *continuity);

/* The face part of the field goes from right-hand side to solution; the rest is not touched. */
void sk_continuity_solve(const continuity_solver *continuity, double *field);

#endif
