#include "support/exit_code.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

exit_code exit_code_of_status(steklov_status status)
{
    if (status == STEKLOV_OK)
        return EXIT_DONE;
    return status == STEKLOV_BAD_INPUT ? EXIT_BAD_USAGE : EXIT_RUN_FAILED;
}

exit_code fail_with(exit_code code, steklov_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return code;
}

exit_code fail_on_file(steklov_error *error, const char *action, const char *path)
{
    const int reason = errno;
    const int wrong_path = reason == ENOENT || reason == ENOTDIR || reason == EISDIR ||
                           reason == EACCES || reason == EPERM || reason == EROFS ||
                           reason == ELOOP || reason == ENAMETOOLONG;
    return fail_with(wrong_path ? EXIT_BAD_USAGE : EXIT_RUN_FAILED, error, "cannot %s '%.400s': %s",
                     action, path, strerror(reason));
}

exit_code flush_standard_output(steklov_error *error)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        return fail_with(EXIT_RUN_FAILED, error, "cannot write to standard output");
    return EXIT_DONE;
}
