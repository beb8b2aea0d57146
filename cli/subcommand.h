/* What a subcommand of `steklov` provides. To add one, declare it here and list it in main.c. */
#ifndef SUBCOMMAND_H
#define SUBCOMMAND_H

#include "support/pool.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *program; /* argv[0] */
    int argc;
    char *const *argv;            /* the whole command, for the record */
    const char *const *arguments; /* those after the subcommand's name, then NULL */
    FILE *out;
    memory_pool *pool; /* freed after the call */
} invocation;

typedef struct {
    const char *name, *summary, *help;
    /* Clears *holds if its verdict is that a check fails. Then, as after a failure, any message in
     * *error goes to standard error. */
    steklov_status (*run)(const invocation *call, bool *holds, steklov_error *error);
} subcommand;

extern const subcommand check_subcommand, compare_subcommand, eigen_subcommand, export_subcommand,
    order_subcommand, report_subcommand, run_subcommand, study_subcommand;

#endif
