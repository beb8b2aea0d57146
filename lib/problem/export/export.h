/* A problem's solution, its derivatives, its initial data and its forcing, as source code. */
#ifndef EXPORT_EXPORT_H
#define EXPORT_EXPORT_H

#include "problem/file/statement.h"

/* *text lives in the pool of the statement's formulas. */
steklov_status export_source(const problem_statement *statement, const char *language_name,
                             const char **text, steklov_error *error);

#endif
