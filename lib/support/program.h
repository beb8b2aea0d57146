/* How every program of the suite begins and ends. */
#ifndef SUPPORT_PROGRAM_H
#define SUPPORT_PROGRAM_H

#include "support/failure.h"

typedef enum {
    EXIT_DONE = 0,
    EXIT_CHECK_FAILED = 1,
    EXIT_BAD_USAGE = 2,
    EXIT_RUN_FAILED = 3 /* divergence, a singular operator, no memory, a full disk */
} exit_code;

exit_code exit_code_of_status(steklov_status status);

/* Comes first in main, and prepares for the limits that `ulimit` sets. It may start the program
 * again. */
void program_begin(char *const *argv);

/* Flushes standard output, and fails if any of it was lost. */
steklov_status flush_standard_output(steklov_error *error);

#endif
