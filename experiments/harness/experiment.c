#include "experiment.h"

#include "support/provenance.h"

#include <assert.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void experiment_fail(experiment *run, exit_code code, const char *format, ...)
{
    progress_clear(&run->progress);
    fprintf(stderr, "%s: ", run->name);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit((int)code);
}

void experiment_require(experiment *run, steklov_status status)
{
    if (status != STEKLOV_OK)
        experiment_fail(run, exit_code_of_status(status), "%s", run->error.message);
}

void *experiment_allocate(experiment *run, size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        experiment_fail(run, EXIT_RUN_FAILED, "no memory for %zu items of %zu bytes", count, size);
    return memory;
}

static void list_options(experiment *run, const option *parameters, size_t count)
{
    assert(count + 4 < MAX_OPTIONS);
    run->parameter_count = count;
    option *next = run->options;
    for (size_t k = 0; k < count; k++, next++) {
        *next = parameters[k];
        if (!next->argument)
            next->argument = next->list ? "N,..." : "N";
    }
    if (run->probe_range > 0)
        *next++ = (option){"probe",
                           "also write the final values there; repeatable",
                           "X,Y",
                           .points = &run->probes,
                           .min = -run->probe_range,
                           .max = run->probe_range};
    if (!run->one_size)
        *next++ = (option){"size", "paper runs every mesh and end time of the paper", "quick|paper",
                           .text = &run->size};
    *next++ = (option){"out", "the folder for the results", "DIR", .text = &run->results.folder};
    *next = (option){THREADS_OPTION, .help = "threads to use [OMP_NUM_THREADS, or all cores]",
                     .argument = "N", .integer = &run->threads};
}

static void print_help(const experiment *run)
{
    printf("Usage: %s [OPTION]...\n\n%s\n\nOptions, with their defaults:\n", run->name,
           run->summary);
    options_print_help(run->options, stdout);
    printf("  --help, --version\n\n"
           "Writes DIR/%s.csv and DIR/%s_*.csv once the run has succeeded.\n"
           "Exit code: 0 done, 2 bad usage, 3 the computation failed.\n",
           run->name, run->name);
}

static void answer_help_or_version(experiment *run)
{
    for (int k = 1; k < run->argc; k++) {
        if (strcmp(run->argv[k], "--help") == 0 || strcmp(run->argv[k], "-h") == 0)
            print_help(run);
        else if (strcmp(run->argv[k], "--version") == 0)
            provenance_print_version(stdout, run->name);
        else
            continue;
        experiment_require(run, flush_standard_output(&run->error));
        exit(EXIT_DONE);
    }
}

void experiment_begin(experiment *run, const option *parameters, size_t count, int argc,
                      char **argv)
{
    program_begin(argv);
    run->argc = argc;
    run->argv = argv;
    run->size = "quick";
    run->results = (result_set){.folder = "results", .name = run->name};
    list_options(run, parameters, count);
    answer_help_or_version(run);
    experiment_require(
        run, options_parse(run->options, (const char *const *)argv + 1, NULL, NULL, &run->error));
    experiment_require(run, folder_make(run->results.folder, &run->error));
    run->paper_size = strcmp(run->size, "paper") == 0;
    run->threads = steklov_set_threads(run->threads);
    run->progress = progress_start(stderr, run->name, 0);
}

void experiment_mark_start(experiment *run)
{
    char name[sizeof run->results.tables->name];
    snprintf(name, sizeof name, "%s.started", run->name);
    const char text[] = "This experiment was started here, so steklov check requires its tables.\n";
    experiment_require(
        run, atomic_file_write(run->results.folder, name, text, strlen(text), &run->error));
}

/* "# custom: --p --leaves": the options that replaced the experiment's own parameters. */
static void write_custom_line(const experiment *run, FILE *table)
{
    size_t given = 0;
    for (size_t k = 0; k < run->parameter_count; k++)
        if (run->options[k].given)
            fprintf(table, "%s --%s", given++ ? "" : "# custom:", run->options[k].name);
    if (given)
        fputc('\n', table);
}

FILE *experiment_table(experiment *run, const char *part, const char *header)
{
    FILE *table = results_add(&run->results, part);
    if (!table)
        experiment_fail(run, EXIT_RUN_FAILED, "no room for another table");
    provenance_write(table, run->threads, run->argc, run->argv);
    if (!run->one_size)
        fprintf(table, "# size: %s\n", run->size);
    write_custom_line(run, table);
    fprintf(table, "%s\n", header);
    return table;
}

void experiment_print(experiment *run, const char *format, ...)
{
    progress_clear(&run->progress);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    fflush(stdout);
}

void experiment_warn(experiment *run, const char *format, ...)
{
    progress_clear(&run->progress);
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: warning: ", run->name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

int experiment_end(experiment *run)
{
    progress_clear(&run->progress);
    experiment_require(run, flush_standard_output(&run->error));
    experiment_require(run, results_publish(&run->results, &run->error));
    results_free(&run->results);
    fprintf(stderr, "%s: done in %.1f s; the results are in %s\n", run->name,
            wall_seconds() - run->progress.started, run->results.folder);
    return EXIT_DONE;
}
