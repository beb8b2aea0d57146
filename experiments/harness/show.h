/* A table of results, as a person wants to read it: in columns, with its rates of convergence. */
#ifndef HARNESS_SHOW_H
#define HARNESS_SHOW_H

#include "experiment.h"

enum { MAX_SERIES_COLUMNS = 4 };

/* Columns go by their names in the header. All may be left out. */
typedef struct {
    const char *series[MAX_SERIES_COLUMNS]; /* rows that agree in these are shown together */
    const char *step, *error; /* adds the rate from each row of a series to the next, and its fit */
} table_view;

/* Prints the rows that have been written to a table of experiment_table. */
void show_table(experiment *run, FILE *table, table_view view);

/* The same for the text of a CSV file. */
steklov_status show_text(FILE *out, const char *csv, table_view view, steklov_error *error);

#endif
