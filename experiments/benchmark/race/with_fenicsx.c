/* Starts a race's FEniCSx peer, a Python script, and reads its answer. */
#include "entrant.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* Runs a command without a shell, on one thread, with `in` and `out` as its standard input and
 * output. True if it exits with 0. */
static bool run_command(memory_pool *pool, word_list command, FILE *in, FILE *out)
{
    static const char *const prefix[] = {"env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"};
    const size_t count = COUNT(prefix) + command.count;
    char **argv = pool_array(pool, count + 1, sizeof *argv);
    for (size_t k = 0; k < count; k++)
        argv[k] = pool_format(pool, "%s",
                              k < COUNT(prefix) ? prefix[k] : command.words[k - COUNT(prefix)]);
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    pid_t process = 0;
    const bool started =
        (!in || posix_spawn_file_actions_adddup2(&actions, fileno(in), STDIN_FILENO) == 0) &&
        (!out || posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO) == 0) &&
        posix_spawnp(&process, prefix[0], &actions, NULL, argv, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    int status = -1;
    while (started && waitpid(process, &status, 0) < 0 && errno == EINTR)
        continue;
    return status == 0;
}

/* The first Python that has FEniCSx and SciPy, or NULL. The one on the PATH may not be the one
 * that the system's packages are for. */
static const char *find_python(memory_pool *pool)
{
    static const char *const pythons[] = {"python3", "/usr/bin/python3"};
    static const char probe[] = "import sys, importlib.util as u; "
                                "sys.exit(not (u.find_spec('dolfinx') and u.find_spec('scipy')))";
    for (size_t k = 0; k < COUNT(pythons); k++) {
        const char *words[] = {pythons[k], "-c", probe};
        if (run_command(pool, (word_list){words, COUNT(words)}, NULL, NULL))
            return pythons[k];
    }
    return NULL;
}

bool has_fenicsx(memory_pool *pool)
{
    return find_python(pool) != NULL;
}

/* NAME_fenicsx.py solves problems/NAME.ini. */
static const char *script_for(const race_task *task)
{
    const char *slash = strrchr(task->file, '/'), *name = slash ? slash + 1 : task->file;
    return pool_format(task->pool, "%s/%.*s_fenicsx.py", RACE_FOLDER, (int)strcspn(name, "."),
                       name);
}

static word_list command_for(const race_task *task)
{
    word_list command = {0};
    words_append(task->pool, &command, find_python(task->pool));
    words_append(task->pool, &command, "-B"); /* no bytecode in the source tree */
    words_append(task->pool, &command, script_for(task));
    words_add(task->pool, &command, "--end=%.17g", task->end);
    words_add(task->pool, &command, "--repeats=%d", MOST_REPEATS);
    for (size_t k = 0; k < task->settings.count; k++)
        words_append(task->pool, &command, task->settings.words[k]);
    return command;
}

static double next_number(experiment *run, FILE *answer)
{
    char line[64], *end = line;
    const double number = fgets(line, sizeof line, answer) ? strtod(line, &end) : 0;
    if (end == line)
        experiment_fail(run, EXIT_RUN_FAILED, "the FEniCSx peer left a number out");
    return number;
}

double solve_with_fenicsx(const race_task *task, steklov_complex *u)
{
    experiment *run = task->run;
    const word_list command = command_for(task);
    FILE *points = tmpfile(), *answer = tmpfile();
    if (!points || !answer)
        experiment_fail(run, EXIT_RUN_FAILED, "cannot make a temporary file for FEniCSx");
    for (size_t k = 0; k < task->count; k++)
        fprintf(points, "%.17g %.17g\n", task->x[k], task->y[k]);
    if (fseek(points, 0, SEEK_SET) != 0 || !run_command(task->pool, command, points, answer) ||
        fseek(answer, 0, SEEK_SET) != 0)
        experiment_fail(run, EXIT_RUN_FAILED, "this failed: %s",
                        words_join(task->pool, &command, " "));
    const double seconds = next_number(run, answer);
    for (size_t k = 0; k < task->count; k++)
        u[k] = (steklov_complex){next_number(run, answer), 0};
    fclose(points);
    fclose(answer);
    return seconds;
}
