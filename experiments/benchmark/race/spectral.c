#include "spectral.h"

#include <stdint.h>

enum { ALIGNMENT = 64, MOST_POINTS = 8192 };

spectral_settings spectral_settings_of(const race_task *task)
{
    experiment *run = task->run;
    spectral_settings settings = {0};
    option options[] = {
        {.name = "points", .integer = &settings.points, .min = 2, .max = MOST_POINTS},
        {STEPS_OPTION, .integer = &settings.steps},
        {.name = NULL}};
    const char **words = pool_array(task->pool, task->settings.count + 1, sizeof *words);
    for (size_t k = 0; k < task->settings.count; k++)
        words[k] = task->settings.words[k];
    experiment_require(run, options_parse(options, words, NULL, NULL, &run->error));
    if (settings.points == 0 || settings.points % BATCH != 0 || settings.steps == 0)
        experiment_fail(run, EXIT_BAD_USAGE,
                        "this peer needs --steps, and --points that %d divides", BATCH);
    return settings;
}

void *spectral_array(const race_task *task, size_t count, size_t size)
{
    char *memory = pool_array(task->pool, count * size + ALIGNMENT, 1);
    return memory + (ALIGNMENT - (uintptr_t)memory % ALIGNMENT);
}
