/* Runs another program, without a shell. */
#ifndef BASE_CHILD_H
#define BASE_CHILD_H

#include "support/words.h"

#include <stdio.h>

/* Runs argv[0] from the PATH, in `folder` unless that is NULL, with its standard output in `out`.
 * It has failed unless it exits with 0 and, unless it may chatter, leaves standard error empty. */
typedef struct {
    const char *const *argv;
    const char *folder;
    FILE *out;
    bool may_chatter;
    const char *usual_line; /* NULL, or a part of the one line that it may write there */
} child_program;

steklov_status child_run(child_program child, steklov_error *error);

bool child_is_installed(memory_pool *pool, const char *name);

#endif
