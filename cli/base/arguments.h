/* The arguments of a subcommand: options, and one file or folder. */
#ifndef BASE_ARGUMENTS_H
#define BASE_ARGUMENTS_H

#include "support/exit_code.h"

#include <stdbool.h>

typedef struct {
    const char *name;   /* "--only"; NULL ends the list */
    const char **value; /* for "--only X" and "--only=X"; must start as NULL */
    bool *flag;         /* instead, for an option without a value */
} option_rule;

/* Reads words up to a NULL. Leaves *operand alone if there is none. */
exit_code arguments_parse(const char *const *words, const option_rule *options,
                          const char **operand, steklov_error *error);

#endif
