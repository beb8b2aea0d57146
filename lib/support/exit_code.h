/* The exit codes of every program of the suite. A function that returns one other than EXIT_DONE
 * has explained it in *error. */
#ifndef SUPPORT_EXIT_CODE_H
#define SUPPORT_EXIT_CODE_H

#include <steklov/steklov.h>

#if defined(__GNUC__)
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#else
#define PRINTF_LIKE(string, first)
#endif

typedef enum {
    EXIT_DONE = 0,
    EXIT_CHECK_FAILED = 1,
    EXIT_BAD_USAGE = 2,
    EXIT_RUN_FAILED = 3 /* divergence, a singular operator, no memory, a full disk */
} exit_code;

/* Returns from the caller unless the call is done. */
#define PROPAGATE(call)                                                                            \
    do {                                                                                           \
        const exit_code propagated = (call);                                                       \
        if (propagated != EXIT_DONE)                                                               \
            return propagated;                                                                     \
    } while (0)

exit_code exit_code_of_status(steklov_status status);

/* Writes the message to *error, and returns `code`. */
exit_code fail_with(exit_code code, steklov_error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* "cannot ACTION 'PATH': REASON", from errno. A wrong path is bad usage; a full disk is not. */
exit_code fail_on_file(steklov_error *error, const char *action, const char *path);

/* Flushes standard output, and fails if any of it was lost. */
exit_code flush_standard_output(steklov_error *error);

#endif
