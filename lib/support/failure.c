#include "support/failure.h"

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

void explain(steklov_error *error, steklov_cause cause, const char *format, ...)
{
    steklov_error fresh = {{0}};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message - 1, format, arguments);
    va_end(arguments);
    fresh.message[sizeof fresh.message - 1] = (char)cause;
    *error = fresh;
}

steklov_status fail_on_file(steklov_error *error, const char *action, const char *path)
{
    const int reason = errno;
    const bool wrong_path = reason == ENOENT || reason == ENOTDIR || reason == EISDIR ||
                            reason == EACCES || reason == EPERM || reason == EROFS ||
                            reason == ELOOP || reason == ENAMETOOLONG;
    return fail_with(wrong_path ? STEKLOV_BAD_INPUT : STEKLOV_FILE_ERROR, STEKLOV_CAUSE_FILE, error,
                     "cannot %s '%.400s': %s", action, path, strerror(reason));
}
