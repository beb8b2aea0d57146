/* The arguments of a subcommand: options, and one file or folder. */
#ifndef BASE_ARGUMENTS_H
#define BASE_ARGUMENTS_H

#include "support/words.h"

typedef struct {
    const char *name;   /* "--only"; NULL ends the list */
    const char **value; /* for "--only X" and "--only=X"; must start as NULL */
    bool *flag;         /* instead, for an option without a value */
    word_list *values;  /* instead, for an option that may be repeated */
} option_rule;

/* Reads words up to a NULL. Leaves *operand alone if there is none. */
exit_code arguments_parse(memory_pool *pool, const char *const *words, const option_rule *options,
                          const char **operand, steklov_error *error);

/* An option's value, from `least` to `most`. Without one (NULL), *value stays as it is. */
exit_code arguments_number(const char *option, const char *text, double least, double most,
                           double *value, steklov_error *error);
exit_code arguments_integer(const char *option, const char *text, int least, int most, int *value,
                            steklov_error *error);

/* Gives the library the threads of --threads, or all cores; *threads tells how many. */
exit_code arguments_threads(const char *text, int *threads, steklov_error *error);

#endif
