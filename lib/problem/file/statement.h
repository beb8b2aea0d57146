/* What a problem file states, whether or not Steklov can solve it: its unknowns, their solutions
 * and their equations. Only [equation] must be there, and [boundary] is not read. */
#ifndef PROBLEM_STATEMENT_H
#define PROBLEM_STATEMENT_H

#include "problem/file/spec.h"

typedef struct {
    document doc;

    /* With the names, the unknowns' places and their initial and exact formulas, the mesh if there
     * is one, and the start. The end is NaN if none is given. */
    problem_spec spec;
    bool has_mesh;

    /* Per unknown, if all have a solution; else NULL. A balance is its equation's left side less
     * its right, in the unknowns or with their solutions already in their place. */
    const formula **solutions, **balances;
    steklov_status status_of_balances; /* a problem can be compared with even if they are unread */
    steklov_error error_of_balances;
} problem_statement;

steklov_status statement_read(memory_pool *pool, memory_pool *scratch,
                              const steklov_problem_options *options, problem_statement *statement,
                              steklov_error *error);

#endif
