/* Steklov as a user meets it: a problem file, and settings as for --set. */
#include "entrant.h"
#include "support/text.h"

#include <steklov/problem.h>

/* A user names a few points as probes, for an accuracy to hold there; a whole grid is none. */
enum { LARGEST_FILE = 1 << 20, MOST_PROBES = 100 };

static void sample(const race_task *task, steklov_problem *problem, steklov_complex *u)
{
    experiment *run = task->run;
    double *values = pool_array(task->pool, task->count, 2 * sizeof *values);
    experiment_require(run, steklov_problem_evaluate(problem, "u", task->count, task->x, task->y,
                                                     values, &run->error));
    const bool real = steklov_problem_get_info(problem)->scalar == STEKLOV_REAL;
    for (size_t k = 0; k < task->count; k++)
        u[k] = real ? (steklov_complex){values[k], 0}
                    : (steklov_complex){values[2 * k], values[2 * k + 1]};
}

double solve_with_steklov(const race_task *task, steklov_complex *u)
{
    experiment *run = task->run;
    char *text = NULL;
    size_t length = 0;
    experiment_require(
        run, bytes_read(task->pool, task->file, LARGEST_FILE, &text, &length, &run->error));
    word_list settings = {0};
    words_add(task->pool, &settings, "time.end=%.17g", task->end);
    for (size_t k = 0; k < task->settings.count; k++)
        words_append(task->pool, &settings, task->settings.words[k]);
    const steklov_problem_options options = {.size = sizeof options,
                                             .text = text,
                                             .origin = task->file,
                                             .settings = settings.words,
                                             .setting_count = settings.count,
                                             .no_estimate = 1};

    const double start = wall_seconds();
    steklov_problem *problem = NULL;
    experiment_require(run, steklov_problem_create(&options, &problem, &run->error));
    if (task->count <= MOST_PROBES)
        experiment_require(
            run, steklov_problem_set_probes(problem, task->count, task->x, task->y, &run->error));
    experiment_require(run, steklov_problem_solve(problem, &run->error));
    const double seconds = wall_seconds() - start;

    sample(task, problem, u);
    steklov_problem_destroy(problem);
    return seconds;
}
