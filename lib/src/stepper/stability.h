/* Equations whose discrete modes grow, though their solutions do not. */
#ifndef STEKLOV_STABILITY_H
#define STEKLOV_STABILITY_H

#include "stepper/equations.h"

/* Fails if short waves would grow fast. Such an equation is refused. */
steklov_status sk_check_stable(const steklov_equation *equation, steklov_error *error);

/* Fails if rounding errors may grow slowly. Such an equation is solved, as in the paper. */
steklov_status sk_check_slow_growth(const steklov_equation *equation, steklov_error *error);

#endif
