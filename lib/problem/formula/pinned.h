/* Formulas that are evaluated at the same nodes again and again. Their costly parts in x and y
 * alone are computed once, and stored. sin(k x - w t) is first written as products of such parts.
 */
#ifndef FORMULA_PINNED_H
#define FORMULA_PINNED_H

#include "problem/formula/program.h"

typedef struct pinned_program pinned_program;

/* The same as program_compile, for these nodes, whose arrays must last. Without memory to store
 * anything, it is only slower. */
pinned_program *pinned_compile(formula_store *store, size_t reals, size_t count,
                               const formula *const *formulas, steklov_points nodes);

/* The same as program_run. The state's points may be any, and are fast if they lie in those arrays.
 */
int pinned_run(const pinned_program *program, const steklov_state *state, double *const *results);

/* Frees what is stored. */
void pinned_release(pinned_program *program);

#endif
