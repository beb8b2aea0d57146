/* A stepper: a system, a scheme that takes one step of it, a controller, and the state. */
#ifndef STEKLOV_STEPPER_H
#define STEKLOV_STEPPER_H

#include "stepper/control.h"
#include "stepper/step.h"

struct steklov_stepper {
    memory_pool pool;
    steklov_stepper_options options; /* with its defaults filled in */
    pde_system system;
    imex_scheme scheme;
    step_control control;

    double *u;         /* all unknowns, after the last whole step */
    double *candidate; /* a state that may replace u: from a step, a restart or a checkpoint */
    size_t steps, rejections, landings;
};

#endif
