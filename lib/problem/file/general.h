/* A problem in the general form of steklov/system.h. Its formulas hold the unknowns' values and
 * first derivatives, and brackets in place of second ones. */
#ifndef PROBLEM_GENERAL_H
#define PROBLEM_GENERAL_H

#include "problem/formula/formula.h"

#include <steklov/steklov.h>

/* What stands in the place of one unknown: balance = forcing inside the leaves, and between them no
 * jump in (flux - exact_flux) . n. Both of these are 0 unless the solution is manufactured. */
typedef struct {
    size_t line; /* of [equation] */
    const formula *balance, *forcing;
    const formula *flux[2], *exact_flux[2]; /* NULL if the unknown does not diffuse */
    bool moves;                             /* some line or condition holds its time derivative */
} general_row;

/* balance = 0, where `where` is positive or NULL. */
typedef struct {
    size_t side;
    size_t unknown; /* in whose place it stands */
    const formula *balance, *where;
    const formula *where_rounded; /* the same for nodes, whose positions are rounded */
} general_condition;

typedef struct {
    general_row *rows;
    size_t condition_count;
    general_condition *conditions;
} general_form;

#endif
