/* How many threads to use, and how many can be had. libgomp ends the program if it cannot start
 * one, and hangs in the child of a fork, so both are found out before it is asked. */
#include "base/blas.h"
#include "base/threads.h"

#ifdef _OPENMP

#include <ctype.h>
#include <limits.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Below this, waking a thread costs more than the work that it takes over. */
enum { NODES_PER_THREAD = 2000 };

/* What a thread needs for the library and OpenBLAS; musl's default. */
enum { LEAST_STACK = 128 << 10 };

static pid_t first_process;

/* Per calling thread, like libgomp's pool: its last team, and the most that could be started. */
static _Thread_local int last_team = 1, most_startable = INT_MAX;

__attribute__((constructor)) static void note_process(void)
{
    first_process = getpid();
}

/* The bytes that OMP_STACKSIZE asks for; 0 for the system's default. */
static size_t stack_bytes(void)
{
    const char *setting = getenv("OMP_STACKSIZE");
    setting = setting ? setting : getenv("GOMP_STACKSIZE");
    if (!setting)
        return 0;
    static const char units[] = "BKMG";
    char *end = NULL;
    const size_t number = strtoul(setting, &end, 10);
    end += strspn(end, " \t");
    const char *unit = strchr(units, *end ? toupper((unsigned char)*end) : 'K');
    return unit ? sk_times(number, (size_t)1 << 10 * (unit - units)) : 0;
}

/* A trial thread lives until the mutex is free. */
static void *wait_for(void *mutex)
{
    pthread_mutex_lock(mutex);
    pthread_mutex_unlock(mutex);
    return NULL;
}

/* Starts up to `wanted` threads side by side, ends them, and counts them. */
static int try_threads(int wanted)
{
    const size_t stack = stack_bytes();
    pthread_attr_t attributes;
    if ((stack > 0 && stack < LEAST_STACK) || pthread_attr_init(&attributes) != 0)
        return 0;
    if (stack > 0)
        pthread_attr_setstacksize(&attributes, stack);
    pthread_t *threads = malloc((size_t)wanted * sizeof *threads);
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    int started = 0;
    pthread_mutex_lock(&mutex);
    while (threads && started < wanted &&
           pthread_create(&threads[started], &attributes, wait_for, &mutex) == 0)
        started++;
    pthread_mutex_unlock(&mutex);
    for (int k = 0; k < started; k++)
        pthread_join(threads[k], NULL);
    free(threads);
    pthread_attr_destroy(&attributes);
    return started;
}

/* The team that can be had, of at most `wanted`. The trial starts one thread more than a team adds
 * to the caller, as a margin. */
static int possible_team(int wanted)
{
    wanted = wanted < omp_get_thread_limit() ? wanted : omp_get_thread_limit();
    wanted = wanted < most_startable ? wanted : most_startable;
    if (wanted <= 1 || getpid() != first_process)
        return 1;
    if (wanted <= last_team)
        return wanted;
    const int started = try_threads(wanted);
    if (started < wanted)
        most_startable = started > last_team ? started : last_team;
    return wanted < most_startable ? wanted : most_startable;
}

int sk_next_team(int threads)
{
    const int team = possible_team(threads);
    if (team > 1)
        last_team = team;
    return team;
}

int steklov_set_threads(int count)
{
    sk_serialise_blas();
    const char *setting = getenv("OMP_NUM_THREADS");
    long asked = count;
    if (asked <= 0 && setting)
        asked = strtol(setting, NULL, 10);
    omp_set_num_threads(asked > 0 && asked <= INT_MAX ? (int)asked : omp_get_num_procs());
    most_startable = INT_MAX;
    return possible_team(omp_get_max_threads());
}

int sk_threads_for(size_t nodes)
{
    return possible_team((int)sk_min((size_t)omp_get_max_threads(), nodes / NODES_PER_THREAD));
}

#else

int sk_next_team(int threads)
{
    (void)threads;
    return 1;
}

int steklov_set_threads(int count)
{
    (void)count;
    sk_serialise_blas();
    return 1;
}

int sk_threads_for(size_t nodes)
{
    (void)nodes;
    return 1;
}

#endif
