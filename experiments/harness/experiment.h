/* The frame of an experiment's main(): options, tables, progress and the way out.
 * Any failure ends the program with a message and its exit code, before a table is touched. */
#ifndef HARNESS_EXPERIMENT_H
#define HARNESS_EXPERIMENT_H

#include "results.h"
#include "support/options.h"
#include "support/program.h"
#include "support/progress.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { MAX_OPTIONS = 16, MAX_STEPS = 100000000 };

typedef struct {
    /* Set these, and zero the rest. */
    const char *name, *summary;
    double probe_range; /* if set, --probe takes points of [-probe_range, probe_range]^2 */
    bool one_size;      /* there is no --size */

    bool paper_size;
    point_list probes;
    steklov_error error; /* for the calls whose status goes to experiment_require */
    progress_meter progress;

    option options[MAX_OPTIONS];
    size_t parameter_count; /* the first options: those that change the experiment itself */
    const char *size;
    int threads, argc;
    char **argv;
    result_set results;
} experiment;

/* --order, --p, --leaves and --steps, for a list or for one value. */
#define ORDER_OPTION .name = "order", .min = 3, .max = 5
#define P_OPTION .name = "p", .min = 4, .max = 64
#define LEAVES_OPTION .name = "leaves", .min = 1, .max = 10000
#define STEPS_OPTION .name = "steps", .min = 1, .max = MAX_STEPS

/* Reads the common options and the experiment's own `parameters`, and makes the folder. */
void experiment_begin(experiment *run, const option *parameters, size_t count, int argc,
                      char **argv);

/* Writes NAME.started. `steklov check` lets some experiments be absent from a folder; this tells it
 * that the run was asked for, even if it dies before it has written a table. */
void experiment_mark_start(experiment *run);

/* Starts a table, as in results_add, with its '#' lines and its header. */
FILE *experiment_table(experiment *run, const char *part, const char *header);

/* printf, without running into the progress line. */
void experiment_print(experiment *run, const char *format, ...) PRINTF_LIKE(2, 3);
void experiment_warn(experiment *run, const char *format, ...) PRINTF_LIKE(2, 3);

/* Writes the tables, and returns main's exit code. */
int experiment_end(experiment *run);

_Noreturn void experiment_fail(experiment *run, exit_code code, const char *format, ...)
    PRINTF_LIKE(3, 4);
void experiment_require(experiment *run, steklov_status status);

/* Zeroed memory, for free(). */
void *experiment_allocate(experiment *run, size_t count, size_t size);

#endif
