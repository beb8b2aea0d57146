/* Command-line options from a table: --NAME VALUE or --NAME=VALUE. */
#ifndef HARNESS_OPTIONS_H
#define HARNESS_OPTIONS_H

#include "support/exit_code.h"

#include <stdbool.h>
#include <stdio.h>

enum { LIST_CAPACITY = 64 };

typedef struct {
    size_t count;
    int values[LIST_CAPACITY];
} integer_list;

typedef struct {
    size_t count;
    double x[LIST_CAPACITY], y[LIST_CAPACITY];
} point_list;

/* A table of options ends with one that has no name. */
typedef struct {
    const char *name, *help;
    const char *argument; /* the value's name in the help; "a|b" allows a text to be just those */
    integer_list *list;   /* exactly one of these five receives the value */
    int *integer;
    double *number;
    point_list *points; /* adds a point each time it is given */
    const char **text;
    double min, max; /* for every number in the value */
    bool given;
} option;

exit_code options_parse(option *options, int argc, char *const *argv, steklov_error *error);
bool options_given(const option *options, const char *name);
void options_print_help(const option *options, FILE *stream);

#endif
