#include "problem/study/jobs.h"

#include "support/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

enum { MOST_TRIES = 3, QUOTED_BYTES = 200 };

/* In seconds. A launcher needs the grace to withdraw its job. */
static const double GRACE = 5, BEFORE_RETRY = 0.5, BETWEEN_LOOKS = 0.005;

steklov_status command_split(memory_pool *pool, const char *command, word_list *words,
                             steklov_error *error)
{
    static const char blanks[] = " \t\r\n";
    *words = (word_list){0};
    for (const char *at = command + strspn(command, blanks); *at; at += strspn(at, blanks)) {
        char *word = pool_array(pool, strlen(at) + 1, 1), *end = word, quote = '\0';
        for (; *at && (quote || !strchr(blanks, *at)); at++) {
            if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1]))))
                *end++ = *++at;
            else if (*at == quote || (!quote && (*at == '\'' || *at == '"')))
                quote = (char)(quote ? '\0' : *at);
            else
                *end++ = *at;
        }
        if (quote)
            return bad_usage(error, "a quote is not closed in the command: %.200s", command);
        words_append(pool, words, word);
    }
    return words->count > 0 ? STEKLOV_OK : bad_usage(error, "a command is empty");
}

/* ---- One process ---- */

/* Starts the words as *process, with no input and its output in the log. Returns 0, or an errno. */
static int spawn(const char *const *words, int log, pid_t *process)
{
    union {
        const char *const *given;
        char *const *as_spawn_wants;
    } argv = {words};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t usual; /* which a caller may ignore */
    sigemptyset(&usual);
    sigaddset(&usual, SIGPIPE);
    sigaddset(&usual, SIGXFSZ);
    sigaddset(&usual, SIGTERM);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &usual);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
    posix_spawn_file_actions_init(&actions);
    int failure = ENOMEM;
    if (posix_spawn_file_actions_adddup2(&actions, log, STDOUT_FILENO) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, log, STDERR_FILENO) == 0 &&
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0) == 0)
        failure =
            posix_spawnp(process, words[0], &actions, &attributes, argv.as_spawn_wants, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

/* Whether the job has ended, with its status as waitpid gives it; -1 if that is not known. Whatever
 * its process left running is ended too. If the job was asked to end, that has the grace first: it
 * may be a launcher behind a script. */
static bool has_ended(job *j)
{
    if (!j->reaped) {
        const pid_t ended = waitpid(j->process, &j->status, WNOHANG);
        if (ended == 0 || (ended < 0 && errno == EINTR))
            return false;
        j->status = ended < 0 ? -1 : j->status;
        j->reaped = true;
    }
    if (j->signals == 1 && kill(-j->process, 0) == 0)
        return false;
    kill(-j->process, SIGKILL);
    j->process = 0;
    j->reaped = false;
    return true;
}

/* Asks the job to end, and after the grace makes it. */
static void signal_if_due(job *j)
{
    if (wall_seconds() < j->due)
        return;
    kill(-j->process, j->signals++ ? SIGKILL : SIGTERM);
    j->due = wall_seconds() + GRACE;
}

/* Sleeps until the next look at the jobs. */
static void pause_briefly(void)
{
    nanosleep(&(struct timespec){0, (long)(1e9 * BETWEEN_LOOKS)}, NULL);
}

void jobs_stop(job_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        list->jobs[k].due = 0;
    for (bool running = list->count > 0; running; pause_briefly()) {
        running = false;
        for (job *j = list->jobs; j < list->jobs + list->count; j++) {
            if (j->process && !has_ended(j)) {
                signal_if_due(j);
                running = true;
            }
        }
    }
}

/* ---- The list ---- */

/* The path of the job's log. */
static const char *log_of(memory_pool *pool, const job *j)
{
    return pool_format(pool, "%s.log", j->stem);
}

/* Starts a try of job k. */
static steklov_status start(memory_pool *pool, job_list *list, size_t k, steklov_error *error)
{
    job *j = &list->jobs[k];
    j->tries++;
    TRY(list->prepare(list->user, k, error));
    word_list words = {0};
    for (size_t n = 0; n < list->launcher.count; n++)
        words_append(pool, &words, list->launcher.words[n]);
    for (size_t n = 0; n < j->command.count; n++)
        words_append(pool, &words, j->command.words[n]);
    words_append(pool, &words, NULL);
    const char *path = log_of(pool, j);
    unlink(j->product);
    const int log = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666);
    if (log < 0)
        return fail_on_file(error, "write", path);
    pid_t process = 0;
    const int failure = spawn(words.words, log, &process);
    close(log);
    errno = failure == ENOEXEC ? EACCES : failure;
    if (failure)
        return fail_on_file(error, "run", words.words[0]);
    j->process = process;
    j->signals = 0;
    j->due = list->timeout > 0 ? wall_seconds() + list->timeout : INFINITY;
    return STEKLOV_OK;
}

