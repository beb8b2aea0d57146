/* Chooses the size of the steps. Each new size costs a factorization, so with a tolerance dt only
 * ever halves or doubles. Without one it stays. */
#ifndef STEKLOV_CONTROL_H
#define STEKLOV_CONTROL_H

#include "base/base.h"

/* Where the whole steps have got to: t = origin + count dt, which does not drift. */
typedef struct {
    double origin, dt;
    uint64_t count;
    uint64_t calm, patience; /* steps in a row that allowed a longer one, and how many must */
} step_clock;

typedef struct {
    double longest;   /* the fixed step, or with a tolerance the largest one; 0 for any */
    double tolerance; /* 0 for fixed steps */
    int order;
    step_clock clock;
} step_control;

static inline double sk_now(const step_control *control)
{
    return control->clock.origin + (double)control->clock.count * control->clock.dt;
}

/* Sets the clock to t. With a tolerance its dt is then 0, until a first step is chosen. */
void sk_start_clock(step_control *control, double t);

/* `rate` is how fast the solution changes, relative to its size. */
void sk_choose_first_step(step_control *control, double rate);

/* In the next two, `excess` is the step's estimated error over the allowed one. */

/* Moves the clock on by one step, and chooses the next. */
void sk_accept_step(step_control *control, double excess);

/* Shortens the steps, after one of length dt has failed. False if there is no shorter one. */
bool sk_reject_step(step_control *control, double dt, double excess);

#endif
