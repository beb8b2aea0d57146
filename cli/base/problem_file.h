/* A problem file for the commands that solve one. */
#ifndef BASE_PROBLEM_FILE_H
#define BASE_PROBLEM_FILE_H

#include "support/words.h"

#include <steklov/problem.h>

/* *options = the file's text with these settings, for steklov_problem_create. The path may be NULL,
 * which is bad usage. */
steklov_status problem_file_read(memory_pool *pool, const char *path, const word_list *settings,
                                 steklov_problem_options *options, steklov_error *error);

/* To standard error. */
void print_remark(const steklov_remark *remark);

/* The doubles in one of the problem's values. */
static inline size_t reals_of(const steklov_problem_info *info)
{
    return info->scalar == STEKLOV_COMPLEX ? 2 : 1;
}

#endif
