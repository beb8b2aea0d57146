/* The tables of one run. They are kept in memory and reach the folder together, NAME.csv last: so
 * where NAME.csv exists, every NAME_*.csv beside it is whole and comes from the same run. */
#ifndef HARNESS_RESULTS_H
#define HARNESS_RESULTS_H

#include "support/atomic_file.h"

enum { MAX_TABLES = 8 };

typedef struct {
    char name[96];
    FILE *stream; /* NULL: this run has no such table */
    char *text;
    size_t length;
} result_table;

/* Set `folder` and `name`, and zero the rest. Must not move while it has tables. */
typedef struct {
    const char *folder, *name;
    size_t count;
    result_table tables[MAX_TABLES];
} result_set;

/* Starts NAME_PART.csv, or NAME.csv if `part` is NULL. Returns NULL if there is no room. */
FILE *results_add(result_set *results, const char *part);

/* What has been written to one of the tables; NULL if memory ran out. */
const char *results_text(result_set *results, FILE *stream);

/* Has an earlier run's NAME_PART.csv removed when this run is published. */
void results_omit(result_set *results, const char *part);

/* Replaces the earlier run's files. If a table cannot be written, they all stay as they were. */
steklov_status results_publish(result_set *results, steklov_error *error);
void results_free(result_set *results);

#endif
