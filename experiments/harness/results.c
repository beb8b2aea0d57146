#include "results.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* The main table has slot 0, and the parts follow. */
static result_table *name_table(result_set *results, const char *part)
{
    if (results->count == 0)
        results->count = 1;
    if (part && results->count == MAX_TABLES)
        return NULL;
    result_table *table = &results->tables[part ? results->count++ : 0];
    snprintf(table->name, sizeof table->name, "%s%s%s.csv", results->name, part ? "_" : "",
             part ? part : "");
    return table;
}

FILE *results_add(result_set *results, const char *part)
{
    result_table *table = name_table(results, part);
    if (!table)
        return NULL;
    table->stream = open_memstream(&table->text, &table->length);
    return table->stream;
}

const char *results_text(result_set *results, FILE *stream)
{
    for (size_t k = 0; k < results->count; k++)
        if (results->tables[k].stream == stream && fflush(stream) == 0 && !ferror(stream))
            return results->tables[k].text;
    return NULL;
}

void results_omit(result_set *results, const char *part)
{
    name_table(results, part);
}

static steklov_status stage(const char *folder, result_table *table, atomic_file *file,
                            steklov_error *error)
{
    if (!table->stream)
        return STEKLOV_OK;
    if (fflush(table->stream) != 0 || ferror(table->stream))
        return fail_with(STEKLOV_NO_MEMORY, STEKLOV_CAUSE_MEMORY, error,
                         "no memory for the table %s", table->name);
    const steklov_status status = atomic_file_open(file, folder, table->name, error);
    if (status != STEKLOV_OK)
        return status;
    fwrite(table->text, 1, table->length, file->stream);
    return atomic_file_seal(file, error);
}

static steklov_status remove_earlier(const char *folder, const result_table *table,
                                     steklov_error *error)
{
    file_path path;
    const steklov_status status = folder_path(&path, folder, error, "%s", table->name);
    if (status == STEKLOV_OK && unlink(path.text) != 0 && errno != ENOENT)
        return fail_on_file(error, "remove", path.text);
    return status;
}

static steklov_status replace_files(result_set *results, steklov_error *error)
{
    atomic_file files[MAX_TABLES] = {0};
    steklov_status status = STEKLOV_OK;
    for (size_t k = 0; k < results->count && status == STEKLOV_OK; k++)
        status = stage(results->folder, &results->tables[k], &files[k], error);
    /* Should the machine stop half way, no main table vouches for a mixture of two runs. */
    if (status == STEKLOV_OK)
        status = remove_earlier(results->folder, &results->tables[0], error);
    for (size_t k = results->count; k-- > 0 && status == STEKLOV_OK;)
        status = results->tables[k].stream
                     ? atomic_file_commit(&files[k], error)
                     : remove_earlier(results->folder, &results->tables[k], error);
    for (size_t k = 0; k < results->count; k++)
        atomic_file_discard(&files[k]);
    return status;
}

static volatile sig_atomic_t held_signal;

static void hold_signal(int number)
{
    held_signal = number;
}

/* An interrupt waits until the files are in place. Blocking it would only hold for this thread. */
steklov_status results_publish(result_set *results, steklov_error *error)
{
    enum { SIGNALS = 3 };
    const int interrupts[SIGNALS] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction before[SIGNALS];
    struct sigaction hold = {.sa_handler = hold_signal, .sa_flags = SA_RESTART};
    sigemptyset(&hold.sa_mask);
    held_signal = 0;
    for (int k = 0; k < SIGNALS; k++)
        sigaction(interrupts[k], &hold, &before[k]);
    const int lock = folder_lock(results->folder, true); /* or two runs could mix their tables */
    const steklov_status status = replace_files(results, error);
    folder_unlock(lock);
    for (int k = 0; k < SIGNALS; k++)
        sigaction(interrupts[k], &before[k], NULL);
    if (held_signal)
        raise(held_signal);
    return status;
}

void results_free(result_set *results)
{
    for (size_t k = 0; k < results->count; k++) {
        if (results->tables[k].stream)
            fclose(results->tables[k].stream);
        free(results->tables[k].text);
        results->tables[k] = (result_table){0};
    }
    results->count = 0;
}
