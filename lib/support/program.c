#include "support/program.h"

#include "support/machine.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

exit_code exit_code_of_status(steklov_status status)
{
    if (status == STEKLOV_OK)
        return EXIT_DONE;
    return status == STEKLOV_BAD_INPUT ? EXIT_BAD_USAGE : EXIT_RUN_FAILED;
}

/* As OpenBLAS is loaded it starts a thread per core, which we never use. Each maps 128 MB and
 * retries for ever if that fails, so that the program cannot even exit. Only the environment can
 * prevent them. */
static void shed_blas_threads(char *const *argv)
{
    static const char variable[] = "OPENBLAS_NUM_THREADS";
    const char *setting = getenv(variable);
    if (isinf(machine_address_space_left()) || (setting && strtol(setting, NULL, 10) == 1))
        return;
    char path[4096] = "";
    if (readlink("/proc/self/exe", path, sizeof path - 1) > 0 && setenv(variable, "1", 1) == 0)
        execv(path, argv);
}

void program_begin(char *const *argv)
{
    shed_blas_threads(argv);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a write error, like a full disk */
}

steklov_status flush_standard_output(steklov_error *error)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        return fail_with(STEKLOV_FILE_ERROR, STEKLOV_CAUSE_FILE, error,
                         "cannot write to standard output");
    return STEKLOV_OK;
}
