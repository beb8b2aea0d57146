/* Formulas compiled to loops over arrays. Parts that do not vary over the points are computed once
 * per call, and real parts of a complex problem stay real. */
#ifndef FORMULA_PROGRAM_H
#define FORMULA_PROGRAM_H

#include "problem/formula/formula.h"

typedef struct formula_program formula_program;

/* `reals` is 2 if the unknowns and the results are complex, and else 1. */
formula_program *program_compile(formula_store *store, size_t reals, size_t count,
                                 const formula *const *formulas);

/* results[k] = formula k at the state's points. Threads may share a program. Returns 0, or 1 if
 * there is no memory. */
int program_run(const formula_program *program, const steklov_state *state, double *const *results);

/* The same, where stored[k] has the values of SYMBOL_STORED number k at those points. */
int program_run_with(const formula_program *program, const steklov_state *state,
                     const double *const *stored, double *const *results);

/* Whether any result may have an imaginary part. */
bool program_is_complex(const formula_program *program);

/* One formula as the library takes it: a constant, or a callback. */
steklov_function formula_as_function(formula_store *store, size_t reals, const formula *f);

#endif