/* The last words of the job's log, for the end of a message. */
static const char *last_words(memory_pool *pool, const job *j)
{
    const char *path = log_of(pool, j);
    char text[QUOTED_BYTES + 1] = "";
    FILE *log = fopen(path, "rb");
    const bool is_cut = log && fseek(log, -QUOTED_BYTES, SEEK_END) == 0;
    if (log) {
        text[fread(text, 1, QUOTED_BYTES, log)] = '\0';
        fclose(log);
    }
    word_list lines = words_split(pool, text, "\r\n"), shown = {0};
    for (size_t k = is_cut && lines.count > 1; k < lines.count; k++)
        words_add(pool, &shown, "\n    %s", text_printable(pool, lines.words[k]));
    return shown.count ? pool_format(pool, ". Its output ends:%s", words_join(pool, &shown, ""))
                       : "";
}

/* The signal that ended the job, or 0. A launcher passes it on as an exit code above 128. */
static int signal_of(const job_list *list, int status)
{
    if (WIFSIGNALED(status))
        return WTERMSIG(status);
    return list->launcher.count > 0 && WEXITSTATUS(status) > 128 ? WEXITSTATUS(status) - 128 : 0;
}

/* Whether the job was lost, rather than failed: ended from outside, or by a launcher that gives an
 * error before there is any product. */
static bool is_lost(const job_list *list, const job *j)
{
    const int status = j->status;
    if (!list->side_by_side || j->signals > 0 || status <= 0)
        return false;
    const int number = signal_of(list, status);
    if (number > 0 && number < 64)
        return number == SIGKILL || number == SIGTERM || number == SIGHUP;
    return list->launcher.count > 0 && access(j->product, F_OK) != 0;
}

/* How the job ended, if not well; else NULL. */
static const char *bad_ending(memory_pool *pool, const job_list *list, const job *j)
{
    const int status = j->status;
    if (j->signals > 0)
        return pool_format(pool, "ran past its --timeout of %g s", list->timeout);
    if (status < 0)
        return "ended, but this process ignores SIGCHLD and cannot tell how";
    if (WIFSIGNALED(status))
        return pool_format(pool, "was ended by signal %d (%s)", WTERMSIG(status),
                           strsignal(WTERMSIG(status)));
    if (status != 0)
        return pool_format(pool, "ended with exit code %d", WEXITSTATUS(status));
    if (access(j->product, F_OK) == 0)
        return NULL;
    return list->launcher.count > 0
               ? "wrote no result. A launcher must wait for its job, which must see the same folder"
               : "wrote no result";
}

/* Deals with job k, whose try has just ended. */
static steklov_status conclude(finding_list *found, job_list *list, size_t k, steklov_error *error)
{
    memory_pool *pool = found->scratch;
    job *j = &list->jobs[k];
    const char *ending = bad_ending(pool, list, j);
    const bool again = is_lost(list, j) && j->tries < MOST_TRIES;
    j->ended = !again;
    if (!ending)
        return list->collect(list->user, k, error);
    unlink(j->product);
    if (!again)
        return fail_with(STEKLOV_CALLBACK_FAILED, STEKLOV_CAUSE_JOB, error, "the job for %s %s%s%s",
                         j->label, ending, j->tries > 1 ? ", on its last try" : "",
                         last_words(pool, j));
    j->due = wall_seconds() + BEFORE_RETRY * j->tries;
    remark_on(found, true, STEKLOV_CAUSE_JOB, "the job for %s %s, and gets try %d of %d", j->label,
              ending, j->tries + 1, MOST_TRIES);
    return STEKLOV_OK;
}

/* How many jobs run, and how many have ended. */
static void count_jobs(const job_list *list, size_t *running, size_t *ended)
{
    *running = *ended = 0;
    for (size_t k = 0; k < list->count; k++) {
        *running += list->jobs[k].process != 0;
        *ended += list->jobs[k].ended;
    }
}

steklov_status jobs_run(finding_list *found, job_list *list, steklov_error *error)
{
    steklov_status outcome = STEKLOV_OK;
    for (size_t running = 0, ended = 0;; pause_briefly()) {
        for (size_t k = 0; k < list->count; k++) {
            job *j = &list->jobs[k];
            count_jobs(list, &running, &ended);
            if (!j->process && !j->ended && running < list->at_once && wall_seconds() >= j->due)
                TRY(start(found->scratch, list, k, error));
            if (!j->process)
                continue;
            if (!has_ended(j)) {
                signal_if_due(j);
                continue;
            }
            steklov_error trouble;
            const steklov_status result = conclude(found, list, k, &trouble);
            if (result != STEKLOV_OK && outcome != STEKLOV_OK) {
                remark_on(found, true, STEKLOV_CAUSE_JOB, "%s", trouble.message);
            } else if (result != STEKLOV_OK) {
                outcome = result;
                *error = trouble;
            }
            if (outcome != STEKLOV_OK && !list->side_by_side)
                return outcome;
        }
        count_jobs(list, &running, &ended);
        if (ended == list->count)
            return outcome;
        TRY(findings_progress(found, 0, error));
    }
}
