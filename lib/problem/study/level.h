/* One level of a study of Steklov's own solver: solved here, or by a job that leaves a file. */
#ifndef STUDY_LEVEL_H
#define STUDY_LEVEL_H

#include "problem/gate/findings.h"

typedef struct {
    size_t unknowns, length; /* the doubles in one field; 0 if the values were left out */
    double *errors, *largest;
    double *values; /* all unknowns */
    remark_list remarks;
} level_result;

/* Solves to the end, and copies the result to the pool. A failure says which level it is. */
steklov_status level_solve(memory_pool *pool, steklov_problem *problem, bool with_values,
                           level_result *result, steklov_error *error);

typedef struct {
    char *bytes;
    size_t length;
} level_request;

/* All that a job needs to know. Its result starts with the same bytes, so none can be stale. */
level_request level_request_of(memory_pool *pool, const steklov_problem_options *text,
                               const problem_spec *spec, bool with_values);

/* The path of the result for the request at that path. */
const char *level_result_path(memory_pool *pool, const char *request_path);

/* Reads what a job has left. If the job failed, that is the failure. */
steklov_status level_read(memory_pool *pool, const char *path, level_request request,
                          level_result *result, steklov_error *error);

/* steklov_study_level, within its guard. The caller destroys *problem. */
steklov_status level_work(memory_pool *pool, const char *request_path, steklov_problem **problem,
                          steklov_error *error);

#endif
