/* Options from a caller who may have an older or a newer header. */
#ifndef PROBLEM_OPTIONS_H
#define PROBLEM_OPTIONS_H

#include "support/failure.h"

#include <steklov/problem.h>

/* *ours = *theirs, a struct of that type whose first member is its size; missing members are 0. */
steklov_status read_sized(const void *theirs, const char *type, void *ours, size_t our_size,
                          steklov_error *error);

/* The same for a problem's options, whose pointers it checks. */
steklov_status read_problem_options(const steklov_problem_options *theirs,
                                    steklov_problem_options *ours, steklov_error *error);

#endif
