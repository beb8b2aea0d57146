/* A stepper: a system, a scheme that takes one step of it, a controller, and the state. */
#ifndef STEKLOV_STEPPER_H
#define STEKLOV_STEPPER_H

#include "stepper/control.h"
#include "stepper/face_values.h"
#include "stepper/scheme.h"

struct steklov_stepper {
    memory_pool pool;
    steklov_stepper_options options; /* with its defaults filled in */
    pde_system system;
    time_scheme scheme;
    step_control control;

    double *u;         /* all fields, after the last whole step */
    double *candidate; /* a state that may replace u: from a step, a restart or a checkpoint */
    unknown_extent *extents; /* per unknown, over all steps up to u */
    double *step_errors;     /* per unknown, of the step to u */
    double *noise_scratch;   /* NULL unless the noise in h is to be measured */
    bool data_changed;       /* at the time of u, whose boundary values are the old ones */
    size_t steps, rejections, landings;
};

/* Widens the extents by the state, if the stepper goes by range. */
void sk_note_state(steklov_stepper *s);

/* ---- judge.c ---- */

/* How fast the state changes, relative to what its errors are measured against. */
steklov_status sk_find_rate(const steklov_stepper *s, double *rate, steklov_error *error);

/* The estimated error of the step just computed, over the allowed one. */
double sk_excess(const steklov_stepper *s, const time_step *step);

#endif
