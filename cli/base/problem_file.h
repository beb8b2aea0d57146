/* A problem file for the commands that solve one. */
#ifndef BASE_PROBLEM_FILE_H
#define BASE_PROBLEM_FILE_H

#include "support/numbers.h"
#include "support/words.h"

#include <steklov/problem.h>

/* *options = the file's text with these settings, for steklov_problem_create. The path may be NULL,
 * which is bad usage. */
steklov_status problem_file_read(memory_pool *pool, const char *path, const word_list *settings,
                                 steklov_problem_options *options, steklov_error *error);

/* To standard error. */
void print_remark(const steklov_remark *remark);

#endif
