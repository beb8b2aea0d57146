/* Chooses the size of the steps. Each new size costs a factorization, so with a tolerance dt only
 * ever halves or doubles. Without one it stays. A *switch* is a time at which the data jump or
 * bend: a step that would cross one is taken in two parts. */
#ifndef STEKLOV_CONTROL_H
#define STEKLOV_CONTROL_H

#include "base/base.h"

#include <math.h>

/* Where the whole steps have got to: t = origin + count dt, which does not drift. */
typedef struct {
    double origin, dt;
    uint64_t count;
    uint64_t calm, patience; /* steps in a row that allowed a longer one, and how many must */
    double cut;              /* the switch that is t instead, in a step half done; else NaN */
} step_clock;

typedef struct {
    double longest;   /* the fixed step, or with a tolerance the largest one; 0 for any */
    double tolerance; /* 0 for fixed steps */
    int order;        /* the power of dt in a step's estimate */
    const double *switches;
    size_t switch_count;
    double soft_step; /* 0, or the least step just after the start or a switch */
    int soft_steps;   /* and how many such steps there are */
    step_clock clock;
} step_control;

static inline double sk_now(const step_control *control)
{
    const step_clock *clock = &control->clock;
    return isnan(clock->cut) ? clock->origin + (double)clock->count * clock->dt : clock->cut;
}

/* The times at which a step may sample the data: just inside the switches on either side. */
typedef struct {
    double earliest, latest;
} time_window;

static inline double sk_within(time_window window, double t)
{
    return fmin(fmax(t, window.earliest), window.latest);
}

typedef struct {
    double dt;
    double cut; /* the switch at which it ends early; else NaN */
    bool ends_on_switch;
    time_window window;
} step_plan;

/* The next step, as far as the clock and the switches go. */
step_plan sk_plan_step(const step_control *control);

/* Sets the clock to t. With a tolerance its dt is then 0, until a first step is chosen. */
void sk_start_clock(step_control *control, double t);

/* `rate` is how fast the solution changes, relative to its size. */
void sk_choose_first_step(step_control *control, double rate);

/* Counts the steps of a clock that has just been started from an earlier origin. With a tolerance
 * they are the longest, halved until it is at most dt. */
void sk_join_clock(step_control *control, double origin, double dt);

/* Moves the clock to t, which lies within its next step, and counts the steps from there. */
void sk_stop_clock(step_control *control, double t);

/* Whether t follows the start or a switch so closely that no step can resolve the jump. */
bool sk_is_in_jump(const step_control *control);

/* Whether a step of this length from now is a soft one, which is not judged. */
bool sk_is_soft(const step_control *control, double dt);

/* In the next two, `excess` is the step's estimated error over the allowed one. */

/* Moves the clock on by the planned step, and chooses the next. */
void sk_accept_step(step_control *control, const step_plan *plan, double excess);

/* Shortens the steps, after one of length dt has failed. False if there is no shorter one. */
bool sk_reject_step(step_control *control, double dt, double excess);

#endif
