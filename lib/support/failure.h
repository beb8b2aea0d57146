/* Failures, in the library's terms: a status, and in *error a message and a cause. Here `error` is
 * never NULL. */
#ifndef SUPPORT_FAILURE_H
#define SUPPORT_FAILURE_H

#include <steklov/steklov.h>

#if defined(__GNUC__)
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#else
#define PRINTF_LIKE(string, first)
#endif

/* Returns from the caller unless the call succeeds. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const steklov_status tried = (call);                                                       \
        if (tried != STEKLOV_OK)                                                                   \
            return tried;                                                                          \
    } while (0)

/* Writes the cause and the message to *error. The arguments may quote its old message. */
void explain(steklov_error *error, steklov_cause cause, const char *format, ...) PRINTF_LIKE(3, 4);

/* These explain, and yield the status. */
#define fail_with(status, cause, error, ...)                                                       \
    (explain((error), (cause), __VA_ARGS__), (steklov_status)(status))
#define bad_input(cause, error, ...) fail_with(STEKLOV_BAD_INPUT, cause, error, __VA_ARGS__)
#define bad_usage(error, ...) bad_input(STEKLOV_CAUSE_ARGUMENT, error, __VA_ARGS__)
#define out_of_memory(error)                                                                       \
    fail_with(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY, error, "out of memory")

/* "cannot ACTION 'PATH': REASON", from errno. A wrong path is bad input; a full disk is not. */
steklov_status fail_on_file(steklov_error *error, const char *action, const char *path);

#endif
