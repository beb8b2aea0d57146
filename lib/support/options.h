/* Command-line options from a table: --NAME VALUE or --NAME=VALUE. */
#ifndef SUPPORT_OPTIONS_H
#define SUPPORT_OPTIONS_H

#include "support/words.h"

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
    integer_list *list;   /* exactly one of these seven receives the value */
    int *integer;
    double *number;
    point_list *points; /* adds a point each time it is given */
    const char **text;
    word_list *texts; /* adds a text each time it is given */
    bool *flag;       /* for an option without a value */
    double min, max;  /* for every number in the value */
    bool given;
} option;

/* --threads, whose value goes to steklov_set_threads. */
#define THREADS_OPTION .name = "threads", .min = 1, .max = 1024

/* Reads words up to a NULL. One that is no option goes to *operand, which must start as NULL; with
 * NULL for `operand`, there may be none. The pool serves `texts` alone. */
steklov_status options_parse(option *options, const char *const *words, const char **operand,
                             memory_pool *pool, steklov_error *error);

/* The same with up to `most` operands. */
steklov_status options_parse_operands(option *options, const char *const *words, size_t most,
                                      const char **operands, memory_pool *pool,
                                      steklov_error *error);

bool options_given(const option *options, const char *name);
void options_print_help(const option *options, FILE *stream);

#endif
