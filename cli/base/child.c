#include "base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static _Noreturn void become(child_program child, FILE *complaints)
{
    union {
        const char *const *given;
        char *const *as_exec_wants;
    } argv = {child.argv};
    if (dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) >= 0 &&
        dup2(fileno(child.out), STDOUT_FILENO) >= 0 &&
        dup2(fileno(complaints), STDERR_FILENO) >= 0 &&
        (!child.folder || chdir(child.folder) == 0) && setenv("LC_ALL", "C", 1) == 0)
        execvp(child.argv[0], argv.as_exec_wants);
    _exit(127);
}

steklov_status child_run(child_program child, steklov_error *error)
{
    FILE *complaints = tmpfile();
    if (!complaints)
        return fail_on_file(error, "make a temporary file for", child.argv[0]);
    fflush(NULL);
    int status = -1;
    const pid_t process = fork();
    if (process == 0)
        become(child, complaints);
    while (process > 0 && waitpid(process, &status, 0) < 0 && errno == EINTR)
        continue;
    char said[400] = "";
    rewind(complaints);
    said[fread(said, 1, sizeof said - 1, complaints)] = '\0';
    fclose(complaints);
    const char *line_end = strchr(said, '\n');
    const bool is_usual =
        child.usual_line && strstr(said, child.usual_line) && line_end && !line_end[1];
    if (status != 0 || (said[0] && !child.may_chatter && !is_usual))
        return fail_with(STEKLOV_FILE_ERROR, STEKLOV_CAUSE_FILE, error, "%s failed: %s",
                         child.argv[0], said[0] ? trim(said) : "it could not run, or was stopped");
    return STEKLOV_OK;
}

bool child_is_installed(memory_pool *pool, const char *name)
{
    const char *path = getenv("PATH");
    const word_list folders = words_split(pool, path ? path : "", ":");
    for (size_t k = 0; k < folders.count; k++)
        if (access(pool_format(pool, "%s/%s", folders.words[k], name), X_OK) == 0)
            return true;
    return false;
}
