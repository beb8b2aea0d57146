/* What a solver is given in a race, and the solvers that take part. */
#ifndef RACE_ENTRANT_H
#define RACE_ENTRANT_H

#include "experiment.h"

/* A time is the best of so many runs, or of fewer if they are long. */
enum { MOST_REPEATS = 7 };

/* One run of one solver. */
typedef struct {
    experiment *run;
    memory_pool *pool;  /* freed after the run */
    const char *file;   /* the problem; a peer has it built in */
    double end;         /* the time to reach */
    word_list settings; /* one rung of the solver's ladder */
    size_t count;
    const double *x, *y; /* where u is wanted at the end */
} race_task;

/* Solves the whole problem on one thread, and returns the seconds that this took. Then, off the
 * clock, it sets u[k] to the solution at (x[k], y[k]). */
typedef double race_solver(const race_task *task, steklov_complex *u);

race_solver solve_with_steklov, solve_with_split_step, solve_with_fourier, solve_with_fenicsx;

bool has_fenicsx(memory_pool *pool);

#endif
